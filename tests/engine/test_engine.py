"""The ways in which the engine starts and finishes a flow, which small graphs would never take."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import dsdbench
from dsdbench.bench.shapes import shape
from dsdbench.engine import cuts, stars
from dsdbench.engine.locality import Kind, kind_of
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import network_of
from helpers import both, exact_costs, exact_rows, proven, readings, threads_


def take_all_for(kind, monkeypatch):
    for module in ("engine.guesses", "engine.levels", "engine.splits", "engine.ratio"):
        monkeypatch.setattr(f"dsdbench.{module}.kind_of", lambda _: kind)
    monkeypatch.setattr("dsdbench.engine.locality._NEAR", -1)


@pytest.fixture
def pseudoflows(monkeypatch):
    """Whether each finished. Push-relabel would hide a fault, so it must then find no work."""
    pseudoflow, push_relabel, finished, left = cuts._pseudoflow, cuts._push_relabel, [], []

    def first(team, lists, flow, *args):
        finished.append(pseudoflow(team, lists, flow, *args))
        left[:] = [flow.excess.copy()] if finished[-1] else []
        return finished[-1]

    def then(team, lists, flow, *args):
        ended = push_relabel(team, lists, flow, *args)
        assert not left or np.array_equal(flow.excess, left.pop())
        return ended

    monkeypatch.setattr(cuts, "_pseudoflow", first)
    monkeypatch.setattr(cuts, "_push_relabel", then)
    return finished


@pytest.fixture
def as_a_mesh(monkeypatch, pseudoflows):
    take_all_for(Kind.MESH, monkeypatch)
    monkeypatch.setitem(cuts.FARTHEST, Kind.MESH, -1)


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_the_pseudoflow_against_brute_force(as_a_mesh, rows, reading, costs, threads):
    graph, brute = both(rows, reading, costs)
    result = dsdbench.densest_subgraph(graph, threads=threads)
    assert set(result.vertices) == brute.densest() and result.optimal
    assert proven(graph, dsdbench.decompose(graph)).density == result.density


def grid_with_holes(seed):
    rng = random.Random(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_graph([25, 25] if seed < 4 else [9, 9, 9]))
    rows = [(*edge, rng.randint(5, 7)) for edge in grid.edges if rng.random() < 0.75 + seed / 35]
    rows = [row[: 2 + seed % 2] for row in rows]
    return dsdbench.as_graph(rows, weight="weight" if seed % 2 else None)


@pytest.mark.parametrize("kind", Kind)
@pytest.mark.parametrize("seed", range(8))
def test_every_way_on_grids_with_holes(eager, monkeypatch, pseudoflows, kind, seed):
    graph = grid_with_holes(seed)
    reference = dsdbench.densest_subgraph(graph, "goldberg")
    take_all_for(kind, monkeypatch)
    monkeypatch.setitem(cuts.FARTHEST, Kind.MESH, -1)
    monkeypatch.setattr(stars, "_FEWEST", 0)
    result = dsdbench.densest_subgraph(graph, threads=3)
    assert (result.density, result.vertices) == (reference.density, reference.vertices)
    assert pseudoflows or kind is not Kind.MESH
    assert proven(graph, result).density == result.density
    assert proven(graph, dsdbench.decompose(graph)).density == result.density


def test_a_long_strip_is_left_to_the_pseudoflow(pseudoflows):
    n = 30_000
    rows = [(v, v + step) for step in (1, 2) for v in range(n - step)]
    assert dsdbench.densest_subgraph(rows).density == Fraction(2 * n - 3, n)
    assert pseudoflows


def test_chains_are_left_to_push_relabel(pseudoflows):
    result = dsdbench.densest_subgraph(graph := shape("ring with two chords", 300_000))
    assert proven(graph, result) == (result.density, result.density)
    assert not pseudoflows


def test_the_pseudoflow_gives_up_on_long_paths(as_a_mesh, pseudoflows):
    result = dsdbench.densest_subgraph(graph := shape("ring with two chords", 300_000))
    assert False in pseudoflows
    assert proven(graph, result) == (result.density, result.density)


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_pruning_by_potentials(eager, monkeypatch, rows, reading, costs, threads):
    monkeypatch.setattr("dsdbench.engine.guesses._TINY", 0)
    graph, brute = both(rows, reading, costs)
    assert set(dsdbench.densest_subgraph(graph, threads=threads).vertices) == brute.densest()


@given(rows=exact_rows, reading=readings, costs=exact_costs, threads=threads_)
def test_pruning_by_stars(eager, monkeypatch, rows, reading, costs, threads):
    take_all_for(Kind.THIN, monkeypatch)
    monkeypatch.setattr(stars, "_FEWEST", 0)
    graph, brute = both(rows, reading, costs)
    assert set(dsdbench.densest_subgraph(graph, threads=threads).vertices) == brute.densest()


@pytest.mark.parametrize(
    ("between", "density", "stays"),
    [(1, "2", True), (2, "3/2", True), (2, "151/100", False), (3, "4/3", True), (3, "7/5", False)],
)
def test_a_chain_is_pruned_once_it_can_carry_its_edges(monkeypatch, between, density, stays):
    """It joins two cliques, and has one edge more than it has vertices."""
    monkeypatch.setattr(stars, "has_shrunk", lambda now, before: now < before)
    graph = Subgraph.of(network_of(dsdbench.as_graph(nx.barbell_graph(6, between))))
    assert stars.prune_stars(graph, Fraction(density), 1).size == 12 + between * stays


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("grid less a tenth", Kind.MESH),
        ("ladder", Kind.THIN),
        ("path", Kind.TREES),
        ("ring with many chords", Kind.MESH),
        ("ring with two chords", Kind.CHAINS),
        ("uniform random", Kind.SMALL_WORLD),
        ("close cliques", Kind.SMALL_WORLD),
    ],
)
def test_the_kind_of_a_graph(name, kind):
    assert kind_of(Subgraph.of(network_of(shape(name, 100_000)))) is kind


def test_a_list_longer_than_the_buffer_is_copied_whole():
    rows = [(0, v, v % 7 + 1) for v in range(1, 12_000)]
    graph = Subgraph.of(network_of(dsdbench.as_graph(rows, weight="weight")))
    copy = graph.induced(np.arange(12_000) % 3 == 0, 2).lists
    assert copy.adjacent[copy.start[0] : copy.stop[0]].tolist() == [*range(1, 4000)]
    assert copy.weight[copy.start[0] : copy.stop[0]].tolist() == [row[2] for row in rows[2::3]]


def test_a_bound_for_rounded_weights_is_the_same_on_any_threads(eager):
    rng = np.random.default_rng(0)
    ends = (rng.random((2, 20_000)) ** 2 * 2000).astype(int).tolist()
    rows, costs = (
        [*zip(*ends, rng.random(20_000), strict=True)],
        {v: 1 + v % 3 for v in range(2000)},
    )
    graph = dsdbench.as_graph(rows, weight="weight", cost=costs)
    assert len({dsdbench.densest_subgraph(graph, threads=t).upper_bound for t in (1, 2, 3)}) == 1


def test_the_pseudoflow_gives_up_at_a_hub(monkeypatch):
    graph = Subgraph.of(network_of(shape("star", 20_000)))
    flow = cuts.Cuts(graph, 1, Kind.TREES)
    flow.aim(Fraction(20_000, 20_001))
    flow.flow.moved[:], flow.flow.excess[:] = 0, 1  # each leaf has a little for the hub
    flow.flow.excess[0] = -20_000
    flow._go_far(graph.team(1))
    assert flow._nodes is None


def test_a_forest_of_equal_weights_needs_no_flow(monkeypatch):
    monkeypatch.delattr(cuts.Cuts, "cut")
    rows = [(v, v // 2, 2.5) for v in range(1, 10)] + [(20, 21, 2.5)]
    found = dsdbench.densest_subgraph(rows, weight="weight")
    assert (found.density, found.vertices) == (Fraction(9, 4), [*range(10)])


def test_a_ladder_less_a_rail():
    rails = [(v, v + 2) for v in range(39_998) if v != 9999]
    found = dsdbench.densest_subgraph(rails + [(v, v + 1) for v in range(0, 40_000, 2)])
    assert found.vertices == [*range(10_000, 40_000)] and found.optimal
