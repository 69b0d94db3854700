import bz2
import gzip
import lzma
import re

import networkx as nx
import pandas as pd
import pytest

import dsdbench
from helpers import (
    ADJACENCY,
    CLEAN,
    CSV,
    DIMACS,
    EDGES,
    FRAME,
    METIS,
    MTX,
    NAMED,
    NAMED_CSV,
    SAME,
    SAME_NAMES,
    edges_of,
    read,
    rows,
    tarred,
    written,
    zipped,
)


@pytest.mark.parametrize("form", SAME)
def test_the_same_graph_as_the_clean_file(form):
    graph = read(SAME[form])
    assert graph.labels.tolist() == [1, 2, 3, 4, 5, 6]
    assert edges_of(graph) == set(map(frozenset, EDGES))


@pytest.mark.parametrize("form", SAME_NAMES)
def test_the_same_graph_of_names(form):
    assert edges_of(read(SAME_NAMES[form])) == set(map(frozenset, NAMED))


@pytest.mark.parametrize(
    "edges",
    [
        [("007", "7"), ("7", "+7"), ("7", "7.0")],
        [("NA", "null"), ("nan", "NA")],
        [(-5, 3), (3, 10**12)],
        [(2**64 + 1, 2**64), (-(2**70), 1)],
        [(4_000_000_000, 7), (7, 123_456_789)],
        [("http://a.org/x#top", "http://b.org/?q=1,2"), ("http://c.org/%20", "http://b.org/#")],
        [("東京", "Москва"), ("القاهرة", "😀")],
        [("p", "edge"), ("c", "e"), ("e", "p")],
        [("graph", "["), ("node", "graph")],
        [("*Vertices", "3"), ("a", "3")],
        [("PAR1", "BZh9"), ("PK", "PAR1")],
        [("<html>", "<graphml>"), ("version", "<html>")],
        [("source", "target"), ("target", "sink")],
        [("u", "v"), ("w", "x")],
        [("user1", "user2"), ("user3", "user4")],
    ],
)
def test_labels_come_back_as_typed(edges):
    assert edges_of(read(rows(edges=edges))) == set(map(frozenset, edges))


def test_names_that_hold_separators():
    assert edges_of(read('"Li, A.","Bo ""B"" Ek"\nNew York,"Li, A."\n')) == {
        frozenset({"Li, A.", 'Bo "B" Ek'}),
        frozenset({"Li, A.", "New York"}),
    }
    assert read("Li, A.\tBo Ek\nBo Ek\tRu, C.\n").labels.tolist() == ["Bo Ek", "Li, A.", "Ru, C."]


REFUSED = {
    "cut gzip": (gzip.compress(CLEAN.encode())[:-12], "cut short"),
    "cut bzip2": (bz2.compress(CLEAN.encode())[:-12], "cut short"),
    "cut xz": (lzma.compress(CLEAN.encode())[:-12], "cut short"),
    "cut zip": (zipped(g=CLEAN)[:-12], "cut short"),
    "cut Parquet": (FRAME.to_parquet()[:-12], "cut short"),
    "cut GraphML": (written(nx.write_graphml)[:-30], "not valid GraphML"),
    "cut GML": (written(nx.write_gml)[:-30], "not valid GML"),
    "cut UTF-16": (CLEAN.encode("utf-16")[:-1], "not utf-16"),
    "two files in a zip": (zipped(a=CLEAN, b=CLEAN), "2 data files"),
    "two files in a tar": (tarred(a=CLEAN, b=CLEAN), "2 data files: --network"),
    "cut tar": (gzip.decompress(tarred(a=CLEAN * 99))[:900], "cut short"),
    "UCINET": ("DL n=3\nformat=edgelist1\ndata:\n1 2\n", "UCINET"),
    "binary DIMACS": (b"18\nc note\np edge 3 3\n\0\x80\xc0", "binary DIMACS"),
    "workbook": (zipped(**{"[Content_Types].xml": ""}), "spreadsheet"),
    "LFS": ("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n", "Git LFS"),
    "web page": ("\n<!DOCTYPE html>\n<html lang=en>", "web page"),
    "JSON": ('{"nodes": [1, 2]}', "JSON"),
    "one field": (CLEAN + "7\n", "line 9: an edge needs two"),
    "one field first": ("7\n" + CLEAN, "line 1: an edge needs two"),
    "one field after CRs": (rows("{u} {v}\r") + "7", "line 9"),
    "mostly empty cells": ("source,target\n1,2\n,3\n,4\n", "line 3"),
    "the same between tabs": ("1\t2\t9\n2\t\t9\n3\t\t9\n", "line 2"),
    "zero bytes": (CLEAN + "\0\0\0 \0", "line 9: a zero byte"),
    "an open quote": (NAMED_CSV + 'a,"b\nc,d\n', "line 9: a quote"),
    "a stray comma": ("source,target\nLi,Bo\nEk, A.,Bo\n", "line 3"),
    "adjacency list": (written(nx.write_adjlist), "adjacency list"),
    "regular adjacency list": ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "adjacency"),
    "adjacency list with colons": ("1: 2\n2: 3\n", "adjacency list"),
    "matrix": ("0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"),
    "matrix with sums": (ADJACENCY.to_csv() + "Total,3,3,3,4,2,1\n", "holds its totals"),
    "matrix cut short": (ADJACENCY.to_csv()[:-9], "line 7: .*one cell for each"),
    "matrix with labels last": ("a,b,c,node\n0,1,1,a\n1,0,1,b\n1,1,0,c\n", "to the left"),
    "large matrix": (("0 1 " * 300 + "\n") * 600, "adjacency matrix"),
    "dense": ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0\n", "dense"),
    "short Matrix Market": (MTX[:-4], "promises 8 rows, and the file has 7"),
    "short DIMACS": (DIMACS[:-6], "promises 8 rows"),
    "out of range": (DIMACS.replace("e 5 6", "e 5 7"), "line 10: a vertex must be"),
    "absurd rows": (MTX.replace("6 6 8", f"6 6 {10**18}"), "promises"),
    "absurd vertices": (MTX.replace("6 6 8", "2000000000 2000000000 8"), "absurd"),
    "absurd Pajek": ("*Vertices 9999999\n*Edges\n1 2\n", "absurd"),
    "repeated header": (("source,target\n" + CSV) * 2, "comes again"),
    "a header last": ("a b\nb c\nleft right\n", "--no-header"),
    "tuples": (rows("({u}, {v})\n"), "brackets"),
    "hashtags": ("a #b\n#b c\n", "line 2: a comment or an edge"),
    "two encodings": ("José,a\n".encode() + "José,b\n".encode("cp1252"), "some labels are UTF-8"),
    "a null": (
        pd.DataFrame({"u": [1, None, None], "v": [2, 3, 4]}).to_parquet(),
        "no value in 'u'",
    ),
}


@pytest.mark.parametrize("form", REFUSED)
def test_an_error_names_the_cause(form):
    content, cause = REFUSED[form]
    with pytest.raises(dsdbench.InputError, match=cause) as caught:
        read(content)
    assert str(caught.value).startswith("graph: ")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (METIS[:-6], "cut short"),
        (METIS.replace("4 6\n", "4 3\n"), "only one of"),
        (METIS.replace("6 8", f"{10**15} 8"), "promises"),
        (METIS.replace("4 6", "4 x"), "line 6"),
    ],
)
def test_faults_in_metis(content, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        read(content, format="metis")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("alpha,omega\n" + CSV, "header.*--no-header"),
        ("6 8\n" + CLEAN, "counts.*--no-header"),
        ("6 9\n" + CLEAN, "do not match.*--header"),
        ("who,whom\n" + NAMED_CSV, "line 1 as an edge.*--header"),
        (rows("{u} {v} 0.5\n"), "--columns.*weights"),
        (CLEAN + "1 1\n", "dropped 1 loop"),
        (CLEAN + "2 1\n1 2\n", "merged 2"),
        (NAMED_CSV.encode("cp1252"), "--encoding"),
        ("source,target\nwalmart,target\n", "line 1 as an edge.*--header"),
        ("source,target,weight\nwalmart,target,3\n", "skipped the header"),
        ("José,a\nJose\u0301,a\n", "two vertices"),
        ("", "no edges"),
        ("al,bo\n#ml,cy\nbo,al\n", "line 2 as a comment"),
        ("al,bo # first\nbo,cy\n", "one label"),
        ("0,1\n10,20\n", "--header"),
        (CSV + "Total,8\n", "Total"),
        (CSV + "1.0,2\n", "like 1.0 as whole numbers"),
        (CSV + "1.0,1.1\n", "1.0 and 1 are two"),
        (CSV + "1.0,1\n", "1.0 and 1 are two"),
        (CSV + '1001,"1,001"\n', "1,001 and 1001 are two"),
        (CSV + "1.0,NaN\n", "left out 1 row .*NaN"),
        (CSV + "1,#N/A\n", "left out 1 row .*#N/A"),
        (CSV + "#N/A,1\n", "#N/A"),
        ("Bo Ek,a\nBo\u00a0Ek,a\n", "spacing"),
        ("Bo Ek,a\nBo  Ek,a\n", "spacing"),
        ('Bo,a\n"Bo ",a\n', "spacing"),
        ("Ana,Bo\nANA,Bo\n", "'ANA' and 'Ana' are two"),
        ("user,film,rating\n1,1,\n1,2,\n", "two sides"),
        ("who,what\n" + CSV, "--bipartite"),
        ("user,film\n" + CSV, "two sides.*--no-bipartite"),
    ],
)
def test_decisions_are_told(cli, content, said):
    notes = read(content).notes
    assert notes and not any("--" in note for note in notes)
    assert re.search(said, cli("solve", "graph")[2])


def test_a_clean_file_needs_no_note():
    assert read(CLEAN).notes == read("source,target\n" + CSV).notes == ()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (rows("x {v} y {u}\n"), {"columns": (2, 4)}),
        ("a,b,c\n" + rows("9,{u},{v}\n"), {"columns": ("B", "c")}),
        ("9 9\n" + CLEAN, {"header": True}),
        ("9 9\n8 8\n" + CLEAN, {"skip_rows": 2}),
        (rows("{u}:{v}\n"), {"delimiter": ":"}),
        (CLEAN.encode("cp500"), {"encoding": "cp500"}),
        (rows("{u} {v}\n") + "1 2 3\n", {"columns": (1, 2)}),
    ],
)
def test_options_settle_a_guess(content, options):
    assert edges_of(read(content, **options)) == set(map(frozenset, EDGES))


def test_no_header_keeps_the_first_row():
    assert read("6 8\n" + CLEAN, header=False).num_edges == 9


def test_declared_vertices_exist_without_edges():
    assert read(MTX.replace("6 6 8", "9 9 8")).num_vertices == 9


@pytest.mark.parametrize("content", ["", "# nothing\n", "source,target\n"])
def test_a_file_with_no_rows_is_the_empty_graph(content):
    assert read(content).num_vertices == 0


@pytest.mark.parametrize("form", ["{u} {v}\r\n", "n{u},n{v}\r", '{u},{v},"a\nb"\n'])
def test_rows_across_the_borders_of_blocks(monkeypatch, eager, form):
    monkeypatch.setattr("dsdbench.readers.text.table.BLOCK", 257)
    edges = [(i * 7919 % 10_007, i * i % 9973) for i in range(1, 12_000)]
    content = "source,target,note\n" * ('"' in form) + rows(form, edges)
    label = "n{}".format if "n{" in form else int
    expected = {frozenset(map(label, edge)) for edge in edges if edge[0] != edge[1]}
    assert edges_of(read(content, threads=3)) == expected
    line = len(content.splitlines()) + 1
    with pytest.raises(dsdbench.InputError, match=f"line {line}:"):
        read(content + "5\n")
