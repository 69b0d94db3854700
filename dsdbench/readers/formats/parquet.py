"""Parquet tables, by PyArrow. Only the columns that have a role are read."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source
from dsdbench.readers.tables.arrow import of_arrow, wide_integers
from dsdbench.readers.tables.fields import ROWS
from dsdbench.readers.tables.frames import Frame, read_frame


def recognise(source: Source) -> bool:
    return source.start.startswith(b"PAR1\x15")


def read(source: Source, request: Request) -> Edges:
    with as_frame(source) as frame:
        return read_frame(frame, request)


@contextmanager
def as_frame(source: Source) -> Iterator[Frame]:
    import pyarrow as pa

    with source.binary() as stream:
        try:
            yield _frame(stream)
        except (pa.ArrowException, OSError, UnicodeError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"the Parquet file is cut short or damaged ({cause})") from None


def _frame(stream: Any) -> Frame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file, wide = pq.ParquetFile(stream), False
    except pa.ArrowNotImplementedError:  # Polars' Int128, which Parquet itself holds as 16 bytes
        file, wide = pq.ParquetFile(stream, metadata=_without_arrows_schema(stream)), True
    names = file.schema_arrow.names

    def typed(array: Any) -> Any:
        return _integers(array.to_pylist()) if wide and array.type == pa.binary(16) else array

    def column(position: int) -> Any:
        name = names[position]
        alone = sum(other == name or name.startswith(f"{other}.") for other in names) == 1
        return typed(file.read([name])[0] if alone else file.read()[position])

    head = next(file.iter_batches(ROWS), None)
    return of_arrow(file.schema_arrow, file.metadata.num_rows, head and [*map(typed, head)], column)


def _without_arrows_schema(stream: Any) -> Any:
    """A file's metadata, in which the key of the types that Arrow lacks is renamed."""
    import pyarrow.parquet as pq

    stream.seek(-8, io.SEEK_END)
    stream.seek(-8 - int.from_bytes(stream.read(4), "little"), io.SEEK_END)
    footer = stream.read().replace(b"ARROW:schema", b"ARROW:unused")
    return pq.read_metadata(io.BytesIO(b"PAR1" + footer))


def _integers(cells: list[bytes | None]) -> Any:
    """No standard says which byte comes first, so take the order that gives the smaller numbers."""
    readings = (
        [None if x is None else int.from_bytes(x, order, signed=True) for x in cells]
        for order in ("little", "big")
    )
    return wide_integers(min(readings, key=lambda numbers: sum(map(abs, filter(None, numbers)))))
