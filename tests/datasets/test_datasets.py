"""Downloads are tested against a server of our own, on loopback."""

import gzip
import os
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest

import dsdbench
from dsdbench.datasets import catalogue, download
from dsdbench.datasets.identity import digest_of, identify
from dsdbench.errors import DatasetUnavailable
from dsdbench.graph import store
from dsdbench.options import Reading
from helpers import CLEAN, DATA, EDGES, rows, zipped

ARCS = [(1, 2), (2, 1), (1, 3), (1, 3), (1, 4), (3, 3)]
PACKED = gzip.compress((CLEAN + "2 1\n").encode(), mtime=0)


@pytest.fixture
def toy(monkeypatch):
    dataset = catalogue.Dataset("toy", "Toy", 6, 9, 1, identify(dsdbench.as_graph(EDGES))[1:])
    monkeypatch.setitem(catalogue.DATASETS, "toy", dataset)
    monkeypatch.setitem(catalogue._ALIASES, "toy", "toy")
    monkeypatch.delenv("DSDBENCH_DATA", raising=False)
    return dataset


def point_at(monkeypatch, port):
    monkeypatch.setenv("DSDBENCH_MIRROR", f"http://127.0.0.1:{port}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("DSDBENCH_OFFLINE")
    download._reachable.cache_clear()


@pytest.fixture
def server(monkeypatch, toy):
    """Gives each of `replies`, a body and the length to promise, in turn."""

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            served.asked.append("HEAD")
            self.send_response(200)
            self.end_headers()

        def do_GET(self):
            served.asked.append(self.path)
            body, length = served.replies.pop(0)
            self.send_response(200)
            if length:
                self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.asked, served.replies = [], []
        point_at(monkeypatch, served.server_port)
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


def test_downloaded_once_and_parsed_once(server, monkeypatch):
    server.replies = [(PACKED, len(PACKED))]
    assert dsdbench.load_dataset("toy").num_edges == 8
    monkeypatch.setattr("dsdbench.readers.opening.read", None)
    assert dsdbench.load_dataset("toy").num_edges == 8
    assert dsdbench.load_dataset("toy", repeats="count").num_edges == 9
    assert server.asked == ["HEAD", "/toy.txt.gz"]


def test_a_download_can_be_read_by_whoever_shares_the_cache(server, monkeypatch):
    server.replies = [(PACKED, len(PACKED))]
    monkeypatch.setattr("sys.stderr", None)
    Path("cache").mkdir()
    Path("cache").chmod(0o755)
    assert dsdbench.load_dataset("toy").num_edges == 8
    assert Path("cache/toy.txt.gz").stat().st_mode & 0o777 == 0o644


@pytest.mark.parametrize("length", [len(PACKED), None])
def test_a_cut_download_is_tried_again(server, length):
    server.replies = [(PACKED[:-10], length), (PACKED, length)]
    assert dsdbench.load_dataset("toy").num_edges == 8


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN + "1 99\n", "7 vertices instead of 6 and 9 edges instead of 8"),
        (CLEAN + "1 1\n", "1 vertices with loops instead of 0"),
        (CLEAN.replace("4 5", "6 1").replace("2 3", "1 5"), "is not toy"),
        ("\0\1\2", "toy.txt.gz"),
    ],
)
def test_a_complete_download_of_another_graph_is_kept_and_not_used(server, text, said):
    packed = gzip.compress(text.encode())
    server.replies = [(packed, None)]
    for _ in range(2):
        with pytest.raises(DatasetUnavailable, match=f"{said}.* is kept"):
            dsdbench.load_dataset("toy")
    assert server.asked == ["HEAD", "/toy.txt.gz"]
    assert {path.name: path.read_bytes() for path in Path("cache").iterdir()} == {
        "toy.txt.gz": packed
    }


def test_a_large_graph_is_known_by_its_rows(server, monkeypatch, toy):
    monkeypatch.setitem(catalogue.DATASETS, "toy", replace(toy, content=None, rows=10))
    server.replies = [(PACKED, None)]
    with pytest.raises(DatasetUnavailable, match="9 rows instead of 10"):
        dsdbench.load_dataset("toy")


@pytest.mark.parametrize("body", [b"", b"<p>Please log in</p>\n", PACKED[:-10]])
def test_what_is_no_whole_archive_is_not_kept(server, body):
    server.replies = [(body, None)] * 2
    with pytest.raises(DatasetUnavailable, match="DSDBENCH_DATA"):
        dsdbench.load_dataset("toy")
    assert os.listdir("cache") == []


def test_a_cut_file_in_the_cache_is_set_aside(server):
    Path("cache").mkdir()
    Path("cache/toy.txt.gz").write_bytes(PACKED[:-10])
    server.replies = [(PACKED, None)]
    assert dsdbench.load_dataset("toy").num_edges == 8
    assert Path("cache/toy.txt.gz.damaged").read_bytes() == PACKED[:-10]


def test_a_member_of_a_zip(server, monkeypatch, toy):
    monkeypatch.setitem(catalogue.DATASETS, "toy", replace(toy, path="all.zip", member="a/toy.csv"))
    server.replies = [(zipped(**{"a/other.csv": "1,2", "a/toy.csv": CLEAN}), None)]
    assert dsdbench.load_dataset("toy").num_edges == 8


def test_offline_asks_nothing(server, monkeypatch):
    monkeypatch.setenv("DSDBENCH_OFFLINE", "1")
    with pytest.raises(DatasetUnavailable, match="DSDBENCH_DATA"):
        dsdbench.load_dataset("toy")
    assert server.asked == []


def test_no_network_is_found_out_once(toy, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        point_at(monkeypatch, closed.getsockname()[1])
        for _ in range(3):
            with pytest.raises(DatasetUnavailable, match="cannot be reached"):
                dsdbench.load_dataset("toy")
    assert download._reachable.cache_info().misses == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b[:-70],
        lambda b: b[:4170] + b"\7" + b[4171:],
        lambda b: b"",
        lambda b: b.replace(b'"rows": 9', b'"rows": 8'),
    ],
)
def test_a_damaged_cache_is_mended(server, damage):
    server.replies = [(PACKED, None)]
    clean = dsdbench.load_dataset("toy")
    path = Path("cache/toy.merge.graph")
    sound = path.read_bytes()
    path.write_bytes(damage(sound))
    assert np.array_equal(dsdbench.load_dataset("toy").neighbors, clean.neighbors)
    assert path.read_bytes() == sound


@pytest.mark.parametrize(("name", "listed"), [("b", "b"), ("b", "a::b"), ("a:b", "a:b")])
def test_a_renumbered_copy_in_a_data_folder(toy, monkeypatch, name, listed):
    Path(name).mkdir()
    Path(name, "toy.txt").write_text(rows("{v}0\t{u}0\r\n", EDGES[::-1]))
    monkeypatch.setenv("DSDBENCH_DATA", listed.replace(":", os.pathsep))
    assert dsdbench.load_dataset("toy").labels[0] == 10
    assert os.listdir(name) == ["toy.txt"]


def arcs_of(graph):
    tails = np.repeat(graph.labels, np.diff(graph.offsets))
    return sorted(zip(tails.tolist(), graph.labels[graph.neighbors].tolist(), strict=True))


@pytest.fixture
def arrows(monkeypatch, toy):
    """Makes the toy a directed dataset, and writes the given arcs as its file."""
    content = identify(dsdbench.as_graph(ARCS))[1:]
    directed = replace(toy, vertices=4, rows=6, content=content, directed=True)
    directed = replace(directed, out_degrees=digest_of(np.array([4, 1, 1, 0])))
    monkeypatch.setitem(catalogue.DATASETS, "toy", directed)
    monkeypatch.setenv("DSDBENCH_DATA", ".")
    return lambda arcs: Path("toy.txt").write_text("".join(f"{u} {v}\n" for u, v in arcs))


def test_a_directed_dataset_keeps_its_arcs(arrows):
    arrows(ARCS)
    expected = {
        ("drop", "merge"): [(1, 2), (1, 3), (1, 4), (2, 1)],
        ("count", "merge"): [(1, 2), (1, 3), (1, 4), (2, 1), (3, 3)],
        ("count", "count"): sorted(ARCS),
    }
    parsed = {how: dsdbench.load_dataset("toy", *how, directed=True) for how in expected}
    assert dsdbench.load_dataset("toy").num_edges == 3
    os.remove("toy.txt")
    for how, arcs in expected.items():
        cached = dsdbench.load_dataset("toy", *how, directed=True)
        assert arcs_of(cached) == arcs_of(parsed[how]) == arcs
        assert (repr(cached), cached.notes) == (repr(parsed[how]), parsed[how].notes)


def test_a_copy_that_lost_its_direction(arrows):
    arrows([(v, u) for u, v in ARCS])
    assert dsdbench.load_dataset("toy").num_edges == 3
    with pytest.raises(DatasetUnavailable, match="other out-degrees"):
        dsdbench.load_dataset("toy", directed=True)


def test_an_undirected_dataset_has_each_edge_both_ways(server):
    server.replies = [(PACKED, None)]
    for name in ("toy", "karate"):
        directed = dsdbench.load_dataset(name, directed=True)
        assert directed.directed
        assert arcs_of(directed) == arcs_of(dsdbench.load_dataset(name))


@pytest.mark.parametrize(("name", "total"), [("karate", 231), ("les-miserables", 820)])
def test_the_weights_of_the_built_in_graphs(name, total):
    assert dsdbench.load_dataset(name, weight="weight").weights.sum() == 2 * total
    assert dsdbench.load_dataset(name).weights is None


@pytest.mark.parametrize(("name", "weight"), [("GrQc", "weight"), ("karate", "club")])
def test_weights_that_a_dataset_lacks(name, weight):
    with pytest.raises(dsdbench.InputError, match="weights"):
        dsdbench.load_dataset(name, weight=weight)


@pytest.mark.parametrize("name", catalogue.FURTHER)
def test_the_further_real_graphs_are_recognised(monkeypatch, name):
    if not (real := os.environ.get("DSDBENCH_REAL")):
        pytest.skip("needs the real graphs, in the folder that DSDBENCH_REAL names")
    monkeypatch.setenv("DSDBENCH_DATA", real)
    dataset = catalogue.FURTHER[name]
    arcs = dataset.rows if dataset.directed else 2 * dataset.content[0]
    assert dsdbench.load_dataset(name.upper()).num_edges == dataset.content[0]
    assert dsdbench.load_dataset(name, "count", directed=True).num_edges == arcs


@pytest.mark.parametrize("name", [name for name, d in catalogue.DATASETS.items() if not d.large])
def test_a_stand_in_has_the_size_and_about_the_density(name):
    dataset, graph = catalogue.DATASETS[name], dsdbench.load_dataset(f"synthetic-{name}")
    assert (graph.num_vertices, graph.num_edges) == (dataset.vertices, dataset.rows)
    assert np.diff(graph.offsets).min() > 0
    assert 0.85 < dsdbench.densest_subgraph(graph).density / dataset.density < 1.3


def test_a_stand_in_is_seeded(monkeypatch):
    first = dsdbench.load_dataset("synthetic-GrQc")
    monkeypatch.setenv("DSDBENCH_CACHE", "another")
    assert np.array_equal(dsdbench.load_dataset("synthetic-ca-GrQc").neighbors, first.neighbors)


def test_a_stand_in_has_a_seeded_direction(monkeypatch):
    arcs, cached = (arcs_of(dsdbench.load_dataset("synthetic-GrQc", directed=True)) for _ in "12")
    both_ways = sorted(arcs + [(v, u) for u, v in arcs])
    assert both_ways == arcs_of(dsdbench.load_dataset("synthetic-GrQc"))
    assert 0.48 < np.mean([u < v for u, v in arcs]) < 0.52
    monkeypatch.setenv("DSDBENCH_CACHE", "another")
    assert arcs == cached == arcs_of(dsdbench.load_dataset("synthetic-GrQc", directed=True))


def test_the_store_refuses_what_it_cannot_hold():
    for graph in (
        dsdbench.load_dataset("karate", weight="weight"),
        dsdbench.as_graph(EDGES, directed=True),
        dsdbench.as_graph(EDGES, bipartite=True),
        dsdbench.as_graph([(1, 2)], cost={1: 1, 2: 3}),
        dsdbench.as_graph([((0, 1), (0, 2))]),
    ):
        with pytest.raises(dsdbench.InputError, match="format 1"):
            store.save(graph, Path("lossy.graph"))
    assert not Path("lossy.graph").exists()


def test_a_stored_graph_of_format_1():
    graph = store.load(DATA / "format1" / "names.graph", Reading("count"))
    assert sorted(graph.to_networkx().edges) == [("a", "b"), ("b", "é"), ("é", "é")]
