"""Size limits and seeds, against trying every set."""

import csv
import json
import random
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from brute import Brute, subsets
from dsdbench.checker.fields import read_certificate
from dsdbench.checker.verify import check
from dsdbench.errors import CertificateError

ROWS = st.lists(st.tuples(*[st.integers(0, 7)] * 2, st.integers(1, 9)), min_size=1, max_size=22)
SIZES = st.tuples(*[st.none() | st.integers(1, 8)] * 2)
LOOPS = st.sampled_from(["drop", "half", "count"])
KINDS = st.sampled_from(["merge", "count", "weighted", "two sides"])


def both(rows, kind, loops="drop", costs=None):
    """The graph, and the same for brute force."""
    if kind == "two sides":
        rows = [(u % 4, 4 + v % 4, w) for u, v, w in rows]
    rows = rows if kind == "weighted" else [row[:2] for row in rows]
    repeats, weight = "count" if kind in ("count", "weighted") else "merge", None
    weight = "weight" if kind == "weighted" else None
    options = {"weight": weight, "bipartite": kind == "two sides", "cost": costs}
    return dsdbench.as_graph(rows, loops, repeats, **options), Brute(rows, loops, repeats, costs)


def proven(graph, result):
    result.save_certificate("proof.json", 1)
    return check(graph, read_certificate("proof.json"))


def allowed(brute, sizes, seeds=(), hops=0):
    near = set(seeds) or brute.vertices
    for _ in range(hops):
        near |= brute.near(near)
    fits = range(sizes[0] or 1, (sizes[1] or 99) + 1)
    return [members for members in subsets(near) if len(members) in fits and members >= {*seeds}]


@given(ROWS, KINDS, LOOPS, SIZES, st.sets(st.integers(0, 7), max_size=2), st.integers(1, 3))
def test_limits_against_brute_force(rows, kind, loops, sizes, seeds, hops):
    graph, brute = both(rows, kind, loops)
    seeds = sorted(seeds & brute.vertices)
    options = {"min_size": sizes[0], "max_size": sizes[1]}
    options |= {"around": seeds, "hops": hops} if seeds else {}
    if not (sets := allowed(brute, sizes, seeds, hops)):
        with pytest.raises(dsdbench.InputError, match="_size"):
            dsdbench.densest_subgraph(graph, **options)
        return
    result, best = dsdbench.densest_subgraph(graph, **options), max(sets, key=brute.density)
    assert set(result.vertices) in sets and result.optimal
    assert result.density == brute.density(result.vertices) == brute.density(best)
    density, bound = proven(graph, result)
    assert density == result.density <= bound
    if not any(sizes):
        assert set(result.vertices) == best and bound == density


@given(ROWS, st.lists(st.integers(1, 5), min_size=8, max_size=8))
def test_seeds_with_costs(rows, costs):
    graph, brute = both(rows, "weighted", costs=dict(enumerate(costs)))
    result = dsdbench.densest_subgraph(graph, around=rows[0][0])
    best = max(allowed(brute, (None, None), rows[0][:1], 1), key=brute.density)
    assert set(result.vertices) == best
    assert proven(graph, result) == (brute.density(best),) * 2
    others = best - {rows[0][0]}
    assert result.seeds == {rows[0][0]: brute.weight(best, best) - brute.weight(others, others)}


@given(ROWS, KINDS, SIZES, st.sets(st.integers(0, 7), max_size=1))
def test_the_bounds_hold_without_the_complete_search(monkeypatch, rows, kind, sizes, seeds):
    monkeypatch.setattr("dsdbench.engine.sized.complete.MOST", 0)
    monkeypatch.setattr("dsdbench.engine.sized.walks.SizeSearch.improve.__defaults__", (0,))
    monkeypatch.setattr("dsdbench.engine.sized.walks._LAST_PATIENCE", 0)
    monkeypatch.setattr("dsdbench.engine.sized.walks._STARTS", 0)
    graph, brute = both(rows, kind, "half")
    seeds = sorted(seeds & brute.vertices)
    if sets := allowed(brute, sizes, seeds, 2):
        near = {"around": seeds, "hops": 2} if seeds else {}
        result = dsdbench.densest_subgraph(graph, min_size=sizes[0], max_size=sizes[1], **near)
        assert result.upper_bound >= max(map(brute.density, sets))


@given(ROWS, KINDS, st.integers(1, 3), st.integers(0, 3))
def test_groups_of_a_size(rows, kind, least, more):
    graph, brute = both(rows, kind)
    if len(brute.vertices) >= least:
        sets = allowed(brute, (least, least + more))
        for group in dsdbench.dense_groups(graph, 9, min_size=least, max_size=least + more):
            assert set(group.vertices) in sets
            assert group.density == group.upper_bound == max(map(brute.density, sets))
            sets = [members for members in sets if members.isdisjoint(group.vertices)]
        assert not any(map(brute.density, sets))


@given(ROWS, KINDS, LOOPS, st.integers(1, 4))
def test_groups_under_an_upper_limit(rows, kind, loops, most):
    graph, brute = both(rows, kind, loops)
    sets = allowed(brute, (None, most))
    for group in dsdbench.dense_groups(graph, 9, max_size=most):
        assert set(group.vertices) in sets
        assert group.density == group.upper_bound == max(map(brute.density, sets))
        sets = [members for members in sets if members.isdisjoint(group.vertices)]
    assert not any(map(brute.density, sets))


def test_cliques_are_carved_one_at_a_time(monkeypatch):
    from dsdbench.search import groups

    sizes, searched, search = [3, 5, 8, 11] * 10, [], groups.best_set
    graph = dsdbench.as_graph(nx.disjoint_union_all(map(nx.complete_graph, sizes)))
    monkeypatch.setattr(groups, "best_set", lambda x, y: searched.append(y.size) or search(x, y))
    found = dsdbench.dense_groups(graph, None, max_size=5)
    assert [len(x.vertices) for x in found] == [5] * 40 + [3] * 20
    assert all(x.optimal and x.density == Fraction(len(x.vertices) - 1, 2) for x in found)
    assert sum(searched) < 5 * sum(sizes)  # and not the whole graph for each group


@pytest.mark.parametrize("k", [4, 27])
def test_thirty_vertices_are_solved_optimally(k):
    network, rng = nx.gnp_random_graph(30, 0.5, seed=k), random.Random(k)
    rows = [(u, v, rng.randint(1, 99)) for u, v in network.edges]
    result = dsdbench.densest_subgraph(rows, weight="weight", min_size=k, max_size=k)
    weights = (
        sum(w for u, v, w in rows if u in s and v in s)
        for s in map(set, combinations(range(30), k))
    )
    assert result.optimal and result.density * k == max(weights)
    assert dsdbench.densest_subgraph(rows, weight="weight", min_size=15, max_size=15).optimal


def test_a_planted_clique_is_found_on_any_threads(eager):
    network = nx.gnm_random_graph(3000, 60_000, seed=1)
    network.add_edges_from(combinations(range(0, 1200, 100), 2))
    graph = dsdbench.as_graph(network)
    result = dsdbench.densest_subgraph(graph, max_size=12, iterations=100)
    assert result.optimal and result.vertices == [*range(0, 1200, 100)]
    answers = [dsdbench.densest_subgraph(graph, max_size=60, threads=n) for n in (1, 3)]
    assert answers[0].vertices == answers[1].vertices and not answers[0].optimal
    assert "of optimal among sets of at most 60 vertices" in str(answers[0])


def test_rounded_weights():
    rng = random.Random(0)
    rows = [(u, v, rng.random()) for u, v in nx.gnm_random_graph(9, 20, seed=0).edges]
    graph, brute = both(rows, "weighted")
    for options, sets in (
        ({"max_size": 3}, allowed(brute, (1, 3))),
        ({"min_size": 9}, allowed(brute, (9, 9))),
        ({"around": [0]}, allowed(brute, (1, 9), [0], 1)),
    ):
        result, best = dsdbench.densest_subgraph(graph, **options), max(map(brute.density, sets))
        assert result.density == best <= result.upper_bound < best * Fraction("1.000001")
        assert proven(graph, result).upper_bound >= best


@pytest.mark.parametrize(
    "change",
    [{"max_size": 2}, {"hops": 3}, {"upper_bound": "1"}, {"density": "9"}, {"seeds": []}],
    ids=str,
)
def test_a_changed_certificate_is_rejected(change):
    graph = dsdbench.load_dataset("les-miserables")
    proven(graph, dsdbench.densest_subgraph(graph, around="Fantine"))
    with pytest.raises(CertificateError):
        check(graph, read_certificate("proof.json") | change)


def test_labels_of_seeds(cli):
    Path("t.csv").write_text("user,film\n1,1\n1,2\n2,1\n3,3\n")
    assert "write 'user:1' or 'film:1'" in cli("solve", "t.csv", "--around", 1)[2]
    found = json.loads(cli("solve", "t.csv", "--around", "film:3", "--json")[1])
    assert (found["left"], found["right"]) == ([3], [3])
    assert "the nearest: 'Fantine'" in cli("solve", "les-miserables", "--around", "fantin")[2]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--min-size 5 --max-size 4", "--min-size is 5, which is more than --max-size"),
        ("--max-size 0", "--max-size"),
        ("--max-size 1 --around a --around b", "--around has 2"),
        ("--hops 2", "--hops needs --around"),
        ("--max-size 5 --directed", "--directed"),
        ("--around a --scheduler local", "--scheduler"),
        ("--around a --top 2", "--top"),
        ("--min-size 5 --algorithm fista", "exact"),
    ],
)
def test_refusals_come_before_reading(cli, flags, cause):
    status, _, err = cli("solve", "absent.txt", *flags.split())
    assert status and cause in err


def test_a_strangers_code_races_on_a_size(cli, monkeypatch):
    Path("mine.py").write_text(
        "def first(graph, max_size): return graph.labels[:max_size]\n"
        "def cheat(graph, max_size): return graph.labels\n"
    )
    monkeypatch.syspath_prepend(".")
    names = [x for name in ("mine:first", "mine:cheat", "cbds") for x in ("--algorithm", name)]
    assert not cli("bench", "karate", "--max-size", 5, *names, "--out", "out")[0]
    rows = csv.DictReader(Path("out/results/tables/accuracy.csv").read_text().splitlines())
    first, cheat, ours = rows
    assert first["% of optimum"] == "70.000"
    assert "outside the size limits" in cheat["Outcome"] and "no max_size" in ours["Outcome"]
