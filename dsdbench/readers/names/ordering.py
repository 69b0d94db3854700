"""Sorting distinct names by their bytes, which for UTF-8 is Python's order.

Comparing strings would miss the cache at every step. So they are sorted as integers, a few bytes
at a time, and only those that still tie are looked at again.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from dsdbench.kernels.intrinsics import prefetch, prefetch_to_write
from dsdbench.kernels.jit import Array, kernel, unsigned
from dsdbench.kernels.threads import for_each, worth
from dsdbench.readers.cells import BATCH, Cells, word_of

_FEW = 64  # names, which Python sorts sooner
_DEEPEST = 512  # bytes


def sort_names(names: Cells, threads: int) -> tuple[Any, Array]:
    """The names as a sorted Arrow array, and the place of each in it."""
    import pyarrow as pa

    order = _order(names, threads)
    offsets, ranks = np.zeros(len(order) + 1, np.int64), np.empty(len(order), np.uint32)
    np.cumsum((names.stops - names.starts).take(order), out=offsets[1:])
    text = np.empty(offsets[-1], np.uint8)
    for_each(
        worth(threads, 8 * len(order)),
        lambda first: _copy(names.data, names.starts, order, first, offsets, text, ranks),
        range(0, len(order), BATCH),
    )
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.large_string(), len(order), buffers), ranks


@kernel
def _copy(
    data: Array,
    starts: Array,
    order: Array,
    first: int,
    offsets: Array,
    text: Array,
    ranks: Array,
) -> None:
    """Copy a batch of names to their places, asking early for those that lie ahead."""
    last = min(first + BATCH, len(order))
    for k in range(first, last):
        if k + 32 < last:
            prefetch(starts, order[k + 32])
            prefetch_to_write(ranks, order[k + 32])
            prefetch(data, starts[order[k + 16]])
        start, at, ranks[order[k]] = starts[order[k]], offsets[k], k
        for i in range(offsets[k + 1] - at):
            text[unsigned(at + i)] = data[unsigned(start + i)]


def _order(names: Cells, threads: int) -> Array:
    if len(names.starts) < _FEW:
        return np.array(sorted(range(len(names.starts)), key=names.raw), np.int64)
    everyone = np.arange(len(names.starts))
    depth, keys = 0, _keys(names, everyone, 0)
    while depth < _DEEPEST and (shared := _shared_bytes(keys)):
        depth += shared
        keys = _keys(names, everyone, depth)
    size = worth(threads, 8 * len(keys))
    sample, parts = np.sort(keys[:: len(keys) // 1024 + 1]), [everyone] * size
    least = [0, *sample[len(sample) * np.arange(1, size) // size].tolist(), 1 << 64]

    def sort(me: int) -> None:
        """Each thread has a range of keys."""
        own = np.flatnonzero((keys >= least[me]) & (keys < least[me + 1]))
        moves = np.argsort(held := keys[own])
        parts[me], held = own[moves], held[moves]
        for cut in pairwise([*np.unique(np.searchsorted(held, held[::BATCH])), len(held)]):
            _break_ties(names, parts[me][slice(*cut)], held[slice(*cut)], depth + 8)

    for_each(size, sort, range(size))
    return np.concatenate(parts)


def _keys(names: Cells, chosen: Array, depth: int) -> Array:
    """Eight bytes of each chosen name from `depth` on, as a number."""
    keys = np.empty(len(chosen), np.uint64)
    _words(names.data, names.starts, names.stops, chosen, depth, keys)
    return keys.byteswap(inplace=True)


@kernel
def _words(
    data: Array, starts: Array, stops: Array, chosen: Array, depth: int, words: Array
) -> None:
    for k in range(len(chosen)):
        start, stop = starts[chosen[k]] + depth, stops[chosen[k]]
        words[k] = word_of(data, start, stop) if start < stop else unsigned(0)


def _shared_bytes(keys: Array) -> int:
    return (64 - (int(keys.min()) ^ int(keys.max())).bit_length()) // 8


def _break_ties(names: Cells, order: Array, keys: Array, depth: int) -> None:
    """Finish an order that is right as far as its ascending keys tell, in place."""
    at = np.arange(len(order))
    while True:
        fresh = np.append(True, keys[1:] != keys[:-1])
        tied = ~(fresh & np.append(fresh[1:], True))
        at, groups = at[tied], np.cumsum(fresh[tied], dtype=np.uint64)
        chosen = order[at]
        if len(at) < _FEW or depth > _DEEPEST:
            order[at] = sorted(chosen.tolist(), key=names.raw)
            return
        width = (64 - int(groups[-1]).bit_length()) // 8
        keys = groups << 8 * width | _keys(names, chosen, depth) >> 64 - 8 * width
        if (keys[1:] < keys[:-1]).any():
            moves = np.argsort(keys)
            order[at], keys = chosen[moves], keys[moves]
        depth += width
