"""The dense decomposition: every vertex's load in the most even split of the edges.

A flow at a part's own mean density leaves full just the vertices of at least that value. If those
are all of it, the part is a level. Otherwise it falls in two, and the edges between the halves go
to the lower. All parts of one depth are balanced at once, as one graph, so the threads share them
and the number of flows is the depth and not the number of levels. Each flow starts from the same
heights, which are close to the answer for every part.

Tatti and Gionis, "Density-friendly Graph Decomposition", 2015.
"""

from fractions import Fraction

import numpy as np

from dsdbench import progress
from dsdbench.algorithms.problem import Levels
from dsdbench.algorithms.units import density_unit
from dsdbench.engine.flow import balance
from dsdbench.engine.split import aim_at
from dsdbench.engine.starts import most_even
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import remainder
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array

CLOSE = 1 + Fraction(1, 10**7)  # a rounded value that is further from the true one is found again


def decompose(network: Network, threads: int) -> Levels:
    levels = _in_units(Subgraph.of(network), threads)
    unit = density_unit(network)
    values = levels.values if unit == 1 else [value * unit for value in levels.values]
    if network.exact:
        return Levels(levels.level, values, levels.exact)
    return _recounted(network, Levels(levels.level, values, False), threads)


def part_sums(
    graph: Subgraph, degrees: Array, parts: Array, count: int
) -> tuple[list[int], list[int]]:
    """The degree sum and the cost of each part."""
    sums = np.zeros((2, count), np.int64)
    np.add.at(sums[0], parts, degrees.astype(np.int64, copy=False))
    np.add.at(sums[1], parts, 1 if graph.lists.cost is None else graph.lists.cost)
    return sums[0].tolist(), sums[1].tolist()


def _in_units(whole: Subgraph, threads: int) -> Levels:
    split, exact = most_even(whole.without_repeats(), threads), True
    degrees = split.graph.degrees()
    parts = np.zeros(whole.size, np.intp)
    before = np.zeros(1, np.int64)  # for each part, the number of vertices of higher value
    places, values = np.empty(whole.size, np.int64), {}
    while (graph := split.graph).size:
        totals, costs = part_sums(graph, degrees, parts, len(before))
        aim = aim_at(graph, totals, costs, parts)
        now = balance(split, aim, threads, level=False)
        halves = 2 * parts + ~now.full
        sizes = np.bincount(halves, minlength=2 * len(before))
        is_level = sizes[1::2] == 0
        for part in np.flatnonzero(is_level).tolist():
            values[int(before[part])] = Fraction(totals[part], 2 * costs[part])
        done = is_level[parts]
        places[graph.original(np.flatnonzero(done))] = before[parts[done]]
        exact &= aim.exact

        split, degrees = now.split.rewound().separated(halves, ~done, threads)
        open_halves = np.repeat(~is_level, 2)
        parts = (np.cumsum(open_halves) - 1)[halves[~done]]
        before = np.column_stack([before, before + sizes[::2]]).ravel()[open_halves]
        progress.report(whole.size - len(parts), whole.size)
    order = np.zeros(whole.size, np.int32)
    order[sorted(values)] = np.arange(len(values))
    return Levels(order[places], [values[place] for place in sorted(values)], exact)


def _recounted(network: Network, rounded: Levels, threads: int) -> Levels:
    """With true values. Levels that the rounding has blurred are found again, on a finer scale."""
    level, count = rounded.level, len(rounded.values)
    weights, costs = _true_sums(network, level, count)
    blurred = (i for i in range(1, count) if rounded.values[i] * costs[i] > CLOSE * weights[i])
    if (first := next(blurred, None)) is not None:
        rest = np.flatnonzero(level >= first)
        finer = decompose(remainder(network, rest, threads), threads)
        level[rest], count = first + finer.level, first + len(finer.values)
        weights, costs = _true_sums(network, level, count)
    merged: list[tuple[Fraction, Fraction, int]] = []  # weight, cost and number of rounded levels
    for weight, cost in zip(weights, costs, strict=True):
        joined = 1
        while merged and merged[-1][0] * cost <= weight * merged[-1][1]:
            above = merged.pop()
            weight, cost, joined = weight + above[0], cost + above[1], joined + above[2]
        merged.append((weight, cost, joined))
    renumbered = np.repeat(np.arange(len(merged), dtype=np.int32), [row[2] for row in merged])
    return Levels(renumbered[level], [weight / cost for weight, cost, _ in merged], False)


def _true_sums(network: Network, level: Array, count: int) -> tuple[list[Fraction], list[Fraction]]:
    return network.true_weights(level, count, across=True), network.true_costs(level, count)
