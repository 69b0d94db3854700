"""Episodes against every span, bursts on planted synthetic rings, and one pass."""

import gzip
import io
import json
import pickle
import sys
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench

ROWS = st.lists(
    st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(0, 11), st.integers(1, 4)),
    min_size=1,
    max_size=30,
)
READ = {"time": 3, "columns": (1, 2)}


@pytest.mark.parametrize(
    "options", [{}, {"weight": 4}, {"directed": True}, {"bipartite": True}], ids=str
)
@given(rows=ROWS, k=st.integers(1, 5))
def test_episodes_against_every_span(options, rows, k):
    @cache
    def density(start, end):
        own = [row for row in rows if start <= row[2] < end]
        return (
            own
            and dsdbench.densest_subgraph(own, columns=(1, 2), repeats="count", **options).density
        ) or 0

    @cache
    def best(start, left):
        return (
            max((density(start, x) + best(x, left - 1) for x in range(start + 1, 13)), default=0)
            if left
            else 0
        )

    found = dsdbench.episodes(rows, k, step=1, repeats="count", **READ, **options)
    assert found.optimal and found.total == pytest.approx(best(0, k), rel=1e-12) and len(found) <= k
    assert all(a.end <= b.start for a, b in combinations(found, 2))
    for x in found:
        assert (
            max(density(x.start + 1, x.end), density(x.start, x.end - 1))
            < x.density
            == density(x.start, x.end)
        )


def log(seed, rows=20_000, size=1500):
    rng = np.random.default_rng(seed)
    ends = (size * rng.random((rows, 2)) ** 2).astype(int)
    at = pd.Timestamp("2025-01-01") + pd.to_timedelta(rng.integers(0, 200 * 86_400, rows), "s")
    return pd.DataFrame(
        {"source": ends[:, 0], "target": ends[:, 1], "at": at, "paid": rng.integers(5, 50, rows)}
    )


def with_rows(frame, pairs, start, seconds, paid=20):
    at = pd.Timestamp(start) + pd.to_timedelta(
        np.random.default_rng(1).integers(0, seconds, len(pairs)), "s"
    )
    more = pd.DataFrame(pairs, columns=["source", "target"]).assign(at=at, paid=paid)
    return pd.concat([frame, more], ignore_index=True)


def test_many_steps_stop_within_a_hundredth(monkeypatch):
    exact = dsdbench.episodes(frame := log(0, 3000, 200), 3, time="at", step="1d")
    monkeypatch.setattr("dsdbench.search.episodes.MOST_EXACT", 10)
    near = dsdbench.episodes(frame, 3, time="at", step="1d")
    assert near.total <= exact.total <= near.upper_bound * (1 + 1e-12) <= 1.0101 * near.total
    assert ("within" in str(near)) != near.optimal and "which is optimal" in str(exact)


RING = [*range(1000, 1010)]


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"bipartite": True}], ids=str)
def test_a_ring_of_one_hour(options):
    pairs = [*product(RING[:5], RING[5:])] if options else [*combinations(RING, 2)]
    frame = with_rows(log(0), pairs, "2025-03-01 14:00", 3600)
    first, *others = found = dsdbench.bursts(frame, 3, time="at", **options)
    assert first.vertices == RING and first.p_value < 1e-20 and not others
    assert (
        pd.Timestamp("2025-03-01 14:00")
        <= first.start
        < first.end
        <= pd.Timestamp("2025-03-01 15:00")
    )
    assert first.rows().index.tolist() == [*range(20_000, len(frame))]
    assert found.members()["group"].tolist()[:10] == [1] * 10
    assert pickle.loads(pickle.dumps(found))[0].vertices == RING
    assert (
        dsdbench.bursts(frame, 3, time="at", threads=1, **options)
        .to_dataframe()
        .equals(found.to_dataframe())
    )


def test_old_partners_who_suddenly_pay_far_more():
    pairs = [*combinations(RING, 2)]
    frame = with_rows(
        with_rows(log(0), pairs * 30, "2025-01-01", 200 * 86_400),
        pairs,
        "2025-05-01",
        86_400 * 2,
        5000,
    )
    first = dsdbench.bursts(frame, 1, time="at", weight="paid")[0]
    assert first.vertices == RING and first.p_value < 1e-9
    assert (first.start - pd.Timestamp("2025-05-01")).days == 0 and (
        first.end - first.start
    ).days < 2


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_times_have_no_significant_burst(seed):
    frame = with_rows(log(seed), [*combinations(RING, 2)] * 2, "2025-03-01", 3600)
    frame["at"] = np.random.default_rng(seed).permutation(frame["at"])
    assert all(x.p_value > 0.05 for x in dsdbench.bursts(frame, 5, time="at"))


@given(ROWS)
def test_bursts_of_any_small_table_are_recounted(rows):
    for x in dsdbench.bursts(rows, 3, **READ):
        own = {frozenset(row[:2]) for row in rows if x.start <= row[2] < x.end}
        assert x.density * len(x.vertices) == sum(
            len(pair) == 2 and pair <= {*x.vertices} for pair in own
        )


def test_the_commands(cli):
    with_rows(log(0, 5000), [*combinations(RING, 2)], "2025-03-01", 86_400).to_csv(
        "t.csv", index=False
    )
    for command in (["bursts"], ["episodes", "--step", "20d"]):
        flags = (
            "--time at --top 2 --rows r.csv --members m.csv --output o.csv --plot p.png --json"
        ).split()
        found = json.loads(cli(*command, "t.csv", *flags)[1])[command[0]]
        assert RING in [x["vertices"] for x in found] and len(pd.read_csv("o.csv")) == len(found)
        assert [*pd.read_csv("r.csv")] == ["source", "target", "at", "paid", "group", "start"]


@pytest.fixture
def in_pieces(monkeypatch):
    monkeypatch.setattr("dsdbench.readers.stream.PIECE", 1 << 15)


@pytest.mark.parametrize(
    "options", [{}, {"weight": "paid"}, {"bipartite": True}, {"repeats": "count"}], ids=str
)
def test_one_pass(in_pieces, options):
    frame = with_rows(log(0), [*combinations(range(2000, 2120), 2)] * 2, "2025-03-01", 60)
    Path("t.csv.gz").write_bytes(
        gzip.compress(frame.sample(frac=1, random_state=0).to_csv(index=False).encode())
    )
    graph = dsdbench.read_graph("t.csv.gz", **options)
    exact, whole = (
        dsdbench.densest_subgraph(graph),
        dsdbench.densest_subgraph("t.csv.gz", sample=int(graph.num_edges), **options),
    )
    assert (whole.vertices, whole.density, whole.optimal, whole.margin) == (
        exact.vertices,
        exact.density,
        True,
        None,
    )
    found = dsdbench.densest_subgraph("t.csv.gz", sample=8000, **options)
    true = graph.density(found.vertices)
    assert not found.optimal and "optimal" not in str(found) and exact.density <= found.upper_bound
    assert (
        true > Fraction(9, 10) * exact.density
        and abs(found.density - true) <= found.margin < true / 4
    )
    assert (
        found.vertices
        == dsdbench.densest_subgraph("t.csv.gz", sample=8000, threads=1, **options).vertices
    )
    assert len(found.rows()) >= true * len(found.vertices) / (50 if "weight" in options else 1)


def test_a_pipe(cli, monkeypatch, in_pieces):
    def piped(text, *flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(text))))
        return cli("solve", "-", "--sample", 100, *flags)

    rows = b"source;target;paid\n" + b"Ana;Bo;1,5\n" * 9000
    assert "optimal" in piped(rows, "--weight", "paid")[1]
    assert "pipe" in piped(rows, "--rows", "r.csv")[2]
    assert "line 9002" in piped(rows + b"Ana\n")[2]
    assert "decimal" in piped(rows + b"Ana;Cy;1.5\n" * 9000, "--weight", "paid")[2]
    assert "--encoding" in piped(rows + "Zoë;Bo;1\n".encode("cp1252"))[2]
