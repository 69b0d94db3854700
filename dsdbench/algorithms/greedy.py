"""Charikar's greedy peeling, and Greedy++, which repeats it.

A round removes one vertex at a time: the one with the least load plus remaining edges. Those edges
are then added to its load. Charikar's algorithm is the first round, and finds at least ρ*/2; over
many rounds the best set seen tends to the optimum, and the mean loads bound it from above.

Vertices are kept sorted in one array of buckets, so that losing an edge is a single swap.

Charikar, "Greedy Approximation Algorithms for Finding Dense Components in a Graph", 2000.
Boob et al., "Flowless: Extracting Densest Subgraphs Without Flow Computations", 2020.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dsdbench.algorithms.problem import Answer, Problem, Prunable
from dsdbench.engine.bounds import Shape, load_bound, order_bound
from dsdbench.engine.subgraph import Lists, Subgraph
from dsdbench.kernels.intrinsics import prefetch, product_less
from dsdbench.kernels.jit import Array, kernel, unsigned
from dsdbench.options import Settings


@dataclass(frozen=True)
class Round:
    """One peeling of all vertices."""

    order: Array  # of removal
    taken: Array  # what each removal took with it, in edges × unit
    unit: int  # 2 if there are loops, which can weigh ½
    best_start: int  # the densest set is order[best_start:]
    density: Fraction
    loads: Array  # of each vertex, after this round


def rounds(graph: Subgraph) -> Iterator[Round]:
    """Round after round of Greedy++ on a graph with at least one vertex."""
    g = graph.lists
    unit = 2 if len(g.loops) else 1
    edges = unit * (g.stop - g.start) + (g.loops if len(g.loops) else 0)
    loads = np.zeros(graph.size, np.int64)
    while True:
        base = loads - loads.min()
        slots = np.empty((graph.size, 2), np.int64)  # key and position share a cache line
        slots[:, 0] = base + edges
        buckets = np.zeros(int(slots[:, 0].max()) + 2, np.int64)
        order = np.empty(graph.size, np.uint32)
        start, total = _round(g, unit, graph.degree_sum * unit // 2, base, slots, buckets, order)
        taken = slots[:, 0] - base
        loads = loads + taken
        density = Fraction(total, unit * (graph.size - start))
        yield Round(order, taken[order], unit, start, density, loads)


def iterate(graph: Subgraph, shape: Shape, iterations: int) -> Answer:
    """The best set and the best bound of so many rounds."""
    peelings = rounds(graph)
    best = next(peelings)
    tops = np.maximum.accumulate(-(-best.taken // best.unit))
    rises = np.flatnonzero(np.diff(tops, prepend=-1))
    bound = order_bound(np.column_stack([tops[rises], graph.size - rises]).tolist(), shape)
    bound = min(bound, load_bound(best.loads, best.unit, shape))
    for number, current in zip(range(2, iterations + 1), peelings, strict=False):
        bound = min(bound, load_bound(current.loads, number * current.unit, shape))
        if current.density > best.density:
            best = current
    return Answer(graph.original(np.sort(best.order[best.best_start :])), best.density, bound)


def charikar(problem: Problem, settings: Settings) -> Answer:
    return iterate(problem.whole, problem.shape, 1)


def greedy_plus_plus(problem: Prunable, settings: Settings) -> Answer:
    pruned = problem.core(math.ceil(problem.lower_bound()))
    return iterate(pruned, problem.shape, settings.iterations)


@kernel
def _round(
    g: Lists, unit: int, total: int, base: Array, slots: Array, buckets: Array, order: Array
) -> tuple[int, int]:
    """Peel in order of key. Returns where the densest suffix of `order` starts, and its edges."""
    n = len(order)
    for v in range(n):
        buckets[slots[v, 0]] += 1
    for key in range(1, len(buckets)):
        buckets[key] += buckets[key - 1]
    for v in range(n - 1, -1, -1):  # leaves each bucket's start in `buckets`
        buckets[slots[v, 0]] -= 1
        slots[v, 1] = buckets[slots[v, 0]]
        order[slots[v, 1]] = v

    flat = slots.reshape(2 * n)
    best_start, best_total = 0, total
    for i in range(n):
        if product_less(best_total, n - i, total, n - best_start):
            best_start, best_total = i, total
        v = order[i]
        total -= slots[v, 0] - base[v]
        for e in range(g.start[v], g.stop[v]):
            if e + 8 < g.stop[v]:
                prefetch(flat, 2 * g.adjacent[unsigned(e + 8)])
            u = g.adjacent[unsigned(e)]
            if slots[u, 1] <= i:
                continue
            for _ in range(unit):  # swap u to the front of its bucket, and move the border past it
                key, place = unsigned(slots[u, 0]), unsigned(slots[u, 1])
                front = max(buckets[key], i + 1)
                other = order[unsigned(front)]
                order[place], slots[other, 1] = other, place
                order[unsigned(front)], slots[u, 1] = u, front
                buckets[key] = front + 1
                slots[u, 0] -= 1
    return best_start, best_total
