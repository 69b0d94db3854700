"""A program written against a released commit keeps working, and what it stored opens."""

import argparse
import gzip
import json
import pickle
import shutil
from fractions import Fraction

import networkx as nx
import pytest

import dsdbench
import stored
import surface
from helpers import DATA, table

RELEASED = {line for path in DATA.glob("released/*.txt") for line in path.read_text().splitlines()}

# The release pickled a dictionary of the graphs of these rows, by kind of label and reading.
ROWS = [(0, 1), (1, 0), (0, 2), (1, 2), (2, 2), (2, 2), (2, 3)]
LABELS = {
    "integers": [-5, 0, 7, 2**40],
    "huge": [1, 2, 3, 2**70],
    "text": ["007", "NA", "b", "é"],
    "tuples": [(0, 0), (0, 1), (1, 0), (1, 1)],
}
OPTIMA = {  # with the number of edges
    ("drop", "merge"): (Fraction(1), 4),
    ("half", "merge"): (Fraction(7, 6), 4.5),
    ("count", "merge"): (Fraction(4, 3), 5),
    ("drop", "count"): (Fraction(4, 3), 5),
    ("half", "count"): (Fraction(5, 3), 6),
    ("count", "count"): (Fraction(2), 7),
}


def lost():
    return sorted(RELEASED - surface.facts())


def test_nothing_released_is_lost():
    assert lost() == []


def test_the_guard_sees_each_kind_of_loss(monkeypatch, tmp_path):
    def core_numbers(graph, extra=None, threads=2):
        return dsdbench.api.core_numbers(graph, threads)

    def parser(real=surface.parser):
        top = real()
        solve = top._subparsers._group_actions[0].choices["solve"]
        solve._actions[:] = [a for a in solve._actions if "--plot" not in a.option_strings]
        solve._option_string_actions["--loops"].choices = ["drop", "count"]
        solve.add_argument("--new", required=True)
        return top

    def printed(*arguments, real=surface.printed):
        return real(*arguments).replace('"passes"', '"rounds"')

    for name, gone in (("Makefile", "history"), ("pyproject.toml", "backend_info")):
        (tmp_path / name).write_text((surface.ROOT / name).read_text().replace(gone, "other"))
    monkeypatch.setattr(surface, "ROOT", tmp_path)
    monkeypatch.setattr(surface, "parser", parser)
    monkeypatch.setattr(surface, "printed", printed)
    monkeypatch.setattr(dsdbench, "core_numbers", core_numbers)
    monkeypatch.delattr(dsdbench.Graph, "loop_degrees")
    assert lost() == [
        "--json of bahmani has the key passes: int",
        "Graph.loop_degrees can be ndarray float64",
        "Graph.loop_degrees can be ndarray uint32",
        "core_numbers defaults threads to None",
        "core_numbers takes threads at position 1",
        "dsdbench solve --loops takes the word half",
        "dsdbench solve --plot takes 1",
        "dsdbench solve accepts [a]",
        "make has the target history",
        "networkx.backend_info has dsdbench",
    ]


def test_an_addition_loses_nothing():
    def before(graph, *, k=1): ...
    def after(graph, k=1, extra=None, *, more=False): ...

    assert set(surface.signature("f", before)) < set(surface.signature("f", after))
    grammar = argparse.ArgumentParser()
    loops = grammar.add_argument("--loops", choices=["drop"])
    old = set(surface.flags("x", grammar))
    loops.choices.append("count")
    grammar.add_argument("--new")
    assert old < set(surface.flags("x", grammar))


@pytest.mark.parametrize("kind", LABELS)
@pytest.mark.parametrize(("loops", "repeats"), OPTIMA)
def test_a_pickled_graph_opens_whole(kind, loops, repeats):
    old = pickle.loads((DATA / "format1" / "graphs.pickle").read_bytes())[kind, loops, repeats]
    labels = LABELS[kind]
    new = dsdbench.as_graph([(labels[u], labels[v]) for u, v in ROWS], loops, repeats)
    for graph in (old, pickle.loads(pickle.dumps(old))):
        assert (graph.labels.tolist(), graph.loops, graph.repeats) == (labels, loops, repeats)
        assert not (graph.weighted or graph.directed or graph.bipartite)
        assert graph.notes == new.notes
        assert list(graph.to_networkx().edges) == list(new.to_networkx().edges)
        assert (dsdbench.densest_subgraph(graph).density, graph.num_edges) == OPTIMA[loops, repeats]
        assert dict(dsdbench.core_numbers(graph)) == dict(dsdbench.core_numbers(new))


def test_a_pickled_result_and_core_numbers_open_whole():
    old, cores = pickle.loads((DATA / "format1" / "answers.pickle").read_bytes())
    new = dsdbench.densest_subgraph(ROWS, "bahmani", loops="count")
    for name in ("algorithm", "density", "upper_bound", "vertices", "passes", "left", "sources"):
        assert getattr(old, name) == getattr(new, name)
    assert repr(old) == repr(new)
    assert old.to_dataframe().equals(new.to_dataframe())
    assert dict(cores) == {0: 2, 1: 2, 2: 2, 3: 1}


WEIGHTED = [("a", "b", 1.5), ("b", "c", 2), ("c", "a", 0.25), ("c", "d", 1), ("d", "e", 3)]
KINDS = {
    "plain": ([row[:2] for row in WEIGHTED], {}),
    "weights": (WEIGHTED, {"weight": "weight"}),
    "rounded": ([*WEIGHTED, ("a", "e", 1e-25)], {"weight": "weight"}),
    "costs": (WEIGHTED, {"weight": "weight", "cost": dict(zip("abcde", range(1, 6), strict=True))}),
    "sides": (WEIGHTED, {"weight": "weight", "bipartite": True}),
    "direction": (WEIGHTED, {"weight": "weight", "directed": True}),
}


def picklable(kind):
    """One of everything that 646cd2b could pickle. The sample holds this for each kind."""
    graph = dsdbench.as_graph(KINDS[kind][0], **KINDS[kind][1])
    made = [graph, dsdbench.densest_subgraph(graph)]
    if not graph.directed:
        levels = dsdbench.decompose(graph)
        made += [dsdbench.core_numbers(graph), levels, levels.levels[0]]
        made += dsdbench.dense_groups(graph, 2)
    return made


def contents(value):
    names = ("density", "upper_bound", "vertices", "left", "sources", "group", "exact", "costs")
    seen = [type(value), *(repr(getattr(value, name, None)) for name in names)]
    if hasattr(value, "to_networkx"):
        seen.append(list(value.to_networkx().edges(data=True)))
    return [*seen, dict(value) if hasattr(value, "items") else None]


@pytest.mark.parametrize("kind", KINDS)
def test_every_pickle_of_646cd2b_opens_whole(kind):
    old = pickle.loads((DATA / "format2" / "everything.pickle").read_bytes())[kind]
    assert [*map(contents, old)] == [*map(contents, picklable(kind))]
    assert dsdbench.densest_subgraph(old[0]).vertices == old[1].vertices


SAMPLES = DATA / "7d613a4"
SEEN = json.loads((SAMPLES / "answers.json").read_text())


@pytest.mark.parametrize("used", [False, True])
@pytest.mark.parametrize("name", SEEN)
def test_every_pickle_of_7d613a4_opens_whole(name, used):
    pickles = pickle.loads(gzip.decompress((SAMPLES / "answers.pickle.gz").read_bytes()))
    old = pickle.loads(pickles[used][name])
    for value in (old, pickle.loads(pickle.dumps(old))):
        assert stored.contents(value) == SEEN[name]
        assert str(value) and repr(value)
    if name in stored.QUESTIONS:
        rows, reading, _ = stored.QUESTIONS[name]
        old.save_certificate("proof.json")
        assert dsdbench.verify(rows, "proof.json", **reading).density == old.density


def test_the_same_calls_give_what_7d613a4_gave():
    assert {name: stored.contents(value) for name, value in stored.answers().items()} == SEEN


@pytest.mark.parametrize("name", stored.QUESTIONS)
def test_every_certificate_of_7d613a4_holds(name):
    rows, reading, asked = stored.QUESTIONS[name]
    proven = dsdbench.verify(rows, SAMPLES / f"{name.replace(' ', '-')}.proof.json", **reading)
    assert proven.density == dsdbench.densest_subgraph(rows, **reading, **asked).density


@pytest.mark.parametrize("path", sorted((DATA / "format4").glob("*.json")), ids=lambda x: x.stem)
def test_every_certificate_of_format_4_holds(path):
    proof = json.loads(path.read_text())
    source = (
        [{*edge, -1} for edge in nx.karate_club_graph().edges]
        if "hyperedges" in proof
        else "karate"
    )
    claim = proof.get("groups", [proof])[0]
    assert proof["version"] == 4
    assert str(dsdbench.verify(source, path).density) == (
        claim.get("density") or claim["values"][0]
    )


def test_the_results_of_format_3_open_whole(cli):
    shutil.copytree(DATA / "format3/results/asv", "results/asv")
    assert cli("figures")[0] == 0
    assert table("results/tables/accuracy.csv") == table(DATA / "format3/accuracy.csv")


@pytest.mark.parametrize("kind", ["bench", "preset"])
def test_the_results_of_7d613a4_open_whole(cli, kind):
    shutil.copytree(SAMPLES / kind / "results/asv", "results/asv")
    assert cli("figures")[0] == 0
    rows = table("results/tables/accuracy.csv")
    for old, new in zip(table(SAMPLES / kind / "accuracy.csv"), rows, strict=True):
        assert all(new[column].startswith(text) for column, text in old.items())
