"""The parallel steps that peeling is made of. Every member of a team calls each of them.

`select` removes the vertices of low degree. The survivors' degrees are then put right in one of
three ways: `push` walks the removed vertices' edges and lowers degrees atomically; `recount` walks
the survivors' edges and needs no atomics; compacting recounts while it copies what is left.

A removed vertex's degree is replaced by DEAD plus a stamp, which says when it was removed.
"""

from typing import Any, NamedTuple

import numpy as np

from dsdbench.engine.subgraph import (
    Lists,
    Subgraph,
    degree_of,
    look_ahead,
    loop_degree,
    next_members,
)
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
    product_less,
    trailing_zeros,
)
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import amount, onward, present
from dsdbench.kernels.team import SCRATCH, Team, claim, combine, own_part, reserve, spend

DEAD, _DEAD_WEIGHTED = 1 << 31, 1 << 62
PUSH, RECOUNT, COMPACT = range(3)

_PUSH_COST = 4  # of pushing along an edge, in edges recounted
_WORTH_COMPACTING = 1 << 16  # below this, returning to Python costs more than it saves
_CACHED = 1 << 17  # so few degrees need no prefetching
_OWN = SCRATCH // 2  # a thread's own queue, a ring; the rest of its scratch holds the targets
_BATCH = (SCRATCH - _OWN - SLACK) // 2


class Limit(NamedTuple):
    """A vertex is removed if its degree is at most `top`, or with costs, `top` × cost / `per`."""

    top: int
    per: int


class Peeling(NamedTuple):
    """The state that a team shares while it peels one subgraph."""

    degree: Array  # padded with dead vertices to whole words
    alive: Array  # a bitmap
    doomed: Array  # a bitmap of what the last `select` removed
    queue: Array  # removed vertices whose edges are still to be pushed
    weights: Any  # with weights, SCRATCH places for each thread, beside its targets


def dead_mark(g: Lists) -> int:
    return DEAD if g.weight is None else _DEAD_WEIGHTED


@inline
def dead(g: Lists) -> int:
    """`dead_mark`, for kernels."""
    return _DEAD_WEIGHTED if present(g.weight) else DEAD


def begin(graph: Subgraph, threads: int) -> Peeling:
    """Room for the state, which `revive` fills in."""
    words, weighted = (graph.size + 63) // 64, graph.lists.weight is not None
    return Peeling(
        np.empty(64 * words, np.int64 if weighted else np.uint32),
        np.empty(words, np.uint64),
        np.empty(words, np.uint64),
        np.empty(graph.size, np.uint32),
        np.empty(threads * SCRATCH, np.int64) if weighted else None,
    )


@step
def revive(team: Team, g: Lists, p: Peeling) -> None:
    """Make every vertex alive."""
    first, last = own_part(team, len(p.alive))
    end = max(64 * first, min(64 * last, len(g.start)))
    for v in range(unsigned(64 * first), unsigned(end)):
        p.degree[v] = degree_of(g, v)
    for v in range(end, 64 * last):
        p.degree[v] = dead(g)
    for w in range(first, last):
        p.alive[w] = below(p.degree, w, dead(g))
    teams.barrier(team)


@inline
def _within(g: Lists, v: int, degree: int, limit: Limit) -> bool:
    if present(g.cost):
        return not product_less(limit.top, amount(g.cost, v), degree, limit.per)
    return degree <= limit.top


@inline
def stamp_word(g: Lists, degree: Array, w: int, word: int, stamp: int) -> tuple[int, int, int]:
    """Stamp the vertices of one word. Return their cost, their degree sum and their top degree."""
    cost = total = most = 0
    while word:
        v = unsigned(64 * w + trailing_zeros(word))
        cost, total, most = cost + amount(g.cost, v), total + degree[v], max(most, degree[v])
        degree[v] = dead(g) + stamp
        word = without_lowest(word)
    return cost, total, most


@step
def select(team: Team, g: Lists, p: Peeling, limit: Limit, stamp: int) -> tuple[int, int, int, int]:
    """Remove every vertex within the limit. Returns their number, cost, degree sum, top degree."""
    removed = cost = total = top = 0
    first, last = own_part(team, len(p.alive))
    spend(team, 8 * (last - first))
    for w in range(first, last):
        low = rest = p.alive[unsigned(w)]
        if low and not present(g.cost):
            low = below(p.degree, w, limit.top + 1)
        while rest and present(g.cost):
            v = 64 * w + trailing_zeros(rest)
            low ^= unsigned(not _within(g, v, p.degree[unsigned(v)], limit)) << unsigned(v & 63)
            rest = without_lowest(rest)
        p.doomed[unsigned(w)] = low
        if low:
            p.alive[unsigned(w)] ^= low
            costs, degrees, most = stamp_word(g, p.degree, w, low, stamp)
            removed, cost, total = removed + popcount(low), cost + costs, total + degrees
            top = max(top, most)
    removed, cost, total, _, top = combine(team, removed, cost, total, 0, top)
    return removed, cost, total, top


@step
def select_queued(
    team: Team, g: Lists, p: Peeling, head: int, tail: int, stamp: int
) -> tuple[int, int, int, int]:
    """Remove the vertices `queue[head:tail]`. Returns what `select` does."""
    cost = total = top = 0
    first, last = own_part(team, tail - head)
    for i in range(head + first, head + last):
        v = p.queue[i]
        cost, total, top = cost + amount(g.cost, v), total + p.degree[v], max(top, p.degree[v])
        p.degree[v] = dead(g) + stamp
        fetch_xor(p.alive, v >> 6, bit(v))
    cost, total, _, _, top = combine(team, cost, total, 0, 0, top)
    return tail - head, cost, total, top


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
def choose(g: Lists, living: int, removed_degrees: int, surviving_degrees: int, whole: int) -> int:
    """The cheapest way to put the survivors' degrees right. `whole` is the degree sum of `g`."""
    large = len(g.adjacent) + len(g.start) > _WORTH_COMPACTING
    if large and 16 * living < len(g.start):
        return COMPACT
    if removed_degrees <= surviving_degrees // _PUSH_COST:
        return PUSH
    # If edges joined vertices at random, this many would have both ends among the survivors.
    expected = surviving_degrees * (surviving_degrees / (surviving_degrees + removed_degrees))
    return COMPACT if large and 5 * expected < whole else RECOUNT


@step
def recount(team: Team, g: Lists, p: Peeling) -> int:
    """Count each survivor's living neighbours. Returns the new degree sum."""
    total = 0
    count = next_members(team, g, p.alive)
    while count:
        for i in range(count):
            look_ahead(g, team.scratch, i, count)
            v = team.scratch[i]
            degree = count_members(p.alive, g.adjacent, g.weight, g.start[v], g.stop[v])
            degree += loop_degree(g, v)
            p.degree[v] = degree
            total += degree
        count = next_members(team, g, p.alive)
    return combine(team, total, 0, 0, 0, 0)[0]


@inline
def _lower(
    team: Team, g: Lists, p: Peeling, count: int, limit: Limit, far: bool
) -> tuple[int, int]:
    """Lower the degree of each target in the scratch. Move those that fall to the limit to the
    front. Returns their number, and by how much the degrees fell."""
    targets, degree = team.scratch[_OWN:], p.degree
    fallen = lowered = 0
    for i in range(min(count, 24) * far):
        prefetch_to_write(degree, targets[i])
    for i in range(count):
        if far and i + 24 < count:  # an atomic waits for its cache line, so ask for the line early
            prefetch_to_write(degree, targets[unsigned(i + 24)])
        v, weight = targets[unsigned(i)], amount(p.weights, SCRATCH * team.me + i)
        if far and team.size > 1:
            before = signed(fetch_sub(degree, v, weight))
        else:
            before = signed(degree[v])
            degree[v] = before - weight
        lowered += weight
        if present(g.weight) or present(g.cost):
            fell = _within(g, v, before - weight, limit) & (not _within(g, v, before, limit))
        else:
            fell = before == limit.top + 1
        if fell:
            targets[unsigned(fallen)] = v
            fallen += 1
    return fallen, lowered


@step
def push(
    team: Team, g: Lists, p: Peeling, head: int, tail: int, limit: Limit, cascade: bool
) -> tuple[int, int]:
    """Take the edges of `queue[head:tail]` from their living ends.

    A vertex whose degree falls to `limit` joins the queue. With `cascade`, the thread that saw it
    fall peels it at once, from its own queue, unless that is full.
    Returns the new tail, and by how much the degrees fell in all.
    """
    own, targets = team.scratch[:_OWN], team.scratch[_OWN:]
    weights = onward(p.weights, SCRATCH * team.me)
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
        count = work = 0
        while count < _BATCH:
            if e == stop:
                if taken == held:
                    break
                at = taken % _OWN
                look_ahead(g, own, at, min(_OWN, at + held - taken))
                e, stop = g.start[own[at]], g.stop[own[at]]
                taken += 1
            end = min(stop, e + _BATCH)
            count = copy_members(p.alive, g.adjacent, g.weight, e, end, targets, weights, count)
            work += end - e + 8
            e = end
        spend(team, work)
        if team.size > 1 or len(p.degree) > _CACHED:  # so each case gets a loop of its own
            fallen, less = _lower(team, g, p, count, limit, True)
        else:
            fallen, less = _lower(team, g, p, count, limit, False)
        lowered += less
        if cascade and held - taken + fallen <= _OWN:
            for i in range(fallen):
                own[(held + i) % _OWN] = targets[i]
            held += fallen
        elif fallen:
            at = tail + reserve(team, fallen)
            for i in range(fallen):
                p.queue[at + i] = targets[i]
            queued += fallen
    queued, lowered, _, _, _ = combine(team, queued, lowered, 0, 0, 0)
    return tail + queued, lowered
