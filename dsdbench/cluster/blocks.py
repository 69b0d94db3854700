"""What a worker does to one block of edges: an array of pairs of vertex numbers."""

from typing import Any

import numpy as np
import pandas as pd

from dsdbench.errors import InputError
from dsdbench.graph.edges import ends, pack_pairs, pair_of
from dsdbench.kernels.bitmap import has, rank_of, ranks
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned


def _sides(part: Any) -> list[Array]:
    sides = []
    for name in part.columns:
        if part[name].isna().any():
            raise InputError(f"column {name!r} has missing values")
        if len(part) and (part[name].dtype.kind not in "iu" or part[name].max() >= 1 << 63):
            raise InputError(f"on a cluster, ids are 64-bit integers, and {name!r} holds others")
        sides.append(part[name].to_numpy(np.int64))
    return sides


def _distinct(values: Array) -> tuple[Array, Array]:
    """Sort in place. Returns the values, and which of them differ from the one before."""
    values.sort()
    first = np.ones(len(values), np.bool_)
    first[1:] = values[1:] != values[:-1]
    return values, first


def census(part: Any) -> tuple[int, Array]:
    """A partition's number of rows and its distinct ids."""
    return join_censuses((len(part), np.concatenate(_sides(part))))


def join_censuses(*parts: tuple[int, Array]) -> tuple[int, Array]:
    ids, first = _distinct(np.concatenate([ids for _, ids in parts]))
    return sum(rows for rows, _ in parts), ids[first]


def number(part: Any, counted: tuple[int, Array]) -> Any:
    """A partition as one column of pairs, lower end first, so that repeats are equal."""
    labels = counted[1]
    gapless = int(labels[-1]) - int(labels[0]) + 1 == len(labels)
    u, v = (side - labels[0] if gapless else np.searchsorted(labels, side) for side in _sides(part))
    return pd.DataFrame({"pair": pack_pairs(np.minimum(u, v), np.maximum(u, v))})


def settle(part: Any, merge: bool) -> Array:
    """The sorted block of a shuffled partition, which has every copy of its pairs."""
    pairs, first = _distinct(part["pair"].to_numpy(np.uint64, copy=True))
    return pairs[first] if merge else pairs


def most_copies(block: Array) -> tuple[int, int]:
    """The most copies of any edge, and of any loop."""
    return _most_copies(frozen(block))


def keep(block: Array, bits: Array) -> Array:
    """The edges within a bitmap's vertices, which are numbered afresh."""
    out = np.empty(len(block) + 1, np.uint64)
    return out[: _keep(frozen(block), frozen(bits), ranks(bits.copy())[0], out)].copy()


def degrees(block: Array, vertices: int, loop_degree: int) -> Array:
    """The block's part of every degree."""
    out = np.zeros(vertices, np.int64 if len(block) >= 1 << 30 else np.uint32)
    _degrees(frozen(block), loop_degree, out)
    return out


def add(*parts: Array) -> Array:
    total = np.zeros(len(parts[0]), np.int64)
    for part in parts:
        total += part
    return total.astype(np.uint32) if total.max(initial=0) < 1 << 32 else total


@kernel
def _most_copies(block: Array) -> tuple[int, int]:
    edges = loops = copies = 0
    for i in range(len(block)):
        copies = copies + 1 if i and block[i] == block[i - 1] else 1
        u, v = ends(block[i])
        if u == v:
            loops = max(loops, copies)
        else:
            edges = max(edges, copies)
    return edges, loops


@kernel
def _keep(block: Array, bits: Array, rank: Array, out: Array) -> int:
    count = 0
    for i in range(len(block)):
        u, v = ends(block[i])
        out[unsigned(count)] = pair_of(rank_of(bits, rank, u), rank_of(bits, rank, v))
        count += has(bits, u) & has(bits, v)
    return count


@kernel
def _degrees(block: Array, loop_degree: int, out: Array) -> None:
    for i in range(len(block)):
        u, v = ends(block[i])
        if u == v:
            out[u] += loop_degree
        else:
            out[u] += 1
            out[v] += 1
