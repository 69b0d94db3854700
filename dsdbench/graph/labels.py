"""From the user's labels to vertex numbers.

Numbers follow the sorted labels, so that nothing downstream depends on the order of the rows.
Labels are an int64 array when they all fit one, and an array of objects otherwise.
"""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from dsdbench.graph.edges import Edges, ends, pack_pairs, pair_of
from dsdbench.kernels.bitmap import bit
from dsdbench.kernels.jit import Array, kernel
from dsdbench.kernels.threads import together, worth

_STRIDE = 1 << 24  # pairs between two looks for an interrupt


def number_small(pairs: Array, threads: int) -> Edges:
    """Number the labels of pairs that hold the labels themselves. Works in place if it can."""
    size = worth(threads, 4 * len(pairs))
    parts = [part.view(np.uint32) for part in np.array_split(pairs, size)]
    tops = [0] * size
    together(size, lambda me: tops.__setitem__(me, int(parts[me].max(initial=0))))
    if max(tops) > 8 * len(pairs) + (1 << 18):  # too sparse for a table
        used, numbers = np.unique(pairs.view(np.uint32), return_inverse=True)
        return Edges(numbers.astype(np.uint32).view(np.uint64), used.astype(np.int64))
    marks = np.zeros((size, max(tops) // 64 + 1), "<u8")  # a shared one would bounce between cores
    together(size, lambda me: _mark(parts[me], marks[me]))
    union = np.bitwise_or.reduce(marks).view(np.uint8)
    seen = np.unpackbits(union, count=max(tops) + 1, bitorder="little").view(np.bool_)
    labels = np.flatnonzero(seen)
    if len(labels) < len(seen):
        table = np.empty(len(seen), np.uint32)
        table[labels] = np.arange(len(labels), dtype=np.uint32)
        together(size, lambda me: translate(parts[me].view(np.uint64), table))
    return Edges(pairs, labels)


def number_integers(first: Array, second: Array, threads: int) -> Edges:
    """Number the labels of two integer arrays."""
    least = min(int(first.min(initial=0)), int(second.min(initial=0)))
    most = max(int(first.max(initial=0)), int(second.max(initial=0)))
    if least >= 0 and most < 1 << 32:
        return number_small(pack_pairs(first, second), threads)
    if most >= 1 << 63:
        return number_objects(first.tolist(), second.tolist())
    both = np.concatenate([first.astype(np.int64), second.astype(np.int64)])
    labels, numbers = np.unique(both, return_inverse=True)
    return Edges(pack_pairs(numbers[: len(first)], numbers[len(first) :]), labels)


def number_objects(first: list[Hashable], second: list[Hashable]) -> Edges:
    """Number any hashable labels."""
    labels, index = index_labels({*first, *second})
    numbers = [np.fromiter(map(index.__getitem__, side), np.uint32) for side in (first, second)]
    return Edges(pack_pairs(*numbers), labels)


def index_labels(distinct: Collection[Hashable]) -> tuple[Array, dict[Hashable, int]]:
    """Sort distinct labels, and number them."""
    kinds = set(map(type, distinct))
    comparable = kinds == {str} or all(issubclass(kind, int | np.integer) for kind in kinds)
    ordered: list[Any] = list(distinct)
    ordered.sort(key=None if comparable else lambda label: (type(label).__name__, repr(label)))
    return label_array(ordered), dict(zip(ordered, range(len(ordered)), strict=True))


def label_array(ordered: list[Any]) -> Array:
    """Sorted labels as an array."""
    whole = all(kind is int or issubclass(kind, np.integer) for kind in set(map(type, ordered)))
    if whole and (not ordered or -(1 << 63) <= int(ordered[0]) <= int(ordered[-1]) < 1 << 63):
        return np.array(ordered, np.int64)
    return np.fromiter(ordered, object, len(ordered))


def sorted_labels(distinct: Array) -> tuple[Array, Array]:
    """Some of a graph's labels, typed and sorted by themselves, and the new place of each."""
    if distinct.dtype != object or set(map(type, distinct.tolist())) == {str}:
        return distinct, np.arange(len(distinct))
    return label_objects(distinct.tolist())


def label_objects(given: list[Hashable]) -> tuple[Array, Array]:
    """The sorted labels, and the number of each one that is given."""
    labels, index = index_labels(set(given))
    return labels, np.fromiter(map(index.__getitem__, given), np.uint32, len(given))


def joined(left: Array, right: Array) -> Array:
    """The labels of two sides in one array."""
    return np.concatenate([left, right], dtype=None if left.dtype == right.dtype else object)


def translate(pairs: Array, table: Array) -> None:
    """Replace both numbers of each pair by what the table of uint32 has for them."""
    for start in range(0, len(pairs), _STRIDE):
        _translate(pairs[start : start + _STRIDE], table)


@kernel
def _mark(values: Array, seen: Array) -> None:
    for i in range(len(values)):
        seen[values[i] >> 6] |= bit(values[i])


@kernel
def _translate(pairs: Array, table: Array) -> None:
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        pairs[i] = pair_of(table[u], table[v])
