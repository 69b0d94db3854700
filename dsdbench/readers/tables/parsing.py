"""One thread's work on a text: from its blocks to pairs and weights."""

import re
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells, cells_of
from dsdbench.readers.names.interning import Interner
from dsdbench.readers.tables import tokens
from dsdbench.readers.tables.blocks import Block
from dsdbench.readers.tables.fields import split
from dsdbench.readers.tables.plain import plain_rows
from dsdbench.readers.tables.tokens import NO_COLUMN, Dialect
from dsdbench.readers.weights.written import Written, read_cells

NOT_SMALL = -1  # beside the kernel's faults: an end is no small integer


class Body(NamedTuple):
    """The rows of a text file."""

    start: int  # their offset
    dialect: Dialect
    width: int = 2  # of the usual row
    padded: bool = False  # the ends are numbers, even if they start with zeros
    attribute: str | None = None  # the weight's name, if it is in NetworkX's braces
    times: tuple[int, ...] = ()  # their columns
    tabbed: bool = False  # the rows seen so far have one tab between any two of their cells


class Fault(NamedTuple):
    offset: int
    kind: int


class Parser:
    def __init__(self, body: Body, table: Interner | None) -> None:
        """Without a table for names, the ends must be small integers."""
        self._body, self._table = body, table
        self._slab, self._used = np.empty(0, np.uint64), 0
        self._full: list[Array] = []
        self._spans = np.empty((7, 0), np.int64)
        self.weights: list[Written] = []
        self.times: list[list[tuple[Any, Array]]] = []  # by block and by column
        self.comments: dict[bytes, int] = {}  # the offset of the first that resemble rows
        self.blanks: list[
            Array
        ] = []  # rows with an empty end: 4 × the offset, and a bit for each end

    def take_pairs(self) -> list[Array]:
        slabs, self._full = [*self._full, self._slab[: self._used]], []
        self._slab, self._used = np.empty(0, np.uint64), 0
        return slabs

    def parse(self, block: Block) -> Fault | None:
        """Keep the rows of a block, as far as its first fault."""
        d, pairs = self._body.dialect, self._room(block.size // 4 + 2)
        starts, stops, comments = self._spans[:3], self._spans[3:6], self._spans[6]
        count, fault = -1, None
        if self._body.times:
            self.times.append([self._cells(block, column) for column in self._body.times])
        if self._table is None and self._is_plain():
            form = d.delimiter, self._body.width, d.weight
            count = plain_rows(block.data, block.size, *form, pairs, starts[2], stops[2])
        if count < 0:
            kind, at, count, remarks = tokens.split_rows(*block[:2], d, starts, stops, comments)
            fault = Fault(block.offset + at, kind) if kind != tokens.FINE else None
            for k, end in enumerate(unpack_pairs(pairs[:count])):
                numbers = self._numbers(Cells(block.data, starts[k, :count], stops[k, :count]))
                if numbers is None:
                    return Fault(block.offset, NOT_SMALL)
                end[:] = numbers
            self._note_comments(block, comments[:remarks])
        self._used += count
        if d.weight != NO_COLUMN:
            self._weigh(block, Cells(block.data, starts[2, :count], stops[2, :count]))
        return fault

    def _cells(self, block: Block, column: int) -> tuple[Any, Array]:
        """A column in Arrow, and its offsets. It is split from a copy, since that undoes quotes."""
        data, starts, stops = block.data.copy(), self._spans[:3], self._spans[3:6]
        d = self._body.dialect._replace(weight=column)
        count = tokens.split_rows(data, block.size, d, starts, stops, self._spans[6])[2]
        cells = Cells(data, starts[2, :count], stops[2, :count])
        return cells.to_arrow(), block.offset + cells.starts

    def _is_plain(self) -> bool:
        d, width = self._body.dialect, self._body.width
        usual = d.least <= width <= d.most and d.weight < width and not d.doubled
        return usual and (d.first, d.second) == (0, 1)

    def _room(self, rows: int) -> Array:
        """Places for so many more pairs."""
        if self._spans.shape[1] < 2 * rows:  # comments can be shorter than rows
            self._spans = np.empty((7, 3 * rows), np.int64)
        if self._used + rows > len(self._slab):
            self._full.append(self._slab[: self._used])
            growth = 32 if len(self._slab) else 1  # large enough for huge pages
            self._slab, self._used = np.empty(growth * rows, np.uint64), 0
        return self._slab[self._used :]

    def _numbers(self, cells: Cells) -> Array | None:
        if self._table is not None:
            return self._table.numbers(cells)
        values = np.empty(len(cells.starts), np.uint32)
        return values if tokens.small_integers(*cells, self._body.padded, values) else None

    def _note_comments(self, block: Block, starts: Array) -> None:
        self.blanks.append(4 * block.offset - 1 - starts[starts < 0])
        for start in starts[starts >= 0].tolist():
            if (kind := resembles_row(block.line_at(start), self._body.dialect)) is not None:
                self.comments.setdefault(kind, block.offset + start)

    def _weigh(self, block: Block, cells: Cells) -> None:
        starts = cells.starts
        if (name := self._body.attribute) is not None:
            value = re.compile(rf"""[{{ ]['"]{re.escape(name)}['"]: (?:\w[\w.]*\()?'?([^,}})']*)""")
            found = (value.search(block.line_at(i).decode(errors="replace")) for i in starts)
            cells = cells_of([match[1] if match else "" for match in found])
        self.weights.append(read_cells(cells, lambda i: block.offset + int(starts[i])))


def resembles_row(comment: bytes, d: Dialect) -> bytes | None:
    """For a comment with the fields of a row: its mark, or "#N/A" for any error."""
    fields = split(comment.decode(errors="replace"), chr(d.delimiter) * (1 + d.doubled))
    if not max(d.least, d.first + 1, d.second + 1) <= len(fields) <= d.most:
        return None
    return b"#N/A" if re.fullmatch(r"#N/A|#[A-Z/0]+[!?]", fields[0]) else comment[:1]
