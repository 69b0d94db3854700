"""From an answer in whole units to the true weights and costs.

Both are rounded up where they must be rounded at all. A bound on the rounded weights therefore
holds for the true ones, and only the costs call for an allowance.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Protocol

import numpy as np

from dsdbench.algorithms.problem import Answer
from dsdbench.graph.network import Costs, Network
from dsdbench.kernels.jit import Array


class Measured(Protocol):
    """A graph in whole units, here or on a cluster."""

    @property
    def unit(self) -> Fraction: ...

    @property
    def exact(self) -> bool: ...

    @property
    def costs(self) -> Costs | None: ...

    def density_of(self, numbers: Array) -> Fraction: ...


def density_unit(network: Measured) -> Fraction:
    return network.unit / network.costs.scaled.unit if network.costs else network.unit


def true_bound(network: Measured, bound: Fraction) -> Fraction:
    if network.costs and not network.costs.scaled.exact:
        least = int(network.costs.scaled.units.min())
        bound *= Fraction(least, least - 1)
    return bound * density_unit(network)


def true_answer(network: Measured, answer: Answer) -> Answer:
    if network.exact and density_unit(network) == 1:
        return answer
    exact = network.exact
    density = (
        answer.density * density_unit(network) if exact else network.density_of(answer.vertices)
    )
    return replace(answer, density=density, upper_bound=true_bound(network, answer.upper_bound))


def true_pair(network: Network, answer: Answer) -> Answer:
    """The same for a directed graph's squares."""
    vertices, square = answer.vertices, answer.density * network.unit**2
    if not network.exact and network.sides:
        sources = int(np.searchsorted(vertices, network.sides.left))
        square = network.weight_of(vertices) ** 2 / (sources * (len(vertices) - sources))
    return replace(answer, density=square, upper_bound=answer.upper_bound * network.unit**2)
