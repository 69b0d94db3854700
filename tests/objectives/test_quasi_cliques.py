"""Optimal quasi-cliques, against trying every set."""

import json
import math
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsdbench
from brute import ByCliques, subsets
from helpers import proven, readings, rows_

SHARES = st.sampled_from([Fraction(1, 3), Fraction(1, 10), Fraction(4, 5), Fraction(1, 2)])


def surplus_in(rows, alpha):
    brute = ByCliques(rows, 2)
    return brute, lambda x: brute.weight(set(x), None) - alpha * math.comb(len(x), 2)


@given(rows_, readings, SHARES, st.integers(0, 2))
def test_against_brute_force(rows, reading, alpha, count):
    (brute, surplus), seeds = surplus_in(rows, alpha), {row[0] for row in rows[:count]}
    graph = dsdbench.as_graph(rows, *reading)
    sets = [x for x in subsets(seeds | brute.near(seeds) or brute.vertices) if x >= seeds]
    result = dsdbench.densest_subgraph(graph, quasi_clique=alpha, around=seeds or None)
    assert set(result.vertices) in sets and result.optimal and str(result) and repr(result)
    assert (
        result.surplus
        == result.surplus_bound
        == surplus(result.vertices)
        == max(map(surplus, sets))
    )
    assert result.density == brute.density(result.vertices)
    found, bound = proven(graph, result)
    assert found == result.surplus <= bound


@given(rows_, SHARES)
def test_the_bound_holds_without_the_complete_search(monkeypatch, rows, alpha):
    monkeypatch.setattr("dsdbench.engine.sized.complete.MOST", -1)
    brute, surplus = surplus_in(rows, alpha)
    result = dsdbench.densest_subgraph(rows, quasi_clique=alpha)
    assert result.surplus_bound >= max(map(surplus, subsets(brute.vertices)))


@settings(max_examples=50)
@given(rows_, SHARES)
def test_groups_and_windows(rows, alpha):
    (brute, surplus), graph = surplus_in(rows, alpha), dsdbench.as_graph(rows)
    groups, left = dsdbench.dense_groups(graph, None, quasi_clique=alpha), set(brute.vertices)
    for group in groups:
        assert group.surplus == surplus(group.vertices) == max(map(surplus, subsets(left)))
        left -= set(group.vertices)
    assert not brute.weight(left, left)
    (window,) = dsdbench.timeline([(*x, 0) for x in rows], time=3, window=1, quasi_clique=alpha)
    assert window.surplus == (proven(graph, groups).density if groups else 0)


@pytest.mark.parametrize("seed", range(3))
def test_thirty_vertices_are_solved_optimally(seed):
    network = nx.gnp_random_graph(30, 0.5, seed=seed)
    assert dsdbench.densest_subgraph(network, quasi_clique=0.5).optimal
    nearly = dsdbench.densest_subgraph(network, quasi_clique=0.999)
    assert nearly.optimal and len(nearly.vertices) == max(map(len, nx.find_cliques(network)))


def test_a_planted_set_is_found_on_any_threads(eager):
    network = nx.gnm_random_graph(2000, 40_000, seed=1)
    network.add_edges_from(x for i, x in enumerate(combinations(range(0, 2000, 100), 2)) if i % 9)
    for threads in (1, 3):
        result = dsdbench.densest_subgraph(network, quasi_clique=1 / 3, threads=threads)
        assert result.vertices == [*range(0, 2000, 100)]


@pytest.mark.parametrize(
    ("given", "meant"),
    [(1 / 3, "1/3"), (np.float32(1 / 3), "1/3"), (0.8, "4/5"), ("2/7", "2/7"), (0.333, "333/1000")],
)
def test_a_float_is_the_simplest_fraction(given, meant):
    assert str(dsdbench.densest_subgraph([(1, 2)], quasi_clique=given).quasi_clique) == meant


@pytest.mark.parametrize("share", [0, 1, -0.5, math.nan, "a third", True])
def test_a_bad_share_is_refused(share):
    with pytest.raises(dsdbench.InputError, match="between 0 and 1"):
        dsdbench.densest_subgraph([(1, 2)], quasi_clique=share)


def test_from_the_shell(cli):
    flags = ["--quasi-clique", "--certificate", "proof.json", "--plot", "out.png"]
    assert cli("solve", "les-miserables", *flags)[1].startswith("surplus ")
    assert "for the share 1/3" in cli("verify", "les-miserables", "proof.json")[1]
    proof = json.loads(Path("proof.json").read_text())
    for change in ({"alpha": "1/2"}, {"upper_bound": "1"}, {"density": proof["upper_bound"]}):
        Path("proof.json").write_text(json.dumps(proof | change))
        assert "rejected" in cli("verify", "les-miserables", "proof.json")[2]
