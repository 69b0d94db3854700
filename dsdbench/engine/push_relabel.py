"""Maximum flow by push-relabel: first in first out, with global relabelling, from any start.

The vertices are cut into *regions*, one for each thread, and a region's arcs and excesses are
written only by the thread that has it. What it pushes into another region goes to its outbox, and
is delivered between rounds, so nothing is atomic. Labels read across regions may be stale. That can
only misdirect load: the flow ends when a fresh search shows that none can move, and the cut is then
the same on any threads.

Two departures from the textbook are ours. Before the first search, excesses and deficits are
cancelled against each other in one ordered sweep. And a vertex with a whole edge too much accepts
no more, or one narrow way out would draw all excess towards it and back.

Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem", 1988.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import Flow, capacity, residual, reverse_residual
from dsdbench.engine.labels import Labels, Search, global_relabel
from dsdbench.engine.lists import VERTEX_WORK, Lists, arc_to, scan_work
from dsdbench.graph.edges import ends, pair_of
from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, flag, inline, signed, step, unsigned
from dsdbench.kernels.team import Team, parallel_for

MAXIMUM, CUT_FOUND, TOO_FAR = range(3)  # how it ended

_PUSH_WORK = 12  # of taking up a vertex, or of a push, in arcs scanned
_ROUND_WORK = 1 << 14  # between two deliveries: long enough to pay for two handovers
_MESSAGES = 1 << 11  # that an outbox holds; a round of nothing but pushes sends fewer
_NO_WAY = 1 << 31  # above every label
_GOLDEN = 40503  # 2¹⁶ over the golden ratio, whose multiples are spread evenly

# A region's row: its range of vertices, its queue's first place and length, the vertices that are
# owed a turn since the last search, and its outbox, of arcs and amounts in turn.
_FIRST, _LAST, _HEAD, _LENGTH, _OWED, _SENT, _OUTBOX = range(7)


class Queues(NamedTuple):
    current: Array  # the arc at which each vertex resumes
    queued: Array  # whether it is waiting
    queue: Array  # a ring for each region, in the region's own range of places
    regions: Array  # a row for each


def region_rows(count: int) -> Array:
    """Room for the regions. A single one sends no messages."""
    return np.empty((count, _OUTBOX + (count > 1) * (2 * _MESSAGES + 9)), np.int64)


@step
def push_relabel(
    team: Team, g: Lists, f: Flow, s: Labels, q: Queues, order: Array, any_cut: bool, farthest: int
) -> int:
    """Move excess to deficits. The vertices left with a label of n or more cannot reach one.

    Imbalances are first cancelled in the given `order` of the vertices, unless it is empty. With
    `any_cut`, stop as soon as some excess is seen to be stuck. Give up if some is over `farthest`
    arcs from a deficit.
    """
    n, regions = len(s.label), len(q.regions)
    _cut_regions(g, q)
    if len(order):
        parallel_for(team, _cancel_imbalances, regions, scan_work(g), (g, f, q, order))
    search = global_relabel(team, g, f, s, flag(False))
    while search.active:
        if any_cut and search.stuck:
            return CUT_FOUND
        if s.label[s.order[search.found - 1]] > farthest:
            return TOO_FAR
        waiting = owed = parallel_for(team, _fill_queues, regions, 4 * n, (g, s, q, search))
        # Push for about as long as a search takes. But give every vertex a turn, or the nearest
        # might never get one.
        budget = search.work + 4 * n + _PUSH_WORK * search.found
        while waiting and (budget >= 0 or owed):
            guess = min(regions * _ROUND_WORK, waiting * (scan_work(g) // n + _PUSH_WORK))
            work, sent, waiting, owed = parallel_for(team, _round, regions, guess, (g, f, s, q))
            if sent:
                waiting = parallel_for(team, _deliver, regions, 2 * _PUSH_WORK * sent, (g, f, q))
            budget -= work
        search = global_relabel(team, g, f, s, flag(True))
    return MAXIMUM


@inline
def _cut_regions(g: Lists, q: Queues) -> None:
    """Give them about equal work."""
    v = work = 0
    for r in range(len(q.regions)):
        q.regions[r, _FIRST], last = v, r == len(q.regions) - 1
        while not last and v < len(g.start) and work * len(q.regions) < (r + 1) * scan_work(g):
            v, work = v + 1, work + VERTEX_WORK + g.stop[v] - g.start[v]
        q.regions[r, _LAST] = len(g.start) if last else v


@inline
def _receive(g: Lists, f: Flow, u: int, v: int, load: int) -> None:
    """u's half of a push from v."""
    f.moved[arc_to(g, u, v)] -= load
    f.excess[unsigned(u)] += load


@step
def _cancel_imbalances(begin: int, end: int, g: Lists, f: Flow, q: Queues, order: Array) -> None:
    """In order, each vertex hands its excess or its deficit to later ones of its region."""
    for r in range(begin, end):
        first, last, later = q.regions[r, _FIRST], q.regions[r, _LAST], q.queued
        for v in range(unsigned(first), unsigned(last)):
            later[v] = True
        for i in range(len(order)):
            v = signed(order[i])
            if not first <= v < last:
                continue
            later[unsigned(v)], left = False, f.excess[unsigned(v)]
            start, stop = g.start[unsigned(v)], g.stop[unsigned(v)]
            e = start + ((i * _GOLDEN & 0xFFFF) * (stop - start) >> 16)  # or all would pick one
            for _ in range(stop - start):
                if left == 0:
                    break
                u = signed(g.adjacent[unsigned(e)])
                if first <= u < last and later[unsigned(u)]:
                    load = max(-reverse_residual(g, f, e), min(left, residual(g, f, e)))
                    if load:
                        f.moved[unsigned(e)] += load
                        _receive(g, f, u, v, load)
                        left -= load
                e = e + 1 if e + 1 < stop else start
            f.excess[unsigned(v)] = left


@step
def _fill_queues(begin: int, end: int, g: Lists, s: Labels, q: Queues, search: Search) -> int:
    """Queue all that a search found, farthest first, so that one turn each carries load far."""
    waiting = 0
    for r in range(begin, end):
        region = q.regions[r]
        first, last, length = region[_FIRST], region[_LAST], 0
        for v in range(unsigned(first), unsigned(last)):
            q.current[v], q.queued[v] = g.start[v], s.label[v] < len(s.label)
            s.label[v] = min(s.label[v], search.beyond)
        for i in range(search.found - 1, -1, -1):
            if first <= s.order[unsigned(i)] < last:
                q.queue[unsigned(first + length)] = s.order[unsigned(i)]
                length += 1
        region[_HEAD], region[_LENGTH], region[_OWED] = first, length, length
        waiting += length
    return waiting


@inline
def _activate(f: Flow, q: Queues, region: Array, v: int) -> None:
    """Queue v, if it has an excess and is not waiting."""
    if (f.excess[unsigned(v)] > 0) & (q.queued[unsigned(v)] == 0):
        at = region[_HEAD] + region[_LENGTH]
        at -= (at >= region[_LAST]) * (region[_LAST] - region[_FIRST])
        q.queue[unsigned(at)], q.queued[unsigned(v)] = v, True
        region[_LENGTH] += 1


@inline
def _next_active(g: Lists, f: Flow, s: Labels, q: Queues, region: Array) -> int:
    head = region[_HEAD]
    if min(region[_LENGTH], region[_LAST] - head) > 12:  # as in `prefetch_lists`
        v, e = q.queue[unsigned(head + 12)], g.start[q.queue[unsigned(head + 6)]]
        prefetch(g.start, v)
        prefetch(g.stop, v)
        prefetch(f.excess, v)
        prefetch(s.label, v)
        prefetch(q.current, v)
        prefetch(g.adjacent, e)
        prefetch(f.moved, e)
    region[_HEAD] = head + 1 if head + 1 < region[_LAST] else region[_FIRST]
    region[_LENGTH], region[_OWED] = region[_LENGTH] - 1, max(0, region[_OWED] - 1)
    q.queued[q.queue[unsigned(head)]] = False
    return signed(q.queue[unsigned(head)])


@step
def _round(
    begin: int, end: int, g: Lists, f: Flow, s: Labels, q: Queues
) -> tuple[int, int, int, int]:
    """Discharge vertices for a while. Returns the work, the messages, who waits and who is owed."""
    work = sent = waiting = owed = 0
    for r in range(begin, end):
        region, until = q.regions[r], work + _ROUND_WORK
        region[_SENT] = 0
        while region[_LENGTH] and work < until and region[_SENT] < _MESSAGES:
            v = _next_active(g, f, s, q, region)
            work += _discharge(g, f, s, q, region, v) if f.excess[unsigned(v)] > 0 else 1
        sent, waiting, owed = sent + region[_SENT], waiting + region[_LENGTH], owed + region[_OWED]
    return work, sent, waiting, owed


@inline
def _discharge(g: Lists, f: Flow, s: Labels, q: Queues, region: Array, v: int) -> int:
    """Push and relabel until v has no excess, has to wait, or has no way out. Returns the work."""
    n, label, work = len(s.label), signed(s.label[unsigned(v)]), 0
    start, stop, e = g.start[unsigned(v)], g.stop[unsigned(v)], signed(q.current[unsigned(v)])
    while label < n:
        lowest, began = n if e == start else label, e  # of the heads of residual arcs
        while e < stop:
            u = signed(g.adjacent[unsigned(e)])
            other = s.label[unsigned(u)] | (residual(g, f, e) <= 0) * _NO_WAY  # with no branch
            if other >= label:
                lowest = min(lowest, other)
            elif f.excess[unsigned(u)] > 2 * capacity(g, f, e):
                break  # u has a whole edge too much
            else:
                _push(g, f, q, region, v, u, e)
                work += _PUSH_WORK
                if f.excess[unsigned(v)] == 0 or region[_SENT] >= _MESSAGES:
                    break
            e += 1
        work += _PUSH_WORK + e - began
        if e < stop:
            _activate(f, q, region, v)
            break
        label, e = min(n, max(label, lowest) + 1), start  # relabel
    s.label[unsigned(v)], q.current[unsigned(v)] = label, e
    return work


@inline
def _push(g: Lists, f: Flow, q: Queues, region: Array, v: int, u: int, e: int) -> None:
    load = min(f.excess[unsigned(v)], residual(g, f, e))
    f.moved[unsigned(e)] += load
    f.excess[unsigned(v)] -= load
    if region[_FIRST] <= u < region[_LAST]:
        _receive(g, f, u, v, load)
        _activate(f, q, region, u)
    else:
        at = _OUTBOX + 2 * region[_SENT]
        region[at], region[at + 1], region[_SENT] = pair_of(u, v), load, region[_SENT] + 1


@step
def _deliver(begin: int, end: int, g: Lists, f: Flow, q: Queues) -> int:
    """Each region takes its messages from the others' outboxes. Returns how many vertices wait."""
    waiting = 0
    for r in range(begin, end):
        region = q.regions[r]
        for sender in range(len(q.regions)):
            outbox = q.regions[sender]
            for at in range(_OUTBOX, _OUTBOX + 2 * outbox[_SENT] * (sender != r), 2):
                u, v = ends(unsigned(outbox[at]))
                if region[_FIRST] <= u < region[_LAST]:
                    _receive(g, f, signed(u), signed(v), outbox[at + 1])
                    _activate(f, q, region, signed(u))
        waiting += region[_LENGTH]
    return waiting
