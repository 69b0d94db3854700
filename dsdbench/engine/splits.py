"""The splits of the edges that prove an answer."""

import heapq
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.engine.answer import NOBODY
from dsdbench.engine.bounds import most_for_cost
from dsdbench.engine.cuts import Cuts
from dsdbench.engine.flow import loads
from dsdbench.engine.guesses import LAST_SWEEPS, SWEEPS
from dsdbench.engine.levels import find_pieces
from dsdbench.engine.locality import Kind, kind_of, localised
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.potentials import relax
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.edges import pack_pairs
from dsdbench.kernels.jit import Array


class Split(NamedTuple):
    """No vertex carries more than `level` for its cost, unless some are free and that fails."""

    level: Fraction
    rounds: Array  # the pass that pruned each vertex, or 0
    units: int  # the parts of a unit of weight
    shares: Array  # of each edge u < v that is left, in order: the parts that u carries
    fits: bool = True  # under the level that was asked for

    def shares_of(self, pairs: Array) -> Array:
        """In the order of `pairs`, which are all those edges, with the lower end first."""
        shares = np.empty_like(self.shares)
        shares[np.argsort(pairs)] = self.shares
        return shares

    def loads(self, graph: Subgraph) -> Array:
        """The parts that each vertex of the graph that was split carries, as Python's integers."""
        g, (tails, places) = graph.lists, graph.arcs()
        once = tails < g.adjacent[places]
        low, high = tails[once], g.adjacent[places[once]]
        weights = np.ones(len(low), np.int64) if g.weight is None else g.weight[places[once]]
        turns = np.where(self.rounds == 0, graph.size + 1, self.rounds)
        shared = (self.rounds[low] == 0) & (self.rounds[high] == 0)
        whole, moved = np.zeros((2, graph.size), np.int64)
        np.add.at(whole, np.where(~shared & (turns[low] <= turns[high]), low, high), weights)
        np.add.at(moved, low[shared], self.shares)
        np.subtract.at(moved, high[shared], self.shares)
        loops = g.loops.astype(object) * (self.units // 2) if len(g.loops) else 0
        return whole.astype(object) * self.units + moved + loops

    def fields(self) -> dict[str, Any]:
        """As a certificate has them."""
        return {"rounds": self.rounds.tolist(), "units": self.units, "shares": self.shares.tolist()}


def best_ratio(weight: int, cost: int, loads: Array, costs: Array, sizes: range) -> Fraction:
    """What a split proves: the most load for cost, of a fixed part with some number of vertices."""
    ratio = Fraction(0)
    while True:
        gains = (loads * ratio.denominator - costs.astype(object) * ratio.numerator).tolist()
        count = min(max(sizes[0], sum(gain > 0 for gain in gains)), sizes[-1])
        best = heapq.nlargest(count, range(len(gains)), gains.__getitem__)
        total = cost + sum(costs[best].tolist())
        if not total or (found := Fraction(weight + sum(loads[best]), total)) <= ratio:
            return ratio
        ratio = found


def split_under(graph: Subgraph, level: Fraction, pruned: bool, threads: int) -> Split:
    """Prune to a core, noting the passes, and split that core's edges by one more flow.

    The level comes back higher if the edges do not fit under it.
    """
    core, rounds = graph, np.zeros(graph.size, np.uint32)
    if graph.degree_sum and pruned:
        trace = peel(graph, Rule.below(level, graph.lists.cost is not None), threads)
        core, rounds = trace.survivors(threads), trace.removal_passes()
    if not core.degree_sum:
        return Split(level, rounds, 2, NOBODY)
    core, potentials = core.without_repeats(), None
    if (kind := kind_of(core)) is not Kind.SMALL_WORLD:
        core = localised(core)
    elif not core.has_free_vertices:
        potentials = np.empty(core.size, np.int32)
        for distances in (SWEEPS, LAST_SWEEPS):
            relax(core, potentials, float(level), distances, threads)
    cuts = Cuts(core, threads, kind, potentials)
    cuts.aim(level)
    flow, stuck = cuts.flow, cuts.cut()
    if stuck and not core.has_free_vertices:
        level = most_for_cost(loads(core, flow, threads), 2 * flow.scale, core.lists.cost)
    tails, places = core.arcs()
    weights = 1 if core.lists.weight is None else core.lists.weight[places]
    shares = flow.scale * weights - flow.moved[places].astype(np.int64)
    listed = _in_order(core, tails, places, shares, np.full(len(tails), flow.scale), graph.repeats)
    return Split(level, rounds, 2 * flow.scale, listed, not stuck)


def even_split(graph: Subgraph, threads: int) -> tuple[list[int], Array]:
    """The parts of a unit of weight in each level, and the shares of the edges within levels."""
    simple = graph.without_repeats()
    pieces = find_pieces(simple, threads, keep_flow=True)
    levels = pieces.levels()
    scales = np.array([(2 * value).denominator for value in levels.values], np.int64)
    tails, places = simple.arcs()
    inner = levels.level[tails] == levels.level[simple.lists.adjacent[places]]
    tails, places = tails[inner], places[inner]
    shares, scale = pieces.carried[places], scales[levels.level[tails]]
    return (2 * scales).tolist(), _in_order(simple, tails, places, shares, scale, graph.repeats)


def _in_order(
    graph: Subgraph, tails: Array, places: Array, shares: Array, scales: Array, repeats: bool
) -> Array:
    """From the shares of some arcs' tails, those of the lower ends, by the edges' order."""
    u, v = graph.original(tails), graph.original(graph.lists.adjacent[places])
    once = np.flatnonzero(u < v)
    once = once[np.argsort(pack_pairs(u[once], v[once]), kind="stable")]
    shares = shares[once]
    if not repeats:
        return shares
    # An edge that is there several times has one weight in the flow. Fill its copies in turn.
    weights = graph.lists.weight[places[once]]
    whole = np.repeat(2 * scales[once], weights)
    starts = np.repeat(np.cumsum(weights) - weights, weights)
    return np.clip(np.repeat(shares, weights) - whole * (np.arange(len(whole)) - starts), 0, whole)
