"""Parquet tables, by PyArrow."""

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Hints
from dsdbench.readers.objects import from_frame
from dsdbench.readers.source import Source
from dsdbench.readers.tables import columns


def read(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    import pandas as pd
    import pyarrow as pa
    import pyarrow.parquet as pq

    with source.binary() as stream:
        try:
            file = pq.ParquetFile(stream)
            names = file.schema_arrow.names
            chosen = columns.choose(names, hints.columns)
            table = file.read([names[i] for i in chosen])
        except (pa.ArrowException, OSError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"the Parquet file is cut short or damaged ({cause})") from None
    notes += columns.describe(names, chosen)
    sides = [table[names[i]] for i in chosen]
    numbers = all(pa.types.is_integer(s.type) or pa.types.is_floating(s.type) for s in sides)
    try:
        sides = sides if numbers else [side.cast(pa.large_string()) for side in sides]
    except pa.ArrowException:
        raise InputError("the two columns must hold numbers or text") from None
    text = {pa.large_string(): pd.StringDtype("pyarrow")}
    frame = pa.table(sides, names=[names[i] for i in chosen]).to_pandas(types_mapper=text.get)
    return from_frame(frame, None, threads, notes)
