"""The kernels of a local search for a heavy set of k vertices.

A vertex's *gain* is what it adds to the set's sum of degrees. The search first grows or shrinks a
set to k in batches, and then swaps one vertex at a time. A vertex that has just moved must stay
for some swaps, which leads out of a local optimum (tabu search).
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.lists import Lists, arc_to, arcs_of
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, alone, parallel_for, poll

_SPARE = 40  # outsiders that may be swapped in, besides half as many as there are members
_SWAPS = 48  # between two choices of those outsiders
_ONE_BY_ONE = 64  # members, below which they are dropped singly; above, a like share at a time
_SWAP_WORK = 1 << 25  # of one walk, since each swap scans the set: a tenth of a second or so
_HEAP_WORK = 8  # arcs, for each member that is ranked
_LINES = 16  # numbers in a pair of cache lines, which no two threads should share
_TABU = -(1 << 62)  # below every gain
_SAMPLES = 12  # pairs of a vertex's neighbours, to tell how clustered they are


class Walk(NamedTuple):
    """A set on its way. The graph has a weight for each arc, and a loop for each vertex."""

    gain: Array
    inside: Array
    free_at: Array  # the swap from which a vertex may move again
    pool: Array  # the members, and then some outsiders
    heap: Array
    best: Array  # the heaviest set that the swaps have seen
    tally: Array  # its size, its sum of degrees, and the work done


class Walks(NamedTuple):
    """Several that may run side by side. Each has a row of every array."""

    starts: Array
    inside: Array
    rooms: Array  # the pool, and the other arrays of a `Walk`
    tallies: Array  # and in the end, after those three, the size, degree sum and cost of its answer

    @staticmethod
    def blank(g: Lists, starts: Array) -> "Walks":
        count, n = len(starts), len(g.start)
        inside, rooms = np.zeros((count, n), np.bool_), np.empty((count, 5, n), np.int64)
        return Walks(starts, inside, rooms, np.zeros((count, _LINES), np.int64))


@inline
def _worse(keys: Array, u: int, v: int) -> bool:
    return keys[u] < keys[v] or (keys[u] == keys[v] and u > v)


@step
def _sink(heap: Array, size: int, keys: Array, at: int, v: int) -> None:
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and _worse(keys, heap[child + 1], heap[child])
        if not _worse(keys, heap[child], v):
            break
        heap[at], at = heap[child], child
    heap[at] = v


@step
def greatest(keys: Array, last: int, skip: Array, count: int, heap: Array) -> int:
    """Put the places of the `count` greatest keys before `last` in `heap`. Returns how many."""
    size, least = 0, _TABU * 2  # which a key must exceed
    for v in range(last if count else 0):
        if keys[unsigned(v)] <= least or (len(skip) and skip[v]):
            continue
        if size == count:
            _sink(heap, size, keys, 0, v)
        else:
            heap[size], size = v, size + 1
            for at in range(size // 2 - 1 if size == count else -1, -1, -1):
                _sink(heap, size, keys, at, heap[at])
        if size == count:
            least = keys[heap[0]]
    return size


@step
def _flip(g: Lists, w: Walk, v: int) -> None:
    """Let v join or leave."""
    sign = -1 if w.inside[v] else 1
    w.inside[v] = sign > 0
    w.tally[0] += sign
    w.tally[1] += sign * w.gain[v]
    w.tally[2] += g.stop[v] - g.start[v]
    for e in arcs_of(g, v):
        w.gain[g.adjacent[e]] += 2 * sign * g.weight[e]


@step
def _shed(team: Team, g: Lists, w: Walk, size: int, count: int) -> None:
    """Drop the weakest of the first `size` of the pool, until `count` are left."""
    while size > count:
        batch = 1 + (size - count) // 8  # so that the last few go one by one
        for i in range(size):
            w.free_at[i] = -w.gain[w.pool[i]]
        greatest(w.free_at, size, w.inside[:0], batch, w.heap)
        for i in range(batch):
            _flip(g, w, w.pool[w.heap[i]])
        kept = 0
        for i in range(size):
            w.pool[kept], w.free_at[i] = w.pool[i], 0
            kept += w.inside[w.pool[i]]
        poll(team, _HEAP_WORK * size)
        size, w.tally[2] = kept, w.tally[2] + 4 * size


@step
def _outsiders(g: Lists, w: Walk, count: int) -> int:
    """Put the strongest after the members in the pool."""
    count = greatest(w.gain, len(g.start), w.inside, count, w.heap)
    for i in range(count):
        w.pool[w.tally[0] + i] = w.heap[i]
    w.tally[2] += len(g.start) // 2 + 16 * count
    return count


class Worth(NamedTuple):
    """What makes a ratio of a set's sum of degrees: it is given back its charges, and unscaled."""

    charges: Array
    scale: int
    costs: Array
    fixed_sum: int  # of the part that is in every set
    fixed_cost: int


@kernel
def walk(team: Team, g: Lists, ws: Walks, worth: Worth, k: int, patience: int, least: int) -> None:
    """From each start to a heavy set of k, and then to its densest part of at least `least`.

    That part is first in the pool.
    """
    work = len(ws.starts) * (len(g.start) + patience * _SWAPS * (_SPARE + k))
    parallel_for(team, _walk, len(ws.starts), work, (team, g, ws, worth, k, patience, least))


@step
def _walk(
    first: int,
    last: int,
    team: Team,
    g: Lists,
    ws: Walks,
    worth: Worth,
    k: int,
    patience: int,
    least: int,
) -> None:
    own = alone(team)
    for i in range(first, last):
        room, tally = ws.rooms[i], ws.tallies[i]
        w = Walk(room[1], ws.inside[i], room[2], room[0], room[3], room[4], tally)
        for v in range(len(g.start)):
            w.gain[v], w.free_at[v] = g.loops[v], 0
        _resize(own, g, w, ws.starts[i], k)
        _swap(own, g, w, patience)
        tally[3], tally[4], tally[5] = _densest_part(own, g, w, worth, least)


@step
def _resize(team: Team, g: Lists, w: Walk, start: Array, k: int) -> None:
    """Add `start` to the set, and bring it to k vertices."""
    for v in start:
        w.pool[w.tally[0]] = v
        _flip(g, w, v)
    while w.tally[0] < k:  # by half its size at a time, of which the weakest third goes again
        size = w.tally[0]
        wanted = min(k, size + 1 + size // 2)
        extra = _outsiders(g, w, wanted - size + (wanted - size) // 2)
        for i in range(size, size + extra):
            _flip(g, w, w.pool[i])
        _shed(team, g, w, size + extra, wanted)
    _shed(team, g, w, w.tally[0], k)


@step
def _swap(team: Team, g: Lists, w: Walk, patience: int) -> None:
    """Swap until so many choices of outsiders have brought nothing, and go to the best set seen."""
    k, most, idle, turn, random = w.tally[0], w.tally[1], 0, 0, 1
    for i in range(k):
        w.best[i] = w.pool[i]
    until = w.tally[2] + _SWAP_WORK
    while idle < patience and 0 < k < len(g.start) and w.tally[2] < until:
        size, idle = k + _outsiders(g, w, _SPARE + k // 2), idle + 1
        for _ in range(_SWAPS):
            turn, random = turn + 1, (random * 1103515245 + 12345) & 0x7FFFFFFF
            joins = _extreme(w, k, size, turn, 1, random >> 8)
            _flip(g, w, w.pool[joins])
            leaves = _extreme(w, 0, k, turn, -1, random >> 8)
            _flip(g, w, w.pool[leaves])
            w.free_at[w.pool[joins]] = turn + 1 + (random >> 16) % min(k, 4)
            w.free_at[w.pool[leaves]] = turn + 3 + (random >> 20) % 8
            w.pool[joins], w.pool[leaves] = w.pool[leaves], w.pool[joins]
            w.tally[2] += size
            poll(team, size)
            if w.tally[1] > most:
                most, idle = w.tally[1], 0
                for i in range(k):
                    w.best[i] = w.pool[i]
    for i in range(k):
        _flip(g, w, w.pool[i])
    for i in range(k):
        w.pool[i] = w.best[i]
        _flip(g, w, w.pool[i])
    for v in range(len(g.start)):
        w.free_at[v] = 0


@step
def _extreme(w: Walk, first: int, last: int, turn: int, sign: int, random: int) -> int:
    """The place of the free vertex with the most gain, or the least. Ties fall at random."""
    at, most = first + random % (last - first), _TABU
    for i in range(unsigned(first), unsigned(last)):  # apart, so that it has no branch to guess
        v = unsigned(w.pool[i])
        free, gain = w.free_at[v] <= turn, sign * w.gain[v]
        w.heap[i] = key = gain if free else _TABU
        most = max(most, key)
    while w.heap[unsigned(at)] < most:
        at = at + 1 if at + 1 < last else first
    return at


@step
def _densest_part(team: Team, g: Lists, w: Walk, worth: Worth, least: int) -> tuple[int, int, int]:
    """Drop the weakest. A large set drops them in batches, since choosing one scans all."""
    size, charged, cost = w.tally[0], signed(0), signed(0)
    for i in range(size):
        charged, cost = charged + worth.charges[w.pool[i]], cost + worth.costs[w.pool[i]]
    best = size, (w.tally[1] + charged) // worth.scale, cost
    while size > least:
        batch = min(size - least, 1 + size // _ONE_BY_ONE)
        for i in range(size):
            w.free_at[i] = -w.gain[w.pool[i]]
        greatest(w.free_at, size, w.inside[:0], batch, w.heap)
        for i in range(batch):
            w.heap[i] = v = w.pool[w.heap[i]]
            _flip(g, w, v)
            charged, cost = charged - worth.charges[v], cost - worth.costs[v]
            total = (w.tally[1] + charged) // worth.scale
            more = worth.fixed_sum
            dearer = worth.fixed_cost
            if product_less(best[1] + more, cost + dearer, total + more, best[2] + dearer):
                best = w.tally[0], total, cost
        kept = 0
        for i in range(size):
            w.pool[kept], w.free_at[i] = w.pool[i], 0
            kept += w.inside[w.pool[i]]
        for i in range(batch):
            w.pool[size - 1 - i] = w.heap[i]
        poll(team, _HEAP_WORK * size)
        size, w.tally[2] = kept, w.tally[2] + size
    return best


@step
def heaviest(first: int, last: int, g: Lists, count: int, sums: Array) -> None:
    """Each vertex's loop, and the weight of its `count` heaviest edges.

    The lightest of those is found by bisection, whose counting has no branch to guess.
    """
    for v in range(first, last):
        low = high = signed(0)
        for e in arcs_of(g, v):
            high = max(high, g.weight[e])
        while low < high and g.stop[v] - g.start[v] > count:
            middle, above = low + (high - low) // 2, 0
            for e in arcs_of(g, v):
                above += g.weight[e] > middle
            low = low if above < count else middle + (above > count)
            high = high if above > count else middle
        total = g.loops[v] + count * low
        for e in arcs_of(g, v):
            total += max(0, g.weight[e] - low)
        sums[v] = total


@kernel
def clustering(g: Lists, chosen: Array, closed: Array) -> None:
    """For each chosen vertex, how many of a few pairs of its neighbours are joined."""
    for i in range(len(chosen)):
        start, random = g.start[chosen[i]], chosen[i]
        length, closed[i] = g.stop[chosen[i]] - start, 0
        for _ in range(_SAMPLES if length > 1 else 0):
            random = (random * 1103515245 + 12345) & 0x7FFFFFFF
            a = (random >> 4) % length
            b = (a + 1 + (random >> 13) % (length - 1)) % length
            u, v = signed(g.adjacent[start + a]), signed(g.adjacent[start + b])
            closed[i] += g.adjacent[arc_to(g, u, v)] == v
