"""CBDS-P, which grows the densest core once, and CBDS++, which goes on while that helps.

A vertex is worth its edges into the set plus the weight of its loops. Growing adds, at once, every
outside vertex that is worth more than the density; dropping takes out every member that is worth
less. Both raise the density, so CBDS++ ends, and is never worse than CBDS-P.

De Zoysa et al., "Parallel Algorithms for Densest Subgraph Discovery Using Shared Memory Model".
"""

import math
from fractions import Fraction

import numpy as np

from dsdbench.algorithms.densest_core import DensestCore, find
from dsdbench.engine.answer import Answer
from dsdbench.engine.lists import Lists, loop_degree
from dsdbench.engine.ratio import Ratio
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, kernel
from dsdbench.options import Settings


def cbds(ratio: Ratio, settings: Settings) -> Answer:
    return improve(find(ratio, settings.threads), False, settings.threads)


def cbds_plus_plus(ratio: Ratio, settings: Settings) -> Answer:
    return improve(find(ratio, settings.threads), True, settings.threads)


def improve(core: DensestCore, repeat: bool, threads: int) -> Answer:
    """Grow a core once, or grow and drop until neither helps."""
    graph, inside = core.pruned, core.members
    size = int(np.count_nonzero(inside))
    # A vertex that is ever worth more than the density has a core number above it too.
    able = inside | (core.numbers > math.floor(core.density))
    total = 2 * size * core.density.numerator // core.density.denominator
    if repeat or np.count_nonzero(able) > size:
        links = graph.links(able if repeat else able & ~inside, inside, threads)
        watch, movers = np.empty((2, graph.size), np.uint32)
        watched = np.zeros(graph.size, np.bool_)
        size, total = _improve(
            graph.lists, able, inside, links, size, total, repeat, watch, movers, watched
        )
    vertices = graph.original(np.flatnonzero(inside))
    return Answer(vertices, Fraction(total, 2 * size), core.upper_bound, core=core.level)


@kernel
def _improve(
    g: Lists,
    able: Array,
    inside: Array,
    links: Array,
    size: int,
    total: int,
    repeat: bool,
    watch: Array,
    movers: Array,
    watched: Array,
) -> tuple[int, int]:
    """Take steps in turn. A step looks only at the watch list, so that many steps stay cheap.

    A vertex off the list can want to move only when a neighbour moves, or when the rising density
    passes a multiple of ½.
    """
    watching = idle = 0
    halves = -1
    growing = True
    while idle < 2:
        if (total + size - 1) // size != halves:
            halves, watching = (total + size - 1) // size, 0
            for v in range(len(able)):
                watch[watching], watched[v] = v, able[v]
                watching += able[v]
        moving = kept = 0
        for i in range(watching):
            v = watch[i]
            worth = 2 * links[v] + loop_degree(g, v)
            if (
                product_less(worth, size, total, 1)
                if inside[v]
                else product_less(total, 1, worth, size)
            ):
                watch[kept] = v
                kept += 1
                if inside[v] != growing:
                    movers[moving] = v
                    moving += 1
            else:
                watched[v] = False
        watching = kept

        change = 1 if growing else -1
        for i in range(moving):
            v = movers[i]
            inside[v] = growing
            size, total = size + change, total + change * (2 * links[v] + loop_degree(g, v))
            for e in range(g.start[v], g.stop[v]):
                u = g.adjacent[e]
                if not able[u]:
                    continue
                links[u] += change
                if not watched[u]:
                    watch[watching], watched[u] = u, True
                    watching += 1
        if not repeat:
            break
        growing, idle = not growing, 0 if moving else idle + 1
    return size, total
