"""A text as a table. It is cut into blocks of whole lines, which threads split side by side."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise, takewhile
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.ordered import spans
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each
from dsdbench.readers.cells import Cells, as_arrow, padded
from dsdbench.readers.sample import Column, Sample
from dsdbench.readers.source import Source, fault
from dsdbench.readers.table import Batch, T, Table, Traits
from dsdbench.readers.text import tokens
from dsdbench.readers.text.plain import plain_rows
from dsdbench.readers.text.tokens import NEVER, Dialect, Lines
from dsdbench.spelling import option

BLOCK = 1 << 20  # bytes, whose cells still fit a core's cache
_LONGEST_ROW = 1 << 26
_LINE_END = re.compile(rb"\r\n?|\n")
_FAULTS = {
    tokens.OPEN_QUOTE: "a quote opens here and never closes",
    tokens.BAD_QUOTE: "text follows a closing quote",
    tokens.BINARY: "a zero byte, so the file is damaged or is not text",
}
_RAGGED = (
    "this row has more or fewer fields than the others, as in an adjacency list or where a name "
    f"holds the separator (if it is an edge list, {option('columns')} says which to read)"
)


class Body(NamedTuple):
    """Where the rows of a text start, and how they are written."""

    start: int
    mark: str = " "  # between the cells
    least: int = 0  # the fewest and the most fields of a row; with no least, rows are baskets
    most: int = NEVER
    tags: bool = False  # a line such as "#1001,cheese" is a row, if it is as wide as one
    loose: bool = False  # spaces may stand for its tabs, since its cells are numbers
    keyed: bool = False  # as in `Dialect`
    attribute: str | None = None  # of NetworkX's, which is taken for a last column

    def dialect(self, columns: int = 2) -> Dialect:
        """For reading so many first columns."""
        remarks = max(2, columns) if self.mark == " " else self.most
        limits = (remarks, 2) if self.least else (NEVER, NEVER)
        return Dialect(ord(self.mark[0]), len(self.mark) > 1, *limits, self.keyed)


class _Block(NamedTuple):
    rows: int
    found: Any  # what was made of them
    stop: int  # where the rows end: before a quote that the block does not close, or at a fault
    fault: str | None = None
    doubtful: Sequence[tuple[int, list[str]]] = ()


class TextTable(Table):
    def __init__(self, source: Source, body: Body, sample: Sample, traits: Traits) -> None:
        self.source, self.body, self.sample, self.traits = source, body, sample, traits
        self.above: list[tuple[str, list[str]]] = []  # the `doubtful` comments before its rows
        self._marks = [(0, body.start)]  # a row and its offset, for each block that was scanned

    def batches(self, columns: Sequence[Column], whole: bool = False) -> Iterator[Batch]:
        blocks = self._blocks(partial(self._batch, columns, whole, list))
        return (block.found for block in blocks)

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        return self._scan(partial(self._batch, columns, True, visit), threads)

    def scan_lines(
        self, visit: Callable[[Lines], T], threads: int, blanks: bool = False
    ) -> list[T]:
        """The same for rows of any length, and perhaps for blank lines."""

        def read(start: int, stop: int) -> _Block:
            lines, block = self._lines(padded(self.source.data[start:stop]), start, stop, 0, blanks)
            return block._replace(found=None if block.fault else visit(lines))

        return self._scan(read, threads)

    def integers(self, threads: int, kind: str, blanks: bool = False) -> tuple[Array, Array]:
        """How many each line has, and all of them, in a `kind` of file that holds nothing else."""

        def numbers(lines: Lines) -> tuple[Array, Array | None]:
            cells = lines.cells.take(spans(lines.firsts, lines.widths))
            if (values := cells.integers(np.int64, padded=True)) is not None:
                return lines.widths.copy(), values
            sound = (
                re.fullmatch("[0-9]{0,17}( [0-9]{1,17})*", " ".join(lines.fields(i)))
                for i in count()
            )
            return lines.widths[: sum(1 for _ in takewhile(bool, sound))], None

        parts: list[Any] = [np.empty((2, 0), np.int64)]
        for part in self.scan_lines(numbers, threads, blanks):
            parts.append(part)
            if part[1] is None:
                place = self.place(sum(len(lengths) for lengths, _ in parts), blanks)
                raise InputError(f"{place}: a file of {kind} holds only whole numbers")
        lengths, values = map(np.concatenate, zip(*parts, strict=True))
        return lengths, values

    def place(self, row: int, blanks: bool = False) -> str:
        first, start = self._marks[bisect_right(self._marks, (row, len(self.source.data))) - 1]

        def read(start: int, stop: int) -> _Block:
            lines, block = self._lines(padded(self.source.data[start:stop]), start, stop, 0, blanks)
            return block._replace(found=start + lines.offsets)

        for block in self._blocks(read, start):
            if row < first + block.rows:
                return f"line {self.source.line_at(int(block.found[row - first]))}"
            first += block.rows
        return "the last line"

    def _scan(self, read: Callable[[int, int], _Block], threads: int) -> list[Any]:
        """Each block is read ahead as if a row began there. That fails only within quotes."""
        cuts = [*pairwise(self._cuts(self.body.start))]
        ahead = dict(zip(cuts, each(threads, lambda span: read(*span), cuts), strict=True))
        found, self._marks, doubtful = [], self._marks[:1], list[tuple[int, list[str]]]()
        for block in self._blocks(lambda *span: ahead.pop(span, None) or read(*span)):
            self._marks.append((self._marks[-1][0] + block.rows, block.stop))
            found.append(block.found)
            doubtful += block.doubtful
        self.doubtful = [
            (f"line {self.source.line_at(at)}", x) for at, x in doubtful[:1]
        ] + self.above
        return found

    def _cuts(self, start: int) -> Iterator[int]:
        data, size = self.source.data, BLOCK * (1 + len(self.sample.columns) // 256)
        while start < len(data):
            yield start
            start = end.end() if (end := _LINE_END.search(data, start + size)) else len(data)
        yield len(data)

    def _blocks(
        self, read: Callable[[int, int], _Block], start: int | None = None
    ) -> Iterator[_Block]:
        """In order, each from where the rows of the last one ended."""
        start, data = self.body.start if start is None else start, self.source.data
        for stop in [*self._cuts(start)][1:]:
            block = read(start, stop)
            unclosed = block.stop < stop and (stop == len(data) or stop - block.stop > _LONGEST_ROW)
            if cause := block.fault or (unclosed and _FAULTS[tokens.OPEN_QUOTE]):
                raise fault(
                    self.source.line_at(block.stop), cause, data[block.stop : block.stop + 200]
                )
            yield block
            start = block.stop

    def _batch(
        self,
        columns: Sequence[Column],
        whole: bool,
        visit: Callable[[Batch], Any],
        start: int,
        stop: int,
    ) -> _Block:
        data = padded(memoryview(self.source.data)[start:stop])
        positions = [x.position for x in columns]
        if plain := self._plain(data, stop - start):
            return _Block(len(plain[0]), visit([plain[i] for i in positions]), stop)
        lines, block = self._lines(data, start, stop, max(positions) + 1, whole=whole)
        if block.fault:
            return block
        batch = [lines.column(i) for i in positions]
        if self.body.attribute and (last := len(self.sample.columns) - 1) in positions:
            batch[positions.index(last)] = _attribute(
                batch[positions.index(last)], self.body.attribute
            )
        return block._replace(found=visit(batch))

    def _plain(self, data: Array, size: int) -> Batch | None:
        body, width = self.body, len(self.sample.columns)
        if body.mark[1:] or body.attribute or not all(x.whole for x in self.sample.columns[:2]):
            return None
        room = size // (2 * width) + 2
        ends = np.empty((2, room), np.uint32)
        starts, stops = np.empty((2, width - 2, room), np.int64)
        count = plain_rows(data, size, ord(body.mark), width, ends[0], ends[1], starts, stops)
        later = (Cells(data, x[:count], y[:count]) for x, y in zip(starts, stops, strict=True))
        return None if count < 0 else [*(end[:count].copy() for end in ends), *later]

    def _lines(
        self,
        data: Array,
        start: int,
        stop: int,
        columns: int,
        blanks: bool = False,
        whole: bool = False,
    ) -> tuple[Lines, _Block]:
        """The rows of a block, of which so many first `columns` are read."""
        body = self.body
        for mark in (body.mark, " ") if body.loose else (body.mark,):
            own = data.copy() if body.loose else data  # splitting undoes quotes in place
            lines, kind, at = tokens.split(
                own, stop - start, body._replace(mark=mark).dialect(columns)
            )
            lines, doubtful = self._rows(lines, blanks)
            short = lines.counts < max(min(body.least, 2), columns if whole else 0)
            ragged = (lines.widths > body.most) | (lines.widths < body.least) & (body.least > 2)
            if not (bad := short | ragged).any():
                cause = None if kind in (tokens.FINE, tokens.OPEN_QUOTE) else _FAULTS[kind]
                doubtful = [(start + x, cells) for x, cells in doubtful]
                return lines, _Block(len(lines.counts), None, start + at, cause, doubtful)
        first = int(bad.argmax())
        cause = _RAGGED
        if lines.counts[first] < 2:
            cause = "an edge needs two fields, and this row lacks one"
            if not start + lines.offsets[first]:
                cause += f" ({option('skip_rows')} skips a title or a count)"
        elif not ragged[first]:
            cause = "this row has not one cell for each column that is read"
        return lines, _Block(first, None, start + int(lines.offsets[first]), cause)

    def _rows(self, lines: Lines, blanks: bool) -> tuple[Lines, list[tuple[int, list[str]]]]:
        """Without the comments, and the first of those that could be a row."""
        kept, doubtful = (lines.widths > 0) | blanks, []
        if lines.tagged.any():
            width = len(self.sample.columns)
            like = lines.tagged & (
                ((lines.widths <= width) & (lines.counts >= width)) | (not self.body.least)
            )
            kept &= ~lines.tagged | (like & self.body.tags)
            doubtful = [
                (int(lines.offsets[i]), lines.fields(i)) for i in np.flatnonzero(like & ~kept)[:1]
            ]
        return lines if kept.all() else lines.take(kept), doubtful


def _attribute(cells: Any, name: str) -> Any:
    import pyarrow.compute as pc

    value = rf"""[{{ ]['"]{re.escape(name)}['"]: (?:\w[\w.]*\()?'?(?P<value>[^,}})']*)"""
    return pc.struct_field(pc.extract_regex(as_arrow(cells), value), 0)
