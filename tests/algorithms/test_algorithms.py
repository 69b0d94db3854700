import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from brute import Plain
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench.shapes import SHAPES, shape
from dsdbench.engine.passes import Rule, limit_of
from helpers import answer, readings, rows_, skewed, trap

epsilons = st.sampled_from(["0", "0.005", "0.05", "0.2", "0.5", "3", "0.1999999999999999999999"])
FAST = [name for name in ALGORITHMS if name != "goldberg"]


@pytest.mark.parametrize("forced", [False, True])
@given(rows=rows_, reading=readings, epsilon=epsilons, threads=st.integers(1, 3))
def test_against_brute_force(request, forced, rows, reading, epsilon, threads):
    if forced:
        request.getfixturevalue("eager")
    plain, graph = Plain(rows, *reading), dsdbench.as_graph(rows, *reading)
    best = plain.densest()
    optimum, core = plain.density(best), plain.densest_core()
    peeled, passes = plain.bahmani(epsilon)
    sets = {"exact": best, "goldberg": best, "bahmani": peeled, "densest-core": core}
    sets |= {"cbds": plain.grow(core), "cbds++": plain.improve(core)}
    for name in ALGORITHMS:
        result = dsdbench.densest_subgraph(graph, name, epsilon=epsilon, threads=threads)
        factor = 2 + 2 * Fraction(epsilon) * (name == "bahmani")
        assert plain.density(result.vertices) == graph.density(result.vertices) == result.density
        assert result.density <= optimum <= result.upper_bound, name
        assert result.upper_bound <= factor * result.density or name == "fista", name
        if name in sets:
            assert set(result.vertices) == sets[name], name
        elif name == "charikar":
            assert frozenset(result.vertices) in plain.peelings()
        else:  # the two that tend to the optimum
            longer = dsdbench.densest_subgraph(graph, name, iterations=200, threads=threads)
            assert set(longer.vertices) <= best and longer.density == optimum, name
        assert result.passes == (passes if name == "bahmani" else None)
        if name in ("densest-core", "cbds", "cbds++"):
            assert result.core == min(plain.degree(v, core) for v in core)
    cores = plain.cores()
    expected = {v: sum(v in members for members in cores) - 1 for v in plain.vertices}
    assert dsdbench.core_numbers(graph, threads) == expected


@pytest.mark.parametrize("reading", [("drop", "merge"), ("half", "count"), ("count", "merge")])
def test_a_graph_large_enough_to_be_compacted(eager, reading):
    rows = skewed(1, 15_000, 50_000)
    plain, graph = Plain(rows, *reading), dsdbench.as_graph(rows, *reading)
    for epsilon in ("0", "0.5"):
        result = dsdbench.densest_subgraph(graph, "bahmani", epsilon=epsilon, threads=3)
        assert (set(result.vertices), result.passes) == plain.bahmani(epsilon)
    core = plain.densest_core()
    for name, members in (("cbds", plain.grow(core)), ("cbds++", plain.improve(core))):
        assert set(dsdbench.densest_subgraph(graph, name, threads=3).vertices) == members
    assert answer(dsdbench.densest_subgraph(graph)) == answer(
        dsdbench.densest_subgraph(graph, "goldberg")
    )


def test_no_answer_depends_on_threads_or_the_order_of_rows(eager):
    rows = skewed(2, 30_000, 120_000)
    graph = dsdbench.as_graph(rows, threads=1)
    expected = {name: answer(dsdbench.densest_subgraph(graph, name, threads=1)) for name in FAST}
    network = nx.Graph(rows)
    network.remove_edges_from(nx.selfloop_edges(network))
    cores = nx.core_number(network)
    for threads in (2, 7, 64):
        random.Random(threads).shuffle(rows)
        graph = dsdbench.as_graph([row[::-1] for row in rows], threads=threads)
        assert dsdbench.core_numbers(graph, threads) == cores
        for name in FAST:
            assert answer(dsdbench.densest_subgraph(graph, name, threads=threads)) == expected[name]


@pytest.mark.parametrize("name", SHAPES)
def test_awkward_shapes(eager, name):
    graph = shape(name, 40_000)
    assert dsdbench.core_numbers(graph, 3) == nx.core_number(graph.to_networkx())
    for algorithm in FAST:
        one, many = (
            dsdbench.densest_subgraph(graph, algorithm, epsilon=0, threads=t) for t in (1, 3)
        )
        assert answer(one) == answer(many)
        assert graph.density(one.vertices) == one.density


@pytest.mark.parametrize("seed", range(25))
def test_exact_on_sparse_graphs_that_take_several_cuts(seed):
    rng = random.Random(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    rows = [row for row in grid.edges if rng.random() < 0.5 + seed / 55]
    rows += [(v, v) for v in rng.sample(range(144), seed % 4)]
    results = [
        dsdbench.densest_subgraph(rows, name, loops="half") for name in ("exact", "goldberg")
    ]
    assert answer(results[0]) == answer(results[1])


def test_a_path_loses_two_vertices_a_pass():
    result = dsdbench.densest_subgraph(shape("path", 999_999), "bahmani", epsilon=0)
    assert (result.passes, result.density) == (500_000, Fraction(999_999, 1_000_000))


def test_a_cascade_that_overflows_a_threads_own_queue():
    """Vertex 0 falls at level 5,000, and takes 5,000 others down to that level at once."""
    spokes = np.arange(10, 5010)
    rows = [np.column_stack([np.zeros(5000, int), spokes])]
    rows += [np.repeat(np.column_stack([spokes, spokes]), 2500, axis=0)]  # degree 5,001 in all
    rows += [np.repeat([[1, 2]], 6000, axis=0)]
    cores = dsdbench.core_numbers(dsdbench.as_graph(np.concatenate(rows), "count", "count"), 1)
    assert cores == {0: 5000, 1: 6000, 2: 6000} | dict.fromkeys(spokes.tolist(), 5000)


def test_the_densest_core_can_lie_below_the_pruning_level(eager):
    assert dsdbench.densest_subgraph(trap(), "bahmani", epsilon="0.1").density > 4
    result = dsdbench.densest_subgraph(trap(), "densest-core")
    assert (result.core, set(result.vertices)) == (4, Plain(trap()).densest_core())


def test_greedy_plus_plus_closes_in_from_both_sides():
    network = nx.disjoint_union_all(
        [nx.complete_bipartite_graph(5, 200), *[nx.complete_graph(7)] * 2]
    )
    few, many = (dsdbench.densest_subgraph(network, "greedy++", iterations=n) for n in (1, 200))
    assert few.density < many.density == Fraction(1000, 205) <= many.upper_bound < few.upper_bound
    assert many.upper_bound < Fraction(102, 100) * many.density


@given(
    epsilon=st.fractions(0, 10**12, max_denominator=10**25),
    total=st.integers(0, 2**45),
    living=st.integers(1, 2**31 - 2),
)
def test_the_limit_of_a_pass_is_exact_for_any_epsilon(epsilon, total, living):
    expected = min(2**62 - 1, int((1 + epsilon) * total)) // living
    assert limit_of(Rule.bahmani(epsilon, total), total, living) == expected


@pytest.mark.parametrize(("epsilon", "limit"), [(0.2, 6), ("0.19999999999999999999999", 5)])
def test_epsilon_is_the_decimal_that_was_typed(epsilon, limit):
    from dsdbench.options import check_epsilon

    assert limit_of(Rule.bahmani(check_epsilon(epsilon), 50), 50, 10) == limit


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("source", [[], [(1, 1)], nx.empty_graph(3)])
def test_no_edges_means_density_zero(name, source):
    result = dsdbench.densest_subgraph(source, name)
    assert result.density == result.upper_bound == 0
    assert set(dsdbench.core_numbers(source).values()) <= {0}


@pytest.mark.parametrize("iterations", [1, 300])
def test_fista_closes_in_as_networkxs_does(iterations):
    network = nx.convert_node_labels_to_integers(nx.les_miserables_graph())  # as 3.5 needs
    result = dsdbench.densest_subgraph(network, "fista", iterations=iterations)
    theirs, _ = nx.approximation.densest_subgraph(network, iterations, backend="networkx")
    assert 0.9 * theirs <= result.density <= Fraction(124, 23) <= result.upper_bound
    assert (result.upper_bound < 1.001 * result.density) == (iterations > 1)
