"""Programs as contestants, the presets, and the docs' tables. Stand-ins print as the peers do."""

import math
import os
import sys
import time
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

import dsdbench
from benchmarks import tables as pages
from dsdbench.bench import presets, problems, race, storage
from dsdbench.bench.contestants.protocol import Job
from dsdbench.bench.contestants.registry import expand, resolve
from dsdbench.bench.records import About, Case, Entrant, Experiment, Measured, Record, Score
from dsdbench.bench.report import build, headline, ranking
from dsdbench.datasets.catalogue import find
from helpers import ROOT, table

KARATE = dsdbench.load_dataset("karate")
VARIABLES = ["IPC", "IPC2", "PKC", "GBBS_DENSEST", "GBBS_KCORE", "GBBS_GREEDY", "RACD", "EXACTDF"]


@pytest.fixture(autouse=True)
def no_peers(monkeypatch):
    for variable in VARIABLES:
        monkeypatch.delenv(f"DSDBENCH_{variable}", raising=False)


def script(code, name="peer"):
    Path(name).write_text(f"#!{sys.executable} -uS\nimport os, sys, time\n{code}\n")
    Path(name).chmod(0o755)
    return name


def attempt(method, graph=KARATE):
    """A contestant's score and its time."""
    contestant = resolve(method)
    run, answer, clock, *_ = contestant.prepare(Job(graph, 1, "", Path().absolute()))
    return problems.score(contestant.problem, graph, answer(run()), {}), clock()


@pytest.mark.parametrize(
    ("peer", "variable", "printed", "density", "seconds"),
    [
        ("gbbs", "GBBS_DENSEST", "Subgraph is: 5\nRunning Time: 3\nRunning Time: 2e-05", 2.5, 2e-5),
        ("gbbs-kcore", "GBBS_KCORE", "k_{max} = 4\n### Running Time: 0.5", None, 0.5),
        (
            "gbbs-greedy",
            "GBBS_GREEDY",
            "### summary: 0 1 P 1 0 0 0 2.5 9\nTotal runtime: 3",
            2.5,
            3,
        ),
        ("pkc", "PKC", "file took time: 0.01 sec\nBZ time:  0.7 sec\nPKC time: 0.4 sec", None, 0.4),
    ],
)
def test_the_peers_are_understood(monkeypatch, peer, variable, printed, density, seconds):
    monkeypatch.setenv(f"DSDBENCH_{variable}", script(f"print({printed!r})"))
    score, spent = attempt(peer)
    assert (score.density, score.self_reported, spent) == (density, bool(density), seconds)


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("print('Subgraph is: 5.3 Running Time: 1')", "reports 2.65, where dsdbench finds 2.625"),
        ("print('Subgraph is: nan Running Time: 1')", "reports nan"),
        ("print('Subgraph is: 5 Running Time: 0.000')", "clock"),
        ("print('Running Time: 1')", "no answer"),
        ("sys.exit('no memory')", "status 1, after: no memory"),
    ],
)
def test_a_peer_is_not_believed(monkeypatch, code, cause):
    monkeypatch.setenv("DSDBENCH_GBBS_DENSEST", script(code))
    with pytest.raises((dsdbench.InputError, ChildProcessError), match=cause):
        attempt("gbbs")


@pytest.mark.skipif(sys.platform != "linux", reason="stamping output needs Linux")
@pytest.mark.parametrize("peer", ["ipc", "ipc2"])
def test_ipc_gets_whole_weights_and_costs_and_two_sides(monkeypatch, peer):
    code = """
os.chdir(os.path.dirname(sys.argv[0]))
open("seen", "w").write(" ".join(sys.argv[3:]) + "|" + sys.stdin.read())
open(sys.argv[2], "w").write("1\\n4\\n")
print("c Iteration 0"); print("c Optimal solution found")
"""
    monkeypatch.setenv(f"DSDBENCH_{peer.upper()}", script(code))
    costs = {(side, label): label for side in ("left", "right") for label in (1, 2)}
    rows = [(1, 2, 0.5), (2, 1, 1.25)]
    graph = dsdbench.as_graph(rows, weight="weight", bipartite=True, cost=costs)
    assert attempt(peer, graph)[0] == Score(Fraction(1, 2) / 3, 2)
    handed = "--weightedEdges --weightedNodes|4 2\n1\n2\n1\n2\n1 4 50\n2 3 125\n"
    assert Path("seen").read_text() == handed


def test_whole_weights_fit_32_bits():
    script(
        "rows = sys.stdin.read().split(); assert 0 < int(rows[2]) < 2**31; print(int(rows[2]) / 2)"
    )
    keys = "takes = ['weights']\nwhole = true\nreports = '(.+)'"
    Path("whole.toml").write_text(f"command = ['peer']\n{keys}")
    graph = dsdbench.as_graph([(1, 2, 1 / 3)], weight="weight")
    assert attempt("whole.toml", graph)[0].density == pytest.approx(1 / 6)


def test_a_directed_answer_is_recounted():
    script("print('S 0\\nT 1 2')")
    keys = "takes = ['direction']\nvertices = 'S (.*)'\ntargets = 'T (.*)'"
    Path("arcs.toml").write_text(f"command = ['peer']\n{keys}")
    graph = dsdbench.as_graph([("a", "b"), ("a", "c"), ("c", "a")], directed=True)
    assert attempt("arcs.toml", graph)[0] == Score(Fraction(2), 3)
    assert resolve("arcs.toml").refusal(KARATE, {}) == "it needs direction"
    assert resolve("networkx").refusal(graph, {}) == "it takes no direction"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no command"),
        ("command = 'sh'", "command must be list"),
        ("command = [", "Invalid"),
        ("command = ['nowhere']", "nowhere is not a program"),
        ("command = ['$NO_SUCH']", "set NO_SUCH"),
        ("command = ['sh']\nspeed = 1", "unknown key 'speed'"),
        ("command = ['sh']\nformat = 'csv'", "format must be one of"),
        ("command = ['sh']\ntime = 'took'", "one group"),
        ("command = ['sh']\ntime = '('", "missing"),
    ],
)
def test_a_bad_file_is_refused(text, cause):
    Path("bad.toml").write_text(text)
    with pytest.raises(dsdbench.InputError, match=cause):
        expand("bad.toml")


def test_programs_in_a_run(cli):
    script("open(sys.argv[1] + '/pid', 'w').write(str(os.getpid())); time.sleep(600)", "slow")
    Path("slow.toml").write_text("command = ['slow', '{here}']")
    Path("said.toml").write_text("command = ['echo', 'rho 2.1']\nreports = 'rho (.*)'")
    Path("ghost.toml").write_text("command = ['echo', '34']\nvertices = '(.+)'")
    chosen = [f"--algorithm={name}.toml" for name in ("slow", "said", "ghost")]
    assert cli("bench", "karate", *chosen, "--out", "out", "--time-limit", 1)[0] == 0
    slow, said, ghost = table("out/results/tables/accuracy.csv")
    assert slow["Outcome"].startswith("timed out")
    assert (said["Outcome"], said["% of optimum"]) == ("ok (self-reported)", "80.000")
    assert ghost["Outcome"] == "invalid answer (the graph has no vertex 34)"
    pid = int(Path("pid").read_text())
    time.sleep(0.1)
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_preset_fills_the_docs(cli, monkeypatch):
    printed = "Subgraph is: 2\nRunning Time: 9"
    monkeypatch.setenv("DSDBENCH_GBBS_DENSEST", script(f"print({printed!r})"))
    Path("graphs").mkdir()
    Path("graphs/mdual.txt").write_text("1 2\n2 3\n3 1\n3 4\n")
    only = "--part", "exact", "--graph", "mdual", "--graph", "BioGRID"
    status, out, err = cli("bench", "--preset", "peers", "--out", "results/race", "graphs", *only)
    assert status == 0
    assert "ipc2 is left out: set DSDBENCH_IPC2" in err
    assert "BioGRID is left out" in err
    (record,) = storage.read_all(Path("results/race"))
    assert (record.run.experiment, record.graph.family) == (Experiment.RACE, "meshes")
    assert [len(row.samples) for row in record.times("gbbs")] == [5]
    Path("page.md").write_text("A\n<!-- measured: ratios -->\nstale\n<!-- end -->\nB\n")
    page, ratio = pages.filled(Path(), "page.md"), 9 / record.value("time_solve", "exact")
    report = Path("results/race", "results/report.html").read_text()
    assert all(f"{ratio:,.0f}×" in text for text in (page, out, report))
    assert "stale" not in page


@pytest.mark.parametrize("page", pages.PAGES)
def test_the_docs_show_the_stored_records(page):
    assert (ROOT / page).read_text() == pages.filled(ROOT, page), "run `make tables`"


def test_the_presets_name_what_exists():
    entries = [e for name in pages.RECORDS for e in presets.plan(name, [], [], False, True)]
    for method in {method for entry in entries for method in entry.methods}:
        assert expand(method) == [method]
    assert {entry.family for entry in entries if entry.part == "exact"} == {
        "social",
        "roads",
        "meshes",
    }
    assert all(find(e.graph) for e in entries if e.family in ("roads", "meshes"))


def made_up(name, seconds, part="exact", family="social", source="a"):
    """A record in which `gbbs` finds half the optimum."""
    (sample,) = storage.read_all(ROOT / "tests/data/format1")
    run = sample.run._replace(experiment=Experiment.RACE, source=source)
    entrants = [Entrant(method, ours=method == "exact") for method in seconds]
    about = About(name, name, "real", part=part, family=family)
    record = Record(run, about, sample.reading, entrants)
    for method, value in seconds.items():
        record.numbers["time_solve", Case(method)] = [Measured(1, value, [value])]
        record.scores[Case(method)] = Score(Fraction(1, 1 + (method == "gbbs")), 3)
    return record


def test_ratios_by_family():
    records = [made_up("a", {"exact": 1, "ipc2": 8}), made_up("b", {"exact": 2, "ipc2": 4})]
    records.append(made_up("c", {"exact": 2, "ipc2": 1}, family="meshes"))
    assert [[*map(str, row)] for row in headline.ratios(records).rows] == [
        ["social", "2", "exact", "ipc2", "4.00×", "2.00× (b)", "optimal"],
        ["meshes", "1", "exact", "ipc2", "0.500×", "0.500× (c)", "optimal"],
    ]


def test_the_profile_counts_only_answers_that_are_good_enough():
    records, methods = [made_up("a", {"exact": 4, "gbbs": 1})], ["exact", "gbbs"]
    assert ranking.slowdowns(records, methods, 0).tolist() == [[4, 1]]
    assert ranking.slowdowns(records, methods, 0.9).tolist() == [[1, math.inf]]


def test_a_peer_goes_on_with_its_best_option():
    record = made_up("a", {"exact": 9, "peer@1": 3, "peer@2": 2, "peer@3": 2.1, "other": 5})
    race._keep_each_peers_best(record, record.methods[1:])
    assert record.methods == ["exact", "peer@2", "other"]


def test_no_stored_time_under_ten_seconds_is_a_single_sample():
    records = [r for x in pages.RECORDS.values() for r in storage.read_all(ROOT / "results" / x)]
    rows = [x for r in records for m in r.methods for x in r.times(m)]
    assert rows and all(len(x.samples) >= 5 or x.value >= 10 for x in rows)


def test_a_report_of_the_presets_is_of_one_source():
    records = [made_up(name, {"exact": 1}, source=source) for name, source in ("xa", "yb", "zb")]
    assert [record.name for record in build.select(records, None)] == ["y", "z"]


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--preset=peers", "--part=nothing"], "no part"),
        (["--preset=peers", "--graph=karate"], "no graph"),
        (["--preset=speed", "karate"], "no folder"),
        (["--preset=speed", "--directed"], "its own"),
        (["karate", "--small"], "--preset"),
        ([], "give the files"),
    ],
)
def test_a_preset_refuses_what_it_would_ignore(cli, args, cause):
    status, _, err = cli("bench", *args, "--out", "out")
    assert (status, os.path.exists("out")) == (1, False)
    assert cause in err
