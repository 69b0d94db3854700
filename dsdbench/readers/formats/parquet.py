"""Parquet tables, by PyArrow. Only the columns that have a role are read."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source
from dsdbench.readers.tables.fields import ROWS
from dsdbench.readers.tables.frames import Frame, read_frame
from dsdbench.readers.tables.sample import Column, Sample


def recognise(source: Source) -> bool:
    return source.start.startswith(b"PAR1\x15")


def read(source: Source, request: Request) -> Edges:
    with as_frame(source) as frame:
        return read_frame(frame, request)


@contextmanager
def as_frame(source: Source) -> Iterator[Frame]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with source.binary() as stream:
        try:
            yield _frame(pq.ParquetFile(stream))
        except (pa.ArrowException, OSError, UnicodeError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"the Parquet file is cut short or damaged ({cause})") from None


def _frame(file: Any) -> Frame:
    names, length = file.schema_arrow.names, file.metadata.num_rows
    levels = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    width = len(names) - sum(level in names for level in levels)  # pandas stores its index last
    head = next(file.iter_batches(ROWS), None)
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
        name = names[column.position]
        alone = sum(other == name or name.startswith(f"{other}.") for other in names) == 1
        return _values(file.read([name])[0] if alone else file.read()[column.position], column)

    counted = [str(numbers[0] + numbers[1] * i) for i in range(len(head) if head else 0)]
    index = columns[width:] or [Column(len(names), steps.get("name"), counted)]
    sample = Sample(columns[:width], len(counted) == length, index)
    return Frame(sample, fetch, mixes=False)


def _printed(array: Any) -> list[str]:
    import pyarrow as pa

    try:
        texts = array.cast(pa.large_string())
    except pa.ArrowException:
        texts = array
    return ["" if cell is None else str(cell) for cell in texts.to_pylist()]


def _values(array: Any, column: Column) -> Any:
    """Numbers in NumPy, and anything else as text."""
    import pyarrow as pa

    kind = array.type
    if pa.types.is_dictionary(kind):
        return _values(array.cast(kind.value_type), column)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind):
        return array.to_numpy()
    if pa.types.is_decimal(kind):
        try:
            return array.cast(pa.int64()).to_numpy()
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
