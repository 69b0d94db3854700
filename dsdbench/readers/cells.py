"""The columns of a batch of rows, and how each becomes numbers or text.

A column is an Arrow array, with two exceptions that spare a copy: text may still lie in its file's
buffer, as `Cells`, and numbers or Python's objects may be in NumPy.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.intrinsics import load_word, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, signed, unsigned

BATCH = 1 << 16  # cells of a column that a kernel is given at once
_PADDING = b"\n" + bytes(32)  # after the text, since kernels read whole words
_ZERO = ord("0")


@dataclass(frozen=True)
class Cells:
    """Cell i is `data[starts[i]:stops[i]]`."""

    data: Array
    starts: Array
    stops: Array

    @staticmethod
    def of(column: Any) -> "Cells":
        """Of a list of strings, or of a column as it prints. A null is empty."""
        if isinstance(column, Cells):
            return column
        if isinstance(column, list):
            encoded = [text.encode(errors="replace") for text in column]
            offsets, text = np.cumsum([0, *map(len, encoded)], dtype=np.int64), b"".join(encoded)
        else:
            _, places, whole = (array := as_text(column)).buffers()
            offsets = np.frombuffer(places, np.int64, len(array) + 1, 8 * array.offset)
            text, offsets = (whole or b"")[offsets[0] : offsets[-1]], offsets - offsets[0]
        return Cells(padded(text), offsets[:-1], offsets[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, chosen: Array | slice) -> "Cells":
        return Cells(self.data, self.starts[chosen], self.stops[chosen])

    def raw(self, i: int) -> bytes:
        return self.data[self.starts[i] : self.stops[i]].tobytes()

    def integers(self, kind: type, padded: bool = False) -> Array | None:
        """If all are digits, and fit. They may start with zeros only if `padded`."""
        values: Array = np.empty(len(self), kind)
        most = min(np.iinfo(kind).max, 10**17)
        return (
            values if _integers(self.data, self.starts, self.stops, padded, most, values) else None
        )


def padded(block: Any) -> Array:
    """Bytes as the kernels need them."""
    return np.frombuffer(bytearray().join([block, _PADDING]), np.uint8)


def as_arrow(column: Any) -> Any:
    import pyarrow as pa

    if isinstance(column, Cells):  # the gaps between the cells are made strings too, and dropped
        borders = np.append(np.column_stack([column.starts, column.stops]), len(column.data))
        buffers = [None, pa.py_buffer(np.maximum.accumulate(borders)), pa.py_buffer(column.data)]
        both = pa.Array.from_buffers(pa.large_string(), len(borders) - 1, buffers)
        return both.take(np.arange(0, len(both), 2))
    if isinstance(column, np.ndarray):
        try:
            return pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # objects of several types
            return pa.array([None if x is None else str(x) for x in column], pa.large_string())
    if pa.types.is_dictionary(column.type):
        return as_arrow(column.dictionary).take(column.indices)
    views = column.type == pa.string_view()  # from which Arrow cannot yet take
    return column.cast(pa.large_string()) if views else column


def as_text(column: Any) -> Any:
    """An Arrow array of large strings, in which a null is empty."""
    import pyarrow as pa

    if getattr((array := as_arrow(column)).type, "storage_type", array.type) == pa.binary(16):
        cells = array.cast(pa.binary(16)).to_pylist()
        array = pa.array([x and str(uuid.UUID(bytes=x)) for x in cells], pa.large_string())
    try:
        array = array.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(
            f"a column that is read must hold numbers or text, not {array.type}"
        ) from None
    return array.fill_null("") if array.null_count else array


def as_values(column: Any) -> Any:
    """Text as `Cells`, and anything else in NumPy, where a null is masked."""
    if isinstance(column, Cells) or (isinstance(column, np.ndarray) and column.dtype != object):
        return column
    if isinstance(column, np.ndarray):
        return np.ma.masked_array(
            column, [x is None or (isinstance(x, str) and not x) for x in column]
        )
    import pyarrow as pa

    kind, types = (array := as_arrow(column)).type, pa.types
    if types.is_decimal(kind):
        try:
            return as_values(array.cast(pa.int64()))
        except pa.ArrowInvalid:
            cells = [x if x is None or x != int(x) else int(x) for x in array.to_pylist()]
            return as_values(np.array(cells, object))
    if not (types.is_integer(kind) or types.is_floating(kind) or types.is_boolean(kind)):
        return Cells.of(array)
    gaps = np.asarray(array.is_null(nan_is_null=True))
    if not gaps.any():
        return np.asarray(array)
    import pyarrow.compute as pc

    return np.ma.masked_array(pc.if_else(gaps, pa.scalar(0).cast(kind), array), gaps)


def joined_values(parts: Sequence[Array]) -> Array:
    """Of NumPy. Whole numbers never become floats on the way."""
    if len({part.dtype for part in parts}) > 1 and np.result_type(*parts).kind == "f":
        parts = [part.astype(object) for part in parts]
    masked = any(map(np.ma.isMaskedArray, parts))
    return (np.ma.concatenate if masked else np.concatenate)(parts or [np.empty(0, np.int64)])


def joined_arrow(parts: Sequence[Any]) -> Any:
    """As text, unless all are of one type."""
    import pyarrow as pa

    arrays = [as_arrow(part) for part in parts if len(part)] or [pa.array([], pa.large_string())]
    if len(kinds := {array.type for array in arrays}) > 1:
        numbers = all(pa.types.is_integer(kind) for kind in kinds)
        arrays = [x.cast(pa.int64()) if numbers else as_text(x) for x in arrays]
    return pa.concat_arrays(arrays)


@kernel
def _integers(
    data: Array, starts: Array, stops: Array, padded: bool, most: int, values: Array
) -> bool:
    for k in range(len(starts)):
        i, stop, value = starts[k], stops[k], 0
        if i == stop or (data[unsigned(i)] == _ZERO and stop - i > 1 and not padded):
            return False
        while i < stop:
            digit = data[unsigned(i)] - _ZERO
            value, i = 10 * value + digit, i + 1
            if (digit < 0) | (digit > 9) | (value > most):
                return False
        values[k] = value
    return True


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
