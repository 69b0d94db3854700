"""Truss numbers: peel the edge that is in the fewest triangles.

Among the vertices of the highest degrees, where most triangles are, the living edges are a matrix
of bits, and an edge's triangles are an AND of two rows. All other triangles are stored by edge.

Cohen, "Trusses: Cohesive Subgraphs for Social Network Analysis", 2008.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.cohesion.forest import Links, Numbered
from dsdbench.graph.network import Structure
from dsdbench.graph.triangles import Oriented, by_degree, oriented, triangles
from dsdbench.kernels.bitmap import bit, without_lowest
from dsdbench.kernels.intrinsics import popcount, prefetch, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, poll, team_for

_HUBS = 2048  # vertices of the matrix, whose bits still fit a core's cache
_DENSE = 256  # one in so many of its pairs must be edges, or its rows would be scanned for nothing
_BYTES = 48  # for a triangle that is stored
_GONE = -1


class _Matrix(NamedTuple):
    base: int  # the first vertex of it
    tails: Array  # of its edges, which are the last, counted from `base`
    heads: Array
    bits: Array
    edges: Array  # the number of the edge between each two


def truss_numbers(graph: Structure, threads: int) -> Numbered:
    ranked = oriented(graph, order := by_degree(graph))
    matrix, count = _matrix(ranked), len(ranked.heads)
    stored = triangles(ranked, threads, _BYTES, matrix.base)
    starts, others = np.zeros(count + 2, np.uint32), np.empty((3 * len(stored), 2), np.int32)
    support, numbers, queue, living = np.empty((4, count + 1), np.int32)[:, :count]
    _by_edge(stored, starts, others)
    del stored
    _peel(team_for(1, 0), matrix, starts, others, support, numbers, queue, living)

    def links(_: int) -> Links:
        rows = triangles(ranked, threads, 2 * _BYTES)
        level = numbers[rows].min(axis=1)
        return Links(np.tile(rows[:, 0], 2), rows[:, 1:].T.ravel(), np.tile(level, 2))

    return Numbered(numbers, lambda: order[np.column_stack([ranked.tails, ranked.heads])], links)


def _matrix(graph: Oriented) -> _Matrix:
    size = min(_HUBS, graph.size)
    while _DENSE * (len(graph.heads) - graph.offsets[graph.size - size]) < size * size:
        size //= 2
    base = graph.size - size
    tails = np.repeat(np.arange(size, dtype=np.uint32), np.diff(graph.offsets[base:]))
    heads = graph.heads[graph.offsets[base] :] - np.uint32(base)
    bits = np.zeros((size, (size + 63) // 64), np.uint64)
    return _Matrix(base, tails, heads, bits, np.empty((size, size), np.int32))


@kernel
def _by_edge(rows: Array, starts: Array, others: Array) -> None:
    """The two other edges of each of an edge's triangles."""
    for i in range(len(rows)):
        for j in range(3):
            starts[unsigned(rows[i, j] + 2)] += 1
    for e in range(2, len(starts)):
        starts[e] += starts[e - 1]
    for i in range(len(rows)):
        prefetch(others, 2 * signed(starts[unsigned(rows[min(i + 16, len(rows) - 1), 2] + 1)]))
        ab, ac, bc = rows[i, 0], rows[i, 1], rows[i, 2]
        for own, first, second in ((ab, ac, bc), (ac, ab, bc), (bc, ab, ac)):
            at = starts[unsigned(own + 1)]
            others[at, 0], others[at, 1], starts[unsigned(own + 1)] = first, second, at + 1


@kernel
def _peel(
    team: Team,
    m: _Matrix,
    starts: Array,
    others: Array,
    support: Array,
    numbers: Array,
    queue: Array,
    living: Array,
) -> None:
    left, first = len(support), len(support) - len(m.tails)
    for e in range(left):
        support[e], living[e] = starts[e + 1] - starts[e], e
    _count_hubs(m, support[first:], first)
    level = signed(0)
    while left:
        head = tail = kept = signed(0)
        for i in range(left):
            e = living[i]
            own = support[unsigned(e)]
            queue[tail], living[kept] = e, e
            tail, kept = tail + (own == level), kept + (own > level)
        left = tail + kept
        while head < tail < left:  # once all are queued, nothing more can change
            e, head = queue[head], head + 1
            prefetch(others, 2 * signed(starts[unsigned(queue[min(head + 4, tail - 1)])]))
            support[unsigned(e)] = _GONE
            for at in range(starts[unsigned(e)], starts[unsigned(e + 1)]):
                a, b = others[at, 0], others[at, 1]
                whole = (support[unsigned(a)] | support[unsigned(b)]) >= 0
                tail = _lower(support, queue, tail, a, level, whole)
                tail = _lower(support, queue, tail, b, level, whole)
            if e >= first:
                tail = _leave_matrix(m, e - first, support, queue, tail, level)
            poll(team, 32 + level)
        for e in queue[:tail]:
            numbers[unsigned(e)] = level + 2
        left, level = kept if tail < left else 0, level + 1


@inline
def _lower(support: Array, queue: Array, tail: int, e: int, level: int, whole: bool) -> int:
    """Without a branch: the queue has room for one more."""
    own = support[unsigned(e)]
    falls = whole & (own > level)
    support[unsigned(e)], queue[unsigned(tail)] = own - falls, e
    return tail + (falls & (own == level + 1))


@step
def _count_hubs(m: _Matrix, support: Array, first: int) -> None:
    for e in range(len(m.tails)):
        u, v = m.tails[e], m.heads[e]
        m.bits[u, v >> 6] |= bit(v)
        m.bits[v, u >> 6] |= bit(u)
        m.edges[u, v] = m.edges[v, u] = first + e
    for e in range(len(m.tails)):
        one, other, count = m.bits[m.tails[e]], m.bits[m.heads[e]], 0
        for w in range(len(one)):
            count += popcount(one[w] & other[w])
        support[e] += count


@inline
def _leave_matrix(m: _Matrix, e: int, support: Array, queue: Array, tail: int, level: int) -> int:
    u, v = m.tails[e], m.heads[e]
    m.bits[u, v >> 6] ^= bit(v)
    m.bits[v, u >> 6] ^= bit(u)
    for w in range(m.bits.shape[1]):
        both = m.bits[u, w] & m.bits[v, w]
        while both:
            third, both = unsigned(64 * w + trailing_zeros(both)), without_lowest(both)
            tail = _lower(support, queue, tail, m.edges[u, third], level, True)
            tail = _lower(support, queue, tail, m.edges[v, third], level, True)
    return tail
