"""The ways in which the engine starts and finishes a flow, which small graphs would never take."""

import os
import random
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from test_algorithms import readings
from test_problems import both, exact_costs, exact_rows, proven, threads_

import dsdbench
from dsdbench.bench.shapes import shape
from dsdbench.engine import flow, search
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import network_of
from dsdbench.kernels import ahead, jit
from dsdbench.results.certificate.prove import write_decomposition


@pytest.fixture
def as_a_mesh(monkeypatch):
    """Take any graph for a mesh. Push-relabel would hide a fault, so it must find nothing to do."""
    settle, run, settled = flow.settle, flow.teams.run, []

    def watched(size, function, *args):
        result = run(size, function, *args)
        if function is flow._push_relabel and settled:
            assert np.array_equal(args[1].excess, settled.pop())
        return result

    monkeypatch.setattr(flow, "settle", lambda s, x: settle(s, x) or settled.append(x.copy()))
    monkeypatch.setattr(flow, "_NEAR", -1)
    monkeypatch.setattr(flow.teams, "run", watched)
    monkeypatch.setattr("dsdbench.engine.starts.is_stretched", lambda _: True)


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_the_pseudoflow_against_brute_force(as_a_mesh, rows, reading, costs, threads):
    graph, brute = both(rows, reading, costs)
    result = dsdbench.densest_subgraph(graph, threads=threads)
    assert set(result.vertices) == brute.densest() and result.optimal
    assert proven(graph, dsdbench.decompose(graph), write_decomposition).density == result.density


@pytest.mark.parametrize("seed", range(8))
def test_the_pseudoflow_on_grids_with_holes(as_a_mesh, seed):
    rng = random.Random(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_graph([25, 25] if seed < 4 else [9, 9, 9]))
    rows = [(*edge, rng.randint(5, 7)) for edge in grid.edges if rng.random() < 0.85 + seed / 60]
    rows = [row[: 2 + seed % 2] for row in rows]
    graph = dsdbench.as_graph(rows, weight="weight" if seed % 2 else None)
    result, reference = (dsdbench.densest_subgraph(graph, name) for name in ("exact", "goldberg"))
    assert (result.density, result.vertices) == (reference.density, reference.vertices)
    assert proven(graph, result).density == result.density
    assert proven(graph, dsdbench.decompose(graph), write_decomposition).density == result.density


def test_a_long_strip_is_left_to_the_pseudoflow(monkeypatch):
    n, settle, forests = 30_000, flow.settle, []
    monkeypatch.setattr(flow, "settle", lambda s, x: forests.append(s.forest) or settle(s, x))
    rows = [(v, v + step) for step in (1, 2) for v in range(n - step)]
    assert dsdbench.densest_subgraph(rows).density == Fraction(2 * n - 3, n)
    assert forests


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_pruning_by_heights(eager, monkeypatch, rows, reading, costs, threads):
    monkeypatch.setattr("dsdbench.engine.starts._TINY", 0)
    graph, brute = both(rows, reading, costs)
    assert set(dsdbench.densest_subgraph(graph, threads=threads).vertices) == brute.densest()


@pytest.mark.parametrize(
    ("name", "stretched"),
    [
        ("grid less a tenth", True),
        ("path", True),
        ("uniform random", False),
        ("close cliques", False),
    ],
)
def test_what_is_stretched(name, stretched):
    assert search.is_stretched(Subgraph.of(network_of(shape(name, 100_000)))) == stretched


def test_a_bound_for_rounded_weights_is_the_same_on_any_threads(eager):
    rng = np.random.default_rng(0)
    ends = (rng.random((2, 20_000)) ** 2 * 2000).astype(int).tolist()
    rows, costs = (
        [*zip(*ends, rng.random(20_000), strict=True)],
        {v: 1 + v % 3 for v in range(2000)},
    )
    graph = dsdbench.as_graph(rows, weight="weight", cost=costs)
    assert len({dsdbench.densest_subgraph(graph, threads=t).upper_bound for t in (1, 2, 3)}) == 1


REHEARSED = """
import dsdbench, networkx as nx
from dsdbench.engine import flow, heights, rehearsal, split, subgraph
kernels = subgraph._restrict, heights._sweep, heights._gains, split._restate, flow._push_relabel
for weights, costs in [(False, False), (True, False), (False, True)]:
    rehearsal._rehearse(weights, costs)
    before = [len(kernel.signatures) for kernel in kernels]
    graph = nx.karate_club_graph()
    dsdbench.densest_subgraph(graph, weight="weight" if weights else None, directed=costs)
    assert before == [len(kernel.signatures) for kernel in kernels]
"""


def test_the_rehearsal_compiles_what_a_solve_needs(monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.path.dirname(jit.CACHE))
    subprocess.run([sys.executable, "-c", REHEARSED], check=True, timeout=300)


def test_a_second_process_is_started_once_for_a_cache(monkeypatch, tmp_path):
    (tmp_path / "job.py").write_text("open('ran', 'a').write('x')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(jit, "CACHE", str(tmp_path))
    for _ in range(2):
        ahead.start("job")
        ahead.wait()
    assert (tmp_path / "ran").read_text() == "x"
