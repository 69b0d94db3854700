"""Amounts that are written as text. The whole column decides which mark is the decimal one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells
from dsdbench.readers.source import NotUtf8
from dsdbench.readers.weights import scan

OUT_OF_RANGE = f"is outside the range from 1e-{scan.MOST_PLACES} to 1e{scan.MOST_PLACES}"
_FAULTS = {scan.BAD: "is not a number", scan.NEGATIVE: "is negative", scan.ABSURD: OUT_OF_RANGE}
_MULTIPLE = re.compile("MIO|MIL|MLN|MRD|MLD|BIO|BIL|BLN|TSD|THS")  # they pass for currencies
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
        return InputError(f"{self.where(place)}: the {self.noun} {what}")


class Example(NamedTuple):
    place: int
    raw: bytes

    @property
    def text(self) -> str:
        return self.raw.decode(errors="replace")


@dataclass(frozen=True)
class Written:
    """Some cells of a column, with the first of each style and of each currency."""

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

    by_style = {style: first(styles == style) for style in range(1, 8) if met >> style & 1}
    signs = np.unique(currencies[currencies != 0])[:2].tolist() if currencies.any() else []
    if digits.min(initial=0) == scan.LONG and scan.ABSURD not in by_style:
        long, digits = np.flatnonzero((digits < 0) & (styles < scan.BAD)), digits.astype(object)
        digits[long] = [_long_digits(cells.raw(i)) for i in long.tolist()]
    return Written(digits, exponents, styles, by_style, {s: first(currencies == s) for s in signs})


def _long_digits(raw: bytes) -> int:
    return int(re.sub(rb"(?<=[\d.,])[eE][-+]?\d+|\D", b"", raw).lstrip(b"0"))


def settle(parts: Sequence[Written], wording: Wording) -> Amounts:
    """The amounts of a whole column, or an error at its first bad cell."""
    styles = _earliest([part.by_style for part in parts])
    if faults := [(styles[style], cause) for style, cause in _FAULTS.items() if style in styles]:
        example, cause = min(faults)
        if example.text.encode() != example.raw:
            raise NotUtf8
        raise wording.fault(example.place, example.text, cause)
    currencies = sorted(_earliest([part.by_currency for part in parts]).values())
    if currencies and _MULTIPLE.search(currencies[0].text):
        raise wording.fault(
            currencies[0].place, currencies[0].text, "must be written out in digits"
        )
    if currencies[1:]:
        cause = f"is in another currency than {currencies[0].text!r}"
        raise wording.fault(currencies[1].place, currencies[1].text, cause)
    grouped = scan.COMMA_OR_GROUP if _has_point(styles, wording) else scan.POINT_OR_GROUP
    if grouped in styles:
        for part in parts:
            part.exponents[part.styles == grouped] = 0
    digits = np.concatenate([np.empty(0, np.int64), *(part.digits for part in parts)])
    return Amounts(digits, np.concatenate([np.empty(0, np.int16), *(p.exponents for p in parts)]))


def _earliest(examples: list[dict[int, Example]]) -> dict[int, Example]:
    return dict(sorted((item for part in examples for item in part.items()), reverse=True))


def _has_point(styles: dict[int, Example], wording: Wording) -> bool:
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
    if dotted and (wording.continental or re.search("€|EUR", dotted.text)):
        doubtful = doubtful or dotted
    if doubtful:
        raise wording.fault(doubtful.place, doubtful.text, f"could be thousands or not: {_ASK}")
    return True
