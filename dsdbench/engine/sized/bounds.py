"""Proven bounds on the density of the sets whose size is within limits."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.answer import CLOSE
from dsdbench.engine.levels import find_pieces
from dsdbench.engine.passes import prune
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized import moves
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array
from dsdbench.kernels.team import run

_MARGIN = 1 + 1e-9  # for the rounding of floats
_ROUNDED = 64  # sizes whose bounds are rounded down to whole edges, before one covers the rest


class Chord(NamedTuple):
    """Two neighbouring prefixes of the decomposition. No set lies above the line between them.

    Xu, Ma, Fang and Bao, "Efficient and Effective Algorithms for Generalized Densest Subgraph
    Discovery", 2023.
    """

    inner: Array  # by their numbers in the whole graph
    outer: Array
    degree_sum: Fraction  # of `inner`
    value: Fraction  # of the vertices between the two: half the slope

    def degree_sum_at(self, size: int) -> Fraction:
        return self.degree_sum + 2 * self.value * (size - len(self.inner))

    def bound(self, ratio: Ratio, sizes: range, step: int) -> Fraction:
        """`step` divides every sum of degrees. Along a line, density only rises or only falls."""

        def at(size: int, rounded: bool) -> Fraction:
            total = self.degree_sum_at(size)
            total -= total % step if rounded else 0
            return (ratio.degree_sum + total) / Fraction(2 * (ratio.cost + size))

        sizes = sizes if at(sizes[0], False) >= at(sizes[-1], False) else sizes[::-1]
        rest = [at(size, False) for size in sizes[_ROUNDED : _ROUNDED + 1]]
        return max([at(size, True) for size in sizes[:_ROUNDED]] + rest)


def line_at(graph: Subgraph, size: int, density: Fraction, threads: int) -> Chord:
    """The line over `size`, whose value is about `density` or less. Only a core is decomposed."""
    for halvings in range(1, 10):
        floor = density / (1 << halvings) if halvings < 9 else Fraction(0)
        core = prune(graph, floor, threads) if floor else graph
        if core.size < size:
            continue
        levels = find_pieces(core.without_repeats().detached(), threads).levels()
        counts = np.bincount(levels.level)
        at = int(np.searchsorted(np.cumsum(counts), size))
        if levels.values[at] >= floor:  # the levels above the floor are those of the whole graph
            break
    values = levels.values if levels.exact else [value * CLOSE for value in levels.values]
    total = sum((2 * x * n for x, n in zip(values[:at], counts.tolist(), strict=False)), Fraction())
    inner, outer = (core.original(np.flatnonzero(levels.level < x)) for x in (at, at + 1))
    return Chord(inner, outer, total, values[at])


def heaviest(graph: Subgraph, count: int, threads: int) -> Array:
    """Each vertex's loop, and the weight of its `count` heaviest edges."""
    sums = np.empty(graph.size, np.int64)
    g = graph.lists.without_costs()
    run(graph.team(threads), moves.heaviest, graph.size, graph.work, g, count, sums)
    return sums


def by_degrees(ratio: Ratio, graph: Subgraph, sizes: range, two_sided: bool) -> Fraction:
    """In a set of k, a vertex has at most k − 1 edges, and two sides at most k²/4 between them."""
    bound, top = ratio.density(0, 0) * (sizes[0] == 0), sizes[-1]
    weight, loops = int(graph.lists.weight.max(initial=0)), int(graph.lists.loops.max(initial=0))
    while top >= max(1, sizes[0]):  # over runs of sizes, each bounded by its longest lists
        low = top if top == sizes[-1] or top < _ROUNDED // 4 else max(sizes[0], top * 3 // 4)
        most = np.sort(
            np.partition(heaviest(graph, top - 1, ratio.threads), graph.size - top)[-top:]
        )[::-1]
        counts = np.arange(low, top + 1)
        pairs = counts * counts // 4 if two_sided else counts * (counts - 1) // 2
        ceiling = 2 * pairs.astype(object) * weight + counts.astype(object) * loops
        totals = np.minimum(np.cumsum(most)[low - 1 :], ceiling).astype(np.int64)
        totals &= -1 if loops else ~1
        rough = ratio.roughly(totals, counts)
        for i in np.flatnonzero(rough * _MARGIN >= rough.max()).tolist():
            bound = max(bound, ratio.density(int(totals[i]), low + i))
        if max(Fraction(int(most[0]), 2), ratio.density(0, 0)) <= bound:
            break
        top = low - 1
    return bound


def by_loads(ratio: Ratio, loads: Array, costs: Array, sizes: range) -> Fraction:
    """With costs: the best ratio of any allowed number of vertices, if each brought its load."""
    value, weight = 0.0, ratio.degree_sum / 2
    while True:  # Dinkelbach's method, on vertices that do not depend on each other
        gains = loads - value * costs
        chosen = np.argsort(-gains)[: min(max(sizes[0], int((gains > 0).sum()), 1), sizes[-1])]
        better = (weight + loads[chosen].sum()) / (ratio.cost + costs[chosen].sum(dtype=float))
        if better <= value:
            return max(Fraction(value * _MARGIN), ratio.density(0, 0) * (sizes[0] == 0))
        value = better
