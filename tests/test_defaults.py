"""No wrong result, loss or leak under default settings."""

import json
import os
import re
import xml.etree.ElementTree as ET
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench.bench import known
from helpers import DATA, readings, rows_of

TABLE = "from,to,at\na,b,1\nb,c,1\nc,a,1\nc,d,2\nx,y,30\n"
CALLS = {
    "solve": dsdbench.densest_subgraph,
    "groups": lambda *a, **k: dsdbench.dense_groups(*a, 2, **k),
    "a later group": lambda *a, **k: dsdbench.dense_groups(*a, 2, **k)[1],
    "levels": dsdbench.decompose,
    "timeline": lambda *a, **k: dsdbench.timeline(*a, time="at", window=9, **k),
    "window": lambda *a, **k: dsdbench.timeline(*a, time="at", window=9, **k)[0],
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("target", ["g.csv", "costs.csv", "link.csv", "link.png"])
def test_no_writer_replaces_an_input(call, target):
    costs = "".join(f"{x},1\n" for x in "abcdxy")
    Path("g.csv").write_text(TABLE)
    Path("costs.csv").write_text(costs)
    os.symlink("g.csv", "link.csv")
    os.symlink("g.csv", "link.png")
    found = CALLS[call]("g.csv", cost="costs.csv")
    for save in (found.save, getattr(found, "save_certificate", found.save)):
        with pytest.raises(dsdbench.InputError, match="would be overwritten"):
            save(target)
    assert (Path("g.csv").read_text(), Path("costs.csv").read_text()) == (TABLE, costs)


def test_no_command_replaces_a_part(cli):
    Path("part1.csv").write_text("1,2\n")
    status, _, err = cli("solve", "part*.csv", "--scheduler", "local", "--output", "part1.csv")
    assert status == 1 and "would be overwritten" in err


def test_an_explicit_top_names_only_its_windows(cli):
    Path("g.csv").write_text(
        "from,to,at\nEarly,Bird,1\nAna,Bo,11\nBo,Cy,11\nCy,Ana,11\nLate,Owl,21\n"
    )
    command = "timeline g.csv --time at --window 10 --json --members m.csv --plot p.html".split()
    for flags, named in (([], True), (["--top", "1"], False)):
        out = cli(*command, *flags)[1]
        for text in (out, Path("m.csv").read_text(), Path("p.html").read_text()):
            assert ("Ana" in text, "Early" in text, "Owl" in text) == (True, named, named)
        assert [x["density"] for x in json.loads(out)["windows"]] == [0.5, 1, 0.5]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.edges"])
def test_labels_come_back_from_our_own_tables(name):
    labels = ["+447100900123", "-x", "@name", "=1+1", "'=1+1", "'s", "-5"]
    dsdbench.densest_subgraph([*combinations(labels, 2)]).save(name)
    assert dsdbench.read_graph(name).labels.tolist() == sorted(labels)
    if name != "out.edges":
        cells = set(re.split(r"[,\t\n]", Path(name).read_text()))
        assert {"+447100900123", "'-x", "'@name", "'=1+1"} <= cells and "=1+1" not in cells


def forged(cli, source, change, *flags):
    proof = json.loads(Path("proof.json").read_text())
    assert cli("verify", source, "proof.json", *flags)[0] == 0
    Path("proof.json").write_text(json.dumps(change(proof)))
    status, out, err = cli("verify", source, "proof.json", *flags)
    assert (status, out) == (1, "") and "\x1b" not in err


@pytest.mark.parametrize(
    "more",
    [
        {"clique": 7},
        {"clique": "\x1b[2J"},
        {"version": "\x1b[2J"},
        {"\x1b": 1},
        {"hops": -1},
    ],
)
def test_a_field_that_is_not_checked_is_an_error(cli, more):
    Path("h.txt").write_text("1 2 3\n2 3 4\n1 2\n")
    assert cli("solve", "h.txt", "--hyperedges", "--certificate", "proof.json")[0] == 0
    forged(cli, "h.txt", lambda proof: proof | more)


@pytest.mark.parametrize(
    "change",
    [
        lambda p: p | {"first": 0},
        lambda p: p | {"first": 1},
        lambda p: p | {"first": 99},
        lambda p: p | {"without": p["without"] | {"sources": [1, 2]}},
        lambda p: p | {"groups": [p["groups"][0] | {"clique": 3}]},
        lambda p: (
            p
            | {
                "groups": [
                    {
                        x: y
                        for x, y in p["groups"][0].items()
                        if x not in ("unit", "rounds", "units", "shares")
                    }
                ]
            }
        ),
    ],
)
def test_a_later_group_says_no_more_than_it_proves(cli, change):
    dsdbench.dense_groups("karate", 2)[1].save_certificate("proof.json")
    forged(cli, "karate", change)


@pytest.mark.parametrize(
    "flags", [[], ["--top", "2"], ["--around", "a\x1b[2J"], ["--weight", "w"], ["--bipartite"]]
)
def test_no_escape_sequence_reaches_the_terminal(cli, flags):
    Path("g.csv").write_text("from\x1b[1m,to,w\na\x1b[2J,b,1\nb,c,1\nc,a\x1b[2J,\x1b[3m\n")
    reading = "--columns", "1,2", "--header"
    printed = cli("solve", "g.csv", *reading, *flags, "--certificate", "proof.json")
    printed += cli("verify", "g.csv", "proof.json", *reading)
    assert "\x1b" not in "".join(map(str, printed))


@pytest.mark.parametrize(
    "share", ["1e-3000", "1e-999999999", "1e999999999", "1/" + "9" * 40, 1e-300]
)
def test_a_share_past_the_limit_is_refused(share):
    with pytest.raises(dsdbench.InputError, match="at most 30 digits"):
        dsdbench.densest_subgraph("karate", quasi_clique=share)


def test_a_share_at_the_limit_is_proven():
    found = dsdbench.densest_subgraph("karate", quasi_clique="1e-30")
    found.save_certificate("proof.json")
    assert dsdbench.verify("karate", "proof.json").density == found.surplus


@pytest.mark.parametrize("order", [1, -1])
def test_merging_keeps_the_heavier_of_two_close_weights(order):
    rows = [((1, 2, 3), 10**16 + 1), ((1, 2, 3), 10**16)][::order]
    found = dsdbench.densest_subgraph(rows, hyperedges=True, weight="weight", repeats="merge")
    assert found.density == Fraction(10**16 + 1, 3)


@given(rows_of([st.sampled_from([0, 1, 2, 0.25, 7, 1e30, 1 / 3])]), readings)
def test_weighted_core_numbers(rows, reading):
    graph = dsdbench.as_graph(rows, *reading, weight="weight")
    left, level, expected = set(graph.labels.tolist()), 0, {}

    def weight(vertices):
        return graph.density(vertices) * len(vertices)

    while left:  # a loop counts twice, as an edge's two ends do
        degree, v = min((weight(left) - weight(left - {v}) + weight({v}), v) for v in left)
        expected[v] = level = max(level, degree)
        left.remove(v)
    assert dict(dsdbench.core_numbers(graph)) == expected


@pytest.mark.parametrize("asked", [{"clique": 4}, {"reweight": "overlap"}])
def test_where_nothing_counts_there_are_no_vertices(asked):
    found = dsdbench.densest_subgraph(nx.cycle_graph(5), **asked)
    assert (found.vertices, found.density, found.optimal) == ([], 0, True) and str(found)
    found.save_certificate("proof.json")
    assert dsdbench.verify(nx.cycle_graph(5), "proof.json").upper_bound == 0


def test_a_kind_replaces_no_column():
    table = pd.DataFrame([(1, 1, 1), (2, 1, 1)], columns=["group", "density", "weight"])
    found = dsdbench.dense_groups(table, 1, hyperedges=True, columns=[*table]).to_dataframe()
    assert found.loc[0, ["group", "density", "weight", "group vertices"]].tolist() == [1, 0.5, 2, 2]


@pytest.mark.parametrize("hyperedges", [False, True])
def test_lift_is_from_the_true_weights(hyperedges):
    rows = [(1, 2, 1), (2, 3, 1), (3, 1, 1), (4, 5, 10**30)]
    triangle = dsdbench.dense_groups(rows, 2, weight="weight", hyperedges=hyperedges)[1]
    assert triangle.lift == Fraction(10**30 + 3, 3)


def test_a_timeline_tells_all_that_solve_does(cli):
    rows = "".join(f"{'abc'[i % 3]},{'bca'[i % 3]},{i}\n" for i in range(300))
    Path("g.csv").write_text(f"from,to,at\n{rows}a,a,5\n")
    command = "timeline g.csv --time at --window 1000 --json --plot page.html".split()
    _, out, err = cli(*command)
    window = dsdbench.timeline("g.csv", time="at", window=1000)[0]
    solved = cli("solve", "g.csv", "--json")[1]
    for text in (out, err, Path("page.html").read_text(), str(window.notes), solved):
        assert "merged 297" in text and "dropped 1 loop" in text


def test_the_mmr_drops_small_overlaps():
    true = [frozenset("abcd"), frozenset("wxyz")]
    assert known.score([frozenset("abef"), frozenset("wxy")], true).mmr == 0.75 / 2


def test_groups_that_share_no_label_are_an_error(cli):
    Path("known.txt").write_text("0 1 2\n")
    Path("theirs.txt").write_text("a b c\n")
    status, _, err = cli(*"bench karate --known known.txt --algorithm theirs.txt --out o".split())
    assert status == 1 and "no label of its groups" in err


def test_graphml_is_well_formed_and_its_edges_have_their_own_ids():
    rows = [("a\x01", "b"), ("b", "c"), ("c", "a\x01")] * 2
    dsdbench.densest_subgraph(rows, repeats="count").save("g.graphml")
    assert len({edge.get("id") for edge in ET.parse("g.graphml").iterfind(".//{*}edge")}) == 6


def test_one_large_hyperedge_lists_no_pairs():
    found = dsdbench.densest_subgraph([range(20_000)], hyperedges=True)
    assert found.pair_share == 1 and "100%" in str(found)


@given(st.lists(st.sets(st.integers(0, 9), min_size=2), min_size=1, max_size=8))
def test_the_pairs_that_share_a_hyperedge(rows):
    found = dsdbench.densest_subgraph(rows, hyperedges=True)
    inner = {x for row in rows if row <= {*found.vertices} for x in combinations(sorted(row), 2)}
    assert found.pair_share == Fraction(len(inner), len([*combinations(found.vertices, 2)]))


def test_one_long_label_widens_no_other():
    names = ["x" * 100_000, *map(str, range(20_000))]
    groups = dsdbench.dense_groups([(x, y) for x in names for y in "01"], 1, bipartite=True)
    assert groups.memberships()["id"].str.len().sum() < 400_000


def cliques(count, weigh):
    return [
        (4 * c + u, 4 * c + v, weigh(c)) for c in range(count) for u, v in combinations(range(4), 2)
    ]


@pytest.mark.parametrize(
    ("weigh", "asked"),
    [
        (lambda c: 1, {}),
        (lambda c: c + 1, {}),
        (lambda c: c + 1, {"hyperedges": True}),
        (None, {"clique": 3}),
        (None, {"quasi_clique": 0.5}),
    ],
)
def test_the_certificate_of_all_groups_grows_as_the_graph_does(weigh, asked):
    sizes = []
    for count in (20, 200):
        rows = cliques(count, weigh) if weigh else [x[:2] for x in cliques(count, int)]
        reading = {"weight": "weight"} if weigh else {}
        groups = dsdbench.dense_groups(rows, None, **reading, **asked)
        groups.save_certificate("proof.json")
        assert len(groups) == count and dsdbench.verify(rows, "proof.json")
        sizes.append(Path("proof.json").stat().st_size)
    assert sizes[1] < 15 * sizes[0]


@pytest.mark.parametrize("asked", [{}, {"local": True}, {"clique": 3}])
@pytest.mark.parametrize("seed", range(3))
def test_groups_that_share_an_even_split(asked, seed):
    network = nx.relaxed_caveman_graph(60, 5, 0.3, seed)
    network.add_edges_from(nx.gnm_random_graph(80, 200, seed).edges)
    groups = dsdbench.dense_groups(network, None, **asked)
    groups.save_certificate("proof.json")
    assert dsdbench.verify(network, "proof.json").density == groups[0].density


def test_an_even_split_hides_no_denser_set():
    rows = cliques(30, lambda c: c + 1)
    dsdbench.dense_groups(rows, None, weight="weight").save_certificate("proof.json")
    proof = json.loads(Path("proof.json").read_text())
    assert proof["version"] == 5
    del proof["groups"][20]
    Path("proof.json").write_text(json.dumps(proof))
    with pytest.raises(dsdbench.InputError, match="rejected"):
        dsdbench.verify(rows, "proof.json")


def test_a_stored_certificate_of_format_5():
    assert dsdbench.verify(cliques(14, lambda c: c + 1), DATA / "format5/groups.json").density == 21
