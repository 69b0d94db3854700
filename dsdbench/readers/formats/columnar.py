"""Tables that Arrow reads: Parquet, of which only the columns with a role are, and JSON Lines."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request
from dsdbench.readers.sample import ROWS
from dsdbench.readers.source import Source
from dsdbench.readers.table import Table


def is_parquet(source: Source) -> bool:
    return source.start.startswith(b"PAR1\x15")


def is_json_lines(source: Source) -> bool:
    several = re.match(rb'\{\s*"[^\r\n]*\}\s*[\r\n]\s*\{', source.opening)
    return bool(several) or (
        source.opening[:1] == b"{" and any(map(source.has_suffix, (".jsonl", ".ndjson")))
    )


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{what} ({str(error).splitlines()[0]})") from None


def json_lines(source: Source, request: Request) -> Table:
    import pyarrow as pa
    from pyarrow import json

    from dsdbench.readers.tables.frames import of_stream

    with _refusing("this is not JSON Lines with one type for each key"):
        found = json.read_json(pa.BufferReader(text := pa.py_buffer(source.data)))
        # Arrow takes some text for times, and drops their zones.
        if dates := [(x.name, pa.string()) for x in found.schema if pa.types.is_timestamp(x.type)]:
            as_text = json.ParseOptions(explicit_schema=pa.schema(dates))
            found = json.read_json(pa.BufferReader(text), parse_options=as_text).select(
                found.schema.names
            )
        return of_stream(found.flatten())


def parquet(source: Source, request: Request) -> Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from dsdbench.readers.tables.frames import of_arrow

    def typed(array: Any) -> Any:
        return _integers(array.to_pylist()) if wide and array.type == pa.binary(16) else array

    def column(position: int) -> Any:
        name = names[position]
        alone = sum(other == name or name.startswith(f"{other}.") for other in names) == 1
        with _refusing(damaged):
            return typed(file.read([name])[0] if alone else file.read()[position])

    stream, damaged = (
        pa.BufferReader(pa.py_buffer(source.data)),
        "the Parquet file is cut short or damaged",
    )
    with _refusing(damaged):
        try:
            file, wide = pq.ParquetFile(stream), False
        except pa.ArrowNotImplementedError:  # Polars' Int128, which Parquet holds as 16 bytes
            footer = source.data[-8 - int.from_bytes(source.data[-8:-4], "little") :]
            footer = b"PAR1" + footer.replace(b"ARROW:schema", b"ARROW:unused")
            file, wide = (
                pq.ParquetFile(stream, metadata=pq.read_metadata(pa.BufferReader(footer))),
                True,
            )
        names, head = file.schema_arrow.names, next(file.iter_batches(ROWS), None)
        return of_arrow(
            file.schema_arrow, file.metadata.num_rows, head and [*map(typed, head)], column
        )


def _integers(cells: list[bytes | None]) -> Any:
    """No standard says which byte comes first, so take the order that gives the smaller numbers."""
    import pyarrow as pa

    readings = (
        [None if x is None else int.from_bytes(x, order, signed=True) for x in cells]
        for order in ("little", "big")
    )
    return pa.array(min(readings, key=lambda x: sum(map(abs, filter(None, x)))), pa.decimal256(39))
