"""The densest subgraph by k-cliques, against brute force and NetworkX."""

import json
import math
from fractions import Fraction
from itertools import combinations, takewhile
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench.objectives.cliques import heads, refusals, solve
from helpers import both, proven, readings, skewed, threads_

PAIRS = [(u, v) for u in range(8) for v in range(u + 1)]
dense_rows = st.lists(st.integers(0, 3), min_size=36, max_size=36).map(
    lambda copies: [(0, 1), *(x for x, n in zip(PAIRS, copies, strict=True) for _ in range(n))]
)


@pytest.mark.parametrize("moves", [0, 16])
@given(rows=dense_rows, reading=readings, k=st.integers(3, 5), threads=threads_)
def test_against_brute_force(eager, monkeypatch, moves, rows, reading, k, threads):
    monkeypatch.setattr(solve, "_MOVES", moves)
    graph, brute = both(rows, reading)
    best = brute.densest_by_cliques(k, brute.vertices)
    density = Fraction(brute.cliques(best, k), len(best))
    best = best if density else set()
    result = dsdbench.densest_subgraph(graph, clique=k, threads=threads)
    assert (set(result.vertices), result.density, result.optimal) == (best, density, True)
    assert proven(graph, result) == (density, density)
    counts = {v: brute.cliques(best, k) - brute.cliques(best - {v}, k) for v in best}
    assert dict(result.members()[["vertex", "cliques"]].values.tolist()) == counts


@given(halves=st.tuples(dense_rows, dense_rows), k=st.integers(3, 4))
def test_groups_against_brute_force(halves, k):
    rows = [(u + 4 * i, v + 4 * i) for i, x in enumerate(halves) for u, v in x if u < 5]
    (graph, brute), expected = both(rows, ("drop", "merge")), []
    left = set(brute.vertices)
    while brute.cliques(left, k):
        expected += brute.components(best := brute.densest_by_cliques(k, left))
        left -= best
    groups = dsdbench.dense_groups(graph, 9, clique=k)
    assert [group.vertices for group in groups] == expected
    assert [x.density for x in groups] == [Fraction(brute.cliques(x, k), len(x)) for x in expected]


@pytest.mark.parametrize(("k", "seed"), [(3, 0), (4, 1), (5, 2), (6, 3)])
def test_every_length_of_head_gives_one_answer(eager, monkeypatch, k, seed):
    """The hubs have more neighbours than a word has bits."""
    graph = dsdbench.as_graph(skewed(seed, 300, 3000))
    first = dsdbench.densest_subgraph(graph, clique=k, threads=1)
    listed = takewhile(lambda x: len(x) <= k, nx.enumerate_all_cliques(first.to_networkx()))
    assert sum(len(x) == k for x in listed) == first.density * len(first.vertices) > 0
    monkeypatch.setattr(solve, "_MOVES", 0)
    monkeypatch.setattr(heads, "_WIDE", 0)
    second = dsdbench.densest_subgraph(graph, clique=k, threads=3)
    assert (second.vertices, proven(graph, second)) == (first.vertices, (first.density,) * 2)


@pytest.mark.parametrize("k", [3, 4])
def test_a_sparse_graph_whose_flow_has_more_arcs_than_weight(monkeypatch, k):
    graph = dsdbench.as_graph(nx.random_geometric_graph(3000, 0.03, seed=k))
    first = dsdbench.densest_subgraph(graph, clique=k)
    monkeypatch.setattr(solve, "_MOVES", 0)
    monkeypatch.setattr(solve, "has_shrunk", lambda *_: False)
    assert dsdbench.densest_subgraph(graph, clique=k).vertices == first.vertices
    assert proven(graph, first) == (first.density, first.density)


def test_large_cliques_are_not_listed():
    rows = [*combinations(range(200), 2), *combinations(range(150, 340), 2)]
    result = dsdbench.densest_subgraph(rows, clique=7)
    assert (result.density, len(result.vertices)) == (Fraction(math.comb(200, 7), 200), 200)
    assert dsdbench.densest_subgraph(rows, clique=10**9).density == 0
    with pytest.raises(dsdbench.InputError, match=r"more 40-cliques than .* --clique \d+"):
        dsdbench.densest_subgraph(rows, clique=40)


def test_too_much_work_is_refused_with_an_estimate(monkeypatch):
    graph = dsdbench.as_graph(nx.complete_multipartite_graph(*[3] * 40))
    with pytest.raises(dsdbench.InputError, match=r"about .e\+1[456] cliques.*--clique [5-9]\n"):
        dsdbench.densest_subgraph(graph, clique=12)  # there are 3.0e15
    monkeypatch.setattr(refusals, "free_memory", lambda: 1 << 30)
    with pytest.raises(dsdbench.InputError, match=r"90,000,000 edges.*--clique 4"):
        refusals.check_entries(90_000_000, 5)


def test_work_in_a_few_dense_lists_is_seen_among_many_longer_ones():
    dense = nx.complete_multipartite_graph(*[3] * 40)
    graph = nx.disjoint_union(dense, nx.complete_bipartite_graph(500, 500))
    with pytest.raises(dsdbench.InputError, match="too long to count"):
        dsdbench.densest_subgraph(graph, clique=12)


def test_two_is_the_plain_problem_and_others_say_what_they_count(cli):
    assert dsdbench.densest_subgraph("karate", clique=2).density == Fraction(21, 8)
    result = dsdbench.densest_subgraph("karate", clique=3)
    assert all("triangles per vertex" in x for x in (str(result), repr(result)))
    assert "4-cliques per vertex" in cli("solve", "karate", "--clique", 4, "--top", 2)[1]
    out = cli("solve", "karate", "--clique", 3, "--json", "--certificate", "proof.json")[1]
    assert (json.loads(out)["clique"], json.loads(out)["fraction"]) == (3, "8/3")
    assert "8/3 (2.66667) in triangles per vertex" in cli("verify", "karate", "proof.json")[1]


@pytest.mark.parametrize(
    "flags",
    ["--weight 3", "--bipartite", "--directed", "--max-size 9", "--algorithm cbds"],
)
def test_what_does_not_combine_is_refused_before_reading(cli, flags):
    status, _, err = cli("solve", "nowhere.txt", "--clique", 3, *flags.split())
    assert status == 1 and "--clique" in err and flags.split()[-1 if "cbds" in flags else 0] in err


FORGERIES = {
    "have density": lambda p: {"vertices": p["vertices"][1:]},
    "carries": lambda p: {"sharing": 0, "shares": []},
    "by no vertex": lambda p: {"carried": [0] * len(p["carried"])},
    "within their cliques": lambda p: {"shares": p["shares"][1:2]},
    "every vertex once": lambda p: {"order": [0, *p["order"][1:-1], 0]},
    "more than 2": lambda p: {"vertices": [0, 1, 2, 3, 7], "density": "2", "upper_bound": "2"},
}


@pytest.mark.parametrize("cause", FORGERIES)
def test_a_forgery_is_rejected(cause):
    dsdbench.densest_subgraph("karate", clique=3).save_certificate("proof.json")
    proof = json.loads(Path("proof.json").read_text())
    Path("proof.json").write_text(json.dumps(proof | FORGERIES[cause](proof)))
    with pytest.raises(dsdbench.InputError, match=cause):
        dsdbench.verify("karate", "proof.json")
