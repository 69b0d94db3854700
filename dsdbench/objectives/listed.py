"""What objectives share whose counted things can be listed as hyperedges."""

from fractions import Fraction

import numpy as np

from dsdbench.engine import hyperlevels
from dsdbench.engine.answer import Answer, edgeless
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.engine.levels import Levels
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
        return hyperlevels.decompose(self.listed(network, np.arange(network.size)), self.threads)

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
        for within, value in zip(graph.by_level(levels.level), levels.values, strict=True):
            parts, carried = within.split(value / network.density_unit, self.threads)
            units.append(parts)
            shares.append(carried.tolist())
        return {
            "kind": "hyperedge levels",
            "units": units,
            "shares": shares,
        } | self.listing()
