"""On a real cluster of worker processes, on loopback."""

import json
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import dsdbench
from dsdbench.cluster import rows as worker
from dsdbench.cluster.graph import Spread
from dsdbench.cluster.session import connected
from dsdbench.graph.amounts import Amounts
from dsdbench.options import Reading
from helpers import answer, skewed, trap

ROWS = [(7 * u - 50, 7 * v - 50) for u, v in skewed(3, 2000, 12_000)]
FEW = skewed(4, 400, 2600)  # with loops and repeats, and just enough for two blocks
WEIGHTS = {
    "few": lambda rng, n: rng.integers(0, 3, n),
    "cents": lambda rng, n: rng.integers(1, 5000, n) / 100,
    "floats": lambda rng, n: rng.lognormal(0, 0.5, n),  # of 17 digits, so they are rounded
    "vast": lambda rng, n: 10.0 ** rng.integers(-9, 13, n),
}


@pytest.fixture(scope="module")
def client():
    with connected("local", 2) as client:
        yield client


@pytest.fixture(autouse=True)
def several_blocks(monkeypatch):
    monkeypatch.setattr("dsdbench.cluster.graph.BLOCK", 2500)


def frame(rows, parts=3):
    return dd.from_pandas(pd.DataFrame(rows, columns=["source", "target"], dtype="int64"), parts)


def same(rows, algorithm, **options):
    spread, alone = (
        dsdbench.densest_subgraph(x, algorithm, **options) for x in (frame(rows), rows)
    )
    return answer(spread) == answer(alone)


@pytest.mark.parametrize("loops", ["drop", "half", "count"])
@pytest.mark.parametrize("repeats", ["merge", "count"])
def test_the_same_answers_as_one_machine(client, loops, repeats):
    for algorithm in ("bahmani", "cbds", "exact"):
        assert same(FEW, algorithm, loops=loops, repeats=repeats)


def table(rows, weights=None):
    """Seeded weights of a kind, beside the rows."""
    data, rng = pd.DataFrame(rows, columns=["source", "target"]), np.random.default_rng(5)
    return data.assign(weight=WEIGHTS[weights](rng, len(rows))) if weights else data


def agree(data, algorithm, **options):
    """The cluster's result, once it and its subgraph are found to be one machine's."""
    spread, alone = (
        dsdbench.densest_subgraph(x, algorithm, **options) for x in (dd.from_pandas(data, 3), data)
    )
    assert answer(spread) == answer(alone)
    assert (spread.left, spread.right) == (alone.left, alone.right)
    ours, theirs = (sorted(x.to_dataframe().itertuples(index=False)) for x in (spread, alone))
    assert ours == theirs
    return spread


@pytest.mark.parametrize("algorithm", ["fista", "exact"])
def test_two_sides(client, algorithm):
    assert agree(table(FEW), algorithm, bipartite=True).left


def test_a_label_on_both_sides_is_two_vertices(client):
    rows = [(1, 1), (1, 2), (2, 1), (2, 2), (3, 9)]
    result = agree(table(rows), "exact", bipartite=True)
    assert (result.density, result.left, result.right) == (1, [1, 2], [1, 2])


@pytest.mark.parametrize(
    ("weights", "loops", "repeats", "bipartite"),
    [
        ("cents", "drop", None, False),
        ("few", "half", "merge", False),
        ("floats", "drop", "merge", False),
        ("floats", "half", "count", False),
        ("vast", "count", "merge", False),
        ("floats", "drop", "count", True),
    ],
)
def test_weights(client, weights, loops, repeats, bipartite):
    options = {"weight": "weight", "loops": loops, "repeats": repeats, "bipartite": bipartite}
    data = table(FEW, weights)
    for algorithm in ("bahmani", "exact"):
        result = agree(data, algorithm, **options)
        assert result.density == dsdbench.as_graph(data, **options).density(result.vertices)


COSTS = {v: 1 + v % 3 / 2 for row in FEW for v in row}


@pytest.mark.parametrize("algorithm", ["bahmani", "exact"])
def test_costs(client, algorithm):
    assert agree(table(FEW, "few"), algorithm, weight="weight", cost=COSTS).density


@pytest.mark.parametrize(("weights", "loops"), [(None, "drop"), ("cents", "count")])
def test_direction(client, weights, loops):
    options = {"directed": True, "loops": loops, "weight": weights and "weight"}
    assert agree(table(FEW, weights), "exact", **options).sources


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"cost": COSTS}, {"bipartite": True}])
def test_top_groups(client, options):
    spread, alone = (dsdbench.dense_groups(x, 3, **options) for x in (frame(FEW), table(FEW)))
    assert len(spread) == 3 and [*map(answer, spread)] == [*map(answer, alone)]
    assert spread.members().values.tolist() == alone.members().values.tolist()


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"weight": "weight"}], ids=str)
@pytest.mark.parametrize("dates", [False, True])
def test_a_timeline(client, options, dates):
    data = table(FEW, "cents").assign(at=np.arange(len(FEW)) * 7 % 100)
    spans = {"window": "30d", "step": "20d"} if dates else {"window": 30, "step": 20}
    data["at"] = pd.to_datetime(data["at"] + 19_000, unit="D") if dates else data["at"]
    spread, alone = (
        dsdbench.timeline(x, time="at", **spans, **options) for x in (dd.from_pandas(data, 3), data)
    )
    assert len(alone) == 5 and spread.to_dataframe().equals(alone.to_dataframe())
    assert [x.vertices for x in spread] == [x.vertices for x in alone]
    assert spread[1].members().equals(alone[1].members())


def test_a_heavy_loop_that_is_dropped_rounds_nothing(client):
    data = table([(1, 1), (1, 2), (2, 3), (4, 5)]).assign(weight=[1e30, 0.25, 0.5, 0])
    result = agree(data, "exact", weight="weight")
    assert (result.density, result.vertices, result.optimal) == (Fraction(1, 4), [1, 2, 3], True)


def test_weights_that_are_all_zero(client):
    assert agree(table(ROWS[:9]).assign(weight=0), "exact", weight="weight").density == 0


@pytest.mark.parametrize("seed", range(40))
def test_parts_are_rounded_as_the_whole_is(seed):
    rng, span = random.Random(seed), 1 + seed
    digits = np.array([rng.randrange(2 ** rng.randrange(64)) for _ in range(30)])
    exponents = np.array([rng.randrange(-span, span) for _ in digits], np.int16)
    ends = np.arange(30)
    data = pd.DataFrame({"source": ends, "target": 30, "digits": digits, "exponents": exponents})
    census = worker.join_censuses(worker.census(data[:9], False), worker.census(data[9:], False))
    block = worker.in_units(worker.number(data, census), Reading(repeats="count"), census.power)
    whole = Amounts(digits, exponents).scaled()
    assert (Fraction(10) ** census.power, block.exact) == (whole.unit, whole.exact)
    assert block.units.tolist() == whole.units.tolist()


@pytest.mark.parametrize(
    ("algorithm", "options", "said"),
    [
        ("greedy++", {"weight": "weight"}, "exact or bahmani"),
        ("charikar", {}, "not charikar"),
        ("bahmani", {"directed": True}, "needs exact"),
        ("exact", {"clique": 3}, "one machine"),
    ],
)
def test_what_a_cluster_does_not_offer(algorithm, options, said):
    with pytest.raises(dsdbench.InputError, match=said):
        dsdbench.densest_subgraph(dd.from_pandas(table(ROWS, "few"), 2), algorithm, **options)


def test_two_sides_and_weights_from_the_shell(client, cli):
    data = table(FEW, "cents").set_axis(["user", "movie", "paid"], axis=1)
    data.to_csv("all.csv", index=False)
    for i in range(2):
        data[i::2].to_csv(f"part{i}.csv", index=False)
    there = ("part*.csv", "--scheduler", client.scheduler.address)
    spread, alone = (
        json.loads(cli("solve", *where, "--weight", "paid", "--json")[1]) | {"seconds": 0}
        for where in (there, ["all.csv"])
    )
    assert spread == alone
    assert spread["left"]
    status, _, error = cli("solve", *there, "--max-size", 5)
    assert (status, "one machine" in error) == (1, True)


def test_the_two_rules_of_pruning(client):
    assert same(trap(), "cbds")
    assert same(trap(), "exact")


@pytest.mark.parametrize("rows", [[], [(4, 4)], [(4, 5)]])
def test_next_to_no_graph(client, rows):
    assert same(rows, "exact")


def test_the_subgraph(client):
    spread, alone = (dsdbench.densest_subgraph(x).to_dataframe() for x in (frame(ROWS), ROWS))
    assert spread.equals(alone)


@pytest.mark.parametrize("algorithm", ["bahmani", "exact"])
def test_a_worker_is_killed_between_passes(client, monkeypatch, algorithm):
    client.wait_for_workers(2)
    restrict, killed = Spread.restrict, []

    def deadly(spread, members):
        if not killed and len(spread.ids) < 1000:
            holder = max(client.has_what().items(), key=lambda item: len(item[1]))[0]
            killed.append(client.run(os.getpid)[holder])
            os.kill(killed[0], signal.SIGKILL)
        return restrict(spread, members)

    monkeypatch.setattr(Spread, "restrict", deadly)
    assert same(ROWS, algorithm)
    assert killed[0] not in client.run(os.getpid).values()


def test_a_core_that_does_not_fit_is_not_collected(client, monkeypatch):
    monkeypatch.setenv("DSDBENCH_CORE_MEMORY", "1kB")
    with pytest.raises(dsdbench.InputError, match=r"\d+-core has \d+ vertices and [\d,]+ edges"):
        dsdbench.densest_subgraph(frame(ROWS))
    assert same(ROWS, "bahmani")


def test_ids_must_be_integers(client):
    with pytest.raises(dsdbench.InputError, match="integers"):
        dsdbench.densest_subgraph(dd.from_pandas(pd.DataFrame({"u": ["a"], "v": ["b"]}), 1))


@pytest.mark.parametrize("ending", ["parquet", "csv.gz"])
def test_parts_from_the_shell(client, cli, ending):
    Path("edges").mkdir()
    for i in range(3):
        part = pd.DataFrame(ROWS[i::3], columns=["source", "target"]).assign(time=i)
        part = part[["time", "source", "target"]]
        path = f"edges/{i}.{ending}"
        part.to_parquet(path) if ending == "parquet" else part.to_csv(
            path, index=False, header=i < 2
        )
    address = "local" if ending == "parquet" else client.scheduler.address
    status, out, _ = cli("solve", f"edges/*.{ending}", "--scheduler", address, "--json")
    assert status == 0
    assert json.loads(out)["vertices"] == dsdbench.densest_subgraph(ROWS).vertices


def test_without_the_extra():
    code = "import sys; sys.modules['dask'] = None; from dsdbench.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "solve", "x", "--scheduler", "local"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "[dask]" in done.stderr
