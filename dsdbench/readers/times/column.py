"""From one column of any type, or a date's and a clock's, to the time of each row."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import joined_arrow
from dsdbench.readers.hints import Request
from dsdbench.readers.sample import NO_VALUE
from dsdbench.readers.times import numbers
from dsdbench.readers.times.cells import TimeCells
from dsdbench.readers.times.dates import YEARS, read_dates
from dsdbench.spelling import option

_TEXT = pa.large_string()
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?$"
# What programs write for no date: their own day 0. Nothing real lies so far before all others.
_ORIGINS = np.array(
    ["1970-01-01", "1900-01-01", "1899-12-30", "1899-12-31", "0001-01-01"], "M8[us]"
)
_SAMPLE = 1000  # cells: if none of so many is a number, most are not
_APART = np.timedelta64(3653, "D")


def read_times(
    columns: Sequence[Any], name: str, place: Callable[[int], str], request: Request
) -> tuple[Any, Array]:
    """From Arrow's arrays: a pandas Series of the times that there are, and which rows have one."""
    count, others = len(columns[0]), request.witnesses.get("time")
    if others:
        columns = [joined_arrow([own, *more]) for own, more in zip(columns, others, strict=True)]
    values = columns[0]
    if columns[1:] or request.hints.time_format or (read := _standard(values)) is None:
        read = values = _joined(*map(in_arrow, columns)) if columns[1:] else in_arrow(values)
    times, given = _times(TimeCells(name, read, place, request))
    request.agree("time", times[count:][given[count:]].tolist(), option("time_format"))
    if len(rows := np.flatnonzero(~given[:count])):
        shown = values[rows[0]].as_py()
        lack = f"no time{'' if shown is None else f' but “{shown}”'} in {name}"
        request.leave_out(len(rows), count, place(int(rows[0])), lack)
    return times[:count][given[:count]].reset_index(drop=True), given[:count]


def _standard(texts: Any) -> Any:
    """Timestamps, if all are text in ISO 8601, without a zone or in UTC. Arrow reads those twenty
    times sooner than we read any layout."""
    if texts.type in (_TEXT, pa.string()) and len(texts):
        zone = "UTC" if pc.all(pc.ends_with(texts[:1], "Z")).as_py() else None
        with suppress(pa.ArrowInvalid, OverflowError):  # the year 0 overflows
            texts[:1].cast(kind := pa.timestamp("us", zone))  # or each cell would fail in turn
            read = texts.cast(kind)
            years = (x and x.year in YEARS for x in pc.min_max(read).as_py().values())
            if all(years) and (not zone or pc.all(pc.ends_with(texts, "Z")).as_py()):
                return read
    return None


def _times(cells: TimeCells) -> tuple[Any, Array]:
    """A pandas Series of numbers or of dates, and which cells have a time."""
    values, hints = cells.texts, cells.request.hints
    given = np.array(
        pc.is_finite(values).fill_null(False)
        if pa.types.is_floating(values.type)
        else values.is_valid()
    )
    if not given.any():
        return pd.Series(np.zeros(len(given))), given
    if pa.types.is_timestamp(values.type):
        times = values.to_pandas()
    elif (found := _numbers(cells, given)) is None:
        times = read_dates(cells._replace(texts=values.fill_null("")), given)
    elif hints.spans.dated or hints.time_format:
        times = numbers.as_dates(found, given, cells)
    else:
        numbers.check_precision(found[given], 1, cells, int(given.argmax()))
        if numbers.looks_dated(found[given]):
            cells.note(
                f"the times look like dates (a window such as 7d, or {option('time_format')}, "
                "reads them so)"
            )
        return pd.Series(found), given
    moments = times.to_numpy("M8[us]")
    origins = np.isin(moments, _ORIGINS)
    given = ~np.isnat(moments)
    if origins.any() and (others := given & ~origins).any():
        given = others if moments[others].min() - moments[origins].max() > _APART else given
    return times, given


def _numbers(cells: TimeCells, given: Array) -> Array | None:
    """The cells as numbers, unless most are something else."""
    values, layout = cells.texts, cells.request.hints.time_format
    if values.type == _TEXT:
        if layout and layout not in numbers.UNITS and not _all_digits(values):
            return None
        if not _all_digits(values):
            sample = values.take(np.arange(0, len(values), len(values) // _SAMPLE + 1))
            if (
                not layout
                and pc.any(pc.match_substring_regex(sample, r"^[-+]?[\d.,]+([eE].*)?$")).as_py()
                is False
            ):
                return None
            values = pc.replace_substring_regex(values, r"^(\d{4,}|\d+),(\d\d?|\d{4,})$", r"\1.\2")
            values = pc.replace_substring_regex(values, r"^(\d{4,}),(\d+)$", r"\1.\2")
            numeric = np.array(pc.match_substring_regex(values, _NUMBER).fill_null(False))
            if 2 * numeric.sum() < given.sum() and not layout:
                return None
            cells.refuse(given & ~numeric, "the time {} is no number, as the others are")
        with suppress(pa.ArrowInvalid):
            values = values.cast(pa.int64())
    if values.type == _TEXT:
        return np.array(values.cast(pa.float64()).fill_null(0))
    found = np.array(values.fill_null(0))
    if found.dtype.kind == "f":
        return np.where(given, found, 0)
    if max(int(found.max()), -int(found.min())) >= 1 << 62:
        raise InputError(f"a time that is a whole number must be below 2^62, in {cells.name}")
    return found.astype(np.int64)


def _all_digits(texts: Any) -> bool:
    return pc.all(pc.ascii_is_decimal(texts)).as_py() is not False


def in_arrow(values: Any) -> Any:
    """As numbers, timestamps or tidy text, in which a cell without a value is null."""
    kind = values.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_timestamp(kind):
        return values
    if pa.types.is_date(kind):
        return values.cast(pa.timestamp("us"))
    if pa.types.is_duration(kind):  # since midnight, as a clock beside a date
        values = pa.array(values.to_pandas().astype(str).str.removeprefix("0 days "))
    try:
        return _tidy(values.cast(_TEXT))
    except pa.ArrowException:
        raise InputError(f"the times must be numbers, dates or text, and not {kind}") from None


def _tidy(texts: Any) -> Any:
    if _all_digits(texts):
        return texts
    texts = pc.utf8_trim_whitespace(texts)
    for odd, tidy in (
        (r"[\s\x{a0}\x{202f}]{2,}|[\t\x{a0}\x{202f}]", " "),
        (r"^[\['(](.*)[\]')]$", r"\1"),
    ):
        if pc.any(pc.match_substring_regex(texts, odd)).as_py():
            texts = pc.replace_substring_regex(texts, odd, tidy)
    blank = pc.match_substring_regex(texts, f"^(?:{NO_VALUE.pattern[4:]}|nat)$", ignore_case=True)
    return pc.if_else(blank, pa.scalar(None, _TEXT), texts)


def _joined(dates: Any, clocks: Any) -> Any:
    """As one text. A clock of digits alone is an hour, HHMM or HHMMSS, by the longest of them."""
    dates, clocks = (_tidy(x.cast(_TEXT)) for x in (dates, clocks))
    dates = pc.replace_substring_regex(dates, r"[ T]0?0:00(:00(\.0+)?)?$", "")
    clocks = pc.replace_substring_regex(clocks, r"^(1899-12-3.|1900-01-01)[ T]", "")
    if pc.all(pc.match_substring_regex(clocks, r"^0(\.\d+)?$")).as_py():  # a share of the day
        seconds = pc.round(pc.multiply(clocks.cast(pa.float64()), 86_400)).cast(pa.int32())
        clocks = seconds.cast(pa.time32("s")).cast(_TEXT)
    if _all_digits(clocks):
        longest = pc.max(pc.binary_length(clocks)).as_py() or 0
        clocks = pc.utf8_lpad(clocks, longest + longest % 2, "0")
    if _all_digits(dates) and pc.max(pc.binary_length(dates)).as_py() in (7, 8):
        dates = pc.utf8_lpad(dates, 8, "0")
    return pc.binary_join_element_wise(dates, clocks, pa.scalar(" ", _TEXT))
