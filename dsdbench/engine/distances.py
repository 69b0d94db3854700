"""How far each vertex is from spare room, along edges that can take more load: a parallel search.

A wide level is searched from the other side, by the vertices that are still to be found, each of
which stops at the first way out that it sees (Beamer, Asanović and Patterson, 2012).
"""

from typing import NamedTuple

from dsdbench.engine.split import own
from dsdbench.engine.subgraph import Lists
from dsdbench.kernels.intrinsics import exchange, prefetch
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import SCRATCH, Team, combine, own_part, reserve, spend


class Loads(NamedTuple):
    """A split, as the kernels that move load see it."""

    half: Array
    tilt: Array
    excess: Array  # load less room
    label: Array  # at most the distance to spare room; n or more means there is none
    order: Array  # the vertices that have a distance, nearest first
    near: Array  # whether it may still be next to spare room; no flow ever brings that back


@step
def _hand_in(team: Team, s: Loads, end: int, count: int) -> int:
    """Move the scratch to the level that starts at `end`, and return how many it held."""
    at = end + reserve(team, count)
    for i in range(count):
        s.order[unsigned(at + i)] = team.scratch[i]
    return count


@inline
def _outward(
    team: Team, g: Lists, s: Loads, head: int, end: int, level: int
) -> tuple[int, int, int]:
    n, found, over, work, count = len(s.label), 0, 0, 0, signed(0)
    first, last = own_part(team, end - head)
    for i in range(head + first, head + last):
        v = s.order[unsigned(i)]
        if i + 12 < head + last:
            prefetch(g.start, s.order[unsigned(i + 12)])
            prefetch(g.stop, s.order[unsigned(i + 12)])
            prefetch(g.adjacent, g.start[s.order[unsigned(i + 6)]])
            prefetch(s.tilt, g.start[s.order[unsigned(i + 6)]])
        half, e, stop = own(s.half, v), g.start[v], g.stop[v]
        work += stop - e
        while e < stop:
            # Gathering first leaves the loop over the edges no branch to guess.
            seen, until = count, min(stop, e + SCRATCH // 2 - 1)
            for arc in range(unsigned(e), unsigned(until)):
                u = g.adjacent[arc]
                team.scratch[unsigned(seen)] = u
                seen += (s.label[u] >= n) & (s.tilt[arc] < half * amount(g.weight, arc))
            for j in range(unsigned(count), unsigned(seen)):
                u = team.scratch[j]
                mark = s.label[u] if team.size == 1 else exchange(s.label, u, level)
                if mark >= n:
                    s.label[u], team.scratch[unsigned(count)] = level, u
                    count, over = count + 1, over + mark - n
            e = until
            if count >= SCRATCH // 2:
                spend(team, 64 * count)
                found, count = found + _hand_in(team, s, end, count), 0
    return found + _hand_in(team, s, end, count), over, work


@inline
def _inward(team: Team, g: Lists, s: Loads, end: int, level: int) -> tuple[int, int, int]:
    """Also finds level 0, which needs no way out."""
    n, found, over, work, count = len(s.label), 0, 0, 0, signed(0)
    first, last = own_part(team, n)
    for v in range(first, last):
        near = False
        if level == 0:
            s.near[unsigned(v)] = s.label[unsigned(v)] <= 1
            s.label[unsigned(v)] = n + (s.excess[unsigned(v)] > 0)
            near = s.excess[unsigned(v)] < 0
        elif s.label[unsigned(v)] >= n and (level > 1 or s.near[unsigned(v)]):
            half = own(s.half, v)
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                work += 1
                if (s.label[g.adjacent[e]] < level) & (s.tilt[e] > -half * amount(g.weight, e)):
                    near = True
                    break
        if near:
            s.label[unsigned(v)], team.scratch[unsigned(count)] = level, v
            count, over = count + 1, over + (s.excess[unsigned(v)] > 0)
            if count == SCRATCH:
                found, count = found + _hand_in(team, s, end, count), 0
    return found + _hand_in(team, s, end, count), over, work


@step
def measure(team: Team, g: Lists, s: Loads, again: bool) -> tuple[int, int, int, int, int]:
    """Set labels to the true distances, until every vertex with an excess has one.

    Returns how many vertices have one, how far the others are at least, how many of those with an
    excess were found and were not, and the edges scanned.
    """
    n = len(s.label)
    degree = len(g.adjacent) // n + 1
    head = end = level = movable = cost = signed(0)
    first, last = own_part(team, n)
    sought = 0
    for v in range(unsigned(first), unsigned(last)):
        sought += s.excess[v] > 0
    sought = combine(team, sought, 0, 0, 0, 0)[0]
    while end < n and (head < end or level == 0) and not 0 < movable == sought:
        wide = 2 * (end - head) > n - end and (end - head) * degree > 4 * n
        if level <= again or wide:
            found, over, work = _inward(team, g, s, end, level)
        else:
            found, over, work = _outward(team, g, s, head, end, level)
        spend(team, work + found)
        found, over, work, _, _ = combine(team, found, over, work, 0, 0)
        cost += work
        head, end, level, movable = end, end + found, level + 1, movable + over
    return end, level if movable == sought else n, movable, sought - movable, cost
