"""The weight of the edges within a set, over its cost. The engine solves this as it is."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.engine.answer import Answer, edgeless
from dsdbench.engine.levels import Levels, find_pieces
from dsdbench.engine.lists import Lists
from dsdbench.engine.ratio import Ratio, checked
from dsdbench.engine.splits import even_split
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.graph.ordered import gallop
from dsdbench.kernels.jit import Array, frozen, kernel
from dsdbench.objectives.base import Fields, Objective


class EdgeDensity(Objective):
    def solve(self, network: Network) -> Answer:
        name = self.question.algorithm
        if not network.degree_sum:
            return edgeless(name, network.size)
        ratio = Ratio.of(network, self.threads)
        answer = ALGORITHMS[name].load()(ratio, self.question.settings)
        return self.in_truth(network, checked(answer, ratio.graph.density))

    def ratio(self, network: Network, seeds: Array, others: Array) -> Ratio:
        """A vertex's edges to the seeds become its loop. Nothing here is as long as the graph."""
        whole = Subgraph.of(network)
        if len(others) == network.size:
            return Ratio(whole, self.threads)
        g = whole.lists
        own, arcs, ties = (
            _arcs(g, *x) for x in ((seeds, seeds), (others, others), (seeds, others))
        )

        def weights(places: Array) -> Array:
            return np.ones(len(places), np.int64) if g.weight is None else g.weight[places]

        loops = g.loops[others] if len(g.loops) else np.zeros(len(others), g.loops.dtype)
        np.add.at(loops, ties.heads, (2 * weights(ties.places)).astype(loops.dtype))
        lists = Lists(
            arcs.offsets[:-1],
            arcs.offsets[1:],
            arcs.heads,
            loops,
            None if g.weight is None else g.weight[arcs.places],
            None if g.cost is None else g.cost[others],
        )
        total = int(weights(arcs.places).sum()) + int(loops.sum())
        graph = Subgraph(lists.frozen(), total, frozen(others.astype(np.uint32)), whole.repeats)
        inner = int(weights(own.places).sum()) + (int(g.loops[seeds].sum()) if len(g.loops) else 0)
        cost = len(seeds) if g.cost is None else int(g.cost[seeds].sum())
        return Ratio(graph, self.threads, inner, cost)

    def levels(self, network: Network) -> Levels:
        return find_pieces(Subgraph.of(network).without_repeats(), self.threads).levels()

    def prove(self, network: Network, answer: Answer) -> Fields:
        question, seeds = self.question, answer.seeds
        others = network.around(seeds, question.hops)
        graph = (beside := self.ratio(network, seeds, others)).graph.detached()
        ratio, level = Ratio(graph, self.threads), answer.upper_bound
        if question.sized and answer.price is None and not question.min_size and not len(seeds):
            level = self.solve(network).upper_bound  # a group's search saw only its own region
        split = ratio.split(
            (level if answer.price is None else answer.price) / network.density_unit
        )
        if not question.limited:
            bound = self.in_truth(network, answer._replace(upper_bound=split.level)).upper_bound
            return {"kind": "densest", "upper_bound": bound} | split.fields()
        claim = {"kind": "limited", "hops": question.hops} | split.fields()
        claim |= {"min_size": question.min_size or 0, "max_size": question.max_size or 0}
        carried = Fraction(beside.degree_sum, 2), split.loads(graph), split.units
        return claim | {"upper_bound": self.proven(network, seeds, others, *carried)}

    def prove_levels(self, network: Network, levels: Levels) -> Fields:
        units, shares = even_split(Subgraph.of(network), self.threads)
        return {"kind": "decomposition", "units": units, "shares": shares.tolist()}


class _Arcs(NamedTuple):
    offsets: Array  # of each tail's arcs
    heads: Array  # by their places among the wanted ones
    places: Array  # in the whole graph's lists


def _arcs(g: Lists, tails: Array, heads: Array) -> _Arcs:
    """Those from some ascending vertices to some others."""
    most = int((g.stop[tails] - g.start[tails]).sum())  # unused pages cost nothing
    found = _Arcs(np.zeros(len(tails) + 1, np.int64), np.empty(most, "u4"), np.empty(most, "i8"))
    count = _find_arcs(g, tails, heads, *found)
    return _Arcs(found.offsets, found.heads[:count], found.places[:count])


@kernel
def _find_arcs(
    g: Lists, tails: Array, wanted: Array, offsets: Array, heads: Array, places: Array
) -> int:
    """Each list leaps over the other's gaps, so a hub costs little more than the shorter one."""
    count = 0
    for i in range(len(tails)):
        e, stop, j = g.start[tails[i]], g.stop[tails[i]], 0
        while e < stop and j < len(wanted):
            if g.adjacent[e] == wanted[j]:
                heads[count], places[count] = j, e
                count, e = count + 1, e + 1
            elif g.adjacent[e] < wanted[j]:
                e = gallop(g.adjacent, e, stop, wanted[j])
            else:
                j = gallop(wanted, j, len(wanted), g.adjacent[e])
        offsets[i + 1] = count
    return count
