"""Triangles. Each edge points to its end of higher rank, so each triangle is met once, at its
lowest vertex, and no vertex has more than √(2m) edges that leave it.

Chiba and Nishizeki, "Arboricity and Subgraph Listing Algorithms", 1985.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.graph.network import Structure
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned
from dsdbench.kernels.threads import share_out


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
