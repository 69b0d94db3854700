"""The densest subgraph of a graph under single changes.

Pruning by a little less than the optimum leaves a *pool*, whose edges are split by a flow. Every
other edge goes whole to the end that was pruned first. While each vertex outside carries less than
the pool's optimum, that is the graph's, so a change outside the pool only moves one load.

In the pool, nothing needs repair if an edge outside the answer gets lighter, or if one of its ends
can carry what it gains. Otherwise Dinkelbach's method goes on from the last answer and its flow.
"""

from fractions import Fraction

import numpy as np

from dsdbench.algorithms.exact import exact
from dsdbench.algorithms.problem import Problem
from dsdbench.engine import flow as flows
from dsdbench.engine.cuts import Start, minimum_cut
from dsdbench.engine.flow import Capacities, Flow
from dsdbench.engine.lists import Lists
from dsdbench.engine.locality import Kind
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.options import Settings

# Of the optimum. A lower one leaves a larger pool to repair, and a higher one less room for change.
_PRUNED_BY = Fraction(9, 10)
_INSIDE = 1 << 32  # the turn of the pool's vertices; those that are new since have turn 0
_GAP = 4  # free places after each list, and as many again for every 64 that it has


class Pool:
    """For a weighted graph with some weight. Loads outside are in halves of a unit."""

    def __init__(self, network: Network, settings: Settings) -> None:
        problem, threads = Problem.of(network, settings.threads), settings.threads
        whole, best = problem.whole, exact(problem, settings)
        self.vertices, self.density = best.vertices, best.density
        trace = peel(whole, Rule.below(_PRUNED_BY * best.density, False), threads)
        turn, (tails, places) = trace.removal_passes().astype(np.int64), whole.arcs()
        heads, loads = whole.lists.adjacent[places], np.zeros(network.size, np.int64)
        turn[turn == 0] = _INSIDE
        own = (turn[tails] < turn[heads]) | ((turn[tails] == turn[heads]) & (tails < heads))
        np.add.at(loads, tails[own], 2 * whole.lists.weight[places[own]])
        loads[: len(network.loops)] += network.loops
        loads[turn == _INSIDE] = 0
        self._turn, self._loads, self._heaviest = turn.tolist(), loads.tolist(), int(loads.max())
        self._number = (np.cumsum(turn == _INSIDE) - 1).tolist()
        self._inner = _GappedFlow(whole.induced(turn == _INSIDE, threads), best.vertices, threads)

    def change(self, low: int, high: int, gain: int) -> None:
        """An edge gains so many units, or loses them. A loop's are those of the degree."""
        turn, loads = self._turn, self._loads
        if (more := high + 1 - len(turn)) > 0:
            turn += [0] * more
            loads += [0] * more
        carrier = low if turn[low] <= turn[high] else high
        if turn[carrier] == _INSIDE:
            self._inner.change(self._number[low], self._number[high], gain)
        else:
            loads[carrier] += gain << (low != high)
            self._heaviest = max(self._heaviest, loads[carrier])

    def update(self) -> bool:
        """Bring `vertices` and `density` up to date. False if that takes a new pool."""
        if self._inner.stale:
            if not self._inner.total:
                return False
            vertices, self.density = self._inner.repair()
            if not np.array_equal(vertices, self.vertices):
                self.vertices = vertices
        top, per = self.density.as_integer_ratio()
        if self._heaviest * per >= 2 * top:
            self._heaviest = max(self._loads)  # it may have been lightened since
        return self._heaviest * per < 2 * top


class _GappedFlow:
    """A flow on lists with gaps. Its scale is the answer's size, and its sink their degree sum."""

    def __init__(self, graph: Subgraph, answer: Array, threads: int) -> None:
        self._ids, self._threads, self._member = graph.ids, threads, np.isin(graph.ids, answer)
        loops = np.zeros(graph.size, np.int64)
        loops[: len(graph.lists.loops)] = graph.lists.loops
        self.total = self._sink = int(2 * len(answer) * graph.density_of(self._member, threads))
        flow = flows.from_potentials(graph, None, Capacities(len(answer), self._sink, 0), threads)
        self._spread(graph.lists._replace(loops=loops), flow)
        self.repair()

    def _spread(self, g: Lists, flow: Flow) -> None:
        """Lay the lists out anew, each with its gap."""
        lengths = g.stop - g.start
        room = lengths + _GAP * (1 + lengths // 64)
        self._ends = np.cumsum(room)
        self._g = g._replace(start=self._ends - room, stop=self._ends - room + lengths)
        old, new = (Subgraph(lists, 0, self._ids).arcs()[1] for lists in (g, self._g))
        adjacent, weight, moved = (np.zeros(self._ends[-1], x) for x in ("u4", "i8", "i8"))
        adjacent[new], weight[new], moved[new] = g.adjacent[old], g.weight[old], flow.moved[old]
        self._g = self._g._replace(adjacent=adjacent, weight=weight)
        self._flow = flow._replace(moved=moved)

    def _arc(self, u: int, v: int) -> int:
        """The place of an arc, which is made if it is not there."""
        g = self._g
        start, stop = int(g.start[u]), int(g.stop[u])
        place = start + int(g.adjacent[start:stop].searchsorted(np.uint32(v)))
        if place == stop or g.adjacent[place] != v:
            for row, value in ((g.adjacent, v), (g.weight, 0), (self._flow.moved, 0)):
                row[place + 1 : stop + 1] = row[place:stop]
                row[place] = value
            g.stop[u] += 1
        return place

    def change(self, u: int, v: int, gain: int) -> None:
        if self._g.stop[u] == self._ends[u] or self._g.stop[v] == self._ends[v]:
            self._spread(self._g, self._flow)
        g, (scale, moved, excess) = self._g, self._flow
        if excess[v] < excess[u]:
            u, v = v, u
        if u == v:
            g.loops[u] += gain
            excess[u] += scale * gain
        else:  # u takes what the edge gains, or is the first to be rid of what it loses
            out, back = self._arc(u, v), self._arc(v, u)
            g.weight[out] = g.weight[back] = weight = int(g.weight[out]) + gain
            before = int(moved[out])
            after = min(scale * weight, before - scale * gain)
            moved[out], moved[back] = after, -after
            excess[u] += scale * gain - (after - before)
            excess[v] += scale * gain + (after - before)
        inside = bool(self._member[u] and self._member[v])
        self.total += inside * (gain << (u != v))
        self.stale |= inside or (gain > 0 and excess[u] >= 0)

    def repair(self) -> tuple[Array, Fraction]:
        """The largest densest set, by the numbers of the whole graph, and its density."""
        graph, threads = Subgraph(self._g.frozen(), 0, self._ids), self._threads
        start, flow = Start.of(None, Kind.SMALL_WORLD), self._flow
        while True:
            size = int(np.count_nonzero(self._member))
            if size == flow.scale:
                np.add(flow.excess, self._sink - self.total, out=flow.excess)
            else:
                flow = flows.rescaled(graph, flow, Capacities(size, self.total, 0), threads)
            self._sink, self._flow = self.total, flow
            side, _, start = minimum_cut(graph, flow, start, False, threads)
            if np.array_equal(side, self._member):
                self.stale = False
                return self._ids[side], Fraction(self.total, 2 * size)
            # The side carries just its own edges, so its loads add up to its degree sum.
            loads = int(flow.excess[side].sum()) + self._sink * int(np.count_nonzero(side))
            self._member, self.total = side, loads // size
