"""The weight of the hyperedges that lie wholly within a set, over its cost.

Shin, Hooi and Faloutsos, "M-Zoom: Fast Dense-Block Detection in Tensors with Quality Guarantees",
2016, approximate this.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.engine.answer import Answer, edgeless
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.listed import Listed


class Hyperedges(Listed):
    def listed(self, network: Any, vertices: Array) -> Hypergraph:
        joins, chosen = network.joins, np.zeros(network.size, np.bool_)
        costs = network.costs.scaled.units if network.costs else np.ones(network.size, np.int64)
        whole = Hypergraph(joins.sizes, joins.members, network.units, costs, np.arange(len(costs)))
        chosen[vertices] = True
        return whole if chosen.all() else whole.induced(chosen)

    def solve(self, network: Network) -> Answer:
        """`bahmani` finds at least ρ*/(r·(1+ε)), where r is the size of the largest hyperedge."""
        if self.question.algorithm == "exact":
            return super().solve(network)
        if not network.degree_sum:
            return edgeless("bahmani", network.size)
        whole = self.listed(network, np.arange(network.size))
        return self.in_truth(network, whole.peeled(self.question.settings.epsilon)[0])

    def roots(self, inner: Any) -> Array:
        return self.listed(inner, np.arange(inner.size)).roots(self.threads)

    def count(self, network: Network, vertices: Array) -> Fraction:
        return network.weight_of(vertices)

    def strengths(self, network: Network, vertices: Array) -> Array:
        return network.ties(vertices)

    def noun(self, weighted: bool) -> str:
        return "weight" if weighted else "hyperedges"
