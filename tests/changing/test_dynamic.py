"""`DynamicGraph`, against brute force and against fresh solves."""

import gc
import pickle
import random
import tracemalloc
from fractions import Fraction

import networkx as nx
import pyarrow as pa
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import dsdbench
from brute import Brute
from helpers import readings, skewed, vertex

WEIGHTS = st.sampled_from([0, 1, 1, 2, 3, 0.25, 12.5])


class Changes(RuleBasedStateMachine):
    @initialize(reading=readings, weighted=st.booleans(), sides=st.booleans())
    def begin(self, reading, weighted, sides):
        self.reading, self.width, self.sides, self.rows = reading, 2 + weighted, sides, []
        loops, repeats = reading
        self.graph = dsdbench.DynamicGraph(
            weighted=weighted, bipartite=sides, loops=loops, repeats=repeats
        )

    @rule(rows=st.lists(st.tuples(vertex, vertex, WEIGHTS), max_size=5))
    def add(self, rows):
        rows = [(u % 4, v % 4, w) if self.sides else (u, v, w) for u, v, w in rows]
        self.rows += (rows := [row[: self.width] for row in rows])
        self.graph.add_edges(rows)

    @precondition(lambda self: self.rows)
    @rule(places=st.lists(st.integers(0, 99), min_size=1, max_size=3), turn=st.booleans())
    def remove(self, places, turn):
        gone = [self.rows.pop(i % len(self.rows)) for i in places[: len(self.rows)]]
        turn &= not self.sides
        self.graph.remove_edges([(v, u, *w) if turn else (u, v, *w) for u, v, *w in gone])

    @rule()
    def remove_what_is_absent(self):
        with pytest.raises(dsdbench.InputError, match="nothing was removed"):
            self.graph.remove_edges([*self.rows[:1], (0, 99, 1)[: self.width]])

    @invariant()
    def it_is_the_densest(self):
        found, shift = self.graph.densest(), 10 * self.sides
        brute = Brute([(u, v + shift, *w) for u, v, *w in self.rows], *self.reading)
        best = brute.densest() if self.rows else set()
        assert found.vertices == [v % 10 for v in sorted(best)]
        assert found.density == found.upper_bound == (brute.density(best) if best else 0)


TestChanges = Changes.TestCase
TestChanges.settings = settings(max_examples=60, stateful_step_count=25)

SHAPES = {
    "skewed": lambda: skewed(0, 400, 3000),
    "grid": lambda: list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)).edges),
    "rings": lambda: [(f"v{u}", f"v{v}") for u, v in nx.ring_of_cliques(30, 6).edges],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_long_history_against_fresh_solves(eager, shape):
    """Long enough for lists to fill their gaps, and for the log to be merged."""
    rng, rows = random.Random(0), SHAPES[shape]()
    graph, earlier = dsdbench.DynamicGraph(rows, threads=2), []
    for turn in range(700):
        found, fresh = graph.densest(), dsdbench.densest_subgraph(rows)
        assert (found.density, found.vertices) == (fresh.density, fresh.vertices)
        earlier += [(found, fresh, list(rows))] * (turn % 150 == 0)
        for _ in range(4):
            if rng.random() < 0.55:
                graph.remove_edges([rows.pop(rng.randrange(len(rows)))])
            else:
                rows.append((rng.choice(found.vertices[:20]), rng.choice(rng.choice(rows))))
                graph.add_edges(rows[-1:])
    for found, fresh, then in earlier:  # a result keeps the graph of its moment
        assert pickle.loads(pickle.dumps(found)).members().equals(fresh.members())
        assert str(found).splitlines()[:4] == str(fresh).splitlines()[:4]
        found.save_certificate("proof.json")
        assert dsdbench.verify(then, "proof.json").upper_bound == fresh.density


def test_weights_with_too_many_digits_are_solved_afresh():
    rows = [(u, v, 1 / (3 + u + v)) for u, v in skewed(1, 30, 200)] + [(1, 2, 1e-30)]
    found = dsdbench.DynamicGraph(rows, weighted=True).densest()
    fresh = dsdbench.densest_subgraph(rows, weight="weight")
    assert (found.density, found.upper_bound) == (fresh.density, fresh.upper_bound)


def test_tables_of_edges_and_their_certificate():
    table = pa.table({"src": [1, 0, 0], "dst": [2, 1, 2], "w": [0.5, 0.25, 0.1]})
    dsdbench.DynamicGraph(table, weighted=True).densest().save_certificate("proof.json")
    assert dsdbench.verify(table, "proof.json", weight="w").upper_bound == Fraction(17, 60)
    with pytest.raises(dsdbench.InputError, match="first columns"):
        dsdbench.DynamicGraph(table.select(["w", "src", "dst"]), weighted=True)


def test_bad_edges_change_nothing():
    graph = dsdbench.DynamicGraph([("a", "b", 2)], weighted=True)
    for bad in (("b", "c", -1), ("b", None, 1), ("b", "c")):
        with pytest.raises(dsdbench.InputError, match="edge 2"):
            graph.add_edges([("a", "c", 9), bad])
    with pytest.raises(dsdbench.InputError, match="has only 1 of the edge"):
        graph.remove_edges([("a", "b", 2), ("b", "a", 2)])
    assert (graph.densest().vertices, graph.densest().density) == (["a", "b"], 1)


def test_memory_follows_the_live_edges():
    graph, sizes = dsdbench.DynamicGraph([(0, 1), (1, 2), (2, 0)]), []
    graph.densest()
    tracemalloc.start()
    for turn in range(15_000):
        graph.add_edges(edge := [(f"u{turn}", f"v{turn}")])
        graph.remove_edges(edge)
        if turn % 1500 == 0:
            graph.densest()
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes) < 1_000_000  # the labels alone would take more than twice that


@pytest.mark.parametrize("make", [nx.path_graph, nx.ladder_graph])
def test_a_large_strip_is_solved_afresh_after_each_change(make):
    network = make(5000)
    graph = dsdbench.DynamicGraph(network.edges)
    for edge in [(0, 2), (0, 3), (1, 3), (0, 4), (1, 4), (2, 4)]:
        found, fresh = graph.densest(), dsdbench.densest_subgraph(network)
        assert (found.density, found.vertices) == (fresh.density, fresh.vertices)
        graph.add_edges([edge])
        network.add_edge(*edge)
    assert graph.densest().density == 2
