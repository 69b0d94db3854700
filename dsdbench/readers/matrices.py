"""The entries of a matrix as edges, whatever held them."""

from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import two_sided
from dsdbench.readers.weights.values import from_array
from dsdbench.readers.weights.written import Wording
from dsdbench.spelling import option

MATRIX_SIDES = ("rows", "columns")
_FULL = 0.95  # of its pairs, since a few values are 0 by rounding
_ROUNDING = 5e-7  # a few units in the last place of a 32-bit float


def has_two_sides(shape: tuple[int, ...], request: Request) -> bool:
    oblong = f"the matrix is {shape[0]:,} by {shape[1]:,}" if shape[0] != shape[1] else None
    return two_sided(request, oblong)


def on_two_sides(edges: Edges, shape: tuple[int, ...], first: int) -> Edges:
    """Entries, from their row to their column, on sides that are each labelled from `first`."""
    check_size(sum(shape))
    labels = np.concatenate([np.arange(first, first + size) for size in shape])
    pairs = edges.pairs + np.uint64(shape[0])
    return Edges(pairs, labels, edges.weights, Sides(shape[0], MATRIX_SIDES))


def once_if_symmetric(edges: Edges, request: Request | None = None) -> Edges:
    """A symmetric matrix lists each edge once. For a `request`, so does one that nearly is."""
    units = edges.weights.ranks() if edges.weights else None
    if _is_symmetric(edges.pairs, units):
        return upper_half(edges)
    return _once_if_nearly_symmetric(edges, request) if request else edges


def _once_if_nearly_symmetric(edges: Edges, request: Request) -> Edges:
    if request.hints.directed or not edges.weights:
        return edges
    values = edges.weights.floats()
    if not ((values % 1).any() and _is_symmetric(edges.pairs, values, _ROUNDING)):
        return edges
    request.notes.append("the matrix is symmetric but for rounding, so read its upper half")
    return upper_half(edges)


def refuse_full(edges: Edges, values: int) -> None:
    """A matrix of correlations or distances, with so many distinct values, joins every pair."""
    size, proper = len(edges.labels), np.count_nonzero(np.not_equal(*unpack_pairs(edges.pairs)))
    if edges.weights is None and size > 2 and values > 2 and proper >= _FULL * size * (size - 1):
        raise InputError(
            "this matrix joins nearly every pair, so without its values it is one clique: "
            f"{option('weight', 'weight')} reads them"
        )


def upper_half(edges: Edges) -> Edges:
    once = np.less_equal(*unpack_pairs(edges.pairs))
    weights = edges.weights and edges.weights[once]
    return replace(edges, pairs=edges.pairs[once], weights=weights, symmetric=True)


def _is_symmetric(pairs: Array, values: Array | None, tolerance: float = 0) -> bool:
    tails, heads = unpack_pairs(pairs)
    if np.count_nonzero(tails < heads) != np.count_nonzero(tails > heads):
        return False
    mirrored = pack_pairs(heads, tails)
    if values is None or (values == values[:1]).all():
        return np.array_equal(np.sort(pairs), np.sort(mirrored))
    forth, back = np.argsort(pairs), np.argsort(mirrored)
    one, other = values[forth], values[back]
    equal = np.allclose(one, other, tolerance, 0) if tolerance else np.array_equal(one, other)
    return equal and np.array_equal(pairs[forth], mirrored[back])


def from_scipy(matrix: Any, request: Request) -> Edges:
    """Each entry that is not zero is an edge."""
    if len(shape := matrix.shape) != 2:
        raise InputError(f"a matrix must have rows and columns, and this one is {shape}")
    check_size(max(shape))
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    symmetric = shape[0] == shape[1] and not (matrix != matrix.T).nnz
    entries = matrix.tocoo()
    pairs, values = pack_pairs(entries.row, entries.col), entries.data
    if not values.all():
        pairs, values = pairs[values != 0], values[values != 0]
    weights = None
    if request.wants_value("a sparse matrix", has_values=bool((values != 1).any()) or None):
        wording = Wording(lambda i: f"entry {divmod(int(pairs[i]), 1 << 32)}")
        weights = from_array(values, wording, request.threads)
    edges = Edges(pairs, np.arange(max(shape)), weights)
    if has_two_sides(shape, request):
        return on_two_sides(edges, shape, 0)
    refuse_full(edges, len(np.unique(values[:1000])))
    return upper_half(edges) if symmetric else _once_if_nearly_symmetric(edges, request)
