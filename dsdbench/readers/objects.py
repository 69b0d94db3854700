"""From other libraries' objects to a graph. None of those libraries is imported to find out."""

import reprlib
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.build import build_graph
from dsdbench.graph.compress import check_size
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import index_labels, number_integers, number_objects, number_texts
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints
from dsdbench.readers.tables import columns as column_names


def convert(source: Any, reading: Reading, hints: Hints, threads: int) -> Graph:
    columns = hints.columns
    notes: list[str] = []
    if _is(source, "pandas", "DataFrame"):
        edges = from_frame(source, columns, threads, notes)
    elif columns is not None:
        raise InputError("columns can be chosen only from a file or a DataFrame")
    elif _is(source, "networkx", "Graph"):
        edges = from_networkx(source, notes)
    elif _is(source, "scipy.sparse", "sparray") or _is(source, "scipy.sparse", "spmatrix"):
        edges = _from_sparse(source, notes)
    elif isinstance(source, np.ndarray):
        if np.ma.is_masked(source):
            raise InputError("some edges of this masked array have a missing end")
        edges = _from_array(np.asarray(source), threads)
    elif isinstance(source, Set) or (  # NetworkX's views of edges are sets and mappings
        isinstance(source, Iterable) and not isinstance(source, Mapping | bytes)
    ):
        edges = _from_pairs(source)
    else:
        raise InputError(
            f"cannot read a graph from a {type(source).__name__}: give a path, a NetworkX graph, "
            "a sparse matrix, a DataFrame, an (m, 2) array or a list of pairs"
        )
    return build_graph(edges, reading, threads, tuple(notes))


def _is(source: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


def from_networkx(graph: Any, notes: list[str]) -> Edges:
    """Each edge of a NetworkX graph of any class, once."""
    labels, index = index_labels(list(graph))
    adjacency = dict(graph.adjacency())
    lists = adjacency.values()
    tails = np.fromiter(map(index.__getitem__, adjacency), np.uint32, len(adjacency))
    tails = np.repeat(tails, np.fromiter(map(len, lists), np.int64, len(adjacency)))
    heads = np.fromiter(map(index.__getitem__, chain.from_iterable(lists)), np.uint32, len(tails))
    if graph.is_multigraph():
        copies = np.array([len(keys) for row in lists for keys in row.values()], np.int64)
        tails, heads = np.repeat(tails, copies), np.repeat(heads, copies)
    if not graph.is_directed():
        once = tails <= heads
        tails, heads = tails[once], heads[once]
    if "weight" in next(iter(graph.edges(data=True)), (None, None, {}))[2]:
        notes.append("ignored the edges' weights")
    return Edges(pack_pairs(tails, heads), labels)


def _from_sparse(matrix: Any, notes: list[str]) -> Edges:
    """Each nonzero entry is a row, except that a symmetric matrix lists each edge once."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, and this one is {matrix.shape}")
    check_size(matrix.shape[0])
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    entries = matrix.tocoo()
    if (entries.data != 1).any():
        notes.append("ignored the matrix's values: every nonzero entry is an edge")
    once = slice(None) if (matrix != matrix.T).nnz else entries.row <= entries.col
    return Edges(pack_pairs(entries.row[once], entries.col[once]), np.arange(matrix.shape[0]))


def from_frame(
    frame: Any, columns: Sequence[Hashable] | None, threads: int, notes: list[str]
) -> Edges:
    """The rows of a pandas DataFrame."""
    import pandas as pd
    import pyarrow as pa

    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    usual = column_names.recognise([*levels, *frame.columns])
    if columns is None:
        indexed = min(usual) < len(levels) if usual else len(levels) > 1
    else:
        indexed = any(name in levels for name in columns)
    if indexed:  # as groupby and set_index leave the ends
        frame = frame.reset_index(levels)
    names = list(frame.columns)
    square = len(names) > 2 and names == list(frame.index[: len(names) + 1])
    if square and columns is None and all(dtype.kind in "biuf" for dtype in frame.dtypes):
        raise InputError(
            "this DataFrame has the same row and column labels, like an adjacency matrix: pass it "
            "as a SciPy sparse matrix, or choose two columns"
        )
    chosen = column_names.choose(names, columns)
    notes += column_names.describe(names, chosen)
    sides = [frame.iloc[:, position] for position in chosen]
    for side in sides:
        if (
            missing := (side.isna() | (side.dtype.kind == "O" and side.isin([""]))).to_numpy(bool)
        ).any():
            raise InputError(f"row {missing.argmax() + 1:,} has no value in column {side.name!r}")
    if all(isinstance(side.dtype, pd.StringDtype) for side in sides):
        both = pa.array(pd.concat(sides), pa.large_string())
        woven = both.take(np.arange(2 * len(frame)).reshape(2, -1).T.ravel())
        return number_texts(getattr(woven, "chunks", [woven]), as_typed=True)
    edges = _from_sides(*(side.to_numpy() for side in sides), threads=threads)
    if edges.labels.dtype == object:
        labels = set(edges.labels.tolist())
        if twins := [label for label in labels if type(label) is int and str(label) in labels]:
            raise InputError(f"both {min(twins)} and '{min(twins)}' occur: give the ids one type")
    return edges


def _from_array(array: Array, threads: int) -> Edges:
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(
            f"an array of edges must have the shape (m, 2), not {array.shape}; "
            "pass an adjacency matrix as a SciPy sparse matrix"
        )
    return _from_sides(array[:, 0], array[:, 1], threads=threads)


def _from_sides(*sides: Array, threads: int) -> Edges:
    first, second = map(_whole_if_possible, sides)
    if first.dtype.kind in "iu" and second.dtype.kind in "iu":
        return number_integers(first, second, threads)
    labels = [list(side) if side.dtype.kind in "mM" else side.tolist() for side in (first, second)]
    return _from_pairs(zip(*labels, strict=True))


def _whole_if_possible(side: Array) -> Array:
    """Ids that became floats on the way, as `np.loadtxt` makes them, are integers again."""
    if side.dtype.kind != "f" or not (np.isfinite(side) & (side == np.floor(side))).all():
        return side
    if np.abs(side).max(initial=0) >= 2 ** (np.finfo(side.dtype).nmant + 1):
        raise InputError(f"these ids are too large for {side.dtype}, which may have merged some")
    return side.astype(np.int64)


def _from_pairs(rows: Iterable[Any]) -> Edges:
    first, second = [], []
    for number, row in enumerate(rows, 1):
        try:
            u, v = () if isinstance(row, str | bytes | dict) else row  # type: ignore[misc]
            hash((u, v))
            missing = u is None or v is None or bool(u != u or v != v)
        except (TypeError, ValueError):
            raise InputError(
                f"edge {number:,} is not a pair of labels: {reprlib.repr(row)}"
            ) from None
        if missing:
            raise InputError(f"edge {number:,} has a missing end: {reprlib.repr(row)}")
        first.append(u)
        second.append(v)
    return number_objects(first, second)
