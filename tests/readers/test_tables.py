"""The roles of columns, two sides, names, and the small file of each kind that was once misread."""

import csv
import io
import random
import uuid
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import dsdbench
from dsdbench.graph.csr import network_of
from dsdbench.readers.formats.registry import REGISTRY
from dsdbench.readers.hints import FORMATS
from helpers import (
    CLEAN,
    CSV,
    EDGES,
    INPUTS,
    MTX,
    arcs_of,
    edges_of,
    load,
    parquet,
    read,
    rows,
    workbook,
    written,
)

EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))


def npz(matrix):
    out = io.BytesIO()
    scipy.sparse.save_npz(out, matrix)
    return out.getvalue()


@pytest.mark.parametrize(
    "row", [x for x in EXPECTED if x["file"] != "parts"], ids=lambda x: x["file"]
)
def test_the_sample_of_each_kind(row):
    if row["density"] == "refused":
        with pytest.raises(dsdbench.InputError, match=r"--network|has no target"):
            dsdbench.read_graph(INPUTS / row["file"])
        return
    graph = dsdbench.read_graph(INPUTS / row["file"])
    assert (graph.num_vertices, graph.num_edges) == (int(row["vertices"]), int(row["edges"]))
    assert dsdbench.densest_subgraph(graph).density == Fraction(row["density"])


LINKS = [(1, 1), (1, 2), (2, 1), (2, 3)]
TWO_SIDED = {
    "named": ("userId,movieId\n" + rows("{u},{v}\n", LINKS), None),
    "after an id": ("review_id,customer_id,product_id\n" + rows("r{i},{u},{v}\n", LINKS), None),
    "KONECT": ("% bip unweighted\n" + rows(edges=LINKS), None),
    "rectangular": (
        MTX.splitlines()[0].replace("symmetric", "general") + "\n2 3 4\n" + rows(edges=LINKS),
        None,
    ),
    "Pajek": ('*Vertices 5 2\n1 "1"\n2 "2"\n3 "1"\n4 "2"\n5 "3"\n*Matrix\n1 1 0\n1 0 1\n', None),
    "incidence": (",1,2,3\n1,1,1,0\n2,1,0,1\n" + "9,0,0,0\n", None),
    "frame": (pd.DataFrame(LINKS, columns=["account", "device"]), None),
    "text": (rows(edges=LINKS), True),
    "floats": (rows("{u}.0 {v}\n", LINKS), True),
    "pairs": (LINKS, True),
    "array": (np.array(LINKS), True),
    "DiGraph": (nx.DiGraph(LINKS), True),
}


@pytest.mark.parametrize("form", TWO_SIDED)
def test_two_sides(form):
    source, flag = TWO_SIDED[form]
    graph = load(source, bipartite=flag)
    assert graph.bipartite
    assert arcs_of(graph) == set(LINKS)
    assert not load(source, bipartite=False).bipartite


@pytest.mark.parametrize("frame", [False, True])
def test_each_side_is_typed_and_sorted_by_itself(frame):
    table = pd.DataFrame([(10, "b"), (9, "10"), (9, "9")], columns=["user", "item"])
    network = network_of(load(table if frame else table.to_csv(index=False)))
    assert network.labels.tolist() == [9, 10, "10", "9", "b"]
    assert network.sides.names == ("user", "item")


def test_the_command_line_offers_every_format():
    assert sorted(FORMATS) == sorted(REGISTRY)


def test_the_sides_of_a_networkx_graph():
    network = nx.davis_southern_women_graph()
    women = set(network.graph["top"])
    for source in (network, written(nx.write_graphml, network), written(nx.write_gml, network)):
        assert {u for u, _ in arcs_of(load(source, bipartite=True))} == women
    assert dsdbench.as_graph(nx.cycle_graph(6), bipartite=True).num_edges == 6
    with pytest.raises(dsdbench.InputError, match="odd length"):
        dsdbench.as_graph(nx.cycle_graph(5), bipartite=True)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_every_layout_of_npz(layout):
    dense = np.random.default_rng(0).integers(0, 3, (4, 6))
    matrix = scipy.sparse.coo_array(dense).asformat(layout)
    expected = {place: value for place, value in np.ndenumerate(dense) if value}
    assert arcs_of(load(npz(matrix), weight="weight")) == expected
    assert arcs_of(load(matrix, weight="weight")) == expected


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("top", [3, 50, 1000])
def test_a_sorted_end_is_not_taken_for_a_time(seed, top):
    rng = random.Random(seed)
    network = nx.gnm_random_graph(n := rng.choice([6, 12, 60, 1000]), 2 * n, seed)
    edges = sorted((u + 1, v + 1) for u, v in network.edges)
    content = "".join(f"{u} {v} {rng.randint(1, top)}\n" for u, v in edges)
    assert edges_of(read(content)) == set(map(frozenset, edges))


@pytest.mark.parametrize("n", [30, 100_000])
@pytest.mark.parametrize("start", [20, 1_385_982_020])
def test_contact_lists(n, start):
    rng = random.Random(0)
    edges = [tuple(rng.sample(range(1, n), 2)) for _ in range(2000)]
    content = "".join(f"{start + i // 3 * 20}\t{u}\t{v}\n" for i, (u, v) in enumerate(edges))
    assert edges_of(read(content)) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("form", "n"),
    [("{i} {u} {v}", 900), ("{t} {u} {v}", 20), ("P{u} binds P{v}", 10**6), ("{u} pp {v}", 10**6)],
)
def test_long_tables_with_a_row_number_a_slow_clock_or_a_relation(form, n):
    rng = random.Random(0)
    edges = [rng.sample(range(1, n), 2) for _ in range(2000)]
    content = "\n".join(form.format(i=i, t=i // 9, u=u, v=v) for i, (u, v) in enumerate(edges))
    label = "P{}".format if "P" in form else int
    assert edges_of(read(content)) == {frozenset(map(label, edge)) for edge in edges}


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (rows("{i} {u} {v}\n"), "--columns 1,2 .* or --columns 2,3"),
        ("p,q,r,n\n" + rows("x{u},y{v},z{v},1\n"), "--columns p,q"),
        ("user,date,amount\n" + rows("{u},200{i},{v}\n"), "--columns"),
        (parquet([[1], [2], [3]], ["source", "target", "target"]), "--columns 1,2 .* 1,3"),
        ("stamp,text,reviewerID,asin\n" + rows("{i},t{u},{u},{v}\n"), "--columns reviewerID,asin"),
        (",x,y,z\na,5,7,9\nb,2,3,4\n", "--bipartite.*--columns x,y"),
    ],
)
def test_weak_evidence_is_refused_with_the_flags(content, flags):
    with pytest.raises(dsdbench.InputError, match=flags):
        read(content)


def test_ids_that_a_float_has_cut_are_refused():
    with pytest.raises(dsdbench.InputError, match="cut its last digits"):
        read(CSV + "1.23457E+11,1\n")


@pytest.mark.parametrize(
    ("kind", "label"),
    [
        (pa.decimal128(9, 2), lambda v: v),
        (pa.decimal128(38, 0), lambda v: 10**30 + v),
        (pa.binary(16), lambda v: str(uuid.UUID(int=v))),
    ],
)
def test_unusual_ids_in_parquet(kind, label):
    store = (lambda x: uuid.UUID(x).bytes) if kind == pa.binary(16) else Decimal
    columns = [pa.array([store(label(v)) for v in end], kind) for end in zip(*EDGES, strict=True)]
    assert edges_of(read(parquet(columns, ["a", "a"]))) == {frozenset(map(label, e)) for e in EDGES}


def test_choosing_a_sheet_or_a_network():
    book = workbook(One=[(1, 2)], Two=EDGES)
    assert read(book, sheet="two").num_edges == read(book, sheet=2).num_edges == 8
    with pytest.raises(dsdbench.InputError, match="--sheet chooses among 'One', 'Two'"):
        read(book)
    assert arcs_of(dsdbench.read_graph(INPUTS / "two-networks.paj", network="two")) == {(1, 3)}
    assert dsdbench.read_graph(INPUTS / "two-graphs.graphml", network=2).num_edges == 3
    with pytest.raises(dsdbench.InputError, match="sheet can be chosen only"):
        read(CLEAN, sheet=1)


def test_nested_graphml_is_one_graph():
    inner = '<node id="g"><graph><node id="a"/><edge source="a" target="b"/></graph></node>'
    graph = read(f'<graphml><graph>{inner}<edge source="g" target="a"/></graph></graphml>')
    assert arcs_of(graph) == {("a", "b"), ("a", "g")}


@pytest.mark.parametrize("degree", [2, 3])
def test_a_large_regular_metis_file(degree):
    network = nx.random_regular_graph(degree, 30_000, seed=1)
    lists = (" ".join(str(u + 1) for u in network[v]) for v in range(len(network)))
    graph = read(f"{len(network)} {network.size()}\n" + "\n".join(lists))
    assert arcs_of(graph) == {(min(e) + 1, max(e) + 1) for e in network.edges}


def test_a_row_like_a_comment_is_told_far_into_a_file(monkeypatch):
    monkeypatch.setattr("dsdbench.readers.source._LONGEST_SAMPLE", 1 << 15)
    notes = read("a,b\nb,c\n" * 20_000 + "#東京,d\n").notes
    assert any("line 40001 as a comment" in note for note in notes)


@pytest.mark.parametrize("frame", [False, True])
@pytest.mark.parametrize("prefix", ["", "https://example.org/a/long/path/"])
def test_many_names_agree_with_python(monkeypatch, eager, frame, prefix):
    monkeypatch.setattr("dsdbench.readers.text.table.BLOCK", 4099)
    monkeypatch.setattr("dsdbench.readers.names.ordering.BATCH", 500)
    rng = random.Random(1)
    stems = ["", "x" * 7, "x" * 8, "x" * 23, "y" * 600]
    names = [
        prefix + rng.choice(stems) + "".join(rng.choices('abé東"', k=rng.randint(1, 9)))
        for _ in range(6000)
    ]
    edges = [tuple(rng.sample(names, 2)) for _ in range(9000)]
    table = pd.DataFrame(edges, columns=["source", "target"])
    graph = load(table if frame else table.to_csv(index=False), threads=3)
    assert graph.labels.tolist() == sorted({name for edge in edges for name in edge})
    assert arcs_of(graph) == {tuple(sorted(edge)) for edge in edges if edge[0] != edge[1]}
