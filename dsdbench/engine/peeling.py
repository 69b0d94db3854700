"""The parallel steps that peeling is made of. Every member of a team calls each of them.

`select` removes the vertices of low degree. The survivors' degrees are then put right in one of
three ways: `push` walks the removed vertices' edges and lowers degrees atomically; `recount` walks
the survivors' edges and needs no atomics; compacting recounts while it copies what is left.

A removed vertex's degree is replaced by DEAD plus a stamp, which says when it was removed.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, look_ahead, loop_degree, next_members
from dsdbench.kernels import team as teams
from dsdbench.kernels.bitmap import (
    SLACK,
    below,
    bit,
    copy_members,
    count_members,
    list_members,
    without_lowest,
)
from dsdbench.kernels.intrinsics import (
    fetch_sub,
    fetch_xor,
    popcount,
    prefetch_to_write,
    trailing_zeros,
)
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import SCRATCH, Team, claim, combine, reserve

DEAD = 1 << 31
PUSH, RECOUNT, COMPACT = range(3)

_PUSH_COST = 4  # of pushing along an edge, in edges recounted
_WORTH_COMPACTING = 1 << 16  # below this, returning to Python costs more than it saves
_CACHED = 1 << 17  # so few degrees need no prefetching
_OWN = SCRATCH // 2  # a thread's own queue, a ring; the rest of its scratch holds the targets
_BATCH = (SCRATCH - _OWN - SLACK) // 2


class Peeling(NamedTuple):
    """The state that a team shares while it peels one subgraph."""

    degree: Array  # padded with dead vertices to whole words
    alive: Array  # a bitmap
    doomed: Array  # a bitmap of what the last `select` removed
    queue: Array  # removed vertices whose edges are still to be pushed


def begin(graph: Subgraph, threads: int) -> Peeling:
    """The state in which every vertex is alive."""
    words = (graph.size + 63) // 64
    state = Peeling(
        np.empty(64 * words, np.uint32),
        np.empty(words, np.uint64),
        np.empty(words, np.uint64),
        np.empty(graph.size, np.uint32),
    )
    teams.run(graph.team_size(threads), _begin, graph.lists, state)
    return state


@inline
def own_part(team: Team, count: int) -> tuple[int, int]:
    """This member's range of `count` items that all cost the same."""
    return count * team.me // team.size, count * (team.me + 1) // team.size


@kernel
def _begin(team: Team, g: Lists, p: Peeling) -> None:
    first, last = own_part(team, len(p.alive))
    end = max(64 * first, min(64 * last, len(g.start)))
    for v in range(unsigned(64 * first), unsigned(end)):
        p.degree[v] = g.stop[v] - g.start[v]
    for v in range(unsigned(64 * first), unsigned(min(end, len(g.loops)))):
        p.degree[v] += g.loops[v]
    for v in range(end, 64 * last):
        p.degree[v] = DEAD
    for w in range(first, last):
        p.alive[w] = below(p.degree, w, DEAD)


@inline
def _stamp(degree: Array, w: int, word: int, stamp: int) -> tuple[int, int]:
    """Stamp the vertices of one word. Return the sum and the greatest of their degrees."""
    total = most = 0
    while word:
        v = unsigned(64 * w + trailing_zeros(word))
        total += degree[v]
        most = max(most, degree[v])
        degree[v] = DEAD + stamp
        word = without_lowest(word)
    return total, most


@step
def select(
    team: Team, p: Peeling, limit: int, stamp: int, pushed: int
) -> tuple[int, int, int, int, int]:
    """Remove every vertex of degree ≤ `limit`.

    Those of degree ≤ `pushed` were peeled by a cascade at that level, and get it as their stamp.
    Returns their number and degree sum, then the number, degree sum and top degree of the others.
    """
    late = late_degrees = removed = removed_degrees = top = 0
    first, last = own_part(team, len(p.alive))
    for w in range(unsigned(first), unsigned(last)):
        low = below(p.degree, w, limit + 1) if p.alive[w] else unsigned(0)
        if low:
            p.alive[w] ^= low
            cascaded = below(p.degree, w, pushed + 1)
            low ^= cascaded
            late += popcount(cascaded)
            late_degrees += _stamp(p.degree, signed(w), cascaded, pushed)[0]
            total, most = _stamp(p.degree, signed(w), low, stamp)
            removed += popcount(low)
            removed_degrees += total
            top = max(top, most)
        p.doomed[w] = low
    return combine(team, (late, late_degrees, removed, removed_degrees, top))


@step
def select_queued(team: Team, p: Peeling, head: int, tail: int, stamp: int) -> tuple[int, int]:
    """Remove the vertices `queue[head:tail]`. Returns their degree sum and top degree."""
    total = top = 0
    first, last = own_part(team, tail - head)
    for i in range(head + first, head + last):
        v = p.queue[i]
        total += p.degree[v]
        top = max(top, p.degree[v])
        p.degree[v] = DEAD + stamp
        fetch_xor(p.alive, v >> 6, bit(v))
    total, _, _, _, top = combine(team, (total, 0, 0, 0, top))
    return total, top


@step
def enqueue(team: Team, p: Peeling) -> None:
    """Start the queue afresh with the vertices that `select` removed."""
    first, last = own_part(team, len(p.doomed))
    count = 0
    for w in range(unsigned(first), unsigned(last)):
        count += popcount(p.doomed[w])
    list_members(p.doomed, first, last, p.queue[reserve(team, count) :])
    teams.barrier(team)


@inline
def choose(g: Lists, living: int, removed_degrees: int, surviving_degrees: int) -> int:
    """The cheapest way to put the survivors' degrees right."""
    large = len(g.adjacent) + len(g.start) > _WORTH_COMPACTING
    if large and 16 * living < len(g.start):
        return COMPACT
    if _PUSH_COST * removed_degrees <= surviving_degrees:
        return PUSH
    # If edges joined vertices at random, this many would have both ends among the survivors.
    expected = surviving_degrees * (surviving_degrees / (surviving_degrees + removed_degrees))
    return COMPACT if large and 5 * expected < len(g.adjacent) else RECOUNT


@step
def recount(team: Team, g: Lists, p: Peeling) -> int:
    """Count each survivor's living neighbours. Returns the new degree sum."""
    total = 0
    count = next_members(team, g, p.alive)
    while count:
        for i in range(count):
            look_ahead(g, team.scratch, i, count)
            v = team.scratch[i]
            degree = count_members(p.alive, g.adjacent, g.start[v], g.stop[v]) + loop_degree(g, v)
            p.degree[v] = degree
            total += degree
        count = next_members(team, g, p.alive)
    return combine(team, (total, 0, 0, 0, 0))[0]


@inline
def _lower(team: Team, degree: Array, targets: Array, count: int, limit: int) -> int:
    """Lower each target's degree. Move those that fall to `limit` to the front, and count them."""
    fallen = 0
    if team.size == 1 and len(degree) <= _CACHED:
        for i in range(count):
            v = targets[i]
            degree[v] -= 1
            if degree[v] == limit:
                targets[unsigned(fallen)] = v
                fallen += 1
        return fallen
    for i in range(min(count, 24)):
        prefetch_to_write(degree, targets[i])
    for i in range(count):
        if i + 24 < count:  # an atomic waits for its cache line, so ask for the line early
            prefetch_to_write(degree, targets[unsigned(i + 24)])
        v = targets[i]
        if team.size > 1:
            before = fetch_sub(degree, v, 1)
        else:
            before = degree[v]
            degree[v] = before - 1
        if before == limit + 1:
            targets[unsigned(fallen)] = v
            fallen += 1
    return fallen


@step
def push(
    team: Team, g: Lists, p: Peeling, head: int, tail: int, limit: int, cascade: bool
) -> tuple[int, int]:
    """Take the edges of `queue[head:tail]` from their living ends.

    A vertex whose degree falls to `limit` joins the queue. With `cascade`, the thread that saw it
    fall peels it at once, from its own queue, unless that is full.
    Returns the new tail, and by how much the degrees fell in all.
    """
    own, targets = team.scratch[:_OWN], team.scratch[_OWN:]
    stride = max(1, min(_OWN // 4, (tail - head) // (8 * team.size - 7)))
    queued = lowered = 0
    taken = held = e = stop = 0
    while True:
        if taken == held and e == stop:
            first = head + claim(team, stride)
            if first >= tail:
                break
            taken, held = 0, min(stride, tail - first)
            for i in range(held):
                own[i] = p.queue[first + i]
        # Gathering the living neighbours first leaves one loop no branches, and the next no waits.
        count = 0
        while count < _BATCH:
            if e == stop:
                if taken == held:
                    break
                at = taken % _OWN
                look_ahead(g, own, at, min(_OWN, at + held - taken))
                e, stop = g.start[own[at]], g.stop[own[at]]
                taken += 1
            end = min(stop, e + _BATCH)
            count = copy_members(p.alive, g.adjacent, e, end, targets, count)
            e = end
        lowered += count
        fallen = _lower(team, p.degree, targets, count, limit)
        if cascade and held - taken + fallen <= _OWN:
            for i in range(fallen):
                own[(held + i) % _OWN] = targets[i]
            held += fallen
        elif fallen:
            at = tail + reserve(team, fallen)
            for i in range(fallen):
                p.queue[at + i] = targets[i]
            queued += fallen
    queued, lowered, _, _, _ = combine(team, (queued, lowered, 0, 0, 0))
    return tail + queued, lowered
