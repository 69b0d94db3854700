"""The densest subgraph of a graph under single changes.

Pruning by a little less than the optimum leaves a *pool*, whose edges are split by a flow. Every
other edge goes whole to the end that was pruned first. While each vertex outside carries less than
the pool's optimum, that is the graph's. So a change outside the pool only moves one load, and an
edge that gets lighter matters only within the answer. Any other change is repaired in the pool.
"""

from fractions import Fraction

import numpy as np

from dsdbench.algorithms.problem import Problem
from dsdbench.engine.bounds import Shape
from dsdbench.engine.densest import densest
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.repair import Changing, repaired
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.kernels.team import team_for

# Of the optimum. A lower one leaves a larger pool to repair, and a higher one less room for change.
_PRUNED_BY = Fraction(4, 5)
_INSIDE = 1 << 32  # the turn of the pool's vertices; those that are new since have turn 0


class Pool:
    """For a weighted graph with some weight. A pair is two numbers, the lower in the high half."""

    _graph: Changing

    def __init__(self, network: Network, threads: int) -> None:
        whole, self._threads = Subgraph.of(network), threads
        problem = Problem(whole, Shape.of(network), threads)
        best = densest(problem.core(floor := problem.lower_bound()), floor, threads)
        passes = peel(whole, Rule.below(_PRUNED_BY * best.density, False), threads).removal_passes()
        turn = np.where(passes == 0, _INSIDE, passes.astype(np.int64))
        tails, places = whole.arcs()
        heads, weights = whole.lists.adjacent[places], whole.lists.weight[places]
        looped = np.flatnonzero(network.loops)
        once = (turn[tails] < turn[heads]) | ((turn[tails] == turn[heads]) & (tails < heads))
        tails, heads = np.append(tails[once], looped), np.append(heads[once], looped)
        weights = np.append(weights[once], network.loops[looped])
        inside, loads = turn[tails] == _INSIDE, np.zeros(network.size, np.int64)
        np.add.at(loads, tails[~inside], (weights << (tails != heads))[~inside])
        self._turn, self._loads, self._heaviest = turn.tolist(), loads.tolist(), int(loads.max())
        self._ids = np.flatnonzero(turn == _INSIDE)
        self._number = np.cumsum(turn == _INSIDE) - 1
        pairs = pack_pairs(self._number[tails[inside]], self._number[heads[inside]])
        order = np.argsort(pairs)
        self._lay_out(pairs[order], weights[inside][order])
        self._graph.member[self._number[best.vertices]] = True
        self._pending: dict[int, int] = {}
        self._stale = False
        self.vertices, self.density = best.vertices, best.density

    def change(self, low: int, high: int, gain: int) -> None:
        """An edge gains so many units, or loses them. A loop's are those of the degree."""
        turn, loads = self._turn, self._loads
        if (more := high + 1 - len(turn)) > 0:
            turn += [0] * more
            loads += [0] * more
        carrier = low if turn[low] <= turn[high] else high
        if turn[carrier] != _INSIDE:
            loads[carrier] += gain << (low != high)
            self._heaviest = max(self._heaviest, loads[carrier])
            return
        u, v = int(self._number[low]), int(self._number[high])
        self._pending[u << 32 | v] = self._pending.get(u << 32 | v, 0) + gain
        self._stale |= gain > 0 or bool(self._graph.member[u] and self._graph.member[v])

    def settle(self) -> bool:
        """Bring `vertices` and `density` up to date. False if that takes a new pool."""
        if self._stale:
            self._apply()
            c, self._stale = self._graph, False
            if not len(live := np.flatnonzero(c.weight)):
                return False
            c.live[: len(live)] = live
            team = team_for(self._threads, len(live))
            total = repaired(team, c._replace(regions=c.regions[: team.size]), len(live))
            vertices = self._ids[c.member]
            self.density = Fraction(total, 2 * len(vertices))
            if not np.array_equal(vertices, self.vertices):
                self.vertices = vertices
        if self._heaviest * self.density.denominator >= 2 * self.density.numerator:
            self._heaviest = max(self._loads)  # it may have been lightened since
        return self._heaviest * self.density.denominator < 2 * self.density.numerator

    def _apply(self) -> None:
        pairs = np.array(sorted(self._pending), np.uint64)
        gains = np.array([self._pending[pair] for pair in pairs.tolist()], np.int64)
        self._pending.clear()
        places = np.searchsorted(self._pairs, pairs)
        new = self._pairs[places.clip(max=len(self._pairs) - 1)] != pairs
        old = self._graph
        old.weight[places[~new]] += gains[~new]
        if new.any():
            pairs, weights = (
                np.insert(known, places[new], more[new])
                for known, more in ((self._pairs, pairs), (old.weight, gains))
            )
            self._lay_out(pairs, weights)
            self._graph = self._graph._replace(
                tilt=np.insert(old.tilt, places[new], 0), member=old.member
            )

    def _lay_out(self, pairs: Array, weights: Array) -> None:
        self._pairs = pairs
        self._graph = Changing.of(*unpack_pairs(pairs), weights, len(self._ids), self._threads)
