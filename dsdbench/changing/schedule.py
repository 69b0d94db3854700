"""Where the windows of a timeline start and end."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.times.cells import DAY
from dsdbench.readers.times.spans import NUMBER, Spans

MOST_WINDOWS = 1_000_000
_LAST = 2_932_896 * DAY  # the last day of the year 9999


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

    @property
    def apart(self) -> int:
        """The fewest steps between two windows that do not overlap."""
        return math.ceil(self.spans.window / self.spans.step)

    @staticmethod
    def missed(starts: Array, stops: Array, rows: int) -> int:
        """How many rows lie in none of the `ranges`."""
        return rows - int((stops - np.maximum(starts, np.append(0, stops[:-1]))).sum())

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

        if not len(times):
            return [np.zeros(self.count, np.int64)] * 2
        ends = Fraction(0), self.spans.window
        return [np.searchsorted(times, self.borders(x, rounded)) for x in ends]


def counted(times: Any, when: Schedule) -> Array:
    """A column of times as the windows count them."""
    if not when.spans.dated:
        return times.to_numpy()
    on_clock = times.dt.tz_convert(when.zone).dt.tz_localize(None) if when.by_clock else times
    return on_clock.to_numpy("M8[us]").view("i8")


def schedule(times: Any, spans: Spans, start: Any, notes: list[str]) -> tuple[Schedule, Array]:
    """The windows over a column of times, and those times as the windows count them."""
    if times is None or not len(times):
        raise InputError("the table has no rows, so it has no windows")
    if times.dtype.kind == "M" and not spans.dated:
        raise InputError("the times are dates, so the window needs a unit, as in 7d or 12h")
    zone, by_clock = None, False
    if spans.dated:
        zone = times.dt.tz
        by_clock = zone is not None and spans.whole_days
        begin = _beginning(
            times.min().tz_localize(None).normalize() if start is None else start, zone, by_clock
        )
        first = Fraction(int(begin.astype("M8[us]").view("i8")))
        where = "by the clock of the times, which name no zone" if zone is None else f"in {zone}"
        notes.append(f"days are counted {where}")
    else:
        if start is not None and not (isinstance(start, Fraction) or NUMBER.fullmatch(str(start))):
            raise InputError(f"with a plain window, start must be a number, not {start!r}")
        first = Fraction(str(times.min() if start is None else start))
    values = counted(times, Schedule(first, spans, 0, zone, by_clock))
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


def _beginning(start: Any, zone: Any, by_clock: bool) -> Any:
    """Of the first window, as the windows count time."""
    try:
        if not re.match(r"\d{4}-\d\d", str(start)):
            raise ValueError
        date = pd.Timestamp(start)
    except ValueError:
        raise InputError(f"start must be a date such as 2024-12-31, not {start!r}") from None
    if date.tz is not None and zone is None:
        raise InputError("start has a zone, and the times have none")
    if date.tz is not None:
        date = date.tz_convert(zone).tz_localize(None) if by_clock else date
    elif zone is not None and not by_clock:
        # If the clocks skipped it, count back from when they went on, so later windows are on time.
        later = date.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
        date = later - (later.tz_localize(None) - date)
    return date.to_datetime64()
