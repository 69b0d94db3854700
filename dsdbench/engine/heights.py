"""An almost even split of the edges, held as one number for each vertex.

Load runs downhill: v carries ½ + height(u) - height(v) of an edge uv, cut off at 0 and 1. A sweep
moves each vertex to about the height at which it would carry its share, by one step of Newton's
method. It reads the edges once and stores nothing for them, and a few sweeps of a well-connected
graph leave a fraction of an edge out of place at each vertex. Dense sets end up highest.

Threads read each other's heights as they change. Only the speed of what follows depends on them.
"""

import math
from fractions import Fraction

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, degree_of, loop_degree, next_vertices
from dsdbench.kernels import team as teams
from dsdbench.kernels.jit import Array, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, present
from dsdbench.kernels.team import Team, own_part

HALF_BITS = 9
HALF = 1 << HALF_BITS  # the difference of heights at which the lower end carries a whole edge
_OVERSHOOT = 1.2  # of a step, which makes up for the neighbours' moving after it


def sweep(
    graph: Subgraph, heights: Array | None, targets: Array, sweeps: int, threads: int
) -> Array:
    """Better heights, for a load of `targets[v]` to a unit of cost, or of `targets[0]` for all."""
    fresh, shift = heights is None, max(0, graph.degree_sum.bit_length() - 50)  # so sums fit
    heights = np.empty(graph.size, np.int32) if heights is None else heights
    size = graph.team_size(threads, 2 * sweeps)
    teams.run(size, _sweep, graph.lists, heights, fresh, targets, shift, sweeps)
    return heights


def densest_summit(graph: Subgraph, heights: Array, threads: int) -> Fraction:
    """The greatest density of the vertices above some height."""
    gains = np.empty(graph.size, np.int64)
    teams.run(graph.team_size(threads), _gains, graph.lists, heights, gains)
    depths = heights.max() - heights
    totals, costs = (np.bincount(depths, each).cumsum() for each in (gains, graph.lists.cost))
    above = depths <= np.argmax(totals / costs)
    return Fraction(int(gains[above].sum()), 2 * graph.cost_of(above))


@kernel
def _sweep(
    team: Team, g: Lists, heights: Array, fresh: bool, targets: Array, shift: int, sweeps: int
) -> None:
    shift *= present(g.weight)
    first, last = own_part(team, len(heights) * fresh)
    for v in range(first, last):  # the more edges a vertex has, the less of each it can carry
        share = targets[v if len(targets) > 1 else 0] * amount(g.cost, v)
        heights[v] = int(1.6 * HALF * math.log((degree_of(g, v) + 0.01) / (share + 0.01)))
    teams.barrier(team)
    for _ in range(sweeps):
        first, last = next_vertices(team, g)
        while first < last:
            for v in range(unsigned(first), unsigned(last)):
                own = signed(heights[v])
                degree = tilt = slope = 0
                for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                    weight, rise = amount(g.weight, e) >> shift, heights[g.adjacent[e]] - own
                    kept = min(HALF, max(-HALF, rise))
                    degree, tilt, slope = (
                        degree + weight,
                        tilt + kept * weight,
                        slope + (kept == rise) * weight,
                    )
                target = (
                    targets[v if len(targets) > 1 else unsigned(0)]
                    * amount(g.cost, v)
                    / (1 << shift)
                )
                surplus = tilt + HALF * (degree + (loop_degree(g, v) >> shift) - 2 * target)
                move = surplus / (slope + 2 * degree / (g.stop[v] - g.start[v] + 1) + 1e-9)
                heights[v] = own + int(min(HALF, max(-HALF, _OVERSHOOT * move)))
            first, last = next_vertices(team, g)
        teams.barrier(team)


@kernel
def _gains(team: Team, g: Lists, heights: Array, gains: Array) -> None:
    """What each vertex adds to the degree sum of all that are at least as high."""
    first, last = next_vertices(team, g)
    while first < last:
        for v in range(unsigned(first), unsigned(last)):
            own, gain = heights[v], signed(loop_degree(g, v))
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                other = heights[g.adjacent[e]]
                gain += (signed(other > own) + (other >= own)) * amount(g.weight, e)
            gains[v] = gain
        first, last = next_vertices(team, g)
