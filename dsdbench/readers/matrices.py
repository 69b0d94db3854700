"""The entries of a matrix as edges, whatever held them."""

from dataclasses import replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import two_sided
from dsdbench.readers.weights.values import from_array
from dsdbench.readers.weights.written import Wording

MATRIX_SIDES = ("rows", "columns")


def has_two_sides(shape: tuple[int, ...], request: Request) -> bool:
    oblong = f"the matrix is {shape[0]:,} by {shape[1]:,}" if shape[0] != shape[1] else None
    return two_sided(request, oblong)


def on_two_sides(edges: Edges, shape: tuple[int, ...], first: int) -> Edges:
    """Entries, from their row to their column, on sides that are each labelled from `first`."""
    check_size(sum(shape))
    labels = np.concatenate([np.arange(first, first + size) for size in shape])
    pairs = edges.pairs + np.uint64(shape[0])
    return Edges(pairs, labels, edges.weights, Sides(shape[0], MATRIX_SIDES))


def once_if_symmetric(edges: Edges) -> Edges:
    """A symmetric matrix lists each edge once. Its entries must be distinct."""
    tails, heads = unpack_pairs(edges.pairs)
    if np.count_nonzero(tails < heads) != np.count_nonzero(tails > heads):
        return edges
    mirrored = pack_pairs(heads, tails)
    forth, back = np.argsort(edges.pairs), np.argsort(mirrored)
    if not np.array_equal(edges.pairs[forth], mirrored[back]):
        return edges
    if edges.weights:
        units = edges.weights.scaled().units
        if not np.array_equal(units[forth], units[back]):
            return edges
    once = tails <= heads
    weights = edges.weights and edges.weights[once]
    return replace(edges, pairs=edges.pairs[once], weights=weights, symmetric=True)


def from_entries(
    rows: Array, columns: Array, values: Array, shape: tuple[int, ...], request: Request
) -> Edges:
    """A sparse matrix, whose repeated entries add up. Each entry that is not zero is an edge."""
    if len(shape) != 2:
        raise InputError(f"a matrix must have rows and columns, and this one is {shape}")
    check_size(max(shape))
    pairs = pack_pairs(rows, columns)
    if (pairs[1:] <= pairs[:-1]).any():
        order = np.argsort(pairs, kind="stable")
        pairs, starts = np.unique(pairs[order], return_index=True)
        values = np.add.reduceat(values[order], starts, dtype=values.dtype)
    pairs, values = pairs[values != 0], values[values != 0]
    weights = None
    if request.wants_value("a sparse matrix", has_values=bool((values != 1).any()) or None):
        wording = Wording(lambda i: f"entry {divmod(int(pairs[i]), 1 << 32)}")
        weights = from_array(values, wording, request.threads)
    edges = Edges(pairs, np.arange(max(shape)), weights)
    if has_two_sides(shape, request):
        return on_two_sides(edges, shape, 0)
    return once_if_symmetric(edges) if _mirrors(pairs, values) else edges


def _mirrors(pairs: Array, values: Array) -> bool:
    """Whether the values of sorted entries are the same by columns as by rows."""
    if (values == values[:1]).all():
        return True
    return np.array_equal(values, values[np.argsort(pack_pairs(*unpack_pairs(pairs)[::-1]))])
