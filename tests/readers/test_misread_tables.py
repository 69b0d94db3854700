"""Tables that were once misread or refused: a small file of each kind, and their relatives."""

import csv
import io
import itertools
import json
from fractions import Fraction

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import dsdbench
from dsdbench.text import for_spreadsheet
from helpers import DATA, arcs_of, edges_of, parquet, read, workbook

TABLES = DATA / "tables"
EXPECTED = list(csv.DictReader((TABLES / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_the_sample_of_each_kind(cli, row):
    flags = [TABLES / x if x.endswith(".csv") else x for x in row["flags"].split()]
    status, out, err = cli("solve", TABLES / row["file"], *flags, "--json")
    if status:
        assert row["refusal"] and row["refusal"] in err
    elif not row["density"]:
        assert row["note"] and row["note"] in err
    else:
        found = json.loads(out)
        assert Fraction(found.get("fraction") or found["squared_density"]) == Fraction(
            row["density"]
        )
        assert not row["size"] or len(found["vertices"]) == int(row["size"])
        assert found.get("sources", []) == row["sources"].split()


def test_a_refusal_shows_the_columns_and_the_flag():
    with pytest.raises(dsdbench.InputError, match=r"--columns .*'plan' \(gold, free\)"):
        read(
            "call_id,plan,zone\n"
            + "".join(f"c{i},{x},z{i % 3}\n" for i, x in enumerate(["gold", "free"] * 9))
        )


@pytest.mark.parametrize(
    "header", ["PARTNER_1,LINK_KIND,PARTNER_2", "Interactor A,How,Interactor B"]
)
def test_twin_names_apart_are_a_header(header):
    graph = read(f"{header}\nAna,x,Bo\nBo,y,Cy\nCy,x,Ana\n")
    assert graph.labels.tolist() == ["Ana", "Bo", "Cy"]


@pytest.mark.parametrize("names", ["tail,head", "head,tail", "tail_id,head_id"])
def test_head_and_tail_are_read_in_their_order(names):
    assert arcs_of(read(f"{names},n\na,b,1\na,c,2\n", directed=True)) == {("a", "b"), ("a", "c")}


@pytest.mark.parametrize(
    ("name", "usual", "mutual"), [("Type", "Directed", "Undirected"), ("directed", "true", "false")]
)
def test_an_undirected_row_is_found_however_late(name, usual, mutual):
    content = f"source,target,{name}\n" + f"a,b,{usual}\n" * 3000
    assert read(content, directed=True).num_edges == 1
    content += f"b,c,{mutual}\n"
    for source in (
        lambda: read(content, directed=True),
        lambda: dsdbench.as_graph(pd.read_csv(io.StringIO(content)), directed=True),
    ):
        with pytest.raises(dsdbench.InputError, match="undirected"):
            source()


@pytest.mark.parametrize("mark", [{"undirected": True}, {"directed": False}, {"type": "mutual"}])
def test_a_link_of_json_may_go_both_ways(mark):
    links = [{"source": "a", "target": "b"} | mark, {"source": "b", "target": "c"}]
    graph = read(json.dumps({"nodes": [], "links": links}), directed=True)
    assert arcs_of(graph) == {("a", "b"), ("b", "a"), ("b", "c")}


def test_a_sparse_matrix_that_is_symmetric_but_for_rounding():
    matrix = scipy.sparse.csr_array(np.array([[0, 0.3], [0.1 + 0.2, 0]]))
    assert arcs_of(dsdbench.as_graph(matrix, weight="weight")) == {(0, 1): Fraction(3, 10)}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("12,50 zł", "12.5"),
        ("kr. 7", "7"),
        ("1.200,-", "1200"),
        ("3.\u2013", "3"),
        ("2,5 %", "0.025"),
    ],
)
def test_amounts(cell, value):
    assert arcs_of(read(f"a;b;w\nx;y;{cell}\n", weight="w")) == {("x", "y"): Fraction(value)}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("30%", "0.4"), "not both in percent"),
        (("$120.000", "$5"), "--decimal"),
        (("120.000", "500"), "--decimal"),
        (("5 kr", "6 zł"), "another currency"),
        (("5k", "6k"), "written out"),
        (("5", "-6"), "negative.*leave out --weight"),
    ],
)
def test_doubtful_amounts(cells, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        read("a,b,w\nx,y,{}\ny,z,{}\n".format(*cells), weight="w")


def test_a_column_with_negative_numbers_is_not_suggested():
    assert "--weight" not in " ".join(read("source,target,rating\na,b,-1\nb,c,2\n").notes)


def test_rows_of_errors_or_formulas_are_told():
    book = workbook(One=[("source", "target"), ("a", "b"), ("#N/A", "#REF!"), ("=A2", "=B2")])
    assert "skipped row 3 (2 in all)" in " ".join(read(book).notes)


def test_a_merged_amount_does_not_count_twice():
    book = openpyxl.load_workbook(io.BytesIO(workbook(One=[("a", "b", "w"), (1, 2, 5), (2, 3, 5)])))
    book.active.merge_cells("C2:C3")
    book.save("book.xlsx")
    with pytest.raises(dsdbench.InputError, match="line 3"):
        dsdbench.read_graph("book.xlsx", weight="w")


def test_a_date_out_of_range_in_an_unused_column():
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(One=[("source", "target", "x"), (1, 2, 1e9)]))
    )
    book.active["C2"].number_format = "yyyy-mm-dd"
    book.save("book.xlsx")
    assert dsdbench.read_graph("book.xlsx").num_edges == 1
    far = pa.array([2**62], pa.timestamp("ms"))
    assert read(parquet([[1], [2], far], ["source", "target", "until"])).num_edges == 1


def test_the_keys_of_a_multigraph_are_no_weights():
    network = nx.MultiGraph([(1, 2, {"weight": 5}), (1, 2, {"weight": 2})])
    assert arcs_of(dsdbench.as_graph(network.edges, weight="weight")) == {(1, 2): 7}
    with pytest.raises(dsdbench.InputError, match="keys"):
        dsdbench.as_graph(network.edges([1], keys=True), weight="weight")


def test_no_two_labels_become_one_in_a_spreadsheet():
    assert [for_spreadsheet(x) for x in ("=4", "'=4", "'s")] == ["'=4", "''=4", "'s"]


class Stream:
    def __init__(self, table):
        self.__arrow_c_stream__ = table.__arrow_c_stream__


@pytest.mark.parametrize("kind", [pa.string(), pa.string_view()])
@pytest.mark.parametrize("wrap", [lambda table: table, Stream])
def test_anything_with_arrows_stream(kind, wrap):
    ends = {"to": pa.array(["b", "c", None], kind), "from": pa.array(["a", "b", None], kind)}
    graph = dsdbench.as_graph(wrap(pa.table(ends | {"w": [1, 2, None]})), weight="w")
    assert arcs_of(graph) == {("a", "b"): 1, ("b", "c"): 2}


def test_rows_with_neither_end_are_told():
    graph = dsdbench.read_graph(TABLES / "neo4j-all.csv")
    assert "skipped line 2 and any like it" in " ".join(graph.notes)
    assert edges_of(dsdbench.as_graph(pd.read_csv(TABLES / "neo4j-all.csv"))) == edges_of(graph)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ticket,opened,priority,reporter,assignee", "T{i},2024-01-1{c},{kind},{u},{v}"),
        ("who,whom,how", "{u},{v},{kind}"),
        ("acct_id,peer", "{u},{v}"),
    ],
)
def test_a_header_above_words_is_no_edge(header, row):
    pairs = list(itertools.combinations(["Ana", "Bo", "Cy", "Di", "Ed", "Fay", "Gus"], 2))
    cells = [
        {"i": i, "c": i % 3, "kind": "xy"[i % 2], "u": u, "v": v} for i, (u, v) in enumerate(pairs)
    ]
    content = "\n".join([header, *(row.format(**x) for x in cells)])
    assert edges_of(read(content)) == set(map(frozenset, pairs))
