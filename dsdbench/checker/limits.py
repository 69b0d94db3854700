"""What a split proves about the sets within limits. Imports nothing from the algorithms.

The edges inside a set are all carried by that set. So no set is denser than the most that the seeds
and any allowed number of other vertices carry, for their cost.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.checker.fields import MOST, Fields, field, numbers, require
from dsdbench.checker.splits import loads_of
from dsdbench.graph.base import AnyNetwork
from dsdbench.graph.network import Network


def near(network: AnyNetwork, seeds: Any, hops: int) -> Any:
    """Which vertices are within so many steps of the seeds. With no seeds, all are."""
    reached = np.full(network.size, not len(seeds))
    reached[seeds], rim = True, seeds.tolist()
    if not isinstance(network, Network):
        reached[network.around(seeds, hops)] = True
        return reached
    s = network.structure
    while rim and hops > 0:
        heads = np.concatenate([s.neighbors[s.offsets[v] : s.offsets[v + 1]] for v in rim])
        rim, hops = np.unique(heads[~reached[heads]]).tolist(), hops - 1
        reached[rim] = True
    return reached


def bound_within(
    network: Network, proof: Fields, seeds: Any, hops: int, min_size: int = 0, max_size: int = 0
) -> Fraction:
    """Far vertices carry their edges first, and the seeds last. The split is of all others."""
    n, units, free = network.size, field(proof, "units", int), near(network, seeds, hops)
    require(0 < units <= MOST and not units % 2, "its units are not an even number below 2^63")
    free[seeds], turn = False, np.zeros(n, np.int64)
    rounds = numbers(proof, "rounds", n, int(np.count_nonzero(free)))
    turn[free], turn[seeds] = np.where(rounds == 0, n + 1, rounds), n + 2
    parts = np.where(turn == n + 1, units, 2)
    loads = loads_of(network, proof, turn, turn == n + 1, parts).astype(object)
    loads *= units // parts
    costs, unit = least_costs(network)
    fixed = loads[seeds].sum(), int(costs[seeds].sum())
    least, most = max(min_size, 1) - len(seeds), (max_size or n) - len(seeds)
    return unit / units * most_carried(fixed, loads[free], costs[free], max(least, 0), most)


def most_surplus(density: Fraction, alpha: Fraction, least: int, most: int) -> Fraction:
    """Of `least` to `most` vertices, if no set is denser than this."""
    sizes = range(least, min(most, least + int(2 * density / alpha) + 2) + 1)  # then it only falls
    pairs = ((k, k * (k - 1) // 2) for k in sizes)
    return max(min(count, int(density * k)) - alpha * count for k, count in pairs)


def least_costs(network: Network) -> tuple[Any, Fraction]:
    """In whole units, and the unit of a density. If they were rounded up, it was by under one."""
    if not network.costs:
        return np.ones(network.size, np.int64), network.unit
    return network.costs.scaled.units - (not network.costs.scaled.exact), network.density_unit


def most_carried(fixed: tuple[int, int], loads: Any, costs: Any, least: int, most: int) -> Fraction:
    """The greatest load for cost, of a fixed load and cost with `least` to `most` of the others."""
    loads, costs, ratio = loads.astype(object), costs.astype(object), Fraction(0)
    while True:  # Dinkelbach's method
        gains = loads * ratio.denominator - costs * ratio.numerator
        order = sorted(range(len(gains)), key=gains.__getitem__, reverse=True)
        chosen = order[: min(most, max(least, int((gains > 0).sum())))]
        better = Fraction(fixed[0] + loads[chosen].sum(), fixed[1] + costs[chosen].sum() or 1)
        if better <= ratio:
            return ratio
        ratio = better
