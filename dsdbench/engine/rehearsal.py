"""A flow on a tiny graph, run in a second process so that its kernels are ready when needed."""

import sys
from functools import cache

import numpy as np

from dsdbench.kernels import ahead
from dsdbench.kernels.jit import frozen


@cache
def prepare(weights: bool, costs: bool) -> None:
    """Start compiling what follows the first passes over such a graph."""
    ahead.start(__name__, *["weights"] * weights, *["costs"] * costs)


def _rehearse(weights: bool, costs: bool) -> None:
    from dsdbench.engine.densest import densest
    from dsdbench.engine.subgraph import Lists, Subgraph

    adjacent = np.array([1, 2, 3, 0, 2, 3, 0, 1, 3, 0, 1, 2, 4, 3], np.uint32)  # K4 and a leaf
    offsets, loops = np.array([0, 3, 6, 9, 13, 14]), np.empty(0, np.int64 if weights else np.uint32)
    weight, cost = (
        np.ones(14, np.int64) if weights else None,
        np.ones(5, np.int64) if costs else None,
    )
    lists = Lists(offsets[:-1], offsets[1:], adjacent, loops, weight, cost)
    graph = Subgraph(lists.frozen(), len(adjacent), frozen(np.empty(0, np.uint32)))
    graph = graph.induced(np.ones(graph.size, np.bool_), 1)
    densest(graph, graph.density, 1)


if __name__ == "__main__":
    _rehearse("weights" in sys.argv, "costs" in sys.argv)
