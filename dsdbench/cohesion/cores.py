"""Core numbers. With weights, a vertex's degree is the sum of its edges' weights.

Batagelj and Zaveršnik, "Generalized Cores", 2002.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.cohesion.forest import Links, Numbered
from dsdbench.engine import pkc
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import unpack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, kernel
from dsdbench.options import LOOPS


def core_numbers(network: Network, threads: int) -> tuple[Numbered, Fraction]:
    """Each vertex's, as a multiple of a unit."""
    s, unit = network.structure, network.unit
    if s.weights is None:
        numbers = pkc.core_numbers(network, threads)
    elif network.rounded is None:
        numbers = _peeled(s.offsets, s.neighbors, s.weights, network.degrees().astype(np.int64))
    else:
        (tails, heads), weights = unpack_pairs(network.rounded.pairs), network.rounded.weights
        loops = LOOPS[network.reading.loops]
        rows = np.repeat(np.arange(len(tails)), np.where(tails == heads, loops, 2))
        back = np.append(False, np.diff(rows) == 0)[: len(rows)]
        ends = np.where(back, heads[rows], tails[rows]), np.where(back, tails[rows], heads[rows])
        numbers, unit = by_arcs(network.size, *ends, weights[rows])

    def links(_: int) -> Links:
        tails, heads = unpack_pairs(network.edges().pairs)
        return Links(tails, heads, np.minimum(numbers[tails], numbers[heads]))

    return Numbered(numbers, lambda: np.arange(network.size)[:, None], links), unit


def by_arcs(
    size: int, tails: Array, heads: Array, weights: Amounts | None
) -> tuple[Array, Fraction]:
    """The same, where a degree counts only the arcs that arrive."""
    units, unit, exact = (weights or Amounts.of(np.ones(len(tails)))).scaled()
    if weights and not exact:  # too many digits for a kernel, so it runs on Python's integers
        unit = Fraction(1, math.lcm(*{x.denominator for x in weights.fractions()}))
        units = np.array([int(x / unit) for x in weights.fractions()], object)
    np.add.at(degrees := np.zeros(size, units.dtype), heads, units)
    order, offsets = (
        np.argsort(tails, kind="stable"),
        np.append(0, np.cumsum(np.bincount(tails, minlength=size))),
    )
    return _peeled(offsets, heads[order].astype(np.uint32), units[order], degrees), unit


def _peeled(offsets: Array, neighbors: Array, weights: Array, degrees: Array) -> Array:
    heap = np.argsort(degrees)  # a sorted array is a heap
    peel = _peel.python if degrees.dtype == object else _peel  # type: ignore[attr-defined]
    peel(offsets, neighbors, weights, degrees, heap, np.argsort(heap))
    return degrees


@kernel
def _peel(offsets: Any, neighbors: Any, weights: Any, degrees: Any, heap: Any, places: Any) -> None:
    """Remove the vertex of least degree, until `degrees` are the core numbers."""
    for size in range(len(heap) - 1, -1, -1):
        v, last, at = heap[0], heap[size], 0
        while 2 * at + 1 < size:
            child = 2 * at + 1
            child += child + 1 < size and degrees[heap[child + 1]] < degrees[heap[child]]
            if degrees[heap[child]] >= degrees[last]:
                break
            heap[at], places[heap[child]], at = heap[child], at, child
        heap[at], places[last] = last, at
        for e in range(offsets[v], offsets[v + 1]):
            u = neighbors[e]
            if degrees[u] > degrees[v]:  # so it is still there
                degrees[u], at = max(degrees[v], degrees[u] - weights[e]), places[u]
                while at and degrees[u] < degrees[heap[(at - 1) // 2]]:
                    above = (at - 1) // 2
                    heap[at], places[heap[above]], at = heap[above], at, above
                heap[at], places[u] = u, at
