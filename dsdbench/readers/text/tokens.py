"""The kernel that splits any text into rows and cells.

Arrow's CSV reader cannot do this job: it takes no runs of spaces, comments or ragged rows, and it
passes over a stray quote, which then swallows rows without a word.

The kernel is given `data[:n]`, followed by a line feed and padding. Every loop stops at a line end
or at n, so none reads further than that, whatever the bytes are.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, step, unsigned
from dsdbench.readers.cells import Cells

FINE, OPEN_QUOTE, BAD_QUOTE, BINARY = range(4)
NEVER = 1 << 30  # a column that no row reaches
_LF, _CR, _TAB, _SPACE, _QUOTE, _APOSTROPHE, _HASH, _PERCENT = b"\n\r\t \"'#%"
_OPEN, _CLOSE, _A, _E, _Z = b"{}aez"
_ONES, _HIGHS = 0x0101010101010101, 0x8080808080808080


class Dialect(NamedTuple):
    """How the rows of one file are written."""

    delimiter: int  # a space stands for any run of spaces and tabs
    doubled: bool  # it is written twice, as in ::
    remarks: int  # the first column in which a # starts a comment
    braces: int  # the first in which {'…} are NetworkX's attributes, which run to the line's end
    keyed: bool  # DIMACS: a row that starts with a letter other than a or e is a comment


class Lines(NamedTuple):
    """Every row that is no comment, and every blank line."""

    cells: Cells  # of all, one after another
    offsets: Array
    firsts: Array  # its first cell
    counts: Array  # its cells
    widths: Array  # the same, without attributes and empty ones at the end
    tagged: Array  # it starts like #tag, so it could be a comment

    def take(self, chosen: Array) -> "Lines":
        return Lines(self.cells, *(row[chosen] for row in self[1:]))

    def column(self, position: int) -> Cells:
        """Empty in the rows that lack it."""
        if self.counts.min(initial=NEVER) > position:
            return self.cells.take(self.firsts + position)
        found = self.cells.take(self.firsts + np.minimum(position, self.counts - 1))
        return Cells(
            found.data, np.where(self.counts > position, found.starts, found.stops), found.stops
        )

    def fields(self, i: int) -> list[str]:
        first = self.firsts[i]
        return [
            self.cells.raw(k).decode(errors="replace") for k in range(first, first + self.widths[i])
        ]


def split(data: Array, size: int, dialect: Dialect) -> tuple[Lines, int, int]:
    """The lines as far as the first fault, that fault or FINE, and where its line starts."""
    starts, stops, *rows = (np.empty(size + 1, np.int64) for _ in range(6))  # mostly untouched
    rows.append(np.empty(size + 1, np.bool_))
    fault, at, count, cells = _split(data, size, dialect, starts, stops, *rows)
    own = (row[:count] for row in rows)
    return Lines(Cells(data, starts[:cells], stops[:cells]), *own), fault, at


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
def _unquote(data: Array, start: int, stop: int) -> int:
    """Make each doubled quote single, in place. Returns the new stop."""
    end = start
    while start < stop:
        data[end] = data[start]
        end, start = end + 1, start + 1 + (data[start] == _QUOTE)
    return end


@step
def _quoted_field(data: Array, i: int, n: int, delimiter: int, one_line: bool) -> tuple[int, int]:
    """The same for a field that a quote opens at i."""
    start = i = i + 1
    broken = doubled = False
    while i < n and (data[i] != _QUOTE or data[i + 1] == _QUOTE):
        broken |= _ends_line(data[i])
        doubled |= data[i] == _QUOTE
        i += 2 if data[i] == _QUOTE else 1
    if i >= n:
        return i, -OPEN_QUOTE
    after = _skip_blanks(data, i + 1, delimiter)
    parted = after > i + 1 if delimiter == _SPACE else data[after] == delimiter
    fine = (parted or _ends_line(data[after])) and not (broken and one_line)
    return _unquote(data, start, i) if fine and doubled else i, after if fine else -BAD_QUOTE


@kernel
def _split(
    data: Array,
    n: int,
    d: Dialect,
    starts: Array,
    stops: Array,
    offsets: Array,
    firsts: Array,
    counts: Array,
    widths: Array,
    tagged: Array,
) -> tuple[int, int, int, int]:
    """Returns the first fault, where its line starts, and the lines and the cells before it."""
    i = count = cell = 0
    while i < n:
        offset, first, width = i, cell, 0
        i = _skip_blanks(data, i, d.delimiter)
        lead = data[unsigned(i)]
        marked = (lead == _HASH) | (lead == _PERCENT)
        comment = marked and (data[i + 1] <= _SPACE or data[i + 1] == lead)
        comment |= d.keyed and _A < lead | 32 <= _Z and lead | 32 != _E
        more = not comment and not _ends_line(lead)
        while more:
            byte, column, start = data[unsigned(i)], cell - first, i
            if (byte == _HASH) & (column >= d.remarks):
                break
            if byte == _OPEN and column >= d.braces and data[i + 1] in (_APOSTROPHE, _CLOSE):
                while not _ends_line(data[i]):
                    i += 1
                starts[cell], stops[cell], cell = start, i, cell + 1
                break
            if byte == _QUOTE:
                stop, after = _quoted_field(data, i, n, d.delimiter, marked)
                start += 1
            else:
                stop, after = _bare_field(data, i, d)
            if after < 0:
                if not marked:
                    return -after, offset, count, first
                comment = True
                break
            starts[unsigned(cell)], stops[unsigned(cell)], cell = start, stop, cell + 1
            width = column + 1 if stop > start else width
            parted = data[unsigned(after)] == d.delimiter
            if parted:
                after += 1 + (d.doubled and data[after + 1] == d.delimiter)
            i = _skip_blanks(data, after, d.delimiter)
            more = not _ends_line(data[unsigned(i)]) or (parted and d.delimiter != _SPACE)
        while not _ends_line(data[unsigned(i)]):
            i += 1
        i += 1 + ((data[unsigned(i)] == _CR) & (data[unsigned(i + 1)] == _LF))
        at = unsigned(count)
        offsets[at], firsts[at], counts[at] = offset, first, cell - first
        widths[at], tagged[at] = width, marked
        count += not comment
    return FINE, n, count, cell
