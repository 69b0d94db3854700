"""Where the windows of a timeline start and end."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array

MOST_WINDOWS = 1_000_000
_SECOND = 10**6  # dates are counted in microseconds
_DAY = 86_400 * _SECOND
_LAST = 2_932_896 * _DAY  # the last day of the year 9999
_SEVENTIES = 10**8  # seconds, until March 1973
_NUMBER = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d\d?)?")
# Below these, a number counts such units since 1970: 10¹¹ ms is 1973, and 10¹¹ s is 5138.
_EPOCHS = {"seconds": 1e11, "milliseconds": 1e14, "microseconds": 1e17, "nanoseconds": 1e20}


class Spans(NamedTuple):
    """The lengths that a caller asks for, checked before any table is read."""

    window: Fraction
    step: Fraction
    dated: bool  # they are microseconds, and not in the unit of the times

    @staticmethod
    def of(window: Any, step: Any) -> "Spans":
        length, dated = _length("window", window)
        pace, also = (length, dated) if step is None else _length("step", step)
        if dated != also:
            raise InputError("window and step must both be plain numbers, or both be like 7d")
        return Spans(length, pace, dated)

    @property
    def whole_days(self) -> bool:
        return not (self.window % _DAY or self.step % _DAY)


def _length(name: str, value: Any) -> tuple[Fraction, bool]:
    text = str(value).strip()
    if dated := not (isinstance(value, Fraction) or _NUMBER.fullmatch(text)):
        if not isinstance(value, datetime.timedelta | np.timedelta64):
            value = re.sub(
                r"(?i)(?<=[\d ])d\b", "D", re.sub(r"(?i)(?<=[\d ])w(eeks?)?\b", "W", text)
            )
            value = re.sub(r"(?<=[\d ])[HS]\b", lambda unit: unit[0].lower(), value)
        try:
            if re.search(r"\d,\d", text):  # pandas would drop the comma
                raise ValueError
            length = Fraction(pd.Timedelta(value) // pd.Timedelta(microseconds=1))
        except (ValueError, OverflowError):
            units = (
                "a number, or a duration such as 30min, 1.5h, 7d or 2w (a month has no one length)"
            )
            raise InputError(f"{name} must be {units}, not {text!r}") from None
    else:
        length = Fraction(text)
    if length <= 0:
        raise InputError(f"{name} must be more than zero, not {text}")
    return length, dated


@dataclass(frozen=True)
class Schedule:
    first: Fraction
    spans: Spans
    count: int
    zone: Any = None  # of dates that have one
    by_clock: bool = False  # they count the zone's clock, so that each day starts at midnight

    def borders(self, later: Fraction, convert: Callable[[Any, int], Any]) -> Any:
        """The starts, or what is so much later. `convert` takes numerators and a denominator."""
        start, step = self.first + later, self.spans.step
        per = start.denominator * step.denominator
        places = np.arange(self.count).astype(object)
        return convert(int(start * per) + int(step * per) * places, per)

    def shown(self) -> list[Any]:
        """Their starts and their ends, as callers see them."""
        return [self.borders(x, self._shown) for x in (Fraction(0), self.spans.window)]

    def _shown(self, tops: Array, per: int) -> Any:
        if not self.spans.dated:
            return np.array((tops if per == 1 else tops / per).tolist())
        dates = pd.DatetimeIndex(tops.astype(np.int64).view("M8[us]"))
        if self.by_clock:
            earlier = np.ones(len(dates), np.bool_)  # of an hour that the clock shows twice
            return dates.tz_localize(self.zone, ambiguous=earlier, nonexistent="shift_forward")
        return dates if self.zone is None else dates.tz_localize("UTC").tz_convert(self.zone)

    def ranges(self, times: Array) -> list[Array]:
        """Where each window starts and stops among ascending times."""

        def rounded(tops: Array, per: int) -> Array:
            if times.dtype.kind == "f":  # so a float is the decimal that it prints as
                return (tops / per).astype(times.dtype)
            return (-(-tops // per)).clip(int(times[0]), int(times[-1]) + 1).astype(times.dtype)

        ends = Fraction(0), self.spans.window
        return [np.searchsorted(times, self.borders(x, rounded)) for x in ends]


def schedule(times: Any, spans: Spans, start: Any, notes: list[str]) -> tuple[Schedule, Array]:
    """The windows over a column of times, and those times as the windows count them."""
    if times is None or not len(times):
        raise InputError("the table has no rows, so it has no windows")
    if times.dtype.kind == "M" and not spans.dated:
        raise InputError("the times are dates, so the window needs a unit, as in 7d or 12h")
    zone, by_clock = None, False
    if spans.dated:
        times = times if times.dtype.kind == "M" else _as_dates(times, spans, notes)
        zone = times.dt.tz
        by_clock = zone is not None and spans.whole_days
        values = (times.dt.tz_localize(None) if by_clock else times).to_numpy("M8[us]").view("i8")
        begin = _date(times.min().tz_localize(None).normalize() if start is None else start, zone)
        begin = (begin.tz_localize(None) if by_clock else begin).to_datetime64()
        first = Fraction(int(begin.astype("M8[us]").view("i8")))
        where = "by the clock of the times, which name no zone" if zone is None else f"in {zone}"
        notes.append(f"days are counted {where}")
    else:
        values = np.array(times.to_numpy(getattr(times.dtype, "numpy_dtype", None)))
        if values.dtype.kind != "f":
            if max(int(values.max()), -int(values.min())) >= 1 << 62:
                raise InputError("a time that is a whole number must be below 2^62")
            values = values.astype(np.int64)
        if _digit_dates(times[:99]) is not None:
            notes.append("the times look like dates (a window such as 7d reads them so)")
        if start is not None and not (isinstance(start, Fraction) or _NUMBER.fullmatch(str(start))):
            raise InputError(f"with a plain window, start must be a number, not {start!r}")
        first = Fraction(str(values.min() if start is None else start))
    count = (Fraction(str(values.max())) - first) // spans.step + 1
    if count < 1:
        raise InputError(f"start is {start}, which is after the latest time, {times.max()}")
    if count > MOST_WINDOWS:
        raise InputError(
            f"from {times.min() if start is None else start} to {times.max()} there would be "
            f"{count:,} windows, and the limit is {MOST_WINDOWS:,}: take a longer step"
        )
    if spans.dated and first + (count - 1) * spans.step + spans.window >= _LAST:
        raise InputError(f"the latest time is {times.max()}, so a window would end after 9999")
    return Schedule(first, spans, count, zone, by_clock), values


def _digit_dates(numbers: Any) -> Any:
    """The dates, if all numbers are such as 20241231, with or without a time of day."""
    least, most = numbers.min().item(), numbers.max().item()
    for digits in (8, 10, 12, 14):
        if 19 <= least / 10 ** (digits - 2) <= most / 10 ** (digits - 2) < 21:
            form, texts = "%Y%m%d%H%M%S"[: digits - 2], numbers.astype("int64").astype(str)
            dates = pd.to_datetime(texts, format=form, errors="coerce")
            if dates.notna().all() and (dates.dt.strftime(form)[:99] == texts[:99]).all():
                return None if (numbers % 1).any() else dates
    return None


def _as_dates(numbers: Any, spans: Spans, notes: list[str]) -> Any:
    least, latest = numbers.min().item(), numbers.max().item()
    if (dates := _digit_dates(numbers)) is not None:
        notes.append(f"read the times as dates, such as {int(least)} for {dates.min()}")
        return dates
    most = max(latest, -least)
    unit = next((unit for unit, limit in _EPOCHS.items() if most < limit), None)
    # Seconds from the start of a recording begin near 0. Years, months and mistyped dates do not.
    crowded = 2 * least > most < _SEVENTIES and spans.window >= _DAY
    if unit is None or crowded or most * _SECOND < _DAY <= spans.window:
        raise InputError(
            f"the times, from {least} to {latest}, are hardly seconds since 1970, and are not all "
            "dates such as 20241231. If they count years, or days as a spreadsheet does, give the "
            "window and the step as plain numbers in that unit"
        )
    per = 1000 ** [*_EPOCHS].index(unit)
    micro = (
        numbers // (per // _SECOND)
        if per > _SECOND
        else numbers.astype(float if numbers.dtype.kind == "f" else "int64") * (_SECOND // per)
    )
    dates = pd.Series(micro.round().to_numpy("int64").view("M8[us]")).dt.tz_localize("UTC")
    notes.append(
        f"read the times as {unit} since 1970, from {dates.min():%Y-%m-%d} to "
        f"{dates.max():%Y-%m-%d} (a window without a unit takes them as they are)"
    )
    return dates


def _date(start: Any, zone: Any) -> Any:
    try:
        if not re.match(r"\d{4}-\d\d", str(start)):
            raise ValueError
        date = pd.Timestamp(start)
        if date.tz is None:
            return date.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    except ValueError:
        raise InputError(f"start must be a date such as 2024-12-31, not {start!r}") from None
    if zone is None:
        raise InputError("start has a zone, and the times have none")
    return date.tz_convert(zone)
