"""What a `Result` and the mappings say of answers that are given to them."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench import numbers
from dsdbench.engine.answer import Answer
from dsdbench.engine.levels import Levels
from dsdbench.question import Question
from dsdbench.results.decomposition import Decomposition
from dsdbench.results.origins import Here
from dsdbench.results.result import Result

# Users 1, 2 and 3 are the vertices 0 to 2, and movies 1, 2 and 9 are 3 to 5.
RATINGS = pd.DataFrame([(1, 1), (1, 2), (2, 1), (2, 2), (3, 2), (3, 9)], columns=["user", "movie"])
POSITIVE = st.builds(Fraction, st.integers(1, 10**40), st.integers(1, 10**40))


def given_answer(graph, vertices, density, bound=None, group=None):
    answer = Answer(np.array(vertices), Fraction(density), Fraction(bound or density))
    return Result(
        Question.of().about(*["directed"] * graph.directed), answer, 0.5, Here(graph), group
    )


def test_two_sides():
    graph = dsdbench.as_graph(RATINGS, bipartite=True)
    result = given_answer(graph, [0, 1, 2, 4], "3/4")
    assert (result.left, result.right, result.vertices) == ([1, 2, 3], [2], [1, 2, 3, 2])
    assert (result.sources, result.targets, result.squared_density) == (None, None, None)
    assert graph.density(pickle.loads(pickle.dumps(result)).vertices) == Fraction(3, 4)
    assert "user       3 of 3: 1, 2, 3\nmovie      1 of 3: 2\nedges      3\n" in str(result)
    assert result.to_networkx().degree["right", 2] == 3


def test_direction():
    graph = dsdbench.as_graph([("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")], directed=True)
    result = given_answer(graph, [0, 1, 5, 6], "9/4")
    assert (result.sources, result.targets) == (["a", "b"], ["b", "c"])
    assert (result.vertices, result.left, result.right) == (["a", "b", "c"], None, None)
    assert (result.density, result.squared_density, result.optimal) == (1.5, Fraction(9, 4), True)
    assert sorted(result.to_networkx().edges) == [("a", "b"), ("a", "c"), ("b", "c")]
    assert "1.5 (the root of 9/4), optimal" in str(result)
    assert "edges      3\n" in str(result)
    nearly = given_answer(graph, [0, 1, 5, 6], "9/4", Fraction(9, 4) + Fraction(1, 10**30))
    assert not nearly.optimal
    assert nearly.upper_bound > nearly.density


def test_weights_and_costs():
    rows = [("a", "b", 1000.25), ("b", "c", 2)]
    graph = dsdbench.as_graph(rows, weight="weight", cost={"a": 1, "b": 1.5, "c": 9})
    result = given_answer(graph, [0, 1], "4001/10")
    assert "weight     1,000.25\ncost       2.5\n" in str(result)
    assert result.to_dataframe().values.tolist() == [["a", "b", 1000.25]]


def test_a_tiny_gap_and_a_long_fraction_stay_readable():
    density = Fraction(10**30 + 1, 3 * 10**30)
    result = given_answer(dsdbench.as_graph([(1, 2)]), [0, 1], density, density * (1 + density**40))
    verdict = "0.333333, within 0.0001% of optimal (none is denser than 0.333334)"
    assert str(result).splitlines()[0] == f"density    {verdict}"
    assert len(repr(result)) < 80


@pytest.mark.parametrize(
    ("group", "claim"),
    [(1, ""), (2, " in the graph without group 1"), (4, " in the graph without groups 1 to 3")],
)
def test_a_later_group_says_in_which_graph_it_is_optimal(group, claim):
    result = given_answer(dsdbench.as_graph([(1, 2)]), [0, 1], "1/2", group=group)
    assert repr(result).endswith(f", optimal{claim}>")
    assert f", optimal{claim}\n" in str(result)
    assert f", optimal{claim}<" in result._repr_html_()


def test_labels_stay_text_in_a_notebook():
    graph = dsdbench.as_graph([("<b>&", "</table>")])
    levels = Levels(np.zeros(2, np.uint32), [Fraction(1, 2)], True)
    for shown in (
        given_answer(graph, [0, 1], "1/2"),
        Decomposition(graph, levels, 0, Question.of()),
    ):
        tree = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert any(cell.text.endswith("</table>, <b>&") for cell in tree.iter("td"))


@given(POSITIVE)
def test_bounds_are_never_rounded_down(value):
    above = numbers.root_above(value)
    assert Fraction(math.nextafter(above, 0)) ** 2 < value <= Fraction(above) ** 2
    assert value <= Fraction(numbers.rounded_up(value)) <= value * Fraction("1.00001")
    gap = 1 / (1 + value)
    assert 0 <= Fraction(numbers.percent_up(gap)[:-1]) / 100 - gap <= Fraction(1, 10_000)


@given(st.integers(0, 10**40), st.integers(-30, 30))
def test_a_decimal_is_written_in_full(digits, exponent):
    value = digits * Fraction(10) ** exponent
    assert Decimal(numbers.in_full(value)) == value


def test_mappings_of_two_sides():
    graph = dsdbench.as_graph(RATINGS, bipartite=True)
    cores = dsdbench.core_numbers(graph)
    assert (cores.left, cores.right) == ({1: 2, 2: 2, 3: 1}, {1: 2, 2: 2, 9: 1})
    assert (cores[9], cores["left", 3], len(dict(cores))) == (1, 1, 6)
    assert ("right", 3) not in cores
    with pytest.raises(KeyError, match="both sides"):
        cores[1]
    assert dsdbench.core_numbers([(1, 2)]).left is None


def test_a_decomposition():
    rows = [("a", "x", 4), ("b", "x", 4), ("b", "a", 1)]
    graph = dsdbench.as_graph(rows, weight="weight", bipartite=True)
    levels = Levels(np.array([0, 0, 1, 0], np.uint32), [Fraction(8, 3), Fraction(1)], True)
    values = pickle.loads(pickle.dumps(Decomposition(graph, levels, 0, Question.of())))
    assert values.right == {"a": 1, "x": Fraction(8, 3)}
    assert sum(values.values()) == 9
    first, second = values.levels
    assert (first.left, first.right, second.vertices, second.value) == (["a", "b"], ["x"], ["a"], 1)
    assert graph.density(first.vertices) == first.density
    assert values.to_dataframe().to_dict("list") == {
        "vertex": ["a", "b", "x", "a"],
        "side": ["left", "left", "right", "right"],
        "value": [8 / 3, 8 / 3, 8 / 3, 1],
        "level": [1, 1, 1, 2],
        "core": [1, 1, 1, 1],
    }
