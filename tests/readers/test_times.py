"""Times and blanks as people really save them: read rightly, or refused with the cause."""

import datetime
import json
import os
import re
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench.graph.ordered import stable_order
from dsdbench.readers.times.spans import Spans
from helpers import DATA, edges_of, read, table


@pytest.mark.parametrize("case", table(DATA / "times/expected.csv"), ids=lambda case: case["file"])
def test_the_kinds_that_people_report(cli, case):
    command = case["command"], DATA / "times" / case["file"], *shlex.split(case["arguments"])
    status, out, err = cli(*command, "--json")
    if status or not case["expected"]:
        assert status == 1 and case["may_refuse"] and case["may_refuse"] in err, err
        return
    found = json.loads(out)
    if case["command"] == "solve":
        assert found["fraction"] == case["expected"]
        return
    best = found["windows"][found["top"][0]]
    start = pd.Timestamp(best["start"])
    start = start.tz_convert("UTC") if start.tz else start
    assert f"{start:%Y-%m-%dT%H:%M}={best['fraction']}" == case["expected"]


@pytest.mark.parametrize(
    "name", ["short-year-first", "serial-days", "six-digit-dates", "several-in-a-cell"]
)
def test_the_first_flag_of_a_refusal_gives_the_right_answer(cli, name):
    (case,) = (x for x in table(DATA / "times/expected.csv") if x["file"] == f"{name}.csv")
    command = case["command"], DATA / "times" / case["file"], *shlex.split(case["arguments"])
    flag = shlex.split(re.search(r"--(time-format|separator) \S+", cli(*command)[2])[0])
    test_the_kinds_that_people_report(
        cli, case | {"arguments": f"{case['arguments']} {shlex.join(flag)}", "may_refuse": ""}
    )


def moments(cells, window="1d", **options):
    """The start of the window that holds each cell."""
    rows = [(2 * i, 2 * i + 1, *np.atleast_1d(x).tolist()) for i, x in enumerate(cells)]
    found = dsdbench.timeline(rows, **{"time": 3, "columns": (1, 2)} | options, window=window)
    held = np.flatnonzero(found.to_dataframe()["vertices"]).tolist()
    starts = {v: found[i].start for i in held for v in found[i].vertices}
    naive = {v: x.tz_convert("UTC").tz_localize(None) if x.tz else x for v, x in starts.items()}
    return [naive.get(2 * i) for i in range(len(cells))]


DATES = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%-d-%-m-%Y"),
    *("%d/%m/%y", "%-m/%-d/%y", "%d %b %Y", "%B %-d, %Y", "%b %d,%Y", "%a, %d %B %Y", "%d-%b-%y"),
    *("%Y%m%d", "%d%m%Y", "%Y年%m月%d日"),
)
CLOCKS = (
    *(" %H:%M", "T%H:%M:%S", " %-I:%M %p", " %I.%M%P", " %H.%M", " %H%M", "T%H%M%S", "-%H:%M"),
    *(" %H:%M:%S,%f", " %H:%M:%S:123", ", %-H:%M:%S.%f"),
)
ZONES = {"": 0, "Z": 0, " UTC": 0, "+05:30": 330, " -0800": -480, " (GMT-04:00)": -240}
ZONES |= {" CEST": 120, " PDT": -420, "+09:00[Asia/Tokyo]": 540, " GMT+2": 120, " (EST)": -300}
MINUTES = st.lists(st.integers(0, 20 * 24 * 60), min_size=1, max_size=6)


@given(
    st.dates(datetime.date(1975, 1, 1), datetime.date(2024, 1, 1)),
    MINUTES,
    *map(st.sampled_from, (DATES, CLOCKS, [*ZONES])),
)
def test_random_times_are_read_back_or_refused(day, minutes, date, clock, zone):
    times = [pd.Timestamp(day) + pd.Timedelta(minutes=x) for x in minutes]
    cells = [x.strftime(date + clock) + zone for x in times]
    expected = [x - pd.Timedelta(minutes=ZONES[zone]) for x in times]
    try:
        assert moments(cells, "1min") == expected
    except dsdbench.InputError as error:
        assert re.search("swapped|first or last", str(error)) and "%Y" not in date[:2]
        assert max(x.day for x in times) <= 12 or "%y" in date
        assert moments(cells, "1min", dayfirst=date.index("d") < date.index("m")) == expected
    if not zone and "123" not in clock:
        assert moments(cells, "1min", time_format=date + clock) == expected


@given(st.integers(2 * 10**7, 28 * 10**6), MINUTES, st.sampled_from([1, 10**3, 10**6, 10**9]))
def test_random_counts_since_1970_are_read_back(first, minutes, per):
    seconds = [60 * (first + x) + 7 for x in minutes]
    expected = [pd.Timestamp(x - 7, unit="s") for x in seconds]
    assert moments([x * per for x in seconds], "1min") == expected
    days = [25_569 + x / 86_400 for x in seconds]
    assert moments(days, "1min", time_format="excel") == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([0, 20, 90_000], ["1970-01-01", "1970-01-01", "1970-01-02"]),
        (["2024-01-01", "2024-01-02T10:00:00.5"], ["2024-01-01", "2024-01-02"]),
        (["1/15/25", "1/15/29"], ["2025-01-15", "2029-01-15"]),
        (["1/15/49", "2/15/51"], ["1949-01-15", "1951-02-15"]),
        ([1750000000, 0, 1750000001], ["2025-06-15", None, "2025-06-15"]),
        (["2025-06-15", "0000-00-00", "2025-06-16"], ["2025-06-15", None, "2025-06-16"]),
        (["2025-06-15", "1970-01-01", "2025-06-16"], ["2025-06-15", None, "2025-06-16"]),
        (["2025-07-01 23:00 Asia/Tokyo"], ["2025-06-30 15:00"]),
    ],
)
def test_more_readings(cells, expected):
    assert moments(cells) == [x and pd.Timestamp(x) for x in expected]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["2024-01-01 10:00 IST"], "ambiguous"),
        (["2024-01-01 10:00 or so"], "is no date"),
        (["2024-01-01 13:00 am"], "is no date"),
        (["2024-01-01 10:61"], "is no date"),
        (["2024-13-01"], "is no date"),
        (["0002-01-01", "2024-01-01"], "is no date"),
        (["2024-01", "2024-02"], "whole month"),
        (["0930", "1015"], "hardly seconds"),
        ([45720, 45721], "--time-format excel"),
        ([45720, 1750000000], "different sizes"),
        ([2501170930, 2501171015], "too far from now"),
        ([1.70e9, 1.71e9, 1.72e9], "lost the digits"),
        (["2024-11-03 01:30 America/New_York"], "skipped or repeated"),
    ],
)
def test_more_refusals(cells, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        moments(cells)


def test_impossible_dates_are_all_named(cli):
    days = ["07/31/1998-05:30", *["07/32/1998-05:31"] * 5]
    Path("t.csv").write_text("from,to,minute\n" + "".join(f"a,b,{day}\n" for day in days))
    err = cli("timeline", "t.csv", "--time=minute", "--window=1h")[2]
    assert re.findall(r"line (\d)", err) == [*"34567"] and "correct or empty those cells" in err


@pytest.mark.parametrize(
    ("text", "hours"),
    [("P0.5D", 12), ("PT1M", Fraction(1, 60)), ("P1DT2H", 26), ("1 days 02:30:00", 26.5)],
)
def test_lengths(text, hours):
    assert Spans.of(text, None).window == hours * 3600 * 10**6


@pytest.mark.parametrize("text", ["P1M", "1MS", "P1Y", "1ME", "2mo", np.timedelta64(1, "M")])
def test_a_month_is_no_length(text):
    with pytest.raises(dsdbench.InputError, match="no one length"):
        Spans.of(text, None)


def test_later_windows_start_on_time_after_a_day_without_midnight():
    found = dsdbench.timeline(DATA / "times/no-midnight.parquet", time="seen", window="12h")
    assert {x.start.hour for x in found[1:]} == {0, 12}


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("before", [3, 500])
def test_a_row_with_one_end_is_left_out(mark, header, before):
    rows = [(i, i + 1, 9000) for i in range(before)] + [(1, "", 9000), ("", 2, 9000), (7, 9, 9000)]
    lines = [("source", "target", "gas")] * header + rows
    graph = read("".join(mark.join(map(str, row)) + "\n" for row in lines))
    assert edges_of(graph) == {frozenset(row[:2]) for row in rows if "" not in row}
    assert re.search(f"left out 2 rows .* line {before + 1 + header}", " ".join(graph.notes))


def test_blanks_are_refused_when_they_are_most_rows():
    with pytest.raises(dsdbench.InputError, match="2 of the 3 rows have no value in 'to'"):
        read("from,to\na,\nb,\nc,d\n")


def test_a_spreadsheets_zero():
    graph = read("from,to,amount\na,b,$ 5.00\nb,c, $ -   \nc,a,$1\n", weight="amount")
    assert graph.density("abc") == 2


BIG = 2**60
COLUMNS = {"from": [BIG, BIG + 1, None, BIG + 2], "to": [BIG + 1, BIG + 2, None, BIG]}
COLUMNS |= {"w": [BIG // 8 + 1, 1, None, 1], "at": ["2024-01-01"] * 2 + [None, "2024-01-01"]}


def wide():
    return pl.DataFrame(COLUMNS).cast({"from": pl.Int128, "to": pl.Int128})


def saved(frame):
    frame.write_parquet("table.parquet")
    return "table.parquet"


@pytest.mark.parametrize(
    "make",
    [
        lambda: pa.table(COLUMNS),
        lambda: pl.DataFrame(COLUMNS),
        lambda: pa.table(COLUMNS).to_pandas(types_mapper=pd.ArrowDtype),
        lambda: pd.DataFrame({name: pd.array(cells) for name, cells in COLUMNS.items()}),
        lambda: [
            dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)
        ],
        wide,
        lambda: saved(wide()),
    ],
)
def test_a_null_does_not_make_floats_of_whole_numbers(make):
    (found,) = dsdbench.timeline(make(), time="at", window="1d", weight="w", max_size=2)
    assert (found.vertices, found.density) == ([BIG, BIG + 1], Fraction(BIG // 8 + 1, 2))


def test_polars_and_a_blank_last_line():
    Path("t.csv").write_text("from,to\n1,2\n2,3\n3,x\n\n")
    assert dsdbench.densest_subgraph(pl.read_csv("t.csv")).density == Fraction(3, 4)


def test_a_timeline_refuses_the_ends_that_solve_does(cli):
    text = (DATA / "times/call-records.csv").read_text().replace("calling,called", "who,whom")
    Path("t.csv").write_text(text)
    for command in (["solve"], ["timeline", "--time=began", "--window=1d"]):
        assert "--columns" in cli(*command, "t.csv")[2].partition("error")[2]


def test_names_with_commas_are_no_lists():
    rows = [("Li, Ana", "Paris, Texas"), ("Paris", "Texas"), ("Ng, Bo", "Li, Ana")]
    assert dsdbench.as_graph(pd.DataFrame(rows, columns=["from", "to"])).num_vertices == 5


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_fork_while_another_thread_fills_a_property(monkeypatch):
    import signal
    import threading

    from dsdbench.results import found as result

    first, second = (dsdbench.densest_subgraph([(1, 2)]) for _ in range(2))
    inside, done, real = threading.Event(), threading.Event(), result.labels_of
    monkeypatch.setattr(result, "labels_of", lambda *_: inside.set() or done.wait())
    (thread := threading.Thread(target=lambda: first.vertices)).start()
    inside.wait()
    monkeypatch.setattr(result, "labels_of", real)
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(20)
        os._exit(second.vertices != [1, 2])
    done.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize(
    "odd", ["0001-01-01", "9999-12-31", "1970-01-01", "0000-01-01", "2024-03-05"]
)
@pytest.mark.parametrize("clock", ["", " 10:30", "T10:30:59.25", "T23:00:00Z", "T23:00:00+02:00"])
def test_iso_dates_read_alike_in_arrow_and_as_any_layout(odd, clock):
    """A space before each keeps them from Arrow."""

    def outcome(pad):
        days = ["2024-02-28", "2024-02-29", "2024-03-01", odd]
        rows = pd.DataFrame({"u": [1, 2, 3, 4], "v": 0, "at": [pad + x + clock for x in days]})
        try:
            found = dsdbench.timeline(rows, time="at", window="1d", columns=["u", "v"])
        except dsdbench.InputError as error:
            return str(error)
        return found.to_dataframe().to_csv(), found.notes

    assert outcome("") == outcome(" ")


@given(st.lists(st.integers(-(2**62) + 1, 2**62 - 1) | st.integers(0, 3)), st.integers(0, 60))
def test_the_order_of_times_is_stable(values, shift):
    times = np.array(values, np.int64) >> shift << shift // 2
    assert stable_order(times).tolist() == sorted(range(len(times)), key=times.__getitem__)
