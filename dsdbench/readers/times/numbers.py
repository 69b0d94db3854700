"""Times that are numbers: dates as digits, a spreadsheet's days, or a count since 1970."""

import time
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dsdbench.kernels.jit import Array
from dsdbench.readers.times.cells import DAY, NO_TIME, SECOND, TimeCells
from dsdbench.readers.times.dates import PACKED_YEARS, days_of, read_dates, unpacked
from dsdbench.spelling import option

UNITS = {"s": SECOND, "ms": 1000, "us": 1, "ns": 1e-3, "excel": DAY}  # in microseconds
_WORDS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_EXCEL_1970 = 25_569
_EXCEL_DAYS = 20_000, 60_000  # 1954 to 2064
# Seconds from 1973 to 2286. The same in each finer unit overlaps no other, so size tells the unit.
_EPOCHS = 1e8, 1e10
_YEAR = 365.25 * 86_400  # seconds


def as_dates(numbers: Array, given: Array, cells: TimeCells) -> Any:
    """A pandas Series, for a window that has a unit."""
    unit = cells.request.hints.time_format
    if unit not in UNITS:
        marks = given & ((numbers == 0) | (numbers == -1))  # which stand for none among dates
        real = numbers[given & ~marks]
        if unit or (len(real) and (width := _digits_of_dates(real))):
            return _read_digits(numbers, given & ~marks, cells, 0 if unit else width)
        if len(real) and real.min() >= _EPOCHS[0]:
            given = given & ~marks
        elif len(real):
            _refuse_rivals(real, numbers[given], cells, int((given & ~marks).argmax()))
        per = _units_by_size(numbers, given, cells)
    else:
        numbers, per = numbers - _EXCEL_1970 * (unit == "excel"), np.full(len(numbers), UNITS[unit])
        cells.refuse(
            given & (abs(numbers * per) > 1000 * _YEAR * SECOND), f"{{}} {unit} is no date"
        )
    check_precision(numbers[given], per[given].max(), cells, int(given.argmax()))
    if numbers.dtype.kind == "f":
        grain = 1000 if unit == "excel" else 1  # the digits of a day's share give no finer time
        micro = np.rint(np.where(given, numbers, 0) * per / grain).astype(np.int64) * grain
    else:
        micro = np.where(per < 1, numbers // 1000, numbers * per.astype(np.int64))
    dates = pd.Series(np.where(given, micro, NO_TIME).view("M8[us]"))
    if not unit:
        words = " and ".join(word for x, word in _WORDS.items() if UNITS[x] in per[given])
        cells.note(
            f"read the times as {words} since 1970, from {dates.min():%Y-%m-%d} to "
            f"{dates.max():%Y-%m-%d} ({option('time_format')} names the unit, and a window without "
            "one takes "
            "them as they are)"
        )
    return dates if unit == "excel" else dates.dt.tz_localize("UTC")


def looks_dated(numbers: Array) -> bool:
    return bool(_digits_of_dates(numbers[:99]))


def _fitting(digits: Array, year_digits: int) -> list[str]:
    """The orders in which nearly all are dates. The few others are then named as mistyped."""
    found = []
    for order in ("ymd", "dmy", "mdy"):
        year, month, day = unpacked(digits, order, year_digits)
        year = year + 2000 * (year_digits == 2)
        dated = (days_of(year, month, day) != NO_TIME) & np.isin(year, PACKED_YEARS)
        found += [order] if dated.mean() > 0.75 else []
    return found


def _digits_of_dates(numbers: Array) -> int:
    """How many, if the numbers are such as 20241231 or 31122024, with or without a clock."""
    if numbers.min() < 10**6 or (numbers % 1).any() or numbers.max() >= 10**17:
        return 0
    width = len(str(int(numbers.max())))
    width += width in (7, 11, 13)  # it may have lost a zero
    if width not in (8, 10, 12, 14, 17):
        return 0
    sample = np.unique(numbers[:: len(numbers) // 9999 + 1].astype(np.int64))
    orders = _fitting(sample // 10 ** (width - 8), 4)
    hours = (sample // 10 ** (width - 10) % 100 <= 24).all() if width > 8 else True
    longest = len(str(sample[-1])) == width  # or they are as long as a count since 1970
    return width * bool(
        hours and ("ymd" in orders or (orders and (width == 8 or (longest and width > 10))))
    )


def _read_digits(numbers: Array, given: Array, cells: TimeCells, width: int) -> Any:
    """As text again, with the zeros that a number loses."""
    texts = cells.texts
    if not pa.types.is_large_string(texts.type) or width:
        cells.refuse(given & (numbers % 1 != 0), "{} is no date")
        texts = pa.array(np.where(given, numbers, 0).astype(np.int64)).cast(pa.large_string())
    if not width:
        sample = pd.Timestamp("2000-01-01").strftime(cells.request.hints.time_format)
        width = len(sample) * sample.isdigit()
    dates = read_dates(cells._replace(texts=pc.utf8_lpad(texts, width, "0")), given)
    if not cells.request.hints.time_format:
        row = int(given.argmax())
        cells.note(f"read the times as dates, such as {cells.shown(row)} for {dates[row]}")
    return dates


def _refuse_rivals(real: Array, numbers: Array, cells: TimeCells, row: int) -> None:
    """Small numbers are seconds from the start of a recording, unless they could be more."""
    least, most, window = real.min(), real.max(), cells.request.hints.spans.window / SECOND
    whole, seconds, daily = not (real % 1).any(), option("time_format", "s"), window * SECOND >= DAY
    if whole and 10_101 <= least <= most < 10**6 and (most >= 10**5 or _padded(cells)):
        layouts = [
            f"{option('time_format')} %{'%'.join(x)}"
            for x in _fitting(np.unique(real).astype(int), 2)
        ]
        if layouts and not (least < 10**5 and 0 in numbers):
            raise cells.doubt(row, "{} could be a date or a number of seconds", *layouts, seconds)
    crowded = 2 * least > most
    spreadsheet = crowded and _EXCEL_DAYS[0] < least and most < _EXCEL_DAYS[1]
    if spreadsheet and (not whole or daily or most - least < window):
        cause = "{} could be a spreadsheet's day or a number of seconds"
        raise cells.doubt(row, cause, option("time_format", "excel"), seconds)
    near_zero = 2 * numbers.min() <= most
    mistyped = crowded and least > 19_000_000 and most < 21_000_000 and not near_zero
    clocks = whole and _padded(cells) and most <= 235_959 and (real % 100 < 60).all()
    if (
        mistyped
        or clocks
        or (daily and most < _EPOCHS[0] and (most * SECOND < DAY or not near_zero))
    ):
        cause = "such as {} are hardly seconds since 1970, and are not all dates such as 20241231"
        plain = "a window and a step that are plain numbers, in the unit of the times"
        raise cells.doubt(row, cause, plain, seconds)
    # Nothing between the year 1970 and 2001, so the small ones are something else.
    small = (numbers >= 0) & (numbers < _YEAR)
    if small.any() and most >= 1e9 and (small | (numbers >= 1e9)).all():
        raise cells.doubt(row, "numbers such as {} are of very different sizes", seconds)


def _padded(cells: TimeCells) -> bool:
    text = pa.types.is_large_string(cells.texts.type)
    return text and pc.any(pc.match_substring_regex(cells.texts, r"^0\d")).as_py()


def _units_by_size(numbers: Array, given: Array, cells: TimeCells) -> Array:
    """The microseconds in each number's unit. They may differ, if each is then plausible."""
    sizes = np.where(given, abs(numbers), abs(numbers[given]).max()).astype(float)
    steps = np.searchsorted(_EPOCHS[1] * 1000.0 ** np.arange(3) * 10, sizes, "right")
    seconds = sizes / 1000.0**steps
    if not ((seconds >= _EPOCHS[0]) & (seconds < _EPOCHS[1])).all():
        steps[:] = steps.max()
    row, latest = int(sizes.argmax()), (sizes / 1000.0**steps).max()
    # Such as 2501170930 are far in the future, or else are dates with a year of two digits.
    digits = np.unique(sizes[:9999]) // 10 ** (len(f"{sizes[row]:.0f}") - 6)
    if latest >= _EPOCHS[1] or (
        latest > time.time() + 10 * _YEAR and _fitting(digits.astype(int), 2)
    ):
        cause = "{} is too far from now to be a count since 1970"
        raise cells.doubt(row, cause, f"its layout or unit with {option('time_format')}")
    return np.array([*UNITS.values()])[steps]


def check_precision(numbers: Array, per: float, cells: TimeCells, row: int) -> None:
    """Refuse large numbers that a spreadsheet or a narrow float has rounded past the window."""
    if abs(numbers).min() < _EPOCHS[0]:
        return
    grain = 1.0
    while grain < abs(numbers[0]) and not (numbers[:999] % (10 * grain)).any():
        grain *= 10
    text = cells.texts[row].as_py()
    evident = "e" in text.lower() if isinstance(text, str) else False
    evident |= len(np.unique(numbers[:999])) > 2 and grain * per >= 10**5 * SECOND
    grain *= evident and not (numbers % grain).any()
    if cells.texts.type == pa.float32():
        grain = max(grain, float(np.spacing(np.float32(numbers.max()))))
    if grain * per > cells.request.hints.spans.window:
        cause = "{} has lost the digits that so short a window needs"
        cells.refuse(np.arange(row + 1) == row, cause, "save the times again, in full")
