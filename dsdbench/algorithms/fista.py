"""FISTA: projected gradient descent with momentum, towards the most even split of the edges.

It minimises the sum of squared loads, on the pruned core. Fractional peeling then removes the
vertex of least load again and again, and the densest set seen is the answer. The loads bound ρ*.

Both arcs of an edge work out its flow (see `engine.flow`), so an iteration is one parallel scan
with no atomics, and its floats are the same on any threads.

Harb, Quanrud and Chekuri, "Faster and Scalable Algorithms for Densest Subgraph and Decomposition",
2022.
"""

from fractions import Fraction

import numpy as np

from dsdbench import progress
from dsdbench.engine.answer import Answer
from dsdbench.engine.bounds import load_bound
from dsdbench.engine.flow import MOST_LOAD, Flow, loads
from dsdbench.engine.lists import Lists, arcs_of, loop_degree, scan_work
from dsdbench.engine.ordering import by_load
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, kernel, step, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import Team, parallel_for
from dsdbench.options import Settings

_BATCH = 1 << 26  # edges between two reports of progress


def fista(ratio: Ratio, settings: Settings) -> Answer:
    graph = ratio.core(ratio.lower_bound())
    moved = _descend(graph, settings.iterations, settings.threads)
    scale = min(1 << 30, MOST_LOAD // graph.degree_sum)  # a bound needs a flow in whole numbers
    flow = Flow(scale, (moved * (2 * scale)).astype(np.int64), np.empty(graph.size, np.int64))
    carried = loads(graph, flow, settings.threads)
    peeled = by_load(graph, carried / (2 * scale), moved)
    bound = load_bound(carried, Fraction(2 * scale), ratio.shape, graph.lists.cost)
    vertices = graph.original(np.sort(peeled.order[peeled.best_start :]))
    return Answer(vertices, peeled.density, bound)


def _descend(graph: Subgraph, iterations: int, threads: int) -> Array:
    """The flow on each arc, in units of weight, after so many steps from an even split."""
    costs = 1 if graph.lists.cost is None else graph.lists.cost
    rate = 1 / (2 * (np.maximum(graph.lengths, 1) / costs).max())
    moved, ahead = np.zeros((2, len(graph.lists.adjacent)))
    values = np.empty((2, graph.size))
    values[1] = graph.degrees() / 2 / costs
    batch, team = _BATCH // graph.work + 1, graph.team(threads)
    last = 1
    while (first := last) <= iterations:
        last = min(first + min(first + 9, batch), iterations + 1)  # short ones may be interpreted
        _steps(team, graph.lists, moved, ahead, values, rate, first, last)
        progress.report(last - 1, iterations)
    return moved


@kernel
def _steps(
    team: Team,
    g: Lists,
    moved: Array,
    ahead: Array,
    values: Array,
    rate: float,
    begin: int,
    end: int,
) -> None:
    """`values` are the loads of `ahead` over the costs, in two rows that take turns."""
    for t in range(begin, end):
        args = g, moved, ahead, values[t & 1], values[1 - (t & 1)], rate, (t - 1) / (t + 2)
        parallel_for(team, _step, len(g.start), 2 * scan_work(g), args)


@step
def _step(
    first: int,
    last: int,
    g: Lists,
    moved: Array,
    ahead: Array,
    before: Array,
    after: Array,
    rate: float,
    momentum: float,
) -> None:
    for v in range(unsigned(first), unsigned(last)):
        load = loop_degree(g, v) / 2
        for e in arcs_of(g, v):
            half = amount(g.weight, e) / 2
            flow = ahead[e] - rate * (before[g.adjacent[e]] - before[v])
            flow = half if flow > half else flow
            flow = -half if flow < -half else flow
            moved[e], ahead[e] = flow, flow + momentum * (flow - moved[e])
            load += half - ahead[e]
        after[v] = load / amount(g.cost, v)
