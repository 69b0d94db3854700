"""Every time stands beside the answer of its own call, and says where it came from."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import tables as pages
from dsdbench.bench import presets, storage
from dsdbench.bench.contestants.registry import line_up
from dsdbench.bench.records import Case, Measured
from dsdbench.bench.report import baseline, build, verdicts
from dsdbench.errors import InputError
from dsdbench.limits import available_cores
from helpers import ROOT, table

ENTRANTS = """
import random, subprocess, time, numpy as np
from pathlib import Path
BEST = [0, 1, 2, 3, 7, 8, 13, 19, 23, 27, 28, 29, 30, 31, 32, 33]
def racy(graph, threads):
    if threads == 1: sum(range(10**5))
    return BEST if threads == 1 else graph.labels
def coin(graph, seed): return BEST if random.Random(seed).random() < 0.5 else [0, 1]
def first(graph, k=2, skip=0): return graph.labels[skip:k]
def hungry(graph): return np.ones(10**7).sum() and BEST
def proud(graph, bound): return {"vertices": iter(BEST), "bound": bound, "passes": 3}
def scores(graph): return dict.fromkeys(BEST, 1.0)
def endless(graph):
    subprocess.run(["sh", "-c", "echo $$ > program; while :; do :; done"])
def witness(graph):
    stat = Path("/proc", Path("program").read_text().strip(), "stat")
    time.sleep(0.05)
    return [0, 1] if stat.exists() and stat.read_text().split()[2] == "R" else BEST
"""
two_cores = pytest.mark.skipif(available_cores() < 2, reason="it needs two cores")
linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")


@pytest.fixture
def bench(cli, monkeypatch):
    Path("sampled.py").write_text(ENTRANTS)
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.delitem(sys.modules, "sampled", raising=False)

    def run(*names, more=()):
        chosen = (f"--algorithm={name}" for name in names)
        status, _, err = cli("bench", "karate", *chosen, "--out=out", *more)
        assert status == 0, err
        return table("out/results/tables/accuracy.csv")

    return run


@two_cores
def test_a_data_race_is_not_fast_and_exact(bench):
    one, two = bench("sampled:racy", more=["--threads=1,2"])
    assert [(x["Cores"], x["% of optimum"]) for x in (one, two)] == [
        ("1", "100.000"),
        ("2", "87.394"),
    ]
    assert "differ between numbers of cores" in two["Outcome"]


def test_a_coin_toss_has_its_seeds_its_mean_and_its_worst(bench):
    (row,) = bench("sampled:coin", more=["--rounds=4"])
    (record,) = storage.read_all(Path("out"))
    (timed,) = record.times("sampled:coin")
    assert [x.seed for x in timed.answers] == [*range(len(timed.samples))]
    tosses = [sys.modules["sampled"].coin(None, x.seed) for x in timed.answers]
    assert [x.size for x in timed.answers] == [*map(len, tosses)]
    mean = sum(21 / 8 if toss[2:] else 1 / 2 for toss in tosses) / len(tosses)
    assert (row["Density"], row["Worst %"]) == (f"{mean:.3f}", "19.047")
    assert "answers vary from 0.500 to 2.625" in row["Outcome"]


def test_a_list_is_a_sweep_and_a_name_is_used(bench):
    names = "sampled:first@2,3", "Mine=sampled:first@k=4,5,skip=1", "Theirs=bahmani@0.1"
    rows = bench(*names, "bahmani@0,0.5", more=["--rounds=1", "--threads=1"])
    assert [(row["Algorithm"], row["Density"]) for row in rows[:5]] == [
        ("sampled:first@2", "0.500"),
        ("sampled:first@3", "1.000"),
        ("Mine@k=4,skip=1", "1.000"),
        ("Mine@k=5,skip=1", "0.750"),
        ("Theirs", "2.294"),
    ]
    assert [row["Algorithm"] for row in rows[5:]] == ["bahmani, ε = 0", "bahmani, ε = 0.5"]
    assert {row["Cores"] for row in rows} == {"1"} and max(int(x["Samples"]) for x in rows) <= 40
    for wanted in (["exact=cbds"], ["A=cbds", "A=exact"]):
        with pytest.raises(InputError, match="name"):
            line_up(wanted)


@linux
def test_memory_is_what_a_call_adds_or_a_program_takes(bench):
    big = [sys.executable, "-c", "x = b'x' * 60_000_000; print(0, 1)"]
    for name, command in (("big", big), ("small", ["echo", "0 1"])):
        Path(f"{name}.toml").write_text(f"command = {command}\nvertices = '(.+)'")
    rows = bench("sampled:hungry", "sampled:first", "big.toml", "small.toml", more=["--rounds=1"])
    hungry, modest, big, small = (float(row["Peak MB"]) for row in rows)
    assert 75 < hungry < 90 and 60 < big < 90 and max(modest, small) < 15


def test_a_bound_under_the_optimum_is_invalid(bench):
    rows = bench("sampled:proud@3,2.6249999999999,2.6,x", "sampled:scores", more=["--rounds=1"])
    assert [(x["Upper bound"], x["Passes"]) for x in rows[:2]] == [("3.000", "3"), ("2.625", "3")]
    assert rows[2]["Outcome"] == "invalid answer (its bound is 2.6, but a set has density 2.625)"
    assert "must be a number" in rows[3]["Outcome"]
    assert rows[4]["% of optimum"] == "100.000"


def test_a_busy_machine_is_named(bench):
    spin = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(spin) for _ in range(min(4, available_cores()))]
    try:
        bench("sampled:hungry")
    finally:
        for other in others:
            other.kill()
            other.wait()
    assert "the machine was busy" in Path("out/results/report.html").read_text()
    (record,) = storage.read_all(Path("out"))
    record.entrants = [entrant._replace(busy=0.02) for entrant in record.entrants]
    assert "was busy" not in build.write([record], Path("idle")).read_text()


@linux
def test_a_program_past_the_time_limit_runs_in_no_later_turn(bench):
    bench("sampled:endless", "sampled:witness", more=["--time-limit=1", "--rounds=2"])
    (record,) = storage.read_all(Path("out"))
    assert [failure[0] for failure in record.failures.values()] == ["timed out"]
    rows = table("out/results/tables/accuracy.csv")
    assert "100.000" in [row["% of optimum"] for row in rows]


def test_a_contestant_has_its_digest_and_commit(bench):
    def git(*args):
        who = "-c", "user.name=test", "-c", "user.email=test@example.org"
        return subprocess.check_output(["git", *who, *args], text=True).strip()

    def origin():
        bench("sampled:first", more=["--rounds=1"])
        (row,) = table("out/results/tables/contestants.csv")
        return row["Digest of its source or binary"], row["Commit"]

    loose = origin()
    git("init", "-q"), git("add", "sampled.py"), git("commit", "-qm", "first")
    commit = git("rev-parse", "HEAD")[:10]
    assert (loose[1], origin()) == ("unknown", (loose[0], f"{commit} (clean)"))
    Path("sampled.py").write_text(ENTRANTS + "# changed\n")
    digest, state = origin()
    assert (digest != loose[0], state) == (True, f"{commit} (dirty)")


def test_speed_ups_over_a_baseline(bench):
    bench("Mine=sampled:first", "pkc", more=["--baseline=charikar"])
    tex = Path("out/results/tables/baseline.tex").read_text()
    assert "Geometric mean" in tex and r"95\% interval" in tex and "Mine" in tex
    records = storage.read_all(Path("out")) + storage.read_all(Path("out"))
    for record, seconds in zip(records, (2, 8), strict=True):
        record.numbers["time_solve", Case("charikar")] = [Measured(1, seconds, [seconds] * 5)]
        record.numbers["time_solve", Case("Mine")] = [Measured(1, 1, [1] * 5)]
    shown = [row[2].text for row in baseline.speed_ups(records, "charikar").rows]
    assert shown == ["2.00×", "8.00×", "4.00×", "2.00 to 8.00", "2.00×"]


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--baseline=bahmani", "one of bahmani@0,"),
        ("--threads=0", "from 1 to"),
        ("--threads=9999", "from 1 to"),
        ("--rounds=0", "from 1 to"),
        ("--algorithm=racd", "none of the contestants"),
    ],
)
def test_refusals(cli, monkeypatch, flag, cause):
    monkeypatch.delenv("DSDBENCH_RACD", raising=False)
    status, _, err = cli("bench", "karate", flag, "--out=out")
    assert (status, cause in err, Path("out").exists()) == (1, True, False)


def test_a_newcomer_joins_a_preset(bench, cli):
    Path("graphs").mkdir()
    Path("graphs/mdual.txt").write_text("1 2\n2 3\n3 1\n3 4\n")
    only = "--part=exact", "--graph=mdual", "--graph=cnr-2000", "--rounds=1", "--baseline=exact"
    status, out, err = cli(
        "bench", "graphs", "--preset=peers", *only, "--algorithm=sampled:first@2,3", "--out=race"
    )
    assert status == 0 and "law.di.unimi.it" in err and "Speed-up over exact" in out
    (record,) = storage.read_all(Path("race"))
    assert {"exact", "sampled:first@2", "sampled:first@3"} <= {
        *filter(record.times, record.methods)
    }


def test_every_real_graph_of_the_presets_has_an_address():
    entries = [e for name in pages.RECORDS for e in presets.plan(name, [], [], False, True)]
    real = {e.graph for e in entries if not e.edges and not e.graph.startswith("synthetic")}
    assert real and not [name for name in real if not presets.address(name)]


def test_the_papers_tables_fit_a_terminal():
    for made in verdicts.tables(build.select(storage.read_all(ROOT), None)):
        assert max(map(len, made.plain().splitlines())) <= 120


def test_a_suite_that_skips_is_torn_down():
    code = """
from benchmarks.sweep import Solve
params, suite = ("karate", "merge/drop", "charikar", 2), Solve()
try: suite.setup(*params)
except NotImplementedError: suite.teardown(*params); print("skipped")
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "skipped\n", done.stderr
