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
from test_readers import CLEAN, EDGES, rows, zipped

import dsdbench
from dsdbench.datasets import catalogue, download
from dsdbench.datasets.identity import identify
from dsdbench.errors import DatasetUnavailable
from dsdbench.graph import store
from dsdbench.options import Reading

PACKED = gzip.compress((CLEAN + "2 1\n").encode())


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
    monkeypatch.setattr("dsdbench.readers.files.read_edges", None)
    assert dsdbench.load_dataset("toy").num_edges == 8
    assert dsdbench.load_dataset("toy", repeats="count").num_edges == 9
    assert server.asked == ["HEAD", "/toy.txt.gz"]


@pytest.mark.parametrize("length", [len(PACKED), None])
def test_a_cut_download_is_tried_again(server, length):
    server.replies = [(PACKED[:-10], length), (PACKED, length)]
    assert dsdbench.load_dataset("toy").num_edges == 8


def test_the_wrong_graph_is_never_kept(server):
    server.replies = [
        (gzip.compress(CLEAN.replace("4 5", "6 1").replace("2 3", "1 5").encode()), None)
    ] * 2
    with pytest.raises(DatasetUnavailable, match="is not toy"):
        dsdbench.load_dataset("toy")
    assert os.listdir("cache") == []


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


def test_a_renumbered_copy_in_the_data_folder(toy, monkeypatch):
    Path("data").mkdir()
    Path("data/toy.txt").write_text(rows("{v}0\t{u}0\r\n", EDGES[::-1]))
    monkeypatch.setenv("DSDBENCH_DATA", "data")
    assert dsdbench.load_dataset("toy").labels[0] == 10
    assert os.listdir("data") == ["toy.txt"]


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


def test_a_stored_graph_of_format_1():
    graph = store.load(Path(__file__).parent / "data" / "format1" / "names.graph", Reading("count"))
    assert sorted(graph.to_networkx().edges) == [("a", "b"), ("b", "é"), ("é", "é")]
