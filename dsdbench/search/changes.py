"""The densest subgraph of a graph under single changes.

Pruning by a little less than the optimum leaves a *pool*, whose edges are split by a flow. Every
other edge goes whole to the end that was pruned first. While each vertex outside carries less than
the pool's optimum, that is the graph's, so a change outside the pool only moves one load.

In the pool, nothing needs repair if an edge outside the answer gets lighter, or if one of its ends
can carry what it gains. Otherwise Dinkelbach's method goes on from the last answer and its flow.
If load then has far to go, a fresh solve is sooner, so the repair gives up. Where it always has,
none is prepared.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine import flow as flows
from dsdbench.engine.answer import Answer
from dsdbench.engine.cuts import Cuts
from dsdbench.engine.flow import Capacities, Flow
from dsdbench.engine.lists import Lists
from dsdbench.engine.locality import Kind, kind_of
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.kernels.team import Team

# Of the optimum. A lower one leaves a larger pool to repair, and a higher one less room for change.
_PRUNED_BY = Fraction(9, 10)
_INSIDE = 1 << 32  # the turn of the pool's vertices; those that are new since have turn 0
_FARTHEST = 256  # arcs; each few of them cost a search of the pool, and a fresh solve some tens
_FEW = 1 << 12  # vertices, in which no way is long enough to spoil a repair
_GAP = 4  # free places after each list, and as many again for every 64 that it has


class Pool:
    """For a weighted graph with some weight. Loads outside are in halves of a unit."""

    _inner: "_GappedCuts | None"  # None if the pool is most of a mesh, a strip or a tree
    _changed = False

    def __init__(self, network: Network, threads: int) -> None:
        ratio = Ratio.of(network, threads)
        whole, best = ratio.graph, ratio.solve()
        self.vertices, self.density = best.vertices, best.value
        trace = peel(whole, Rule.below(_PRUNED_BY * best.value, False), threads)
        pool, self._inner = trace.survivors(threads), None
        if 2 * pool.size > max(whole.size, _FEW) and kind_of(pool) is not Kind.SMALL_WORLD:
            return
        turn, (tails, places) = trace.removal_passes().astype(np.int64), whole.arcs()
        heads, loads = whole.lists.adjacent[places], np.zeros(network.size, np.int64)
        turn[turn == 0] = _INSIDE
        own = (turn[tails] < turn[heads]) | ((turn[tails] == turn[heads]) & (tails < heads))
        np.add.at(loads, tails[own], 2 * whole.lists.weight[places[own]])
        loads[: len(network.loops)] += network.loops
        loads[turn == _INSIDE] = 0
        self._turn, self._loads, self._heaviest = turn.tolist(), loads.tolist(), int(loads.max())
        self._number = (np.cumsum(turn == _INSIDE) - 1).tolist()
        self._inner = _GappedCuts(pool, best.vertices, threads)

    def change(self, low: int, high: int, gain: int) -> None:
        """An edge gains so many units, or loses them. A loop's are those of the degree."""
        if not self._inner:
            self._changed = True
            return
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
        if not self._inner:
            return not self._changed
        if self._inner.stale:
            if (best := self._inner.repair()) is None:
                return False
            if not np.array_equal(best.vertices, self.vertices):
                self.vertices = best.vertices
            self.density = best.value
        top, per = self.density.as_integer_ratio()
        if self._heaviest * per >= 2 * top:
            self._heaviest = max(self._loads)  # it may have been lightened since
        return self._heaviest * per < 2 * top


class _TooFar(Exception):
    pass


class _GappedCuts(Cuts):
    """On lists with gaps, in which edges can be changed. `side` is the answer."""

    def __init__(self, graph: Subgraph, answer: Array, threads: int) -> None:
        super().__init__(graph, threads, kind_of(graph))
        self.hasty, self.side = False, np.isin(graph.original(np.arange(graph.size)), answer)
        self._farthest = min(_FARTHEST, 2 * self._farthest)
        loops = np.zeros(graph.size, np.int64)
        loops[: len(graph.lists.loops)] = graph.lists.loops
        self._total = int(2 * graph.weight_of(self.side, threads))  # the answer's degree sum
        self.capacities = Capacities(len(answer), self._total, 0)
        flow = flows.from_potentials(graph, None, self.capacities, threads)
        self._spread(graph.lists._replace(loops=loops), flow)
        self._balanced, self.stale = self.repair() is not None, False

    def aim(self, level: Fraction) -> None:
        """With the answer's size as the scale, most levels need no scan of the arcs."""
        scale, sink, _ = self.capacities
        scale = scale if 2 * level * scale % 1 == 0 else int(np.count_nonzero(self.side))
        self.capacities = to = Capacities(scale, int(2 * level * scale), 0)
        if scale == self.flow.scale:
            np.add(self.flow.excess, sink - to.sink, out=self.flow.excess)
        else:
            self.flow = flows.rescaled(self.graph, self.flow, to, self.threads)

    def shrink(self) -> None:
        """Later changes may need all of the pool."""

    def _go_far(self, team: Team) -> None:
        raise _TooFar

    def _spread(self, g: Lists, flow: Flow) -> None:
        """Lay the lists out anew, each with its gap."""
        lengths = g.stop - g.start
        room = lengths + _GAP * (1 + lengths // 64)
        self._ends = np.cumsum(room)
        self._g = g._replace(start=self._ends - room, stop=self._ends - room + lengths)
        old, new = (Subgraph(lists, 0, self.graph.ids).arcs()[1] for lists in (g, self._g))
        adjacent, weight, moved = (np.zeros(self._ends[-1], x) for x in ("u4", "i8", "i8"))
        adjacent[new], weight[new], moved[new] = g.adjacent[old], g.weight[old], flow.moved[old]
        self._g = self._g._replace(adjacent=adjacent, weight=weight)
        self.graph = Subgraph(self._g.frozen(), 0, self.graph.ids)
        self.flow = flow._replace(moved=moved)

    def _arc(self, u: int, v: int) -> int:
        """The place of an arc, which is made if it is not there."""
        g = self._g
        start, stop = int(g.start[u]), int(g.stop[u])
        place = start + int(g.adjacent[start:stop].searchsorted(np.uint32(v)))
        if place == stop or g.adjacent[place] != v:
            for row, value in ((g.adjacent, v), (g.weight, 0), (self.flow.moved, 0)):
                row[place + 1 : stop + 1] = row[place:stop]
                row[place] = value
            g.stop[u] += 1
        return place

    def change(self, u: int, v: int, gain: int) -> None:
        if self._g.stop[u] == self._ends[u] or self._g.stop[v] == self._ends[v]:
            self._spread(self._g, self.flow)
        g, (scale, moved, excess) = self._g, self.flow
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
        inside = bool(self.side[u] and self.side[v])
        self._total += inside * (gain << (u != v))
        self.stale |= inside or (gain > 0 and (excess[u] >= 0 or not self._balanced))

    def repair(self) -> Answer | None:
        """None if nothing is left of the answer, or if load has far to go."""
        guess = Fraction(self._total, 2 * int(np.count_nonzero(self.side)))
        try:
            best = Ratio(self.graph, self.threads).solve(guess, warm=self) if guess else None
        except _TooFar:
            return None
        if best:
            self._total, self.stale = int(2 * best.value * len(best.vertices)), False
        return best
