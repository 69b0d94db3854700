"""From other libraries' objects to a graph. None of those libraries is imported to find out."""

import reprlib
import sys
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.ids import number_arrays, number_pairs
from dsdbench.readers.matrices import from_scipy
from dsdbench.readers.networks import from_networkx
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.weights.values import from_array, from_objects
from dsdbench.readers.weights.written import Wording


def convert(source: Any, reading: Reading, hints: Hints, threads: int) -> Graph:
    request = Request(hints, threads, reading.directed)
    edges = edges_of(source, request)
    return build_graph(edges, reading, threads, tuple(request.notes))


def is_instance(source: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


def as_frame(source: Any, rows_too: bool) -> Any:
    """The `Frame` of a table, or None. With `rows_too`, a list of rows is a table."""
    if rows_too and isinstance(source, list | tuple | np.ndarray):
        import pandas as pd

        source = pd.DataFrame(source, dtype=None if isinstance(source, np.ndarray) else object)
        source = source.apply(lambda x: x if x.hasnans else x.infer_objects())  # or ids are floats
        if all(isinstance(name, int) for name in source):  # so that a number is a position
            source.columns = pd.Index([None] * source.shape[1], object)
    if is_instance(source, "pandas", "DataFrame"):
        from dsdbench.readers.tables.frames import of_pandas

        return of_pandas(source)
    if hasattr(source, "__arrow_c_stream__") and not _is_one_column(source):
        from dsdbench.readers.tables.arrow import of_stream

        return of_stream(source)
    return None


def edges_of(source: Any, request: Request) -> Edges:
    if frame := as_frame(source, request.hints.time is not None):
        from dsdbench.readers.tables.frames import read_frame

        return read_frame(frame, request)
    for name in ("columns", "time"):
        if getattr(request.hints, name) is not None:
            kind = type(source).__name__
            raise InputError(f"{name} can be chosen only from a file or a DataFrame, not a {kind}")
    if is_instance(source, "networkx", "Graph"):
        return from_networkx(source, request)
    if any(is_instance(source, "scipy.sparse", kind) for kind in ("sparray", "spmatrix")):
        return from_scipy(source, request)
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


def _is_one_column(source: Any) -> bool:
    return type(source).__name__.endswith(("Series", "Array"))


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
    if array.shape == (3, 3) and (array == array.T).all() and (array.diagonal() == 0).all():
        raise InputError(
            "this could be three edges (pass a list of triples) or an adjacency matrix (pass a "
            "SciPy sparse matrix)"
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
    if is_instance(rows, "networkx.classes.reportviews", "OutEdgeView"):
        rows = rows(data=True)  # type: ignore[operator]  # or a multigraph's keys pass for weights
    elif getattr(rows, "keys", None) is True:
        raise InputError("these edges end in a multigraph's keys: pass edges(data=True)")
    pairs, weights, bare = split_weights(rows, name, request.hints.decimal)
    if bare:
        request.wants_value("a list of triples", True)
    return replace(number_pairs(pairs), weights=weights)


def split_weights(
    rows: Iterable[Any], name: Any, decimal: str | None
) -> tuple[list[Any], Amounts, bool]:
    """The pairs and the weights of triples, and whether any weight was given without its name."""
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
    return pairs, from_objects(values, Wording(_edge, decimal)), bare
