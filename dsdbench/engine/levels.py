"""The levels of the dense decomposition, by divide and conquer.

A minimum cut at a part's own mean density has, on its side, just the vertices of at least that
value. If those are all of it, the part is a piece of one level. Otherwise `parts.divide` makes new
parts of the two sides, and each is cut in turn.

A large part is cut by the whole team. Then each thread takes small ones and finishes them, within
its own cache. Every flow starts from the same potentials, which are close to the answer for all.

Tatti and Gionis, "Density-friendly Graph Decomposition", 2015.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench import progress
from dsdbench.engine.cuts import ANY_DISTANCE, FARTHEST
from dsdbench.engine.flow import FRACTION_BITS, MOST_LOAD, Capacities, Flow, residual, set_flow
from dsdbench.engine.lists import VERTEX_WORK, Lists, arc_to, arcs_of, degree_of, scan_work
from dsdbench.engine.locality import Kind, kind_of, localised
from dsdbench.engine.parts import DONE, Parts, divide, first_vertex, lists_of
from dsdbench.engine.potentials import relax, schedule
from dsdbench.engine.room import Room, cut_in, labels_in
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.intrinsics import fetch_add, product_less
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.optional import amount, part, scratch
from dsdbench.kernels.team import Team, alone, parallel_for

_SWEEPS = schedule(16, 0.35)  # slowly, since these potentials are to serve every level
_PARTS_PER_THREAD = 6  # at least, before threads take parts of their own, so that all end together
_FLOW_WORK = 64  # scans that finishing a part takes
_FOUND, _PLACED, _ROUNDED = range(3)  # the counters: finished parts, their vertices, inexact flows


@dataclass(frozen=True)
class Levels:
    """A dense decomposition."""

    level: Array  # of each vertex, from 0 for the densest
    values: list[Fraction]  # of each level, falling
    exact: bool  # or else weights were rounded, and levels of nearly equal value may be confused


class Pieces(NamedTuple):
    """The connected pieces of the levels, in no particular order."""

    piece: Array  # of each vertex
    values: Array  # twice the density of each piece, as a numerator and a denominator
    counters: Array
    carried: Array  # unless empty: the load that each arc's tail carries, in its piece's scale
    lists: Lists  # that `carried` lies beside

    def levels(self) -> Levels:
        """Pieces of equal value are one level."""
        ranks, values = ranked_values(self.values)
        return Levels(ranks[self.piece], values, not self.counters[_ROUNDED])


def ranked_values(terms: Array) -> tuple[Array, list[Fraction]]:
    """The level of each of some `Pieces.values`, and the levels' values, falling."""
    keys = -terms[:, 0] / terms[:, 1]
    if terms.max(initial=0) >= 1 << 26:  # below it, unequal fractions differ in the first 52 bits
        keys = np.array([Fraction(-p, q) for p, q in terms.tolist()], object)
    _, examples, ranks = np.unique(keys, return_index=True, return_inverse=True)
    return ranks.astype(np.int32), [Fraction(p, 2 * q) for p, q in terms[examples].tolist()]


class _Flows(NamedTuple):
    """Room for the flow of each part, at the part's own places."""

    flow: Flow
    room: Room
    most_scale: int
    farthest: int


def find_pieces(graph: Subgraph, threads: int, keep_flow: bool = False) -> Pieces:
    """`graph` has no repeats, and is the whole graph."""
    n, arcs, team = graph.size, len(graph.lists.adjacent), graph.team(threads)
    carried = np.empty(arcs if keep_flow else 0, np.int64)
    values, counters = np.empty((n, 2), np.int64), np.zeros(3, np.int64)
    found = Pieces(np.empty(n, np.int32), values, counters, carried, graph.lists)
    if n:
        progress.report(counters[_PLACED, ...], n)
        if (kind := kind_of(graph)) is not Kind.SMALL_WORLD:
            graph = localised(graph)
        potentials, flow = np.zeros(n, np.int32), Flow.blank(graph, 1)
        relax(graph, potentials, float(graph.density), _SWEEPS, threads)
        most_scale = int(np.iinfo(flow.moved.dtype).max)
        flows = _Flows(flow, Room.of(n, team.size), most_scale, FARTHEST[kind])
        _decompose(team, Parts.of(graph, potentials), flows, found, np.empty(n, np.int64))
    return found._replace(values=values[: counters[_FOUND]])


@kernel
def _decompose(team: Team, p: Parts, flows: _Flows, found: Pieces, small: Array) -> None:
    """Cut the large parts, and list in `small` where the others are."""
    whole, at, count = len(flows.flow.moved) + VERTEX_WORK * len(p.at), signed(0), 0
    while at < len(p.at):
        work = p.at[at].arcs + VERTEX_WORK * p.at[at].vertices
        if p.at[at].in_copy == DONE:
            at += p.at[at].vertices
        elif team.size > 1 and work * team.size * _PARTS_PER_THREAD > max(whole, 64 * team.grain):
            _cut(team, p, flows, found, at, flows.room.regions)
        else:
            small[count], count, at = at, count + 1, at + p.at[at].vertices
    parallel_for(team, _finish, count, _FLOW_WORK * whole, (team, p, flows, found, small))


@step
def _finish(
    first: int, last: int, team: Team, p: Parts, flows: _Flows, found: Pieces, small: Array
) -> None:
    """Cut parts until all their pieces are done. The first piece takes the place of its part."""
    own, region = alone(team), scratch(found.counters, 8).reshape(1, 8)
    for i in range(first, last):
        at = small[i]
        end = at + p.at[at].vertices
        while at < end:
            if p.at[at].in_copy == DONE:
                at += p.at[at].vertices
            else:
                _cut(own, p, flows, found, at, region)


@step
def _cut(team: Team, p: Parts, flows: _Flows, found: Pieces, at: int, regions: Array) -> None:
    """Divide the part at a place, or else record it as a piece of a level."""
    size, offset, copy = p.at[at].vertices, p.at[at].offset, p.at[at].in_copy
    g, first = lists_of(p, at, copy), first_vertex(p, at, copy)
    total, cost, to = _capacities(g, flows.most_scale)
    moved = part(flows.flow.moved, offset, offset + len(g.adjacent))
    f = Flow(to.scale, moved, flows.flow.excess[at : at + size])
    if size > 1:
        if to.scale < cost:
            fetch_add(found.counters, _ROUNDED, 1)
        parallel_for(team, set_flow, size, scan_work(g), (g, f, p.potentials[first:], to))
        lower, count = _below_the_cut(team, g, f, flows, at, regions)
        if count:
            divide(team, p, at, lower)
            return
    p.at[at].in_copy = DONE
    _record(g, f, p.ids[first:], found, total, cost)


@inline
def _below_the_cut(
    team: Team, g: Lists, f: Flow, flows: _Flows, at: int, regions: Array
) -> tuple[Array, int]:
    """Returns a 1 for each vertex that is not on the side, and how many are not."""
    cut_in(team, g, f, flows.room, at, regions, flows.farthest, signed(ANY_DISTANCE))
    s, count = labels_in(flows.room, at, at + len(g.start)), 0
    for v in range(unsigned(len(g.start))):
        s.label[v] = s.label[v] < len(g.start)
        count += s.label[v]
    return s.label, count


@inline
def _capacities(g: Lists, most_scale: int) -> tuple[int, int, Capacities]:
    """Twice a part's density in lowest terms, and `Capacities.at` that density."""
    total = cost = top = signed(0)
    for v in range(len(g.start)):
        degree = degree_of(g, v)
        total, cost, top = total + degree, cost + amount(g.cost, v), max(top, degree)
    common = math.gcd(total, cost)
    total, cost = total // common, cost // common
    scale = min(cost, most_scale, max(1, MOST_LOAD // max(1, top)))
    if scale == cost:
        return total, cost, Capacities(scale, total, signed(0))
    sink = _quotient(total, scale, cost)
    rest = signed(total * scale - sink * cost)  # both products may overflow, but alike
    fraction = _quotient(rest, 1 << FRACTION_BITS, cost)
    return total, cost, Capacities(scale, sink, fraction)


@step
def _quotient(a: int, b: int, c: int) -> int:
    """⌊a·b / c⌋, a bit at a time, since the product may not fit."""
    quotient = signed(0)
    for place in range(62, -1, -1):
        if not product_less(a, b, quotient | 1 << place, c):
            quotient |= 1 << place
    return quotient


@inline
def _record(g: Lists, f: Flow, ids: Array, found: Pieces, total: int, cost: int) -> None:
    piece = fetch_add(found.counters, _FOUND, 1)
    found.values[piece, 0], found.values[piece, 1] = total, cost
    fetch_add(found.counters, _PLACED, len(g.start))
    for v in range(len(g.start)):
        found.piece[ids[v]] = piece
        if len(found.carried):
            for e in arcs_of(g, v):
                found.carried[arc_to(found.lists, ids[v], ids[g.adjacent[e]])] = residual(g, f, e)
