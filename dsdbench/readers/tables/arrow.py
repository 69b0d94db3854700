"""Tables in Arrow: Parquet's, Polars' and anything else that offers Arrow's C stream."""

import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.readers.tables.fields import ROWS
from dsdbench.readers.tables.frames import Frame, masked
from dsdbench.readers.tables.sample import Column, Sample


def of_stream(source: Any) -> Frame:
    import pyarrow as pa

    if polars := type(source).__module__.startswith("polars") and sys.modules["polars"]:
        wide = {
            name: polars.String for name, kind in source.schema.items() if "Int128" in str(kind)
        }
        table = pa.table(source.cast(wide))  # Arrow has no such integers
        for name in wide:
            numbers = [x and int(x) for x in table[name].to_pylist()]
            table = table.set_column(table.schema.names.index(name), name, wide_integers(numbers))
        source = table
    try:
        table = pa.RecordBatchReader.from_stream(source).read_all()
    except pa.ArrowException as error:
        raise InputError(f"this {type(source).__name__} is no table ({error})") from None
    return of_arrow(table.schema, len(table), table[:ROWS], table.column)


def wide_integers(numbers: list[int | None]) -> Any:
    import pyarrow as pa

    return pa.array(numbers, pa.decimal256(39))


def of_arrow(schema: Any, length: int, head: Any, read: Callable[[int], Any]) -> Frame:
    """`head` has the first rows, and `read` gives all of the column at a position."""
    names, levels = schema.names, (schema.pandas_metadata or {}).get("index_columns", [])
    width = len(names) - sum(level in names for level in levels)  # pandas stores its index last
    columns = [
        Column(
            i,
            None if name.startswith("__index_level_") else name,
            _printed(head[i]) if head else (),
        )
        for i, name in enumerate(names)
    ]
    steps = next((level for level in levels if isinstance(level, dict)), {})
    numbers = steps.get("start", 0), steps.get("step", 1)

    def fetch(column: Column) -> Any:
        if column.position == len(names):  # an index that only counts is not stored
            return numbers[0] + numbers[1] * np.arange(length)
        return _values(read(column.position), column)

    counted = [str(numbers[0] + numbers[1] * i) for i in range(len(head[0]) if head else 0)]
    index = columns[width:] or [Column(len(names), steps.get("name"), counted)]
    sample = Sample(columns[:width], len(counted) == length, index)
    return Frame(sample, fetch, lambda x: read(x.position) if x in columns else fetch(x), False)


def _printed(array: Any) -> list[str]:
    import pyarrow as pa

    for convert in (lambda: array.cast(pa.large_string()), lambda: array):
        with suppress(pa.ArrowException, ArithmeticError, ValueError):
            return ["" if cell is None else str(cell) for cell in convert().to_pylist()]
    return [""] * len(array)  # such as dates beyond Python's: it may well have no role


def _values(array: Any, column: Column) -> Any:
    """Numbers in NumPy, and anything else as text."""
    import pyarrow as pa

    kind = array.type
    if pa.types.is_dictionary(kind):
        parts = [part.dictionary for part in array.chunks]
        if kind.value_type == pa.string_view():  # which Arrow cannot yet take from
            parts = [part.cast(pa.large_string()) for part in parts]
        taken = [x.take(part.indices) for x, part in zip(parts, array.chunks, strict=True)]
        return _values(pa.chunked_array(taken, None if taken else kind.value_type), column)
    if pa.types.is_integer(kind) and array.null_count:
        return masked(array)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind):
        return array.to_numpy()
    if pa.types.is_decimal(kind):
        try:
            return _values(array.cast(pa.int64()), column)
        except pa.ArrowInvalid:
            cells = [x if x is None or x != int(x) else int(x) for x in array.to_pylist()]
            return np.array(cells, object)
    if (stored := getattr(kind, "storage_type", kind)) == pa.binary(16):
        cells = array.cast(stored).to_pylist()
        return pa.array([x and str(uuid.UUID(bytes=x)) for x in cells], pa.large_string())
    try:
        return array.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(f"{column} must hold numbers or text, not {kind}") from None
