"""Edges that are given as arrays, pairs or other libraries' graphs. None of those is imported."""

import reprlib
import sys
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import label_objects, number_values
from dsdbench.kernels.jit import Array
from dsdbench.readers import networks
from dsdbench.readers.cells import BATCH
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import from_scipy
from dsdbench.readers.names.numbering import Numbering
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.weights.values import from_array, from_objects
from dsdbench.readers.weights.written import Wording

_GRAPHS = {  # by their module and class
    ("networkx", "Graph"): networks.from_networkx,
    ("igraph", "Graph"): networks.from_igraph,
    ("networkit.graph", "Graph"): networks.from_networkit,
    ("rustworkx", "PyGraph"): networks.from_rustworkx,
    ("rustworkx", "PyDiGraph"): networks.from_rustworkx,
    ("scipy.sparse", "sparray"): from_scipy,
    ("scipy.sparse", "spmatrix"): from_scipy,
}


def is_instance(source: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


def edges_of(source: Any, request: Request) -> Edges:
    for kind, read in _GRAPHS.items():
        if is_instance(source, *kind):
            return read(source, request)
    if isinstance(source, np.ndarray):
        edges = _from_array(source, request)
    elif isinstance(source, Set) or (  # NetworkX's views of edges are sets and mappings
        isinstance(source, Iterable) and not isinstance(source, Mapping | bytes)
    ):
        edges = _from_rows(source, request)
    else:
        raise InputError(
            f"cannot read a graph from a {type(source).__name__}: give a path, a library's graph, "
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
    if array.ndim == 2 and len(array) == 2 + weighted and array.shape[1] > 3:  # as PyTorch has them
        array = array.T
    if array.ndim != 2 or array.shape[1] != 2 + weighted:
        raise InputError(
            "an array of edges must have the shape (m, 2) or (2, m) with m > 3, or (m, 3) with "
            "weight='weight', not "
            f"{array.shape}; pass an adjacency matrix as a SciPy sparse matrix"
        )
    if array.shape == (3, 3) and (array == array.T).all() and (array.diagonal() == 0).all():
        raise InputError(
            "this could be three edges (pass a list of triples) or an adjacency matrix (pass a "
            "SciPy sparse matrix)"
        )
    ends = array[:, :2]
    if ends.dtype.kind == "O" or (ends != ends).any():
        edges = _from_pairs(ends.tolist())
    else:
        edges = _of_values(ends, request.threads)
    if not weighted:
        return edges
    wording = Wording(_edge, request.hints.decimal)
    return replace(edges, weights=from_array(array[:, 2], wording, request.threads))


def _from_rows(rows: Iterable[Any], request: Request) -> Edges:
    """Pairs, or triples that end in a weight or, as NetworkX lists them, in attributes."""
    name = request.hints.weight
    if name is None:
        return _from_pairs(rows)
    if is_instance(rows, "networkx.classes.reportviews", "OutEdgeView"):
        rows = rows(data=True)  # type: ignore[operator]  # or a multigraph's keys pass for weights
    elif getattr(rows, "keys", None) is True:
        raise InputError("these edges end in a multigraph's keys: pass edges(data=True)")
    first, second, weights, bare = split_weights(rows, name, request.hints.decimal)
    if bare:
        request.wants_value("a list of triples", True)
    return replace(_numbered(first, second), weights=weights)


def _from_pairs(rows: Iterable[Any]) -> Edges:
    return _numbered(*columns_of(rows, 2))


def _of_values(ends: Array, threads: int) -> Edges:
    labels, numbers = number_values(ends[:, ::-1] if np.little_endian else ends, threads)
    return Edges(numbers.reshape(-1).view(np.uint64), labels)


def _numbered(first: list[Any], second: list[Any]) -> Edges:
    """Many labels of one type are numbered far sooner as an array."""
    if len(first) > BATCH and type(first[0]) in (int, str):
        import pyarrow as pa

        with suppress(pa.ArrowException, OverflowError, UnicodeError):
            return _of_arrow([pa.array(side, from_pandas=False) for side in (first, second)])
    labels, numbers = label_objects(first + second)
    return Edges(pack_pairs(*numbers.reshape(2, -1)), labels)


def _of_arrow(ends: list[Any]) -> Edges:
    import pyarrow as pa

    if ends[0].type == ends[1].type == pa.int64():
        return _of_values(np.array(ends).T, 1)
    if not ends[0].type == ends[1].type == pa.string():
        raise pa.ArrowTypeError
    numbering = Numbering(typed=True, mixes=False)
    columns = [[numbering.take(x[i : i + BATCH]) for i in range(0, len(x), BATCH)] for x in ends]
    numbers, names, _ = numbering.finish(columns, 1)
    return Edges(pack_pairs(*numbers.T), names.to_numpy(zero_copy_only=False))


def are_plain(first: list[Any], second: list[Any]) -> bool:
    """Whether all labels are integers or text, as nearly always. Then none is missing."""
    return {*map(type, first), *map(type, second)} <= {int, str}


def columns_of(rows: Iterable[Any], width: int) -> list[list[Any]]:
    """Those of pairs of labels, or of triples."""
    rows = rows if isinstance(rows, list) else [*rows]
    if set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) <= {width}:
        cells = [*chain.from_iterable(rows)]
        columns = [cells[i::width] for i in range(width)]
        if are_plain(*columns[:2]):
            return columns
    columns = [[] for _ in range(width)]
    for i, row in enumerate(rows):
        try:
            for column, cell in zip(
                columns, () if isinstance(row, str | bytes | dict) else row, strict=True
            ):
                column.append(cell)
            hash(ends := (columns[0][-1], columns[1][-1]))
            missing = any(end is None or bool(end != end) for end in ends)
        except (TypeError, ValueError):
            what = "a pair of labels" if width == 2 else "two labels and a weight"
            raise InputError(f"{_edge(i)} is not {what}: {reprlib.repr(row)}") from None
        if missing:
            raise InputError(f"{_edge(i)} has a missing end: {reprlib.repr(row)}")
    return columns


def split_weights(
    rows: Iterable[Any], name: Any, decimal: str | None
) -> tuple[list[Any], list[Any], Amounts, bool]:
    """The ends and the weights of triples, and whether any weight was given without its name."""
    first, second, values = columns_of(rows, 3)
    named = [issubclass(kind, dict) for kind in set(map(type, values))]
    if any(named):
        values = [value.get(name) if isinstance(value, dict) else value for value in values]
    return first, second, from_objects(values, Wording(_edge, decimal)), not all(named)
