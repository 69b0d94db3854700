"""Sorting distinct names by their bytes, which for UTF-8 is Python's order.

Comparing strings would miss the cache at every step. So they are sorted as integers, a few bytes
at a time, and only those that still tie are looked at again.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import for_each, worth
from dsdbench.readers.cells import BATCH, Cells

_FEW = 64  # names, which Python sorts sooner
_DEEPEST = 512  # bytes
_MASKS = np.array([(1 << 64) - (1 << 64 - 8 * size) for size in range(9)], np.uint64)


def sort_names(names: Cells, threads: int) -> tuple[Any, Array]:
    """The names as a sorted Arrow array, and the place of each in it."""
    import pyarrow as pa

    order = _order(names, threads)
    offsets = np.zeros(2 * len(order) + 1, np.int64)  # of the gaps and the names, in turn
    offsets[1::2], offsets[2::2] = names.starts, names.stops
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(names.data)]
    pieces = pa.Array.from_buffers(pa.large_string(), 2 * len(order), buffers)
    ranks = np.empty(len(order), np.uint32)
    ranks[order] = np.arange(len(order), dtype=np.uint32)
    return pieces.take(2 * order + 1), ranks


def _order(names: Cells, threads: int) -> Array:
    if len(names.starts) < _FEW:
        return np.array(sorted(range(len(names.starts)), key=names.raw), np.int64)
    depth, keys = 0, _keys(names, slice(None), 0)
    while depth < _DEEPEST and (shared := _shared_bytes(keys)):
        depth += shared
        keys = _keys(names, slice(None), depth)
    order = np.argsort(keys)
    keys = keys[order]
    cuts = [*np.unique(np.searchsorted(keys, keys[::BATCH])), len(keys)]
    for_each(
        worth(threads, 8 * len(keys)),
        lambda part: _break_ties(names, order[part], keys[part], depth + 8),
        [slice(*ends) for ends in pairwise(cuts)],
    )
    return order


def _keys(names: Cells, chosen: Array | slice, depth: int) -> Array:
    """Eight bytes of each chosen name from `depth` on, as a number."""
    words: Array = np.ndarray(len(names.data) - 7, np.uint64, names.data, strides=(1,))
    stops = names.stops[chosen]
    starts = np.minimum(names.starts[chosen] + depth, stops)
    keys = words[starts].byteswap(inplace=True) if np.little_endian else words[starts]
    keys &= _MASKS.take(stops - starts, mode="clip")
    return keys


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
