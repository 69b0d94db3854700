"""Amounts that are written as text. The whole column decides which mark is the decimal one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells, cells_of
from dsdbench.readers.source import NotUtf8
from dsdbench.readers.weights import scan

OUT_OF_RANGE = f"is outside the range from 1e-{scan.MOST_PLACES} to 1e{scan.MOST_PLACES}"
_FAULTS = {scan.BAD: "is not a number", scan.NEGATIVE: "is negative", scan.ABSURD: OUT_OF_RANGE}
_UNITS = re.compile(
    r"%|[A-Z]{0,2}\$|[¢-¥₠-₿฿元円원]|USD|EUR|GBP|CHF|JPY|CNY|INR|[SND][EOK]K|PLN|CZK|HUF|[CA][AU]D"
    r"|(?i:kr|zł|zl|kč|ft|lei|лв|руб|грн|đ|rs|rp|rm|s?fr|tl|euros?|eur|usd|dollars?)"
)
_CODE = re.compile("[A-Z]{3}")  # any other currency, where a cell is known to be an amount
_MULTIPLE = re.compile("(?i)mio|mil|mln|mrd|mld|bio|bil|bln|tsd|ths|k|m|bn")
_NEGATIVE = (
    ", which makes the problem NP-hard: drop such rows, take absolute values, or leave out "
    "--weight to count each row alike"
)
_ASK = "--decimal point or --decimal comma says which"


class Wording(NamedTuple):
    """How a column of amounts is read, and how its faults are told."""

    where: Callable[[int], str]  # names a place: "line 5"
    decimal: str | None = None
    noun: str = "weight"
    continental: bool = False  # as semicolons suggest: 1.234 may well be a thousand and more
    partial: bool = False  # the column has other parts, which cannot know what this one shows

    def fault(self, place: int, value: object, cause: str) -> InputError:
        what = f"{str(value)[:40]!r} {cause}" if str(value) else "is missing"
        way_on = _NEGATIVE * (cause == _FAULTS[scan.NEGATIVE] and self.noun == "weight")
        return InputError(f"{self.where(place)}: the {self.noun} {what}{way_on}")


class Example(NamedTuple):
    place: int
    raw: bytes

    @property
    def text(self) -> str:
        return self.raw.decode(errors="replace")

    @property
    def unit(self) -> str:
        return _unit(self.text)


def _unit(text: str) -> str:
    return re.sub(r"(?<=[\d.,])[eE][-+]?\d|[-+\d.,'\s\u2019]|(?<=[.,])[\u2013\u2014]", "", text)


def is_written_amount(text: str) -> bool:
    """Whether a cell would be read as a weight, and is no label like ACC001."""
    unit = _unit(text)
    if not re.search("[0-9-]", text) or (unit and not _UNITS.fullmatch(unit)):
        return False
    return scan.BAD not in read_cells(cells_of([text]), int).by_style


@dataclass(frozen=True)
class Written:
    """Some cells of a column, with the first of each style and of each unit. No unit is 0."""

    digits: Array
    exponents: Array
    styles: Array
    by_style: dict[int, Example]
    by_currency: dict[int, Example]


def read_cells(cells: Cells, place: Callable[[int], int]) -> Written:
    """`place` gives a cell's place in the whole input."""
    size = len(cells.starts)
    digits: Array = np.empty(size, np.int64)
    exponents, styles, currencies = (np.empty(size, kind) for kind in ("i2", "u1", "i4"))
    met = scan.scan(*cells, digits, exponents, styles, currencies)

    def first(chosen: Array) -> Example:
        return Example(place(i := int(chosen.argmax())), cells.raw(i))

    by_style = {style: first(styles == style) for style in range(8) if met >> style & 1}
    units, marked = {}, currencies != 0
    if (bare := ~marked & (digits != 0)).any():
        units[0] = first(bare)
    while marked.any() and len(units) < 3:  # a second unit is a fault already
        unit = int(currencies[marked.argmax()])
        units[unit], marked = first(marked), marked & (currencies != unit)
    if digits.min(initial=0) == scan.LONG and scan.ABSURD not in by_style:
        long, digits = np.flatnonzero((digits < 0) & (styles < scan.BAD)), digits.astype(object)
        digits[long] = [_long_digits(cells.raw(i)) for i in long.tolist()]
    return Written(digits, exponents, styles, by_style, units)


def _long_digits(raw: bytes) -> int:
    return int(re.sub(rb"(?<=[\d.,])[eE][-+]?\d+|\D", b"", raw).lstrip(b"0"))


def settle(parts: Sequence[Written], wording: Wording) -> Amounts:
    """The amounts of a whole column, or an error at its first bad cell."""
    styles = _earliest([part.by_style for part in parts])
    units = _earliest([part.by_currency for part in parts])
    bare, marked = units.pop(0, None), sorted(units.values())
    faults = [(styles[style], cause) for style, cause in _FAULTS.items() if style in styles]
    if faults := faults + _faults_of_units(marked, bare):
        example, cause = min(faults)
        if example.text.encode() != example.raw:
            raise NotUtf8
        raise wording.fault(example.place, example.text, cause)
    percent = bool(marked) and marked[0].unit == "%"
    point = _has_point(styles, wording, money=bool(marked) and not percent)
    grouped = scan.COMMA_OR_GROUP if point else scan.POINT_OR_GROUP
    if grouped in styles:
        for part in parts:
            part.exponents[part.styles == grouped] = 0
    digits = np.concatenate([np.empty(0, np.int64), *(part.digits for part in parts)])
    exponents = np.concatenate([np.empty(0, np.int16), *(part.exponents for part in parts)])
    return Amounts(digits, exponents - np.int16(2) if percent else exponents)


def _faults_of_units(marked: list[Example], bare: Example | None) -> list[tuple[Example, str]]:
    """`marked` has the first cell of each unit, in order, and `bare` is the first without one."""
    faults = []
    for cell in marked:
        if _MULTIPLE.fullmatch(cell.unit):
            faults.append((cell, "must be written out in digits"))
        elif not (_UNITS.fullmatch(cell.unit) or _CODE.fullmatch(cell.unit)):
            faults.append((cell, _FAULTS[scan.BAD]))
        elif cell.unit == "%" and bare:
            faults.append(
                (max(cell, bare), f"and {min(cell, bare).text!r} are not both in percent")
            )
        elif cell is not marked[0]:
            faults.append((cell, f"is in another currency than {marked[0].text!r}"))
    return faults


def _earliest(examples: list[dict[int, Example]]) -> dict[int, Example]:
    return dict(sorted((item for part in examples for item in part.items()), reverse=True))


def _has_point(styles: dict[int, Example], wording: Wording, money: bool) -> bool:
    """Whether the decimal mark is the point."""
    point, comma = styles.get(scan.POINT), styles.get(scan.COMMA)
    if wording.decimal:
        if other := comma if wording.decimal == "." else point:
            cause = f"does not have the decimal mark {wording.decimal!r} that --decimal gives"
            raise wording.fault(other.place, other.text, cause)
        return wording.decimal == "."
    if point and comma:
        earlier, later = sorted([point, comma])
        cause = f"has another decimal mark than {earlier.text!r} ({wording.where(earlier.place)})"
        raise wording.fault(later.place, later.text, cause)
    if comma and wording.partial:
        raise wording.fault(comma.place, comma.text, "has a decimal comma: give --decimal comma")
    if point or comma:
        return comma is None
    doubtful, dotted = styles.get(scan.COMMA_OR_GROUP), styles.get(scan.POINT_OR_GROUP)
    # Money seldom has three decimals, and what prints 120.000 for 120 does not print 500.
    padded = dotted and dotted.text.endswith("00") and scan.PLAIN in styles
    if dotted and (wording.continental or money or padded):
        doubtful = doubtful or dotted
    if doubtful:
        raise wording.fault(doubtful.place, doubtful.text, f"could be thousands or not: {_ASK}")
    return True
