"""The cliques of each head as weighted edges, which the engine can solve.

A clique whose head has d vertices is cut into k − d equal parts, one for each other vertex, and a
set gets a part if it holds the head and that vertex. So no set gets less than its cliques, and a
set of last vertices gets just those. With d = k − 1, every set does.

A head of several vertices is a vertex of no cost. With W for the weight of its other edges, it has
an edge of W to each member and a loop of −dW. So it gains a set nothing unless all are there.
"""

from fractions import Fraction

import numpy as np

from dsdbench.algorithms.cliques.heads import Heads
from dsdbench.algorithms.cliques.refusals import too_many
from dsdbench.engine.cuts import Start, minimum_cut
from dsdbench.engine.densest import densest, dinkelbach
from dsdbench.engine.flow import MOST_LOAD, Capacities, from_potentials
from dsdbench.engine.guesses import Prepared
from dsdbench.engine.lists import Lists
from dsdbench.engine.locality import Kind
from dsdbench.engine.passes import prune
from dsdbench.engine.subgraph import NO_IDS, Subgraph
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.kernels.jit import Array


class Relaxed:
    """Its weights are in parts of a clique."""

    def __init__(self, heads: Heads, size: int, k: int, threads: int) -> None:
        self.heads, self._size, self._k, self._threads = heads, size, k, threads
        depth, count = heads.depth, len(heads.totals)
        self._parts = k - depth
        self._whole = whole = self._parts * heads.totals
        own = heads.members[:, 0] if depth == 1 else size + np.arange(count)
        self._ends, weights = (heads.other, own[heads.head]), heads.counts.copy()
        loops, costs = np.empty(0, np.int64), None
        if depth > 1:
            if 4 * k * size * whole.sum(dtype=float) >= MOST_LOAD:
                raise too_many(k)
            self._ends = (
                np.append(heads.other, heads.members),
                np.append(self._ends[1], np.repeat(own, depth)),
            )
            weights = np.append(weights, np.repeat(whole, depth))
            loops = np.append(np.zeros(size, np.int64), -2 * depth * whole)
            costs = np.repeat([1, 0], [size, count])
        s = compress(pack_pairs(*self._ends), size + count * (depth > 1), False, threads, weights)
        lists = Lists(s.offsets[:-1], s.offsets[1:], s.neighbors, loops, s.weights, costs)
        self._graph = Subgraph(lists.frozen(), 2 * int(whole.sum()), NO_IDS)

    def densest(self, floor: Fraction) -> tuple[Array, Fraction]:
        """Whether each vertex is in the largest densest set, and the cliques per vertex it gets."""
        graph, floor, threads = self._graph, floor * self._parts, self._threads
        if self.heads.depth == 1:
            best = densest(prune(graph, floor, threads), floor, threads)
        else:
            best = dinkelbach(Prepared(graph, floor, Kind.SMALL_WORLD), threads)
        if best.bound != best.density:
            raise too_many(self._k)
        inside = np.zeros(self._size, np.bool_)
        inside[best.vertices[best.vertices < self._size]] = True
        return inside, best.density / self._parts

    def split(self, density: Fraction) -> tuple[int, Array, Array]:
        """The units of a part, and what is carried: by each entry's vertex, and by each member."""
        graph, heads, threads = self._graph, self.heads, self._threads
        flow = from_potentials(graph, None, Capacities.at(graph, density * self._parts), threads)
        minimum_cut(graph, flow, Start.of(None, Kind.SMALL_WORLD), False, threads)
        if flow.excess.max() > 0:
            raise too_many(self._k)
        arcs = pack_pairs(graph.arcs()[0], graph.lists.adjacent)
        places = np.searchsorted(arcs, pack_pairs(*self._ends))
        shares = flow.scale * graph.lists.weight[places] - flow.moved[places]
        others, members = np.split(shares, [len(heads.other)])
        if heads.depth == 1:
            members = 2 * flow.scale * self._whole
            np.subtract.at(members, heads.head, others)
        return 2 * flow.scale, others, members
