"""Flows of load along the edges, in whole numbers.

To ask whether a set is denser than ρ, give each vertex half of each of its edges, and its loops, as
its *load*, and let it keep ρ times its cost. A flow moves load along the edges: at most half an
edge's weight either way. What a vertex then carries beyond what it may keep is its *excess*, and a
negative excess is a *deficit*. This is Goldberg's network, with no source or sink built. A flow is
also a fractional orientation, which certificates call a split.

Goldberg, "Finding a Maximum Density Subgraph", 1984.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.lists import Lists, arcs_of, loop_degree
from dsdbench.engine.potentials import SATURATING
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.kernels.intrinsics import product_less, product_shifted
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import amount, present
from dsdbench.kernels.team import run

MOST_LOAD = 1 << 61  # scale × degree, so that no load overflows, even with all of its edges
FRACTION_BITS = 62


class Capacities(NamedTuple):
    """The network for one guess at the density, scaled to whole numbers.

    An arc carries at most `scale` × its weight. A vertex keeps its cost × (`sink` + `fraction` /
    2^FRACTION_BITS), rounded down. The fraction is 0 unless the exact scale would be too large.
    """

    scale: int
    sink: int
    fraction: int

    @staticmethod
    def at(graph: Subgraph, density: Fraction) -> "Capacities":
        p, q = (2 * density).as_integer_ratio()
        scale = q if q <= largest_scale(graph, roughly=True) else min(q, largest_scale(graph))
        sink, rest = divmod(p * scale, q)
        return Capacities(
            scale, min(sink, 2 * MOST_LOAD), rest and max(1, (rest << FRACTION_BITS) // q)
        )


class Flow(NamedTuple):
    """The two arcs of an edge have opposite flows, and each is set from its own end."""

    scale: int
    moved: Array  # beside `adjacent`: the load that the arc's tail has moved to its head
    excess: Array

    @staticmethod
    def blank(graph: Subgraph, scale: int) -> "Flow":
        arcs = len(graph.lists.adjacent)
        if arcs >= 1 << 32:
            raise InputError(f"a core of {arcs // 2:,} edges is beyond the exact solver's integers")
        return Flow(scale, np.empty(arcs, _flow_type(graph)), np.empty(graph.size, np.int64))


def _flow_type(graph: Subgraph) -> type:
    """Plain graphs have small capacities, and are faster for half the memory."""
    return np.int32 if graph.lists.weight is None and graph.cost < 1 << 31 else np.int64


def largest_scale(graph: Subgraph, roughly: bool = False) -> int:
    """Under which no flow and no load overflows. A rough one is lower, but needs no scan."""
    degree = graph.degree_sum if roughly else int(graph.degrees().max(initial=0))
    return min(MOST_LOAD // max(1, degree), int(np.iinfo(_flow_type(graph)).max))


def from_potentials(
    graph: Subgraph, potentials: Array | None, to: Capacities, threads: int
) -> Flow:
    """The flow in which load runs from high potentials to low ones. Without any, none moves."""
    potentials = np.zeros(graph.size, np.int32) if potentials is None else potentials
    flow = Flow.blank(graph, to.scale)
    run(graph.team(threads), set_flow, graph.size, graph.work, graph.lists, flow, potentials, to)
    return flow


def rescaled(graph: Subgraph, flow: Flow, to: Capacities, threads: int) -> Flow:
    """Nearly the same flow, in the same memory, under other capacities."""
    run(graph.team(threads), _rescale, graph.size, graph.work, graph.lists, flow, to)
    return flow._replace(scale=to.scale)


def loads(graph: Subgraph, flow: Flow, threads: int) -> Array:
    """What each vertex carries, in halves of a scaled unit of weight. It overwrites the excess."""
    return rescaled(graph, flow, Capacities(flow.scale, 0, 0), threads).excess


def induced(graph: Subgraph, flow: Flow, members: Array, threads: int) -> tuple[Subgraph, Flow]:
    """A subgraph, and the flow on its arcs. The excess is left for `rescaled` to work out."""
    smaller = graph.induced(members, threads)
    copy = Flow(flow.scale, np.empty(len(smaller.lists.adjacent), flow.moved.dtype), flow.excess)
    args = graph.lists, flow, members, np.flatnonzero(members), smaller.lists, copy
    run(smaller.team(threads), _copy_flow, smaller.size, smaller.work, *args)
    return smaller, copy._replace(excess=flow.excess[: smaller.size])


@inline
def capacity(g: Lists, f: Flow, e: int) -> int:
    return f.scale * amount(g.weight, e)


@inline
def residual(g: Lists, f: Flow, e: int) -> int:
    """What the arc's tail could still move to its head."""
    return capacity(g, f, e) - f.moved[unsigned(e)]


@inline
def reverse_residual(g: Lists, f: Flow, e: int) -> int:
    """What the arc's head could still move to its tail."""
    return capacity(g, f, e) + f.moved[unsigned(e)]


@inline
def _sink_capacity(g: Lists, to: Capacities, v: int) -> int:
    if not present(g.cost):
        return to.sink
    cost = amount(g.cost, v)
    if product_less(2 * MOST_LOAD, 1, to.sink, cost):  # more than any vertex can carry
        return 2 * MOST_LOAD
    return to.sink * cost + product_shifted(to.fraction, cost, FRACTION_BITS)


@inline
def _scaled(g: Lists, value: int, was: int, ratio: float, becomes: int) -> int:
    """value × ratio, where the ratio takes `was` to `becomes`, and no value is beyond ±`was`.

    It rounds both signs alike, so opposite flows stay opposite, and a saturated arc saturated.
    """
    if not present(g.weight) and not present(g.cost):
        return signed(np.int32(np.rint(value * ratio)))
    near = min(becomes, max(-becomes, int(value * ratio)))  # a float may be far off
    return becomes if value == was else -becomes if value == -was else near


@step
def set_flow(first: int, last: int, g: Lists, f: Flow, potentials: Array, to: Capacities) -> None:
    for v in range(first, last):
        own, load = potentials[unsigned(v)], f.scale * loop_degree(g, v)
        for e in arcs_of(g, v):  # apart, so that the next loop can use vectors instead of branches
            f.moved[e] = own - potentials[g.adjacent[e]]
        for e in arcs_of(g, v):
            fall = min(SATURATING, max(-SATURATING, f.moved[e]))
            whole = capacity(g, f, e)
            f.moved[e] = moved = _scaled(g, fall, SATURATING, whole / SATURATING, whole)
            load += whole - moved
        f.excess[unsigned(v)] = load - _sink_capacity(g, to, v)


@step
def _rescale(first: int, last: int, g: Lists, f: Flow, to: Capacities) -> None:
    ratio = to.scale / f.scale
    for v in range(first, last):
        load = to.scale * loop_degree(g, v)
        for e in arcs_of(g, v):
            whole = to.scale * amount(g.weight, e)
            f.moved[e] = moved = _scaled(g, f.moved[e], capacity(g, f, e), ratio, whole)
            load += whole - moved
        f.excess[unsigned(v)] = load - _sink_capacity(g, to, v)


@step
def _copy_flow(
    first: int, last: int, g: Lists, f: Flow, keep: Array, members: Array, out: Lists, copy: Flow
) -> None:
    for new in range(first, last):
        e, at = g.start[members[new]], out.start[new]
        while at < out.stop[new]:
            copy.moved[unsigned(at)] = f.moved[unsigned(e)]
            e, at = e + 1, at + keep[g.adjacent[unsigned(e)]]
