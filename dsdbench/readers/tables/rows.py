"""Reading the rows of a text file, once it is known how they are written.

Rows of small integers are parsed in parallel, block by block. At the first row of any other kind,
the file is read again in order, as text; that is also what finds the line of a fault.
"""

import threading
from collections.abc import Callable
from typing import IO, Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import number_small, number_texts
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import together, worth
from dsdbench.readers.source import LINE_END, Source
from dsdbench.readers.tables import tokens
from dsdbench.readers.tables.tokens import PADDING, Dialect

BLOCK = 1 << 20
_LONGEST_ROW = 1 << 26
_FAULTS = {
    tokens.MISSING: "an edge needs two fields, and this row lacks one",
    tokens.RAGGED: "this row has more or fewer fields than the others, as in an adjacency list or "
    "where a name holds the separator (if it is an edge list, --columns says which to read)",
    tokens.OPEN_QUOTE: "a quote opens here and never closes",
    tokens.BAD_QUOTE: "a quoted label holds a line break, or text follows a closing quote",
    tokens.BINARY: "a zero byte, so the file is damaged or is not text",
}


class NotUtf8(Exception):
    """A label is in some other encoding."""


def fault(line: int, cause: str, row: bytes) -> InputError:
    text = LINE_END.split(row[:200])[0].decode(errors="replace")
    return InputError(f"line {line}: {cause}: {text[:60] + '…' * (len(text) > 60)!r}")


def padded(block: bytes) -> Array:
    """A block as the kernels need it."""
    return np.frombuffer(bytearray().join([block, b"\n", bytes(PADDING)]), np.uint8)


def read_rows(source: Source, skipped: list[bytes], dialect: Dialect, threads: int) -> Edges:
    """The edges that follow the `skipped` first lines."""
    start = sum(map(len, skipped))
    with source.progress() as advance:
        with source.text() as stream:
            stream.read(start)
            pairs = _IntegerReader(stream, dialect, advance).read(worth(threads, source.size // 4))
        if pairs is not None:
            return number_small(pairs, threads)
        with source.text() as stream:
            stream.read(start)
            chunks, comment = _read_text(stream, len(skipped) + 1, dialect, advance)
    edges = number_texts(chunks, as_typed=False)
    if comment and edges.labels.dtype == object:
        _check_comments(source, edges.labels, dialect)
    return edges


def _last_line_end(block: bytes | bytearray, stop: int) -> int:
    """The end of the last line that is surely whole: a final CR may yet be followed by LF."""
    feed = block.rfind(b"\n", 0, stop)
    return max(feed, block.rfind(b"\r", feed + 1, stop - 1)) + 1


class _IntegerReader:
    """Threads take turns to read a block, and parse their blocks side by side."""

    def __init__(self, stream: Any, dialect: Dialect, advance: Callable[[], object]) -> None:
        self._stream, self._dialect, self._advance = stream, dialect, advance
        self._lock = threading.Lock()
        self._rest = bytearray()
        self._slabs: list[Array] = []
        self._failed = False

    def read(self, threads: int) -> Array | None:
        together(threads, self._work)
        if self._failed:
            return None
        pairs = np.empty(sum(map(len, self._slabs)), np.uint64)
        ends = np.cumsum([0, *map(len, self._slabs)])

        def gather(me: int) -> None:
            for i in range(me, len(self._slabs), threads):
                pairs[ends[i] : ends[i + 1]] = self._slabs[i]
                self._slabs[i] = pairs[:0]

        together(threads, gather)
        return pairs

    def _next(self, block: bytearray) -> int:
        """Fill the block with whole lines, and return their length."""
        with self._lock:
            held = len(self._rest)
            block[:held] = self._rest
            size = held + self._stream.readinto(memoryview(block)[held:BLOCK])
            whole = _last_line_end(block, size) if size == BLOCK else size
            self._failed |= whole == 0 and size > 0
            self._rest = block[whole:size]
            self._advance()
        return whole

    def _work(self, _: int) -> None:
        block = bytearray(BLOCK + 1 + PADDING)
        data, spans = np.frombuffer(block, np.uint8), np.empty(4, np.int64)
        room = BLOCK // 4 + 1
        slab, used = np.empty(room, np.uint64), 0
        try:
            while not self._failed and (size := self._next(block)):
                if used + size // 4 + 1 > len(slab):
                    self._slabs.append(slab[:used])
                    slab, used = np.empty(32 * room, np.uint64), 0  # large enough for huge pages
                block[size] = ord("\n")
                count = tokens.integer_rows(data, size, self._dialect, spans, slab[used:])
                if count < 0:
                    self._failed = True
                    return
                used += count
        except BaseException:
            self._failed = True
            raise
        self._slabs.append(slab[:used])


def _read_text(
    stream: IO[bytes], line: int, dialect: Dialect, advance: Callable[[], object]
) -> tuple[list[Any], bool]:
    """The labels as Arrow arrays, and whether any line was a comment."""
    import pyarrow as pa

    chunks, comments, rest, more = [], False, b"", True
    spans = np.empty(4, np.int64)
    while more:
        fresh = stream.read(max(BLOCK, len(rest)))
        block, more = rest + fresh, bool(fresh)
        size = _last_line_end(block, len(block)) if more else len(block)
        text, offsets = np.empty(size, np.uint8), np.empty(size // 2 + 2, np.int64)
        kind, at, lines, count, comment = tokens.text_rows(
            padded(block[:size]), size, dialect, spans, text, offsets
        )
        line, rest, comments = line + lines, block[at:], comments or comment >= 0
        if kind != tokens.EDGE and not (kind == tokens.OPEN_QUOTE and more):
            hint = " (--skip-rows skips a title or a count)" * (
                line == 1 and kind == tokens.MISSING
            )
            raise fault(line, _FAULTS[kind] + hint, rest)
        if len(rest) > _LONGEST_ROW:
            raise fault(line, "a row or a quoted field runs on for more than 64 MB", rest)
        buffers = offsets[: count + 1].copy(), text[: offsets[count]].copy()
        chunks.append(pa.LargeStringArray.from_buffers(count, *map(pa.py_buffer, buffers)))
        try:
            chunks[-1].validate(full=True)
        except pa.ArrowInvalid:
            raise NotUtf8 from None
        advance()
    return chunks, comments


def _check_comments(source: Source, labels: Array, dialect: Dialect) -> None:
    """Where labels start with # or %, a line that starts so and could be an edge is ambiguous."""
    marks = {label[0].encode() for label in labels if str(label)[0] in "#%"}
    separator = None if dialect.delimiter == ord(" ") else bytes([dialect.delimiter])
    for number, line in enumerate(source.lines() if marks else (), 1):
        fields = line.strip().split(separator)
        if len(fields) >= dialect.least and fields[0][:1] in marks and fields[0][1:2].strip():
            cause = "a comment or an edge? Some labels start the same way, so quote it or remove it"
            raise fault(number, cause, line)
