"""The kernel for the usual file: rows that start with two short numbers, evenly separated.

It is given `data[:n]`, followed by a line feed and padding, and reads no further than that.
"""

from dsdbench.kernels.jit import Array, inline, kernel, unsigned
from dsdbench.readers.cells import leading_digits

_LF, _CR, _TAB, _SPACE, _HASH, _BRACE, _ZERO = b"\n\r\t #{0"


@inline
def _short_number(data: Array, i: int) -> tuple[int, int]:
    """The value and length of up to eight digits. The length is 0 for none, or 007."""
    value, length = leading_digits(data, i, 8)
    return value, 0 if (data[unsigned(i)] == _ZERO) & (length > 1) else length


@kernel
def plain_rows(
    data: Array,
    n: int,
    delimiter: int,
    width: int,
    firsts: Array,
    seconds: Array,
    starts: Array,
    stops: Array,
) -> int:
    """Read rows of `width` fields: the two numbers, and where each later field lies.

    There are n / (2·width) + 2 places for rows. Returns the number of rows, or -1 if any is
    written otherwise.
    """
    also = _TAB if delimiter == _SPACE else delimiter
    i = count = 0
    while i < n:
        u, length = _short_number(data, i)
        middle = i + length
        v, other = _short_number(data, middle + 1)
        end = middle + 1 + other
        gap, last = data[unsigned(middle)], data[unsigned(end)]
        good = (length > 0) & (other > 0) & ((gap == delimiter) | (gap == also))
        column = 2
        while column < width and good and (last == delimiter) | (last == also):
            start = end = end + 1
            last = data[unsigned(end)]
            while (last > _HASH) & (last < _BRACE) & (last != delimiter):
                end += 1
                last = data[unsigned(end)]
            starts[unsigned(column - 2), unsigned(count)] = start
            stops[unsigned(column - 2), unsigned(count)] = end
            good, column = end > start, column + 1
        if good & (column == width) & ((last == _LF) | (last == _CR)):
            firsts[unsigned(count)], seconds[unsigned(count)] = u, v
            count += 1
            i = end + 1
            if last == _CR and data[unsigned(i)] == _LF:
                i += 1
        elif data[i] == _LF or data[i] == _CR:
            i += 1
        else:
            return -1
    return count
