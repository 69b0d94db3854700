"""Pieces of text as kernels see them, whether they come from a file or from a column."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array

PADDING = 32  # bytes after the text, since kernels read whole words
BATCH = 1 << 16  # cells of a column that a kernel is given at once


class Cells(NamedTuple):
    """Cell i is `data[starts[i]:stops[i]]`."""

    data: Array
    starts: Array
    stops: Array

    def raw(self, i: int) -> bytes:
        return self.data[self.starts[i] : self.stops[i]].tobytes()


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
