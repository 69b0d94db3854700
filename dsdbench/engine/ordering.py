"""Peeling one vertex at a time, the one of least key first.

Without weights or costs the keys are small whole numbers, kept sorted in one array of buckets so
that losing an edge is a single swap. Any other keys are floats in a heap. What each removal takes
with it is counted exactly either way.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.lists import Lists, arcs_of, loop_degree
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.intrinsics import prefetch, product_less
from dsdbench.kernels.jit import Array, inline, kernel, signed, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import Team, poll

_ARC_WORK = 4  # an arc here costs as much as this many in a plain scan
_WHOLE_EDGES = np.empty(0, np.float64)


class Round(NamedTuple):
    """One peeling of all vertices."""

    order: Array  # of removal
    taken: Array  # what each removal took with it, in units of weight × `unit`
    unit: int  # 2 if there are loops, which can weigh ½
    best_start: int  # the densest set is order[best_start:]
    density: Fraction


def unit_of(graph: Subgraph) -> int:
    return 2 if len(graph.lists.loops) else 1


def by_degree(graph: Subgraph, base: Array) -> Round:
    """The key is `base`, in the units of `taken`, plus the edges that are left, over the cost."""
    g, unit = graph.lists, unit_of(graph)
    edges = graph.degrees() * unit - (g.loops if len(g.loops) else 0)
    if g.weight is not None or g.cost is not None:
        return by_load(graph, (base + edges) / unit, _WHOLE_EDGES)
    base = (base - base.min()).astype(np.int64)
    slots = np.empty((graph.size, 2), np.int64)  # key and position share a cache line
    slots[:, 0] = base + edges
    buckets, order = np.zeros(int(slots[:, 0].max()) + 2, np.int64), np.empty(graph.size, np.uint32)
    _through_buckets(graph.team(1), g, unit, slots, buckets, order)
    return _round(graph, order, (slots[:, 0] - base)[order])


def by_load(graph: Subgraph, loads: Array, moved: Array) -> Round:
    """The key is a load over the cost. An edge that goes takes off what its other end carried of
    it, by the flow `moved`, or else the whole of its weight."""
    keys = loads if graph.lists.cost is None else loads / graph.lists.cost
    heap = np.argsort(keys, kind="stable").astype(np.uint32)  # a sorted array is a heap
    places, taken = np.empty(graph.size, np.uint32), np.empty(graph.size, np.int64)
    places[heap] = np.arange(graph.size, dtype=np.uint32)
    _through_heap(graph.team(1), graph.lists, moved, keys[heap], heap, places, taken)
    return _round(graph, heap[::-1].copy(), taken[::-1] * unit_of(graph) // 2)


def _round(graph: Subgraph, order: Array, taken: Array) -> Round:
    start, total, cost = _densest_suffix(graph.lists, order, taken)
    return Round(order, taken, unit_of(graph), start, Fraction(total, unit_of(graph) * cost))


@kernel
def _densest_suffix(g: Lists, order: Array, taken: Array) -> tuple[int, int, int]:
    total = cost = best_start = best_total = 0
    best_cost = 1
    for i in range(len(order) - 1, -1, -1):
        total, cost = total + taken[i], cost + amount(g.cost, order[i])
        if not product_less(total, best_cost, best_total, cost):
            best_start, best_total, best_cost = i, total, cost
    return best_start, best_total, best_cost


@kernel
def _through_buckets(
    team: Team, g: Lists, unit: int, slots: Array, buckets: Array, order: Array
) -> None:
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
    for i in range(n):
        v = order[i]
        poll(team, _ARC_WORK * (1 + g.stop[v] - g.start[v]))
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


@inline
def _rise(keys: Array, heap: Array, places: Array, at: int, v: int, key: float) -> None:
    """Put v at the place `at`, or as far above it as its key takes it."""
    while at and key < keys[unsigned((at - 1) >> 1)]:
        above = unsigned((at - 1) >> 1)
        keys[unsigned(at)], heap[unsigned(at)], places[heap[above]] = keys[above], heap[above], at
        at = signed(above)
    keys[unsigned(at)], heap[unsigned(at)], places[unsigned(v)] = key, v, at


@kernel
def _through_heap(
    team: Team, g: Lists, moved: Array, keys: Array, heap: Array, places: Array, taken: Array
) -> None:
    """As in heapsort, a removed vertex takes the place that the heap gives up."""
    for size in range(len(heap) - 1, -1, -1):
        v, at = heap[0], 0
        while 2 * at + 1 < size:  # the hole sinks to a leaf, from where the last vertex rises
            child = 2 * at + 1
            child += child + 1 < size and keys[unsigned(child + 1)] < keys[unsigned(child)]
            keys[at], heap[at], places[heap[child]] = keys[child], heap[child], at
            at = child
        _rise(keys, heap, places, at, signed(heap[size]), keys[size])
        heap[size], places[v], taken[size] = v, size, loop_degree(g, v)
        for e in arcs_of(g, v):
            u, weight = g.adjacent[e], amount(g.weight, e)
            if places[u] < size:
                taken[size] += 2 * weight
                relief = (weight / 2 + moved[e] if len(moved) else weight) / amount(g.cost, u)
                _rise(keys, heap, places, signed(places[u]), signed(u), keys[places[u]] - relief)
        poll(team, _ARC_WORK * (16 + g.stop[v] - g.start[v]))  # a heap is some 16 deep
