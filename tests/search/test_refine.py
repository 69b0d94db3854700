"""Weights from the graph itself, lift, and refined groups. Every graph here is synthetic."""

import json
import math
import pickle
import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from brute import Brute
from dsdbench.graph.csr import network_of
from dsdbench.search.chance import Chance
from helpers import both, exact_costs, exact_rows, proven, readings, skewed


def factor(how, near, u, v):
    degrees = max(1, len(near[u])) * max(1, len(near[v]))
    if how == "overlap":
        return Fraction(math.ceil(Fraction(10**4 * len(near[u] & near[v]) ** 2, degrees)), 10**4)
    return Fraction(next(x for x in range(1, 10**4 + 1) if x**4 * degrees >= 10**16), 10**4)


@given(exact_rows, readings, exact_costs, st.sampled_from(["overlap", "rarity"]))
def test_reweighting_against_the_formulas(rows, reading, costs, how):
    plain, brute = both(rows, reading, costs)
    before, graph = dict(brute.edges), dsdbench.as_graph(plain, reweight=how)
    near = {v: brute.near({v}) - {v} for v in brute.vertices}
    brute.edges = {pair: x * factor(how, near, *pair) for pair, x in before.items()}
    result, best = dsdbench.densest_subgraph(graph), brute.densest()
    density = brute.density(best)
    best = best if density or not any(before.values()) else set()
    assert (set(result.vertices), result.density) == (best, density)
    assert result.optimal and proven(graph, result) == (result.density,) * 2
    assert result.plain_weight == sum(x for pair, x in before.items() if best >= {*pair})
    assert dsdbench.verify(plain, "proof.json").density == result.density
    table = result.to_dataframe()
    assert sum(table["plain_weight"] > 0) == sum(best >= {*pair} for pair in before)
    assert [*table][2:] == ["weight", "plain_weight"]


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"max_size": 5}], ids=str)
@pytest.mark.parametrize("how", ["overlap", "rarity"])
def test_windows_and_changes_are_reweighted_by_themselves(how, options):
    rows = skewed(1, 60, 400)
    table = [(*row, i) for i, row in enumerate(rows)]
    window = dsdbench.timeline(table, time=3, window=200, reweight=how, **options)[1]
    fresh = dsdbench.densest_subgraph(rows[200:], reweight=how, **options)
    live = dsdbench.DynamicGraph(rows[200:], reweight=how, directed="directed" in options)
    now = live.densest(max_size=options.get("max_size"))
    assert window.density == fresh.density == now.density > 0
    assert window.plain_edges == fresh.plain_edges


def test_overlap_refuses_two_sides():
    with pytest.raises(dsdbench.InputError, match="rarity"):
        dsdbench.as_graph([(1, 2)], bipartite=True, reweight="overlap")


def test_lift_is_what_modularity_compares():
    network = nx.les_miserables_graph()
    for weight in (None, "weight"):
        result = dsdbench.densest_subgraph(network, weight=weight)
        volume = nx.volume(network, result.vertices, weight)
        assert result.expected_weight == Fraction(volume**2, 4 * int(network.size(weight)))
        assert result.lift * result.expected_weight == result.density * len(result.vertices)
    rows = [*product("ab", "xyz"), ("a", "w"), ("c", "v")]
    block = dsdbench.densest_subgraph(rows, bipartite=True)
    assert (block.expected_weight, block.lift) == (Fraction(7 * 6, 8), Fraction(8, 7))
    assert "lift" not in dsdbench.dense_groups(rows, 2).to_dataframe()


def test_small_graphs(cli):
    groups = dsdbench.dense_groups(nx.barbell_graph(8, 0), None, reweight="overlap", refine=True)
    assert [x.vertices for x in groups] == [[*range(8)], [*range(8, 16)]]
    assert "chance could explain" in cli("solve", "karate", "--top", 5, "--refine")[1]


def test_complexes_may_overlap_and_noise_is_dropped(cli):
    network = nx.gnm_random_graph(1500, 3000, seed=1)
    planted = [[*range(at, at + 7)] for at in (0, 5, 100, 200)]
    network.add_edges_from(pair for members in planted for pair in combinations(members, 2))
    nx.write_edgelist(network, "graph.txt", data=False)
    groups = dsdbench.dense_groups(network, None, reweight="overlap", refine=True)
    for members in map(set, planted):
        assert any(members <= {*x.vertices} and len(x.vertices) <= 8 for x in groups)
    assert len(groups) <= 8 and all(x.p_value < 0.05 for x in groups)
    assert not any(x.optimal or "optimal" in str(x) for x in groups)
    assert all(x.plain_edges >= 21 for x in pickle.loads(pickle.dumps(groups))[:3])
    flags = ["solve", "graph.txt", "--top", "all", "--refine", "--reweight", "overlap"]
    outputs = [
        "--memberships",
        "m.csv",
        "--output",
        "e.csv",
        "--plot",
        "p.html",
        "--members",
        "r.csv",
    ]
    status, out, _ = cli(*flags, *outputs)
    assert not status and "lift" in out and "optimal" not in out
    table = pd.read_csv("m.csv", dtype=str).set_index("id")
    assert table.index.is_unique and "|" in table.loc["5", "groups"]
    assert pd.read_csv("e.csv").groupby("group").size().tolist() == [x.plain_edges for x in groups]
    assert [x["vertices"] for x in json.loads(cli(*flags, "--json")[1])["groups"]] == [
        x.vertices for x in groups
    ]
    assert "no proof" in cli(*flags, "--certificate", "proof.json")[2]


@pytest.mark.parametrize("directed", [False, True])
def test_a_ring_is_found_under_a_denser_core(eager, directed):
    rng = random.Random(0)
    rows = skewed(2, 2000, 40_000)
    ring = [pair for pair in product(range(5000, 5060), range(6000, 6030)) if rng.random() < 0.3]
    rows += ring + [(u, rng.choice(rows)[1]) for u, _ in ring]
    options = {
        "reweight": "rarity",
        "refine": True,
        "directed": directed,
        "bipartite": not directed,
    }
    assert max(dsdbench.densest_subgraph(rows, bipartite=True).right) < 5000
    found = [dsdbench.dense_groups(rows, 3, threads=n, **options) for n in (1, 3)]
    assert [x.vertices for x in found[0]] == [x.vertices for x in found[1]]
    assert found[0][0].vertices == [*range(5000, 5060), *range(6000, 6030)]
    rng.shuffle(rows)
    assert dsdbench.dense_groups(rows, 3, **options)[0].vertices == found[0][0].vertices


@given(exact_rows, st.sampled_from([None, "overlap", "rarity"]))
def test_refined_densities_are_recounted(rows, how):
    rows = [row[:2] for row in rows] + [(v, v + 1) for v in range(10, 300)]
    graph = dsdbench.as_graph(rows, reweight=how)
    for group in dsdbench.dense_groups(graph, 5, refine=True):
        assert graph.density(group.vertices) == group.density <= group.upper_bound
        assert (group.plain_edges or group.density * len(group.vertices)) == Brute(
            rows, repeats="merge"
        ).weight(*[set(group.vertices)] * 2)


@pytest.mark.parametrize("how", ["overlap", "rarity"])
def test_a_plain_ring_among_two_million_rows(how):
    rng = np.random.default_rng(0)
    ring = np.sort(rng.choice(70_000, 30, replace=False)).tolist()
    rows = np.vstack(
        [(70_000 * rng.random((2_000_000, 2)) ** 3).astype(int), [*combinations(ring, 2)]]
    )
    (found,) = dsdbench.dense_groups(rows, 5, reweight=how, refine=True)
    assert found.vertices == ring and found.p_value < 1e-100


@pytest.mark.parametrize("how", ["overlap", "rarity"])
def test_cliques_around_a_hub(how):
    cliques = [[*range(at, at + 5)] for at in range(0, 20_000, 5)]
    rows = [x for own in cliques for x in (*combinations(own, 2), *product([-1], own))]
    assert (
        sorted(x.vertices for x in dsdbench.dense_groups(rows, None, reweight=how, refine=True))
        == cliques
    )


def test_weights_count_when_they_are_asked_for():
    network = nx.gnm_random_graph(300, 15_000, seed=1)
    nx.set_edge_attributes(
        network, {x: 10_000 if max(x) < 20 else 10 for x in network.edges}, "weight"
    )
    (found,) = dsdbench.dense_groups(network, 5, weight="weight", refine=True)
    assert found.vertices == [*range(20)]
    assert not dsdbench.dense_groups(network, 5, refine=True)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_graph_has_no_communities(seed):
    groups = dsdbench.dense_groups(
        nx.gnm_random_graph(2000, 10_000, seed), None, reweight="overlap", refine=True
    )
    assert not groups and "nearest miss" in groups._repr_html_()


def test_a_ring_of_payers_and_payees_without_triangles():
    rows = [*skewed(3, 3000, 30_000), *product(range(5000, 5012), range(6000, 6008))]
    first = dsdbench.dense_groups(rows, 1, refine=True)[0]
    assert first.vertices == [*range(5000, 5012), *range(6000, 6008)]


@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_ring_among_busy_accounts_whose_hubs_all_meet(weight):
    """Each member has some hundred other partners, and the hubs' pairs have thousands of rows."""
    rng = np.random.default_rng(5)
    ring = sorted(rng.choice(np.arange(1000, 10_000), 30, replace=False).tolist())
    rows = np.vstack(
        [(10_000 * rng.random((1_500_000, 2)) ** 3).astype(int), [*combinations(ring, 2)]]
    )
    if weight:
        rows = np.column_stack([rows, rng.integers(1, 100, len(rows))])
    groups = dsdbench.dense_groups(rows, 5, reweight="rarity", refine=True, weight=weight)
    assert groups[0].vertices == ring
    assert all({*x.vertices} <= {*ring} for x in groups if x.p_value < 0.05)


def test_chance_keeps_every_degree():
    graph = dsdbench.as_graph(skewed(1, 300, 4000))
    edges = network_of(graph).edges()
    theta = Chance.of(edges.pairs, None, graph.num_vertices, graph.num_vertices, 1).theta
    chances = 1 - np.exp(-np.exp(np.add.outer(theta, theta)))
    expected = chances.sum(axis=1) - chances.diagonal()
    assert expected == pytest.approx(np.diff(graph.offsets), rel=0.03)


def test_a_p_value_is_no_less_than_the_exact_chance_of_such_a_clique():
    """In a graph of even degrees, whose pairs all have one chance."""
    network = nx.random_regular_graph(7, 400, seed=1)
    network.add_edges_from(combinations(range(400, 408), 2))
    (found,) = dsdbench.dense_groups(network, 5, refine=True)
    expected_cliques = math.comb(408, 8) * (7 / 407) ** 28
    assert expected_cliques <= found.p_value <= 1e6 * expected_cliques


@pytest.mark.parametrize("amounts", [False, True])
@pytest.mark.parametrize(("users", "shops"), [(2000, 20), (1000, 100), (300, 300)])
def test_busy_users_of_a_few_shops_are_no_ring(users, shops, amounts):
    """They have met every shop, so their degrees no longer show how busy they are."""
    rng = np.random.default_rng(0)
    rows = [
        rng.choice(n, 100_000, p=(x := np.arange(1.0, n + 1) ** -0.8) / x.sum())
        for n in (users, shops)
    ]
    rows.append(np.ceil(rng.lognormal(3, amounts, 100_000)).astype(int))
    found = dsdbench.dense_groups(np.array(rows).T, 5, refine=True, bipartite=True, weight="weight")
    assert not any(x.p_value < 0.05 for x in found)


def test_a_heavy_ring_where_all_have_met():
    rng = np.random.default_rng(0)
    rows = [
        (u, v, int(rng.integers(1, 100)) * (100 if v < 15 else 1))
        for u, v in combinations(range(100), 2)
    ]
    assert dsdbench.dense_groups(rows, 5, refine=True, weight="weight")[0].vertices == [*range(15)]


@pytest.mark.filterwarnings("error")
def test_a_vertex_without_partners():
    assert not dsdbench.dense_groups([(1, 1)], 5, refine=True, loops="count")
