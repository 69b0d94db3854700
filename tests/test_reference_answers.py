"""Real graphs with weights, direction and two sides, against an independent implementation.

DSDBENCH_REAL names a folder of them with an `expected.csv`. Only the smaller ones are read, unless
DSDBENCH_REAL_ALL is 1.
"""

import csv
import math
import os
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

import pytest
from test_problems import proven

import dsdbench
from dsdbench.results.certificate.prove import write_decomposition

FOLDER = os.environ.get("DSDBENCH_REAL")
QUICK = 1_000_000  # bytes
pytestmark = pytest.mark.skipif(not FOLDER, reason="needs the real graphs, in DSDBENCH_REAL")


def expected():
    if not FOLDER:
        return []
    with open(Path(FOLDER, "expected.csv")) as stream:
        rows = sorted(csv.DictReader(stream), key=lambda row: (row["file"], row["flags"]))
    everything = os.environ.get("DSDBENCH_REAL_ALL") == "1"
    return [row for row in rows if everything or Path(FOLDER, row["file"]).stat().st_size < QUICK]


@lru_cache(1)
def read(file, flags):
    options = {
        "weight": "weight" if "--weight" in flags else None,
        "bipartite": "--bipartite" in flags or None,
        "directed": "--directed" in flags,
    }
    loops = "count" if "--loops count" in flags else "drop"
    return dsdbench.read_graph(Path(FOLDER, file), loops, **options)


@pytest.mark.parametrize("row", expected(), ids=lambda row: " ".join([*row.values()][:3]))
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
        assert proven(graph, found, write_decomposition).density == found.levels[0].density
    else:
        result = dsdbench.densest_subgraph(graph, threads=threads)
        sides = [result.left, result.right] if graph.bipartite else [result.vertices]
        sides = [result.sources, result.targets] if graph.directed else sides
        assert ([*map(len, sides)], result.optimal) == (sizes, True)
        assert proven(graph, result) == (values[0], values[0])


def test_negative_ratings_are_no_weights():
    with pytest.raises(dsdbench.InputError, match=r"line \d+.*negative"):
        read("bitcoin-otc.txt.xz", "--weight")
