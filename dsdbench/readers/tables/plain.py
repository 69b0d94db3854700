"""The kernel for the usual file: rows that start with two short numbers, evenly separated.

It is given `data[:n]`, followed by a line feed and padding, and reads no further than that.
"""

import numpy as np

from dsdbench.graph.edges import pair_of
from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, unsigned

_LF, _CR, _TAB, _SPACE, _HASH, _BRACE = b"\n\r\t #{"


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


@kernel
def plain_rows(
    data: Array,
    n: int,
    delimiter: int,
    width: int,
    kept: int,
    pairs: Array,
    starts: Array,
    stops: Array,
) -> int:
    """Read rows of `width` fields into `pairs`, and note where the field `kept` lies in each.

    The arrays have n/4 + 1 places. Returns the number of rows, or -1 if any is written otherwise.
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
            if column == kept:
                starts[unsigned(count)], stops[unsigned(count)] = start, end
            good, column = end > start, column + 1
        if good & (column == width) & ((last == _LF) | (last == _CR)):
            pairs[unsigned(count)] = pair_of(u, v)
            count += 1
            i = end + 1
            if last == _CR and data[unsigned(i)] == _LF:
                i += 1
        elif data[i] == _LF or data[i] == _CR:
            i += 1
        else:
            return -1
    return count
