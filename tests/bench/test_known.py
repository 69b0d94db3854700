"""Races to find known groups and planted rings."""

import csv
import os
from itertools import combinations
from pathlib import Path

import pytest

import dsdbench
from dsdbench.bench import known
from helpers import skewed

FOLDER = Path(os.environ.get("DSDBENCH_KNOWN", "absent")).absolute()
MINE = """
def lumps(graph): return [range(5), range(10, 13)]
def one(graph): return [1, 2, 3]
"""


def table(name):
    rows = csv.DictReader(Path(f"out/results/tables/{name}.csv").read_text().splitlines())
    return {row["Contestant"]: row for row in rows}


def test_scores_by_hand():
    found = known.named(map(list, ("abcd", "dcba", "ab", "xyz", "abc")))
    scores = known.score(found, known.named([[*"abcd"], [*"cdefg"], [*"hij"], [*"klm"]]))
    # abcd overlaps cdefg by just 4/20, and abc overlaps abcd by 3/4.
    assert scores == pytest.approx((3, 2 / 3, 2 / 4, 4 / 7, 1 / 4))


def test_known_groups(cli, monkeypatch):
    pairs = [*combinations(range(5), 2), *combinations(range(10, 14), 2), (4, 10)]
    Path("graph.txt").write_text("".join(f"{u} {v}\n" for u, v in pairs))
    Path("known.txt").write_text("0 1 2 3 4\n10 11 12 13\n")
    Path("theirs.txt").write_text("0,1,2,3,4\n")
    Path("finder.py").write_text(MINE)
    monkeypatch.syspath_prepend(".")
    names = "groups", "Mine=finder:lumps", "finder:one", "theirs.txt"
    flags = ["--rounds", 1, "--out", "out", *(x for name in names for x in ("--algorithm", name))]
    assert not cli("bench", "graph.txt", "--known", "known.txt", *flags)[0]
    rows = table("known")
    assert [rows[x]["MMR"] for x in ("groups", "Mine", "theirs.txt")] == ["1.000", "0.875", "0.500"]
    assert (rows["theirs.txt"]["F"], rows["theirs.txt"]["Median ms"]) == ("0.667", "stored")
    assert "several groups" in rows["finder:one"]["Median ms"]
    Path("known.txt").write_text("a b c\n")
    assert "no label" in cli("bench", "graph.txt", "--known", "known.txt", *flags)[2]


def test_planted_rings(cli):
    rows = skewed(0, 3000, 30_000)
    host = dsdbench.as_graph(rows, bipartite=True)
    graph = known.planted(host, 0.2, 0)
    degrees = graph.to_networkx().degree(known.ring_of(graph, 0))
    assert sum(degree for _, degree in degrees) == graph.num_edges - host.num_edges
    assert 7000 < graph.num_edges - host.num_edges < 8500
    Path("graph.txt").write_text("".join(f"{u} {v}\n" for u, v in rows))
    flags = [
        "bench",
        "graph.txt",
        "--plant",
        "--algorithm",
        "groups@rarity+refine",
        "--rounds",
        "1",
        "--out",
        "out",
    ]
    assert "--bipartite" in cli(*flags)[2]
    assert not cli(*flags, "--bipartite")[0]
    assert float(table("rings")["groups@rarity+refine"]["The first group"]) > 0.9
    assert "synthetic" in Path("out/results/report.html").read_text()
    assert Path("out/figures/rings.png").exists()


@pytest.mark.skipif(not FOLDER.exists(), reason="DSDBENCH_KNOWN names no folder")
def test_the_published_scores_of_plw():
    found, truth = (
        [group for _, group in known.read_groups(FOLDER / x, set())]
        for x in ("dip.plw.txt", "cyc2008.groups.txt")
    )
    assert known.score(found, truth)[3:] == pytest.approx((0.531, 0.302), abs=5e-4)


@pytest.mark.parametrize(
    ("flags", "rows", "code", "reached"),
    [
        (
            "--quasi-clique 1/2",
            "1 2\n2 3\n3 1\n3 4\n",
            "[1, 2] if quasi_clique == 0.5 else []",
            "33.333",
        ),
        ("--hyperedges", "1 2 3\n1 2\n4 5 6\n", "graph.hyperedges[0][0]", "75.000"),
    ],
)
def test_a_stranger_races_on_each_objective(cli, monkeypatch, flags, rows, code, reached):
    Path("graph.txt").write_text(rows)
    name = flags.split()[0].strip("-").replace("-", "_")
    Path(f"{name}_code.py").write_text(f"def mine(graph, quasi_clique): return {code}\n")
    monkeypatch.syspath_prepend(".")
    names = "--algorithm", f"{name}_code:mine", "--algorithm", "exact", "--rounds", 1
    assert not cli("bench", "graph.txt", *flags.split(), *names, "--out", "out")[0]
    found = csv.DictReader(Path("out/results/tables/accuracy.csv").read_text().splitlines())
    assert [row["% of optimum"] for row in found] == [reached, "100.000"]
