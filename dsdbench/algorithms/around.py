"""The densest set that contains some seeds, among the vertices near them.

With the seeds fixed inside, another vertex's edges to them count as its loop. The work follows the
neighbourhood: nothing here is as long as the whole graph.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.problem import Answer
from dsdbench.engine.densest import densest_beside
from dsdbench.engine.lists import Lists
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, frozen, inline, kernel


class Choice(NamedTuple):
    """The vertices that are free to join the seeds, if there are any seeds."""

    graph: Subgraph
    seeds: Array = np.empty(0, np.int64)
    degree_sum: int = 0  # of the seeds by themselves
    cost: int = 0

    def density(self, degree_sum: int, cost: int) -> Fraction:
        """Of the seeds with a set of the others."""
        return Fraction(self.degree_sum + degree_sum, 2 * (self.cost + cost) or 1)

    def answer(self, others: Array, density: Fraction, bound: Fraction) -> Answer:
        return Answer(np.sort(np.concatenate([self.seeds, others])), density, bound)


def around(choice: Choice, threads: int) -> Answer:
    return choice.answer(*densest_beside(choice.graph, choice.degree_sum, choice.cost, threads))


def neighbourhood(whole: Subgraph, seeds: Array, hops: int) -> Choice:
    """`seeds` are ascending."""
    g, reached, rim = whole.lists, seeds, seeds
    for _ in range(hops):
        lengths = g.stop[rim] - g.start[rim]
        places = np.repeat(g.stop[rim] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
        near = np.sort(g.adjacent[places]).astype(np.int64)
        near = near[np.diff(near, prepend=-1) > 0]
        if not len(rim := near[reached[np.searchsorted(reached[:-1], near)] != near]):
            break
        reached = np.sort(np.concatenate([reached, rim]))
    others = np.delete(reached, np.searchsorted(reached, seeds))
    own, arcs, heads = (
        _arcs(whole, *x) for x in ((seeds, seeds), (others, others), (seeds, others))
    )

    def weights(places: Array) -> Array:
        return np.ones(len(places), np.int64) if g.weight is None else g.weight[places]

    loops = g.loops[others] if len(g.loops) else np.zeros(len(others), g.loops.dtype)
    np.add.at(loops, heads.heads, (2 * weights(heads.places)).astype(loops.dtype))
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
    return Choice(graph, seeds, inner, len(seeds) if g.cost is None else int(g.cost[seeds].sum()))


class _Arcs(NamedTuple):
    offsets: Array  # of each tail's arcs
    heads: Array  # by their places among the wanted ones
    places: Array  # in the whole graph's lists


def _arcs(whole: Subgraph, tails: Array, heads: Array) -> _Arcs:
    """Those from some ascending vertices to some others."""
    g = whole.lists
    most = int((g.stop[tails] - g.start[tails]).sum())  # unused pages cost nothing
    found = _Arcs(np.zeros(len(tails) + 1, np.int64), np.empty(most, "u4"), np.empty(most, "i8"))
    count = _find_arcs(g, tails, heads, *found)
    return _Arcs(found.offsets, found.heads[:count], found.places[:count])


@inline
def _gallop(values: Array, at: int, stop: int, wanted: int) -> int:
    """The first place from `at` on whose value is not below `wanted`."""
    stride = 1
    while at + stride <= stop and values[at + stride - 1] < wanted:
        at, stride = at + stride, 2 * stride
    while stride > 1:
        stride >>= 1
        if at + stride <= stop and values[at + stride - 1] < wanted:
            at += stride
    return at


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
                e = _gallop(g.adjacent, e, stop, wanted[j])
            else:
                j = _gallop(wanted, j, len(wanted), g.adjacent[e])
        offsets[i + 1] = count
    return count
