"""The k-cliques within a set, over its cost.

`solve` counts them and never lists them. Around seeds and for levels, they are listed.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array
from dsdbench.numbers import clique_name
from dsdbench.objectives.base import Fields
from dsdbench.objectives.cliques.heads import cliques_by_vertex, list_cliques
from dsdbench.objectives.cliques.solve import densest_by_cliques
from dsdbench.objectives.listed import Listed


class CliqueDensity(Listed):
    column = "cliques"
    weighs = False

    @property
    def k(self) -> int:
        return int(self.question.parameter)

    def solve(self, network: Network) -> Answer:
        return self.in_truth(network, densest_by_cliques(network, self.k, self.threads).answer)

    def listed(self, network: Network, vertices: Array) -> Hypergraph:
        rows = list_cliques(self._among(network, vertices), self.k, self.threads)
        costs = (
            network.costs.scaled.units[vertices] if network.costs else np.ones(len(vertices), "i8")
        )
        ones = np.ones(len(rows), np.int64)
        return Hypergraph(self.k * ones, rows.ravel(), ones, costs, vertices)

    def count(self, network: Network, vertices: Array) -> Fraction:
        return Fraction(
            sum(self.strengths(network, vertices).tolist()) // self.k if len(vertices) else 0
        )

    def counts(self, copies: Network, sets: Sets) -> list[Fraction]:
        sums = sets.sums(self.strengths(copies, np.arange(copies.size)).astype(object))
        return [Fraction(x, self.k) for x in sums.tolist()]

    def strengths(self, network: Network, vertices: Array) -> Array:
        return cliques_by_vertex(self._among(network, vertices), self.k, self.threads)

    def _among(self, network: Network, vertices: Array) -> Subgraph:
        chosen = np.zeros(network.size, np.bool_)
        chosen[vertices] = True
        return Subgraph.of(network).induced(chosen, self.threads).detached()

    def prove(self, network: Network, answer: Answer) -> Fields:
        """It solves again, since the proof is the way that the solver went."""
        if len(answer.seeds):
            return super().prove(network, answer)
        best, trace, turns, relaxed = densest_by_cliques(network, self.k, self.threads)
        passes = trace.removal_passes()
        pruned = np.argsort(passes, kind="stable")[np.count_nonzero(passes == 0) :]
        claim: Fields = {"kind": "cliques", "clique": self.k}
        claim |= {"upper_bound": self.in_truth(network, best).upper_bound}
        claim |= {"order": np.concatenate([pruned, *turns]).tolist()}
        if relaxed is None:
            return claim | {"sharing": 0, "depth": 1, "units": 1, "shares": [], "carried": []}
        units, shares, carried = relaxed.split(best.upper_bound)
        claim |= {"sharing": len(turns[-1]), "depth": relaxed.heads.depth, "units": units}
        return claim | {"shares": shares.tolist(), "carried": carried.tolist()}

    def listing(self) -> Fields:
        return {"clique": self.k}

    def noun(self, weighted: bool) -> str:
        return clique_name(self.k)

    def attributes(self, answer: Answer) -> Fields:
        return super().attributes(answer) | {"clique": self.k}

    def fields(self, answer: Answer) -> Fields:
        return super().fields(answer) | {"clique": self.k}
