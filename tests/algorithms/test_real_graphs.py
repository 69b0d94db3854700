"""Nine of the paper's graphs, against answers from an independent implementation."""

import csv
import os
from fractions import Fraction

import pytest

import dsdbench
from dsdbench.errors import DatasetUnavailable
from helpers import DATA

with open(DATA / "expected.csv") as stream:
    EXPECTED = list(csv.DictReader(stream))
FILES = sorted({row["file"] for row in EXPECTED})


def load(file, *reading):
    name = "squirrel" if "squirrel" in file else file.removesuffix(".txt.gz")
    try:
        return dsdbench.load_dataset(name, *reading)
    except DatasetUnavailable:
        if os.environ.get("DSDBENCH_REQUIRE_DATA"):
            raise
        pytest.skip("needs SNAP's graphs, in the folder that DSDBENCH_DATA names")


@pytest.mark.parametrize("file", FILES)
@pytest.mark.parametrize("threads", [1, 3])
def test_every_reference_answer(request, file, threads):
    if threads > 1:
        request.getfixturevalue("eager")
    for row in EXPECTED:
        if row["file"] == file:
            graph = load(file, row["loops"], row["repeats"])
            options = {"epsilon": row["epsilon"] or None, "threads": threads}
            result = dsdbench.densest_subgraph(graph, row["algorithm"], **options)
            assert result.density == Fraction(row["density"]) == graph.density(result.vertices), row
            assert len(result.vertices) == int(row["vertices"]), row
            assert str(result.passes or "") == row["passes"], row


@pytest.mark.parametrize("file", FILES)
def test_goldberg_and_the_bounds(file):
    row = next(row for row in EXPECTED if row["file"] == file)
    assert (row["algorithm"], row["loops"], row["repeats"]) == ("exact", "drop", "merge")
    graph, optimum = load(file), Fraction(row["density"])
    result = dsdbench.densest_subgraph(graph, "goldberg")
    assert (result.density, len(result.vertices)) == (optimum, int(row["vertices"]))
    for name in ("bahmani", "cbds++", "charikar", "greedy++"):
        result = dsdbench.densest_subgraph(graph, name)
        assert result.density <= optimum <= result.upper_bound
