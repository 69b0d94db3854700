import gzip
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.image import imread

import dsdbench
from dsdbench.files import atomic
from dsdbench.readers.unpacking import unpack
from helpers import CLEAN, NAMED_CSV


def test_json(cli):
    status, out, _ = cli("solve", "karate", "--json")
    found = json.loads(out)
    assert status == 0
    assert (found["algorithm"], found["fraction"], found["density"]) == ("exact", "21/8", 2.625)
    assert found["upper_bound"] == 2.625
    assert nx.karate_club_graph().subgraph(found["vertices"]).number_of_edges() == 42
    assert not {"passes", "core"} & set(found)
    assert json.loads(cli("solve", "karate", "--json", "--algorithm", "bahmani")[1])["passes"] > 1
    assert json.loads(cli("solve", "karate", "--json", "--algorithm", "cbds")[1])["core"] in (3, 4)


def test_standard_input_and_notes_on_standard_error():
    packed = gzip.compress(("from,to\n" + NAMED_CSV).encode())
    command = [sys.executable, "-m", "dsdbench", "solve", "-", "--json"]
    done = subprocess.run(command, input=packed, capture_output=True, check=True)
    assert json.loads(done.stdout)["vertices"] == ["Ana", "Bo", "José", "Zoë"]
    assert b"'NA'" in done.stderr


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["nowhere.txt"], "no such file"),
        (["bad.txt"], "line 2"),
        (["karate", "--epsilon", "-1"], "epsilon"),
        (["karate", "--threads", "0"], "threads"),
        (["karate", "--threads", "100000"], "threads"),
        (["karate", "--threads", "two"], "threads"),
        (["karate", "--algorithm", "best"], "unknown algorithm"),
        (["karate", "--algorithm", "cbds", "--certificate", "c"], "needs exact"),
        (["karate", "--bipartite"], "leave out --bipartite"),
        (["karate", "--output", "out.xyz"], "extension"),
        (["karate", "--output", "no/out.txt"], "folder"),
        (["bad.txt", "--output", "bad.txt"], "overwritten"),
        (["com-Orkut"], "DSDBENCH_OFFLINE"),
    ],
)
def test_one_clear_line(cli, monkeypatch, args, cause):
    monkeypatch.delenv("DSDBENCH_DATA", raising=False)
    Path("bad.txt").write_text("1 2\n3\n")
    status, out, err = cli("solve", *args)
    assert status != 0
    assert out == ""
    assert cause in err
    assert err.count("\n") == 1


@pytest.mark.parametrize("ending", ["csv", "tsv", "edges", "parquet", "graphml", "gml"])
def test_a_written_subgraph_reads_back(cli, ending):
    names = ["a b", 'c"d', "#e", "f,é"]
    nx.write_graphml(nx.compose(nx.complete_graph(names), nx.Graph([("a b", "z")])), "in.graphml")
    assert cli("solve", "in.graphml", "--output", f"out.{ending}")[0] == 0
    assert nx.utils.graphs_equal(
        dsdbench.read_graph(f"out.{ending}").to_networkx(), nx.complete_graph(names)
    )


def test_vertices_and_formulas(cli):
    Path("in.txt").write_text("=1+1 -5\n")
    for name in ("out.txt", "out.csv", "out.json"):
        cli("solve", "in.txt", "--output", name)
    assert Path("out.txt").read_text() == "-5\n=1+1\n"
    assert Path("out.csv").read_text() == "source,target\n-5,'=1+1\n"
    assert json.loads(Path("out.json").read_text())["vertices"] == ["-5", "=1+1"]


@pytest.mark.parametrize(
    "content",
    ["", CLEAN, "$\\frac$ 東京\n", "".join(f"{i} {i + 1}\n" for i in range(10_000))],
    ids=len,
)
def test_plot(cli, content):
    Path("in.txt").write_text(content)
    assert cli("solve", "in.txt", "--plot", "out.png")[0] == 0
    assert imread("out.png")[..., :3].std() > 0.01


def test_a_failed_write_leaves_the_old_file():
    Path("kept").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic("kept") as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert (os.listdir(), Path("kept").read_text()) == (["kept"], "old")


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(cli, monkeypatch, terminal):
    Path("in.txt").write_text(CLEAN)
    monkeypatch.setattr("dsdbench.progress.DELAY", 0)
    monkeypatch.setattr("dsdbench.readers.opening.unpack", lambda *x: time.sleep(0.5) or unpack(*x))
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda _: terminal, raising=False)
    assert ("reading" in cli("solve", "in.txt")[2]) == terminal


def test_the_public_names():
    assert all(callable(getattr(dsdbench, name)) for name in dsdbench.__all__)


def test_a_flag_about_files_is_said_to_leave_a_dataset_alone(cli):
    status, _, err = cli("solve", "karate", "--skip-rows", 3, "--no-header")
    assert status == 0
    assert "--skip-rows has no effect" in err
    assert "--header has no effect" in err
