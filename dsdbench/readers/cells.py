"""Pieces of text as kernels see them, whether they come from a file or from a column."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, signed, unsigned

PADDING = 32  # bytes after the text, since kernels read whole words
BATCH = 1 << 16  # cells of a column that a kernel is given at once


class Cells(NamedTuple):
    """Cell i is `data[starts[i]:stops[i]]`."""

    data: Array
    starts: Array
    stops: Array

    def some(self, chosen: Array | slice) -> "Cells":
        return Cells(self.data, self.starts[chosen], self.stops[chosen])

    def raw(self, i: int) -> bytes:
        return self.data[self.starts[i] : self.stops[i]].tobytes()

    def to_arrow(self) -> Any:
        """As binary strings. The cells must be in order: the gaps are made strings, and dropped."""
        import pyarrow as pa

        borders = np.append(np.column_stack([self.starts, self.stops]), len(self.data))
        buffers = [None, pa.py_buffer(np.maximum.accumulate(borders)), pa.py_buffer(self.data)]
        both = pa.Array.from_buffers(pa.large_binary(), len(borders) - 1, buffers)
        return both.take(np.arange(0, len(both), 2))


@inline
def word_of(data: Array, i: int, stop: int) -> int:
    """The next eight bytes, with zeros from `stop` on, which lies beyond i."""
    return load_word(data, i) & unsigned(-1) >> unsigned(8 * max(0, i + 8 - stop))


@inline
def leading_digits(data: Array, i: int, most: int) -> tuple[int, int]:
    """The value and the number of the digits at i, all at once. Of none, the value is nonsense."""
    word = load_word(data, i) ^ unsigned(0x3030303030303030)
    others = ((word + unsigned(0x7676767676767676)) | word) & unsigned(0x8080808080808080)
    length = min(most, trailing_zeros(others) >> 3)
    word = unsigned(word << (unsigned(64 - 8 * length) & unsigned(63)))
    word = (word * unsigned(10) + (word >> unsigned(8))) & unsigned(0x00FF00FF00FF00FF)
    word = (word * unsigned(100) + (word >> unsigned(16))) & unsigned(0x0000FFFF0000FFFF)
    word = (word * unsigned(10000) + (word >> unsigned(32))) & unsigned(0xFFFFFFFF)
    return signed(word), length


def padded(block: Any) -> Array:
    """Bytes as the kernels need them."""
    return np.frombuffer(bytearray().join([block, b"\n", bytes(PADDING)]), np.uint8)


def cells_of(texts: Sequence[str]) -> Cells:
    encoded = [text.encode(errors="replace") for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    return Cells(padded(b"".join(encoded)), offsets[:-1], offsets[1:])


def batches(column: Any) -> Iterator[tuple[int, Any]]:
    """An Arrow column in short arrays, each with the number of its first row."""
    row = 0
    for chunk in getattr(column, "chunks", [column]):
        for start in range(0, len(chunk), BATCH):
            yield row + start, chunk.slice(start, BATCH)
        row += len(chunk)


def arrow_cells(array: Any) -> Cells:
    """The cells of an Arrow array, as it prints them. A null is empty."""
    import pyarrow as pa

    array = array.cast(pa.large_string())
    _, places, text = (array := array.fill_null("") if array.null_count else array).buffers()
    offsets = np.frombuffer(places, np.int64, len(array) + 1, 8 * array.offset)
    data = padded(memoryview(text or b"")[offsets[0] : offsets[-1]])
    offsets = offsets - offsets[0]
    return Cells(data, offsets[:-1], offsets[1:])
