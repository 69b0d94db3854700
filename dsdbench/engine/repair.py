"""The densest set of a graph that has changed a little, from its last answer and its last split.

These are the steps of `Ratio.solve` in one kernel. It is for many small graphs, where a call from
Python would cost more than a flow. Until no weight is stuck:

1. Guess: the last answer's density now, or that of the vertices which are well tied to it.
2. Prune by the guess, dropping edges from the list of those in question.
3. Lay the rest out as lists, with the last split as their flow, and cut.
4. Keep the new split, and take the side of the cut as the answer.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.cuts import ANY_DISTANCE
from dsdbench.engine.flow import MOST_LOAD, Flow
from dsdbench.engine.lists import Lists
from dsdbench.engine.room import Room, cut_in, labels_in
from dsdbench.engine.subgraph import has_shrunk
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.team import Team, poll

GAVE_UP = -1
_SOME = 1 << 9  # vertices, from which the pseudoflow is sooner than push-relabel
_FARTHEST = 64  # arcs, after the pseudoflow. Beyond that, the engine's other ways repay a call
_FEW = 1 << 11  # vertices, below which they do not


class Changing(NamedTuple):
    """Edges whose weights change, and what is kept from one repair to the next."""

    tails: Array  # each edge once, with tail ≤ head, by tail and then by head
    heads: Array
    weight: Array  # in units; of a loop, what it adds to the degree
    split: Array  # the flow to the head, over the capacity: from -1 to 1
    member: Array  # whether each vertex is in the answer
    live: Array  # the edges that are still in question, ascending

    @staticmethod
    def of(tails: Array, heads: Array, size: int) -> "Changing":
        ends = (np.array(end, np.uint32) for end in (tails, heads))
        weight, split, live = (np.zeros(len(tails), kind) for kind in ("i8", "f4", "u4"))
        return Changing._make([*ends, weight, split, np.zeros(size, np.bool_), live])


class Work(NamedTuple):
    """Room for one repair. Unused pages cost nothing."""

    degree: Array  # of each vertex, by the live edges
    ties: Array  # its weight into the last answer
    stays: Array  # whether it outlasts this pass
    length: Array  # of its list
    number: Array  # in the lists, or -1
    place: Array  # of each live edge: its tail's arc
    lists: Lists
    moved: Array
    excess: Array
    room: Room

    @staticmethod
    def of(c: Changing) -> "Work":
        n, edges = len(c.member), len(c.tails)
        degree, ties, stays, length, number, start, stop, excess = np.empty((8, n), np.int64)
        weight, moved = np.empty((2, 2 * edges), np.int64)
        lists = Lists(start, stop, np.empty(2 * edges, np.uint32), degree[:0], weight)
        place, room = np.empty(edges, np.uint32), Room.of(n, 1)
        return Work(degree, ties, stays, length, number, place, lists, moved, excess, room)


def fits(degree_sum: float | Fraction, size: int) -> bool:
    """Whether a graph's flows stay within the integers."""
    return 4 * degree_sum * size < MOST_LOAD


@step
def repair(team: Team, c: Changing, w: Work, count: int) -> int:
    """Mark the largest densest set of the first `count` live edges. Returns its degree sum.

    It gives up, and returns GAVE_UP, if load has far to go in a large graph.
    A guess is the degree sum `total` of some set, and its `size`.
    """
    while True:
        total, size = _guess(c, w, count)
        total, size, count = _prune(team, c, w, count, total, size)
        n, arcs = _lay_out(c, w, count, total, size)
        out = w.lists
        g = Lists(out.start[:n], out.stop[:n], out.adjacent[:arcs], out.loops, out.weight, None)
        f = Flow(size, w.moved, w.excess[:n])
        near = signed(0 if n > _SOME else ANY_DISTANCE)
        farthest = signed(_FARTHEST if n > _FEW else ANY_DISTANCE)
        if not cut_in(team, g, f, w.room, signed(0), w.room.regions, near, farthest):
            return signed(GAVE_UP)
        stuck = _take_side(c, w, labels_in(w.room, 0, n).label)
        total, count = _keep_split(c, w, count, size)
        if not stuck:
            return total


@inline
def _guess(c: Changing, w: Work, count: int) -> tuple[int, int]:
    """That of the last answer. Then the members become those who would bring it enough."""
    total = size = signed(0)
    for v in range(unsigned(len(c.member))):
        w.degree[v] = w.ties[v] = 0
    for i in range(unsigned(count)):
        e = c.live[i]
        u, v, weight = c.tails[e], c.heads[e], c.weight[e]
        w.degree[u] += weight
        w.degree[v] += weight * (u != v)
        w.ties[u] += weight * c.member[v]
        w.ties[v] += weight * (c.member[u] & (u != v))
    for v in range(unsigned(len(c.member))):
        total, size = total + c.member[v] * w.ties[v], size + c.member[v]
    least = _least_degree(total, max(size, 1))
    for v in range(unsigned(len(c.member))):
        c.member[v] = w.ties[v] >= least
    return total, max(size, 1)


@inline
def _least_degree(total: int, size: int) -> int:
    """Of a vertex in a set that is as dense as the guess."""
    return max(1, -(-total // (2 * size)))


@inline
def _prune(
    team: Team, c: Changing, w: Work, count: int, total: int, size: int
) -> tuple[int, int, int]:
    """Each pass also weighs the members, as a rival guess. Returns the guess and the live edges."""
    while True:
        least, rival, members, kept = _least_degree(total, size), signed(0), signed(0), signed(0)
        for v in range(unsigned(len(c.member))):
            w.stays[v], w.degree[v] = w.degree[v] >= least, 0
            members += c.member[v]
        for i in range(unsigned(count)):
            e = c.live[i]
            u, v, weight = c.tails[e], c.heads[e], c.weight[e]
            rival += (c.member[u] & c.member[v]) * (weight << (u != v))
            weight *= w.stays[u] & w.stays[v]
            w.degree[u] += weight
            w.degree[v] += weight * (u != v)
            c.live[unsigned(kept)] = e
            kept += weight > 0
        poll(team, count)
        if rival * size > total * members:
            total, size = rival, members
        if total and not has_shrunk(kept, count):
            return total, size, kept
        # Until the cut finds the answer, `member` marks the next rival guess:
        # those of twice the least degree, or all if nothing is left of the answer.
        least, count = 2 * _least_degree(total, size) if total else 1, kept
        for v in range(unsigned(len(c.member))):
            c.member[v] = w.degree[v] >= least


@inline
def _lay_out(c: Changing, w: Work, count: int, total: int, size: int) -> tuple[int, int]:
    """The lists and the flow of the live edges, at a guess. Returns their vertices and arcs."""
    g, n, arcs = w.lists, signed(0), signed(0)
    for v in range(unsigned(len(c.member))):
        w.length[v] = 0
    for i in range(unsigned(count)):
        u, v = c.tails[c.live[i]], c.heads[c.live[i]]
        w.length[u] += u != v
        w.length[v] += u != v
    for v in range(unsigned(len(c.member))):
        w.number[v] = n if w.degree[v] else -1
        if w.degree[v]:
            g.start[n], g.stop[n], w.excess[n] = arcs, arcs, size * w.degree[v] - total
            n, arcs = n + 1, arcs + w.length[v]
    for i in range(unsigned(count)):
        e = c.live[i]
        u, v = unsigned(w.number[c.tails[e]]), unsigned(w.number[c.heads[e]])
        if u != v:
            whole, out, back = size * c.weight[e], unsigned(g.stop[u]), unsigned(g.stop[v])
            moved = min(whole, max(-whole, int(np.rint(c.split[e] * whole))))
            g.adjacent[out], g.weight[out], w.moved[out] = v, c.weight[e], moved
            g.adjacent[back], g.weight[back], w.moved[back] = u, c.weight[e], -moved
            w.place[i], g.stop[u], g.stop[v] = out, g.stop[u] + 1, g.stop[v] + 1
            w.excess[u] -= moved
            w.excess[v] += moved
    return n, arcs


@inline
def _take_side(c: Changing, w: Work, label: Array) -> bool:
    """Make the side of the cut the members. Returns whether any weight is stuck there."""
    stuck = False
    for v in range(unsigned(len(c.member))):
        c.member[v] = w.number[v] >= 0 and label[w.number[v]] >= len(label)
        stuck |= c.member[v] and w.excess[w.number[v]] > 0
    return stuck


@inline
def _keep_split(c: Changing, w: Work, count: int, scale: int) -> tuple[int, int]:
    """Only the members' edges stay live. Returns their degree sum, and how many they are."""
    total = kept = signed(0)
    for i in range(unsigned(count)):
        e = c.live[i]
        u, v = c.tails[e], c.heads[e]
        if u != v:
            c.split[e] = w.moved[w.place[i]] / (scale * c.weight[e])
        inside = c.member[u] & c.member[v]
        c.live[unsigned(kept)] = e
        kept, total = kept + inside, total + inside * (c.weight[e] << (u != v))
    return total, kept
