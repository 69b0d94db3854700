"""Each search over each objective that it goes with, against trying every set."""

import json
import pickle
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsdbench
from brute import Brute, ByCliques, subsets
from dsdbench.checker.fields import read_certificate
from dsdbench.checker.verify import check
from dsdbench.errors import CertificateError
from helpers import both, exact_costs, exact_rows, proven, readings, skewed

PAIRS = [*combinations(range(7), 2)]
DENSE = st.lists(st.integers(0, 2), min_size=21, max_size=21).map(
    lambda bits: [(0, 1), *(pair for pair, bit in zip(PAIRS, bits, strict=True) if bit)]
)
TWO_LUMPS = st.tuples(DENSE, DENSE).map(
    lambda x: [(u + 4 * i, v + 4 * i) for i, rows in enumerate(x) for u, v in rows if v < 5]
)
COSTS = st.lists(st.sampled_from([1, 2, 3, 0.5, 10]), min_size=9, max_size=9).map(
    lambda costs: dict(enumerate(costs))
)
SIZES = st.tuples(st.integers(1, 4), st.integers(0, 3)).map(lambda x: (x[0], x[0] + x[1]))
fewer = settings(max_examples=60)


def near(brute, seeds, hops):
    reached = set(seeds)
    for _ in range(hops):
        reached |= brute.near(reached)
    return [members for members in subsets(reached) if members >= set(seeds)]


@given(rows=exact_rows, reading=readings)
def test_groups_with_direction(eager, rows, reading):
    graph, brute = both(rows, (reading[0].replace("half", "drop"), reading[1]), directed=True)
    groups = dsdbench.dense_groups(graph, 30, threads=2)
    for group in groups:
        assert group.optimal and group.squared_density == brute.best_square()
        assert group.squared_density == brute.square(group.sources, group.targets)
        assert proven(graph, group) == (group.squared_density,) * 2
        brute.edges = {
            (u, v): weight
            for (u, v), weight in brute.edges.items()
            if u not in group.sources and v not in group.targets
        }
    assert not brute.edges
    alone = dsdbench.dense_groups(graph, 30, threads=1)
    assert [(x.sources, x.targets) for x in alone] == [(x.sources, x.targets) for x in groups]


@fewer
@given(rows=exact_rows, reading=readings, costs=exact_costs, local=st.booleans())
def test_every_group_has_a_certificate(rows, reading, costs, local):
    graph, brute = both(rows, reading, costs)
    groups, left = dsdbench.dense_groups(graph, 9, local=local), set(brute.vertices)
    for group in pickle.loads(pickle.dumps(groups)):
        density, bound = proven(graph, group)
        assert density == group.density <= brute.density(brute.densest(left)) <= bound
        assert local or bound == density
        left -= set(group.vertices)
    if groups:
        assert proven(graph, groups).density == groups[0].density


def _second(change):
    return lambda p: {"groups": [p["groups"][0], p["groups"][1] | change(p), *p["groups"][2:]]}


@pytest.mark.parametrize(
    "change",
    [
        _second(lambda p: {"vertices": p["groups"][0]["vertices"]}),
        _second(lambda p: {"vertices": p["groups"][1]["vertices"][1:]}),
        _second(lambda p: {"density": "9", "upper_bound": "9"}),
        _second(lambda p: {"shares": [0] * len(p["groups"][1]["shares"])}),
        lambda p: {"groups": p["groups"][1:]},
        lambda p: {"groups": p["groups"][::-1]},
        lambda p: {"groups": []},
        lambda p: {"without": {"vertices": p["groups"][2]["vertices"], "left": 0}},
    ],
)
def test_a_forged_group_is_rejected(change):
    graph = dsdbench.load_dataset("les-miserables")
    proven(graph, dsdbench.dense_groups(graph, 3))
    proof = json.loads(Path("proof.json").read_text())
    Path("proof.json").write_text(json.dumps(proof | change(proof)))
    with pytest.raises((CertificateError, dsdbench.InputError)):
        check(graph, read_certificate("proof.json"))


@given(rows=exact_rows, reading=readings, costs=COSTS, sizes=SIZES, seeded=st.booleans())
def test_sizes_with_costs(rows, reading, costs, sizes, seeded):
    (graph, brute), seeds = both(rows, reading, costs), rows[0][:seeded]
    sets = near(brute, seeds, 1) if seeds else subsets(brute.vertices)
    if sets := [members for members in sets if sizes[0] <= len(members) <= sizes[1]]:
        limits = {"min_size": sizes[0], "max_size": sizes[1], "around": seeds or None}
        result = dsdbench.densest_subgraph(graph, **limits)
        assert set(result.vertices) in sets and result.optimal
        assert result.density == brute.density(result.vertices) == max(map(brute.density, sets))
        density, bound = proven(graph, result)
        assert density == result.density <= bound


@given(rows=exact_rows, costs=COSTS, sizes=SIZES)
def test_the_bounds_with_costs_hold_without_the_complete_search(monkeypatch, rows, costs, sizes):
    monkeypatch.setattr("dsdbench.engine.sized.complete.MOST", 0)
    monkeypatch.setattr("dsdbench.engine.sized.walks.SizeSearch.improve.__defaults__", (0,))
    monkeypatch.setattr("dsdbench.engine.sized.walks._LAST_PATIENCE", 0)
    monkeypatch.setattr("dsdbench.engine.sized.walks._STARTS", 0)
    graph, brute = both(rows, ("half", "count"), costs)
    if sets := [x for x in subsets(brute.vertices) if sizes[0] <= len(x) <= sizes[1]]:
        result = dsdbench.densest_subgraph(graph, min_size=sizes[0], max_size=sizes[1])
        assert result.upper_bound >= max(map(brute.density, sets)) >= result.density
        assert proven(graph, result).upper_bound >= max(map(brute.density, sets))


@given(DENSE, exact_costs, st.integers(3, 4), st.sets(st.integers(0, 1)), st.integers(1, 2))
def test_cliques_with_costs_and_seeds(rows, costs, k, seeds, hops):
    graph, brute = dsdbench.as_graph(rows, cost=costs), ByCliques(rows, k, costs)
    options = {"around": seeds, "hops": hops} if seeds else {}
    result = dsdbench.densest_subgraph(graph, clique=k, **options)
    best = max(near(brute, seeds, hops) if seeds else subsets(brute.vertices), key=brute.density)
    density = brute.density(best)
    assert (set(result.vertices), result.density) == (best if density else seeds, density)
    assert result.optimal and proven(graph, result) == (result.density,) * 2


@fewer
@given(TWO_LUMPS, st.none() | COSTS, st.integers(3, 4))
def test_levels_and_groups_by_cliques(rows, costs, k):
    graph, brute = dsdbench.as_graph(rows, cost=costs), ByCliques(rows, k, costs)
    found = dsdbench.decompose(graph, clique=k)
    assert [(x.value, set(x.vertices)) for x in found.levels] == brute.levels()
    assert proven(graph, found).density == found.levels[0].value
    for local, expected in ((False, brute.groups()), (True, brute.local_groups())):
        groups = dsdbench.dense_groups(graph, 9, clique=k, local=local)
        assert [x.vertices for x in groups] == expected
        assert [x.density for x in groups] == [*map(brute.density, expected)]
        assert not groups or proven(graph, groups[-1]).density == groups[-1].density


QUESTIONS = st.sampled_from(
    [
        {},
        {"directed": True},
        {"min_size": 4},
        {"min_size": 2, "max_size": 3},
        {"around": [0]},
        {"around": [0, 1], "hops": 2, "max_size": 4},
        {"clique": 3},
        {"clique": 3, "around": [1]},
    ]
)


def best_of(rows, costs, directed=False, around=(), hops=1, clique=2, min_size=1, max_size=99):
    """The greatest density, or its square. None if no set is allowed."""
    if directed:
        return Brute(rows, repeats="merge", directed=True).best_square()
    brute = ByCliques(rows, clique, costs)
    if not brute.vertices >= set(around):
        return None
    sets = near(brute, around, hops) if around else subsets(brute.vertices)
    return max((brute.density(x) for x in sets if min_size <= len(x) <= max_size), default=None)


def exactly(result):
    return result.density if result.squared_density is None else result.squared_density


@given(DENSE, exact_costs, QUESTIONS, st.randoms())
def test_windows(rows, costs, question, rng):
    costs, rows = None if "directed" in question else costs, [(*x, rng.randrange(9)) for x in rows]
    found = dsdbench.timeline(rows, time=3, window=6, step=2, cost=costs, **question)
    for result in found:
        own = [row[:2] for row in rows if result.start <= row[2] < result.end]
        best = best_of(own, costs, **question)
        assert exactly(result) == (best or 0) and result.optimal
        assert result.vertices == [] if best is None else result.vertices or not best
    copied = pickle.loads(pickle.dumps(found))
    assert [x.vertices for x in copied] == [x.vertices for x in found]
    assert len(found.to_dataframe()) == len(found)
    assert len(found.members()) == sum(len(x.members()) for x in found)
    if found[0].vertices:
        first = [row[:2] for row in rows if row[2] < found[0].end]
        graph = dsdbench.as_graph(first, cost=costs, directed="directed" in question)
        assert proven(graph, found[0]).density == exactly(found[0])


def test_a_seed_that_is_in_no_row_is_an_error():
    with pytest.raises(dsdbench.InputError, match="'z'"):
        dsdbench.timeline([("a", "b", 1)], time=3, window=1, around="z")


@fewer
@given(DENSE, DENSE, exact_costs, QUESTIONS)
def test_changes(rows, more, costs, question):
    question, directed = dict(question), "directed" in question
    costs, more = None if question.pop("directed", False) else costs, [x[::-1] for x in more]
    graph = dsdbench.DynamicGraph(rows, directed=directed, cost=costs)
    for change, edges, now in (
        (graph.add_edges, [], rows),
        (graph.add_edges, more, rows + more),
        (graph.remove_edges, rows, more),
    ):
        change(edges)
        if (best := best_of(now, costs, directed, **question)) is None:
            with pytest.raises(dsdbench.InputError, match="min_size"):
                graph.densest(**question)
        else:
            assert exactly(graph.densest(**question)) == best


def test_small_weights_beside_a_seed_are_not_rounded_away():
    rows = [(0, 1, 3e-9), (0, 2, 1e-9), (8, 9, 1e12)]
    result = dsdbench.densest_subgraph(rows, weight="weight", around=0)
    assert (result.vertices, result.optimal) == ([0, 1], True)


@pytest.mark.parametrize("weighted", [False, True])
def test_many_groups_are_those_of_one_solve_each(weighted):
    rows = [(u, v, 1 + weighted * (u * v % 5)) for u, v in skewed(3, 900, 1500)]
    rows += [(900 + u, 900 + v, 1) for u, v in nx.random_geometric_graph(900, 0.04, seed=1).edges]
    groups = dsdbench.dense_groups(rows, 10**6, weight="weight")
    assert len(groups) > 100
    while groups:
        best = dsdbench.densest_subgraph(rows, weight="weight")
        tied = [x for x in groups if x.density == best.density]
        assert tied == groups[: len(tied)] and all(x.optimal for x in tied)
        assert sorted(v for x in tied for v in x.vertices) == best.vertices
        groups, gone = groups[len(tied) :], set(best.vertices)
        rows = [row for row in rows if gone.isdisjoint(row[:2])]
    assert all(u == v for u, v, _ in rows)


@pytest.mark.parametrize(("k", "local"), [*product((3, 4), (False, True))])
def test_cliques_on_a_larger_graph_have_certificates(k, local):
    network = nx.random_geometric_graph(600, 0.07, seed=k)
    graph = dsdbench.as_graph(network, cost={v: 1 + v % 3 for v in network})
    groups = dsdbench.dense_groups(graph, 5, clique=k, local=local)
    values = dsdbench.decompose(graph, clique=k)
    assert proven(graph, groups).density == proven(graph, values).density == groups[0].density
    listed = sum(len(x) == k for x in nx.enumerate_all_cliques(network))
    assert sum(value * (1 + v % 3) for v, value in values.items()) == Fraction(listed)


@pytest.mark.parametrize("name", ["core_numbers", "decompose", "densest_subgraph", "as_graph"])
def test_every_function_that_reads_takes_the_reading_options(name):
    Path("t.txt").write_text("note\n9|a|b\n8|b|c\n7|c|a\n")
    options = {"columns": (2, 3), "skip_rows": 1, "delimiter": "|", "header": False}
    found = getattr(dsdbench, name)("t.txt", **options)
    labels = found.labels if name == "as_graph" else getattr(found, "vertices", found)
    assert sorted(labels) == ["a", "b", "c"]
    with pytest.raises(TypeError, match="colums"):
        getattr(dsdbench, name)("t.txt", colums=(2, 3))
