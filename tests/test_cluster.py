"""On a real cluster of worker processes, on loopback."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import dask.dataframe as dd
import pandas as pd
import pytest
from test_algorithms import answer, skewed, trap

import dsdbench
from dsdbench.cluster.graph import Spread
from dsdbench.cluster.session import connected

ROWS = [(7 * u - 50, 7 * v - 50) for u, v in skewed(3, 2000, 12_000)]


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
        assert same(ROWS, algorithm, loops=loops, repeats=repeats)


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
