"""`rows()` gives back the user's own rows, and every table joins to theirs."""

import csv
import gzip
import io
import os
from pathlib import Path

import networkx as nx
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench

TEXT = """id,from,to,amount,memo,group
001,Ana,Bo,"1,200.50",=1+1,x
002,Bo,Cy,5.00,"two
lines",x
003,Zed,Ana,1,,y
004,Cy,Cy,9,loop,y
005,Cy,Ana,7,,z
006,NULL,Ana,7,no payer,z
007,Bo,Ana,2,again,z
008,Di,Ana,2,,z
009,Di,Bo,2,,z
010,Di,Cy,2,,z
"""
INSIDE = ["001", "002", "005", "007", "008", "009", "010"]
ROWS = st.lists(st.tuples(*[st.integers(0, 6)] * 3, st.integers(0, 9)), min_size=1, max_size=25)


@pytest.mark.parametrize("name", ["t.csv", "t.csv.gz"])
def test_every_column_is_as_it_was_typed(name):
    Path(name).write_bytes(gzip.compress(TEXT.encode()) if name.endswith("gz") else TEXT.encode())
    rows = dsdbench.densest_subgraph(name).rows()
    header, *typed = csv.reader(io.StringIO(TEXT))
    assert [*rows] == [*header, "dsdbench_group"]
    assert rows.to_numpy().tolist() == [[*row, 1] for row in typed if row[0] in INSIDE]


def test_the_file_of_rows_keeps_its_guard(cli):
    Path("t.csv").write_text(TEXT)
    assert not cli("solve", "t.csv", "--rows", "r.csv")[0]
    assert not cli("solve", "t.csv", "--rows", "r.parquet", "--where", "amount < 100")[0]
    saved = pd.read_csv("r.csv", dtype=str, keep_default_na=False)
    assert saved["id"].tolist() == INSIDE and saved["memo"][:3].tolist() == [
        "'=1+1",
        "two\nlines",
        "",
    ]
    assert pd.read_parquet("r.parquet")["id"].tolist() == INSIDE[1:]
    assert "overwritten" in cli("solve", "t.csv", "--rows", "t.csv")[2]


def test_a_changed_table_is_refused():
    Path("t.csv").write_text(TEXT)
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3]})
    found, kept = dsdbench.densest_subgraph("t.csv"), dsdbench.densest_subgraph(frame)
    frame.loc[0, "source"] = 9
    assert kept.rows()["source"].tolist() == [1, 2]
    Path("t.csv").write_text(TEXT.replace("again", "other"))
    os.utime("t.csv", ns=(1, 1))
    with pytest.raises(dsdbench.InputError, match="has changed"):
        found.rows()


def test_frames_keep_their_types_and_index():
    frame = pd.read_csv(io.StringIO(TEXT)).drop(columns="group").set_index("id")
    expected = frame.loc[[*map(int, INSIDE)]].assign(group=1)
    pd.testing.assert_frame_equal(dsdbench.densest_subgraph(frame).rows(), expected)
    lazy = pl.from_pandas(frame.reset_index()).lazy()
    assert dsdbench.densest_subgraph(lazy).rows()["id"].tolist() == expected.index.tolist()


def test_a_source_that_is_no_table_gives_its_edges():
    rows = dsdbench.dense_groups(
        nx.disjoint_union(nx.complete_graph(3), nx.path_graph(2)), 2
    ).rows()
    assert rows.to_numpy().tolist() == [[0, 1, 1], [0, 2, 1], [1, 2, 1], [3, 4, 2]]


def holds(found, row, options):
    if options.get("hyperedges"):
        return all(x in side for x, side in zip(row, found._sides, strict=False))
    if found.sources is not None or found.left is not None:
        first, second = (
            (found.left, found.right) if found.sources is None else (found.sources, found.targets)
        )
        return row[0] in first and row[1] in second and (row[0] != row[1] or found.left is not None)
    proper = row[0] != row[1] or options.get("loops") == "count"
    return proper and {*row[:2]} <= {*found.vertices}


WAYS = [{}, {"loops": "count"}, {"directed": True}, {"bipartite": True}, {"weight": "c"}]
WAYS += [{"reweight": "rarity"}, {"hyperedges": True, "columns": ["a", "b", "c"]}]


@pytest.mark.parametrize("options", WAYS, ids=str)
@given(rows=ROWS)
def test_rows_of_groups_and_windows_against_a_scan(rows, options):
    frame, options = (
        pd.DataFrame(rows, columns=[*"abct"]),
        {"columns": ["a", "b"], "repeats": "count"} | options,
    )
    groups = dsdbench.dense_groups(frame, 3, **options)
    expected = [[*x, g.group] for x in rows for g in groups if holds(g, x, options)]
    assert groups.rows().to_numpy().tolist() == expected
    windows = dsdbench.timeline(frame, time="t", window=4, step=2, **options)
    expected = [
        [*x, w.start]
        for x in rows
        for w in windows
        if w.start <= x[3] < w.end and holds(w, x, options)
    ]
    assert windows.rows().to_numpy().tolist() == expected
    assert windows[0].rows().to_numpy().tolist() == [
        x for x in expected if x[4] == windows[0].start
    ]
    alone = [x for w in windows for x in own_members(frame, w, options)]
    assert windows.members().iloc[:, 2:].to_numpy().tolist() == alone


def own_members(frame, window, options):
    own = frame[(frame["t"] >= window.start) & (frame["t"] < window.end)]
    found = dsdbench.densest_subgraph(own, **options) if window.density else window
    return found.members().to_numpy().tolist()


def test_a_row_of_several_ends_comes_once():
    Path("t.csv").write_text("from,to\na,b;c\nb,c\nx,y\n")
    assert dsdbench.densest_subgraph("t.csv", separator=";").rows()["to"].tolist() == ["b;c", "c"]


def test_the_rows_of_baskets():
    Path("t.txt").write_text("a b c\n# note\nx y\na b\nb c\na c\n")
    rows = dsdbench.densest_subgraph("t.txt", hyperedges=True).rows()
    assert rows["column 2"].tolist() == ["b", "b", "c", "c"]


def test_tables_join_by_plain_labels():
    frame = pd.DataFrame({"user": [1, 1, 2, 2], "film": [1, 2, 1, 2]})
    groups = dsdbench.dense_groups(frame, 1)
    both = [[1, "user"], [2, "user"], [1, "film"], [2, "film"]]
    assert groups.memberships()[["id", "side"]].to_numpy().tolist() == both
    assert dsdbench.decompose(frame).to_dataframe()[["vertex", "side"]].to_numpy().tolist() == both
    groups.save("g.graphml")
    nodes = nx.read_graphml("g.graphml").nodes
    assert [
        [int(nodes[x]["vertex"]), nodes[x]["side"]] for x in groups.memberships()["node"]
    ] == both
