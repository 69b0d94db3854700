"""Weights, costs and direction, as every kind of source gives them."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench.graph.csr import network_of
from dsdbench.readers.weights.values import from_array, from_objects, from_texts
from dsdbench.readers.weights.written import Wording
from helpers import (
    DIRECTED,
    REAL_MTX,
    TRIPLES,
    WEIGHTED_FRAME,
    arcs_of,
    load,
    read,
    saved,
    triples,
    workbook,
)

ARCS = {(u, v): Fraction(str(w)) for u, v, w in TRIPLES}


UNDIRECTED = saved(nx.Graph) | {
    "KONECT": "% sym posweighted\n" + triples(),
    "Matrix Market": REAL_MTX.format("symmetric") + triples(),
    "DIMACS": "p edge 3 3\n" + triples("e {} {} {}\n"),
    "DIMACS both ways": "p edge 3 3\n" + triples("e {0} {1} {2}\ne {1} {0} {2}\n"),
    "matrix": ",1,2,3\n1,0,0.1,7\n2,0.1,0,1.234\n3,7,1.234,0\n",
    "matrix in a frame": nx.to_pandas_adjacency(saved(nx.Graph)["NetworkX"]),
}


@pytest.mark.parametrize("form", DIRECTED)
def test_weights_and_direction(form):
    assert arcs_of(load(DIRECTED[form], weight="weight", directed=True)) == ARCS
    assert arcs_of(load(DIRECTED[form], weight="weight")) == {
        tuple(sorted(e)): w for e, w in ARCS.items()
    }


@pytest.mark.parametrize("form", UNDIRECTED)
def test_a_source_without_direction_has_each_edge_both_ways(form):
    both = ARCS | {(v, u): w for (u, v), w in ARCS.items()}
    assert arcs_of(load(UNDIRECTED[form], weight="weight", directed=True)) == both
    assert arcs_of(load(UNDIRECTED[form], weight="weight")) == {
        e: w for e, w in both.items() if e[0] < e[1]
    }


def test_whole_weights_of_symmetric_sources():
    assert arcs_of(read("3 2 1\n2 5\n1 5 3 7\n2 7\n", weight="weight")) == {(1, 2): 5, (2, 3): 7}
    assert arcs_of(load(scipy.sparse.csr_array([[0, 5], [5, 0]]), weight="weight")) == {(0, 1): 5}
    assert arcs_of(load(scipy.sparse.csr_array([[0, 5], [4, 0]]), weight="weight")) == {(0, 1): 9}


def test_reversed_rows_add_up():
    assert arcs_of(read("a b 1000\nb a 0.25\n", weight="weight")) == {("a", "b"): 1000.25}


def test_names_and_mixed_files_keep_their_direction():
    assert arcs_of(read("b a\nb c\n", directed=True)) == {("b", "a"), ("b", "c")}
    mixed = "*Vertices 3\n*Arcs\n2 1\n*Edges\n2 3\n"
    assert arcs_of(read(mixed, directed=True)) == {(2, 1), (2, 3), (3, 2)}
    assert read(mixed, repeats="count").num_edges == 2


@pytest.mark.parametrize(
    ("texts", "decimal", "values"),
    [
        (["1e-3", "+2.5E2", ".5", "5.", "-0"], None, ["0.001", "250", "0.5", "5", "0"]),
        (["$1,234.50", "$ 1,234", "1,234,567"], None, ["1234.5", "1234", "1234567"]),
        (["1.234,5 €", "1.234", "1\u202f234,5"], None, ["1234.5", "1234", "1234.5"]),
        (["CHF 1'234.50", "12,34,567"], None, ["1234.5", "1234567"]),
        (["0,125", "1,234"], None, ["0.125", "1.234"]),
        (["1,234"], ".", ["1234"]),
        (["1,234", "1.234"], ",", ["1.234", "1234"]),
    ],
)
def test_numbers_as_people_write_them(texts, decimal, values):
    assert from_texts(texts, Wording(str, decimal)).fractions() == list(map(Fraction, values))


@given(st.lists(st.from_regex(r"0[0-9]{0,25}(\.[0-9]{0,25})?(e[-+]?[0-9]{1,2})?", fullmatch=True)))
def test_decimals_are_exact(texts):
    assert from_texts(texts, Wording(str)).fractions() == [Fraction(Decimal(x)) for x in texts]


@given(st.lists(st.floats(1e-290, 1e290) | st.integers(0, 10**6).map(lambda x: x / 100)))
def test_a_float_is_the_decimal_that_it_prints_as(values):
    assert from_array(np.array(values), Wording(str)).fractions() == [
        Fraction(str(x)) for x in values
    ]


def test_pythons_numbers_in_any_mixture():
    values = [Fraction(1, 3), Decimal("0.1"), 10**30, 0.3, "2.5", np.float32(0.1)]
    assert from_objects(values, Wording(str)).fractions() == [Fraction(str(x)) for x in values]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *(
            (x, "is not a number")
            for x in ("NaN", "inf", "5 apples", "u12", "1.2.3", "12 5", "(5)", "1e")
        ),
        ("-2", "is negative"),
        ("-$2", "is negative"),
        ("", "is missing"),
        ("1e999", "outside the range"),
        ("1,234", "--decimal"),
        ("£5", "another currency"),
    ],
)
def test_a_bad_weight_is_an_error_with_its_line(monkeypatch, eager, cell, cause):
    monkeypatch.setattr("dsdbench.readers.text.table.BLOCK", 257)
    content = "a;b;w\r\n" + "1;2;$3\r\n" * 900 + f"2;3;{cell}\r\n" + "1;2;3\r\n" * 900
    with pytest.raises(dsdbench.InputError, match=f"line 902: .*{cause}"):
        read(content, weight="w", threads=3)


@pytest.mark.parametrize(
    ("source", "weight", "cause"),
    [
        ("1 2\n2 3\n", "weight", "no third column"),
        ("a,b,w\n1,2,3\n", "x", "no column 'x'"),
        ("a,b,w\n5,2,$1,234\n", "w", "line 2: this row has more"),
        ("1;2;1.234\n", "weight", "--decimal"),
        ("1;2;0,5\n2;3;0.5\n", "weight", "line 2: .*another decimal mark"),
        ("p edge 2 1\ne 1 2\n", "weight", "no weights"),
        (DIRECTED["write_gml"], "x", "they have 'weight'"),
        (WEIGHTED_FRAME.assign(weight=[1, None, 2]), "weight", "row 2 has no value"),
        (nx.Graph([(1, 2, {"w": 1}), (2, 3, {})]), "w", r"edge \(2, 3\): the weight is missing"),
        ([(1, 2, float("inf"))], "weight", "edge 1: .*not a number"),
    ],
)
def test_bad_weights(source, weight, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        load(source, weight=weight)


def test_weights_stay_with_their_rows_across_threads(monkeypatch, eager):
    monkeypatch.setattr("dsdbench.readers.text.table.BLOCK", 257)
    for label in (int, "n{:05}".format):
        expected = {(label(i // 3), label(i + 1)): Fraction(i + 1, 4) for i in range(5000)}
        content = "".join(f"{u} {v} {float(w)}\n" for (u, v), w in expected.items())
        assert arcs_of(read(content, weight=3, threads=3)) == expected


def costs_of(source, cost, **options):
    if isinstance(cost, bytes):
        Path("costs").write_bytes(cost)
        cost = "costs"
    return network_of(dsdbench.as_graph(source, cost=cost, **options)).costs.true.fractions()


@pytest.mark.parametrize(
    "cost",
    [
        {1: 0.5, 2: 3, 9: 1},
        pd.Series([3, 0.5], [2, 1]),
        "size",
        b"1 0.5\n2 3\n",
        b"# note\nvertex;cost\n2;3\n1.0;0,5\n",
        workbook(Sheet=[("id", "cost"), (1, 0.5), (2, 3)]),
        pd.DataFrame({"id": [1, 2], "cost": [0.5, 3]}).to_parquet(),
    ],
    ids=range(7),
)
def test_costs(cost):
    network = nx.Graph([(1, 2)])
    nx.set_node_attributes(network, {1: 0.5, 2: 3}, "size")
    assert costs_of(network, cost) == [0.5, 3]


def test_costs_on_two_sides():
    assert costs_of([(1, 1), (1, 2)], {("left", 1): 4, ("right", 1): 5, 2: 6}, bipartite=True) == [
        4,
        5,
        6,
    ]
    assert costs_of([(1, 1)], b"side,id,cost\nleft,1,4\nright,1,5\n", bipartite=True) == [4, 5]
    with pytest.raises(dsdbench.InputError, match="1 is on both sides"):
        costs_of([(1, 1)], {1: 2}, bipartite=True)


@pytest.mark.parametrize(
    "cost", [{"a": 1}, {"a": 1, "b": 0}, {"a": 1, "b": -1}, b"a,1\nb,2\nb,3\n", b"a,1\nb,x\n"]
)
def test_a_bad_cost_names_its_vertex(cost):
    with pytest.raises(dsdbench.InputError, match="vertex 'b'"):
        costs_of([("a", "b")], cost)
