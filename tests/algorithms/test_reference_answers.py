"""Real graphs with weights, direction and two sides, against an independent implementation.

DSDBENCH_REAL names a folder of them with `expected.csv` and `beyond.csv`. Only the smaller ones
are read, unless DSDBENCH_REAL_ALL is 1.
"""

import csv
import math
import os
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

import pytest

import dsdbench
from dsdbench.cli.arguments import parser
from helpers import proven

FOLDER = os.environ.get("DSDBENCH_REAL")
QUICK = 1_000_000  # bytes
pytestmark = pytest.mark.skipif(not FOLDER, reason="needs the real graphs, in DSDBENCH_REAL")


def expected(name):
    if not FOLDER:
        return []
    with open(Path(FOLDER, name)) as stream:
        rows = sorted(csv.DictReader(stream), key=lambda row: (row["file"], row["flags"]))
    everything = os.environ.get("DSDBENCH_REAL_ALL") == "1"
    return [row for row in rows if everything or Path(FOLDER, row["file"]).stat().st_size < QUICK]


def title(row):
    return " ".join([*row.values()][:3])


@lru_cache(1)
def read(file, flags):
    options = {
        "weight": "weight" if "--weight" in flags else None,
        "bipartite": "--bipartite" in flags or None,
        "directed": "--directed" in flags,
    }
    loops = "count" if "--loops count" in flags else "drop"
    return dsdbench.read_graph(Path(FOLDER, file), loops, **options)


@pytest.mark.parametrize("row", expected("expected.csv"), ids=title)
def test_the_reference_answer(row):
    graph, threads = read(row["file"], row["flags"]), 1 + len(row["value"]) % 3
    values = [Fraction(text) for text in row["value"].split()]
    sizes = [int(text) for text in row["sizes"].split()]
    if row["problem"] == "groups":
        groups = dsdbench.dense_groups(graph, 5, threads=threads)
        assert [group.density for group in groups] == values
        assert [len(group.vertices) for group in groups] == sizes
    elif row["problem"] == "levels":
        found = dsdbench.decompose(graph, threads=threads)
        squares = sum(level.density**2 * len(level.vertices) for level in found.levels)
        assert [math.floor(squares), len(found.levels)] == values + sizes
        assert proven(graph, found).density == found.levels[0].density
    else:
        result = dsdbench.densest_subgraph(graph, threads=threads)
        sides = [result.left, result.right] if graph.bipartite else [result.vertices]
        sides = [result.sources, result.targets] if graph.directed else sides
        assert ([*map(len, sides)], result.optimal) == (sizes, True)
        assert proven(graph, result) == (values[0], values[0])


@pytest.mark.parametrize("row", expected("beyond.csv"), ids=title)
def test_sizes_seeds_cliques_and_windows(row):
    command = "timeline" if row["problem"] == "timeline" else "solve"
    args = parser().parse_args([command, row["file"], *row["flags"].split()])
    value, sizes = Fraction(row["value"]), [int(text) for text in row["sizes"].split()]
    if command == "timeline":
        asked = {name: getattr(args, name) for name in ("time", "window", "step", "repeats")}
        windows = dsdbench.timeline(Path(FOLDER, row["file"]), **asked)
        assert max(window.density for window in windows) == value
        assert [len(windows), sum(len(window.vertices) for window in windows)] == sizes
        return
    graph = read(row["file"], row["flags"])
    asked = {x: getattr(args, x) for x in ("min_size", "max_size", "around", "hops", "clique")}
    result = dsdbench.densest_subgraph(graph, quasi_clique=args.quasi_clique, **asked)
    if args.quasi_clique:
        assert value <= result.surplus == proven(graph, result).density <= result.surplus_bound
        return
    assert len(result.vertices) == sum(sizes)
    if row["problem"] == "sized":
        assert graph.density(result.vertices) == result.density >= value / sum(sizes)
    else:
        assert (result.density, result.upper_bound) == proven(graph, result) == (value, value)


def test_negative_ratings_are_no_weights():
    with pytest.raises(dsdbench.InputError, match=r"line \d+.*negative"):
        read("bitcoin-otc.txt.xz", "--weight")
