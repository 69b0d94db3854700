"""The kernels that split text into rows and fields.

Each is given `data[:n]`, followed by a line feed and PADDING more bytes. Every loop stops at a line
end or at n, so none reads further than that, whatever the bytes are.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.graph.edges import pair_of
from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, step, unsigned

PADDING = 32
EDGE, BLANK, COMMENT, MISSING, RAGGED, OPEN_QUOTE, BAD_QUOTE, BINARY = range(8)
_LF, _CR, _TAB, _SPACE, _QUOTE, _HASH, _PERCENT, _BRACE, _ZERO, _C, _N, _P = b'\n\r\t "#%{0cnp'


class Dialect(NamedTuple):
    """How the rows of one file are written."""

    delimiter: int  # a space stands for any run of spaces and tabs
    first: int  # the two columns to read
    second: int
    least: int  # the fewest and the most fields of a row
    most: int
    keyed: bool = False  # DIMACS: a row that starts with c, n or p is a comment


@inline
def _ends_line(byte: int) -> bool:
    return (byte == _LF) | (byte == _CR)


@inline
def _blank_length(data: Array, i: int, delimiter: int) -> int:
    """The length of the space at i: a blank, a no-break space or a stray byte-order mark."""
    if data[i] == _SPACE or (data[i] == _TAB and delimiter != _TAB):
        return 1
    if data[i] == 0xC2 and data[i + 1] == 0xA0:
        return 2
    return 3 if data[i] == 0xEF and data[i + 1] == 0xBB and data[i + 2] == 0xBF else 0


@step
def _skip_blanks(data: Array, i: int, delimiter: int) -> int:
    length = _blank_length(data, i, delimiter)
    while length:
        i += length
        length = _blank_length(data, i, delimiter)
    return i


@step
def _field(data: Array, i: int, n: int, delimiter: int) -> tuple[int, int, int]:
    """The field at i: where its text ends, where the field does (or minus a fault), its lines."""
    lines = 0
    if data[i] == _QUOTE:
        i += 1
        while i < n and (data[i] != _QUOTE or data[i + 1] == _QUOTE):
            lines += data[i] == _LF or (data[i] == _CR and data[i + 1] != _LF)
            i += 2 if data[i] == _QUOTE else 1
        if i >= n:
            return i, -OPEN_QUOTE, lines
        after = _skip_blanks(data, i + 1, delimiter)
        parted = after > i + 1 if delimiter == _SPACE else data[after] == delimiter
        return i, after if parted or _ends_line(data[after]) else -BAD_QUOTE, lines
    stop = i
    while data[i] != delimiter and not _ends_line(data[i]):
        if data[i] == 0:
            return i, -BINARY, lines
        blank = _blank_length(data, i, delimiter)
        if blank and delimiter == _SPACE and data[i] == _TAB:
            break
        i += max(blank, 1)
        stop = stop if blank else i
    return stop, i, lines


@step
def _row(data: Array, i: int, n: int, d: Dialect, spans: Array) -> tuple[int, int, int]:
    """Split the row at i. Returns its kind, the start of the next, and its number of lines.

    `spans` gets the start and the stop of the two labels, with any opening quote.
    """
    for k in range(4):
        spans[k] = 0
    i = _skip_blanks(data, i, d.delimiter)
    lead = data[i]
    comment = (lead == _HASH) | (lead == _PERCENT)
    comment |= d.keyed & ((lead == _C) | (lead == _N) | (lead == _P))
    column = width = 0
    lines = 1
    while not comment and not _ends_line(data[i]):
        # After the labels may come NetworkX's attributes, or a comment.
        spare = column > max(d.first, d.second) and (d.delimiter == _SPACE or column >= d.most)
        if spare & ((data[i] == _BRACE) | (data[i] == _HASH)):
            break
        stop, after, inner = _field(data, i, n, d.delimiter)
        if after < 0:
            return -after, i, 0
        if stop > i + (data[i] == _QUOTE):
            width = column + 1
            if (column == d.first) | (column == d.second):
                if inner:
                    return BAD_QUOTE, i, 0
                k = 0 if column == d.first else 2
                spans[k], spans[k + 1] = i, stop
        column, lines = column + 1, lines + inner
        i = _skip_blanks(data, after + (data[after] == d.delimiter), d.delimiter)
    while not _ends_line(data[i]):
        i += 1
    i += 2 if data[i] == _CR and data[i + 1] == _LF else 1
    if comment or width == 0:
        return COMMENT if comment else BLANK, i, lines
    if spans[1] == 0 or spans[3] == 0:
        return MISSING, i, lines
    return EDGE if d.least <= width <= d.most else RAGGED, i, lines


@inline
def _short_number(data: Array, i: int) -> tuple[int, int]:
    """The value and length of up to eight digits, all at once. The length is 0 for none, or 007."""
    word = load_word(data, i) ^ unsigned(0x3030303030303030)
    others = ((word + unsigned(0x7676767676767676)) | word) & unsigned(0x8080808080808080)
    length = trailing_zeros(others) >> 3
    padded = (word & unsigned(0xFF) == 0) & (length > 1)
    word <<= unsigned(64 - 8 * length) & unsigned(63)
    word = (word * unsigned(10) + (word >> unsigned(8))) & unsigned(0x00FF00FF00FF00FF)
    word = (word * unsigned(100) + (word >> unsigned(16))) & unsigned(0x0000FFFF0000FFFF)
    word = (word * unsigned(10000) + (word >> unsigned(32))) & unsigned(0xFFFFFFFF)
    return np.int64(word), 0 if padded else length  # type: ignore[return-value]


@step
def _number(data: Array, start: int, stop: int) -> int:
    """The value of a field, or -1 unless it is a number below 2³² written in the usual way."""
    start += data[start] == _QUOTE
    if stop - start > 10 or (data[start] == _ZERO and stop - start > 1):
        return -1
    value = 0
    for i in range(start, stop):
        if not _ZERO <= data[i] <= _ZERO + 9:
            return -1
        value = 10 * value + data[i] - _ZERO
    return value if value < 1 << 32 else -1


@kernel
def integer_rows(data: Array, n: int, d: Dialect, spans: Array, pairs: Array) -> int:
    """Read rows of small integers into `pairs`, which has n/4 + 1 places. -1 if any is not one."""
    plain = d.first == 0 and d.second == 1 and d.least <= 2
    also = _TAB if d.delimiter == _SPACE else d.delimiter
    i = count = 0
    while i < n:
        if plain:  # the usual row needs no loop over its bytes
            u, length = _short_number(data, i)
            middle = i + length
            v, other = _short_number(data, middle + 1)
            end = middle + 1 + other
            gap, last = data[unsigned(middle)], data[unsigned(end)]
            if (
                (length > 0)
                & (other > 0)
                & ((gap == d.delimiter) | (gap == also))
                & _ends_line(last)
            ):
                pairs[unsigned(count)] = pair_of(u, v)
                count += 1
                i = end + 1
                if last == _CR and data[unsigned(i)] == _LF:
                    i += 1
                continue
        kind, i, _ = _row(data, i, n, d, spans)
        if kind == EDGE:
            u, v = _number(data, spans[0], spans[1]), _number(data, spans[2], spans[3])
            if u < 0 or v < 0:
                return -1
            pairs[count] = pair_of(u, v)
            count += 1
        elif kind > COMMENT:
            return -1
    return count


@kernel
def text_rows(
    data: Array, n: int, d: Dialect, spans: Array, text: Array, offsets: Array
) -> tuple[int, int, int, int, int]:
    """Copy out the labels, end to end, as Arrow keeps strings. Stops at the first bad row.

    Returns the kind of that row or EDGE, where it starts, the lines before it, the number of
    labels, and the line of the last comment, counted from 0, or -1.
    """
    i = lines = count = at = offsets[0] = 0
    comment = -1
    while i < n:
        kind, after, height = _row(data, i, n, d, spans)
        if kind > COMMENT:
            return kind, i, lines, count, comment
        if kind == COMMENT:
            comment = lines
        for k in range(2 if kind == EDGE else 0):
            quoted = data[spans[2 * k]] == _QUOTE
            j = spans[2 * k] + quoted
            while j < spans[2 * k + 1]:
                text[at] = data[j]
                at += 1
                j += 2 if quoted and data[j] == _QUOTE else 1
            count += 1
            offsets[count] = at
        i, lines = after, lines + height
    return EDGE, n, lines, count, comment


@kernel
def integer_lines(data: Array, n: int, values: Array, ends: Array, numbers: Array) -> int:
    """Read lines of any number of integers, leaving out those that start with %.

    For each line, `ends` gets the end of its values and `numbers` its number in the file. Returns
    how many lines there are, or minus the number of one that holds something else.
    """
    i = count = lines = number = 0
    while i < n:
        number += 1
        i = _skip_blanks(data, i, _SPACE)
        comment = (data[i] == _PERCENT) | (data[i] == _HASH)
        while not _ends_line(data[i]):
            if comment:
                i += 1
                continue
            value, start = 0, i
            while _ZERO <= data[i] <= _ZERO + 9 and i - start < 18:
                value, i = 10 * value + data[i] - _ZERO, i + 1
            after = _skip_blanks(data, i, _SPACE)
            if i == start or (after == i and not _ends_line(data[i])):
                return -number
            values[count] = value
            count, i = count + 1, after
        i += 2 if data[i] == _CR and data[i + 1] == _LF else 1
        if not comment:
            ends[lines], numbers[lines] = count, number
            lines += 1
    return lines
