"""A maximum k-plex of at least 2k − 1 vertices, in which each misses at most k, itself counted.

A larger one than the best so far lies in a core, and its edges in a truss. There, each vertex is
searched with the later ones that share enough neighbours with it, as a matrix of bits: first all by
peeling, and then all by `plex_search`.
"""

import numpy as np

from dsdbench.cohesion.cliques import Largest
from dsdbench.cohesion.order import Peeled, induced, peeled
from dsdbench.cohesion.plex_search import Search, peel, search
from dsdbench.cohesion.trusses import truss_numbers
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.network import Structure
from dsdbench.kernels.bitmap import bit
from dsdbench.kernels.jit import Array, kernel, step, unsigned
from dsdbench.kernels.team import Team, team_for

_MOST = 8192  # candidates of one vertex. One that has more is not searched, but only bounded


def largest_plex(
    graph: Structure, peeling: Peeled, k: int, known: int, work: int, threads: int
) -> Largest:
    """It may miss one that is no larger than a `known` size."""
    order, later = peeling
    last = order[len(order) - np.count_nonzero(later >= np.arange(len(order), 0, -1) - k) :]
    best = last if len(last) >= 2 * k - 1 else last[:0]
    ids, bound, left, reduced_for = np.arange(len(order)), 0, np.array([work]), 0
    for exact in (False, True):
        size = max(len(best), known, 2 * k - 2)
        if size > reduced_for:
            graph, kept = _reduced(graph, peeling, size + 1, k, threads)
            ids, peeling, reduced_for = ids[kept], peeled(graph), size
        most = min(len(ids), _MOST)
        found, room = np.empty(most + 1, np.int64), np.zeros((4, len(ids) + 1), np.int32)
        own = Search.of(most, k, left)
        count, bound = _pass(
            team_for(1, 0), graph.offsets, graph.neighbors, own, room, size, exact, found
        )
        best = ids[found[:count]] if count > size else best
    return Largest(np.sort(best), bound if len(best) or known or bound >= 2 * k - 1 else 0)


def _reduced(
    graph: Structure, peeling: Peeled, size: int, k: int, threads: int
) -> tuple[Structure, Array]:
    """What can be in a plex of this size, numbered in peeling order; and those vertices."""
    kept = peeling.order[np.searchsorted(peeling.cores, size - k) :]
    graph = induced(graph, kept, threads)
    if size > 2 * k and len(kept):
        trusses = truss_numbers(graph, threads)
        pairs = trusses.vertices()[trusses.numbers >= size - 2 * k + 2]
        graph = compress(pack_pairs(*pairs.T), len(kept), True, threads)
        own = (again := peeled(graph)).order[np.searchsorted(again.cores, size - k) :]
        graph, kept = induced(graph, own, threads), kept[own]
    return graph, kept


@kernel
def _pass(
    team: Team,
    offsets: Array,
    neighbors: Array,
    s: Search,
    room: Array,
    size: int,
    exact: bool,
    found: Array,
) -> tuple[int, int]:
    """Against the order, since dense places come last. Returns the best size, and a bound."""
    bound, candidates = size, room[3]
    for v in range(len(offsets) - 2, -1, -1):
        later = 0
        for u in neighbors[offsets[v] : offsets[v + 1]]:
            later += u > v
        if later + s.k <= size:
            continue
        count = _candidates(offsets, neighbors, v, later, s, room, size + 1) if s.work[0] > 0 else 0
        fits = 0 < count <= len(s.degree)
        if fits and count > size:
            _matrix(offsets, neighbors, candidates[:count], room[2], s)
            if search(team, s, count, size + 1) if exact else peel(team, s, count, size + 1):
                size = 0
                for i in range(count):
                    found[size] = candidates[i]
                    size += (s.chosen[0, i >> 6] & bit(i)) != 0
        if not fits or s.work[0] <= 0 or bound > size:
            bound = max(bound, min(bound + 1, later + s.k))
        bound = max(bound, size)
    return size, bound


@step
def _candidates(
    offsets: Array, neighbors: Array, v: int, later: int, s: Search, room: Array, size: int
) -> int:
    """v first. Two members share size − 2k neighbours if they are joined, and two more if not."""
    shared, met, candidates, own = (
        room[0],
        room[1],
        room[3],
        neighbors[offsets[v + 1] - later : offsets[v + 1]],
    )
    count, seen, candidates[0] = 1, 0, v
    for u in own:
        met[seen], seen, shared[u] = u, seen + 1, 2  # so that one threshold serves both
    for u in own:
        e = offsets[u + 1] - 1
        while e >= offsets[u] and neighbors[unsigned(e)] > v:
            w, e = neighbors[unsigned(e)], e - 1
            met[seen], seen = w, seen + (shared[w] == 0)
            shared[w] += 1
        s.work[0] -= offsets[u + 1] - e
    for w in met[:seen]:
        candidates[count] = w
        count, shared[w] = count + (shared[w] >= size - 2 * s.k + 2), 0
    return count


@step
def _matrix(offsets: Array, neighbors: Array, own: Array, place: Array, s: Search) -> None:
    for i in range(len(own)):
        place[own[i]] = i + 1
    for i in range(len(own)):
        row, u = s.adjacent[i], own[i]
        for w in range(len(own) // 64 + 1):
            row[w] = 0
        e = offsets[u + 1] - 1
        while e >= offsets[u] and neighbors[unsigned(e)] >= own[0]:
            j, e = place[neighbors[unsigned(e)]] - 1, e - 1
            if j >= 0:
                row[j >> 6] |= bit(j)
        s.work[0] -= offsets[u + 1] - e
    for u in own:
        place[u] = 0
