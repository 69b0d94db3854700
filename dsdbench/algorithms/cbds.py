"""CBDS-P, which grows the densest core once, and CBDS++, which goes on while that helps.

A vertex is worth its edges into the set plus the weight of its loops. Growing adds, at once, every
outside vertex that is worth more than the density; dropping takes out every member that is worth
less. Both raise the density, so CBDS++ ends, and is never worse than CBDS-P.

De Zoysa et al., "Parallel Algorithms for Densest Subgraph Discovery Using Shared Memory Model".
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.densest_core import DensestCore, find
from dsdbench.engine.answer import Answer
from dsdbench.engine.lists import Lists, arcs_of, loop_degree
from dsdbench.engine.ratio import Ratio
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, kernel, signed, step
from dsdbench.options import Settings


def cbds(ratio: Ratio, settings: Settings) -> Answer:
    return improve(find(ratio, settings.threads), False)


def cbds_plus_plus(ratio: Ratio, settings: Settings) -> Answer:
    return improve(find(ratio, settings.threads), True)


def improve(core: DensestCore, repeat: bool) -> Answer:
    """Grow a core once, or grow and drop until neither helps."""
    graph, members, density = core.pruned, core.members, core.density
    # A vertex that is ever worth more than the density has a core number above it too.
    able = core.numbers >= min(core.level, math.floor(density) + 1)
    if repeat or np.count_nonzero(able) > len(members):
        flags, lists = np.zeros((2, graph.size), np.bool_), np.zeros((3, graph.size), np.uint32)
        growth = _Growth(able, *flags, *lists)
        growth.movers[: len(members)] = members
        size, total = _improve(graph.lists, growth, len(members), repeat)
        members, density = growth.inside.nonzero()[0], Fraction(total, 2 * size)
    return Answer(graph.original(members), density, core.upper_bound, core=core.level)


class _Growth(NamedTuple):
    able: Array  # whether a vertex could ever be a member
    inside: Array
    watched: Array  # whether it is on the watch list
    links: Array  # its edges into the set
    watch: Array
    movers: Array


@kernel
def _improve(g: Lists, s: _Growth, moving: int, repeat: bool) -> tuple[int, int]:
    """The core's vertices join first. Then take steps in turn, and return the size and degree sum.

    A step looks only at the watch list, so that many steps stay cheap. A vertex off the list can
    want to move only when a neighbour moves, or when the rising density passes a multiple of ½.
    """
    size, total, watching = _move(g, s, moving, signed(0), signed(0), signed(0))
    halves = -1 if len(g.loops) else (total + size - 1) // size  # a loop needs no neighbour
    growing, idle = True, 0
    while idle < 2:
        if (total + size - 1) // size != halves:
            halves, watching = (total + size - 1) // size, 0
            for v in range(len(s.able)):
                s.watch[watching], s.watched[v] = v, s.able[v]
                watching += s.able[v]
        moving = kept = 0
        for i in range(watching):
            v = s.watch[i]
            worth = 2 * s.links[v] + loop_degree(g, v)
            below, above = product_less(worth, size, total, 1), product_less(total, 1, worth, size)
            s.watched[v] = wants = below if s.inside[v] else above
            s.watch[kept] = s.movers[moving] = v
            kept, moving = kept + wants, moving + (wants and s.inside[v] != growing)
        size, total, watching = _move(g, s, moving, size, total, kept)
        if not repeat:
            break
        growing, idle = not growing, 0 if moving else idle + 1
    return size, total


@step
def _move(
    g: Lists, s: _Growth, moving: int, size: int, total: int, watching: int
) -> tuple[int, int, int]:
    """Let the movers change sides, and watch their neighbours. Returns the last three, updated."""
    for i in range(moving):
        v = s.movers[i]
        change = -1 if s.inside[v] else 1
        s.inside[v] = change > 0
        size, total = size + change, total + change * (2 * s.links[v] + loop_degree(g, v))
        for e in arcs_of(g, v):
            u = g.adjacent[e]
            s.links[u] += change
            if s.able[u] > s.watched[u]:
                s.watch[watching], s.watched[u] = u, True
                watching += 1
    return size, total, watching
