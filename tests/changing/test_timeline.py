"""Windows of time: their answers against brute force, and their times as people write them."""

import datetime
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from brute import Brute
from helpers import FEW_DIGITS, readings, skewed, threads_, vertex, workbook

timed_rows = st.lists(st.tuples(vertex, vertex, FEW_DIGITS, st.integers(-5, 25)), min_size=1)
lengths = st.sampled_from([1, 2, 2.5, 7, 40])


@given(timed_rows, readings, st.booleans(), lengths, lengths, threads_)
def test_against_brute_force(rows, reading, weighted, window, step, threads):
    options = {"loops": reading[0], "repeats": reading[1], "weight": 3 if weighted else None}
    found = dsdbench.timeline(
        rows, time=4, window=window, step=step, columns=(1, 2), threads=threads, **options
    )
    times = [row[3] for row in rows]
    assert [x.start for x in found] == np.arange(min(times), max(times) + 0.1, step).tolist()
    for result in found:
        own = [row[: 2 + weighted] for row in rows if result.start <= row[3] < result.end]
        brute = Brute(own, *reading)
        best = brute.densest() if brute.edges else set()
        assert (result.vertices, result.end - result.start) == (sorted(best), window)
        assert result.density == result.upper_bound == (brute.density(best) if best else 0)


@pytest.mark.parametrize(
    "options",
    [{}, {"bipartite": True}, {"weight": "fine"}, {"weight": "cents"}, {"max_size": 5}],
    ids=str,
)
def test_a_window_is_a_table_of_its_own(options):
    """There are rows for several batches."""
    table, rng = pd.DataFrame(skewed(0, 300, 12_000), columns=["a", "b"]), np.random.default_rng(0)
    table = table.assign(at=rng.integers(0, 400, len(table)), fine=rng.random(len(table)) ** 9)
    table["cents"], options = table["fine"].round(2), options | {"columns": ("a", "b")}
    found = dsdbench.timeline(table, time="at", window=30, step=9, threads=2, **options)
    for i, result in enumerate(found):
        own = table[(result.start <= table["at"]) & (table["at"] < result.end)]
        fresh = dsdbench.densest_subgraph(own, **options)
        assert (result.density, result.vertices) == (fresh.density, fresh.vertices)
        assert found.to_dataframe().loc[i, "density"] == pytest.approx(float(fresh.density))
    assert pickle.loads(pickle.dumps(found))[-1].members().equals(fresh.members())
    result.save_certificate("proof.json")
    assert dsdbench.verify(own, "proof.json", columns=("a", "b")).density == fresh.density


@pytest.mark.parametrize("later", ["x", (1, 2)], ids=str)
def test_a_window_of_numbers_among_other_labels_has_a_certificate(later):
    own = [(2, 10, 0), (10, 9, 0), (9, 2, 0), (9, 100, 0)]
    if isinstance(later, str):  # in a file, one name makes text of them all
        Path("all.csv").write_text(
            "a,b,at\n" + "".join(f"{u},{v},0\n" for u, v, _ in own) + "x,2,5\n"
        )
    table = "all.csv" if isinstance(later, str) else [*own, (later, 2, 5)]
    dsdbench.timeline(table, time=3, window=5)[0].save_certificate("proof.json")
    assert dsdbench.verify([row[:2] for row in own], "proof.json").density == 1


def test_answers_that_are_too_large_to_keep_are_found_again(monkeypatch):
    rows = [(*row, i) for i, row in enumerate(skewed(0, 100, 600))]
    kept = dsdbench.timeline(rows, time=3, window=200, step=20)
    monkeypatch.setattr("dsdbench.search.windows._ROOM", 1)
    monkeypatch.setattr("dsdbench.search.windows._KEPT", 0)
    again = dsdbench.timeline(rows, time=3, window=200, step=20)
    assert not len(again._solved._solved.vertices)
    assert again.members().equals(kept.members()) and again.to_dataframe().equals(
        kept.to_dataframe()
    )


DATES = pd.to_datetime(
    ["2024-03-02 09:30", "2024-03-02 23:59", "2024-03-03 00:00", "2024-03-14 08:00"]
)
TABLE = pd.DataFrame({"when": DATES, "payer": list("abca"), "payee": list("bcad")})
SECONDS = (DATES - pd.Timestamp(0)) // pd.Timedelta("1s")
SPELLINGS = {
    "dates": DATES,
    "dates in a zone": DATES.tz_localize("Asia/Tokyo"),
    "Python's dates": DATES.date,
    "seconds": SECONDS,
    "milliseconds": 1000 * SECONDS,
    "microseconds": 10**6 * SECONDS,
    "nanoseconds": 10**9 * SECONDS,
    "32 bits": SECONDS.astype("int32"),
    "Arrow's dates": pd.array(DATES.date, "date32[pyarrow]"),
    "floats": SECONDS + 0.25,
    "digits": DATES.strftime("%Y%m%d").astype(int),
} | {
    form: DATES.strftime(form)
    for form in (
        *("%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f+09:00", "%Y/%m/%d %H:%M"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y", "%d %b %Y", "%B %d, %Y"),
        *("%a, %d %b %Y %H:%M:%S -0500", "%Y-%m-%d %H:%M:%S UTC", "%d-%b-%y"),
        *("%H:%M %d/%m/%Y", "%Y-%m-%d %H:%M UTC+2", "%Y%m%dT%H%M%S-0500", "%Y-%m-%d %H:%M-05"),
        *("%a %b %d %Y %H:%M:%S GMT+0200 (CEST)", "%d/%b/%Y:%H:%M:%S +0200", "%d/%m/%y"),
        *("%d%b%Y:%H:%M:%S", "%a %b %d %H:%M:%S +0000 %Y", "%H:%M %d-%m-%Y"),
    )
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_times_as_people_write_them(spelling):
    table = TABLE.assign(when=SPELLINGS[spelling])[::-1]
    table.to_csv("table.csv", index=False)
    table.to_parquet("table.parquet")
    for source in (table, pa.table(table), "table.csv", "table.parquet"):
        found = dsdbench.timeline(source, time="when", window="1d")
        assert [len(x.vertices) for x in found] == [3, 2, *[0] * 10, 2]
        assert found[0].start.tz_localize(None) == pd.Timestamp("2024-03-02")


def test_a_workbook_and_a_start():
    rows = [[x.to_pydatetime(), u, v] for x, u, v in TABLE.values]
    Path("table.xlsx").write_bytes(workbook(Sheet=[list(TABLE), *rows]))
    week = datetime.timedelta(7)
    found = dsdbench.timeline("table.xlsx", time="when", window=week, start="2024-02-25")
    assert [x.vertices for x in found] == [["a", "b", "c"], ["a", "c"], ["a", "d"]]


def test_days_start_at_midnight_though_the_clocks_change(caplog):
    times = pd.to_datetime(["2024-03-30 23:30", "2024-04-01 00:30"]).tz_localize("Europe/Berlin")
    found = dsdbench.timeline(TABLE[:2].assign(when=times), time="when", window="1d")
    assert [(x.start.hour, len(x.vertices)) for x in found] == [(0, 2), (0, 0), (0, 2)]
    assert "days are counted in Europe/Berlin" in caplog.text


def test_offsets_that_differ_are_counted_in_utc():
    rows = [(1, 2, "2024-01-01 10:00 UTC+2"), (2, 3, "2024-01-01T03:30:00-05:30")]
    found = dsdbench.timeline(rows, time=3, window="1h")
    assert [x.start.isoformat() for x in found if x.density] == [
        "2024-01-01T08:00:00+00:00",
        "2024-01-01T09:00:00+00:00",
    ]
    with pytest.raises(dsdbench.InputError, match="one of several"):
        dsdbench.timeline([(1, 2, "2024-01-01 10:00 CST")], time=3, window="1h")


@pytest.mark.parametrize(
    ("day", "zone"), [("2024-09-08", "America/Santiago"), ("2023-11-05", "America/Havana")]
)
@pytest.mark.parametrize("window", ["1d", "12h"])
def test_a_midnight_that_is_skipped_or_comes_twice(day, zone, window):
    noon = pd.Timestamp(f"{day} 12:00", tz=zone)
    (best,) = dsdbench.timeline([(1, 2, noon)], time=3, window=window).top()
    assert best.start <= noon < best.end


def test_a_date_and_a_clock_apart(cli):
    rows = "1 2 2025-04-13 09:00\n2 3 2025-04-13 15:00\n3 1 2025-04-13 15:30\n"
    Path("t.txt").write_text(rows)
    assert "give --time 3,4" in cli("timeline", "t.txt", "--time", 3, "--window", "1h")[2]
    cli("timeline", "t.txt", "--time", "3,4", "--window", "1h", "--members", "members.csv")
    assert pd.read_csv("members.csv")["start"].str[11:13].tolist() == ["09"] * 2 + ["15"] * 3
    frame = pd.read_csv("t.txt", sep=" ", names=["from", "to", "on", "at"], parse_dates=["on"])
    assert len(dsdbench.timeline(frame, time=["on", "at"], window="1h")) == 16
    Path("t.txt").write_text("time src dst\n2025-04-13 09:00 1 2\n")
    assert "may be one time" in cli("solve", "t.txt", "--columns", "src,dst")[2]


def test_rows_in_no_window_are_noted(caplog):
    dsdbench.timeline([(1, 2, t) for t in range(10)], time=3, window=2, step=5, start=1)
    assert "left out 6 of 10 rows" in caplog.text


@pytest.mark.parametrize("max_size", [None, 3])
def test_a_certificate_does_not_depend_on_the_digits_of_other_rows(max_size):
    rows = [("a", "b", 2, 0), ("b", "c", 4, 1), ("c", "d", 0.5, 20)]
    options = {"time": 4, "window": 10, "weight": 3, "max_size": max_size}
    dsdbench.timeline(rows, **options)[0].save_certificate("proof.json")
    assert dsdbench.verify([row[:3] for row in rows[:2]], "proof.json") == (2, 2)


def test_decimal_times_are_what_was_typed():
    found = dsdbench.timeline([(1, 2, 0.1), (2, 3, 0.3), (3, 4, 0.7)], time=3, window=0.1)
    assert [i for i, x in enumerate(found) if x.density] == [0, 2, 6]


@pytest.mark.parametrize(
    ("times", "flags", "cause"),
    [
        ("03/04/2024 05/06/2024", "", "line 2: day and month could be swapped.*--dayfirst"),
        ("13/04/2024 04/13/2024", "", "line .: the (day|month) is to come first"),
        ("13/04/2024 14/04/2024", "--no-dayfirst", "line 2: the month is to come first"),
        (" NaN", "", "2 of the 2 rows have no time in 'at'"),
        ("1700000000 soon", "", "line 3: the time 'soon' is no number"),
        ("25-04-03 25-04-04", "", "the year could be first or last"),
        ("20250413 20250431", "", "not all dates"),
        ("202504 202505", "", "hardly seconds"),
        ("2024-01-01 9999-12-31", "--window 7d", "after 9999|'9999-12-31' is no date"),
        ("1 9223372036854775807", "--window 4e18", "below 2"),
        ("2024-01-01 2024-12-31", "--window 1,5d", "a duration such as"),
        ("2024-01-01 now", "", "line 3: 'now' is no date"),
        ("2024-01-01 2024-02-30", "", "line 3: '2024-02-30' is no date"),
        ("10:00 11:00", "", "line 2: '10:00' is no date"),
        ("2024-01-01T10:00Z 2024-01-01T10:00", "", "line 3: .* has no zone"),
        ("2019 2020", "", "hardly seconds since 1970"),
        ("2024-01-01 2024-12-31", "--step 1s", "31,536,001 windows"),
        ("2024-01-01 2024-12-31", "--window 7", "needs a unit"),
        ("2024-01-01 2024-12-31", "--step 1", "both be plain"),
        ("2024-01-01 2024-12-31", "--window 1M", "a duration such as"),
        ("2024-01-01 2024-12-31", "--window 0d", "more than zero"),
        ("2024-01-01 2024-12-31", "--start 2025-01-01", "after the latest time"),
        ("2024-01-01 2024-12-31", "--directed --max-size 3", "without direction"),
        ("2024-01-01 2024-12-31", "--columns from,at", "--time must name another"),
    ],
)
def test_refusals(cli, times, flags, cause):
    Path("t.csv").write_text("from,to,at\na,b,{}\nb,c,{}\n".format(*times.split(" ")))
    status, out, err = cli("timeline", "t.csv", "--time", "at", "--window", "1d", *flags.split())
    assert (status, out) == (1, "")
    assert pd.Series([err]).str.count(cause).item(), err


def test_the_command(cli):
    TABLE.assign(when=DATES.strftime("%d/%m/%Y"))[:3].to_csv("t.csv", index=False)
    command = [
        "timeline",
        "t.csv",
        "--time",
        "when",
        "--window",
        "2d",
        "--step",
        "1d",
        "--dayfirst",
    ]
    status, out, _ = cli(*command, "--output", "windows.csv", "--plot", "windows.html")
    assert (status, len(out.splitlines())) == (0, 3)  # the second window overlaps the first
    assert out.splitlines()[1].split()[:3] == ["2024-03-02", "2024-03-04", "1"]
    assert pd.read_csv("windows.csv")["density"].tolist() == [1, 0.5]
    found = json.loads(cli(*command, "--json")[1])
    assert (found["top"], found["windows"][1]["start"]) == ([0], "2024-03-03T00:00:00")
    assert Fraction(found["windows"][1]["fraction"]) == Fraction(1, 2)


def test_threads_keep_each_time_with_its_row(eager):
    rows = [(f'"n ""{u}"""', f"n{v}", i % 50) for i, (u, v) in enumerate(skewed(3, 99, 200_000))]
    Path("t.csv").write_text("from,to,at\n" + "".join(f'{u},{v},"{t}"\n' for u, v, t in rows))
    options = {"time": "at", "window": 1, "repeats": "count"}
    expected = dsdbench.timeline(pd.read_csv("t.csv"), **options).to_dataframe()
    assert dsdbench.timeline("t.csv", threads=3, **options).to_dataframe().equals(expected)


def test_a_window_whose_repair_gives_up_is_solved_afresh():
    n = 40_000  # a ring with two chords, along which load has far to go
    pairs = sorted([*((v, (v + 1) % n) for v in range(n)), (0, n // 3), (n // 2, n // 5)])
    found = dsdbench.timeline(
        [(*x, i) for i, x in enumerate(pairs)], time=3, window=n + 2, step=n // 2
    )
    assert found._solved._afresh
    assert found[0].density == dsdbench.densest_subgraph(pairs).density > 1
