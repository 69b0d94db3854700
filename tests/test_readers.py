import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import dsdbench

EDGES = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6)]
NAMES = dict(zip(range(1, 7), ["Ana", "Bo", "José", "Zoë", "NA", "Fay"], strict=True))
NAMED = [(NAMES[u], NAMES[v]) for u, v in EDGES]


def rows(form="{u} {v}\n", edges=EDGES):
    return "".join(form.format(u=u, v=v, i=i) for i, (u, v) in enumerate(edges))


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def written(writer, edges=EDGES):
    out = io.BytesIO()
    graph = nx.Graph(edges)
    graph.graph.clear()
    writer(graph, out)
    return out.getvalue()


def tarred(mode="w:gz", **members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode=mode) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content.encode()))
    return out.getvalue()


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def read(content, **options):
    Path("graph").write_bytes(content.encode() if isinstance(content, str) else content)
    return dsdbench.read_graph("graph", **options)


def edges_of(graph):
    return {frozenset(edge) for edge in graph.to_networkx().edges}


CLEAN, CSV = rows(), rows("{u},{v}\n")
FRAME = pd.DataFrame(EDGES, columns=["source", "target"])
ADJACENCY = nx.to_pandas_adjacency(nx.Graph(EDGES))
METIS = "6 8\n2 3 4\n1 3 4\n1 2 4\n1 2 3 5\n4 6\n5\n"
MTX = "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n6 6 8\n" + rows("{v} {u}\n")
DIMACS = "c note\np edge 6 8\n" + rows("e {u} {v}\n")
SAME = {
    "spaces": CLEAN,
    "tabs": rows("{u}\t{v}\n"),
    "commas": CSV,
    "semicolons": rows("{u};{v}\n"),
    "comma and space": rows("{u}, {v}\n"),
    "spaces around commas": rows("{u} , {v}\n"),
    "tabs and spaces mixed": CLEAN.replace(" ", "\t", 5),
    "runs of tabs": rows("{u}\t\t{v}\n"),
    "runs of spaces": rows("   {u}    {v}  \n"),
    "no-break spaces": rows("{u}\u00a0,{v}\u00a0\n"),
    "CRLF": rows("{u} {v}\r\n"),
    "CR": rows("{u} {v}\r"),
    "blank rows": rows("\n{u} {v}\n \n"),
    "rows of separators": rows("{u},{v}\n,\n"),
    "trailing separators": rows("{u},{v},,\n"),
    "trailing tabs": rows("{u}\t{v}\t\n"),
    "no final newline": CLEAN.strip(),
    "quoted": rows('"{u}","{v}"\n'),
    "quoted with spaces": rows('"{u}" "{v}"\n'),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "a code page in a comment": ("# café\n" + CLEAN).encode("cp1252"),
    "comments anywhere": rows("# a, b\n{u} {v}\n  % c\n"),
    "comments after rows": rows("{u} {v} # row {i}, of 8\n"),
    "NetworkX's braces": rows("{u} {v} {{}}\n"),
    "NetworkX's attributes": rows("{u} {v} {{'weight': 3, 'kind': 'a b'}}\n"),
    "NetworkX's attributes after commas": rows("{u},{v},{{'weight': 3, 'kind': 'a'}}\n"),
    "weights": rows("{u} {v} 0.5\n"),
    "decimal commas": rows("{u};{v};0,5\n"),
    "decimal commas after spaces": rows("{u} {v} 0,5\n"),
    "header": "Source,TARGET\n" + CSV,
    "unusual header": "alpha,omega\n" + CSV,
    "header with spaces": "Source ID\tTarget ID\n" + rows("{u}\t{v}\n"),
    "title and header": "My graph, March\n\nfrom,to\n" + CSV,
    "title alone": "Edges of my little graph\n" + CLEAN,
    "Excel's separator line": "sep=;\nsource;target\n" + rows("{u};{v}\n"),
    "pandas' index": FRAME.to_csv(),
    "pandas' index with tabs": FRAME.to_csv(sep="\t"),
    "pandas' index, unusual names": FRAME.set_axis(["p", "q"], axis=1).to_csv(),
    "pandas' index, no names": pd.DataFrame(EDGES).to_csv(),
    "R's row numbers": '"from" "to"\n' + rows('"{i}" {u} {v}\n'),
    "later columns": "time,kind,target,source\n" + rows("{i},x,{v},{u}\n"),
    "header in a comment": "# time source target\n" + rows("{i} {u} {v}\n"),
    "a note of two lines": "source,target,note\n" + rows('{u},{v},"a, ""b""\n7,8"\n'),
    "empty optional cells": "source,target,weight\n1,2,\n" + rows("{u},{v},1\n"),
    "times beside numbered ends": "start,end,node1,node2\n" + rows("19{i},20{i},{u},{v}\n"),
    "names beside ids": "source_label,source,target,target_label\n" + rows("x,{u},{v},y\n"),
    "saved twice by pandas": ",Unnamed: 0,p,q\n" + rows("{i},{i},{u},{v}\n"),
    "pandas' tabs, no names": pd.DataFrame(EDGES).to_csv(sep="\t"),
    "header in an earlier comment": "# time source target\n# more\n\n" + rows("{i} {u} {v}\n"),
    "arrows": rows("{u} -> {v}\n"),
    "an empty third cell": "1,2,\n" + rows("{u},{v},9\n"),
    "GML on one line": b'Creator "x" ' + written(nx.write_gml).replace(b"\n", b" "),
    "n m": "6 8\n" + CLEAN,
    "m n": "8 6\n" + CLEAN,
    "n m over weights": "6 8\n" + rows("{u} {v} 9\n"),
    "n n m": "6 6 8\n" + CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
    "zip": zipped(**{"g.txt": CLEAN, "readme.html": "x", "__MACOSX/._g.txt": "x"}),
    "Matrix Market": MTX,
    "Matrix Market with one %": MTX[1:],
    "Matrix Market with values": MTX[: MTX.index("6 6 8")] + "6 6 8\n" + rows("{u} {v} 1e-3\n"),
    "DIMACS": DIMACS,
    "DIMACS arcs": "p sp 6 8\n" + rows("a {u} {v} 7\nc x\n"),
    "PACE": "p tw 6 8\n" + CLEAN,
    "METIS": "% note\n" + METIS,
    "METIS with weights": "6 8 011\n1 2 9 3 9 4 9\n1 1 9 3 9 4 9\n1 1 9 2 9 4 9\n1 1 9 2 9 3 9 5 "
    "9\n1 4 9 6 9\n1 5 9\n",
    "Parquet": FRAME.assign(weight=1.5)[["weight", "target", "source"]].to_parquet(),
    "GraphML": written(nx.write_graphml),
    "GML": written(nx.write_gml),
    "GML in gzip": gzip.compress(written(nx.write_gml)),
    "Pajek": written(nx.write_pajek),
    "Pajek with a partition": '*Network n\n*Vertices 6\n*Arcs :1 "r"\n'
    + CLEAN
    + "*Partition p\n*Vertices 6\n"
    + "1\n" * 6,
    "floats": rows("{u}.0,{v}\n"),
    "exponents": rows("{u}.000000000000000000e+00 {v}E+00\n"),
    "two colons": rows("{u}::{v}::5::97830076{i}\n"),
    "times first": rows("1{i}0 {u} {v}\n"),
    "dates first": rows("2020-01-0{v} 12:00:0{i} {u} {v}\n"),
    "a relation": rows("{u}\tpp\t{v}\n"),
    "a key first": rows("e {u} {v}\n"),
    "ids beside names": "user_id,user_name,friend_id,friend_name\n" + rows("{u},n{u},{v},n{v}\n"),
    "ids beside names, no header": rows("{u},n{u},{v},n{v}\n"),
    "a period after the ends": "p,q,start,end\n" + rows("{u},{v},199{i},200{i}\n"),
    "BioGRID": "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
    "BioGRID ID Interactor A\tBioGRID ID Interactor B\tScore\n"
    + rows("9{v}{u}\t-\t7{v}\t{u}\t{v}\t-\n"),
    "adjacency matrix": ADJACENCY.to_csv(),
    "adjacency matrix with a corner": ADJACENCY.astype(int).to_csv(sep="\t", index_label="node"),
    "adjacency matrix with gaps": ADJACENCY.to_csv().replace("0.0", ""),
    "adjacency matrix in Parquet": ADJACENCY.rename(columns=str).to_parquet(),
    "workbook": workbook(Notes=[["From the survey"]], Data=[["Title"], [], ["from", "to"], *EDGES]),
    "GEXF": written(nx.write_gexf),
    "node-link JSON": json.dumps(nx.node_link_data(nx.Graph(EDGES), edges="links")),
    "Cytoscape JSON": json.dumps(nx.cytoscape_data(nx.Graph(EDGES))),
    "GDF": "nodedef>name VARCHAR\n1\nedgedef>node1 VARCHAR,node2 VARCHAR\n" + rows("'{u}',{v}\n"),
    "TGF": "1\n2\n3\n4\n5\n6\n#\n" + CLEAN,
    "SIF": "1 pp 2 3 4\n2 pp 3 4\n3 pp 4\n4 pd 5\n5 pp 6\n6\n",
    "KONECT": tarred(
        "w:bz2", **{"g/README.g": "x", "g/meta.g": "x", "g/out.g": "% sym unweighted\n" + CLEAN}
    ),
    "SuiteSparse": tarred(**{"g/g.mtx": MTX, "g/g_coord.mtx": "x"}),
    "Pajek lists": "*Vertices 6\n*Arcslist\n1 2 3 4\n2 3 4\n*Edges\n3 4\n4 5\n5 6\n",
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_graph_as_the_clean_file(form):
    graph = read(SAME[form])
    assert graph.labels.tolist() == [1, 2, 3, 4, 5, 6]
    assert edges_of(graph) == set(map(frozenset, EDGES))


NAMED_CSV = rows("{u},{v}\n", NAMED)
SAME_NAMES = {
    "no header": NAMED_CSV,
    "header": "sender,recipient\n" + NAMED_CSV,
    "numbered header": "user_a,user_b\n" + NAMED_CSV,
    "header known by its third column": "who,whom,amount\n" + rows("{u},{v},{i}\n", NAMED),
    "title": "Transfers\nsource,target\n" + NAMED_CSV,
    "code page": NAMED_CSV.encode("cp1252"),
    "UTF-16": NAMED_CSV.encode("utf-16"),
    "spaces": rows("{u} {v}\n", NAMED),
    "triples": rows("{u}\tknows\t{v}\n", NAMED),
    "times first": rows("1{i}0 {u} {v}\n", NAMED),
    "adjacency matrix": nx.to_pandas_adjacency(nx.Graph(NAMED)).to_csv(),
    "adjacency matrix from R": nx.to_pandas_adjacency(nx.Graph(NAMED)).to_csv(
        sep=" ", index_label=False
    ),
    "adjacency matrix in Parquet": nx.to_pandas_adjacency(nx.Graph(NAMED)).to_parquet(),
    "workbook": workbook(Sheet=[["source", "target"], *NAMED]),
    "GEXF": written(nx.write_gexf, NAMED),
    "JSON": json.dumps(nx.node_link_data(nx.Graph(NAMED), edges="edges")),
    "JSON by position": json.dumps(
        {
            "nodes": [{"name": name} for name in NAMES.values()],
            "links": [{"source": u - 1, "target": v - 1} for u, v in EDGES],
        }
    ),
    "TGF": rows("{u} {v}\n", NAMES.items()) + "#\n" + CLEAN,
    "row numbers": rows("{i},{u},{v}\n", NAMED),
    "counts": "6 8\n" + rows("{u} {v}\n", NAMED),
    "Parquet": pd.DataFrame(NAMED, columns=["a", "b"]).to_parquet(),
    "GraphML": written(nx.write_graphml, NAMED),
    "GML": written(nx.write_gml, NAMED),
    "Pajek": written(nx.write_pajek, NAMED),
}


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
    "an empty cell": ("source,target\n1,2\n,3\n", "line 3"),
    "an empty cell between tabs": ("1\t2\t9\n2\t\t9\n3\t4\t9\n", "line 2"),
    "zero bytes": (CLEAN + "\0\0\0 \0", "line 9: a zero byte"),
    "an open quote": (NAMED_CSV + 'a,"b\nc,d\n', "line 9: a quote"),
    "a stray comma": ("source,target\nLi,Bo\nEk, A.,Bo\n", "line 3"),
    "adjacency list": (written(nx.write_adjlist), "adjacency list"),
    "regular adjacency list": ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "adjacency"),
    "adjacency list with colons": ("1: 2\n2: 3\n", "adjacency list"),
    "matrix": ("0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"),
    "matrix with sums": (ADJACENCY.to_csv() + "Total,3,3,3,4,2,1\n", "remove the sums"),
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
    "a null": (pd.DataFrame({"u": [1, None], "v": [2, 3]}).to_parquet(), "row 2 has no value"),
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
        ("source,target\n" + CSV, "header.*--no-header"),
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
        ("source,target\n#ml,al\nbo,al\n", "line 2 as a comment"),
        ("al,bo # first\nbo,cy\n", "one label"),
        ("0,1\n10,20\n", "--header"),
        (CSV + "Total,8\n", "Total"),
        (CSV + "1.0,2\n", "like 1.0 as whole numbers"),
        (CSV + "1.0,1.1\n", "1.0 and 1 are two"),
        (CSV + "1.0,1\n", "1.0 and 1 are two"),
        (CSV + '1001,"1,001"\n', "1,001 and 1001 are two"),
        (CSV + "1.0,NaN\n", "NaN.* as a vertex"),
        (CSV + "1,#N/A\n", "#N/A.* as a vertex"),
        (CSV + "#N/A,1\n", "line 9 as a comment.*#N/A"),
        ("Bo Ek,a\nBo\u00a0Ek,a\n", "spacing"),
        ("Bo Ek,a\nBo  Ek,a\n", "spacing"),
        ('Bo,a\n"Bo ",a\n', "spacing"),
        ("Ana,Bo\nANA,Bo\n", "'ANA' and 'Ana' are two"),
        ("user,film,rating\n1,1,\n1,2,\n", "two sides"),
        ("who,what\n" + CSV, "--bipartite"),
        ("user,film\n" + CSV, "two sides.*--no-bipartite"),
    ],
)
def test_decisions_are_told(caplog, content, said):
    import re

    assert re.search(said, " ".join(read(content).notes))
    assert re.search(said, caplog.text)


def test_a_clean_file_needs_no_note():
    assert read(CLEAN).notes == ()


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
    monkeypatch.setattr("dsdbench.readers.tables.blocks.BLOCK", 257)
    edges = [(i * 7919 % 10_007, i * i % 9973) for i in range(1, 12_000)]
    content = "source,target,note\n" * ('"' in form) + rows(form, edges)
    label = "n{}".format if "n{" in form else int
    expected = {frozenset(map(label, edge)) for edge in edges if edge[0] != edge[1]}
    assert edges_of(read(content, threads=3)) == expected
    line = len(content.splitlines()) + 1
    with pytest.raises(dsdbench.InputError, match=f"line {line}:"):
        read(content + "5\n")
