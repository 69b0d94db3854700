"""A column of times. Pandas parses dates, and we refuse those that it would have to guess."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.tseries.api import guess_datetime_format

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names.spellings import NO_VALUE

Place = Callable[[Array], tuple[int, str]]  # of some rows: the first in the file, and where it is
Refuse = Callable[[Any, str], None]  # the marked texts, if there are any, for a cause with a {}

_YEAR_LAST = (
    r"^(?!\d{4}\D).*?(?<![\d:/.+-])(\d\d?)([-/. ]) ?(\d\d?)[-/. ] ?(\d\d(?:\d\d)?)(?![\d:])"
)
# Without a whole date, pandas would add today's.
_WHOLE_DATE = r"\d{8}|\d\d?[-/. ].*[-/. ].*\d|[A-Za-z]{3}.*\d{4}|^\d{4}-\d\d$"
_OFFSET = re.compile(
    r"(\d:\d\d(?::[\d.]+)?(?: ?[AP]M)?|T\d{4,6}(?:\.\d+)?) ?(?:UTC|GMT)?"
    r"(?:([+-])(\d\d?):?(\d\d)?(?![\d/.-])|Z\b|(?<=UTC)|(?<=GMT))(?: \([^()]*\)$)?"
)
_NAMED_ZONE = r"\d:\d\d.*\b(?![AP]M|UTC|GMT|OCT|SAT|SEPT)(?:[A-Z]{1,4}T|MSK)\b"
_UNKNOWN = "{} is no date that can be read: write it as 2024-12-31 23:59"


def read_times(columns: Sequence[Any], place: Place, request: Request) -> Any:
    """A pandas Series of finite numbers or of dates. The columns are pandas' or Arrow's."""
    times, *clock = map(_series, columns)
    if clock:
        times = times.map(_text).str.removesuffix(" 00:00:00") + " " + clock[0].map(_text)
        times = times.mask(times.str.contains("^ | $"), "")
    if times.dtype.kind in "mb":
        raise InputError("the times must be numbers or dates, and not durations or truth values")
    if times.dtype.kind not in "iufM":
        codes, distinct = pd.factorize(times, use_na_sentinel=False)
        texts = pd.Series([*map(_text, distinct)], dtype=object)

        def refuse(bad: Any, cause: str) -> None:
            if len(rows := np.flatnonzero(np.asarray(bad)[codes])):
                row, where = place(rows)
                cause = cause.format(repr(texts.iloc[codes[row]][:40]))
                hint = " (--header skips a header)" if where == "line 1" else ""
                raise InputError(f"{where}: {cause}{hint}")

        refuse(texts == "", "the time is missing")
        times = _parsed(texts, refuse, request).take(codes).reset_index(drop=True)
    gaps = times.isna() | (times.abs() == np.inf if times.dtype.kind == "f" else False)
    if len(rows := np.flatnonzero(gaps)):
        raise InputError(f"{place(rows)[1]}: the time is missing")
    return times


def _series(values: Any) -> Any:
    if isinstance(getattr(values, "dtype", None), pd.ArrowDtype):
        values = pa.array(values)
    if isinstance(values, pa.Array | pa.ChunkedArray):
        with suppress(pa.ArrowException):
            if pa.types.is_large_binary(values.type):  # the usual case needs no Python strings
                values = values.cast(pa.int64())
        values = values.to_pandas(date_as_object=False)
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = np.asarray(values)
    return pd.Series(values).reset_index(drop=True).infer_objects()


def _text(value: Any) -> str:
    text = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
    return "" if NO_VALUE.fullmatch(text) or text in ("NaT", "<NA>") else text


def _parsed(texts: Any, refuse: Refuse, request: Request) -> Any:
    numbers = pd.to_numeric(texts, errors="coerce")
    if 2 * numbers.notna().sum() >= len(texts):
        refuse(numbers.isna(), "the time {} is no number, as the others are")
        return texts.astype(float) if numbers.dtype.kind == "f" else numbers  # which rounds rightly
    refuse(~texts.str.contains(_WHOLE_DATE), _UNKNOWN)
    texts, minutes = _without_offsets(texts)
    several = "the zone of {} could be one of several: write it as an offset, such as +01:00"
    refuse(texts.str.contains(_NAMED_ZONE), several)
    refuse(minutes.abs() > 14 * 60, _UNKNOWN)
    if minutes.notna().any():
        refuse(minutes.isna(), "the time {} has no zone, and others have one")
    texts = texts.str.replace(r"(?<=\d{4}):(?=\d\d:)", " ", regex=True)  # as in Apache's logs
    times = _clock_times(texts, _day_first(texts, refuse, request), refuse)
    if minutes.isna().all():
        return times
    times = (times - pd.to_timedelta(minutes, "min").dt.as_unit("us")).dt.tz_localize("UTC")
    return times.dt.tz_convert(timezone(timedelta(minutes=minutes[0] * (minutes.nunique() == 1))))


def _without_offsets(texts: Any) -> tuple[Any, Any]:
    """The texts without their zones, and each one's minutes ahead of UTC."""
    clock, sign, hours, minutes = (part for _, part in texts.str.extract(_OFFSET).items())
    ahead = 60 * hours.astype(float).fillna(0) + minutes.astype(float).fillna(0)
    ahead = ahead.where(sign != "-", -ahead).where(clock.notna())
    return texts.str.replace(_OFFSET, r"\1", regex=True), ahead


def _clock_times(texts: Any, dayfirst: bool, refuse: Refuse) -> Any:
    """By the quick ways first: ISO's, and the first text's."""
    dates, left = [], texts
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        usual = guess_datetime_format(texts.iloc[0], dayfirst) or ""
        if "%m" in usual and dayfirst != ("%m" not in usual.partition("%d")[0]):
            usual = ""
        for form in filter(None, ("ISO8601", usual, "mixed")):
            try:
                read = pd.to_datetime(left, format=form, dayfirst=dayfirst, errors="coerce")
            except ValueError:  # some have a zone, in a form that we do not know
                continue
            if read.dtype.kind == "M" and read.dt.tz is None:
                dates.append(read.dropna().dt.as_unit("us"))
                left = left[read.isna()]
    refuse(texts.index.isin(left.index), _UNKNOWN)
    return pd.concat(dates).sort_index()


def _day_first(texts: Any, refuse: Refuse, request: Request) -> bool:
    """In dates such as 03/04/2024."""
    parts, dayfirst = texts.str.extract(_YEAR_LAST), request.hints.dayfirst
    first, second, year = (parts[i].astype(float) for i in (0, 2, 3))
    if dayfirst is None:
        advice = "--dayfirst or --no-dayfirst says which comes first"
        if year.max() <= 31 and second.max() <= 12 and first.nunique() <= year.nunique():
            cause = "the year could be first or last in {}: write it in full. If it is last, "
            refuse(first.notna() & (parts[1] != "."), cause + advice.replace("which", "what"))
        if not ((first > 12) | (second > 12)).any():
            refuse(
                first.notna() & (first != second), "day and month could be swapped in {}: " + advice
            )
        dayfirst = bool((first > 12).sum() > (second > 12).sum())
    order = "day" if dayfirst else "month"
    refuse(
        (second if dayfirst else first) > 12,
        f"the {order} is to come first, and in {{}} it does not",
    )
    return dayfirst and bool(first.notna().any())
