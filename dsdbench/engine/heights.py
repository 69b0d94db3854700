"""An almost even split of the edges, held as one number for each vertex.

Load runs downhill: v carries ½ + height(u) - height(v) of an edge uv, cut off at 0 and 1. A sweep
moves each vertex to about the height at which it would carry its share, by one step of Newton's
method. It reads the edges once and stores nothing for them.

At first the shares are unknown, so a vertex's share grows with its height, doubling in every so
many units. The relief is then stretched from sweep to sweep: sets of unlike density drift apart
until the lower carries all edges between them, and the loads within each become nearly equal.

Threads read each other's heights as they change. Only the speed of what follows depends on them.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, degree_of, loop_degree, next_vertices
from dsdbench.kernels import team as teams
from dsdbench.kernels.intrinsics import rough_log, rough_power
from dsdbench.kernels.jit import Array, inline, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, present
from dsdbench.kernels.team import Team, own_part

HALF_BITS = 9
HALF = 1 << HALF_BITS  # the difference of heights at which the lower end carries a whole edge
_OVERSHOOT = 1.1  # of a step, which makes up for the neighbours' moving after it


def stretches(sweeps: int, pace: float) -> Array:
    """For each sweep, the height in which a share doubles; and before them 0, for no heights."""
    return np.append(0, 1.4 * HALF * (1 + pace * np.arange(sweeps) ** 2))


def stretch(graph: Subgraph, heights: Array, mean: Any, schedule: Array, threads: int) -> None:
    """Sweep through a part of `stretches`, whose first entry the heights have reached.

    `mean` is the share, for a unit of cost, at height 0.
    """
    shift = max(0, graph.degree_sum.bit_length() - 50)  # so that sums fit
    size = graph.team_size(threads, len(schedule))
    teams.run(size, _sweep, graph.lists, heights, np.atleast_1d(mean), shift, schedule)


def flatten(graph: Subgraph, heights: Array, shares: Any, sweeps: int, threads: int) -> None:
    """Sweep towards known shares for a unit of cost: one for all, or one for each vertex."""
    stretch(graph, heights, shares, np.full(sweeps + 1, np.inf), threads)


def densest_summit(graph: Subgraph, heights: Array, threads: int) -> Fraction:
    """About the greatest density of the vertices above some height. Some set has it."""
    gains = np.empty(graph.size, np.int64)
    teams.run(graph.team_size(threads), _gains, graph.lists, heights, gains)
    depths = heights.max() - heights
    depths >>= (int(depths.max()) // (8 * graph.size)).bit_length()
    totals, costs = (np.bincount(depths, each).cumsum() for each in (gains, graph.lists.cost))
    above = depths <= np.argmax(totals / costs)
    return Fraction(int(gains[above].sum()), 2 * graph.cost_of(above))


@inline
def _share(g: Lists, shares: Array, v: int) -> float:
    return shares[unsigned(v) if len(shares) > 1 else unsigned(0)] * amount(g.cost, v)


@inline
def _settled(g: Lists, heights: Array, v: int, share: float, growth: float, shift: int) -> int:
    """A better height for v. Its share doubles in 1 / `growth` of height."""
    own = signed(heights[v])
    degree = tilt = slope = 0
    for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
        weight, rise = amount(g.weight, e) >> shift, heights[g.adjacent[e]] - own
        kept = min(HALF, max(-HALF, rise))
        degree, tilt, slope = degree + weight, tilt + kept * weight, slope + (kept == rise) * weight
    parts = 2 * HALF * share * rough_power(own * growth)
    surplus = tilt + HALF * (degree + (loop_degree(g, v) >> shift)) - parts
    edge = degree / (g.stop[v] - g.start[v] + 1) if present(g.weight) else 1.0
    move = _OVERSHOOT * surplus / (slope + 1.5 * edge + 0.7 * growth * parts + 1e-9)
    return own + int(min(2 * HALF, max(-2 * HALF, move)))


@kernel
def _sweep(
    team: Team, g: Lists, heights: Array, shares: Array, shift: int, schedule: Array
) -> None:
    shift *= present(g.weight)
    for turn in range(1, len(schedule)):
        before, doubling = schedule[turn - 1], schedule[turn]
        first, last = own_part(team, len(heights) * (doubling > before))
        for v in range(unsigned(first), unsigned(last)):
            if before:
                heights[v] = int(heights[v] * (doubling / before))
            else:  # the more edges a vertex has, the less of each it can carry
                ratio = (degree_of(g, v) + 0.01) / (2 * _share(g, shares, v) + 0.01)
                heights[v] = int(rough_log(ratio) * doubling / 2)
        teams.barrier(team)
        growth, unit = 1 / doubling, 1 / (1 << shift)
        first, last = next_vertices(team, g)
        while first < last:
            for v in range(unsigned(first), unsigned(last)):
                heights[v] = _settled(g, heights, v, _share(g, shares, v) * unit, growth, shift)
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
