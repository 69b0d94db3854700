"""Can the edges be split between their ends so that no vertex carries more than p/q?

An edge is q units, and `share[e]` is how many of them the tail of arc e carries. A vertex above p
has an excess, and pushes units across its edges towards one below p. This is a maximum flow in
Goldberg's network, without building the network: push-relabel, highest label first, with gaps and
global relabelling. Any split is a valid start, so the last guess's flow serves the next.

Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem", 1988.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.subgraph import Lists, Subgraph, loop_degree
from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array, inline, kernel, step, unsigned

_NONE = -1
_RELABEL_COST = 12  # of a relabelling, besides its edges


class _Labels(NamedTuple):
    """Each vertex's label, a lower bound on its distance to spare room; n means there is none."""

    label: Array
    current: Array  # the arc at which a vertex resumes pushing
    first: Array  # all vertices of a label are in a doubly linked list …
    after: Array
    before: Array
    first_active: Array  # … and those with an excess are also on a stack
    next_active: Array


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
    labels = _Labels(*np.empty((7, n + 1), np.int32))
    labels = labels._replace(current=labels.current.view(np.uint32))
    _prepare(g, split.share, q / split.units, p, q, reverse, excess, labels.current)
    if order is not None and (g.stop - g.start).sum() <= 2 * n:
        _sweep(g, split.share, q, reverse, excess, order, np.zeros(n, np.bool_))
    maximal = _push_relabel(g, split.share, q, reverse, excess, labels)
    full, fits = labels.label[:n] == n, bool(excess.max() <= 0)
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


@inline
def _link(s: _Labels, v: int, label: int) -> None:
    head = s.first[label]
    s.label[v], s.after[v], s.before[v], s.first[label] = label, head, _NONE, v
    if head != _NONE:
        s.before[head] = v


@inline
def _unlink(s: _Labels, v: int) -> None:
    if s.before[v] == _NONE:
        s.first[s.label[v]] = s.after[v]
    else:
        s.after[s.before[v]] = s.after[v]
    if s.after[v] != _NONE:
        s.before[s.after[v]] = s.before[v]


@inline
def _activate(s: _Labels, v: int, label: int) -> None:
    s.next_active[v], s.first_active[label] = s.first_active[label], v


@step
def _relabel_all(g: Lists, share: Array, q: int, excess: Array, s: _Labels) -> tuple[int, int]:
    """Set every label to the true distance. Returns the highest active label, and the highest."""
    n = len(excess)
    for v in range(n + 1):
        s.label[v], s.first[v], s.first_active[v] = n, _NONE, _NONE
    queue, tail = s.current, 0  # borrowed until the search ends
    for v in range(n):
        if excess[v] < 0:
            s.label[v], queue[tail] = 0, v
            tail += 1
    head = 0
    while head < tail < n:
        v = queue[head]
        head += 1
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            u = g.adjacent[e]
            if (share[e] < q) & (s.label[u] == n):
                s.label[u], queue[tail] = s.label[v] + 1, u
                tail += 1
    active = highest = _NONE
    for v in range(n):
        s.current[v], label = g.start[v], s.label[v]
        if label < n:
            _link(s, v, label)
            highest = max(highest, label)
            if excess[v] > 0:
                _activate(s, v, label)
                active = max(active, label)
    return active, highest


@kernel
def _push_relabel(
    g: Lists, share: Array, q: int, reverse: Array, excess: Array, s: _Labels
) -> bool:
    n = len(excess)
    while True:
        active, highest = _relabel_all(g, share, q, excess, s)
        if active == _NONE:
            return True
        for v in range(n):
            if (s.label[v] == n) & (excess[v] > 0):
                return False
        budget = len(g.adjacent) + 4 * n  # relabel singly until that has cost a global search
        while active != _NONE and budget > 0:
            v = s.first_active[active]
            if v == _NONE:
                active -= 1
                continue
            s.first_active[active] = s.next_active[v]

            left, e, stop = excess[v], np.int64(s.current[v]), g.stop[v]
            while e < stop:
                u, held = g.adjacent[unsigned(e)], share[unsigned(e)]
                if (held > 0) & (s.label[u] == active - 1):
                    amount = min(left, held)
                    share[unsigned(e)] = held - amount
                    share[reverse[unsigned(e)]] = q - held + amount
                    if excess[u] <= 0 < excess[u] + amount:
                        _activate(s, u, active - 1)
                    excess[u] += amount
                    left -= amount
                    if left == 0:
                        break
                e += 1
            excess[v], s.current[v] = left, e
            if left == 0:
                continue

            _unlink(s, v)
            s.label[v] = n
            if s.first[active] == _NONE:  # a gap: nothing above it can reach spare room
                for label in range(active + 1, highest + 1):
                    u = s.first[label]
                    while u != _NONE:
                        s.label[u], u = n, s.after[u]
                    s.first[label] = _NONE
                highest = active - 1
                continue
            least = n
            for e in range(unsigned(g.start[v]), unsigned(stop)):
                least = min(least, s.label[g.adjacent[e]] if share[e] else n)
            budget -= stop - g.start[v] + _RELABEL_COST
            if least + 1 < n:
                active, highest, s.current[v] = least + 1, max(highest, least + 1), g.start[v]
                _link(s, v, active)
                _activate(s, v, active)
