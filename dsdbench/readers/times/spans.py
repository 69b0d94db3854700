"""The lengths of a window and of a step, as callers write them."""

import datetime
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.readers.times.cells import DAY, SECOND

NUMBER = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d\d?)?")
# In microseconds. A capital M is a month, and MS a month's start, which have no one length.
_UNITS: dict[str, int | Fraction] = {
    "w|weeks?": 7 * DAY,
    "d|days?": DAY,
    "h|hrs?|hours?": 3600 * SECOND,
    "(?-i:m)|t|mins?|minutes?": 60 * SECOND,
    "s|secs?|seconds?": SECOND,
    "(?-i:ms)|l|millis?|milliseconds?": 1000,
    "[uµ]s|micros?|microseconds?": 1,
    "ns|nanos?|nanoseconds?": Fraction(1, 1000),
}
_AMOUNT = r"(\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})"


class Spans(NamedTuple):
    """They are checked before any table is read."""

    window: Fraction
    step: Fraction
    dated: bool  # they are microseconds, and not in the unit of the times

    @staticmethod
    def of(window: Any, step: Any, tell: Callable[[list[str]], object] = bool) -> "Spans":
        if any(re.search(r"\d ?m$", str(value)) for value in (window, step)):
            tell(["read m as minutes (30d is about a month)"])
        length, dated = _length("step" if window is step else "window", window)
        pace, also = (length, dated) if step is None else _length("step", step)
        if dated != also:
            raise InputError("window and step must both be plain numbers, or both be like 7d")
        return Spans(length, pace, dated)

    @staticmethod
    def of_any_length() -> "Spans":
        """For times of which only the order matters."""
        return Spans(Fraction(1 << 62), Fraction(1 << 62), False)

    @property
    def whole_days(self) -> bool:
        return not (self.window % DAY or self.step % DAY)


def _length(name: str, value: Any) -> tuple[Fraction, bool]:
    text, length = str(value).strip(), None
    if not (dated := not (isinstance(value, Fraction) or NUMBER.fullmatch(text))):
        length = Fraction(text)
    elif isinstance(value, datetime.timedelta):
        length = Fraction(value // datetime.timedelta(microseconds=1))
    elif not isinstance(value, np.timedelta64):
        length = _duration(text)
    elif np.datetime_data(value.dtype)[0] not in "MY" and not np.isnat(value):
        length = Fraction(int(value.astype("m8[us]").view("i8")))
    if length is None:
        units = "a number, or a duration such as 30min, 1.5h, 7d or 2w (a month has no one length)"
        raise InputError(f"{name} must be {units}, not {text!r}")
    if length <= 0:
        raise InputError(f"{name} must be more than zero, not {text}")
    return length, dated


def _duration(text: str) -> Fraction | None:
    """Such as 1d 12h, 1 days 12:00:00 or ISO's P1DT12H, in whole microseconds."""
    if iso := re.fullmatch(r"P([^T]*)(?:T(.+))?", text):
        text = iso[1] + (iso[2] or "").replace("M", "m")
    text = re.sub(r"(\d+):(\d\d):([\d.]+)$", r"\1h\2m\3s", text.removeprefix("+"))
    total, part = Fraction(0), rf"{_AMOUNT} *([^\W\d]+)(?:, +| *)"
    if not re.fullmatch(f"-?(?:{part})+", text):
        return None
    for amount, word in re.findall(part, text):
        units = [unit for names, unit in _UNITS.items() if re.fullmatch(names, word, re.IGNORECASE)]
        if not units:
            return None
        total += Fraction(amount) * units[0]
    return Fraction(total // 1) * (-1 if text[0] == "-" else 1)
