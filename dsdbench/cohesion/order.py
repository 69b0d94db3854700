"""The simple graph that every model but cores is about, and the one order that they peel it in."""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.ordering import by_degree
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.network import Network, Structure
from dsdbench.graph.triangles import oriented
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading


class Peeled(NamedTuple):
    """Least degree first: the degeneracy order."""

    order: Array
    later: Array  # how many neighbours come after each

    @property
    def cores(self) -> Array:
        return np.maximum.accumulate(self.later)


def simple(network: Network, threads: int) -> Structure:
    """Without weights, loops or repeats."""
    network = network.plain or network
    if network.weighted or network.structure.multiplicity <= 1:
        s = network.structure
        return Structure(
            s.offsets, s.neighbors, np.empty(0, np.uint32), len(s.neighbors) // 2, 1, s.longest
        )
    return compress(network.edges().pairs, network.size, True, threads)


def induced(graph: Structure, vertices: Array, threads: int) -> Structure:
    """Numbered in the order of `vertices`."""
    edges = oriented(graph, vertices)
    return compress(pack_pairs(edges.tails, edges.heads), len(vertices), True, threads)


def as_network(graph: Structure) -> Network:
    return Network(graph, labels=np.arange(len(graph.offsets) - 1), reading=Reading())


def peeled(graph: Structure) -> Peeled:
    if len(graph.offsets) == 1:
        return Peeled(np.empty(0, np.uint32), np.empty(0, np.int64))
    found = by_degree(Subgraph.of(as_network(graph)), np.zeros(len(graph.offsets) - 1, np.int64))
    return Peeled(found.order, found.taken)
