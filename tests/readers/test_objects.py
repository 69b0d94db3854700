import copy
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numba
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import dsdbench
from helpers import EDGES, NAMED, skewed

SOURCES = {
    "pairs": EDGES,
    "lists": [list(edge) for edge in EDGES],
    "edge view": nx.Graph(EDGES).edges(data=False),
    "grouped frame": pd.DataFrame(EDGES, columns=["p", "q"])
    .assign(a=1, b=9)
    .groupby(["p", "q"])
    .sum(),
    "indexed frame": pd.DataFrame(EDGES, columns=["source", "target"])
    .assign(w=9)
    .set_index("source"),
    "array": np.array(EDGES),
    "small integers": np.array(EDGES, np.uint8),
    "floats": np.array(EDGES, float),
    "frame": pd.DataFrame(EDGES),
    "wide frame": pd.DataFrame(EDGES, columns=["to", "from"]).assign(w=1)[["w", "from", "to"]],
    "adjacency frame": nx.to_pandas_adjacency(nx.Graph(EDGES)),
    "nullable frame": pd.DataFrame(EDGES, dtype="Int64"),
    "categories": pd.DataFrame(EDGES).astype("category"),
    "sparse array": scipy.sparse.coo_array(([1] * 8 + [0], np.array([*EDGES, (1, 6)]).T), (7, 7)),
    "sparse matrix": scipy.sparse.csr_matrix(
        nx.to_scipy_sparse_array(nx.compose(nx.empty_graph(7), nx.Graph(EDGES)))
    ),
    **{
        kind.__name__: kind(EDGES)
        for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
    },
}


@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.parametrize("repeats", ["merge", "count"])
def test_every_kind_of_object(kind, repeats):
    source = SOURCES[kind]
    before = copy.deepcopy(source)
    result = dsdbench.densest_subgraph(source, repeats=repeats)
    assert (result.density, result.vertices) == (Fraction(3, 2), [1, 2, 3, 4])
    if isinstance(source, nx.Graph):
        assert nx.utils.graphs_equal(source, before)
    elif scipy.sparse.issparse(source):
        assert np.array_equal(source.data, before.data)
    else:
        assert np.array_equal(source, before)


def test_any_hashable_labels():
    labels = [(0, 1), "a", frozenset({1}), 2.5, 10**30, (1, "x")]
    network = nx.relabel_nodes(nx.Graph(EDGES), dict(enumerate(labels, 1)))
    result = dsdbench.densest_subgraph(network)
    assert set(result.vertices) == set(labels[:4])
    assert nx.utils.graphs_equal(result.to_networkx(), nx.complete_graph(labels[:4]))


def test_text_in_a_frame_stays_text():
    frame = pd.DataFrame([("1", "2"), ("2", "3"), ("3", "1")], columns=["a", "b"])
    assert dsdbench.densest_subgraph(frame).vertices == ["1", "2", "3"]


def test_multigraphs_and_loops_count_when_asked():
    network = nx.MultiGraph([(0, 1)] * 3 + [(1, 1)] * 2 + [(1, 2)])
    result = dsdbench.densest_subgraph(network, loops="half", repeats="count")
    assert result.density == 2
    assert sorted(result.to_dataframe().itertuples(index=False)) == [(0, 1)] * 3 + [(1, 1)] * 2


def test_a_result_prints_and_pickles():
    result = dsdbench.densest_subgraph(NAMED)
    assert "Ana, Bo, José, Zoë" in str(result)
    assert repr(result) == "<Result of exact: 4 vertices, density 3/2 ≈ 1.5, optimal>"
    assert pickle.loads(pickle.dumps(result)).vertices == result.vertices
    assert "% of optimal" in str(dsdbench.densest_subgraph(nx.karate_club_graph(), "bahmani"))


def test_a_graph_is_immutable():
    graph = pickle.loads(pickle.dumps(dsdbench.as_graph(EDGES)))
    with pytest.raises(ValueError, match="read-only"):
        graph.neighbors[0] = 0
    with pytest.raises(AttributeError):
        graph.offsets = None


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (np.ones((3, 3)), {}, "shape"),
        (scipy.sparse.coo_array((2**40, 2**40)), {}, "limit"),
        ([(1, 2, 3)], {}, "not a pair"),
        (["ab"], {}, "not a pair"),
        ([(1, None)], {}, "missing"),
        (np.array([[1, np.nan]]), {}, "missing"),
        (np.array([[1, 2.0**60]]), {}, "too large"),
        (pd.DataFrame({"a": [1]}), {}, "two columns"),
        (pd.DataFrame(np.arange(16).reshape(4, 4)), {}, "adjacency matrix"),
        (pd.DataFrame({"a": [1, 2], "b": ["2", "1"]}), {}, "one type"),
        (pd.DataFrame({"a": ["x", "", ""], "b": ["y", "x", "y"]}), {}, "no value"),
        (np.ma.masked_equal([[1, -9]], -9), {}, "missing"),
        ({1: [2]}, {}, "cannot read"),
        ("nowhere.txt", {}, "no such file"),
        (EDGES, {"algorithm": "best"}, "unknown algorithm"),
        (EDGES, {"epsilon": -0.1}, "epsilon"),
        (EDGES, {"epsilon": float("nan")}, "epsilon"),
        (EDGES, {"threads": 0}, "threads"),
        (EDGES, {"threads": 1.5}, "threads"),
        (EDGES, {"iterations": 0}, "iterations"),
        (EDGES, {"loops": "keep"}, "loops"),
    ],
)
def test_bad_input(source, options, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        dsdbench.densest_subgraph(source, **options)


def solve(seed):
    return dsdbench.densest_subgraph(skewed(seed, 3000, 30_000), threads=3).vertices


def test_calls_from_several_threads(eager):
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(solve, range(12))) == [solve(seed) for seed in range(12)]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_pool_after_a_call_in_the_parent(eager):
    expected = [solve(seed) for seed in range(4)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(solve, range(4)).get(120) == expected


def test_numbas_thread_count_is_left_alone(eager):
    before = numba.get_num_threads()
    numba.set_num_threads(1)
    solve(0)
    assert numba.get_num_threads() == 1
    numba.set_num_threads(before)


def test_what_is_not_imported():
    code = (
        "import sys, dsdbench.cli; assert 'numpy' not in sys.modules;"
        "open('t.csv', 'w').write('payer,payee\\n' + ''.join(f'a{i},b{i % 7}\\n' for i in "
        "range(9999)));"
        "dsdbench.cli.main(['solve', 't.csv']);"
        "dsdbench.densest_subgraph([(0, 1)]); assert not {'dask', 'pandas'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_networkx_backend():
    network = nx.les_miserables_graph()
    density, members = nx.approximation.densest_subgraph(network, backend="dsdbench")
    assert density == network.subgraph(members).number_of_edges() / len(members) == 124 / 23
    directed = nx.gnm_random_graph(60, 500, seed=1, directed=True)
    for graph in (network, directed):
        assert nx.core_number(graph, backend="dsdbench") == nx.core_number(graph)


def test_networkxs_own_tests_pass_on_the_backend():
    modules = [
        "networkx.algorithms.approximation.tests.test_density",
        "networkx.algorithms.tests.test_core",
    ]
    variables = {"NETWORKX_TEST_BACKEND": "dsdbench", "NETWORKX_FALLBACK_TO_NX": "True"}
    spy = (
        "from dsdbench.nx_backend import Converted as C\nimport atexit\nn = []\ninit = C.__init__\n"
    )
    spy += (
        "C.__init__ = lambda s, g: n.append(1) or init(s, "
        "g)\natexit.register(lambda: print(len(n)))\n"
    )
    with open("spy.py", "w") as stream:
        stream.write(spy)
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "spy",
        "-p",
        "no:cacheprovider",
        "--pyargs",
        *modules,
    ]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
    assert "xfailed" not in done.stdout
    assert int(done.stdout.split()[-1]) > 30  # they did reach the backend
