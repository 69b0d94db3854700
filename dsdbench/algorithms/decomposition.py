"""The dense decomposition: every vertex's load in the most even split of the edges.

`engine.levels` finds the connected pieces of the levels, in whole units of weight and cost.

Tatti and Gionis, "Density-friendly Graph Decomposition", 2015.
"""

from fractions import Fraction

import numpy as np

from dsdbench.algorithms.problem import Answer, Levels, Problem
from dsdbench.algorithms.units import density_unit
from dsdbench.engine.levels import Pieces, find_pieces
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import remainder
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array

CLOSE = 1 + Fraction(1, 10**7)  # a rounded value that is further from the true one is found again


def decompose(network: Network, threads: int) -> Levels:
    levels = levels_of(find_pieces(Subgraph.of(network).without_repeats(), threads))
    unit = density_unit(network)
    if network.degree_sum:
        top = levels.values[0]
        Problem.of(network, threads).check(Answer(levels.level, top, top * CLOSE))
    values = levels.values if unit == 1 else [value * unit for value in levels.values]
    if network.exact:
        return Levels(levels.level, values, levels.exact)
    return _recounted(network, Levels(levels.level, values, False), threads)


def levels_of(pieces: Pieces) -> Levels:
    """Pieces of equal value are one level. Floats sort them, unless two are too close to tell."""
    terms = pieces.values
    if terms.max(initial=0) < 1 << 26:  # then unequal fractions differ in the first 52 bits
        keys = -terms[:, 0] / terms[:, 1]
    else:
        keys = np.array([Fraction(-p, q) for p, q in terms.tolist()], object)
    distinct = np.unique(keys)
    ranks, example = np.searchsorted(distinct, keys).astype(np.int32), np.empty(len(distinct), int)
    example[ranks] = np.arange(len(ranks))
    values = [Fraction(p, 2 * q) for p, q in terms[example].tolist()]
    return Levels(ranks[pieces.piece], values, pieces.exact)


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
