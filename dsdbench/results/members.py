"""The members of a set, and what ties each to it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import as_floats
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.limits import available_cores


class Members(NamedTuple):
    """In the order of their numbers."""

    labels: Array
    side: Array  # 0, or 1 for the second of two
    strength: Array  # the weight of its edges within the set, or its cliques there
    pair_share: Fraction  # of the pairs that could be edges, those that are

    @property
    def strongest(self) -> Array:
        """Their places, strongest first."""
        return np.argsort(-self.strength, kind="stable")


def members_of(network: Network, numbers: Array, clique: int | None) -> Members:
    s, (tails, places) = network.structure, network.inner_arcs(numbers)
    halves, heads = np.zeros(network.size, np.int64), s.neighbors[places]
    np.add.at(halves, tails, 2 if s.weights is None else 2 * s.weights[places])
    halves = halves[numbers] + (network.loops[numbers] if len(network.loops) else 0)
    strength = as_floats(halves, network.unit) / 2
    if (strength % 1 == 0).all() and strength.max(initial=0) < 2**53:
        strength = strength.astype(np.int64)
    if clique and len(numbers):
        from dsdbench.algorithms.cliques.heads import cliques_by_vertex

        inner = Subgraph.of(network).induced(np.isin(np.arange(network.size), numbers), 1)
        strength = cliques_by_vertex(inner, clique, available_cores())
    side = (numbers >= (network.sides.left if network.sides else network.size)).astype(np.int8)
    again = np.count_nonzero((tails[1:] == tails[:-1]) & (heads[1:] == heads[:-1]))
    pairs = Fraction(len(tails) - int(again), 2 * _possible(network, numbers, int(side.sum())) or 1)
    return Members(network.labels[numbers], side, strength, pairs)


def _possible(network: Network, numbers: Array, right: int) -> int:
    if network.sides is None:
        return math.comb(len(numbers), 2)
    first, second = (
        set(x.tolist()) for x in np.split(network.labels[numbers], [len(numbers) - right])
    )
    no_loops = network.doubled and network.reading.loops == "drop"
    return len(first) * len(second) - no_loops * len(first & second)
