"""A graph as kernels see it: adjacency lists. An *arc* is one direction of an edge."""

from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, frozen, inline, unsigned
from dsdbench.kernels.optional import amount, present

_PER_LINE = 16  # neighbours in a cache line
VERTEX_WORK = 8  # taking up a vertex costs about as much as scanning this many arcs


class Lists(NamedTuple):
    """The neighbours of v are `adjacent[start[v]:stop[v]]`, ascending, without its loops.

    Weights and costs are in whole units. Kernels are compiled apart for each that is None.
    """

    start: Array
    stop: Array
    adjacent: Array
    loops: Array  # what its loops add to each vertex's degree; empty if that is nothing
    weight: Any = None  # beside `adjacent`
    cost: Any = None  # of each vertex

    def frozen(self) -> "Lists":
        return Lists._make([None if part is None else frozen(part) for part in self])

    def without_costs(self) -> "Lists":
        """For a kernel that reads none, so that it is not compiled again for them."""
        return self if self.cost is None else self._replace(cost=None)

    def blank(self, size: int, arcs: int) -> "Lists":
        """Lists of the same kind as these, to be filled in."""
        return Lists(
            np.empty(size, np.int64),
            np.empty(size, np.int64),
            np.empty(arcs, np.uint32),
            np.empty(size if len(self.loops) else 0, self.loops.dtype),
            None if self.weight is None else np.empty(arcs, np.int64),
            None if self.cost is None else np.empty(size, np.int64),
        )

    def trimmed(self, arcs: int) -> "Lists":
        weight = None if self.weight is None else self.weight[:arcs]
        return Lists(self.start, self.stop, self.adjacent[:arcs], self.loops, weight, self.cost)


@inline
def scan_work(g: Lists) -> int:
    """The work of one scan of all lists."""
    return len(g.adjacent) + VERTEX_WORK * len(g.start)


@inline
def arcs_of(g: Lists, v: int) -> range:
    return range(unsigned(g.start[unsigned(v)]), unsigned(g.stop[unsigned(v)]))


@inline
def loop_degree(g: Lists, v: int) -> int:
    return g.loops[unsigned(v)] if len(g.loops) else 0


@inline
def degree_of(g: Lists, v: int) -> int:
    degree = loop_degree(g, v)
    if not present(g.weight):
        return degree + g.stop[unsigned(v)] - g.start[unsigned(v)]
    for e in arcs_of(g, v):
        degree += amount(g.weight, e)
    return degree


@inline
def arc_to(g: Lists, v: int, u: int) -> int:
    """The place of u among the neighbours of v, by bisection."""
    at, length = g.start[unsigned(v)], g.stop[unsigned(v)] - g.start[unsigned(v)]
    while length > 1:
        at += (g.adjacent[unsigned(at + (length >> 1))] <= u) * (length >> 1)
        length -= length >> 1
    return unsigned(at)


@inline
def prefetch_lists(g: Lists, vertices: Array, i: int, count: int) -> None:
    """Start loading the lists that come after the i-th: the hardware cannot guess where they are.

    A list's place is fetched twelve vertices ahead, so that it is known four ahead, when the list's
    first lines are: three, or ten in a graph of long lists. Then the hardware follows by itself.
    """
    if i + 12 < count:
        prefetch(g.start, vertices[unsigned(i + 12)])
        prefetch(g.stop, vertices[unsigned(i + 12)])
    if i + 4 < count:
        prefetch_list(g, vertices[unsigned(i + 4)])


@inline
def prefetch_list(g: Lists, v: int) -> None:
    start = g.start[unsigned(v)]
    for line in range(3):
        prefetch(g.adjacent, start + _PER_LINE * line)
    if len(g.adjacent) > _PER_LINE * len(g.start):
        for line in range(3, 10):
            prefetch(g.adjacent, min(g.stop[unsigned(v)], start + _PER_LINE * line))
