"""Global relabelling: each vertex's distance to a deficit, by a search of the residual graph.

A wide level is searched bottom-up, by the vertices that are still to be found, each of which stops
at the first way out that it sees.

Beamer, Asanović and Patterson, "Direction-Optimizing Breadth-First Search", 2012.
"""

from typing import NamedTuple

from dsdbench.engine.flow import Flow, residual, reverse_residual
from dsdbench.engine.lists import VERTEX_WORK, Lists, arcs_of, prefetch_lists, scan_work
from dsdbench.kernels.intrinsics import exchange, fetch_add
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import scratch
from dsdbench.kernels.team import Team, is_shared, parallel_for

_BATCH = 1 << 10  # vertices that a thread finds before it adds them to the level
_TWO_BATCHES = 2 * _BATCH + 1
# Bottom-up pays once the level is over half of what is left, and its arcs outnumber by far the
# vertices, each of which that step must look at. These play the parts of Beamer's α and β.
_ALPHA, _BETA = 2, 4


class Labels(NamedTuple):
    label: Array  # at most the distance to a deficit; n or more means that there is no way to one
    order: Array  # the vertices that the last search found, nearest first
    near: Array  # whether it may still be next to a deficit; no push ever brings that back


class Search(NamedTuple):
    """What a global relabelling found."""

    found: int  # vertices, which have their distance as their label
    beyond: int  # the least distance of any other
    active: int  # vertices with an excess that can reach a deficit
    stuck: int  # those that cannot
    work: int


@step
def global_relabel(team: Team, g: Lists, f: Flow, s: Labels, again: bool) -> Search:
    """Search until every vertex with an excess is found; if there is none, until all are.

    `again` says that the labels are those of an earlier search and the pushes since.
    """
    n, tail = len(s.label), scratch(f.excess, 1)
    tail[0] = 0
    sought = parallel_for(team, _find_deficits, n, 2 * n, (f, s, again, tail))
    length, head, end = scan_work(g) // n, signed(0), tail[0]
    level, active, work = signed(1), signed(0), signed(0)
    while head < end < n and not 0 < active == sought:
        width = end - head
        wide = _ALPHA * width > n - end and width * (length - VERTEX_WORK + 1) > _BETA * n
        if wide or (again and level == 1):
            guess = n + (n - end) * length // 4  # most stop early
            more, scanned = parallel_for(team, _bottom_up, n, guess, (g, f, s, level, tail))
        else:
            args = g, f, s, level, tail, head, is_shared(team, width * length)
            more, scanned = parallel_for(team, _top_down, width, width * length, args)
        head, end, level, active, work = end, tail[0], level + 1, active + more, work + scanned
    return Search(end, level if active == sought else n, active, sought - active, work)


@inline
def _add_to_level(s: Labels, tail: Array, batch: Array, count: int) -> None:
    at = fetch_add(tail, 0, count)
    for i in range(count):
        s.order[unsigned(at + i)] = batch[i]


@step
def _find_deficits(first: int, last: int, f: Flow, s: Labels, again: bool, tail: Array) -> int:
    """They are level 0. The others get the label n, or n + 1 with an excess. Counts those."""
    batch, n, count, sought = scratch(s.order, _BATCH), len(s.label), signed(0), 0
    for v in range(first, last):
        excess = f.excess[unsigned(v)]
        s.near[unsigned(v)] = not again or s.label[unsigned(v)] <= 1
        s.label[unsigned(v)] = 0 if excess < 0 else n + (excess > 0)
        batch[unsigned(count)] = v
        count, sought = count + (excess < 0), sought + (excess > 0)
        if count == _BATCH or v == last - 1:
            _add_to_level(s, tail, batch, count)
            count = 0
    return sought


@step
def _top_down(
    first: int,
    last: int,
    g: Lists,
    f: Flow,
    s: Labels,
    level: int,
    tail: Array,
    head: int,
    atomic: bool,
) -> tuple[int, int]:
    """Returns how many vertices with an excess it found, and the arcs that it scanned."""
    batch, n = scratch(s.order, _TWO_BATCHES), len(s.label)
    count = active = scanned = signed(0)
    for i in range(head + first, head + last):
        prefetch_lists(g, s.order, i, head + last)
        start, stop = g.start[s.order[unsigned(i)]], g.stop[s.order[unsigned(i)]]
        scanned += stop - start
        while start < stop:
            seen, end = count, min(stop, start + _BATCH)
            for e in range(unsigned(start), unsigned(end)):  # gathering leaves no branch to guess
                batch[unsigned(seen)] = u = g.adjacent[e]
                seen += (s.label[u] >= n) & (reverse_residual(g, f, e) > 0)
            for j in range(unsigned(count), unsigned(seen)):
                u = batch[j]
                mark = signed(exchange(s.label, u, level) if atomic else s.label[u])
                if mark >= n:
                    s.label[u], batch[unsigned(count)] = level, u
                    count, active = count + 1, active + mark - n
            start = end
            if count >= _BATCH:
                _add_to_level(s, tail, batch, count)
                count = 0
    _add_to_level(s, tail, batch, count)
    return active, scanned


@step
def _bottom_up(
    first: int, last: int, g: Lists, f: Flow, s: Labels, level: int, tail: Array
) -> tuple[int, int]:
    """Returns what `_top_down` does."""
    batch, n = scratch(s.order, _BATCH), len(s.label)
    count = active = scanned = signed(0)
    for v in range(unsigned(first), unsigned(last)):
        if s.label[v] < n or (level == 1 and not s.near[v]):
            continue
        for e in arcs_of(g, v):
            scanned += 1
            if (s.label[g.adjacent[e]] < level) & (residual(g, f, e) > 0):
                s.label[v], batch[unsigned(count)] = level, v
                count, active = count + 1, active + (f.excess[v] > 0)
                break
        if count == _BATCH:
            _add_to_level(s, tail, batch, count)
            count = 0
    _add_to_level(s, tail, batch, count)
    return active, scanned
