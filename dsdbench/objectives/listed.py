"""What objectives share whose counted things can be listed as hyperedges."""

from fractions import Fraction

import numpy as np

from dsdbench import progress
from dsdbench.engine.answer import Answer, edgeless
from dsdbench.engine.cuts import Cuts
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.engine.levels import Levels
from dsdbench.engine.locality import kind_of
from dsdbench.engine.ratio import Ratio, checked
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Fields, Objective


class Listed(Objective):
    peels = False

    def listed(self, network: Network, vertices: Array) -> Hypergraph:
        """Those within some vertices, in the order of a certificate."""
        raise NotImplementedError

    def listing(self) -> Fields:
        """What tells the checker how to list them."""
        return {}

    def solve(self, network: Network) -> Answer:
        graph = self.listed(network, np.arange(network.size))
        if not len(graph.sizes):
            return edgeless(self.question.algorithm, network.size)
        return self.in_truth(network, checked(graph.ratio(self.threads).solve(), graph.density))

    def count(self, network: Network, vertices: Array) -> Fraction:
        return int(self.listed(network, vertices).weights.sum()) * network.unit

    def strengths(self, network: Network, vertices: Array) -> Array:
        return self.listed(network, vertices).degrees

    def ratio(self, network: Network, seeds: Array, others: Array) -> Ratio:
        graph = self.listed(network, np.union1d(seeds, others))
        rest, weight = graph.beside(fixed := np.isin(graph.ids, seeds))
        return rest.ratio(self.threads, weight, int(graph.costs[fixed].sum()))

    def levels(self, network: Network) -> Levels:
        """As `engine.levels`: cut each part at its own density, until all of it is on the side."""
        level, values, exact = np.empty(network.size, np.int32), list[Fraction](), True
        parts, placed = ([self.listed(network, np.arange(network.size))] if network.size else []), 0
        while parts:
            part = parts.pop()
            upper = np.ones(len(part.ids), np.bool_)
            if len(part.ids) > 1 and len(part.sizes):
                cuts = Cuts(graph := part.as_graph(self.threads), self.threads, kind_of(graph))
                cuts.aim(part.density)
                cuts.cut()
                upper, exact = cuts.side[: len(upper)], exact and not cuts.capacities.fraction
            if upper.any() and not upper.all():
                parts += part.beside(upper)[0], part.induced(upper)
                continue
            values += [part.density] if values[-1:] != [part.density] else []
            level[part.ids] = len(values) - 1
            progress.report(placed := placed + len(part.ids), network.size)
        return Levels(level, values, exact)

    def prove(self, network: Network, answer: Answer) -> Fields:
        """The seeds carry only what lies among them."""
        others = network.around(answer.seeds, self.question.hops)
        graph = self.listed(network, np.union1d(answer.seeds, others))
        fixed = np.isin(graph.ids, answer.seeds)
        level = answer.upper_bound / network.density_unit
        rest, weight = graph.beside(fixed)
        units, shares = rest.split(level, self.threads)
        np.add.at(loads := np.zeros(len(others), object), rest.members, shares.astype(object))
        claim = {"kind": "hyperedges", "hops": self.question.hops, "units": units}
        claim |= {"shares": shares.tolist()} | self.listing()
        bound = self.proven(network, answer.seeds, others, Fraction(weight), loads, units)
        return claim | {"upper_bound": bound}

    def prove_levels(self, network: Network, levels: Levels) -> Fields:
        """A hyperedge is carried by its members of the last level."""
        graph, units, shares = self.listed(network, np.arange(network.size)), [], []
        last = graph.joins.over_members(np.maximum, levels.level)
        for i, value in enumerate(levels.values):
            own, earlier = last == i, levels.level != i
            members = graph.members[np.repeat(own, graph.sizes)]
            within = Hypergraph(
                graph.sizes[own], members, graph.weights[own], graph.costs, graph.ids
            )
            parts, carried = within.beside(earlier)[0].split(
                value / network.density_unit, self.threads
            )
            units.append(parts)
            shares.append(carried.tolist())
        return {
            "kind": "hyperedge levels",
            "units": units,
            "shares": shares,
        } | self.listing()
