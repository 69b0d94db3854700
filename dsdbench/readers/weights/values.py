"""Amounts from arrays and Python's objects. A float is the decimal that it prints as."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each, worth
from dsdbench.readers.cells import BATCH, Cells, as_values, joined_arrow, joined_values
from dsdbench.readers.hints import Request
from dsdbench.readers.weights.scan import MOST_PLACES
from dsdbench.readers.weights.written import OUT_OF_RANGE, Wording, Written, read_cells, settle
from dsdbench.spelling import option

_MOST_DIVISOR_BITS = 1 << 14


def from_array(values: Array, wording: Wording, threads: int = 1) -> Amounts:
    if values.dtype.kind in "biu" and int(values.max(initial=0)) < 1 << 63:
        if len(bad := np.flatnonzero(values < 0)):
            raise wording.fault(int(bad[0]), values[bad[0]], "is negative")
        return Amounts(values.astype(np.int64), np.zeros(len(values), np.int16))
    if values.dtype == np.float64 and (short := _short_decimals(values)) is not None:
        return short
    if values.dtype in (np.float32, np.float64) and len(values) > BATCH:
        import pyarrow as pa

        return from_arrow([pa.array(values)], wording._replace(decimal="."), threads)
    if values.dtype.kind in "fcmM":
        return from_texts(values.astype(str).tolist(), wording._replace(decimal="."))
    return from_objects(values.tolist(), wording)


def _short_decimals(values: Array) -> Amounts | None:
    """Floats with few decimals need no printing: no two decimals of 15 digits are one float."""
    if not 0 <= values.min(initial=0) <= values.max(initial=0) < 1e15:
        return None
    for places in range(10):
        scale = 10.0**places
        if all((np.rint(part * scale) / scale == part).all() for part in (values[:99], values)):
            digits, exponents = np.rint(values * scale), np.full(len(values), -places, np.int16)
            fits = digits.max(initial=0) < 1e15
            return Amounts(digits.astype(np.int64), exponents) if fits else None
    return None


def from_arrow(columns: Sequence[Any], wording: Wording, threads: int = 1) -> Amounts:
    """Arrow arrays or lists of text, one after another."""
    batches = [x[first : first + BATCH] for x in columns for first in range(0, len(x), BATCH)]

    def text(place: int) -> str:
        starts = np.cumsum([0, *map(len, batches)])
        i = int(np.searchsorted(starts, place, "right")) - 1
        return Cells.of(batches[i]).raw(place - starts[i]).decode()

    parts = each(
        worth(threads, 8 * BATCH * len(batches)), lambda x: read_cells(Cells.of(x)), batches
    )
    return settle(_in_one(parts), text, wording)


def from_texts(texts: Sequence[str], wording: Wording) -> Amounts:
    return from_arrow([[*texts]], wording)


def scanned(column: Any) -> Any:
    """A batch of a table's weights, which `from_parts` is to be given."""
    return read_cells(values) if isinstance(values := as_values(column), Cells) else values


def from_parts(
    parts: list[Any],
    kept: Array | None,
    cell: Callable[[int], str],
    wording: Wording,
    request: Request,
) -> Amounts:
    """Those of the `kept` rows. `cell` gives the text of any row."""
    total = sum(len(x.digits if isinstance(x, Written) else x) for x in parts)
    count, others = total if kept is None else len(kept), request.witnesses.get("weight", [])
    parts = [*parts, *map(scanned, others)]
    if not any(isinstance(part, Written) for part in parts):
        values = joined_values(parts)[:total]
        values = values if kept is None else values[kept]
        if np.ma.is_masked(values):
            raise InputError(
                f"{wording.where(int(np.ma.getmaskarray(values).argmax()))} has no value for "
                "its weight"
            )
        return from_array(np.asarray(values), wording, request.threads)
    written = _in_one(
        [x if isinstance(x, Written) else read_cells(Cells.of(x)) for x in parts], request.threads
    )
    if kept is not None:
        written = Written(*(x[np.append(kept, np.arange(total, len(x)))] for x in written))

    def text(i: int) -> str:
        if i >= count:
            return str(joined_arrow(others)[i - count])
        return cell(i if kept is None else int(kept[i]))

    amounts = settle(written, text, wording)
    request.agree("weight", amounts[count:].fractions(), option("decimal"))
    return amounts[:count]


def _in_one(parts: list[Written], threads: int = 1) -> Written:
    columns = [*zip(*parts or [read_cells(Cells.of([]))], strict=True)]
    return Written(*each(min(threads, len(parts)), np.concatenate, columns))


def from_objects(values: Sequence[Any], wording: Wording) -> Amounts:
    """Integers, floats, decimals, fractions and text, in any mixture. None is missing."""
    kinds = set(map(type, values))
    if kinds <= {int, bool, float, np.int64, np.float64}:
        array = np.array(values)
        if array.dtype.kind in "bi" or (array.dtype.kind == "f" and not (array >= 2**53).any()):
            return from_array(array, wording)
    if kinds <= {str, type(None)}:
        return from_texts([value or "" for value in values], wording)
    exact = {i: Fraction(v) for i, v in enumerate(values) if isinstance(v, Rational)}
    for i, value in exact.items():
        if value < 0:
            raise wording.fault(i, value, "is negative")
        if value and not Fraction(1, 10**MOST_PLACES) <= value <= 10**MOST_PLACES:
            raise wording.fault(
                i, f"{Decimal(value.numerator) / value.denominator:.3e}", OUT_OF_RANGE
            )
    typed = from_texts([v if isinstance(v, str) else "0" for v in values], wording)
    printed = [
        "0" if i in exact or isinstance(v, str) else "" if v is None else str(v)
        for i, v in enumerate(values)
    ]
    others = from_texts(printed, wording._replace(decimal="."))
    amounts = Amounts(typed.digits + others.digits, typed.exponents + others.exponents)
    return _with_fractions(amounts, exact, wording) if exact else amounts


def _with_fractions(amounts: Amounts, fractions: dict[int, Fraction], wording: Wording) -> Amounts:
    """The same amounts over a common divisor, with fractions in some of their places."""
    divisor = 1
    for denominator in {fraction.denominator for fraction in fractions.values()}:
        divisor = math.lcm(divisor, denominator)
        if divisor.bit_length() > _MOST_DIVISOR_BITS:
            raise InputError(f"the {wording.noun}s have too many denominators: give them as floats")
    digits = amounts.digits.astype(object) * divisor
    digits[list(fractions)] = [int(fraction * divisor) for fraction in fractions.values()]
    small = digits.max() < 1 << 63
    return Amounts(digits.astype(np.int64) if small else digits, amounts.exponents, divisor)
