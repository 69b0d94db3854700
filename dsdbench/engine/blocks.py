"""What a cluster's worker does to one block of edges in a pass. The build has no Dask for this."""

from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import ends, pair_of, unpack_pairs
from dsdbench.kernels.bitmap import bit, has
from dsdbench.kernels.intrinsics import popcount
from dsdbench.kernels.jit import Array, frozen, inline, kernel, unsigned


class EdgeBlock(NamedTuple):
    """Sorted pairs of vertex numbers. With weights, each is there once."""

    pairs: Array
    units: Any = None  # of weight, for each pair
    exact: bool = True  # or else some weight was rounded up
    merged: int = 0  # rows, that went into another


def survey(block: EdgeBlock) -> tuple[int, int, bool, int]:
    """The most copies or units of an edge and of a loop, if any was rounded, and `merged`."""
    return *_most_copies(*_frozen(block)), not block.exact, block.merged


def length(block: EdgeBlock) -> int:
    return len(block.pairs)


def keep(block: EdgeBlock, bits: Array) -> EdgeBlock:
    """The edges within a bitmap's vertices, which are numbered afresh."""
    pairs = np.empty(len(block.pairs) + 1, np.uint64)
    units = None if block.units is None else np.empty(len(pairs), np.int64)
    counts = np.bitwise_count(bits)
    rank = (np.cumsum(counts) - counts).astype(np.uint32)  # of the members before each word
    count = _keep(*_frozen(block), frozen(bits), rank, pairs, units)
    return EdgeBlock(
        pairs[:count].copy(), None if units is None else units[:count].copy(), block.exact
    )


def keep_arcs(block: EdgeBlock, degree: Array, least: float) -> EdgeBlock:
    """The edges whose ends' degrees have at least this product."""
    tails, heads = unpack_pairs(block.pairs)
    kept = degree[tails].astype(float) * degree[heads] >= least
    return EdgeBlock(
        block.pairs[kept], None if block.units is None else block.units[kept], block.exact
    )


def degrees(block: EdgeBlock, vertices: int, loop_degree: int) -> Array:
    """The block's part of every degree."""
    wide = block.units is not None or len(block.pairs) >= 1 << 30
    out = np.zeros(vertices, np.int64 if wide else np.uint32)
    _degrees(*_frozen(block), loop_degree, out)
    return out


def add(*parts: Array) -> Array:
    total = np.zeros(len(parts[0]), np.int64)
    for part in parts:
        total += part
    return total.astype(np.uint32) if total.max(initial=0) < 1 << 32 else total


def _frozen(block: EdgeBlock) -> tuple[Array, Any]:
    return frozen(block.pairs), None if block.units is None else frozen(block.units)


@inline
def _rank_of(bits: Array, rank: Array, v: int) -> int:
    """How many members are below v."""
    w = unsigned(v >> 6)
    return rank[w] + popcount(bits[w] & (bit(v) - unsigned(1)))


@kernel
def _most_copies(pairs: Array, units: Any) -> tuple[int, int]:
    edges = loops = copies = 0
    for i in range(len(pairs)):
        copies = copies + 1 if i and pairs[i] == pairs[i - 1] else 1
        if units is not None:
            copies = units[i]
        u, v = ends(pairs[i])
        if u == v:
            loops = max(loops, copies)
        else:
            edges = max(edges, copies)
    return edges, loops


@kernel
def _keep(pairs: Array, units: Any, bits: Array, rank: Array, out: Array, beside: Any) -> int:
    count = 0
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        out[unsigned(count)] = pair_of(_rank_of(bits, rank, u), _rank_of(bits, rank, v))
        if units is not None:
            beside[unsigned(count)] = units[i]
        count += has(bits, u) & has(bits, v)
    return count


@kernel
def _degrees(pairs: Array, units: Any, loop_degree: int, out: Array) -> None:
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        weight = 1 if units is None else units[i]
        if u == v:
            out[u] += loop_degree * weight
        else:
            out[u] += weight
            out[v] += weight
