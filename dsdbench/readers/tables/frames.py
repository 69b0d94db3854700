"""Tables whose columns are arrays already: pandas', Polars', Arrow's and Parquet's."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import BATCH, as_arrow
from dsdbench.readers.sample import COLUMNS, ROWS, Column, Sample
from dsdbench.readers.table import Batch, Table, Traits


class Columns(Table):
    traits = Traits(typed=True)

    def __init__(self, sample: Sample, fetch: Callable[[int], Any]) -> None:
        """`fetch` gives all of the column at a position."""
        self.sample, self._fetch = sample, fetch

    def batches(self, columns: Sequence[Column], whole: bool = False) -> Iterator[Batch]:
        arrays = [self._fetch(column.position) for column in columns]
        for first in range(0, len(arrays[0]), BATCH):
            yield [_in_one(array[first : first + BATCH]) for array in arrays]


def _in_one(array: Any) -> Any:
    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    return array if isinstance(array, np.ndarray) else as_arrow(array)


class Pandas(Columns):
    """The levels of its index follow its columns."""

    traits = Traits(typed=True, mixes=True)

    def __init__(self, frame: Any) -> None:
        self._frame, head, width = frame, frame.iloc[:ROWS], frame.shape[1]
        columns = [
            Column(i, name, _printed_series(_series(head, i)) if not COLUMNS <= i < width else ())
            for i, name in enumerate([*frame.columns, *frame.index.names])
        ]
        sample = Sample(columns[:width], len(frame) <= ROWS, columns[width:])
        super().__init__(sample, lambda i: _from_series(_series(frame, i)))

    def frame(self, rows: Array) -> Any:
        found = self._frame.iloc[rows]
        names = [f"column {i}" if x is None else x for i, x in enumerate(found.columns, 1)]
        return found.set_axis(names, axis=1) if None in [*found.columns] else found


def _series(frame: Any, position: int) -> Any:
    level = position - frame.shape[1]
    return frame.iloc[:, position] if level < 0 else frame.index.get_level_values(level)


def _printed_series(series: Any) -> list[str]:
    gaps = np.asarray(series.isna()).tolist()
    return ["" if gap else str(x) for x, gap in zip(series.tolist(), gaps, strict=True)]


def _from_series(series: Any) -> Any:
    """In Arrow, unless that would change the type of some cell."""
    import pandas as pd

    values = series.array
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.to_timestamp()
    kinds = values.categories if isinstance(values.dtype, pd.CategoricalDtype) else values
    if kinds.dtype.name != "object" or pd.api.types.infer_dtype(kinds) in ("string", "integer"):
        with suppress(pa.ArrowException, UnicodeError, OverflowError):
            return pa.array(pd.Series(values, copy=False), from_pandas=True)
    return np.where(series.isna(), None, series.to_numpy(object))


def of_stream(source: Any) -> Columns:
    """Anything that offers Arrow's C stream."""
    if polars := type(source).__module__.startswith("polars") and sys.modules["polars"]:
        wide = [name for name, kind in source.schema.items() if "Int128" in str(kind)]
        source = pa.table(source.cast(dict.fromkeys(wide, polars.String)))  # which Arrow lacks
        for name in wide:
            numbers = source[name].cast(pa.large_string()).cast(pa.decimal256(39))
            source = source.set_column(source.schema.names.index(name), name, numbers)
    try:
        table = pa.RecordBatchReader.from_stream(source).read_all()
    except pa.ArrowException as error:
        raise InputError(f"this {type(source).__name__} is no table ({error})") from None
    return of_arrow(table.schema, len(table), table[:ROWS], table.column)


def of_arrow(schema: Any, length: int, head: Any, read: Callable[[int], Any]) -> Columns:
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

    def counted(rows: int) -> Array:  # an index that only counts is not stored
        return steps.get("start", 0) + steps.get("step", 1) * np.arange(rows)

    shown = len(head[0]) if head else 0
    index = columns[width:] or [Column(len(names), steps.get("name"), [*map(str, counted(shown))])]
    sample = Sample(columns[:width], shown == length, index)
    return Columns(sample, lambda i: read(i) if i < len(names) else counted(length))


def _printed(array: Any) -> list[str]:
    for convert in (lambda: array.cast(pa.large_string()), lambda: array):
        with suppress(pa.ArrowException, ArithmeticError, ValueError):
            return ["" if cell is None else str(cell) for cell in convert().to_pylist()]
    return [""] * len(array)  # such as dates beyond Python's: it may well have no role
