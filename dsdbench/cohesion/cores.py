"""Core numbers. With weights, a vertex's degree is the sum of its edges' weights.

Batagelj and Zaveršnik, "Generalized Cores", 2002.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.engine import pkc
from dsdbench.graph.export import edge_list
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, frozen, kernel


def core_numbers(network: Network, threads: int) -> tuple[Array, Fraction]:
    """Each vertex's, as a multiple of a unit."""
    if (s := network.structure).weights is None:
        return pkc.core_numbers(network, threads), Fraction(1)
    degrees = network.degrees().astype(np.int64)
    if network.rounded is not None:
        return _unrounded(network)
    heap = np.argsort(degrees)  # a sorted array is a heap
    _peel(
        frozen(s.offsets), frozen(s.neighbors), frozen(s.weights), degrees, heap, np.argsort(heap)
    )
    return degrees, network.unit


def _unrounded(network: Network) -> tuple[Array, Fraction]:
    """Weights with too many digits for a kernel are peeled in Python's integers."""
    from scipy import sparse

    tails, heads, weights, _ = edge_list(network)
    assert weights is not None
    per = math.lcm(*{weight.denominator for weight in weights})
    units = np.array([0, *(x.numerator * (per // x.denominator) for x in weights)], object)
    proper = np.flatnonzero(tails != heads)
    half = sparse.coo_array((proper + 1, (tails[proper], heads[proper])), (network.size,) * 2)
    arcs = (half + half.T).tocsr()
    degrees = [int(degree * per) for degree in network.true_degrees]
    heap = sorted(range(network.size), key=degrees.__getitem__)
    lists = (x.tolist() for x in (arcs.indptr, arcs.indices, units[arcs.data]))
    peel: Any = getattr(_peel, "python", _peel)
    peel(*lists, degrees, heap, np.argsort(heap).tolist())
    return np.array(degrees, object), Fraction(1, per)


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
