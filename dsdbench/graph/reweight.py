"""Weights from the graph itself, which multiply any that were given.

An edge's *factor* depends on d(u) and d(v), the numbers of its ends' distinct neighbours, and on c,
the number that they share. It is rounded up to a whole number of 1/10,000, so answers stay exact.

- overlap: c² / (d(u)·d(v)), which is the score by which complexes are matched.
- rarity: 1 / ⁴√(d(u)·d(v)). Square roots round alike on every machine, as logarithms do not.
"""

from dataclasses import replace

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import assemble
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.network import Network, Structure
from dsdbench.graph.triangles import shared_neighbours
from dsdbench.kernels.jit import Array

_DIGITS = 4


def reweighted(network: Network, how: str, threads: int) -> Network:
    network = network.plain or network
    rows = network.edges()
    factors = FACTORS[how](network, rows.pairs, threads)
    given = rows.weights or Amounts.of(np.ones(len(factors)))
    wide = given.digits.max(initial=0) >= (1 << 62) // 10**_DIGITS
    digits = given.digits.astype(object if wide else np.int64) * factors
    weights = Amounts(digits, given.exponents - _DIGITS, given.divisor)
    fresh = assemble(replace(rows, weights=weights), network.reading, threads)
    changed = {"structure": fresh.structure, "unit": fresh.unit, "rounded": fresh.rounded}
    return replace(network, **changed, plain=network, reweight=how)


def simple(pairs: Array, size: int, threads: int) -> Structure:
    """The graph of some pairs without their repeats and loops."""
    return compress(pairs.copy(), size, True, threads)


def _overlap(network: Network, pairs: Array, threads: int) -> Array:
    if network.doubled:  # a neighbour is one in either direction
        pairs = pairs - np.uint64(network.size // 2)
    graph, (tails, heads) = simple(pairs, network.size, threads), unpack_pairs(pairs)
    degrees = np.diff(graph.offsets)
    arcs = pack_pairs(np.repeat(np.arange(network.size), degrees), graph.neighbors)
    shared = np.append(shared_neighbours(graph, threads), 0)[np.searchsorted(arcs, pairs)]
    shared = np.where(tails == heads, degrees[tails], shared)
    return -(-(shared**2) * 10**_DIGITS // np.maximum(degrees[tails] * degrees[heads], 1))


def _rarity(network: Network, pairs: Array, threads: int) -> Array:
    degrees = np.maximum(np.diff(simple(pairs, network.size, threads).offsets), 1)
    first, second = (degrees[end] for end in unpack_pairs(pairs))
    return np.ceil(10**_DIGITS / np.sqrt(np.sqrt(first * second))).astype(np.int64)


FACTORS = {"overlap": _overlap, "rarity": _rarity}
