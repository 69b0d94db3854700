"""A column of times. Pandas parses dates, and we refuse those that it would have to guess."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.tseries.api import guess_datetime_format

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request

Place = Callable[[Array], tuple[int, str]]  # of some rows: the first in the file, and where it is
_YEAR_LAST = r"^(?:[^\W\d]+,? +)?(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?\d\d(?:\d\d)?(?!\d)"
_WHOLE_DATE = (
    r"\d{8}|\d\d?[-/. ].*[-/. ].*\d|[A-Za-z]{3}.*\d{4}|^\d{4}-\d\d$"  # or pandas adds today
)
_ZONE = r"\d:\d\d.*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)(?: \d{4})?$|T\d+Z$"


def read_times(values: Any, place: Place, request: Request) -> Any:
    """A pandas Series of finite numbers or of dates, from any column of pandas or Arrow."""
    times = _series(values)
    if isinstance(times.dtype, pd.CategoricalDtype):
        times = pd.Series(np.asarray(times))
    if times.dtype.kind in "mb":
        raise InputError("the times must be numbers or dates, and not durations or truth values")
    if times.dtype.kind not in "iufM":
        codes, distinct = pd.factorize(times)
        texts = pd.Series([*map(_text, distinct), ""], dtype=object)  # the last is for gaps

        def refuse(bad: Any, cause: str) -> None:
            if len(rows := np.flatnonzero(np.asarray(bad)[codes])):
                row, where = place(rows)
                raise InputError(f"{where}: {cause.format(repr(texts.iloc[codes[row]][:40]))}")

        refuse(texts == "", "the time is missing")
        times = _parsed(texts[:-1], lambda bad, cause: refuse([*bad, False], cause), request)
        times = times.take(codes).reset_index(drop=True)
    gaps = times.isna() | (times.abs() == np.inf if times.dtype.kind == "f" else False)
    if len(rows := np.flatnonzero(gaps)):
        raise InputError(f"{place(rows)[1]}: the time is missing")
    return times


def _series(values: Any) -> Any:
    if not isinstance(values, pa.Array | pa.ChunkedArray):
        return pd.Series(values).reset_index(drop=True)
    with suppress(pa.ArrowException):
        if pa.types.is_large_binary(values.type):  # the usual case needs no Python strings
            values = values.cast(pa.int64())
    return values.to_pandas(date_as_object=False)


def _text(value: Any) -> str:
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()


def _parsed(texts: Any, refuse: Callable[[Any, str], None], request: Request) -> Any:
    numbers = pd.to_numeric(texts, errors="coerce")
    if 2 * numbers.notna().sum() >= len(texts):
        refuse(numbers.isna(), "the time {} is no number, as the others are")
        return texts.astype(float) if numbers.dtype.kind == "f" else numbers  # which rounds rightly
    unknown = "{} is no date that can be read: write it as 2024-12-31 23:59"
    refuse(~texts.str.contains(_WHOLE_DATE), unknown)
    zoned = texts.str.contains(_ZONE)
    if zoned.any():
        refuse(~zoned, "the time {} has no zone, and others have one")
    dayfirst = _day_first(texts, refuse, request)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        usual = guess_datetime_format(texts.iloc[0], dayfirst and not texts.iloc[0][:4].isdigit())
        if usual and dayfirst != ("%m" not in usual.partition("%d")[0]) and "%m" in usual:
            usual = None
        dates, left = [], texts
        for form in filter(None, ("ISO8601", usual, "mixed")):
            read = pd.to_datetime(left, format=form, dayfirst=dayfirst, errors="coerce", utc=True)
            dates.append(read.dropna().dt.as_unit("us"))
            left = left[read.isna()]
            dayfirst &= not left.str.match(r"\d{4}").all()
    refuse(texts.index.isin(left.index), unknown)
    refuse(
        texts.str.contains(r"\d ?(?![AP]M|UTC|GMT)[A-Z]{2,4}T\b|\d (?:[A-Z]{2}T|MSK)\b"),
        "the zone of {} could be one of several: write it as +01:00",
    )
    times = pd.concat(dates).sort_index()
    if not zoned.any():
        return times.dt.tz_localize(None)
    offsets = texts.str.extract(r"\d:\d\d.*?([+-]\d\d:?\d\d)$")[0]
    same = offsets.notna().all() and offsets.nunique() == 1
    return (
        times.dt.tz_convert(pd.Timestamp(f"2000-01-01 00:00{offsets.iloc[0]}").tz)
        if same
        else times
    )


def _day_first(texts: Any, refuse: Callable[[Any, str], None], request: Request) -> bool:
    """In dates such as 03/04/2024."""
    first, second = (part.astype(float) for _, part in texts.str.extract(_YEAR_LAST).items())
    dayfirst = request.hints.dayfirst
    if dayfirst is None:
        if not ((first > 12) | (second > 12)).any():
            advice = "--dayfirst or --no-dayfirst says which comes first"
            refuse(
                first.notna() & (first != second),
                f"day and month could be swapped in {{}}: {advice}",
            )
        dayfirst = bool((first > 12).sum() > (second > 12).sum())
    order = "day" if dayfirst else "month"
    refuse(
        (second if dayfirst else first) > 12,
        f"the {order} is to come first, and in {{}} it does not",
    )
    return dayfirst and bool(first.notna().any())
