"""From the fields of cells to dates. The whole column decides the order of day, month and year."""

import datetime
import re
from typing import Any

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.readers.times import layouts, zones
from dsdbench.readers.times.cells import DAY, NO_TIME, SECOND, TimeCells
from dsdbench.readers.times.layouts import ABSENT, Fields
from dsdbench.spelling import option

YEARS = range(1000, 3000)  # any other stands for no date, as 0001 and 9999 do, or is mistyped
PACKED_YEARS = range(1900, 2100)  # digits without marks are a date only within these
_DUE = 10  # years after this one, up to which recent dates may go on
_FLAGS = {"dmy": option("dayfirst", True), "mdy": option("dayfirst", False)}
_NO_DATE = "{} is no date"


def read_dates(cells: TimeCells, given: Array) -> Any:
    """A pandas Series, with NaT for the cells that are not `given`."""
    hints = cells.request.hints
    named = hints.time_format and [layouts.named(hints.time_format)]
    fields = layouts.fields_of(cells.texts, named or layouts.usual())
    if (strange := given & ~fields.has("known")).any():
        advice = f"correct or empty such cells, or name their layout with {option('time_format')}"
        if named:
            cells.refuse(strange, f"{{}} is not written as {hints.time_format!r} says")
        cells.refuse(strange, _NO_DATE + " with a year, in a layout that is known", advice)
    days = _days(fields, given, cells)
    clock, sound = _clock(fields)
    cells.refuse(given & ~sound, _NO_DATE + " and time of day")
    if not named and hints.spans.dated and hints.spans.window < 28 * DAY:
        dayless = given & ~(fields.has("day") | fields.has("one") | fields.has("packed"))
        cells.refuse(dayless, "{} is a whole month", "take a window of 28 days or more")
    return zones.moments(np.where(days == NO_TIME, NO_TIME, DAY * days + clock), fields, cells)


def days_of(year: Array, month: Array, day: Array) -> Array:
    """Since 1970, or NO_TIME. Without a month, the day is of the year."""
    first = (12 * (year.astype(np.int64) - 1970) + month.clip(1) - 1).view("M8[M]")
    start, stop = (x.astype("M8[D]").view("i8") for x in (first, first + 1 + 11 * (month < 0)))
    sound = (year >= YEARS[0]) & (year <= YEARS[-1]) & (month != 0) & (month <= 12)
    return np.where(sound & (day >= 1) & (day <= stop - start), start + day - 1, NO_TIME)


def unpacked(digits: Array, order: str, year_digits: int = 4) -> list[Array]:
    """The year, month and day of such as 20241231, in an order such as "ymd"."""
    parts = {}
    for part in order[::-1]:
        digits, parts[part] = np.divmod(digits, 10 ** (year_digits if part == "y" else 2))
    return [parts[part] for part in "ymd"]


def _days(fields: Fields, given: Array, cells: TimeCells) -> Array:
    """Under the one order that gives every cell a date."""
    numbers = ("year", "yy", "month", "day", "one", "two", "packed")
    # 0000-00-00 and 0001-01-01 are what programs write for no date.
    given = given & (np.maximum.reduce([fields[x] for x in numbers]) > fields.has("year"))
    readings = {order: _parts(fields, order) for order in _orders(fields, given, cells)}
    days = {order: days_of(*parts) for order, parts in readings.items()}
    faults = {order: given & (found == NO_TIME) for order, found in days.items()}
    best = min(faults, key=lambda order: faults[order].sum())
    if not all((faults[best] <= bad).all() for bad in faults.values()) or best in _asked(cells):
        swapped = days_of(*_parts(fields, "mdy" if best == "dmy" else "dmy")) != NO_TIME
        first = "day" if best == "dmy" else "month"
        cells.refuse(
            faults[best] & swapped, f"the {first} is to come first, and in {{}} it does not"
        )
    cells.refuse(faults[best], _NO_DATE)
    for rival in (order for order in days if not faults[order].any()):
        if len(rows := np.flatnonzero(given & (days[rival] != days[best]))):
            raise _doubt(cells, rows[0], [x for x in days if not faults[x].any()])
    if len(rows := np.flatnonzero(given & (fields.has("yy") | fields.has("three")))):
        _check_century(readings[best][0][rows], cells, rows[0])
    return np.where(given, days[best], NO_TIME)


def _asked(cells: TimeCells) -> list[str]:
    dayfirst = cells.request.hints.dayfirst
    return [] if dayfirst is None else ["dmy" if dayfirst else "mdy"]


def _orders(fields: Fields, given: Array, cells: TimeCells) -> list[str]:
    """Those that are worth trying. A year of four digits that comes first has its month next."""
    short = given & fields.has("three")
    if not (given & (fields.has("one") | fields.has("packed"))).any():
        return ["ymd"]
    if orders := _asked(cells):
        return orders
    if not short.any():
        return ["dmy", "mdy"]
    # A table has more days than years. Where that does not tell, points put the year last.
    firsts, lasts = (len(np.unique(fields[name][short])) for name in ("one", "three"))
    pointed = re.match(r"\D*\d+\.", cells.texts[short.argmax()].as_py())
    return ["dmy", "mdy"] + (["ymd"] if firsts + bool(pointed) <= lasts else [])


def _parts(fields: Fields, order: str) -> list[Array]:
    """The year, month and day of every cell, with those in doubt in this order."""
    year, yy, month = fields["year"], fields["yy"], fields["month"]
    day = np.where(fields.has("day"), fields["day"], 1)
    if (loose := fields.has("one")).any():
        parts = dict(zip(order, (fields[x] for x in ("one", "two", "three")), strict=True))
        misfit = loose & fields.has("year") & (order == "ymd")
        yy = np.where(fields.has("three"), parts["y"], yy)
        month, day = np.where(loose, parts["m"] * ~misfit, month), np.where(loose, parts["d"], day)
    if (packed := fields.has("packed")).any():
        usual, other = (unpacked(fields["packed"], x) for x in ("ymd", order))
        leads = (days_of(*usual) != NO_TIME) & np.isin(usual[0], PACKED_YEARS)
        found = np.where(leads, usual, other)
        found[1] *= np.isin(found[0], PACKED_YEARS)
        year, month, day = np.where(packed, found, [year, month, day])
    return [np.where(yy == ABSENT, year, with_century(yy)), month, day]


def with_century(yy: Array) -> Array:
    """A year is not in the future, unless others are recent: then it may be when they fall due."""
    now = datetime.date.today().year
    recent = ((yy >= 0) & ((now + 1 - yy) % 100 <= _DUE)).any()
    latest = now + (_DUE if recent else 1)
    return latest - (latest - yy) % 100


def _check_century(years: Array, cells: TimeCells, row: int) -> None:
    first, last = int(years.min()), int(years.max())
    if last - first > 100 - _DUE:  # they run on across the year at which the century changes
        raise cells.doubt(row, "the century of such as {} is not clear", "the years in full")
    cells.note(f"read the years of two digits as {first}" + (f" to {last}" if last > first else ""))


def _doubt(cells: TimeCells, row: int, orders: list[str]) -> Exception:
    text = cells.texts[row].as_py()
    flags = [_FLAGS[order] for order in orders if order in _FLAGS]
    if "ymd" not in orders:
        return cells.doubt(row, "day and month could be swapped in {}", *flags)
    codes = iter(["%y", "%m", "%d", "%H", "%M", "%S", "%f"])
    layout = re.sub(
        r"[-+]\d\d:?\d\d$|\d+",
        lambda x: "%z" if len(x[0]) > 4 and x[0][0] in "+-" else next(codes, x[0]),
        text,
    )
    layout = re.sub(r"(?i)[ap]\.?m\.?", "%p", layout.replace("%m", "\0")).replace("\0", "%m")
    cause = "the year could be first or last in {}"
    return cells.doubt(row, cause, f"{option('time_format')} '{layout}'", *flags)


def _clock(fields: Fields) -> tuple[Array, Array]:
    """The microseconds since midnight, and whether a clock shows them. 24:00 ends the day."""
    names = "hour", "minute", "second", "fraction"
    hour, minute, second, fraction = (fields[x].clip(0).astype(np.int64) for x in names)
    halved = fields.has("half") & (hour <= 12)
    sound = (minute < 60) & (second <= 60) & (halved | (fields["half"] != 0))
    hour = np.where(halved, hour % 12 + 12 * fields["half"], hour)
    clock = ((60 * hour + minute) * 60 + second.clip(max=59)) * SECOND + fraction  # a leap second
    return clock, sound & (clock <= DAY)
