"""Hyperedges, against trying every set, and in each form that people store them."""

import csv
import json
import os
import pickle
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsdbench
from brute import LOOP, Brute, subsets
from dsdbench.cli.arguments import parser
from helpers import FEW_DIGITS, exact_costs, proven, readings, workbook

SETS = st.lists(st.integers(0, 6), min_size=1, max_size=4)
ROWS = st.lists(st.tuples(SETS, FEW_DIGITS), min_size=1, max_size=14)


class ByHyperedges(Brute):
    def __init__(self, rows, loops="drop", repeats="merge", costs=None):
        super().__init__([(v, v) for members, _ in rows for v in members], costs=costs)
        for members, weight in rows:
            key = frozenset(members)
            weight = Fraction(str(weight)) * (LOOP[loops] if len(key) == 1 else 1)
            before = self.edges.get(key, 0)
            self.edges[key] = max(before, weight) if repeats == "merge" else before + weight
        self.edges = {key: weight for key, weight in self.edges.items() if weight}

    def weight(self, sources, targets):
        return sum(weight for key, weight in self.edges.items() if key <= sources)


def both(rows, weighted, reading, costs=None):
    rows = rows if weighted else [(members, 1) for members, _ in rows]
    source, weight = (rows, "weight") if weighted else ([members for members, _ in rows], None)
    graph = dsdbench.as_graph(source, *reading, hyperedges=True, weight=weight, cost=costs)
    return graph, ByHyperedges(rows, *reading, costs)


@given(ROWS, st.booleans(), readings, exact_costs)
def test_against_brute_force(rows, weighted, reading, costs):
    graph, brute = both(rows, weighted, reading, costs)
    result, best = dsdbench.densest_subgraph(graph), brute.densest()
    assert (set(result.vertices), result.density) == (best, brute.density(best))
    assert result.optimal and proven(graph, result) == (result.density,) * 2
    assert {frozenset(members): weight for members, weight in graph.hyperedges} == brute.edges
    quick = dsdbench.densest_subgraph(graph, "bahmani", epsilon=0.1)
    assert quick.density == brute.density(quick.vertices) >= result.density / Fraction("4.4")
    assert quick.upper_bound >= result.density
    seed, near = rows[0][0][0], {rows[0][0][0]}
    sets = [x for x in subsets(near | brute.near(near)) if seed in x]
    around = dsdbench.densest_subgraph(graph, around=[seed])
    assert set(around.vertices) == max(sets, key=brute.density)
    assert proven(graph, around) == (brute.density(around.vertices),) * 2


@settings(max_examples=60)
@given(ROWS, st.booleans(), readings, exact_costs)
def test_levels_and_groups(rows, weighted, reading, costs):
    graph, brute = both(rows, weighted, reading, costs)
    found = dsdbench.decompose(graph)
    assert [(x.value, set(x.vertices)) for x in found.levels] == brute.levels()
    assert proven(graph, found).density == found.levels[0].value
    groups, left = dsdbench.dense_groups(graph, None), set(brute.vertices)
    for group in groups:
        assert group.density == brute.density(group.vertices) == brute.density(brute.densest(left))
        left -= set(group.vertices)
    assert not brute.weight(left, left)
    assert not groups or proven(graph, groups).density == groups[0].density


@given(st.lists(st.tuples(SETS, st.floats(1e-9, 1e9)), min_size=1, max_size=9), readings)
def test_weights_that_must_be_rounded(rows, reading):
    graph, brute = both(rows, True, reading)
    result, best = dsdbench.densest_subgraph(graph), brute.density(brute.densest())
    assert brute.density(result.vertices) == result.density <= best <= result.upper_bound
    assert best <= proven(graph, result).upper_bound <= result.density * Fraction("1.000003")


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3, st.integers(0, 5)), min_size=1, max_size=14))
def test_kinds_and_windows(rows):
    table = pd.DataFrame(rows, columns=["user", "shop", "day", "at"])
    options = {"hyperedges": True, "columns": ["user", "shop", "day"]}
    for result in dsdbench.timeline(table, time="at", window=4, step=2, **options):
        own = [row[:3] for row in rows if result.start <= row[3] < result.end]
        brute = ByHyperedges([([*zip(table, row, strict=False)], 1) for row in own])
        best = brute.densest() if own else set()
        assert {*result.members().get(["kind", "vertex"]).itertuples(False, None)} == best
        assert result.density == (brute.density(best) if own else 0)
    graph = dsdbench.as_graph(table, **options)
    result = pickle.loads(
        pickle.dumps(dsdbench.densest_subgraph(graph, around=[("shop", rows[0][1])]))
    )
    assert proven(graph, result).density == graph.density(result.vertices) == result.density


BASKETS = [
    ["a", "b", "c"],
    ["a", "b", "d"],
    ["b", "c", "d"],
    ["a", "c", "d"],
    ["d", "e"],
    ["e", "f", "g"],
]
PAIRS = [(f"order {i}", item) for i, basket in enumerate(BASKETS) for item in basket]
HIF = {"incidences": [{"edge": edge, "node": node} for edge, node in PAIRS]}
FORMS = {
    "spaces": ("# baskets\n" + "".join(" ".join(x) + "\n" for x in BASKETS), ""),
    "commas": ("\ufeff" + "".join(", ".join(x) + "\r\n" for x in BASKETS), ""),
    "padded": ("".join(";".join([*x, ""][:3]) + "\n" for x in BASKETS), ""),
    "padded by R": ("".join(",".join([*x, "NA", "NA"][:4]) + "\n" for x in BASKETS), ""),
    "quoted": (
        "id,items\n" + "".join(f'{i},"{", ".join(x)}"\n' for i, x in enumerate(BASKETS)),
        "--columns items --separator ,",
    ),
    "names": ("item,order\n" + "".join(f"{y},{x}\n" for x, y in PAIRS), "--columns order,item"),
    "lists": (
        "from,to\n" + "".join(f"{x[0]},{';'.join(x[1:])}\n" for x in BASKETS),
        "--columns from,to --separator ;",
    ),
    "HIF": (json.dumps(HIF, indent=1), ""),
    "workbook": (workbook(orders=[("order", "item"), *PAIRS]), "--columns order,item"),
    "parquet": (pd.DataFrame(PAIRS, columns=["order", "item"]).to_parquet(), "--columns 1,2"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_one_answer(cli, form):
    content, flags = FORMS[form]
    Path("data").write_bytes(content.encode() if isinstance(content, str) else content)
    flags = "data", "--hyperedges", *flags.split()
    found = json.loads(cli("solve", *flags, "--json", "--certificate", "proof.json")[1])
    assert (found["vertices"], found["fraction"]) == ([*"abcde"], "1")
    assert "no subgraph is denser" in cli("verify", flags[0], "proof.json", *flags[2:])[1]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("user,shop,day\na,x,1\na,y,1\n", "", "may be a header"),
        ("Item 1,Item 2\negg,ham\negg,\n", "", "may be a header"),
        ("id,items\n1,a|b\n2,a|c\n", "--separator |", "--columns"),
        ("a b\n#tag b c\n", "", "--no-comments"),
        ("a b\nc d\ne,f g\n", "", "--delimiter"),
        (
            "order,item,paid\n1,a,5\n1,b,6\n",
            "--columns order,item --weight paid",
            "differ in weight",
        ),
        ("a,b,c\n1,2,3\n1,2,3,4\n", "--columns a,b,c", "line 3"),
        ("a b c\n", "--weight 3", "--columns"),
        ('{"nodes": []}', "", "incidences"),
        ("a b c\n", "--directed", "--hyperedges"),
        ("a b c\n", "--max-size 2", "--max-size"),
    ],
)
def test_what_is_in_doubt_is_refused(cli, text, flags, cause):
    Path("data").write_text(text)
    status, _, err = cli("solve", "data", "--hyperedges", *flags.split())
    assert status == 1 and cause in err


@pytest.mark.parametrize("ending", ["txt", "json", "csv", "parquet", "graphml", "png", "html"])
@pytest.mark.parametrize("kinds", [False, True])
def test_what_is_saved(ending, kinds):
    options = {"columns": (1, 2, 3)} if kinds else {}
    groups = dsdbench.dense_groups([x for x in BASKETS if x[2:]], 2, hyperedges=True, **options)
    for found in (groups, groups[0]):
        found.save(path := Path(f"out.{ending}"))
        assert path.stat().st_size > 7 and str(found)
    if ending == "csv" and not kinds:
        again = dsdbench.densest_subgraph(path, hyperedges=True, columns=("hyperedge", "vertex"))
        assert (again.vertices, again.density) == (found.vertices, found.density)


@pytest.mark.parametrize(
    "change", [{"shares": []}, {"density": "2"}, {"vertices": ["a"]}, {"kind": "densest"}], ids=str
)
def test_a_forgery_is_rejected(change):
    dsdbench.densest_subgraph(BASKETS, hyperedges=True).save_certificate(path := Path("proof.json"))
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(dsdbench.InputError, match="rejected"):
        dsdbench.verify(BASKETS, path)


def test_a_forgotten_weight_is_refused():
    with pytest.raises(dsdbench.InputError, match="weight='weight'"):
        dsdbench.densest_subgraph([(("a", "b"), 2), (("b", "c"), 3)], hyperedges=True)


def test_weights_of_hif():
    edges = [{"edge": f"order {i}", "attrs": {"paid": 1 + 20 * (i == 5)}} for i in range(6)]
    found = dsdbench.densest_subgraph(HIF | {"edges": edges}, hyperedges=True, weight="paid")
    assert (found.vertices, found.density) == ([*"efg"], 7)


def test_kinds_that_share_labels_from_the_shell(cli):
    Path("t.csv").write_text("user,shop,day\n1,1,1\n2,2,2\n")
    rows = (f"{kind},{v},{v}\n" for kind in ("user", "shop", "day") for v in (1, 2))
    Path("costs.csv").write_text("".join(rows))
    flags = ["--columns", "user,shop,day", "--cost", "costs.csv"]
    outputs = ["--top", "all", "--json", "--certificate", "p.json", "--memberships", "m.csv"]
    groups = json.loads(cli("solve", "t.csv", "--hyperedges", *flags, *outputs)[1])["groups"]
    assert [x["fraction"] for x in groups] == ["1/3", "1/6"]
    assert pd.read_csv("m.csv").set_index("node").loc["shop:2"].tolist() == [2, "shop", 2, 2]
    assert "earlier groups" not in cli("verify", "t.csv", "p.json", *flags)[1]


def references():
    path = Path(os.environ.get("DSDBENCH_HYPER", "absent"), "expected.csv").absolute()
    rows = [*csv.DictReader(path.read_text().splitlines())] if path.exists() else []
    rows = [row | {"file": path.parent / row["file"]} for row in rows]
    everything = os.environ.get("DSDBENCH_REAL_ALL")
    return [row for row in rows if everything or row["file"].stat().st_size < 500_000]


@pytest.mark.parametrize("row", references(), ids=lambda x: f"{x['file'].name} {x['flags']}")
def test_the_reference_answer(row):
    args = parser().parse_args(["solve", "file", *row["flags"].split()])
    options = {name: getattr(args, name) for name in ("columns", "weight", "repeats")}
    result = dsdbench.densest_subgraph(row["file"], hyperedges=True, **options)
    assert (str(result.density), len(result.vertices)) == (row["density"], int(row["vertices"]))
    assert result.optimal
