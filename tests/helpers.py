"""What several files of tests share: graphs, files, strategies and checks."""

import bz2
import csv
import gzip
import io
import json
import lzma
import tarfile
import zipfile
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from hypothesis import strategies as st

import dsdbench
from brute import Brute
from dsdbench.checker.fields import read_certificate
from dsdbench.checker.verify import check
from dsdbench.graph.csr import network_of
from dsdbench.graph.edges import unpack_pairs

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


rows_ = st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), min_size=1, max_size=40)
readings = st.tuples(
    st.sampled_from(["drop", "half", "count"]), st.sampled_from(["merge", "count"])
)


def answer(result):
    return result.density, result.vertices, result.upper_bound, result.passes, result.core


def skewed(seed, vertices, rows):
    rng = np.random.default_rng(seed)
    return [tuple(row) for row in (vertices * rng.random((rows, 2)) ** 2.5).astype(int).tolist()]


def banded(start, size, reach):
    return [
        (start + i, start + j) for i in range(size) for j in range(i + 1, min(size, i + reach + 1))
    ]


def trap():
    """P-Bahmani finds a density above 4, yet the densest core is the 4-core."""
    rows = banded(0, 100, 5) + banded(100, 1000, 4)
    return rows + [
        pair for c in range(150) for pair in combinations(range(2000 + 7 * c, 2007 + 7 * c), 2)
    ]


FEW_DIGITS = st.sampled_from([0, 1, 1, 2, 3, 7, 0.1, 0.25, 12.5, 1000])
vertex, threads_ = st.integers(0, 6), st.integers(1, 3)


def rows_of(weights):
    return st.lists(st.tuples(vertex, vertex, *weights), min_size=1, max_size=22)


def costs_of(costs):
    return st.none() | st.lists(costs, min_size=7, max_size=7).map(lambda x: dict(enumerate(x)))


exact_rows = rows_of([]) | rows_of([FEW_DIGITS])
exact_costs = costs_of(st.sampled_from([1, 2, 3, 0.5, 10]))


def both(rows, reading, costs=None, directed=False):
    weight = "weight" if len(rows[0]) == 3 else None
    graph = dsdbench.as_graph(rows, *reading, weight=weight, cost=costs, directed=directed)
    return graph, Brute(rows, *reading, costs, directed)


def proven(graph, found):
    """What its certificate proves. With direction, those are squares."""
    found.save_certificate("proof.json", 2)
    return check(graph, read_certificate("proof.json"))


def check_algorithms(graph, brute, threads, slack):
    optimum = brute.density(brute.densest())
    factors = {"exact": 1, "goldberg": 1, "bahmani": Fraction(21, 10), "charikar": 2, "greedy++": 2}
    for name in (*factors, "fista"):
        result = dsdbench.densest_subgraph(graph, name, threads=threads)
        assert brute.density(result.vertices) == result.density == graph.density(result.vertices)
        assert result.density <= optimum <= result.upper_bound, name
        if name in factors:
            assert result.upper_bound <= factors[name] * slack * result.density, name
        if name in ("exact", "goldberg") and slack == 1:
            assert set(result.vertices) == brute.densest()
    density, bound = proven(graph, dsdbench.densest_subgraph(graph))
    assert density <= optimum <= bound <= slack * density


def table(path):
    with open(path, encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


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
INPUTS = DATA / "inputs"


def arcs_of(graph):
    """Each edge, with its left end or its source first, and its weight if it has one."""
    edges = network_of(graph).edges()
    ends = zip(*(edges.labels[end].tolist() for end in unpack_pairs(edges.pairs)), strict=True)
    return dict(zip(ends, edges.weights.fractions(), strict=True)) if edges.weights else set(ends)


def load(source, **options):
    reader = read if isinstance(source, str | bytes) else dsdbench.as_graph
    return reader(source, **options)


def parquet(columns, names):
    out = io.BytesIO()
    pq.write_table(pa.table(columns, names=names), out)
    return out.getvalue()


TRIPLES = [(2, 1, 0.1), (2, 3, 1.234), (3, 1, 7)]
WEIGHTED_FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])
REAL_MTX = "%%MatrixMarket matrix coordinate real {}\n3 3 3\n"


def triples(form="{} {} {}\n"):
    return "".join(form.format(*row) for row in TRIPLES)


def saved(kind):
    network, files = kind(), {}
    network.add_weighted_edges_from(TRIPLES)
    for writer in (nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_pajek):
        writer(network, out := io.BytesIO())
        files[writer.__name__] = out.getvalue()
    files["node-link"] = json.dumps(nx.node_link_data(network, edges="links"))
    files["Cytoscape"] = json.dumps(nx.cytoscape_data(network))
    return files | {"NetworkX": network}


DIRECTED = saved(nx.DiGraph) | {
    "text": triples(),
    "header": WEIGHTED_FRAME[["weight", "target", "source"]].to_csv(),
    "decimal commas": triples("{};{};{}\n").replace(".", ","),
    "braces": triples("{} {} {{'kind': 'a', 'weight': {}}}\n"),
    "KONECT": "% asym posweighted\n" + triples("{} {} {} 1000\n"),
    "Matrix Market": REAL_MTX.format("general") + triples(),
    "DIMACS": "p sp 3 3\n" + triples("a {} {} {}\n"),
    "GDF": "nodedef>name\nedgedef>a,b,weight DOUBLE,directed BOOLEAN\n"
    + triples("{},{},{},true\n"),
    "TGF": "1\n2\n3\n#\n" + triples(),
    "matrix": ",1,2,3\n1,0,0,0\n2,0.1,0,1.234\n3,7,0,0\n",
    "workbook": workbook(Sheet=TRIPLES),
    "Parquet": WEIGHTED_FRAME.to_parquet(),
    "frame": WEIGHTED_FRAME,
    "frame of float32": WEIGHTED_FRAME.astype({"weight": "float32"}),
    "frame of text": WEIGHTED_FRAME.astype({"weight": str}),
    "frame without names": pd.DataFrame(TRIPLES),
    "triples": TRIPLES,
    "array": np.array(TRIPLES),
}
