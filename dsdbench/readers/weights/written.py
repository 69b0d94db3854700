"""Amounts that are written as text. The whole column decides which mark is the decimal one."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells
from dsdbench.readers.weights import scan
from dsdbench.spelling import option

OUT_OF_RANGE = f"is outside the range from 1e-{scan.MOST_PLACES} to 1e{scan.MOST_PLACES}"
_FAULTS = {scan.BAD: "is not a number", scan.NEGATIVE: "is negative", scan.ABSURD: OUT_OF_RANGE}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_UNITS = re.compile(
    r"%|[A-Z]{0,2}\$|[¢-¥₠-₿฿元円원]|USD|EUR|GBP|CHF|JPY|CNY|INR|[SND][EOK]K|PLN|CZK|HUF|[CA][AU]D"
    r"|(?i:kr|zł|zl|kč|ft|lei|лв|руб|грн|đ|rs|rp|rm|s?fr|tl|euros?|eur|usd|dollars?)"
)
_CODE = re.compile("[A-Z]{3}")  # any other currency, where a cell is known to be an amount
_MULTIPLE = re.compile("(?i)mio|mil|mln|mrd|mld|bio|bil|bln|tsd|ths|k|m|bn")
_NEGATIVE = (
    f", which makes the problem NP-hard: drop such rows with {option('where')}, or leave out "
    f"{option('weight')} to count each row alike"
)
_ASK = f"{option('decimal', 'point')} or {option('decimal', 'comma')} says which"


class Wording(NamedTuple):
    """How a column of amounts is read, and how its faults are told."""

    where: Callable[[int], str]  # names a place: "line 5"
    decimal: str | None = None
    noun: str = "weight"
    continental: bool = False  # as semicolons suggest: 1.234 may well be a thousand and more

    def fault(self, place: int, value: object, cause: str) -> InputError:
        what = f"{str(value)[:40]!r} {cause}" if str(value) else "is missing"
        way_on = _NEGATIVE if cause == _FAULTS[scan.NEGATIVE] and self.noun == "weight" else ""
        return InputError(f"{self.where(place)}: the {self.noun} {what}{way_on}")


def _unit(text: str) -> str:
    return re.sub(r"(?<=[\d.,])[eE][-+]?\d|[-+\d.,'\s\u2019]|(?<=[.,])[\u2013\u2014]", "", text)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_currency(text: str) -> bool:
    return text != "%" and bool(_UNITS.fullmatch(text))


def is_amount(text: str) -> bool:
    """Whether a cell would be read as a weight, and is no label like ACC001."""
    if is_number(text):
        return True
    if not re.search("[0-9-]", text) or (_unit(text) and not _UNITS.fullmatch(_unit(text))):
        return False
    return bool(read_cells(Cells.of([text])).styles[0] != scan.BAD)


class Written(NamedTuple):
    """Some cells of a column, as `scan` reads them. No unit is 0."""

    digits: Array
    exponents: Array
    styles: Array
    units: Array


def read_cells(cells: Cells) -> Written:
    found = Written(*(np.empty(len(cells), kind) for kind in ("i8", "i2", "u1", "i4")))
    scan.scan(cells.data, cells.starts, cells.stops, *found)
    if found.digits.min(initial=0) == scan.LONG:
        long, digits = (
            np.flatnonzero((found.digits < 0) & (found.styles < scan.BAD)),
            found.digits.astype(object),
        )
        digits[long] = [_long_digits(cells.raw(i)) for i in long.tolist()]
        return found._replace(digits=digits)
    return found


def _long_digits(raw: bytes) -> int:
    return int(re.sub(rb"(?<=[\d.,])[eE][-+]?\d+|\D", b"", raw).lstrip(b"0"))


def settle(written: Written, text: Callable[[int], str], wording: Wording) -> Amounts:
    """The amounts of a whole column, or an error at its first bad cell. `text` gives a cell."""
    digits, exponents, styles, units = written
    met = np.bitwise_or.reduce(1 << styles)
    firsts = {style: int((styles == style).argmax()) for style in range(8) if met >> style & 1}
    faults = [(firsts[style], cause) for style, cause in _FAULTS.items() if style in firsts]
    unit = _unit(text(int((units != 0).argmax()))) if units.any() else ""
    if faults := faults + (_faults_of_units(written, unit, text) if unit else []):
        place, cause = min(faults)
        raise wording.fault(place, text(place), cause)
    point = _has_point(firsts, text, wording, money=unit not in ("", "%"))
    if (grouped := scan.COMMA_OR_GROUP if point else scan.POINT_OR_GROUP) in firsts:
        exponents[styles == grouped] = 0
    return Amounts(digits, exponents - np.int16(2) if unit == "%" else exponents)


def _faults_of_units(
    written: Written, unit: str, text: Callable[[int], str]
) -> list[tuple[int, str]]:
    """`unit` is the first that any cell has."""
    marked = written.units != 0
    first, faults = int(marked.argmax()), []
    others = np.flatnonzero(marked & (written.units != written.units[first]))[:1].tolist()
    for place, own in [(first, unit), *((i, _unit(text(i))) for i in others)]:
        if _MULTIPLE.fullmatch(own):
            faults.append((place, "must be written out in digits"))
        elif not (_UNITS.fullmatch(own) or _CODE.fullmatch(own)):
            faults.append((place, _FAULTS[scan.BAD]))
        elif place != first:
            faults.append((place, f"is in another currency than {text(first)!r}"))
    if unit == "%" and (bare := ~marked & (written.digits != 0)).any():
        earlier, later = sorted([first, int(bare.argmax())])
        faults.append((later, f"and {text(earlier)!r} are not both in percent"))
    return faults


def _has_point(
    firsts: dict[int, int], text: Callable[[int], str], wording: Wording, money: bool
) -> bool:
    """Whether the decimal mark is the point. `firsts` has the first cell of each style."""
    point, comma = firsts.get(scan.POINT), firsts.get(scan.COMMA)
    if wording.decimal:
        if (other := comma if wording.decimal == "." else point) is not None:
            cause = (
                f"does not have the decimal mark {wording.decimal!r}, which "
                f"{option('decimal')} names"
            )
            raise wording.fault(other, text(other), cause)
        return wording.decimal == "."
    if point is not None and comma is not None:
        earlier, later = sorted([point, comma])
        cause = f"has another decimal mark than {text(earlier)!r} ({wording.where(earlier)})"
        raise wording.fault(later, text(later), cause)
    if point is not None or comma is not None:
        return comma is None
    doubtful, dotted = firsts.get(scan.COMMA_OR_GROUP), firsts.get(scan.POINT_OR_GROUP)
    # Money seldom has three decimals, and what prints 120.000 for 120 does not print 500.
    if doubtful is None and dotted is not None:
        padded = scan.PLAIN in firsts and text(dotted).endswith("00")
        doubtful = dotted if wording.continental or money or padded else None
    if doubtful is not None:
        raise wording.fault(doubtful, text(doubtful), f"could be thousands or not: {_ASK}")
    return True
