"""What a split proves about the sets within limits. Imports nothing from the algorithms.

The edges inside a set are all carried by that set. So no set is denser than the most that the seeds
and any allowed number of other vertices carry, for their cost.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.graph.network import Network


def near(network: Network, seeds: Any, hops: int) -> Any:
    """Which vertices are within so many steps of the seeds. With no seeds, all are."""
    s, reached = network.structure, np.full(network.size, not len(seeds))
    reached[seeds] = True
    for _ in range(hops if len(seeds) else 0):
        before = np.count_nonzero(reached)
        reached[s.neighbors[np.repeat(reached, np.diff(s.offsets))]] = True
        if np.count_nonzero(reached) == before:
            break
    return reached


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
