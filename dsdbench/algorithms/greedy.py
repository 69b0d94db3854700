"""Charikar's greedy peeling, and Greedy++, which repeats it.

A round removes one vertex at a time: the one with the least load plus remaining edges, for its
cost. Those edges are then added to its load. Charikar's algorithm is the first round, and finds at
least ρ*/2; over many rounds the best set seen tends to the optimum, and the mean loads bound it
from above.

Charikar, "Greedy Approximation Algorithms for Finding Dense Components in a Graph", 2000.
Boob et al., "Flowless: Extracting Densest Subgraphs Without Flow Computations", 2020.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from dsdbench import progress
from dsdbench.engine.answer import Answer
from dsdbench.engine.bounds import Shape, load_bound, order_bound
from dsdbench.engine.ordering import Round, by_degree
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import Subgraph
from dsdbench.options import Settings


def rounds(graph: Subgraph) -> Iterator[Round]:
    """Round after round of Greedy++ on a graph with at least one vertex."""
    loads = np.zeros(graph.size)
    while True:
        yield (peeled := by_degree(graph, loads))
        loads[peeled.order] += peeled.taken


def iterate(graph: Subgraph, shape: Shape, iterations: int) -> Answer:
    """The best set and the best bound of so many rounds."""
    shift = max(0, (iterations * graph.degree_sum).bit_length() - 62)  # so that the loads fit
    loads = np.zeros(graph.size, np.int64)
    for number, current in enumerate(islice(rounds(graph), iterations), 1):
        if number == 1:
            best, bound = current, _first_bound(graph, current, shape)
        elif current.density > best.density:
            best = current
        loads[current.order] -= -current.taken >> shift  # rounds up
        unit = Fraction(number * current.unit, 1 << shift)
        bound = min(bound, load_bound(loads, unit, shape, graph.lists.cost))
        progress.report(number, iterations)
    return Answer(graph.original(np.sort(best.order[best.best_start :])), best.density, bound)


def _first_bound(graph: Subgraph, first: Round, shape: Shape) -> Fraction:
    if graph.lists.cost is not None:
        return load_bound(first.taken, first.unit, shape, graph.lists.cost[first.order])
    tops = np.maximum.accumulate(-(-first.taken // first.unit))
    rises = np.flatnonzero(np.diff(tops, prepend=-1))
    return order_bound(np.column_stack([tops[rises], graph.size - rises]).tolist(), shape)


def charikar(ratio: Ratio, settings: Settings) -> Answer:
    return iterate(ratio.graph, ratio.shape, 1)


def greedy_plus_plus(ratio: Ratio, settings: Settings) -> Answer:
    return iterate(ratio.core(ratio.lower_bound()), ratio.shape, settings.iterations)
