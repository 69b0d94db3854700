"""Tables whose columns are arrays already: DataFrames and Parquet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined, label_objects
from dsdbench.kernels.jit import Array
from dsdbench.readers.blanks import leave_out
from dsdbench.readers.hints import Request
from dsdbench.readers.ids import number_arrays, whole_if_possible
from dsdbench.readers.names.labelling import from_columns, label_ends
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.tables import direction
from dsdbench.readers.tables.fields import ROWS
from dsdbench.readers.tables.grids import Entries, Grid, find_grid, grid_edges
from dsdbench.readers.tables.roles import Roles, assign
from dsdbench.readers.tables.sample import COLUMNS, Column, Sample
from dsdbench.readers.tables.several import one_end_each
from dsdbench.readers.weights.values import from_array, from_arrow
from dsdbench.readers.weights.written import Wording


@dataclass(frozen=True)
class Frame:
    sample: Sample
    fetch: Callable[[Column], Any]  # all of a column: in Arrow if it is text, and else in NumPy
    typed: Callable[[Column], Any]  # the same as pandas or Arrow holds it
    mixes: bool = True  # its labels may be of several types; if not, numbers beside text are text


def of_pandas(frame: Any) -> Frame:
    def series(position: int, table: Any = frame) -> Any:
        level = position - table.shape[1]
        return table.iloc[:, position] if level < 0 else table.index.get_level_values(level)

    head, width = frame.iloc[:ROWS], frame.shape[1]
    columns = [
        Column(i, name, _printed(series(i, head)) if i < COLUMNS or i >= width else ())
        for i, name in enumerate([*frame.columns, *frame.index.names])
    ]
    sample = Sample(columns[:width], len(frame) <= ROWS, columns[width:])
    return Frame(sample, lambda x: _from_series(series(x.position)), lambda x: series(x.position))


def _printed(series: Any) -> list[str]:
    gaps = np.asarray(series.isna()).tolist()
    return ["" if gap else str(x) for x, gap in zip(series.tolist(), gaps, strict=True)]


def _from_series(series: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    kinds = series.dtype.categories if isinstance(series.dtype, pd.CategoricalDtype) else series
    if kinds.dtype.kind in "OU" and pd.api.types.infer_dtype(kinds) == "string":
        try:
            return pa.array(series, from_pandas=True).cast(pa.large_string())
        except (pa.ArrowException, UnicodeError):  # not all of Python's strings are UTF-8
            pass
    if kinds.dtype.kind in "iu" and series.hasnans:
        return masked(
            pa.array(series.astype(object), from_pandas=True, type=_integers(kinds.dtype))
        )
    return series.to_numpy()


def _integers(dtype: Any) -> str:
    return "uint64" if dtype.kind == "u" else "int64"


def masked(array: Any) -> Array:
    """Arrow's integers, with their nulls masked. NumPy would make floats of them all."""
    return np.ma.masked_array(np.asarray(array.fill_null(0)), np.asarray(array.is_null()))


def read_frame(frame: Frame, request: Request) -> Edges:
    if request.hints.time is None and (grid := find_grid(frame.sample, request)):
        return _read_grid(frame, grid, request)
    roles = assign(frame.sample, request)
    if request.directed and request.hints.columns is None:
        for column, pattern in direction.markers(frame.sample, roles[:2]).items():
            values = frame.fetch(column)
            distinct = values if isinstance(values, np.ndarray) else values.unique()
            cells = set(np.asarray(distinct).tolist())
            direction.refuse_mutual(column, cells, pattern, roles[:2])
    return read_columns(frame, roles, request)


def read_columns(frame: Frame, roles: Roles, request: Request) -> Edges:
    first, second = frame.fetch(roles.first), frame.fetch(roles.second)
    rows = _rows_with_ends(gaps_in(first), gaps_in(second), roles, request)
    first, second = filled(first, roles.first, rows), filled(second, roles.second, rows)
    weights = read_weights(frame, roles.weight, request, rows) if roles.weight else None
    edges = replace(_number(first, second, roles, frame.mixes, request), weights=weights)
    return one_end_each(timed(edges, frame, roles.time, rows, request), roles, request)


def timed(
    edges: Edges, frame: Frame, columns: Sequence[Column], rows: Array | None, request: Request
) -> Edges:
    """`edges` are those of some `rows`. With the times that any `columns` have for them."""
    if not columns:
        return edges
    from dsdbench.readers.times.cells import NAMED
    from dsdbench.readers.times.column import in_arrow, with_times

    def place(bad: Array) -> list[tuple[int, str]]:
        return [(i, _row(i, rows)) for i in bad[:NAMED].tolist()]

    times = [in_arrow(frame.typed(column)) for column in columns]
    times = [x if rows is None else x.take(rows) for x in times]
    return with_times(edges, times, " and ".join(map(str, columns)), place, request)


def _rows_with_ends(first: Array, second: Array, roles: Roles, request: Request) -> Array | None:
    """From the gaps in both columns. None stands for all rows."""
    if not (first.any() or second.any()):
        return None
    if (both := first & second).any():
        request.notes.append(f"skipped row {both.argmax() + 1:,} and any like it: it has no ends")
    if (one := first ^ second).any():
        empty = [str(x) for x, gaps in zip(roles, (first, second), strict=False) if gaps[one].any()]
        counts = int(one.sum()), int((~both).sum())
        leave_out(
            *counts, _row(int(one.argmax()), None), f"no value in {' or '.join(empty)}", request
        )
    return np.flatnonzero(~(first | second))


def complete(frame: Frame, column: Column) -> Any:
    """A column that must have no gaps."""
    return filled(frame.fetch(column), column, None)


def filled(values: Any, column: Column, rows: Array | None) -> Any:
    values = values if rows is None else values.take(rows)
    if (gaps := gaps_in(values)).any():
        raise InputError(f"{_row(int(gaps.argmax()), rows)} has no value in {column}")
    return values.data if np.ma.isMaskedArray(values) else values


def _row(i: int, rows: Array | None) -> str:
    return f"row {(i if rows is None else rows[i]) + 1:,}"


def gaps_in(values: Any) -> Array:
    import pandas as pd
    import pyarrow.compute as pc

    if not isinstance(values, np.ndarray):
        return np.asarray(pc.fill_null(pc.binary_length(values), 0)) == 0
    if np.ma.isMaskedArray(values):
        return np.ma.getmaskarray(values)
    gaps = pd.isna(values)
    return gaps | (np.where(gaps, "", values) == "") if values.dtype == object else gaps


def read_weights(
    frame: Frame, column: Column, request: Request, rows: Array | None = None
) -> Amounts:
    values = filled(frame.fetch(column), column, rows)
    wording = Wording(lambda i: _row(i, rows), request.hints.decimal, partial=request.partial)
    read = from_array if isinstance(values, np.ndarray) else from_arrow
    return read(values, wording, request.threads)


def _number(first: Any, second: Any, roles: Roles, mixes: bool, request: Request) -> Edges:
    texts = [not isinstance(end, np.ndarray) for end in (first, second)]
    if roles.sides and texts[0] != texts[1]:
        return _unlike_sides(first, second, roles.sides, request)
    if all(texts) or (any(texts) and not mixes):
        first, second = (_as_arrow(x) for x in (first, second))
        named = from_columns(first, second, request.threads)
        return label_ends(named, roles.sides, request, typed=True)
    edges = number_arrays(np.asarray(first), np.asarray(second), request.threads)
    if roles.sides:
        return ends_apart(edges, roles.sides)
    if edges.labels.dtype == object:
        labels = set(edges.labels.tolist())
        if twins := [label for label in labels if type(label) is int and str(label) in labels]:
            raise InputError(f"both {min(twins)} and '{min(twins)}' occur: give the ids one type")
    return edges


def _as_arrow(ids: Any) -> Any:
    import pyarrow as pa

    if not isinstance(ids, np.ndarray):
        return ids
    return pa.array(ids.astype(str) if ids.dtype == object else whole_if_possible(ids))


def _unlike_sides(first: Any, second: Any, names: tuple[str, str], request: Request) -> Edges:
    """Numbers on one side and text on the other, each numbered in its own quick way."""
    left, right = (
        number_arrays(end, end, request.threads)
        if isinstance(end, np.ndarray)
        else label_ends(from_columns(end, end, request.threads), None, request, typed=True)
        for end in (first, second)
    )
    size = len(left.labels)
    pairs = pack_pairs(unpack_pairs(left.pairs)[0], unpack_pairs(right.pairs)[0] + size)
    return Edges(pairs, joined(left.labels, right.labels), sides=Sides(size, names))


def _read_grid(frame: Frame, grid: Grid, request: Request) -> Edges:
    import pandas as pd

    rows, values = [], []
    for column in grid.columns:
        cells = np.asarray(frame.fetch(column))
        present = np.flatnonzero(~gaps_in(cells))
        try:
            rows.append(present[pd.to_numeric(cells[present]) != 0])
        except (TypeError, ValueError):
            raise InputError(f"this is a matrix, but {column} does not hold numbers") from None
        values.append(cells[rows[-1]])
    tails, heads = np.concatenate(rows), np.repeat(np.arange(len(rows)), list(map(len, rows)))
    amounts, weights = np.concatenate(values), None
    if request.wants_value("a matrix", bool((amounts != 1).any()) or None):
        wording = Wording(lambda i: f"row {tails[i] + 1:,} of {grid.columns[heads[i]]}")
        weights = from_array(amounts, wording, request.threads)
    labels = np.asarray(complete(frame, grid.labels)).tolist()
    names = [x.name for x in grid.columns]
    return grid_edges(labels, names, Entries(tails, heads, weights), request, label_objects)
