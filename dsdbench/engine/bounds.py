"""Upper bounds on ρ* that a peeling proves on the way.

Give each edge to an end, or split it between the two. A set's edges all go to its own vertices, so
its density is at most their mean load. A set of few vertices cannot hold many edges either.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array


class Shape(NamedTuple):
    """What limits the edges among a few vertices."""

    multiplicity: int  # the most edges, or the most weight, between one pair
    loop_degree: int  # the most that loops add to one degree
    degree: int  # the greatest degree

    @staticmethod
    def of(network: Network) -> "Shape":
        loops = int(network.loops.max()) if len(network.loops) else 0
        return Shape(network.structure.multiplicity, loops, network.max_degree)


def order_bound(tops: Sequence[Sequence[int]], shape: Shape) -> Fraction:
    """The bound from an order of removal.

    A row (d, n) of `tops` says that, from when n vertices were left until the next row, none had a
    degree above d at its removal; d rises from row to row. The j-th last vertex of any set then
    brings at most min(d, j - 1) edges to it, in a simple graph.
    """
    step, loop = 2 * max(1, shape.multiplicity), shape.loop_degree
    size = total = 0  # in half edges
    for top, living in reversed(tops):
        if size and 2 * top * size <= total:  # the mean only falls from here
            break
        crowded = min(living, max(size, (2 * top - loop) // step + 1))  # these are limited by j
        total += (crowded - size) * loop + step * (crowded - size) * (crowded + size - 1) // 2
        total += (living - crowded) * 2 * top
        size = living
    return Fraction(min(total, shape.degree * size), 2 * size)


def most_for_cost(loads: Array, unit: Fraction | int, costs: Array | None) -> Fraction:
    """The most that any vertex carries for its cost, if v carries `loads[v] / unit`."""
    costs = np.ones(len(loads), np.int64) if costs is None else costs
    ratios = loads / costs
    close = np.flatnonzero(ratios >= ratios.max() * (1 - 1e-12))  # floats cannot tell these apart
    pairs = set(zip(loads[close].tolist(), costs[close].tolist(), strict=True))
    return max(Fraction(load, unit * cost) for load, cost in pairs)


def load_bound(loads: Array, unit: Fraction | int, shape: Shape, costs: Array | None) -> Fraction:
    """The bound from any sharing of the edges, under which v carries `loads[v] / unit`."""
    if costs is not None:
        return most_for_cost(loads, unit, costs)
    sums = np.cumsum(np.sort(loads)[::-1])

    def mean_load(size: int) -> Fraction:
        return Fraction(int(sums[size - 1]), unit * size)

    def room(size: int) -> Fraction:
        return Fraction((size - 1) * shape.multiplicity + shape.loop_degree, 2)

    # One falls with the size and the other rises: the worst size is where they cross.
    low, high = 1, len(loads)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if room(middle) >= mean_load(middle) else (middle + 1, high)
    worst = max(min(room(size), mean_load(size)) for size in (max(1, low - 1), low))
    return min(worst, Fraction(shape.degree, 2))
