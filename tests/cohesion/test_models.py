"""Each model against NetworkX or brute force, and against the references on real graphs."""

import json
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from helpers import table


def graphs(most):
    return st.builds(
        nx.gnp_random_graph, st.integers(0, most), st.floats(0.05, 0.9), st.integers(0, 999)
    )


def sets(groups):
    return sorted(sorted(getattr(x, "vertices", x)) for x in groups)


@pytest.mark.parametrize("hubs", [0, 8, 2048])
@given(graph=graphs(22))
def test_trusses(monkeypatch, eager, hubs, graph):
    monkeypatch.setattr("dsdbench.cohesion.trusses._HUBS", hubs)
    found = dsdbench.truss_numbers(graph, threads=2)
    for k in range(2, max(found.values(), default=2) + 2):
        truss = nx.k_truss(graph, k)
        assert {x for x in found if found[x[::-1]] >= k} == {tuple(sorted(x)) for x in truss.edges}
        linked = nx.empty_graph(map(frozenset, truss.edges))
        for a, b, c in triangles(truss):
            nx.add_path(linked, map(frozenset, ((a, b), (b, c), (a, c))))
        assert sets(found.groups(k)) == sets(
            frozenset().union(*x) for x in nx.connected_components(linked)
        )


def triangles(graph):
    return [
        x
        for x in combinations(sorted(graph), 3)
        if all(graph.has_edge(*y) for y in combinations(x, 2))
    ]


@given(graphs(12))
def test_nuclei(graph):
    found, left = dsdbench.nucleus_numbers(graph), {*triangles(graph)}
    assert {*found} == left
    for k in range(max(found.values(), default=0) + 2):
        while True:
            cliques = [
                own for x in combinations(graph, 4) if (own := {*combinations(x, 3)}) <= left
            ]
            if not (weak := {t for t in left if sum(t in own for own in cliques) < k}):
                break
            left -= weak
        assert {x for x in found if found[x] >= k} == left
        linked = nx.empty_graph(left)
        linked.add_edges_from(pair for own in cliques for pair in combinations(own, 2))
        assert sets(found.groups(k)) == sets(
            set().union(*x) for x in nx.connected_components(linked)
        )


@given(
    st.lists(graphs(9), min_size=1, max_size=4),
    st.lists(st.tuples(*[st.integers(0, 30)] * 2), max_size=12),
)
def test_connectivity_and_cores(parts, bridges):
    graph = nx.disjoint_union_all(parts)
    graph.add_edges_from(x for x in bridges if x[0] != x[1])
    found, cores = dsdbench.connectivity_numbers(graph), dsdbench.core_numbers(graph)
    for k in range(1, max(cores.values(), default=0) + 2):
        expected = [x for x in nx.k_edge_subgraphs(graph, k) if len(x) > 1]
        assert sets(found.groups(k)) == sets(expected)
        assert {v for v in found if found[v] >= k} == set().union(*expected)
        assert sets(cores.groups(k)) == sets(nx.connected_components(nx.k_core(graph, k)))


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@given(graph=graphs(12))
def test_cliques_and_plexes(k, graph):
    def is_plex(own):
        return all(len({*own} - {*graph[v]}) <= k for v in own)

    sizes = range(2 * k - 1, len(graph) + 1)
    best = max((n for n in sizes if any(map(is_plex, combinations(graph, n)))), default=0)
    found, hasty = (dsdbench.maximum_clique(graph, k, work=x) for x in (1, 3e-8))
    assert (len(found.vertices), found.upper_bound, found.optimal) == (best, best, True)
    assert is_plex(found.vertices) and is_plex(hasty.vertices)
    assert len(hasty.vertices) <= best <= hasty.upper_bound


def test_a_clique_among_more_than_a_word_of_candidates():
    graph = nx.gnp_random_graph(160, 0.6, 1)
    assert len(dsdbench.maximum_clique(graph).vertices) == nx.max_weight_clique(graph, None)[1]
    assert not (cut := dsdbench.maximum_clique(graph, 3, work=0.001)).optimal and "work=" in str(
        cut
    )


@given(st.integers(0, 12), st.integers(0, 99))
def test_cores_with_direction(size, seed):
    graph = nx.gnp_random_graph(size, 0.3, seed, directed=True)
    found = dsdbench.core_numbers(graph, directed=True)
    assert dict(found) == nx.core_number(graph)
    for own, kind in ((found.inward, "in_degree"), (found.outward, "out_degree")):
        left = graph.copy()
        for k in range(size):
            while weak := [v for v, degree in getattr(left, kind) if degree < k]:
                left.remove_nodes_from(weak)
            assert {v for v in own if own[v] >= k} == {*left}


def test_too_many_triangles_are_refused(monkeypatch):
    monkeypatch.setattr("dsdbench.graph.triangles.free_memory", lambda: 1 << 20)
    with pytest.raises(dsdbench.InputError, match="20,708,500 triangles"):
        dsdbench.nucleus_numbers(nx.complete_graph(500))


def test_the_commands(cli):
    pd.DataFrame(nx.karate_club_graph().edges, columns=["from", "to"]).to_csv("k.csv", index=False)
    flags = "--output n.csv --nesting t.csv --rows r.csv --plot p.html --json".split()
    out = cli("cohesion", "k.csv", "--model", "truss", *flags)[1]
    assert [x["vertices"] for x in json.loads(out)["groups"]] == [[0, 1, 2, 3, 7, 13]]
    assert (len(table("n.csv")), len(table("r.csv"))) == (78, 14)
    nesting = pd.read_csv("t.csv").set_index("group")
    inner = nesting[nesting["parent"] > 0]
    assert (nesting.loc[inner["parent"], "level"].to_numpy() < inner["level"]).all()
    assert "size       5, optimal" in cli("clique", "k.csv")[1]
    assert "no 9-plex" in cli("clique", "k.csv", "--plex", 9)[1]
    assert "without direction" in cli("clique", "k.csv", "--directed")[2]
    again = pickle.loads(pickle.dumps(dsdbench.truss_numbers("k.csv")))
    assert again[1, 0] == 5 and (0, 9) not in again and len(again.groups(4)) == 2


def test_a_size_within_the_clique_is_optimal():
    graph = nx.gnp_random_graph(1500, 0.05, 1)
    graph.add_edges_from(combinations(range(0, 1200, 100), 2))
    assert dsdbench.densest_subgraph(graph, max_size=12, iterations=1).optimal


def test_networkxs_own_tests():
    names = "tests.test_core", "connectivity.tests.test_edge_kcomponents"
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--pyargs",
        *(f"networkx.algorithms.{x}" for x in names),
    ]
    backend = {"NETWORKX_TEST_BACKEND": "dsdbench", "NETWORKX_FALLBACK_TO_NX": "True"}
    done = subprocess.run(command, env=os.environ | backend, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]


def references():
    folder = Path(os.environ.get("DSDBENCH_REAL", "absent")).absolute()
    rows = table(folder / "cohesion.csv") if folder.exists() else []
    slow = {("facebook_combined", "plex")} if not os.environ.get("DSDBENCH_REAL_ALL") else ()
    return [
        (next(folder.glob(f"{x['graph']}.*"), x["graph"]), x)
        for x in rows
        if (x["graph"], x["model"]) not in slow
    ]


@pytest.mark.parametrize(
    ("source", "row"),
    references(),
    ids=lambda x: "-".join(x.values()) if isinstance(x, dict) else "",
)
def test_the_references(source, row):
    if row["model"] in ("clique", "plex"):
        found = dsdbench.maximum_clique(source, int(row["k"] or 1))
        assert len(found.vertices) == int(row["largest"]) and (
            found.optimal or "facebook" in row["graph"]
        )
        return
    name, _, model = row["model"].rpartition("-")
    numbers = getattr(dsdbench, f"{model}_numbers")(source, weight="weight" if name else None).array
    top = numbers.max(initial=0)
    assert [top, (numbers == top).sum(), numbers.sum()] == [
        int(row[x]) for x in ("largest", "count", "total")
    ]


@pytest.mark.parametrize("share", ["1/3", "4/5", "19/20"])
def test_a_quasi_cliques_bound_allows_for_the_whole_clique(share):
    graph = nx.gnp_random_graph(400, 0.05, 1)
    graph.add_edges_from(combinations(range(40), 2))
    found = dsdbench.densest_subgraph(graph, quasi_clique=share)
    assert 780 * (1 - Fraction(share)) <= found.surplus <= found.surplus_bound
    found.save_certificate("proof.json")
    assert dsdbench.verify(graph, "proof.json").upper_bound >= found.surplus
