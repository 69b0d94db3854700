"""Can the edges be split between their ends so that no vertex carries more than p/q?

An edge is q units, and `share[e]` is how many of them the tail of arc e carries. A vertex above p
has an excess, and pushes units across its edges towards one below p. This is a maximum flow in
Goldberg's network, without building the network: push-relabel with global relabelling. It works in
rounds, first in first out, because a known order can be prefetched; that beats taking the highest
label first. Any split is a valid start, so the last guess's flow serves the next.

Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem", 1988.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, loop_degree
from dsdbench.errors import InputError
from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned

_RELABEL_COST = 12  # of a relabelling, besides its edges


class _Labels(NamedTuple):
    """Each vertex's label, a lower bound on its distance to spare room; n means there is none."""

    label: Array
    current: Array  # the arc at which a vertex resumes pushing
    queue: Array  # the vertices of this round
    later: Array  # and of the next
    queued: Array  # whether a vertex is waiting in either


@dataclass(frozen=True)
class Split:
    """A division of every edge of a graph into `units` parts, shared between its ends."""

    graph: Subgraph
    units: int
    share: Array

    @staticmethod
    def even(graph: Subgraph) -> "Split":
        return Split(graph, 2, np.ones(len(graph.lists.adjacent), np.uint32))

    def within(self, members: Array, threads: int) -> "Split":
        """The same split on the subgraph of a boolean array."""
        smaller = self.graph.induced(members, threads)
        share = np.empty(len(smaller.lists.adjacent), np.uint32)
        _carry_over(self.graph.lists, self.share, members, smaller.lists, share)
        return Split(smaller, self.units, share)


class Balance(NamedTuple):
    """Where moving load ended."""

    split: Split
    full: Array  # the vertices that cannot pass on any load
    fits: bool  # no vertex is above the guess
    maximal: bool  # no load can move, so `full` is the largest set maximising |E(S)| - guess·|S|


def balance(split: Split, guess: Fraction, order: Array | None = None) -> Balance:
    """Move load from vertices above `guess` to those below, in the split's own memory.

    Stops early once some excess is seen to be stuck, which shows that `full` is denser than the
    guess. `order` is a breadth-first order of the vertices, which gives forests a head start.
    """
    g, n = split.graph.lists, split.graph.size
    scale = 2 if guess.denominator % 2 else 1  # half a loop must be whole units
    p, q = scale * guess.numerator, scale * guess.denominator
    # No excess is above the total load, so these checks cover every sum in the kernels.
    if max(q, len(g.adjacent)) >= 1 << 32 or max(p, q * split.graph.degree_sum) >= 1 << 63:
        raise InputError(
            f"a core of {split.graph.degree_sum // 2:,} edges is beyond the exact solver's integers"
        )
    reverse = np.empty(len(g.adjacent), np.uint32)
    excess = np.empty(n, np.int64)
    current, queue, later = np.empty((3, n + 1), np.uint32)
    labels = _Labels(np.empty(n, np.int32), current, queue, later, np.empty(n, np.bool_))
    _prepare(g, split.share, q / split.units, p, q, reverse, excess, labels.current)
    if order is not None and (g.stop - g.start).sum() <= 2 * n:
        _sweep(g, split.share, q, reverse, excess, order, np.zeros(n, np.bool_))
    maximal = _push_relabel(g, split.share, q, reverse, excess, labels)
    full, fits = labels.label == n, bool(excess.max() <= 0)
    return Balance(Split(split.graph, q, split.share), full, fits, maximal)


@kernel
def _carry_over(g: Lists, share: Array, members: Array, smaller: Lists, kept: Array) -> None:
    place = 0
    for v in range(len(members)):
        if members[v]:
            at = smaller.start[place]
            place += 1
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                if members[g.adjacent[e]]:
                    kept[at] = share[e]
                    at += 1


@kernel
def _prepare(
    g: Lists, share: Array, ratio: float, p: int, q: int, reverse: Array, excess: Array, at: Array
) -> None:
    """Pair the arcs, and restate the shares in q units. Rounding only changes where we start."""
    for v in range(len(excess)):
        at[v] = g.start[v]
    for v in range(len(excess)):
        # The lists ascend, so the arcs to lower vertices were paired, in order, before.
        for e in range(unsigned(at[v]), unsigned(g.stop[v])):
            u = g.adjacent[e]
            back = at[u]
            at[u] += 1
            reverse[e], reverse[back] = back, e
            share[e] = min(q, int(share[e] * ratio + 0.5))
            share[back] = q - share[e]
        load = loop_degree(g, v) * (q // 2)
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            load += share[e]
        excess[v] = load - p


@kernel
def _sweep(
    g: Lists, share: Array, q: int, reverse: Array, excess: Array, order: Array, done: Array
) -> None:
    """From the leaves of a search to its root, each vertex hands on its excess or its spare room.

    That solves a tree outright, where pushing would send load up and down it many times.
    With more cycles, as in a grid, it leaves a worse start than it found.
    """
    for i in range(len(order) - 1, -1, -1):
        v = order[i]
        done[v] = True
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            if excess[v] == 0:
                break
            if not done[g.adjacent[e]]:
                amount = max(share[e] - q, min(excess[v], share[e]))
                share[e] -= amount
                share[reverse[e]] += amount
                excess[v] -= amount
                excess[g.adjacent[e]] += amount


@step
def _relabel_all(g: Lists, share: Array, q: int, excess: Array, s: _Labels) -> int:
    """Set every label to the true distance, and queue the vertices that have one, nearest first."""
    n, tail = len(excess), 0
    for v in range(n):
        s.current[v], s.label[v], s.queued[v] = g.start[v], 0 if excess[v] < 0 else n, False
        s.queue[unsigned(tail)] = v
        tail += excess[v] < 0
    head = 0
    while head < tail < n:
        _look_ahead(g, share, s, head, tail)
        v = s.queue[head]
        head += 1
        further = s.label[v] + 1
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            u = g.adjacent[e]
            found = (share[e] < q) & (s.label[u] == n)  # as arithmetic: it cannot be predicted
            s.label[u] += found * (further - n)
            s.queue[unsigned(tail)] = u
            tail += found
    return tail


@inline
def _look_ahead(g: Lists, share: Array, s: _Labels, at: int, end: int) -> None:
    if at + 16 < end:
        prefetch(g.start, s.queue[unsigned(at + 16)])
        prefetch(g.stop, s.queue[unsigned(at + 16)])
    if at + 8 < end:
        prefetch(g.adjacent, g.start[s.queue[unsigned(at + 8)]])
        prefetch(share, g.start[s.queue[unsigned(at + 8)]])


@inline
def _discharge(
    g: Lists, share: Array, q: int, reverse: Array, excess: Array, s: _Labels, v: int, waiting: int
) -> tuple[int, int]:
    """Push and relabel until v has no excess or no way out.

    Returns the new length of `s.later`, and the cost of the relabelling.
    """
    n, cost = len(excess), 0
    left, label, e, stop = excess[v], signed(s.label[v]), signed(s.current[v]), g.stop[v]
    while label < n:
        while e < stop:
            u, held = g.adjacent[unsigned(e)], share[unsigned(e)]
            if (held > 0) & (s.label[u] == label - 1):
                amount = min(left, held)
                share[unsigned(e)] = held - amount
                share[reverse[unsigned(e)]] = q - held + amount
                excess[u] += amount
                left -= amount
                fresh = (excess[u] > 0) & (not s.queued[u])
                s.later[unsigned(waiting)] = u
                s.queued[u] |= fresh
                waiting += fresh
                if left == 0:
                    break
            e += 1
        if left == 0:
            break
        label, e = n, g.start[v]
        for arc in range(unsigned(e), unsigned(stop)):
            label = min(label, s.label[g.adjacent[arc]] + 1 + n * (share[arc] == 0))
        cost += stop - e + _RELABEL_COST
    excess[v], s.label[v], s.current[v] = left, label, e
    return waiting, cost


@kernel
def _push_relabel(
    g: Lists, share: Array, q: int, reverse: Array, excess: Array, s: _Labels
) -> bool:
    """Returns whether it ended because no excess can move. The labels are then exact either way."""
    n = len(excess)
    while True:
        end = _relabel_all(g, share, q, excess, s)
        movable = stuck = False
        for v in range(n):
            stuck |= (excess[v] > 0) & (s.label[v] == n)
            movable |= (excess[v] > 0) & (s.label[v] < n)
        if stuck or not movable:
            return not movable
        for i in range(end // 2):  # farthest first, so that one round carries load all the way
            s.queue[i], s.queue[end - 1 - i] = s.queue[end - 1 - i], s.queue[i]
        for i in range(end):
            s.queued[s.queue[i]] = True

        budget = len(g.adjacent) + 4 * n  # go on until that has cost as much as a search
        while end and budget > 0:
            waiting = 0
            for i in range(end):
                _look_ahead(g, share, s, i, end)
                if i + 8 < end:
                    prefetch(excess, s.queue[unsigned(i + 8)])
                    prefetch(s.current, s.queue[unsigned(i + 8)])
                    prefetch(reverse, g.start[s.queue[unsigned(i + 8)]])
                v = s.queue[i]
                s.queued[v] = False
                if excess[v] > 0:
                    waiting, cost = _discharge(g, share, q, reverse, excess, s, v, waiting)
                    budget -= cost + 1
            for i in range(waiting):
                s.queue[i] = s.later[i]
            end = waiting
