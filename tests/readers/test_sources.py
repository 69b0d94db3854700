"""Other libraries' graphs, conditions on rows, several files, and what must be refused."""

import gzip
import json
from fractions import Fraction
from pathlib import Path

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import xgi

import dsdbench
from helpers import arcs_of, edges_of, read

KARATE = nx.karate_club_graph()
WEIGHTS = {(u, v): w for u, v, w in KARATE.edges(data="weight")}


@pytest.mark.parametrize(
    "convert",
    [
        igraph.Graph.from_networkx,
        lambda graph: networkit.nxadapter.nx2nk(graph, "weight"),
        rustworkx.networkx_converter,
        lambda graph: np.array([*graph.edges(data="weight")]).T,
    ],
)
def test_the_graphs_of_other_libraries(convert):
    assert arcs_of(dsdbench.as_graph(convert(KARATE), weight="weight")) == WEIGHTS


def test_a_hypergraph_of_xgi():
    found = dsdbench.densest_subgraph(
        xgi.Hypergraph([[1, 2, 3], [1, 2], [2, 3], [8, 9]]), hyperedges=True
    )
    assert (found.vertices, found.density) == ([1, 2, 3], 1)


def test_periods_are_their_starts():
    frame = pd.DataFrame(
        {"source": [1, 2], "target": [2, 3], "at": pd.period_range("2024-01-05", periods=2)}
    )
    found = dsdbench.timeline(frame, time="at", window="1d")
    assert [(x.start.day, x.vertices) for x in found] == [(5, [1, 2]), (6, [2, 3])]


def test_a_huge_id_in_hif():
    text = json.dumps({"incidences": [{"edge": 1, "node": 7}]}).replace("7", "7" * 5000)
    with pytest.raises(dsdbench.InputError):
        read(text, hyperedges=True)


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("rating < 0", "ad"),
        ("rating >= -1.5 and kind != fee", "bd"),
        ("kind == 'a b' or rating > 10", "bc"),
        ("day >= 2024-02-01", "cde"),
    ],
)
def test_where(where, kept):
    text = "source,target,rating,kind,day\na,x,-2,wire,2024-01-01\nb,x,0,a b,2024-01-31\n"
    text += "c,x,10.5,fee,2024-02-01\nd,x,-1.5,wire,2024-03-01\ne,x,,wire,2025-01-01\n"
    for graph in (read(text, where=where), dsdbench.as_graph(pd.read_csv("graph"), where=where)):
        assert edges_of(graph) == {frozenset({x, "x"}) for x in kept}


@pytest.mark.parametrize(
    ("where", "cause"),
    [("rating", "cannot read"), ("stars < 0", "no column"), ("rating > 9", "no row meets")],
)
def test_a_bad_condition(where, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        read("source,target,rating\na,b,1\n", where=where)


def test_several_files_decide_their_dates_together(cli):
    Path("a.csv").write_text("source,target,at\n1,2,13/01/2025\n")
    Path("b.csv").write_text("at,source,target\n02/01/2025,2,3\n")
    out = cli("timeline", "a.csv", "b.csv", "--time", "at", "--window", "1d", "--json")[1]
    assert len(json.loads(out)["windows"]) == 12
    Path("b.csv").write_text("source,target,at\n2,3,01/14/2025\n")
    assert cli("timeline", "*.csv", "--time", "at", "--window", "1d")[0] == 1


def test_an_archive_that_expands_too_far(monkeypatch):
    monkeypatch.setattr("dsdbench.readers.unpacking._UNWATCHED", 1 << 20)
    with pytest.raises(dsdbench.InputError, match="expands to over 250 times"):
        read(gzip.compress(gzip.compress(b"1 2\n" * (1 << 22))))


def test_words_that_can_be_names():
    ring = "source,target\na,b\nb,c\nc,a\na,d\n"
    assert "NA" in read(ring + "NA,a\n").labels.tolist()
    hub = ring + "".join(f"{x},null\n" for x in "abcde")
    with pytest.raises(dsdbench.InputError, match="--missing null"):
        read(hub)
    assert read(hub, missing="null").num_edges == 4 and read(hub, missing=False).num_edges == 9


def test_a_full_matrix_needs_its_values():
    frame = (
        pd.DataFrame(np.random.default_rng(0).random((30, 5)), columns=[*"abcde"])
        .corr()
        .abs()
        .round(2)
    )
    with pytest.raises(dsdbench.InputError, match="--weight"):
        dsdbench.as_graph(frame)
    assert arcs_of(dsdbench.as_graph(frame, weight="weight"))["a", "b"] == Fraction(
        str(frame["a"]["b"])
    )


@pytest.mark.parametrize(
    ("names", "encoding"),
    [("Иван Ольга Пётр", "cp1251"), ("田中 佐藤 鈴木", "cp932"), ("José Zoë Åsa", "cp1252")],
)
def test_encodings(names, encoding):
    a, b, c = names.split()
    graph = read(f"source,target\n{a},{b}\n{b},{c}\n{c},{a}\n".encode(encoding))
    assert graph.labels.tolist() == sorted((a, b, c))
