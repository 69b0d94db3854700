"""`bench`, `reproduce` and `figures`."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import pytest
from matplotlib.colors import to_rgba_array

from benchmarks import commits
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench import storage
from dsdbench.bench.contestants.registry import expand, split
from dsdbench.bench.race import Race, core_counts
from dsdbench.bench.records import Score
from dsdbench.bench.report import build, figures, ranking, verdicts
from dsdbench.datasets.catalogue import DATASETS
from dsdbench.limits import available_cores
from helpers import CLEAN, DATA, ROOT, table

SAMPLE = DATA / "format1"
NASTY = "=<b>&$\\x_{%#|.txt"
CONTESTANTS = """
import faulthandler, os, sys, time
def whole(graph): return graph.labels
def ghost(graph): return [1, 99]
def nothing(graph): return None
def error(graph): raise NotImplementedError("<script>")
def leave(graph): sys.exit(0)
def abort(graph): faulthandler.disable(); os.abort()
def slow(graph): time.sleep(600)
calls = []
def later(graph):
    calls.append(1)
    return [1] if len(calls) < 3 else [99]
"""
OPTIONS = """
def top(graph, k=34, *, threads, skip=0):
    open("calls", "a").write(f"{k!r},{threads} ")
    return graph.labels[skip:k]
"""
KINDS = """
def heaviest(graph):
    return [("left", 1), ("right", graph.labels[graph.neighbors[graph.weights.argmax()]])]
def vague(graph): return [1]
def arc(graph): return [1], [2]
"""


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_bench_scores_contestants_and_survives_them(cli, monkeypatch):
    Path("entrants.py").write_text(CONTESTANTS)
    Path("plugin-1.dist-info").mkdir()
    Path("plugin-1.dist-info/METADATA").write_text("Name: plugin\nVersion: 1\n")
    Path("plugin-1.dist-info/entry_points.txt").write_text(
        "[dsdbench.algorithms]\nplug = entrants:whole\n"
    )
    monkeypatch.syspath_prepend(os.getcwd())
    Path(NASTY).write_text(CLEAN)
    outcomes = {"cbds": "ok", "networkx": "ok", "plug": "ok", "entrants:whole": "ok"}
    outcomes |= {f"entrants:{name}": "invalid answer" for name in ("ghost", "nothing", "later")}
    outcomes |= {f"entrants:{name}": "crashed" for name in ("error", "leave", "abort")}
    outcomes |= {"entrants:slow": "timed out"}
    chosen = [f"--algorithm={name}" for name in outcomes]
    assert cli("bench", NASTY, *chosen, "--out", "out", "--time-limit", 3)[0] == 0

    rows = {row["Algorithm"]: row for row in table("out/results/tables/accuracy.csv")}
    for name, outcome in outcomes.items():
        assert rows[name]["Outcome"].startswith(outcome), name
        assert bool(rows[name]["Median ms"]) == (outcome == "ok"), name
    assert (rows["cbds"]["% of optimum"], rows["plug"]["% of optimum"]) == ("100.000", "88.888")
    assert rows["entrants:error"]["Outcome"].endswith("at entrants.py:6 in error)")
    assert rows["cbds"]["Graph"] == "'" + NASTY
    page = Path("out/results/report.html").read_text()
    assert "&lt;b&gt;" in page
    assert not any(mark in page for mark in ("<b>", "<script", "http://", "https://"))
    assert r"\&\$\textbackslash{}x\_\{\%\#" in Path("out/results/tables/accuracy.tex").read_text()
    assert r"\<b\>" in Path("out/results/tables/accuracy.md").read_text()

    before = contents("out")
    assert cli("figures", "--out", "out")[0] == 0
    assert contents("out") == before
    assert not any(os.getcwd().encode() in content for content in before.values())


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("best", "unknown"),
        ("nowhere:f", "cannot load"),
        ("cbds@3", "no option"),
        ("greedy++@x", "whole number"),
    ],
)
def test_bench_refuses_before_it_measures(cli, name, cause):
    status, _, err = cli("bench", "karate", "--algorithm", name, "--out", "out")
    assert (status, os.path.exists("out")) == (1, False)
    assert cause in err


def test_reproduce_without_data_resumes_and_spares_real_results(cli, monkeypatch):
    monkeypatch.delenv("DSDBENCH_DATA", raising=False)
    monkeypatch.setattr(
        "dsdbench.cli.measure.DATASETS", {n: DATASETS[n] for n in ("ca-GrQc", "ca-HepTh")}
    )
    monkeypatch.setattr("dsdbench.bench.paper.ALGORITHMS", ["bahmani@0"])
    monkeypatch.setattr("dsdbench.bench.paper.REFERENCE", "cbds")
    shutil.copytree(SAMPLE / "results", "results")
    assert cli("figures")[0] == 0
    real = contents("results") | contents("figures")
    del real[Path("results/asv/benchmarks.json")]

    measure, begun = Race.measure, []

    def interrupted(self, record, graph):
        begun.append(record)
        if len(begun) == 2:
            raise KeyboardInterrupt
        return measure(self, record, graph)

    monkeypatch.setattr(Race, "measure", interrupted)
    status, out, err = cli("reproduce", "--small")
    assert status == 130
    assert err.startswith("dsdbench: 2 of the 2 graphs are not here")
    assert (err.count("ca-GrQc"), err.count("DSDBENCH_DATA")) == (1, 1)
    assert "Table 3" in out
    finished = next(r for r in storage.read_all(Path()) if r.name == "synthetic-ca-GrQc")

    status, out, err = cli("reproduce", "--small")
    assert status == 0
    assert "resuming" in err
    assert "GrQc stand-in: timing" not in err
    assert finished in storage.read_all(Path())
    assert "2 of 2 graphs were replaced by synthetic stand-ins" in out
    assert out.endswith("0 matched, 0 differed and 80 were not run.\n")
    assert all(path.read_bytes() == content for path, content in real.items())
    assert Path("figures/stand-ins/figure10.pdf").exists()
    assert not Path("results/.unfinished").exists()
    tables = Path("results/stand-ins/tables")
    assert not any("synthetic" in path.read_text() for path in tables.glob("table?.*"))
    assert [row["Planted density"] for row in table(tables / "stand-ins.csv")] == ["22", "16"]


def test_a_function_takes_options_and_turns_on_every_number_of_cores(cli):
    Path("options.py").write_text(OPTIONS)
    chosen = "--algorithm=options:top@10", "--algorithm=options:top@k=20,skip=5"
    assert cli("bench", "karate", *chosen, "--out", "out")[0] == 0
    (record,) = storage.read_all(Path("out"))
    assert [record.score(method).size for method in record.methods] == [10, 15]
    assert record.times("options:top@10")[-1].cores == available_cores()
    assert all(len(row.samples) >= 5 for method in record.methods for row in record.times(method))
    turns = [call for call, _ in groupby(Path("calls").read_text().split())]
    assert turns == [f"{k},{cores}" for k in (10, 20) for cores in core_counts()] * 5
    assert "only k, skip" in cli("bench", "karate", "--algorithm=options:top@n=1", "--out=b")[2]


def test_races_in_one_folder_add_up(cli):
    assert cli("bench", "karate", "--algorithm=cbds", "--algorithm=charikar", "--out=out")[0] == 0
    for stale in ("results/tables/headline.md", "figures/time-01-cbds.png", "figures/mine.png"):
        Path("out", stale).touch()
    assert cli("bench", "karate", "les-miserables", "--algorithm=networkx", "--out=out")[0] == 0
    rows = [(row["Graph"], row["Algorithm"]) for row in table("out/results/tables/accuracy.csv")]
    assert rows == [
        *(("karate", name) for name in ("cbds", "charikar", "networkx")),
        ("les-miserables", "networkx"),
    ]
    left = {path.stem for path in Path("out").rglob("*")}
    assert "mine" in left and not left & {"headline", "time-01-cbds"}
    page = Path("out/results/report.html").read_text()
    assert re.findall("<h2.*?>(.*)</h2>", page)[0] == "Accuracy against time"
    assert "faster" not in page and "merge/drop" not in page

    from asv.results import Results

    for path in Path("out/results/asv").glob("*/*-*.json"):
        params = json.loads(path.read_text())["results"]["sweep.Solve.time_solve"][1]
        assert Results.load(str(path)).get_result_value("sweep.Solve.time_solve", params)[0] > 0


def test_figures_keep_their_looks_and_can_be_read():
    records = storage.read_all(SAMPLE)
    looks, styles = figures.Looks(records), {}
    makers = ranking.gap_against_time, ranking.profile, figures.speed_up
    for (drawing,) in (make(records, looks) for make in makers):
        drawing.figure.draw_without_rendering()
        for axis in (axis for axes in drawing.figure.axes for axis in (axes.xaxis, axes.yaxis)):
            low, high = axis.get_view_interval()
            assert sum(low <= tick <= high for tick in axis.get_majorticklocs()) >= 2
        (legend,) = drawing.figure.legends
        for text, line in zip(legend.get_texts(), legend.legend_handles, strict=True):
            styles.setdefault(text.get_text().split(",")[0], set()).add(
                tuple(to_rgba_array(line.get_color())[0])
            )
    assert len(styles) == 3 and all(len(colours) == 1 for colours in styles.values())
    records[0].numbers = {key: rows[:1] for key, rows in records[0].numbers.items()}
    assert not figures.time_against_cores("a", "b", records, ["cbds"], looks)


def test_the_status_says_when_every_contestant_failed(cli):
    Path("broken.py").write_text("def run(graph):\n    return {}['k']\n")
    status, out, _ = cli("bench", "karate", "--algorithm=broken:run", "--out=out")
    assert (status, "KeyError: 'k', at broken.py:2 in run" in out) == (1, True)


def test_all_stands_for_our_algorithms():
    assert {split(method)[0] for method in expand("all")} == set(ALGORITHMS) - {"goldberg"}


def test_the_help_is_for_researchers(cli):
    assert "--preset" in cli("bench", "--help")[1]
    listed = subprocess.run(["make", "help"], cwd=ROOT, capture_output=True, text=True).stdout
    targets = re.findall(r"(?m)^([a-z]+):", (ROOT / "Makefile").read_text())
    assert set(targets) <= set(re.findall(r"(?m)^\w+", listed))


def test_a_suite_has_compiled_before_it_is_timed():
    code = """
from dsdbench.kernels.jit import LOADED
from benchmarks.sweep import Solve
params, suite = ("karate", "merge/drop", "exact", 1), Solve()
suite.setup(*params)
before = len(LOADED)
suite.time_solve(*params)
late = len(LOADED) - before
suite.teardown(*params)
print(late, suite.answer.density, "dsdbench.bench" in __import__("sys").modules)
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "0 21/8 False\n", done.stderr


def test_weights_sides_and_direction_are_recounted(cli):
    Path("kinds.py").write_text(KINDS)
    Path("rows.txt").write_text("1 1 0.1\n1 2 0.7\n2 1 0.1\n")
    chosen = [f"--algorithm={name}" for name in ("kinds:heaviest", "kinds:vague", "networkx")]
    assert cli("bench", "rows.txt", "--bipartite", "--weight=weight", *chosen, "--out=a")[0] == 0
    (record,) = storage.read_all(Path("a"))
    assert record.score("kinds:heaviest") == Score(Fraction(7, 20), 2)
    assert record.score("exact").density == Fraction(7, 20)
    assert "both sides" in record.failure("kinds:vague").message
    assert record.failure("networkx") == ("cannot take this graph", "it takes no weights")

    chosen = [f"--algorithm={name}" for name in ("kinds:arc", "kinds:vague", "cbds", "exact")]
    assert cli("bench", "rows.txt", "--directed", "--loops=count", *chosen, "--out=b")[0] == 0
    arc, vague, cbds, exact = table("b/results/tables/accuracy.csv")
    assert (arc["Density"], arc["% of optimum"], exact["Density"]) == ("1.000", "66.666", "1.500")
    assert "the sources and the targets" in vague["Outcome"]
    assert cbds["Outcome"].startswith("cannot take this graph")


def test_stored_results_of_format_1():
    (record,) = storage.read_all(SAMPLE)
    assert record.score("exact").density == Fraction(515, 23)
    assert record.score("bahmani@0").passes == 7
    assert [row.cores for row in record.rows("time_solve", "cbds")] == [1, 2]
    assert (record.run.commit[:8], record.run.dirty, record.machine) == ("5d4946e7", True, "sample")
    assert "11 matched, 0 differed" in verdicts.summary(verdicts.judge([record]))


def test_stored_results_of_format_2(cli):
    shutil.copytree(SAMPLE.with_name("format2") / "results", "results")
    (record,) = storage.read_all(Path())
    assert record.score("exact")[:3] == (Fraction(299, 11), 11, Fraction(299, 11))
    assert record.graph.features == ["weights"]
    assert record.failure("networkx").status == "cannot take this graph"
    assert cli("figures")[0] == 0


def test_a_wrong_value_is_not_a_match():
    (record,) = storage.read_all(SAMPLE)
    record.scores = {case: Score(Fraction(45, 2)) for case in record.scores}
    assert "the cause is not known" in {verdict.why for verdict in verdicts.judge([record])}


def test_machines_are_never_mixed():
    (record,) = storage.read_all(SAMPLE)
    run = record.run._replace(machine=record.run.machine._replace(machine="other"))
    other = replace(record, run=run, graph=record.graph._replace(name="ca-HepTh"))
    assert build.select([record, other], None) == [other]
    assert build.select([record, other], record.machine) == [record]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"format_version": 1', '"format_version": 4', "newer"), ("{", "", "damaged")],
)
def test_unreadable_results_are_named(cli, old, new, cause):
    shutil.copytree(SAMPLE / "results", "results")
    path = next(Path("results/asv").glob("*/*-*.json"))
    path.write_text(path.read_text().replace(old, new))
    status, _, err = cli("figures")
    assert status == 1
    assert cause in err


def test_comparing_commits():
    timing, answer, added = (("time", ("a",)), ("track", ("a",)), ("time", ("b",)))
    base = {timing: [1.0, 1.1, 1.2, 1.1], answer: 2.5}
    assert commits.judge(base, base | {timing: [1.1, 3.0, 2.5, 2.0], added: [9.0]}) == []
    assert "slower" in commits.judge(base, base | {timing: [2.0, 2.2, 2.4, 2.2]})[0]
    assert "changed" in commits.judge(base, base | {answer: 2.4})[0]
    assert "fails" in commits.judge(base, base | {timing: None})[0]
    assert commits.judge(base, {})
