"""Parquet tables, by PyArrow. Only the columns that have a role are read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source
from dsdbench.readers.tables.arrow import of_arrow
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
    import pyarrow.parquet as pq

    with source.binary() as stream:
        try:
            yield _frame(pq.ParquetFile(stream))
        except (pa.ArrowException, OSError, UnicodeError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"the Parquet file is cut short or damaged ({cause})") from None


def _frame(file: Any) -> Frame:
    names = file.schema_arrow.names

    def column(position: int) -> Any:
        name = names[position]
        alone = sum(other == name or name.startswith(f"{other}.") for other in names) == 1
        return file.read([name])[0] if alone else file.read()[position]

    head = next(file.iter_batches(ROWS), None)
    return of_arrow(file.schema_arrow, file.metadata.num_rows, head, column)
