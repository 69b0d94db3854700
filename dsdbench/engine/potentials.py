"""An almost balanced flow, held as one number for each vertex. This method is ours.

Load runs from a higher *potential* to a lower, in proportion to the difference, until the arc is
saturated: a network of resistors with a limit on each current. A Gauss-Seidel sweep moves each
vertex to about the potential at which it would carry its *quota*, by one step of Newton's method.
It reads the edges once and stores nothing for them.

At first the quotas are unknown, so a vertex's quota grows with its potential, doubling in every so
many units. That *doubling distance* grows from sweep to sweep, and the potentials with it. Sets of
unlike density then drift apart until the sparser carries all edges between them, and the loads
within each become nearly equal.

Each thread sweeps its own blocks of vertices in a copy of its own, and the threads exchange their
blocks several times in a sweep. Shared potentials would send every cache line back and forth
between the cores. Only the speed of what follows depends on the threads.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine.lists import Lists, arcs_of, degree_of, loop_degree, scan_work
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.intrinsics import product_less, rough_log, rough_power
from dsdbench.kernels.jit import Array, inline, kernel, narrow, signed, step, unsigned
from dsdbench.kernels.optional import amount, present
from dsdbench.kernels.team import Team, parallel_for

SATURATING = 1 << 9  # the difference that saturates an arc: fine enough, and far from overflow
_OVERSHOOT = 1.1  # of a step, which makes up for the neighbours' moving after it
_DAMPING = 1.5  # arcs that count as unsaturated besides those that are, or steps would be endless
_BLOCK = 64  # vertices: whole cache lines, and few enough that all threads advance together
_EXCHANGES = 8  # in a sweep. With one, stale potentials leave the flow twice as much to do
_FLOAT_BITS = 50  # of a sum of weights that a sweep keeps


def schedule(sweeps: int, pace: float) -> Array:
    """The doubling distance of each sweep; and before them 0, for potentials that are not set.

    It starts where a vertex of 2.7 times the degree saturates an arc, and grows as a square.
    """
    return np.append(0, 1.4 * SATURATING * (1 + pace * np.arange(sweeps) ** 2))


def level_off(sweeps: int) -> Array:
    """A schedule under which every vertex has the same quota for its cost."""
    return np.full(sweeps + 1, np.inf)


def relax(graph: Subgraph, potentials: Array, quota: float, distances: Array, threads: int) -> None:
    """Sweep through a part of a schedule, whose first entry the potentials have reached.

    `quota` is for a unit of cost, at potential 0.
    """
    shift = max(0, graph.degree_sum.bit_length() - _FLOAT_BITS)
    team = graph.team(threads if graph.size > 2 * threads * _BLOCK else 1)  # or it is one part
    copies = np.empty((team.size, graph.size + _BLOCK), potentials.dtype)
    _relax(team, graph.lists, potentials, copies, quota, shift, distances)


def densest_level_set(graph: Subgraph, potentials: Array, threads: int) -> Fraction:
    """About the greatest density of the vertices above some potential. Some set has it."""
    gains, bins = np.empty(graph.size, np.int64), np.zeros((4 * graph.size, 2), np.int64)
    total, cost = _densest_level_set(graph.team(threads), graph.lists, potentials, gains, bins)
    return Fraction(total, 2 * cost)


@kernel
def _relax(
    team: Team,
    g: Lists,
    potentials: Array,
    copies: Array,
    quota: float,
    shift: int,
    distances: Array,
) -> None:
    n, lanes = len(potentials), len(copies)
    if distances[0] == 0 and len(distances) > 1:
        parallel_for(team, _begin, n, 2 * n, (g, potentials, quota, distances[1]))
    for lane in range(lanes):
        for v in range(unsigned(n)):
            copies[lane, v] = potentials[v]
    width, earlier = (n // (_EXCHANGES * lanes * _BLOCK) + 1) * lanes * _BLOCK, signed(n)
    for turn in range(1, len(distances)):
        before, distance = distances[turn - 1], distances[turn]
        for start in range(0, n, width):
            wider = distance / before if start == 0 and 0 < before < distance else 1.0
            part = earlier, start, width
            args = g, potentials, copies, part, wider, quota, 1 / distance, shift
            parallel_for(team, _sweep, lanes, scan_work(g) // _EXCHANGES, args)
            earlier = start


@step
def _begin(
    first: int, last: int, g: Lists, potentials: Array, quota: float, distance: float
) -> None:
    """The more edges a vertex has, the less of each it can carry. 0.01 spares log 0."""
    for v in range(unsigned(first), unsigned(last)):
        ratio = (degree_of(g, v) + 0.01) / (2 * quota * amount(g.cost, v) + 0.01)
        potentials[v] = int(rough_log(ratio) * distance / 2)


@step
def _sweep(
    first: int,
    last: int,
    g: Lists,
    potentials: Array,
    copies: Array,
    part: tuple[int, int, int],
    wider: float,
    quota: float,
    growth: float,
    shift: int,
) -> None:
    """Each lane takes in what all wrote in the earlier part, and sweeps its blocks of this one."""
    (earlier, start, width), n = part, len(potentials)
    shift *= present(g.weight)
    quota /= 1 << shift
    for lane in range(first, last):
        own = copies[lane]
        for v in range(unsigned(earlier), unsigned(min(earlier + width, n))):
            own[v] = potentials[v]
        for v in range(unsigned(n if wider > 1 else 0)):
            own[v] = narrow(own[v] * wider)
        for block in range(start + lane * _BLOCK, min(start + width, n), len(copies) * _BLOCK):
            for v in range(block, min(block + _BLOCK, n)):
                potential = _newton_step(g, own, v, quota, growth, shift)
                own[unsigned(v)] = potentials[unsigned(v)] = potential


@inline
def _newton_step(
    g: Lists, potentials: Array, v: int, quota: float, growth: float, shift: int
) -> int:
    """A better potential for v, whose quota doubles in 1 / `growth` of potential."""
    own = signed(potentials[unsigned(v)])
    degree, inflow, unsaturated = _currents(g, potentials, v, own, shift)
    wanted = 2 * SATURATING * quota * amount(g.cost, v) * rough_power(own * growth)
    excess = inflow + SATURATING * (degree + (loop_degree(g, v) >> shift)) - wanted
    mean_weight = degree / (g.stop[v] - g.start[v] + 1) if present(g.weight) else 1.0
    slope = unsaturated + _DAMPING * mean_weight + np.log(2) * growth * wanted + 1e-9
    return own + int(min(2 * SATURATING, max(-2 * SATURATING, _OVERSHOOT * excess / slope)))


@inline
def _currents(g: Lists, potentials: Array, v: int, own: int, shift: int) -> tuple[int, int, int]:
    """The weight of v's arcs, what flows in along them, and the weight of the unsaturated ones."""
    if not present(g.weight):
        return _plain_currents(g, potentials, v, own)
    degree = inflow = unsaturated = signed(0)
    for e in arcs_of(g, v):
        weight, rise = amount(g.weight, e) >> shift, potentials[g.adjacent[e]] - own
        current = min(SATURATING, max(-SATURATING, rise))
        degree, inflow = degree + weight, inflow + current * weight
        unsaturated += (current == rise) * weight
    return degree, inflow, unsaturated


@inline
def _plain_currents(g: Lists, potentials: Array, v: int, own: int) -> tuple[int, int, int]:
    """In 32 bits, of which a vector holds twice as many.

    Only a list of millions overflows, and that costs its vertex no more than a poor potential.
    """
    inflow, unsaturated, low, high = narrow(0), narrow(0), narrow(-SATURATING), narrow(SATURATING)
    for e in arcs_of(g, v):
        rise = narrow(potentials[g.adjacent[e]] - own)
        current = min(high, max(low, rise))
        inflow, unsaturated = narrow(inflow + current), narrow(unsaturated + (current == rise))
    return signed(len(arcs_of(g, v))), signed(inflow), signed(unsaturated)


@kernel
def _densest_level_set(
    team: Team, g: Lists, potentials: Array, gains: Array, bins: Array
) -> tuple[int, int]:
    """Returns its degree sum and its cost. A counting sort puts the vertices in order."""
    parallel_for(team, _gains, len(gains), scan_work(g), (g, potentials, gains))
    highest = lowest = signed(potentials[0])
    for v in range(len(gains)):
        highest, lowest = max(highest, potentials[v]), min(lowest, potentials[v])
    shift = 0
    while (highest - lowest) >> shift >= len(bins):
        shift += 1
    for v in range(len(gains)):
        bins[(highest - potentials[v]) >> shift, 0] += gains[v]
        bins[(highest - potentials[v]) >> shift, 1] += amount(g.cost, v)
    total, cost = best_total, best_cost = bins[0, 0], bins[0, 1]
    for i in range(1, ((highest - lowest) >> shift) + 1):
        total, cost = total + bins[i, 0], cost + bins[i, 1]
        if product_less(best_total, cost, total, best_cost):
            best_total, best_cost = total, cost
    return best_total, best_cost


@step
def _gains(first: int, last: int, g: Lists, potentials: Array, gains: Array) -> None:
    """What each vertex adds to the degree sum of all that are at least as high."""
    for v in range(first, last):
        own, gain = potentials[unsigned(v)], signed(loop_degree(g, v))
        for e in arcs_of(g, v):
            other = potentials[g.adjacent[e]]
            gain += (signed(other > own) + (other >= own)) * amount(g.weight, e)
        gains[unsigned(v)] = gain
