"""Can the edges be split between their ends so that no vertex carries more than it has room for?

A vertex with too much load pushes it across its edges towards spare room. This is a maximum flow
in Goldberg's network, without building the network: push-relabel, first in first out, with global
relabelling. Any split is a valid start, so the last guess's flow serves the next. A vertex with a
whole edge too much takes no more, or one narrow way out would draw all excess towards it and back.

Each thread owns a range of vertices and their arcs, and posts what it pushes into another's range,
so nothing is atomic. Labels read across ranges may be stale. That can only misdirect load: the flow
ends when a fresh search shows that none can move, and the cut is then the same on any threads.

Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem", 1988.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from dsdbench.engine.distances import Loads, measure
from dsdbench.engine.pseudoflow import settle
from dsdbench.engine.split import Aim, Split, own
from dsdbench.engine.subgraph import Lists, arc_to
from dsdbench.graph.edges import ends, pair_of
from dsdbench.kernels import team as teams
from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, flag, inline, kernel, signed, step, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import Team, combine, spend

_VISIT = 12  # the work of taking up a vertex, or of a push, in edges scanned
_FAR = 1 << 31  # above every label
_TURN = 1 << 14  # work between two deliveries of the post
_NEAR = 16  # steps: in a mesh, load that has further to go is left to the pseudoflow
_MAXIMAL, _STUCK, _TOO_FAR = range(3)
_LETTERS = 1 << 11  # that a thread can post in a turn


class _Work(NamedTuple):
    """What a team shares while it pushes."""

    current: Array  # the arc at which each vertex resumes
    queued: Array  # whether it is waiting
    rings: Array  # each thread's waiting vertices, with a place for all of its range and one more
    post: Array  # a row for each thread: how much of it is used, then edges and amounts in turn
    upward: Array  # the order in which vertices first hand on their load


class Balance(NamedTuple):
    """Where moving load ended."""

    split: Split
    excess: Array
    full: Array  # the vertices that cannot pass on any load
    maximal: bool  # no load can move, so `full` is the largest set with the most load over its room


def balance(
    split: Split, aim: Aim, threads: int, hasty: bool = False, level: bool = True
) -> Balance:
    """Move load from the vertices that have too much to those with room.

    If `hasty`, stop once some excess is seen to be stuck, which shows that `full` is denser than
    the aim. `level` says that most loads will end at their room, so that imbalances cancel.
    """
    split, excess = split.restated(aim, threads)
    graph, n = split.graph, split.graph.size
    size, upward = graph.team_size(threads), np.argsort(split.heights[: n * level])
    if (
        graph.searched and not split.forest.size
    ):  # a forest, or nearly: leaves first solves a tree outright
        size, upward = 1, np.arange(n - 1, -1, -1)
    label, order, near = np.zeros(n, np.int32), np.empty(n, np.uint32), np.empty(n, np.bool_)
    loads = Loads(split.half, split.tilt, excess, label, order, near)
    post = np.empty((size, 2 * _LETTERS + 16), np.int64)
    work = _Work(
        np.empty(n, np.uint32), np.empty(n, np.bool_), np.empty(n + size, np.uint32), post, upward
    )
    borders = np.array([0, n])
    if size > 1:
        sums = np.cumsum(graph.lengths + _VISIT)
        borders = np.searchsorted(sums, np.arange(size + 1) * int(sums[-1]) // size, "right")
    push = partial(teams.run, size, _push_relabel, graph.lists, loads, work, borders, hasty)
    planted = split.forest.max(initial=0) > 0
    ended = _TOO_FAR if planted else push(_NEAR if split.forest.size else n)
    if ended == _TOO_FAR:
        settle(split, excess)
        label[:] = 0
        ended = push(n)
    return Balance(split, excess, label >= n, ended == _MAXIMAL)


@inline
def _receive(g: Lists, s: Loads, u: int, v: int, load: int) -> None:
    """u takes some load from v."""
    s.tilt[arc_to(g, u, v)] += load
    s.excess[unsigned(u)] += load


@step
def _hand_on(g: Lists, s: Loads, w: _Work, first: int, last: int) -> None:
    """In order, each vertex of a range hands its excess or its spare room to later ones."""
    for v in range(unsigned(first), unsigned(last)):
        w.queued[v] = True
    for i in range(len(w.upward)):
        v = signed(w.upward[i])
        if not first <= v < last:
            continue
        w.queued[unsigned(v)], left, half = False, s.excess[unsigned(v)], own(s.half, v)
        start, stop = g.start[unsigned(v)], g.stop[unsigned(v)]
        offset = (i * 40503 & 0xFFFF) * (stop - start) >> 16
        e = start + offset
        for _ in range(stop - start):
            if left == 0:
                break
            u = signed(g.adjacent[unsigned(e)])
            if first <= u < last and w.queued[unsigned(u)]:
                whole, tilt = half * amount(g.weight, e), s.tilt[unsigned(e)]
                load = max(tilt - whole, min(left, tilt + whole))
                if load:
                    s.tilt[unsigned(e)], left = tilt - load, left - load
                    _receive(g, s, u, v, load)
            e = e + 1 if e + 1 < stop else start
        s.excess[unsigned(v)] = left


@inline
def _wake(s: Loads, w: _Work, ring: Array, u: int, tail: int) -> int:
    """Queue u, after it took load, if it has too much and is not waiting. Returns the new tail."""
    fresh = (s.excess[unsigned(u)] > 0) & (not w.queued[unsigned(u)])
    w.queued[unsigned(u)] |= fresh
    ring[unsigned(tail if tail < len(ring) else tail - len(ring))] = u
    return tail + fresh


@inline
def _look_ahead(g: Lists, s: Loads, w: _Work, ring: Array, at: int, end: int) -> None:
    if at + 12 < end:
        v = ring[unsigned(at + 12)]
        prefetch(g.start, v)
        prefetch(g.stop, v)
        prefetch(s.excess, v)
        prefetch(s.label, v)
        prefetch(w.current, v)
        e = g.start[ring[unsigned(at + 6)]]
        prefetch(g.adjacent, e)
        prefetch(s.tilt, e)


@inline
def _take_turn(
    team: Team,
    g: Lists,
    s: Loads,
    w: _Work,
    ring: Array,
    first: int,
    last: int,
    head: int,
    tail: int,
) -> tuple[int, int, int, int]:
    """Discharge vertices for a while. Returns the ring's new ends, the work, and their number."""
    n, post, posted, work, served = len(s.label), w.post[team.me], 1, 0, 0
    while head < tail and work < _TURN and posted < 2 * _LETTERS:
        _look_ahead(g, s, w, ring, head, min(tail, len(ring)))
        v = signed(ring[unsigned(head)])
        head += 1
        if head == len(ring):
            head, tail = 0, tail - head
        w.queued[unsigned(v)] = False
        left, label = s.excess[unsigned(v)], signed(s.label[unsigned(v)])
        work, served = work + 1, served + 1
        if left <= 0:
            continue
        half, start, stop, e = (
            own(s.half, v),
            g.start[unsigned(v)],
            g.stop[unsigned(v)],
            signed(w.current[unsigned(v)]),
        )
        while label < n:
            lowest = n if e == start else label  # of the neighbours that could take load
            work += _VISIT - e
            while e < stop:
                u = signed(g.adjacent[unsigned(e)])
                held = half * amount(g.weight, e) + s.tilt[unsigned(e)]
                other = s.label[unsigned(u)] | (held - 1) >> 63 & _FAR  # a branch would be a guess
                if other < label:
                    if s.excess[unsigned(u)] > 2 * half * amount(g.weight, e):
                        break  # it is choked, and more would only have to come back
                    load = min(left, held)
                    s.tilt[unsigned(e)] -= load
                    left, work = left - load, work + _VISIT
                    if first <= u < last:
                        _receive(g, s, u, v, load)
                        tail = _wake(s, w, ring, u, tail)
                    else:
                        post[unsigned(posted)], post[unsigned(posted + 1)] = pair_of(u, v), load
                        posted += 2
                    if left == 0 or posted > 2 * _LETTERS:
                        break
                    other = n
                lowest, e = min(lowest, other), e + 1
            work += e
            if e < stop:
                break
            label, e = min(n, max(label, lowest) + 1), start
        s.excess[unsigned(v)], s.label[unsigned(v)], w.current[unsigned(v)] = left, label, e
        if left and label < n:  # it has to wait
            tail = _wake(s, w, ring, v, tail)
    post[0] = posted
    return head, tail, work, served


@inline
def _collect_post(
    team: Team, g: Lists, s: Loads, w: _Work, ring: Array, first: int, last: int, tail: int
) -> int:
    teams.barrier(team)
    for sender in range(team.size):
        for i in range(1, w.post[sender, 0] * (sender != team.me), 2):
            u, v = ends(unsigned(w.post[sender, i]))
            if first <= u < last:
                _receive(g, s, signed(u), signed(v), w.post[sender, i + 1])
                tail = _wake(s, w, ring, signed(u), tail)
    return tail


@kernel
def _push_relabel(
    team: Team, g: Lists, s: Loads, w: _Work, borders: Array, hasty: bool, farthest: int
) -> int:
    """Returns why it ended. The labels then tell which vertices can reach spare room."""
    n, first, last = len(s.label), borders[team.me], borders[team.me + 1]
    ring = w.rings[first + team.me : last + team.me + 1]
    _hand_on(g, s, w, first, last)
    teams.barrier(team)
    again = flag(False)
    while True:
        reached, beyond, movable, stuck, budget = measure(team, g, s, again)
        if not movable or (hasty and stuck):
            return _STUCK if movable else _MAXIMAL
        if reached and s.label[s.order[reached - 1]] > farthest:
            return _TOO_FAR
        for v in range(unsigned(first), unsigned(last)):
            w.current[v], w.queued[v] = g.start[v], s.label[v] < n
            s.label[v] = min(s.label[v], beyond)

        head = tail = signed(0)
        for i in range(reached - 1, -1, -1):  # farthest first, so that one round carries load far
            if first <= s.order[unsigned(i)] < last:
                ring[unsigned(tail)] = s.order[unsigned(i)]
                tail += 1
        teams.barrier(team)
        budget += 4 * n + _VISIT * reached  # push for about as long as a search takes
        # But give every vertex a turn, or the nearest might never get one.
        again, owed, owing = True, tail, signed(1)
        while movable and (budget >= 0 or owing):
            head, tail, work, served = _take_turn(team, g, s, w, ring, first, last, head, tail)
            owed = max(0, owed - served)
            tail = _collect_post(team, g, s, w, ring, first, last, tail)
            spend(team, work)
            movable, work, owing, _, _ = combine(team, tail - head, work, owed, 0, 0)
            budget -= work
