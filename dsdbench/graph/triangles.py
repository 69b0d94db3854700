"""Triangles. Each edge points to its end of higher rank, so each triangle is met once, at its
lowest vertex, and no vertex has more than √(2m) edges that leave it.

Chiba and Nishizeki, "Arboricity and Subgraph Listing Algorithms", 1985.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.network import Structure
from dsdbench.kernels.jit import Array, frozen, kernel, signed, unsigned
from dsdbench.kernels.threads import each, share_out, worth
from dsdbench.limits import free_memory

_PIECE = 1 << 25  # pairs of edges that one job tries
_MOST = (1 << 31) // 3  # triangles, whose edges' places must fit 32 bits


class Oriented(NamedTuple):
    """A simple graph, with its vertices numbered by rank and its edges by their places."""

    offsets: Array
    heads: Array  # of each vertex's edges to higher ones, ascending

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    @property
    def tails(self) -> Array:
        return np.repeat(np.arange(self.size, dtype=np.uint32), np.diff(self.offsets))


def by_degree(graph: Structure) -> Array:
    """The vertices, lowest first."""
    degrees = np.diff(graph.offsets)
    return np.argsort(degrees.astype(np.min_scalar_type(graph.longest)), kind="stable")


def oriented(graph: Structure, order: Array, arcs: Array | None = None) -> Oriented:
    """On the vertices of `order`, numbered by it. `arcs` gets each edge's place in `graph`."""
    rank, offsets = (
        np.full(len(graph.offsets) - 1, -1, np.int32),
        np.zeros(len(order) + 2, np.int64),
    )
    rank[order] = np.arange(len(order), dtype=np.int32)
    lists = frozen(graph.offsets), frozen(graph.neighbors), order.astype(np.int64), rank
    _count_higher(*lists, offsets[2:])
    np.cumsum(offsets, out=offsets)
    heads, spare = np.empty(offsets[-1], np.uint32), np.empty(graph.longest + 1, np.int64)
    _point_upward(
        *lists, offsets[1:], heads, np.empty(0, np.int64) if arcs is None else arcs, spare
    )
    return Oriented(offsets[:-1], heads)


def supports(graph: Oriented, threads: int) -> Array:
    """The number of triangles that each edge is in."""

    def room() -> tuple[Array, Array]:
        return np.zeros(graph.size, np.int32), np.zeros(len(graph.heads), np.int32)

    rooms = share_out(threads, np.diff(graph.offsets) ** 2, _count_triangles, room, *graph)
    return sum((own for _, own in rooms[1:]), rooms[0][1])


def shared_neighbours(graph: Structure, threads: int) -> Array:
    """The same for each arc of a simple graph."""
    arcs, shared = (
        np.empty(len(graph.neighbors) // 2, np.int64),
        np.zeros(len(graph.neighbors), np.int32),
    )
    counts = supports(oriented(graph, by_degree(graph), arcs), threads)
    shared[arcs] = counts
    _mirror(frozen(graph.offsets), frozen(graph.neighbors), graph.offsets[:-1].copy(), shared)
    return shared


@kernel
def _count_higher(
    offsets: Array, neighbors: Array, order: Array, rank: Array, counts: Array
) -> None:
    for v in range(len(rank)):
        if rank[v] >= 0:
            count = 0
            for e in range(unsigned(offsets[v]), unsigned(offsets[v + 1])):
                count += rank[neighbors[e]] > rank[v]
            counts[rank[v]] = count


@kernel
def _point_upward(
    offsets: Array,
    neighbors: Array,
    order: Array,
    rank: Array,
    cursors: Array,
    heads: Array,
    arcs: Array,
    lower: Array,
) -> None:
    """Each head in turn joins the lists of its lower neighbours, which sorts them."""
    for head in range(len(order)):
        count, v = 0, order[head]
        for e in range(unsigned(offsets[v]), unsigned(offsets[v + 1])):
            lower[count] = e
            count += unsigned(rank[neighbors[e]]) < unsigned(head)
        for e in lower[:count]:
            tail = unsigned(rank[neighbors[unsigned(e)]])
            at = unsigned(cursors[tail])
            heads[at], cursors[tail] = head, at + unsigned(1)
            if len(arcs):
                arcs[at] = e


@kernel
def _count_triangles(
    first: int, last: int, offsets: Array, heads: Array, found: Array, counts: Array
) -> None:
    """`found` is 1 at each head of v, and above that bit counts the triangles of its edge."""
    for v in range(first, last):
        own = heads[offsets[v] : offsets[v + 1]]
        for u in own:
            found[u] = 1
        for u in own:
            total = 0
            for e in range(unsigned(offsets[u]), unsigned(offsets[u + 1])):
                closes = found[heads[e]] & 1
                found[heads[e]] += 2 * closes
                counts[e] += closes
                total += closes
            found[u] += 2 * total
        for i in range(len(own)):
            counts[offsets[v] + i] += found[own[i]] >> 1
            found[own[i]] = 0


@kernel
def _mirror(offsets: Array, neighbors: Array, cursors: Array, values: Array) -> None:
    """Give an arc and its reverse their sum. The lists are sorted, so the reverse comes next."""
    for v in range(len(cursors)):
        for e in range(cursors[v], offsets[v + 1]):
            back = cursors[neighbors[e]]
            values[e] = values[back] = values[e] + values[back]
            cursors[neighbors[e]] += 1


def triangles(graph: Oriented, threads: int, bytes_each: int, below: int | None = None) -> Array:
    """A row for each triangle a < b < c: its edges ab, ac and bc. A model needs `bytes_each`.

    Only those are listed whose a is `below` some vertex.
    """
    lengths = np.diff(graph.offsets)[:below]
    most = np.append(0, np.cumsum(lengths * (lengths - 1) // 2))
    if most[-1] * bytes_each > 1 << 30:  # or it is not worth asking
        room = min(free_memory() // bytes_each, _MOST)
        count = int(supports(graph, threads).sum(dtype=np.int64)) // 3 if most[-1] > room else 0
        if count > room:
            raise InputError(f"the graph has {count:,} triangles, and memory holds {room:,}")
    size = worth(threads, int(most[-1]) + len(graph.heads))
    pieces = max(int(most[-1]) // _PIECE + 1, 8 * size if size > 1 else 1)
    cuts = np.unique(
        [0, *np.searchsorted(most, np.arange(1, pieces) * (most[-1] / pieces)), len(lengths)]
    )

    def listed(span: tuple[int, int]) -> Array:
        rows = np.empty((most[span[1]] - most[span[0]] + 1, 3), np.int32)  # mostly untouched
        return rows[: _list(*span, *graph, np.full(graph.size, -1, np.int32), rows)]

    parts = each(size, listed, [*pairwise(cuts.tolist())])
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty((0, 3), np.int32), *parts])


@kernel
def _list(first: int, last: int, offsets: Array, heads: Array, edge_to: Array, rows: Array) -> int:
    """The edges of earlier vertices need no clearing, since their numbers are lower."""
    count = unsigned(0)
    for a in range(first, last):
        start, stop = offsets[a], offsets[a + 1]
        for ab in range(unsigned(start), unsigned(stop)):
            edge_to[heads[ab]] = ab
        for ab in range(start, stop - 1):
            b = heads[unsigned(ab)]
            for bc in range(unsigned(offsets[b]), unsigned(offsets[b + 1])):
                ac = edge_to[heads[bc]]
                rows[count, 0], rows[count, 1], rows[count, 2] = ab, ac, bc
                count += unsigned(ac >= start)
    return signed(count)
