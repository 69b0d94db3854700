"""FISTA: projected gradient descent with momentum, towards the most even split of the edges.

It minimises the sum of squared loads, on the pruned core. Fractional peeling then removes the
vertex of least load again and again, and the densest set seen is the answer. The loads bound ρ*.

Both arcs of an edge work out its tilt (see `engine.split`), so an iteration is one parallel scan
with no atomics, and its floats are the same on any threads.

Harb, Quanrud and Chekuri, "Faster and Scalable Algorithms for Densest Subgraph and Decomposition",
2022.
"""

from fractions import Fraction

import numpy as np

from dsdbench import progress
from dsdbench.algorithms.problem import Answer, Prunable
from dsdbench.engine.bounds import load_bound
from dsdbench.engine.ordering import by_load
from dsdbench.engine.split import exact_loads
from dsdbench.engine.subgraph import Lists, Subgraph, loop_degree, next_vertices
from dsdbench.kernels import team as teams
from dsdbench.kernels.jit import Array, kernel, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import Team
from dsdbench.options import Settings

_BATCH = 1 << 26  # edges between two reports of progress


def fista(problem: Prunable, settings: Settings) -> Answer:
    graph = problem.core(problem.lower_bound())
    tilt = _descend(graph, settings.iterations, settings.threads)
    loads, unit = exact_loads(graph, tilt, settings.threads)
    peeled = by_load(graph, loads / unit, tilt)
    bound = load_bound(loads, Fraction(unit), problem.shape, graph.lists.cost)
    vertices = graph.original(np.sort(peeled.order[peeled.best_start :]))
    return Answer(vertices, peeled.density, bound)


def _descend(graph: Subgraph, iterations: int, threads: int) -> Array:
    """The tilt of each arc, in units of weight, after so many steps from an even split."""
    costs = 1 if graph.lists.cost is None else graph.lists.cost
    rate = 1 / (2 * (np.maximum(graph.lengths, 1) / costs).max())
    tilt, ahead = np.zeros((2, len(graph.lists.adjacent)))
    values = np.empty((2, graph.size))
    values[1] = graph.degrees() / 2 / costs
    batch, size = _BATCH // (len(tilt) + graph.size) + 1, graph.team_size(threads, iterations)
    for first in range(1, iterations + 1, batch):
        last = min(first + batch, iterations + 1)
        teams.run(size, _steps, graph.lists, tilt, ahead, values, rate, first, last)
        progress.report(last - 1, iterations)
    return tilt


@kernel
def _steps(
    team: Team,
    g: Lists,
    tilt: Array,
    ahead: Array,
    values: Array,
    rate: float,
    begin: int,
    end: int,
) -> None:
    """`values` are the loads of `ahead` over the costs, in two rows that take turns."""
    for t in range(begin, end):
        before, after, momentum = values[t & 1], values[1 - (t & 1)], (t - 1) / (t + 2)
        first, last = next_vertices(team, g)
        while first < last:
            for v in range(unsigned(first), unsigned(last)):
                load = loop_degree(g, v) / 2
                for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                    half = amount(g.weight, e) / 2
                    moved = ahead[e] + rate * (before[g.adjacent[e]] - before[v])
                    moved = half if moved > half else moved
                    moved = -half if moved < -half else moved
                    tilt[e], ahead[e] = moved, moved + momentum * (moved - tilt[e])
                    load += half + ahead[e]
                after[v] = load / amount(g.cost, v)
            first, last = next_vertices(team, g)
        teams.barrier(team)
