"""The kernel that reads numbers as people write them: 1e-3, 0,5, $1,234.50, 12,- or 30%.

A cell's digits do not depend on which mark is the decimal one. So each cell is read by itself, and
its style says what it shows about the mark. Any text beside the number passes here for a unit, and
`written` knows which are.
"""

import numpy as np

from dsdbench.kernels.jit import Array, inline, kernel, step, unsigned
from dsdbench.readers.cells import leading_digits

# No mark; a decimal point; a decimal comma; 1.234 and 1,234, read as fractions; and the faults.
PLAIN, POINT, COMMA, POINT_OR_GROUP, COMMA_OR_GROUP, BAD, NEGATIVE, ABSURD = range(8)
LONG = -1  # in place of digits that do not fit
MOST_PLACES = 300
_ZERO, _DOT, _COMMA, _SPACE, _APOSTROPHE, _PLUS, _MINUS, _A, _Z, _E = b"0., '+-aze"
_POWERS = 10 ** np.arange(9)
_FULL = (1 << 63) // 10 - 1


@step
def _gap(data: Array, i: int) -> int:
    """The length of a space or an apostrophe of any kind, which may part the thousands."""
    if data[i] == _SPACE or data[i] == _APOSTROPHE:
        return 1
    if data[i] == 0xC2:
        return 2 * (data[i + 1] == 0xA0)
    narrow = (data[i + 2] == 0xAF) | (data[i + 2] == 0x89) | (data[i + 2] == 0x99)
    return 3 * ((data[i] == 0xE2) & (data[i + 1] == 0x80) & narrow)


@step
def _affix(data: Array, i: int, stop: int) -> tuple[int, int, bool]:
    """Pass spaces, a sign and a unit. Returns the end, the unit's hash, and if it has a minus."""
    unit, minus, signed = 0, False, False
    while i < stop and not _ZERO <= data[i] <= _ZERO + 9:
        byte, gap = data[i], _gap(data, i)
        if ((byte == _PLUS) | (byte == _MINUS)) and not signed:
            minus, signed = byte == _MINUS, True
        elif (byte == _DOT) | (byte == _COMMA):
            if not (byte == _DOT and unit and _A <= data[i - 1] | 32 <= _Z):  # as in "kr."
                break
        elif not gap:
            unit = (unit * 257 + byte) & 0x3FFFFFFF | 1 << 30
        i += max(gap, 1)
    return i, unit, minus


@step
def _number(data: Array, i: int, stop: int) -> tuple[int, int, int, int]:
    """The number at i: its end, digits, exponent and style."""
    start, value, dropped, run, marks, first, last, lead, previous = i, 0, 0, 0, 0, 0, 0, 0, 0
    fits = grouped = True  # whether the marks before the last could part thousands
    while i < stop:
        byte = data[unsigned(i)]
        if _ZERO <= byte <= _ZERO + 9:
            if value < _FULL:
                value = 10 * value + byte - _ZERO
            else:
                dropped, fits = dropped + 1, fits and byte == _ZERO
            run, i = run + 1, i + 1
            continue
        mark, length = byte + 0, 1
        if byte != _DOT and byte != _COMMA:
            mark, length = _SPACE, _gap(data, i)
            if not length or i + length >= stop or not _ZERO <= data[i + length] <= _ZERO + 9:
                break
        if marks:
            grouped &= last == first and (run == 3 or (run == 2 and last == _COMMA))  # or lakhs
        else:
            first, lead = mark, run
        marks, last, previous, run, i = marks + 1, mark, run, 0, i + length
    power, end = 0, i
    while marks and not run and end < stop:  # a dash for no cents, as in 12,-
        dash = 3 * (data[end] == 0xE2 and data[end + 1] == 0x80 and 0x93 <= data[end + 2] <= 0x94)
        if data[end] != _MINUS and not dash:
            break
        end += max(dash, 1)
    if i + 1 < stop and data[i] | 32 == _E:
        digits = j = i + 1 + (data[i + 1] == _PLUS or data[i + 1] == _MINUS)
        while j < stop and _ZERO <= data[j] <= _ZERO + 9:
            power, j = min(10 * power + data[j] - _ZERO, 9999), j + 1
        power, end = -power if data[i + 1] == _MINUS else power, j if j > digits else i

    grouped &= 1 <= lead <= 3 and data[start] != _ZERO
    whole = grouped and run == 3 and last == first and end == i
    style, places = POINT if last == _DOT else COMMA, run
    if not marks:
        style, places = PLAIN if run else BAD, 0
    elif whole and last == _SPACE:
        style, places = PLAIN, 0
    elif whole and marks > 1:
        style, places = COMMA if last == _DOT else POINT, 0
    elif whole:
        style = POINT_OR_GROUP if last == _DOT else COMMA_OR_GROUP
    elif last == _SPACE or not (
        lead + run if marks == 1 else grouped and last != first and previous == 3
    ):
        style = BAD
    exponent = power - places + (dropped if fits else 0)
    while fits and value > 1 << 40 and value % 10 == 0:  # as %.18e pads them
        value, exponent = value // 10, exponent + 1
    if value and style != BAD and not -MOST_PLACES - 19 <= exponent <= MOST_PLACES - dropped:
        style = ABSURD
    return end, value if fits else LONG, exponent if value else 0, style


@inline
def _simple(data: Array, start: int, stop: int) -> tuple[int, int, int]:
    """The digits, exponent and style of a short number like 12 or 3.25. Any other is BAD."""
    value, lead = leading_digits(data, start, stop - start)
    if start + lead == stop:
        return value, 0, PLAIN if lead else BAD
    point = start + lead
    fraction, places = leading_digits(data, point + 1, stop - point - 1)
    fine = (
        (data[unsigned(point)] == _DOT) & (lead > 0) & (places > 0) & (point + places + 1 == stop)
    )
    grouped = (places == 3) & (lead <= 3) & (data[unsigned(start)] != _ZERO)
    value = value * _POWERS[unsigned(places)] + fraction
    style = POINT_OR_GROUP if grouped else POINT
    return value, -places * (value > 0), style if fine and value <= 1 << 40 else BAD


@kernel
def scan(
    data: Array,
    starts: Array,
    stops: Array,
    digits: Array,
    exponents: Array,
    styles: Array,
    currencies: Array,
) -> None:
    """Read each cell into the last four arrays."""
    for k in range(len(starts)):
        i, stop, currency, minus = starts[k], stops[k], 0, False
        digits[k], exponents[k], style = _simple(data, i, stop)
        if style != BAD:
            styles[k], currencies[k] = style, 0
            continue
        if not _ZERO <= data[i] <= _ZERO + 9:
            i, currency, minus = _affix(data, i, stop)
        dash = currency != 0 and minus and i == stop  # "$ -" is a spreadsheet's zero
        i, digits[k], exponents[k], style = _number(data, i, stop)
        style = PLAIN if dash else style
        if i < stop:
            i, after, trailing = _affix(data, i, stop)
            style = BAD if i != stop or (currency and after) else style
            currency, minus = currency | after, minus or trailing
        if minus and digits[k] and style != BAD:
            style = NEGATIVE
        styles[k], currencies[k] = style, currency
