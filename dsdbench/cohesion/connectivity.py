"""Connectivity numbers, from the highest core down.

What is found at one level becomes one vertex, so the next level has only the edges of its own shell
and those that are left over. There, pairs that no small cut parts are *contracted*, and vertices
with too few edges are cut off, until no edge is left. What was cut from nothing is k-connected.

Chang and Wang, "A Near-Optimal Approach to Edge Connectivity-Based Hierarchical Graph
Decomposition", 2022; Nagamochi and Ibaraki, 1992; Padberg and Rinaldi, 1990.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.cohesion.forest import Links, Numbered, find
from dsdbench.cohesion.order import as_network
from dsdbench.engine import pkc
from dsdbench.graph.network import Structure
from dsdbench.kernels.jit import Array, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, poll, team_for

_GONE = -1


class _Room(NamedTuple):
    """A multigraph as rows of two ends and a count, and as lists, for one round after another."""

    rows: Array
    offsets: Array
    stops: Array
    arcs: Array  # a head and a count
    degree: Array
    local: Array  # of each vertex of the whole graph, or _GONE
    names: Array  # the reverse
    leader: Array  # of the sets that a round contracts
    spare: Array
    stacked: Array  # a vertex, and the entry below it on its stack
    tops: Array
    paired: Array


def connectivity_numbers(graph: Structure, threads: int) -> Numbered:
    size, count = len(graph.offsets) - 1, len(graph.neighbors) // 2
    cores = pkc.core_numbers(as_network(graph), threads).astype(np.int32)
    starts, edges = (
        np.zeros(int(cores.max(initial=0)) + 3, np.int64),
        np.empty((count, 2), np.int32),
    )
    _by_shell(graph.offsets, graph.neighbors, cores, starts, edges)

    def each(*shape: int) -> Array:
        return np.empty(shape, np.int32)

    lists = np.empty(size + 2, np.int64), np.empty(size, np.int64), each(2 * count, 2), each(size)
    local = np.full(size, _GONE, np.int32)
    room = _Room(
        each(count, 3),
        *lists,
        local,
        each(size),
        each(size),
        each(size + 1),
        each(count + size, 2),
        each(len(starts)),
        np.empty(size, np.bool_),
    )
    group, piece = np.arange(size, dtype=np.int32), np.arange(size, dtype=np.int32)
    numbers, joined = np.zeros(size, np.int64), each(size, 3)
    found = _levels(
        team_for(1, 0), room, edges, starts, group, piece, np.zeros(size, np.uint8), numbers, joined
    )
    return Numbered(numbers, lambda: np.arange(size)[:, None], lambda _: Links(*joined[:found].T))


@kernel
def _by_shell(offsets: Array, neighbors: Array, cores: Array, starts: Array, edges: Array) -> None:
    """Each edge lies in the shell of its lower core number."""
    for filling in (False, True):
        for v in range(len(cores)):
            at, own = starts[cores[v] + 2 - filling], signed(cores[v]) << 32 | v
            for e in range(unsigned(offsets[v]), unsigned(offsets[v + 1])):
                u = neighbors[e]
                if signed(cores[u]) << 32 | u > own:
                    if filling:
                        edges[at, 0], edges[at, 1] = v, u
                    at += 1
            starts[cores[v] + 2 - filling] = at
        for k in range(1, 0 if filling else len(starts)):
            starts[k] += starts[k - 1]


@kernel
def _levels(
    team: Team,
    r: _Room,
    edges: Array,
    starts: Array,
    group: Array,
    piece: Array,
    cut: Array,
    numbers: Array,
    joined: Array,
) -> int:
    """The edges in play follow those of the shell, up to `end`. Returns the number of links."""
    end, links = len(edges), 0
    for k in range(len(starts) - 3, 0, -1):
        first, doubtful = starts[k], end
        for e in range(first, end):
            edges[e, 0], edges[e, 1] = find(group, edges[e, 0]), find(group, edges[e, 1])
        while doubtful > first:  # a piece that lost an edge is tried again by itself
            own = edges[first:doubtful]
            _pieces(team, r, own, k, piece, cut)
            for e in range(doubtful - 1, first - 1, -1):
                u, v = edges[e, 0], edges[e, 1]
                same = piece[u] == piece[v]
                if same and cut[piece[u]]:
                    continue
                doubtful -= 1
                edges[e, 0], edges[e, 1] = edges[doubtful, 0], edges[doubtful, 1]
                edges[doubtful, 0], edges[doubtful, 1] = u, v
                if same:
                    end -= 1
                    edges[doubtful, 0], edges[doubtful, 1] = edges[end, 0], edges[end, 1]
                    a, b = find(group, u), find(group, v)
                    if a != b:
                        numbers[a], numbers[b] = max(numbers[a], k), max(numbers[b], k)
                        group[max(a, b)] = min(a, b)
                        joined[links, 0], joined[links, 1], joined[links, 2] = a, b, k
                        links += 1
    return links


@step
def _pieces(team: Team, r: _Room, edges: Array, k: int, piece: Array, cut: Array) -> None:
    """Give each end its `piece`, and mark those that were `cut` from others after a contraction."""
    for e in range(len(edges)):
        r.rows[e, 0], r.rows[e, 1], r.rows[e, 2] = edges[e, 0], edges[e, 1], 1
        for v in (edges[e, 0], edges[e, 1]):
            piece[v], cut[v] = v, 0
    count, late = len(edges), False
    while count:
        size = _lists(r, count)
        _cut_off(r, size, k, cut, late)
        _contract(r, size, k)
        poll(team, 8 * count)
        count, late = 0, True
        for v in range(size):
            root = find(r.leader, v)
            piece[r.names[v]], r.local[r.names[v]] = r.names[root], _GONE
            cut[r.names[root]] |= cut[r.names[v]]
            for e in range(r.offsets[v], r.stops[v] if r.degree[v] != _GONE else 0):
                u = r.arcs[e, 0]
                other = find(r.leader, u) if u > v and r.degree[u] != _GONE else root
                if other != root:
                    r.rows[count, 0], r.rows[count, 1] = r.names[root], r.names[other]
                    r.rows[count, 2], count = r.arcs[e, 1], count + 1
    for e in range(len(edges)):
        for v in (edges[e, 0], edges[e, 1]):
            piece[v] = find(piece, v)


@step
def _lists(r: _Room, count: int) -> int:
    """Of the first rows, with parallel ones summed. Returns the number of vertices."""
    size, r.offsets[0], r.offsets[1] = 0, 0, 0
    for e in range(count):
        for side in range(2):
            v = unsigned(r.rows[e, side])
            if r.local[v] == _GONE:
                r.local[v], r.names[size], r.offsets[size + 2], size = size, v, 0, size + 1
            r.rows[e, side] = r.local[v]
            r.offsets[unsigned(r.local[v] + 2)] += 1
    for v in range(size):
        r.offsets[v + 2] += r.offsets[v + 1]
        r.leader[v], r.spare[v] = v, _GONE
    for e in range(count):
        for side in range(2):
            v = unsigned(r.rows[e, side] + 1)
            at = unsigned(r.offsets[v])
            r.arcs[at, 0], r.arcs[at, 1] = r.rows[e, 1 - side], r.rows[e, 2]
            r.offsets[v] += 1
    for v in range(size):
        first = stop = r.offsets[v]
        r.degree[v] = 0
        for e in range(unsigned(first), unsigned(r.offsets[v + 1])):
            u, copies = r.arcs[e, 0], r.arcs[e, 1]
            r.degree[v] += copies
            if r.spare[unsigned(u)] >= first:
                r.arcs[unsigned(r.spare[unsigned(u)]), 1] += copies
            else:
                r.spare[unsigned(u)], r.arcs[stop, 0], r.arcs[stop, 1], stop = (
                    stop,
                    u,
                    copies,
                    stop + 1,
                )
        r.stops[v] = stop
    return size


@step
def _cut_off(r: _Room, size: int, k: int, cut: Array, late: bool) -> None:
    """Vertices with fewer than k edges. Before any contraction that can mislead nothing."""
    waiting = 0
    for v in range(size):
        r.spare[waiting], waiting = v, waiting + (r.degree[v] < k)
    while waiting:
        v, waiting = r.spare[waiting - 1], waiting - 1
        r.degree[v] = _GONE
        for e in range(r.offsets[v], r.stops[v]):
            u = r.arcs[e, 0]
            if r.degree[u] != _GONE:
                if late:
                    cut[r.names[u]] = cut[r.names[v]] = 1
                able, r.degree[u] = r.degree[u] >= k, r.degree[u] - r.arcs[e, 1]
                if able and r.degree[u] < k:
                    r.spare[waiting], waiting = u, waiting + 1


@step
def _contract(r: _Room, size: int, k: int) -> None:
    """Visit next the vertex with the most edges to those visited. An edge that brings its head to k
    is in no smaller cut. Nor need a small cut hold an edge that is half of its end's."""
    reach, top, entries = r.spare, 0, 0
    for v in range(size):
        reach[v], r.paired[v] = 0 if r.degree[v] != _GONE else _GONE, False
    for key in range(k + 1):
        r.tops[key] = _GONE
    for start in range(size):
        r.stacked[entries, 0], r.stacked[entries, 1] = start, _GONE
        r.tops[0], top, entries = entries, 0, entries + 1
        while top >= 0:
            entry = r.tops[top]
            if entry == _GONE:
                top -= 1
                continue
            v, r.tops[top] = r.stacked[entry, 0], r.stacked[entry, 1]
            if reach[v] == _GONE:
                continue
            reach[v] = _GONE
            for e in range(unsigned(r.offsets[v]), unsigned(r.stops[v])):
                u, copies = r.arcs[e, 0], r.arcs[e, 1]
                before = reach[unsigned(u)]
                if before == _GONE:
                    continue
                key = reach[unsigned(u)] = min(k, before + copies)
                half = 2 * copies >= min(r.degree[v], r.degree[u]) and not r.paired[u] | r.paired[v]
                if key == k or half:
                    if key < k:  # each vertex once, or two could each follow the other across a cut
                        r.paired[u] = r.paired[v] = True
                    a, b = find(r.leader, v), find(r.leader, u)
                    r.leader[max(a, b)] = min(a, b)
                if key > before:
                    r.stacked[entries, 0], r.stacked[entries, 1] = u, r.tops[key]
                    r.tops[key], top, entries = entries, max(top, key), entries + 1
