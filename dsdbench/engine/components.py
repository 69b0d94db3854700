"""Connected components, by Rem's union-find with splicing.

Patwary, Blair and Manne, "Experiments on Union-Find Algorithms for the Disjoint-Set Data
Structure", 2010.
"""

import numpy as np

from dsdbench.engine.lists import VERTEX_WORK, Lists, arcs_of
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, kernel, low_half, step, unsigned
from dsdbench.kernels.team import Team, poll


def components(graph: Subgraph, ranks: Array | None = None) -> Array:
    """The least vertex that each is joined to, by edges whose ends have the same rank."""
    roots = np.empty(graph.size, np.uint32)
    ranks = np.zeros_like(roots) if ranks is None else ranks.astype(np.uint32)
    _components(graph.team(1), graph.lists.without_costs(), ranks, roots)
    return roots


@step
def find_roots(team: Team, g: Lists, ranks: Array, roots: Array) -> None:
    """No vertex ever points to a higher one."""
    for v in range(unsigned(len(roots))):
        roots[v] = v
        for e in arcs_of(g, v):
            high, low = low_half(v), g.adjacent[e]
            if low > high:
                break
            joined = ranks[low] == ranks[v]
            while joined & (roots[high] != roots[low]):
                if roots[high] < roots[low]:
                    high, low = low, high
                above, roots[high] = roots[high], roots[low]
                if above == high:
                    break
                high = above
        poll(team, VERTEX_WORK + g.stop[v] - g.start[v])
    for v in range(unsigned(len(roots))):
        roots[v] = roots[roots[v]]


@kernel
def _components(team: Team, g: Lists, ranks: Array, roots: Array) -> None:
    find_roots(team, g, ranks, roots)
