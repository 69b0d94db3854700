"""The cliques of each head as weighted edges, which the engine can solve.

A clique whose head has d vertices is cut into k − d equal parts, one for each other vertex, and a
set gets a part if it holds the head and that vertex. So no set gets less than its cliques, and a
set of last vertices gets just those. With d = k − 1, every set does.

A head of several vertices is a free vertex, as a hyperedge is. With W for the weight of its other
edges, it has an edge of W to each member and a loop of −dW.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.engine.flow import MOST_LOAD
from dsdbench.engine.hypergraph import with_free_vertices
from dsdbench.engine.lists import Lists
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import NO_IDS, Subgraph
from dsdbench.errors import InputError
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.objectives.cliques.heads import Heads
from dsdbench.objectives.cliques.refusals import too_many


class Relaxed:
    """Its weights are in parts of a clique."""

    def __init__(self, heads: Heads, size: int, costs: Array | None, k: int, threads: int) -> None:
        self.heads, self._parts = heads, k - heads.depth
        whole, weights = self._parts * heads.totals, heads.counts.copy()
        if heads.depth == 1:
            self._pairs = pack_pairs(heads.members[heads.head, 0], heads.other)
            s = compress(self._pairs.copy(), size, False, threads, weights)
            lists = Lists(s.offsets[:-1], s.offsets[1:], s.neighbors, whole[:0], s.weights, costs)
            graph = Subgraph(lists.frozen(), 2 * int(whole.sum()), NO_IDS)
        else:
            if 4 * k * size * whole.sum(dtype=float) >= MOST_LOAD:
                raise too_many(k)
            free = size + np.append(heads.head, np.repeat(np.arange(len(whole)), heads.depth))
            self._pairs = pack_pairs(np.append(heads.other, heads.members), free)
            weights = np.append(weights, np.repeat(whole, heads.depth))
            costs = np.ones(size, np.int64) if costs is None else costs
            loops = -heads.depth * whole
            graph = with_free_vertices(costs, self._pairs.copy(), weights, loops, threads)
        self._ratio = Ratio(graph, threads)

    def densest(self, floor: Fraction) -> Answer:
        """The largest densest set, and the cliques that it gets for its cost."""
        self._ratio.floor = floor * self._parts
        return self._ratio.solve(self._ratio.floor).times(Fraction(1, self._parts))

    def split(self, density: Fraction) -> tuple[int, Array, Array]:
        """The units of a part, and what is carried: by each entry's vertex, and by each member."""
        heads, split = self.heads, self._ratio.split(density * self._parts, pruned=False)
        if not split.fits:
            raise InputError("these counts and costs have too many digits for a certificate")
        others, members = np.split(split.shares_of(self._pairs), [len(heads.other)])
        if heads.depth == 1:  # the head is the lower end
            members = np.zeros(len(heads.totals), np.int64)
            np.add.at(members, heads.head, others)
            others = split.units * heads.counts - others
        return split.units, others, members
