"""The parallel steps that peeling is made of.

`select` removes the vertices of low degree. The survivors' degrees are then put right in one of
three ways: `push` walks the removed vertices' edges and lowers degrees atomically; `recount` walks
the survivors' edges and needs no atomics; compacting recounts while it copies what is left.

A removed vertex's degree is replaced by DEAD plus a stamp, which says when it was removed.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.lists import (
    VERTEX_WORK,
    Lists,
    degree_of,
    loop_degree,
    prefetch_lists,
    scan_work,
)
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.bitmap import SLACK, below, bit, copy_members, count_members, without_lowest
from dsdbench.kernels.intrinsics import (
    fetch_add,
    fetch_max,
    fetch_sub,
    fetch_xor,
    prefetch_to_write,
    product_less,
    trailing_zeros,
)
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import amount, present, scratch
from dsdbench.kernels.team import Team, is_shared, parallel_for, unshared

DEAD, _DEAD_WEIGHTED = 1 << 31, 1 << 62
PUSH, RECOUNT, COMPACT = range(3)
_TAIL, _TOP = range(2)  # in `Peeling.shared`

_PUSH_COST = 4  # of pushing along an arc, in arcs recounted
_WORD_WORK = 8  # of comparing 64 degrees with a limit, in arcs scanned
# Grains of arcs. In a smaller graph, a copy and a return to Python cost more than they save.
_WORTH_COMPACTING = 1 << 8
# Degrees that stay in a core's second cache, and in its last. Threads that shared a loop over so
# few would only trade cache lines; between the two, a long loop repays that.
_CACHED, _PRIVATE = 1 << 16, 1 << 18
_AHEAD = 24  # degrees that are fetched ahead of their atomic, which would wait for each
_BATCH = 1 << 10  # vertices that a thread gathers before it works on them; they stay in its cache
_TWO_BATCHES = 2 * _BATCH + SLACK
_OWN = 1 << 8  # the length of a thread's own queue. A larger wave is worth sharing again
_WAVES = 1 << 10  # that a thread follows by itself, so that no task is long


class Limit(NamedTuple):
    """A vertex is removed if its degree is at most `top`, or with costs, `top` × cost / `per`."""

    top: int
    per: int


class Removed(NamedTuple):
    size: int
    cost: int
    degree_sum: int
    top_degree: int


class Peeling(NamedTuple):
    """The state that threads share while they peel one subgraph."""

    degree: Array  # padded with dead vertices to whole words
    alive: Array  # a bitmap
    queue: Array  # removed vertices whose edges are still to be pushed
    shared: Array  # the queue's end, and the top degree of those that are being removed

    @staticmethod
    def blank(graph: Subgraph) -> "Peeling":
        """Room for the state, which `begin` fills in."""
        words, weighted = (graph.size + 63) // 64, graph.lists.weight is not None
        degree = np.empty(64 * words, np.int64 if weighted else np.uint32)
        queue = np.empty(graph.size, np.uint32)
        return Peeling(degree, np.empty(words, np.uint64), queue, np.empty(2, np.int64))


def dead_mark(g: Lists) -> int:
    """`dead`, for Python."""
    return DEAD if g.weight is None else _DEAD_WEIGHTED


@inline
def dead(g: Lists) -> int:
    """The least entry of `degree` that marks a removed vertex."""
    return _DEAD_WEIGHTED if present(g.weight) else DEAD


@step
def begin(team: Team, g: Lists, p: Peeling) -> None:
    """Make every vertex alive."""
    work = scan_work(g) if present(g.weight) else len(g.start)
    parallel_for(team, _begin, len(p.alive), work, (g, p))


@step
def _begin(first: int, last: int, g: Lists, p: Peeling) -> None:
    end = min(64 * last, len(g.start))
    for v in range(unsigned(64 * first), unsigned(end)):
        p.degree[v] = degree_of(g, v)
    for v in range(end, 64 * last):
        p.degree[v] = dead(g)
    for w in range(first, last):
        p.alive[w] = below(p.degree, w, dead(g))


@step
def select(team: Team, g: Lists, p: Peeling, limit: Limit, stamp: int) -> Removed:
    """Remove every vertex within the limit. They are then all that the queue holds."""
    p.shared[_TAIL] = p.shared[_TOP] = 0
    work = len(p.degree) if present(g.cost) else _WORD_WORK * len(p.alive)
    team = _writers(team, p, work)
    cost, total = parallel_for(team, _select, len(p.alive), work, (g, p, limit, stamp))
    return Removed(p.shared[_TAIL], cost, total, p.shared[_TOP])


@step
def _select(
    first: int, last: int, g: Lists, p: Peeling, limit: Limit, stamp: int
) -> tuple[int, int]:
    batch = scratch(p.queue, _TWO_BATCHES)
    count = cost = total = top = signed(0)
    for w in range(first, last):
        low = _low_vertices(g, p, w, limit)
        if low:
            p.alive[unsigned(w)] ^= low
        while low:
            v = unsigned(64 * w + trailing_zeros(low))
            cost, total, top = cost + amount(g.cost, v), total + p.degree[v], max(top, p.degree[v])
            p.degree[v], batch[unsigned(count)] = dead(g) + stamp, v
            count, low = count + 1, without_lowest(low)
        if count >= _BATCH or (count and w == last - 1):
            _enqueue(p, batch, count)
            fetch_max(p.shared, _TOP, top)
            count = 0
    return cost, total


@inline
def _low_vertices(g: Lists, p: Peeling, w: int, limit: Limit) -> int:
    """Word w of the set of living vertices that are within the limit."""
    low = rest = p.alive[unsigned(w)]
    if not present(g.cost):
        return below(p.degree, w, limit.top + 1) if low else low
    while rest:
        v = 64 * w + trailing_zeros(rest)
        low ^= unsigned(not _within(g, v, p.degree[unsigned(v)], limit)) << unsigned(v & 63)
        rest = without_lowest(rest)
    return low


@inline
def _within(g: Lists, v: int, degree: int, limit: Limit) -> bool:
    if present(g.cost):
        return not product_less(limit.top, amount(g.cost, v), degree, limit.per)
    return degree <= limit.top


@inline
def _enqueue(p: Peeling, vertices: Array, count: int) -> None:
    at = fetch_add(p.shared, _TAIL, count)
    for i in range(count):
        p.queue[unsigned(at + i)] = vertices[i]


@step
def select_queued(team: Team, g: Lists, p: Peeling, head: int, tail: int, stamp: int) -> Removed:
    """Remove the vertices `queue[head:tail]`."""
    p.shared[_TOP] = 0
    count, args = tail - head, (g, p, head, stamp)
    cost, total = parallel_for(team, _select_queued, count, VERTEX_WORK * count, args)
    return Removed(count, cost, total, p.shared[_TOP])


@step
def _select_queued(
    first: int, last: int, g: Lists, p: Peeling, head: int, stamp: int
) -> tuple[int, int]:
    cost = total = top = signed(0)
    for i in range(unsigned(head + first), unsigned(head + last)):
        v = p.queue[i]
        cost, total, top = cost + amount(g.cost, v), total + p.degree[v], max(top, p.degree[v])
        p.degree[v] = dead(g) + stamp
        fetch_xor(p.alive, v >> 6, bit(v))
    fetch_max(p.shared, _TOP, top)
    return cost, total


@inline
def _writers(team: Team, p: Peeling, work: int) -> Team:
    """The team for a loop that changes degrees. Tests set a grain of 1, to share every loop."""
    worth = len(p.degree) >= _PRIVATE or min(len(p.degree), work) >= _CACHED
    return team if worth or team.grain == 1 else unshared(team)


@inline
def choose(
    team: Team, g: Lists, p: Peeling, living: int, removed: int, left: int, whole: int
) -> int:
    """The cheapest way to put the survivors' degrees right.

    The last three are the degree sums of those just removed, of the survivors, and of `g`.
    """
    large = len(g.adjacent) + len(g.start) > _WORTH_COMPACTING * team.grain
    if large and 16 * living < len(g.start):  # then a word of the bitmap holds only four
        return COMPACT
    serial = _writers(team, p, _PUSH_COST * removed).size < team.size
    slower = 2 if serial else 1  # than a recount that is shared
    if removed <= left // (_PUSH_COST * slower):
        return PUSH
    # If edges joined vertices at random, this many would have both ends among the survivors. A copy
    # costs about two scans, and pays if it makes the later ones five times shorter.
    expected = left * (left / (left + removed))
    return COMPACT if large and 5 * expected < whole else RECOUNT


@step
def recount(team: Team, g: Lists, p: Peeling, degree_sum: int) -> int:
    """Count each survivor's living neighbours. Takes their old degree sum, and returns the new."""
    work = min(2 * degree_sum, scan_work(g))  # their lists also hold vertices that died earlier
    return parallel_for(team, _recount, len(p.alive), work, (g, p))


@step
def _recount(first: int, last: int, g: Lists, p: Peeling) -> int:
    batch = scratch(p.queue, _TWO_BATCHES)
    count = total = signed(0)
    for w in range(first, last):
        word = p.alive[unsigned(w)]
        while word:
            batch[unsigned(count)] = 64 * w + trailing_zeros(word)
            count, word = count + 1, without_lowest(word)
        if count < _BATCH and w < last - 1:
            continue
        for i in range(count):
            prefetch_lists(g, batch, i, count)
            v = batch[i]
            degree = count_members(p.alive, g.adjacent, g.weight, g.start[v], g.stop[v])
            p.degree[v] = degree = degree + loop_degree(g, v)
            total += degree
        count = 0
    return total


@step
def push(
    team: Team, g: Lists, p: Peeling, head: int, tail: int, limit: Limit, cascade: bool
) -> tuple[int, int]:
    """Take the edges of `queue[head:tail]` from their living ends.

    A vertex whose degree falls to `limit` joins the queue. With `cascade`, the thread that saw it
    fall takes its edges too, from a queue of its own, and a later `select` removes it.
    Returns the new tail, and by how much the degrees fell in all.
    """
    length = scan_work(g) // len(g.start)
    if not present(g.weight) and not present(g.cost):
        length = max(length, min(limit.top, len(g.adjacent) // (tail - head)))
    work = _PUSH_COST * length * (tail - head)
    team = _writers(team, p, work)
    args = g, p, head, limit, _WAVES if cascade else 0, is_shared(team, work)
    lowered = parallel_for(team, _push, tail - head, work, args)
    return p.shared[_TAIL], lowered


@step
def _push(
    first: int, last: int, g: Lists, p: Peeling, head: int, limit: Limit, waves: int, atomic: bool
) -> int:
    targets, weights = scratch(p.queue, _TWO_BATCHES), scratch(g.weight, _TWO_BATCHES)
    own, spare = scratch(p.queue, _OWN), scratch(p.queue, _OWN)
    wave, lowered = p.queue[head + first : head + last], 0
    while len(wave):
        i, e, kept = signed(0), g.start[wave[0]], signed(0)
        while i < len(wave):
            i, e, count = _gather_living(g, p, wave, i, e, targets, weights)
            fallen, less = _lower(g, p, targets, weights, count, limit, atomic)
            lowered += less
            if waves and kept + fallen <= _OWN:
                for j in range(fallen):
                    own[unsigned(kept + j)] = targets[j]
                kept += fallen
            elif fallen:
                _enqueue(p, targets, fallen)
        wave, own, spare, waves = own[:kept], spare, own, waves - 1
    return lowered


@inline
def _gather_living(
    g: Lists, p: Peeling, wave: Array, i: int, e: int, targets: Array, weights: Array
) -> tuple[int, int, int]:
    """Gather a batch of living neighbours, from arc e of `wave[i]` on. That leaves this loop no
    branches to guess, and the next no lists to wait for. Returns the next i and e, and the count.
    """
    count = signed(0)
    while count < _BATCH and i < len(wave):
        stop = g.stop[wave[unsigned(i)]]
        end = min(stop, e + _BATCH)
        count = copy_members(p.alive, g.adjacent, g.weight, e, end, targets, weights, count)
        e, i = end, i + (end == stop)
        if end == stop and i < len(wave):
            prefetch_lists(g, wave, i, len(wave))
            e = g.start[wave[unsigned(i)]]
    return i, e, count


@inline
def _lower(
    g: Lists, p: Peeling, targets: Array, weights: Array, count: int, limit: Limit, atomic: bool
) -> tuple[int, int]:
    """Lower the degree of each target, and move those that fall to the limit to the front.

    Returns their number, and by how much the degrees fell.
    """
    fallen = lowered = signed(0)
    ahead = min(count, _AHEAD) if atomic or len(p.degree) > _CACHED else 0
    for i in range(ahead):
        prefetch_to_write(p.degree, targets[i])
    for i in range(count):
        v, weight = targets[i], amount(weights, i)
        if ahead:
            prefetch_to_write(p.degree, targets[unsigned(min(i + _AHEAD, count - 1))])
        if atomic:
            before = signed(fetch_sub(p.degree, v, weight))
        else:
            before = signed(p.degree[v])
            p.degree[v] = before - weight
        lowered += weight
        if present(g.weight) or present(g.cost):
            fell = _within(g, v, before - weight, limit) & (not _within(g, v, before, limit))
        else:
            fell = before == limit.top + 1
        if fell:
            targets[unsigned(fallen)] = v
            fallen += 1
    return fallen, lowered
