"""The densest set of a graph that has changed a little, from its last answer and its last split.

The last answer's density now is a guess to prune by, and the last split is where the flow starts.
It is for many small graphs, so all of it runs in one kernel: a call from Python would cost more
than a step of Dinkelbach's method.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.cuts import ANY_DISTANCE
from dsdbench.engine.flow import MOST_LOAD, Flow
from dsdbench.engine.labels import Labels
from dsdbench.engine.lists import Lists
from dsdbench.engine.push_relabel import Queues, push_relabel, region_rows
from dsdbench.kernels.jit import Array, flag, inline, signed, step, unsigned
from dsdbench.kernels.team import Team, poll

_SETTLED = 0.85  # of the edges; where more stay, another pass costs more than it saves


class Changing(NamedTuple):
    """Edges whose weights change, what is known of them, and room to work in."""

    tails: Array  # each edge once, with tail ≤ head, by tail and then by head
    heads: Array
    weight: Array  # in units; of a loop, what it adds to the degree
    flow: Array  # to the head, over the capacity: from -1 to 1
    member: Array  # whether each vertex is in the answer
    live: Array  # the edges that are still in question, ascending
    place: Array  # of each of those: its tail's arc
    vertex: Array  # rows: each one's degree and new number; by new number, its lists and its flow
    adjacent: Array
    arc: Array  # rows: weights and flows
    queues: Array
    regions: Array

    @staticmethod
    def of(tails: Array, heads: Array, size: int) -> "Changing":
        arcs = 2 * len(tails)  # unused pages cost nothing
        return Changing(
            np.array(tails, np.uint32),
            np.array(heads, np.uint32),
            np.zeros(len(tails), np.int64),
            np.zeros(len(tails), np.float32),
            np.zeros(size, np.bool_),
            np.empty(len(tails), np.uint32),
            np.empty(len(tails), np.uint32),
            np.empty((6, size), np.int64),
            np.empty(arcs, np.uint32),
            np.empty((2, arcs), np.int64),
            np.empty((6, size), np.uint32),
            region_rows(1),
        )


def fits(degree_sum: float | Fraction, size: int) -> bool:
    """Whether a graph's flows stay within the integers."""
    return 4 * degree_sum * size < MOST_LOAD


@step
def repair(team: Team, c: Changing, count: int) -> int:
    """Mark the largest densest set of the first `count` live edges. Returns its degree sum."""
    while True:
        total, size, count = _prune(team, c, count)
        n, arcs = _lay_out(c, count, total, size)
        start, stop, loops, excess = (
            c.vertex[2, :n],
            c.vertex[3, :n],
            c.vertex[4, :0],
            c.vertex[5, :n],
        )
        g = Lists(start, stop, c.adjacent[:arcs], loops, c.arc[0, :arcs], None)
        s = Labels(c.queues[0, :n], c.queues[1, :n], c.queues[2, :n])
        q = Queues(c.queues[3, :n], c.queues[4, :n], c.queues[5, :n], c.regions)
        f = Flow(size, c.arc[1, :arcs], excess)
        push_relabel(team, g, f, s, q, excess[:0], flag(False), signed(ANY_DISTANCE))
        stuck = signed(0)
        for v in range(unsigned(len(c.member))):
            new = c.vertex[1, v]
            c.member[v] = new >= 0 and s.label[new] >= n
            if c.member[v]:
                stuck |= excess[new]
        kept = total = signed(0)
        for i in range(unsigned(count)):
            e = c.live[i]
            u, v = c.tails[e], c.heads[e]
            if u != v:
                c.flow[e] = f.moved[c.place[i]] / (size * c.weight[e])
            inside = c.member[u] & c.member[v]
            c.live[unsigned(kept)] = e
            kept, total = kept + inside, total + inside * (c.weight[e] << (u != v))
        if not stuck:
            return total
        count = kept


@inline
def _prune(team: Team, c: Changing, count: int) -> tuple[int, int, int]:
    """Returns the degree sum and the size of the best set seen, and the edges that are left."""
    degree, near, best, size = c.vertex[0], c.vertex[1], signed(0), signed(0)
    for v in range(unsigned(len(degree))):
        degree[v] = near[v] = 0
    for i in range(unsigned(count)):
        e = c.live[i]
        u, v, weight = c.tails[e], c.heads[e], c.weight[e]
        degree[u] += weight
        degree[v] += weight * (u != v)
        near[u] += weight * c.member[v]
        near[v] += weight * (c.member[u] & (u != v))
    for v in range(unsigned(len(degree))):
        best, size = best + c.member[v] * near[v], size + c.member[v]
    size = max(size, 1)
    least = max(1, -(-best // (2 * size)))
    for v in range(unsigned(len(degree))):  # a better guess: those who bring it enough
        c.member[v] = near[v] >= least
    while True:
        total = members = kept = signed(0)
        for v in range(unsigned(len(degree))):
            near[v], degree[v] = degree[v] >= least, 0
            members += c.member[v]
        for i in range(unsigned(count)):
            e = c.live[i]
            u, v, weight = c.tails[e], c.heads[e], c.weight[e]
            total += (c.member[u] & c.member[v]) * (weight << (u != v))
            weight *= near[u] & near[v]
            degree[u] += weight
            degree[v] += weight * (u != v)
            c.live[unsigned(kept)] = e
            kept += weight > 0
        poll(team, count)
        if total * size > best * members:
            best, size = total, members
        if not best:  # nothing is left of the last answer
            for v in range(unsigned(len(degree))):
                c.member[v] = degree[v] > 0
        elif kept > _SETTLED * count:
            return best, size, kept
        else:
            least = -(-best // (2 * size))
            for v in range(unsigned(len(degree))):
                c.member[v] = degree[v] >= 2 * least
        count = kept


@inline
def _lay_out(c: Changing, count: int, total: int, size: int) -> tuple[int, int]:
    """The lists and the flow of the live edges, for the guess of this degree sum and size."""
    length, number, start, stop = c.vertex[4], c.vertex[1], c.vertex[2], c.vertex[3]
    excess, n, arcs = c.vertex[5], signed(0), signed(0)
    for v in range(unsigned(len(length))):
        length[v] = 0
    for i in range(unsigned(count)):
        u, v = c.tails[c.live[i]], c.heads[c.live[i]]
        length[u] += u != v
        length[v] += u != v
    for v in range(unsigned(len(length))):
        number[v] = n if c.vertex[0, v] else -1
        if c.vertex[0, v]:
            start[n], stop[n], excess[n] = arcs, arcs, size * c.vertex[0, v] - total
            n, arcs = n + 1, arcs + length[v]
    for i in range(unsigned(count)):
        e = c.live[i]
        u, v = unsigned(number[c.tails[e]]), unsigned(number[c.heads[e]])
        if u != v:
            whole, out, back = size * c.weight[e], unsigned(stop[u]), unsigned(stop[v])
            moved = min(whole, max(-whole, int(np.rint(c.flow[e] * whole))))
            c.adjacent[out], c.arc[0, out], c.arc[1, out] = v, c.weight[e], moved
            c.adjacent[back], c.arc[0, back], c.arc[1, back] = u, c.weight[e], -moved
            c.place[i], stop[u], stop[v] = out, stop[u] + 1, stop[v] + 1
            excess[u] -= moved
            excess[v] += moved
    return n, arcs
