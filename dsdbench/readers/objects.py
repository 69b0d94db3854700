"""From other libraries' objects to a graph. None of those libraries is imported to find out."""

import reprlib
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import number_texts
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.ids import number_arrays, number_pairs
from dsdbench.readers.matrices import from_entries
from dsdbench.readers.networks import from_networkx
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.tables import columns as column_names
from dsdbench.readers.weights.values import from_array, from_objects
from dsdbench.readers.weights.written import Wording


def convert(source: Any, reading: Reading, hints: Hints, threads: int) -> Graph:
    request = Request(hints, threads, reading.directed)
    edges = _edges_of(source, request)
    return build_graph(edges, reading, threads, tuple(request.notes))


def is_instance(source: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


def _edges_of(source: Any, request: Request) -> Edges:
    if is_instance(source, "pandas", "DataFrame"):
        edges = from_frame(source, request.hints.columns, request.threads, request.notes)
        if request.hints.weight is not None:
            at = column_names._position(list(source.columns), request.hints.weight)
            edges = replace(
                edges,
                weights=from_array(
                    source.iloc[:, at].to_numpy(), Wording(lambda i: f"row {i + 1}")
                ),
            )
        return (
            ends_apart(edges, tuple(map(str, source.columns[:2])))
            if request.hints.bipartite
            else edges
        )
    if request.hints.columns is not None:
        raise InputError("columns can be chosen only from a file or a DataFrame")
    if is_instance(source, "networkx", "Graph"):
        return from_networkx(source, request)
    if any(is_instance(source, "scipy.sparse", kind) for kind in ("sparray", "spmatrix")):
        entries = source.tocoo()
        return from_entries(entries.row, entries.col, entries.data, source.shape, request)
    if isinstance(source, np.ndarray):
        edges = _from_array(source, request)
    elif isinstance(source, Set) or (  # NetworkX's views of edges are sets and mappings
        isinstance(source, Iterable) and not isinstance(source, Mapping | bytes)
    ):
        edges = _from_rows(source, request)
    else:
        raise InputError(
            f"cannot read a graph from a {type(source).__name__}: give a path, a NetworkX graph, "
            "a sparse matrix, a DataFrame, an (m, 2) array or a list of pairs"
        )
    return ends_apart(edges) if request.hints.bipartite else edges


def _edge(i: int) -> str:
    return f"edge {i + 1:,}"


def _from_array(array: Array, request: Request) -> Edges:
    if np.ma.is_masked(array):
        raise InputError("some edges of this masked array have a missing end or weight")
    weighted = request.wants_value("an array", None)
    array = np.asarray(array).reshape(0, 2 + weighted) if array.shape == (0,) else np.asarray(array)
    if array.ndim != 2 or array.shape[1] != 2 + weighted:
        raise InputError(
            f"an array of edges must have the shape (m, 2), or (m, 3) with weight='weight', not "
            f"{array.shape}; pass an adjacency matrix as a SciPy sparse matrix"
        )
    edges = number_arrays(array[:, 0], array[:, 1], request.threads)
    if not weighted:
        return edges
    wording = Wording(_edge, request.hints.decimal)
    return replace(edges, weights=from_array(array[:, 2], wording, request.threads))


def _from_rows(rows: Iterable[Any], request: Request) -> Edges:
    """Pairs, or triples that end in a weight or, as NetworkX lists them, in attributes."""
    name = request.hints.weight
    if name is None:
        return number_pairs(rows)
    pairs, values, bare = [], [], False
    for i, row in enumerate(rows):
        try:
            u, v, value = () if isinstance(row, str | bytes | dict) else row  # type: ignore[misc]
        except (TypeError, ValueError):
            raise InputError(
                f"{_edge(i)} is not two labels and a weight: {reprlib.repr(row)}"
            ) from None
        named = isinstance(value, dict)
        pairs.append((u, v))
        values.append(value.get(name) if named else value)
        bare |= not named
    if bare:
        request.wants_value("a list of triples", True)
    weights = from_objects(values, Wording(_edge, request.hints.decimal))
    return replace(number_pairs(pairs), weights=weights)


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
    edges = number_arrays(*(side.to_numpy() for side in sides), threads)
    if edges.labels.dtype == object:
        labels = set(edges.labels.tolist())
        if twins := [label for label in labels if type(label) is int and str(label) in labels]:
            raise InputError(f"both {min(twins)} and '{min(twins)}' occur: give the ids one type")
    return edges
