"""What the commands print and write for weights, two sides, direction, groups and levels."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import dsdbench

FORMATS = ["csv", "tsv", "edges", "parquet", "graphml", "gml"]
# A clique of five, which touches a clique of four, and a triangle apart.
CLIQUES = [list("abcde"), list("fghi"), list("xyz")]
RINGS = [pair for clique in CLIQUES for pair in itertools.combinations(clique, 2)]
FILES = {
    "rings.txt": "".join(f"{u} {v}\n" for u, v in [*RINGS, ("a", "f")]),
    "pay.csv": "from,to,amount\na,b,10.1\nb,a,0.2\nb,c,1.234e1\nc,a,9\nc,d,0.5\n",
    "costs.csv": "vertex,cost\na,1\nb,1\nc,100\nd,1\n",
    "ratings.csv": "user,movie,stars\n1,1,5\n1,2,4\n2,1,3\n2,2,5\n3,1,4\n3,2,4\n4,3,1\n",
    "follows.txt": "a b\na c\nb c\nb d\na d\ne a\n",
    "empty.txt": "",
}


@pytest.fixture(autouse=True)
def files(isolated):
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.fixture
def run(cli):
    def output(command):
        status, out, err = cli(*command.split())
        assert status == 0, err
        return json.loads(out) if "--json" in command else out

    return output


def test_weights_and_costs(run):
    found = run("solve pay.csv --weight amount --json")
    assert (Fraction(found["fraction"]), found["vertices"]) == (Fraction("31.64") / 3, list("abc"))
    summary = run("solve pay.csv --weight amount --cost costs.csv")
    assert "5.15 (103/20), optimal" in summary
    assert "weight     10.3\ncost       2\n" in summary


@pytest.mark.parametrize("ending", FORMATS)
def test_weights_read_back(run, ending):
    run(f"solve pay.csv --weight amount --output out.{ending}")
    back = dsdbench.read_graph(f"out.{ending}", weight="weight").to_networkx()
    expected = [("a", "b", 10.3), ("a", "c", 9), ("b", "c", 12.34)]
    assert sorted(back.edges(data="weight")) == expected


def test_a_table_keeps_every_digit_of_a_weight(run):
    Path("in.txt").write_text("from,to,weight\na,b,1000000000000\nb,a,0.000000001\n")
    run("solve in.txt --weight weight --output out.csv")
    assert Path("out.csv").read_text() == "source,target,weight\na,b,1000000000000.000000001\n"


def test_two_sides(run):
    found = run("solve ratings.csv --json --output out.txt")
    assert (found["left"], found["right"], found["fraction"]) == ([1, 2, 3], [1, 2], "6/5")
    assert found["vertices"] == [1, 2, 3, 1, 2]
    assert Path("out.txt").read_text() == "1\tleft\n2\tleft\n3\tleft\n1\tright\n2\tright\n"


@pytest.mark.parametrize("ending", FORMATS)
def test_sides_read_back(run, ending):
    run(f"solve ratings.csv --weight stars --output out.{ending}")
    back = dsdbench.read_graph(f"out.{ending}", weight="weight").to_networkx()
    assert nx.is_isomorphic(back, nx.complete_bipartite_graph(3, 2))
    assert back.size("weight") == 25


def test_sides_that_share_no_label_are_written_as_any_graph(run):
    Path("in.csv").write_text("customer,product\n1,tea\n2,tea\n")
    for name in ("out.csv", "out.txt", "out.parquet"):
        run(f"solve in.csv --bipartite --output {name}")
    assert Path("out.csv").read_text() == "source,target\n1,tea\n2,tea\n"
    assert Path("out.txt").read_text() == "1\n2\ntea\n"
    assert pd.read_parquet("out.parquet")["target"].tolist() == ["tea", "tea"]


def test_direction(run):
    found = run("solve follows.txt --directed --json --output out.txt")
    assert (found["sources"], found["targets"]) == (["a", "b"], ["b", "c", "d"])
    assert (found["squared_density"], found["optimal"]) == ("25/6", True)
    assert found["density"] == pytest.approx(5 / 6**0.5)
    assert Fraction(found["upper_bound"]) ** 2 >= Fraction(25, 6)
    assert Path("out.txt").read_text().startswith("a\tsource\nb\tsource\nb\ttarget\n")


@pytest.mark.parametrize("ending", FORMATS)
def test_direction_reads_back(run, ending):
    Path("in.txt").write_text("d a\nd b\nc a\nc b\nc d\na e\n")
    run(f"solve in.txt --directed --output out.{ending}")
    back = dsdbench.read_graph(f"out.{ending}", directed=True).to_networkx()
    assert sorted(map("".join, back.edges)) == ["ca", "cb", "cd", "da", "db"]


def test_groups(run):
    groups = run("solve rings.txt --top 9 --json")["groups"]
    assert [(g["group"], g["vertices"], g["fraction"]) for g in groups] == list(
        zip((1, 2, 3), CLIQUES, ("2", "3/2", "1"), strict=True)
    )
    local = run("solve rings.txt --top 9 --local --json")["groups"]
    assert [(g["vertices"], g["optimal"]) for g in local] == [
        (CLIQUES[0], True),
        (CLIQUES[2], False),
    ]
    table = run("solve rings.txt --top 2").splitlines()
    assert table[2].split() == ["2", "1.5", "(3/2)", "4", "6", "f,", "g,", "h,", "i"]
    assert "without the groups before it" in table[3]
    assert "bound" in run("solve rings.txt --top 9 --local").splitlines()[0]
    assert run("solve empty.txt --top 3 --json")["groups"] == []


@pytest.mark.parametrize("ending", FORMATS)
def test_groups_read_back_without_the_edges_between_them(run, ending):
    run(f"solve rings.txt --top 3 --output out.{ending}")
    assert sorted(dsdbench.read_graph(f"out.{ending}").to_networkx().edges) == RINGS


def test_exports_carry_the_group(run):
    expected = {v: number for number, clique in enumerate(CLIQUES, 1) for v in clique}
    for ending in ("csv", "parquet", "graphml", "txt"):
        run(f"solve rings.txt --top 3 --output out.{ending}")
    for table in (pd.read_csv("out.csv"), pd.read_parquet("out.parquet")):
        assert table["group"].tolist() == [expected[u] for u, _ in RINGS]
    assert dict(nx.read_graphml("out.graphml").nodes(data="group")) == expected
    assert Path("out.txt").read_text() == "".join(f"{v}\t{n}\n" for v, n in expected.items())


def test_decompose(run):
    levels = run("decompose rings.txt --json --output out.csv --certificate proof.json")["levels"]
    assert [(x["vertices"], x["fraction"]) for x in levels] == list(
        zip(CLIQUES, ("2", "7/4", "1"), strict=True)
    )
    lines = Path("out.csv").read_text().splitlines()
    assert (lines[0], lines[6]) == ("vertex,value,level,core", "f,1.75,2,3")
    assert "verified" in run("verify rings.txt proof.json")
    assert "12 vertices in 3 levels" in run("decompose rings.txt --output out.parquet")
    assert pd.read_parquet("out.parquet").equals(pd.read_csv("out.csv"))


def test_a_table_of_levels_runs_no_formula(run):
    Path("in.txt").write_text("=1+1 b\n")
    run("decompose in.txt --output out.tsv")
    assert pd.read_csv("out.tsv", sep="\t")["vertex"].tolist() == ["'=1+1", "b"]


@pytest.mark.parametrize(
    ("command", "drawn"),
    [
        ("solve pay.csv --weight amount --cost costs.csv", True),
        ("solve follows.txt --directed", True),
        ("solve rings.txt --clique 3", True),
        ("solve empty.txt --directed", False),
        ("solve ratings.csv --top 2 --weight stars", True),
        ("solve empty.txt --top 2", False),
        ("decompose pay.csv --weight amount", True),
        ("decompose empty.txt", False),
        ("timeline ratings.csv --time stars --window 2", True),
    ],
)
def test_plots(run, command, drawn):
    """Axes and words are grey, and data has a colour."""
    run(f"{command} --plot out.png")
    coloured = np.ptp(imread("out.png")[..., :3], axis=-1) > 0.2
    assert coloured.sum() > 1000 if drawn else not coloured.any()


def test_members_as_a_table(run):
    Path("in.txt").write_text(FILES["rings.txt"].replace("x", "=x") + "e f\ne g\ne h\n")
    run("solve in.txt --top 3 --members members.csv")
    table = pd.read_csv("members.csv")
    assert list(table) == ["group", "vertex", "weight"]
    assert table.values.tolist()[:2] == [[1, "e", 7], [1, "a", 5]]
    assert table.values.tolist()[-3] == [2, "'=x", 2]
    run("solve follows.txt --directed --members members.parquet")
    assert pd.read_parquet("members.parquet").values.tolist()[0] == ["a", "source", 3]


def test_the_summary_says_what_to_do_next(run, cli):
    assert "only 3 of the 9 asked for" in run("solve rings.txt --top 9")
    assert "asked for" not in run("solve rings.txt --top 3")
    assert run("solve rings.txt").startswith("density    2, optimal\n")
    Path("heavy.txt").write_text("".join(f"{v} {v + 1} {1 + 99 * (v == 5)}\n" for v in range(1200)))
    assert "--min-size" in run("solve heavy.txt --weight 3")
    assert "--max-size" in run("solve heavy.txt")
    assert "-size" not in run("solve rings.txt")
    assert "header" not in cli("solve", "pay.csv")[2]
    assert "--directed" not in cli("decompose", "--help")[1]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve --top 0", "--top must be"),
        ("solve --local", "--top K"),
        ("solve --top 2 --algorithm bahmani", "needs exact"),
        ("solve --top 2 --local --scheduler local", "--scheduler"),
        ("solve --directed --top 2 --local", "--local"),
        ("solve --directed --cost costs.csv", "--cost"),
        ("solve --directed --algorithm charikar", "bahmani"),
        ("solve --weight 3 --algorithm cbds", "greedy++"),
        ("solve --cost costs.csv --output costs.csv", "overwritten"),
        ("decompose --directed", "--directed"),
        ("decompose --output out.gml", "extension"),
        ("decompose --plot out.gif", "extension"),
    ],
)
def test_refusals_come_before_reading(cli, command, cause):
    status, out, err = cli(*command.split(), "nowhere.txt")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert cause in err


def test_a_plot_of_no_groups_says_why():
    (axes,) = dsdbench.dense_groups("empty.txt", 2).plot().axes
    assert not axes.axison
    assert "no dense group" in axes.texts[0].get_text()
