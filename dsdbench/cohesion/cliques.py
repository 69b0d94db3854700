"""A maximum clique, in one pass against the peeling order.

Each vertex can add at most one to the best clique of those after it, so it needs only a search for
a clique of that size among its later neighbours. They are coloured on the way, and most vertices
see too few colours to need any search. A search branches on sets of bits, and colours them again.

San Segundo, Rodríguez-Losada and Jiménez, "An Exact Bit-Parallel Algorithm for the Maximum Clique
Problem", 2011.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.cohesion.order import Peeled
from dsdbench.graph.network import Structure
from dsdbench.graph.triangles import oriented
from dsdbench.kernels.bitmap import bit
from dsdbench.kernels.intrinsics import trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, poll, team_for


class Largest(NamedTuple):
    vertices: Array
    bound: int  # proven, of the size


class _Search(NamedTuple):
    adjacent: Array  # a row of bits for each candidate
    left: Array  # for each depth, the candidates that may still join
    branches: Array  # for each depth: how many are still to be tried, and those
    spare: Array
    work: Array  # one number: what may still be done


def largest_clique(
    graph: Structure, peeled: Peeled, work: int, enough: int | None = None
) -> Largest:
    """It stops after so much work, or at a clique of `enough` vertices."""
    order, later = peeled
    size = int(np.count_nonzero(later == np.arange(len(order))[::-1]))  # the last ones are a clique
    best, rest = order[len(order) - size :], order[np.searchsorted(peeled.cores, size) :]
    if len(rest) and size < (enough or len(order)):
        ranked = oriented(graph, rest)
        most = int(np.diff(ranked.offsets).max()) + 1
        rows = np.empty((2, most + 1, most // 64 + 1), np.uint64)
        search = _Search(
            rows[0],
            rows[1],
            np.empty((most + 1, most + 1), np.int32),
            np.empty_like(rows[0, :2]),
            np.array([work]),
        )
        room = (
            np.zeros(len(rest), np.int32),
            np.full(len(rest), -1, np.int32),
            np.full(most + 1, -1, np.int64),
        )
        found = np.empty(most, np.int64)
        count, bound = _pass(
            team_for(1, 0), *ranked, *room, search, size, enough or len(order), found
        )
        return Largest(np.sort(rest[found[:count]] if count > size else best), bound)
    return Largest(np.sort(best), int(peeled.cores[-1]) + 1 if len(rest) else size)


@kernel
def _pass(
    team: Team,
    offsets: Array,
    heads: Array,
    colour: Array,
    place: Array,
    seen: Array,
    s: _Search,
    size: int,
    enough: int,
    found: Array,
) -> tuple[int, int]:
    """Returns the best size, and a bound."""
    bound = size
    for v in range(len(colour) - 1, -1, -1):
        own, colours = heads[offsets[v] : offsets[v + 1]], 0
        for u in own:
            colours += seen[unsigned(min(colour[u], len(seen) - 1))] != v
            seen[unsigned(min(colour[u], len(seen) - 1))] = v
        while seen[colour[v]] == v:
            colour[v] += 1
        if colours < size:
            continue
        if s.work[0] > 0 and size < enough:
            _matrix(offsets, heads, own, place, s)
            if _search(team, s, len(own), size):
                for depth in range(size):
                    found[depth] = own[len(own) - 1 - s.branches[depth, s.branches[depth, 0] + 1]]
                found[size], size = v, size + 1
        if s.work[0] <= 0 or size >= enough or bound > size:
            bound = max(bound, min(bound, colours) + 1)
        bound = max(bound, size)
    return size, bound


@step
def _matrix(offsets: Array, heads: Array, own: Array, place: Array, s: _Search) -> None:
    """The last in the order is candidate 0, since colouring starts there."""
    for i in range(len(own)):
        place[own[len(own) - 1 - i]] = i
        for w in range(len(own) // 64 + 1):
            s.adjacent[i, w] = 0
    for u in own:
        i = unsigned(place[u])
        for e in range(unsigned(offsets[u]), unsigned(offsets[u + 1])):
            j = place[heads[e]]
            if j >= 0:
                s.adjacent[i, unsigned(j >> 6)] |= bit(j)
                s.adjacent[unsigned(j), i >> unsigned(6)] |= bit(signed(i))
        s.work[0] -= offsets[u + 1] - offsets[u]
    for u in own:
        place[u] = -1


@step
def _search(team: Team, s: _Search, count: int, size: int) -> bool:
    """Whether some `size` candidates are a clique. They are then the last branches taken."""
    words, depth = count // 64 + 1, 0
    for w in range(words):
        s.left[0, w] = ~unsigned(0) if 64 * w + 64 <= count else bit(count) - unsigned(1)
    _branches(s, 0, words, size)
    while depth >= 0 and s.work[0] > 0:
        waiting = s.branches[depth, 0]
        if not waiting:
            depth -= 1
            continue
        v, s.branches[depth, 0] = s.branches[depth, waiting], waiting - 1
        if depth + 1 == size:
            return True
        s.left[depth, v >> 6] ^= bit(v)
        for w in range(words):
            s.left[depth + 1, w] = s.left[depth, w] & s.adjacent[v, w]
        depth += 1
        poll(team, _branches(s, depth, words, size - depth))
    return False


@inline
def _branches(s: _Search, depth: int, words: int, size: int) -> int:
    """A clique of this size holds a vertex that is not of the first size − 1 colours."""
    uncoloured, able, colour, count, work = s.spare[0], s.spare[1], 0, 0, 0
    for w in range(words):
        uncoloured[w] = s.left[depth, w]
    first = 0
    while first < words:
        colour += 1
        for w in range(first, words):
            able[w] = uncoloured[w]
        for w in range(first, words):
            while able[w]:
                v = 64 * w + trailing_zeros(able[w])
                uncoloured[w] ^= bit(v)
                able[w] ^= bit(v)
                for later in range(w, words):
                    able[later] &= ~s.adjacent[unsigned(v), later]
                s.branches[depth, count + 1] = v
                count, work = count + (colour >= size), work + 2 + words - w
        while first < words and not uncoloured[first]:
            first += 1
    s.branches[depth, 0] = count
    s.work[0] -= work + words
    return work
