"""Tables whose columns are arrays already: DataFrames and Parquet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined, label_objects
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.ids import number_arrays
from dsdbench.readers.names.labelling import from_columns, label_ends
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.tables import direction
from dsdbench.readers.tables.fields import ROWS
from dsdbench.readers.tables.grids import Entries, Grid, find_grid, grid_edges
from dsdbench.readers.tables.roles import Roles, assign
from dsdbench.readers.tables.sample import COLUMNS, Column, Sample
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
    return series.to_numpy()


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
    rows = None  # those that are read, if not all
    if (blank := _gaps(first) & _gaps(second)).any():
        request.notes.append(f"skipped row {blank.argmax() + 1:,} and any like it: it has no ends")
        rows = np.flatnonzero(~blank)
    first, second = _filled(first, roles.first, rows), _filled(second, roles.second, rows)
    weights = read_weights(frame, roles.weight, request, rows) if roles.weight else None
    edges = replace(_number(first, second, roles, frame.mixes, request), weights=weights)
    if not roles.time:
        return edges
    from dsdbench.readers.times import read_times

    times = [x if rows is None else x.take(rows) for x in map(frame.typed, roles.time)]
    return replace(edges, times=read_times(times, lambda x: (x[0], _row(x[0], rows)), request))


def complete(frame: Frame, column: Column) -> Any:
    """A column that must have no gaps."""
    return _filled(frame.fetch(column), column, None)


def _filled(values: Any, column: Column, rows: Array | None) -> Any:
    values = values if rows is None else values.take(rows)
    if (gaps := _gaps(values)).any():
        raise InputError(f"{_row(int(gaps.argmax()), rows)} has no value in {column}")
    return values


def _row(i: int, rows: Array | None) -> str:
    return f"row {(i if rows is None else rows[i]) + 1:,}"


def _gaps(values: Any) -> Array:
    import pandas as pd
    import pyarrow.compute as pc

    if not isinstance(values, np.ndarray):
        return np.asarray(pc.fill_null(pc.binary_length(values), 0)) == 0
    gaps = pd.isna(values)
    return gaps | (values == "") if values.dtype == object and not gaps.any() else gaps


def read_weights(
    frame: Frame, column: Column, request: Request, rows: Array | None = None
) -> Amounts:
    values = _filled(frame.fetch(column), column, rows)
    wording = Wording(lambda i: _row(i, rows), request.hints.decimal, partial=request.partial)
    read = from_array if isinstance(values, np.ndarray) else from_arrow
    return read(values, wording, request.threads)


def _number(first: Any, second: Any, roles: Roles, mixes: bool, request: Request) -> Edges:
    import pyarrow as pa

    texts = [not isinstance(end, np.ndarray) for end in (first, second)]
    if roles.sides and texts[0] != texts[1]:
        return _unlike_sides(first, second, roles.sides, request)
    if all(texts) or (any(texts) and not mixes):
        first, second = (pa.array(x) if isinstance(x, np.ndarray) else x for x in (first, second))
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
        present = np.flatnonzero(~_gaps(cells))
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
    labels, names = (
        np.asarray(complete(frame, grid.labels)).tolist(),
        [x.name for x in grid.columns],
    )
    return grid_edges(labels, names, Entries(tails, heads, weights), request, label_objects)
