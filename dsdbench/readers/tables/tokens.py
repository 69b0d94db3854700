"""The kernels that split any text into rows and fields.

Each is given `data[:n]`, followed by a line feed and padding. Every loop stops at a line end or at
n, so none reads further than that, whatever the bytes are.
"""

from typing import NamedTuple

from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, step, unsigned

FINE, MISSING, RAGGED, OPEN_QUOTE, BAD_QUOTE, BINARY = range(6)
NO_COLUMN, ANY_WIDTH = -1, 1 << 30
_LF, _CR, _TAB, _SPACE, _QUOTE, _HASH, _PERCENT, _BRACE, _ZERO, _A, _E, _Z = b'\n\r\t "#%{0aez'
_BOTH = 3  # a bit for each end
_ONES, _HIGHS = 0x0101010101010101, 0x8080808080808080


class Dialect(NamedTuple):
    """How the rows of one file are written."""

    delimiter: int  # a space stands for any run of spaces and tabs
    first: int  # the columns of the two ends
    second: int
    least: int  # the fewest and the most fields of a row
    most: int
    weight: int = NO_COLUMN
    doubled: bool = False  # the delimiter is written twice, as in ::
    keyed: bool = False  # DIMACS: a row that starts with a letter other than a or e is a comment


@inline
def _ends_line(byte: int) -> bool:
    return (byte == _LF) | (byte == _CR)


@step
def _blank_length(data: Array, i: int, delimiter: int) -> int:
    """The length of the space at i: a blank, a no-break space or a stray byte-order mark."""
    if data[i] == _SPACE or (data[i] == _TAB and delimiter != _TAB):
        return 1
    if data[i] == 0xC2 and data[i + 1] == 0xA0:
        return 2
    return 3 if data[i] == 0xEF and data[i + 1] == 0xBB and data[i + 2] == 0xBF else 0


@inline
def _skip_blanks(data: Array, i: int, delimiter: int) -> int:
    while (data[unsigned(i)] <= _SPACE) | (data[unsigned(i)] >= 0xC2):
        length = _blank_length(data, i, delimiter)
        if not length:
            break
        i += length
    return i


@inline
def _bare_field(data: Array, i: int, d: Dialect) -> tuple[int, int]:
    """Where the text of the field at i ends, and where the field does, or minus a fault."""
    start, ones = i, unsigned(_ONES)
    marks = ones * unsigned(d.delimiter)
    while True:  # eight bytes at a time, to the delimiter or a control character
        word = load_word(data, i)
        other = word ^ marks
        found = (other - ones) & ~other | (word - ones * unsigned(_CR + 1)) & ~word
        found &= unsigned(_HIGHS)
        i += trailing_zeros(found) >> 3
        if found:
            byte = data[unsigned(i)]
            parts = (byte == d.delimiter) & ((not d.doubled) | (data[unsigned(i + 1)] == byte))
            if parts | _ends_line(byte) | ((byte == _TAB) & (d.delimiter == _SPACE)):
                break
            if byte == 0:
                return i, -BINARY
            i += 1
    stop = i
    while stop > start and not _SPACE < data[unsigned(stop - 1)] < 0xA0:
        length = 1 + (data[stop - 1] == 0xA0) + 2 * (data[stop - 1] == 0xBF)
        if stop - length < start or _blank_length(data, stop - length, d.delimiter) != length:
            break
        stop -= length
    return stop, i


@step
def _quoted_field(data: Array, i: int, n: int, delimiter: int, one_line: bool) -> tuple[int, int]:
    """The same for a field that a quote opens at i."""
    broken, i = False, i + 1
    while i < n and (data[i] != _QUOTE or data[i + 1] == _QUOTE):
        broken |= _ends_line(data[i])
        i += 2 if data[i] == _QUOTE else 1
    if i >= n:
        return i, -OPEN_QUOTE
    after = _skip_blanks(data, i + 1, delimiter)
    parted = after > i + 1 if delimiter == _SPACE else data[after] == delimiter
    fine = (parted or _ends_line(data[after])) and not (broken and one_line)
    return i, after if fine else -BAD_QUOTE


@step
def _unquote(data: Array, start: int, stop: int) -> int:
    """Make each doubled quote single, in place. Returns the new stop."""
    end = start
    while start < stop:
        data[end] = data[start]
        end, start = end + 1, start + 1 + (data[start] == _QUOTE)
    return end


@kernel
def split_rows(
    data: Array, n: int, d: Dialect, starts: Array, stops: Array, comments: Array
) -> tuple[int, int, int, int]:
    """Find each row's two ends and weight, in three rows of `starts` and `stops`.

    Stops at the first bad row. Returns its fault or FINE, where it starts, the number of rows
    before it, and the number of comments with no space after their mark, whose starts are kept.
    A row with an empty end is among those, as -1 - (4 × its start + a bit for each end it has).
    """
    i = count = remarks = 0
    while i < n:
        row, at = i, unsigned(count)
        i = _skip_blanks(data, i, d.delimiter)
        lead = data[unsigned(i)]
        comment = (lead == _HASH) | (lead == _PERCENT)
        if comment and data[i + 1] > _SPACE and data[i + 1] != lead:
            comments[remarks] = i
            remarks += 1
        comment |= d.keyed and _A < lead | 32 <= _Z and lead | 32 != _E
        starts[2, at] = stops[2, at] = row
        column = width = found = quoted = marks = 0
        while not comment and not _ends_line(data[unsigned(i)]):
            byte = data[unsigned(i)]
            if (byte == _BRACE) | (byte == _HASH):  # NetworkX's attributes, or a comment
                spare = d.delimiter == _SPACE or column >= d.most
                if spare and column > d.first and column > d.second:
                    if column == d.weight:  # an empty cell, which marks the place
                        starts[2, at] = stops[2, at] = i
                    break
            end = (column == d.first) | (column == d.second)
            if byte == _QUOTE:
                stop, after = _quoted_field(data, i, n, d.delimiter, end)
                i += 1
            else:
                stop, after = _bare_field(data, i, d)
            if after < 0:
                return -after, row, count, remarks
            if stop > i:
                width, found = column + 1, found | (column == d.first) | (column == d.second) << 1
                if end | (column == d.weight):
                    k = 0 if column == d.first else 1 if end else 2
                    starts[k, at], stops[k, at] = i, stop
                    quoted |= 1 << k if byte == _QUOTE else 0
            if data[unsigned(after)] == d.delimiter:
                marks += 1
                after += 1 + (d.doubled and data[after + 1] == d.delimiter)
            column, i = column + 1, _skip_blanks(data, after, d.delimiter)
        while not _ends_line(data[unsigned(i)]):
            i += 1
        i += 1 + ((data[unsigned(i)] == _CR) & (data[unsigned(i + 1)] == _LF))
        cells = max(d.first, d.second) <= marks + (not found) and width <= d.most
        if width and found != _BOTH and cells and d.delimiter != _SPACE:
            comments[remarks] = -1 - (4 * row + found)
            remarks += 1
        elif width:
            if found != _BOTH or not d.least <= width <= d.most:
                return MISSING if found != _BOTH else RAGGED, row, count, remarks
            for j in range(2 if quoted else 0):
                if quoted >> j & 1:
                    stops[j, at] = _unquote(data, starts[j, at], stops[j, at])
            count += 1
    return FINE, n, count, remarks


@kernel
def small_integers(data: Array, starts: Array, stops: Array, padded: bool, values: Array) -> bool:
    """Read cells as numbers below 2³², if all are. They may start with zeros only if `padded`."""
    for k in range(len(starts)):
        i, stop, value = starts[k], stops[k], 0
        if data[unsigned(i)] == _ZERO and stop - i > 1 and not padded:
            return False
        while i < stop:
            digit = data[unsigned(i)] - _ZERO
            value, i = 10 * value + digit, i + 1
            if (digit < 0) | (digit > 9) | (value >= 1 << 32):
                return False
        values[k] = value
    return True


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
