"""Weights, costs, two sides, direction, levels and groups, each with its certificate."""

import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from brute import Brute
from dsdbench.engine.ratio import Ratio
from helpers import (
    FEW_DIGITS,
    answer,
    both,
    check_algorithms,
    costs_of,
    exact_costs,
    exact_rows,
    proven,
    readings,
    rows_of,
    skewed,
    threads_,
)

CLOSE = 1 + Fraction(1, 10**6)
MANY_DIGITS = st.one_of(
    st.floats(0.001, 1000), st.sampled_from([0, 1e-9, 3e-9, 1e-3, 1 / 3, 0.1 + 0.2, 1, 1e12, 7e11])
)


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_weights_and_costs(eager, rows, reading, costs, threads):
    check_algorithms(*both(rows, reading, costs), threads, 1)


@given(rows=rows_of([MANY_DIGITS]), reading=readings, costs=costs_of(st.floats(0.5, 50)))
def test_weights_that_must_be_rounded(rows, reading, costs):
    check_algorithms(*both(rows, reading, costs), 1, CLOSE)


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_levels_and_groups(eager, rows, reading, costs, threads):
    graph, brute = both(rows, reading, costs)
    found = dsdbench.decompose(graph, threads=threads)
    assert dict(found) == {v: value for value, level in brute.levels() for v in level}
    assert [set(level.vertices) for level in found.levels] == [level for _, level in brute.levels()]
    assert proven(graph, found).density == brute.levels()[0][0]
    for local, expected in ((False, brute.groups()), (True, brute.local_groups())):
        for k in (2, 9):
            results = dsdbench.dense_groups(graph, k, local=local, threads=threads)
            assert [result.vertices for result in results] == expected[:k]
        left = set(brute.vertices)
        for result in results:
            assert result.density == brute.density(result.vertices)
            assert result.upper_bound >= brute.density(brute.densest(left))
            assert result.optimal or local
            left -= set(result.vertices)


@given(rows=rows_of([MANY_DIGITS]), reading=readings)
def test_levels_and_groups_of_rounded_weights(rows, reading):
    graph, brute = both(rows, reading)
    found = dsdbench.decompose(graph)
    assert sum(found.values()) == sum(brute.edges.values())
    for value, level in brute.levels():
        assert all(value / CLOSE <= found[v] <= value * CLOSE for v in level)
    left = set(brute.vertices)
    for result in dsdbench.dense_groups(graph, 9):
        assert result.density == brute.density(result.vertices)
        assert brute.density(brute.densest(left)) <= result.upper_bound <= CLOSE * result.density
        left -= set(result.vertices)
    assert not brute.weight(left, left)


@given(
    rows=exact_rows | rows_of([MANY_DIGITS]),
    reading=readings,
    epsilon=st.sampled_from(["0.001", "0.05", "1"]),
)
def test_direction(eager, rows, reading, epsilon):
    graph, brute = both(rows, (reading[0].replace("half", "drop"), reading[1]), directed=True)
    optimum, few_digits = brute.best_square(), all(len(str(row[-1])) < 5 for row in rows)
    for name, factor in (("bahmani", 2 + 2 * Fraction(epsilon)), ("exact", 1)):
        result = dsdbench.densest_subgraph(graph, name, epsilon=epsilon, threads=2)
        square = result.squared_density
        assert square == brute.square(result.sources, result.targets)
        assert square <= optimum <= square * (factor * (1 if few_digits else CLOSE)) ** 2
        assert Fraction(result.upper_bound) ** 2 >= optimum
    assert result.optimal or not few_digits
    density, bound = proven(graph, result)
    assert density == square <= optimum <= bound <= square * (1 if few_digits else CLOSE**2)


@given(rows=st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), FEW_DIGITS), min_size=1))
def test_two_sides_with_the_same_labels(rows):
    graph = dsdbench.as_graph(rows, weight="weight", bipartite=True)
    brute = Brute([(("left", u), ("right", v), w) for u, v, w in rows])
    result, best = dsdbench.densest_subgraph(graph), brute.densest()
    assert {*product(["left"], result.left), *product(["right"], result.right)} == best
    assert proven(graph, result) == (brute.density(best),) * 2
    values = dsdbench.decompose(graph)
    assert all(values[v] == value for value, level in brute.levels() for v in level)
    arcs = dsdbench.as_graph(rows, weight="weight", bipartite=True, directed=True)
    square = Brute([(u, v + 4, w) for u, v, w in rows], directed=True).best_square()
    assert proven(arcs, dsdbench.densest_subgraph(arcs)) == (square, square)


@pytest.mark.parametrize("size", [300, 6000], ids=["dense", "sparse"])
@pytest.mark.parametrize("kind", ["plain", "weights", "costs", "floats", "repeats"])
def test_larger_graphs_on_any_threads_in_any_order(eager, kind, size):
    rng = random.Random(size)
    weight = {"weights": lambda: [rng.randint(0, 50)], "floats": lambda: [rng.random()]}.get(
        kind, list
    )
    rows = [(u, v, *weight()) for u, v in skewed(5, size, 6000)]
    rows += [(rng.randrange(size), rng.randrange(size), *weight()) for _ in range(12_000)]
    options = {
        "weight": "weight" if weight() else None,
        "repeats": "count" if kind == "repeats" else None,
    }
    costs = {v: rng.randint(1, 4) for v in range(size)} if kind == "costs" else None
    seen = []
    for threads in (1, 3):
        rng.shuffle(rows)
        graph = dsdbench.as_graph(rows, loops="half", cost=costs, threads=threads, **options)
        names = ("exact", "bahmani", "greedy++", "fista")
        results = [dsdbench.densest_subgraph(graph, name, threads=threads) for name in names]
        values, tops = dsdbench.decompose(graph, threads=threads), dsdbench.dense_groups(graph, 4)
        arcs = dsdbench.as_graph(rows, directed=True, **options)
        pair = dsdbench.densest_subgraph(arcs, threads=threads)
        answers = [
            answer(result)[: 2 if kind == "floats" else None] for result in (*results, *tops)
        ]
        seen.append((answers, dict(values), pair.sources, pair.targets))
    assert seen[0] == seen[1]
    assert results[0].vertices == values.levels[0].vertices
    assert proven(graph, results[0]).upper_bound <= CLOSE * results[0].density
    assert proven(arcs, pair).upper_bound <= CLOSE**2 * pair.squared_density
    if kind != "floats":
        assert proven(graph, values).density == results[0].density


def test_weights_too_large_for_a_flow_in_the_guess_s_own_parts():
    rng = random.Random(1)
    rows = [
        (u, v, 10**15 + rng.randrange(10**9)) for u, v in nx.gnm_random_graph(200, 1000, 1).edges
    ]
    graph = dsdbench.as_graph([*rows, *((0, v, 10**13) for v in range(1, 200))], weight="weight")
    found, reference = (dsdbench.densest_subgraph(graph, name) for name in ("exact", "goldberg"))
    assert found.vertices == reference.vertices
    assert found.density == reference.density <= found.upper_bound <= CLOSE * found.density


def test_a_symmetric_graph_has_twice_its_density_with_direction():
    result = dsdbench.densest_subgraph(nx.karate_club_graph(), directed=True)
    assert result.squared_density == Fraction(21, 4) ** 2


def counted(monkeypatch):
    calls, solve = [], Ratio.solve
    monkeypatch.setattr(Ratio, "solve", lambda *args: calls.append(1) or solve(*args))
    return calls


def blocks(shapes):
    starts = np.cumsum([0, *map(sum, shapes)]).tolist()
    return [
        (at + u, at + s + v)
        for at, (s, t) in zip(starts, shapes, strict=False)
        for u in range(s)
        for v in range(t)
    ]


@pytest.mark.parametrize(
    ("rows", "square"),
    [
        ([(0, v) for v in range(1, 5001)], 5000),
        ([(v, v + 1) for v in range(5000)], 1),
        (list(combinations(range(90), 2)), None),
        (blocks([(s, 36 // s) for s in (1, 2, 3, 4, 6, 9, 12, 18, 36)] * 30), 36),
    ],
    ids=["star", "path", "tournament", "tied blocks"],
)
def test_awkward_directed_shapes_take_few_solves(monkeypatch, rows, square):
    calls = counted(monkeypatch)
    result = dsdbench.densest_subgraph(rows, directed=True)
    if square is None:  # the first s vertices, to the last t
        arcs = lambda s, t: sum(min(t, 89 - u) for u in range(s))  # noqa: E731
        square = max(Fraction(arcs(s, t) ** 2, s * t) for s, t in product(range(1, 90), repeat=2))
    assert (result.squared_density, result.optimal) == (square, True)
    assert len(calls) < 50


def test_ten_thousand_tied_groups_take_one_solve(monkeypatch):
    calls = counted(monkeypatch)
    rows = [(4 * i + u, 4 * i + v) for i in range(10_000) for u, v in combinations(range(4), 2)]
    found = dsdbench.dense_groups(rows, 20_000)
    assert [result.vertices[0] for result in found] == list(range(0, 40_000, 4))
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: dsdbench.densest_subgraph([(1, 2, 3)], "cbds", weight="weight"),
            "exact or bahmani",
        ),
        (lambda: dsdbench.densest_subgraph([(1, 2)], "charikar", directed=True), "bahmani"),
        (lambda: dsdbench.densest_subgraph([(1, 2)], directed=True, loops="half"), "drop or count"),
        (lambda: dsdbench.densest_subgraph([(1, 2)], directed=True, cost={1: 1, 2: 1}), "no costs"),
        (lambda: dsdbench.densest_subgraph([(1, 2)], cost={1: 1e-9 / 3, 2: 1e12}), "too small"),
        (lambda: dsdbench.decompose([(1, 2)], directed=True), "without direction"),
        (lambda: dsdbench.dense_groups([(1, 2)], 0), "k must be"),
    ],
)
def test_what_does_not_apply_is_refused(call, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        call()


@pytest.mark.parametrize("source", [[], [(1, 1)], nx.empty_graph(3)])
def test_no_edges(source):
    graph, arcs = dsdbench.as_graph(source), dsdbench.as_graph(source, directed=True)
    assert dsdbench.dense_groups(graph, 3) == dsdbench.dense_groups(graph, 3, local=True) == []
    assert proven(graph, dsdbench.decompose(graph)) == (0, 0)
    assert proven(arcs, dsdbench.densest_subgraph(arcs)) == (0, 0)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("repeats", ["count", "merge"])
@pytest.mark.parametrize(
    "weights",
    [
        (1e12, 1e-9, 3e-9, 2e-9),
        (1e-300, 1.2345678901234567e-300, 1e-300, 2e-300),
        (10**30, Fraction(1, 3), Fraction(1, 7), 1),
    ],
)
def test_a_graph_shows_its_true_weights(weights, repeats, directed):
    pairs = [(0, 1), (2, 1), (2, 1), (2, 2)]
    rows = [(*pair, weight) for pair, weight in zip(pairs, weights, strict=True)]
    graph = dsdbench.as_graph(rows, "count", repeats, weight="weight", directed=directed)
    first, twice, loop = weights[0], (sum if repeats == "count" else max)(weights[1:3]), weights[3]
    arcs = [first, twice, loop] if directed else [first, first, twice, twice]
    assert np.allclose(graph.weights, np.array(arcs, float), 1e-14, 0)
    if not directed:
        assert np.allclose(graph.loop_degrees, [0, 0, 2 * loop], 1e-14, 0)


def test_a_graph_shows_its_true_costs():
    graph = dsdbench.as_graph([(0, 1)], cost={0: 1 / 3, 1: 1e8})
    assert np.allclose(graph.costs, [1 / 3, 1e8], 1e-14, 0)
    assert "2 vertices with costs" in repr(graph)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weight": np.ones(2)}, "name of a column"),
        ({"weight": ["weight"]}, "name of a column"),
        ({"weight": lambda u, v, data: 1}, "name of a column"),
        ({"weight": "weight", "cost": {1: 1e-300, 2: 1e-300}}, "times the least cost"),
        ({"cost": {1: 1e-20, 2: 1.1e20}}, "the cost of 1 is too small"),
    ],
)
def test_unusable_weights_and_costs_are_refused_clearly(options, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        dsdbench.densest_subgraph(nx.Graph([(1, 2, {"weight": 1e300})]), **options)
