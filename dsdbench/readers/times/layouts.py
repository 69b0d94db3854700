"""The layouts in which dates are written, as patterns that must match a whole cell.

A pattern is tried once for each *shape*: a cell with all its digits made 0. It says where the
fields lie, and their digits are then read for all cells of that shape at once.
"""

import re
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from dsdbench.errors import InputError
from dsdbench.graph.ordered import places_of_each
from dsdbench.kernels.jit import Array
from dsdbench.spelling import option

ABSENT = -1
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:3]: i for i, name in enumerate(_MONTHS.split(), 1)}
_NAME = f"(?P<name>{_MONTHS.replace(' ', '|')}|sept|{'|'.join(_MONTH_NUMBERS)})\\.?"
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?"
_DAY, _YEAR = r"(?P<day>00?)(?:st|nd|rd|th)?", r"(?:(?P<year>0000)|'?(?P<yy>00))"
_MARK, _GAP = r"(?:[-/.] ?| )", r"[-/., ]*"
_MONTH = rf"(?:(?P<month>00?)|{_NAME})"
# `one`, `two` and `three` are a day, a month and a year in an order that the column must show.
_DATES = (
    rf"(?P<year>0000)(?:{_MARK}|年){_MONTH}(?:{_MARK}|月){_DAY}[.日]?",
    rf"(?P<one>00?){_MARK}(?P<two>00?){_MARK}(?:(?P<year>0000)|(?P<three>00?))\.?",
    rf"{_DAY}(?: of)?{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR}",
    rf"(?P<year>0000){_NAME}(?P<day>00)",
    r"(?P<packed>0{8})",
)
_MONTHS_ALONE = (r"(?P<year>0000)[-/](?P<month>00)", rf"{_NAME}{_GAP}(?P<year>0000)")
_HALF = r"(?P<half>[ap])\.?m\.?(?!(?!z\b)[a-z])"
_FRACTION = r"(?:(?:[.,]|:(?=(?:000)+(?!0)))(?P<fraction>0+))?"
_CLOCKS = (
    rf"(?P<hour>00?):(?P<minute>00?)(?::(?P<second>00?){_FRACTION})?",
    rf"(?P<hour>00?)[.h](?P<minute>00)(?:\.(?P<second>00){_FRACTION})?",
    r"(?P<hour>00)-(?P<minute>00)-(?P<second>00)",
    rf"(?<![-:])(?P<hour>00)(?:(?P<minute>00)(?:(?P<second>00){_FRACTION})?)?",
    r"(?P<hour>00?)(?= ?[ap]\.?m)",
)
_OFFSET = r"\(?(?:UTC|GMT)? ?(?P<sign>[-+−])(?P<hours>00?)(?::?(?P<minutes>00))?\)?"
_ZONE = r"[(\[]?(?P<zone>(?-i:[A-Z]{1,5})|z|utc|gmt|[a-z]+(?:/[a-z_-]+)+)[)\]]?"
_REMARK = r"(?(sign) \([^()]*\)|(?!))"  # beside an offset, which has already fixed the moment
_AFTER_CLOCK = rf"(?: ?{_HALF}| Uhr)?(?: ?{_OFFSET})?(?: ?{_ZONE}|{_REMARK}|(?P<utc>Z)\[[^]]+\])?"
_CODES = {
    **{"Y": "(?P<year>0000)", "y": "(?P<yy>00)", "m": "(?P<month>00?)", "d": "(?P<day>00?)"},
    **{
        "H": "(?P<hour>00?)",
        "M": "(?P<minute>00?)",
        "S": "(?P<second>00?)",
        "j": "(?P<day>0{1,3})",
    },
    **{"f": "(?P<fraction>0+)", "p": _HALF, "z": f"(?:{_OFFSET}|(?P<utc>Z))", "Z": _ZONE, "%": "%"},
    **{"b": _NAME, "a": _WEEKDAY},
}
_SYNONYMS = {"F": "%Y-%m-%d", "T": "%H:%M:%S", "R": "%H:%M", "D": "%m/%d/%y", "I": "%H"}
_SYNONYMS |= {"B": "%b", "h": "%b", "A": "%a", "e": "%d", "k": "%H", "l": "%H", "P": "%p"}
_WORDS = "name", "half", "sign", "zone", "utc"
_ZEROS = np.frombuffer(bytes.maketrans(b"123456789", b"0" * 9), np.uint8)
_MOST_STRANGE = 100  # shapes without a layout; more add nothing to the refusal


def usual() -> list[str]:
    """Every layout that is read without being named."""
    day, joint = rf"(?:{_WEEKDAY},? )?", r"(?:,? (?:at |- |@ )?|[T_,:-])"
    layouts = [day + date for date in _DATES]
    for clock in (clock + _AFTER_CLOCK for clock in _CLOCKS):
        layouts += [f"{day}{date}{joint}{clock}" for date in _DATES]
    clock = _CLOCKS[0] + _AFTER_CLOCK
    layouts += [rf"{clock},? (?:on |- )?{day}{date}" for date in _DATES]
    layouts.append(rf"{day}{_NAME} {_DAY} {clock} (?P<year>0000)")  # as Unix's `date` prints
    layouts.append(rf"(?P<packed>0{{8}}){_CLOCKS[3]}(?P<milli>(?<=0{{14}})000)?{_AFTER_CLOCK}")
    return [*layouts, *_MONTHS_ALONE]


def named(time_format: str) -> str:
    """The layout of strftime's codes. With %j there is no month, and the day is of the year."""
    text = re.sub(r"%[-_0:]?(.)", lambda x: _SYNONYMS.get(x[1], f"%{x[1]}"), time_format)
    codes = re.findall("%(.)", text)
    if unknown := [code for code in codes if code not in _CODES]:
        raise InputError(f"{option('time_format')} has the code %{unknown[0]}, which is not read")
    if not ({"Y", "y"} & {*codes} and {"m", "b", "j"} & {*codes}):
        raise InputError(
            f"{option('time_format')} is a unit (s, ms, us, ns or excel), or strftime's codes with "
            "a year and "
            f"a month, as in %d.%m.%Y; not {time_format!r}"
        )

    def piece(found: re.Match[str]) -> str:
        return _CODES[found[1]] if found[1] else re.escape(re.sub(r"\d", "0", found[0]))

    try:
        return _compiled(layout := re.sub("%(.)|.", piece, " ".join(text.split()))) and layout
    except re.error:
        raise InputError(f"{option('time_format')} names a field twice: {time_format!r}") from None


@cache
def _compiled(layout: str) -> re.Pattern[str]:
    return re.compile(layout, re.IGNORECASE)


class Fields(dict[str, Array]):
    """Each field of every cell, or ABSENT. `zone` is a place in `zones`, and `known` is 1."""

    def __init__(self, size: int) -> None:
        self.size, self.zones = size, list[str]()

    def __missing__(self, name: str) -> Array:
        self[name] = np.full(self.size, ABSENT, np.int32)
        return self[name]

    def has(self, name: str) -> Array:
        return self[name] != ABSENT if name in self else np.zeros(self.size, np.bool_)


def fields_of(texts: Any, layouts: list[str]) -> Fields:
    """`texts` is an Arrow array of large strings, with single spaces and no nulls."""
    _, places, text = texts.buffers()
    starts = np.frombuffer(places, np.int64, len(texts), 8 * texts.offset)
    data, found = np.frombuffer(text or b"", np.uint8), Fields(len(texts))
    buffers = [None, places, pa.py_buffer(_ZEROS[data])]
    shapes = pa.Array.from_buffers(texts.type, len(texts), buffers, 0, texts.offset)
    shapes, strange = shapes.dictionary_encode(), 0
    groups = places_of_each(shapes.indices.to_numpy())
    for shape, rows in zip(shapes.dictionary.to_pylist(), groups, strict=False):
        matches = (_compiled(layout).fullmatch(shape) for layout in layouts)
        if match := strange < _MOST_STRANGE and next(filter(None, matches), None):
            _read(match, data, starts[rows], rows, found)
        strange += not match
    return found


def _read(match: re.Match[str], data: Array, starts: Array, rows: Array, found: Fields) -> None:
    found["known"][rows] = 1
    for name, text in match.groupdict().items():
        if text is None:
            continue
        if name in _WORDS:
            field, value = _meaning(name, text, found.zones)
            found[field][rows] = value
            continue
        at, values = len(match.string[: match.start(name)].encode()), np.zeros(len(rows), np.int32)
        part = name in ("fraction", "milli")  # of a second, which becomes microseconds
        for i in range(min(len(text), 6 if part else 8)):
            values = 10 * values + (data[starts + at + i] - ord("0"))
        found["fraction" if part else name][rows] = values * 10 ** (part * max(0, 6 - len(text)))


def _meaning(name: str, text: str, zones: list[str]) -> tuple[str, int]:
    if name == "name":
        return "month", _MONTH_NUMBERS[text[:3].lower()]
    if name in ("half", "sign"):  # 1 is the afternoon, or behind UTC
        return name, int(text not in "aA+")
    zones += [text] if text not in zones else []
    return "zone", zones.index(text)
