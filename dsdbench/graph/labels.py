"""From the user's labels to vertex numbers.

Numbers follow the sorted labels, so that nothing downstream depends on the order of the rows.
Labels are an int64 array when they all fit one, and an array of objects otherwise.
"""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.bitmap import bit
from dsdbench.kernels.jit import Array, kernel
from dsdbench.kernels.threads import each, together, worth

_CACHED = 1 << 16  # rows
_STRIDE = 1 << 24  # numbers between two looks for an interrupt


def renumber(values: Array, threads: int) -> Array:
    """Replace each of some uint32 by its place among the distinct ones, and return those."""
    size = worth(threads, 2 * len(values))
    parts, tops = np.array_split(values, size), [0] * size
    together(size, lambda me: tops.__setitem__(me, int(parts[me].max(initial=0))))
    if max(tops) > 4 * len(values) + (1 << 18):  # too sparse for a table
        used, values[:] = np.unique(values, return_inverse=True)
        return used.astype(np.int64)
    marks = np.zeros((size, max(tops) // 64 + 1), "<u8")  # a shared one would bounce between cores
    together(size, lambda me: _mark(parts[me], marks[me]))
    union = np.bitwise_or.reduce(marks).view(np.uint8)
    seen = np.unpackbits(union, count=max(tops) + 1, bitorder="little").view(np.bool_)
    used = np.flatnonzero(seen)
    if len(used) < len(seen):
        table = np.empty(len(seen), np.uint32)
        table[used] = np.arange(len(used), dtype=np.uint32)
        together(size, lambda me: translate(parts[me], table))
    return used


def number_values(values: Array, threads: int) -> tuple[Array, Array]:
    """The sorted labels among some values of any type, and the number of each, in their shape."""
    if values.dtype.kind == "f" and (np.isfinite(values) & (values == np.floor(values))).all():
        if np.abs(values).max(initial=0) >= 2 ** (np.finfo(values.dtype).nmant + 1):
            raise InputError(
                f"these ids are too large for {values.dtype}, which may have merged some"
            )
        values = values.astype(np.int64)  # they became floats on the way, as in `np.loadtxt`
    whole = values.dtype.kind in "iu"
    if whole and (small := _narrowed(values, threads)) is not None:
        return renumber(small.reshape(-1), threads), small
    if whole and int(values.max(initial=0)) < 1 << 63:
        labels, numbers = np.unique(values.astype(np.int64).ravel(), return_inverse=True)
    else:
        flat = [*values.flat] if values.dtype.kind in "mM" else values.ravel().tolist()
        labels, numbers = label_objects(flat)
    return labels, numbers.astype(np.uint32, copy=False).reshape(values.shape)


def as_small(values: Array) -> Array:
    """As uint32, if they are whole numbers that fit."""
    whole = type(values) is np.ndarray and values.dtype.kind in "iu"
    fits = whole and 0 <= np.bitwise_or.reduce(values, axis=None) < 1 << 32
    return values.astype(np.uint32) if fits else values


def _narrowed(values: Array, threads: int) -> Array | None:
    """The same for a table, a piece at a time, which then stays in the cache."""
    small = np.empty(values.shape, np.uint32)

    def copy(first: int) -> bool:
        own = [as_small(column) for column in np.atleast_2d(values[first : first + _CACHED].T)]
        for column, out in zip(own, np.atleast_2d(small[first : first + _CACHED].T), strict=True):
            out[:] = column
        return all(column.dtype == np.uint32 for column in own)

    fit = each(worth(threads, values.size), copy, range(0, len(values), _CACHED))
    return small if all(fit) else None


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


def translate(numbers: Array, table: Array) -> None:
    """Replace each uint32, or each half of a pair, by what a table of uint32 has for it."""
    numbers = numbers.reshape(-1).view(np.uint32)
    for start in range(0, len(numbers), _STRIDE):
        _translate(numbers[start : start + _STRIDE], table)


@kernel
def _mark(values: Array, seen: Array) -> None:
    for i in range(len(values)):
        seen[values[i] >> 6] |= bit(values[i])


@kernel
def _translate(numbers: Array, table: Array) -> None:
    for i in range(len(numbers)):
        numbers[i] = table[numbers[i]]
