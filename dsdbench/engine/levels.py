"""The levels of the dense decomposition, by divide and conquer.

A minimum cut at a part's own mean density has, on its source side, just the vertices of at least
that value. If those are all of it, the part lies in one level. Otherwise it falls into the
connected components of the two sides, and each edge between the sides becomes a loop of its end of
lower value.

A part is a range of places, and its pieces take up that same range, in the other of two copies of
the arrays. So nothing is allocated, and parts never touch each other's memory. A large part is cut
by the whole team. Then each thread takes small ones and finishes them, within its own cache. Every
flow starts from the same potentials, which are close to the answer for every part.

Tatti and Gionis, "Density-friendly Graph Decomposition", 2015.
"""

import math
from typing import NamedTuple

import numpy as np

from dsdbench import progress
from dsdbench.engine.components import find_roots
from dsdbench.engine.cuts import ANY_DISTANCE, FARTHEST
from dsdbench.engine.flow import FRACTION_BITS, MOST_LOAD, Capacities, Flow, residual, set_flow
from dsdbench.engine.labels import Labels
from dsdbench.engine.lists import (
    VERTEX_WORK,
    Lists,
    arc_to,
    arcs_of,
    degree_of,
    loop_degree,
    scan_work,
)
from dsdbench.engine.locality import Kind, kind_of, localised
from dsdbench.engine.potentials import relax, schedule
from dsdbench.engine.pseudoflow import NODE, Forest, pseudoflow, singletons
from dsdbench.engine.push_relabel import TOO_FAR, Queues, push_relabel, region_rows
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.intrinsics import fetch_add, product_less
from dsdbench.kernels.jit import Array, flag, inline, kernel, signed, step, unsigned
from dsdbench.kernels.optional import amount, part, put, scratch
from dsdbench.kernels.team import Team, alone, parallel_for

_SWEEPS = schedule(16, 0.35)  # slowly, since these potentials are to serve every level
_PARTS_PER_THREAD = 6  # at least, before threads take parts of their own, so that all end together
_FLOW_WORK = 64  # scans that finishing a part takes

_SIZE, _COPY, _OFFSET, _ARCS = range(4)  # a part's row. The copy is 0 or 1, or _DONE
_DONE = -1
_FOUND, _PLACED, _ROUNDED = range(3)  # the counters: finished parts, their vertices, inexact flows


class Pieces(NamedTuple):
    """The connected pieces of the levels, in no particular order."""

    piece: Array  # of each vertex
    values: Array  # twice the density of each piece, as a numerator and a denominator
    counters: Array
    carried: Array  # unless empty: the load that each arc's tail carries, in its piece's scale
    lists: Lists  # that `carried` lies beside

    @property
    def exact(self) -> bool:
        return not self.counters[_ROUNDED]


class _Parts(NamedTuple):
    rows: Array  # at the first place of each part
    lists: Lists  # both copies. Within a part, vertices and arcs are numbered from 0
    ids: Array  # both copies
    potentials: Array  # both copies
    flow: Flow  # the rest is room for the flows, at each part's own places
    labels: Array
    nodes: Array
    buckets: Array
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
        _decompose(team, _one_part(graph, threads), found, region_rows(team.size))
    return found._replace(values=values[: counters[_FOUND]])


def _one_part(graph: Subgraph, threads: int) -> _Parts:
    n, arcs, flow = graph.size, len(graph.lists.adjacent), Flow.blank(graph, 1)
    potentials, ids = np.zeros(2 * n, np.int32), np.empty(2 * n, np.uint32)
    if (kind := kind_of(graph)) is not Kind.SMALL_WORLD:
        graph = localised(graph)
    relax(graph, potentials[:n], float(graph.density), _SWEEPS, threads)
    lists = graph.lists.blank(2 * n, 2 * arcs)
    lists = lists._replace(loops=np.zeros(2 * n, lists.loops.dtype))
    for source, target in zip(graph.lists, lists, strict=True):
        if source is not None:
            target[: len(source)] = source
    ids[:n] = graph.original(np.arange(n, dtype=np.uint32))
    rows = np.empty((n, 4), np.int64)
    rows[0] = n, 0, 0, arcs
    room = np.empty((7, n), np.uint32), np.empty(n, NODE), np.empty((3, n), np.int32)
    most, farthest = int(np.iinfo(flow.moved.dtype).max), FARTHEST[kind]
    return _Parts(rows, lists, ids, potentials, flow, *room, most, farthest)


@kernel
def _decompose(team: Team, p: _Parts, found: Pieces, regions: Array) -> None:
    n, small = len(p.rows), p.labels[6]
    whole, at, count = len(p.flow.moved) + VERTEX_WORK * n, signed(0), 0
    while at < n:
        size, work = p.rows[at, _SIZE], p.rows[at, _ARCS] + VERTEX_WORK * p.rows[at, _SIZE]
        if p.rows[at, _COPY] == _DONE:
            at += size
        elif team.size > 1 and work * team.size * _PARTS_PER_THREAD > max(whole, 64 * team.grain):
            _cut(team, p, found, at, regions)
        else:
            small[count], count, at = at, count + 1, at + size
    parallel_for(team, _finish, count, _FLOW_WORK * whole, (team, p, found, small))


@step
def _finish(first: int, last: int, team: Team, p: _Parts, found: Pieces, small: Array) -> None:
    """Cut parts until all their pieces are done. The first piece takes the place of its part."""
    own, region = alone(team), scratch(found.counters, 8).reshape(1, 8)
    for i in range(first, last):
        at = signed(small[i])
        end = at + p.rows[at, _SIZE]
        while at < end:
            if p.rows[at, _COPY] == _DONE:
                at += p.rows[at, _SIZE]
            else:
                _cut(own, p, found, at, region)


@inline
def _lists_of(p: _Parts, at: int, copy: int) -> Lists:
    """The lists at a part's places, in one of the copies."""
    first, offset = at + copy * len(p.rows), p.rows[at, _OFFSET] + copy * len(p.flow.moved)
    last, end, g = first + p.rows[at, _SIZE], offset + p.rows[at, _ARCS], p.lists
    return Lists(
        part(g.start, first, last),
        part(g.stop, first, last),
        part(g.adjacent, offset, end),
        part(g.loops, first, last),
        part(g.weight, offset, end),
        part(g.cost, first, last),
    )


@step
def _cut(team: Team, p: _Parts, found: Pieces, at: int, regions: Array) -> None:
    """Divide the part at a place, or else record it as a piece of a level."""
    size, copy, offset = p.rows[at, _SIZE], p.rows[at, _COPY], p.rows[at, _OFFSET]
    g, first, end = _lists_of(p, at, copy), at + copy * len(p.rows), at + size
    total, cost, to = _capacities(g, p.most_scale)
    f = Flow(to.scale, part(p.flow.moved, offset, offset + len(g.adjacent)), p.flow.excess[at:end])
    if size > 1:
        if to.scale < cost:
            fetch_add(found.counters, _ROUNDED, 1)
        parallel_for(team, set_flow, size, scan_work(g), (g, f, p.potentials[first:], to))
        s = Labels(p.labels[0, at:end], p.labels[1, at:end], p.labels[2, at:end])
        q = Queues(p.labels[3, at:end], p.labels[4, at:end], p.labels[5, at:end], regions)
        farthest = p.farthest
        while push_relabel(team, g, f, s, q, f.excess[:0], flag(False), farthest) == TOO_FAR:
            first_root, last_root = p.buckets[0, at:end], p.buckets[1, at:end]
            forest = Forest(p.nodes[at:end], first_root, last_root, p.buckets[2, at:end])
            singletons(forest)
            pseudoflow(team, g, f, forest)
            farthest = ANY_DISTANCE
        lower = 0
        for v in range(unsigned(size)):
            s.label[v] = s.label[v] < size
            lower += s.label[v]
        if lower:
            _divide(team, p, at, s.label, s.order, s.near)
            return
    p.rows[at, _COPY] = _DONE
    _record(g, f, p.ids[first:], found, total, cost)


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
    fraction = _quotient(
        signed(total * scale - sink * cost), 1 << FRACTION_BITS, cost
    )  # it wraps back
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


@inline
def _divide(team: Team, p: _Parts, at: int, lower: Array, roots: Array, places: Array) -> None:
    """Make each component of each side a part. Vertices keep their order, so lists still ascend."""
    copy, offset = p.rows[at, _COPY], p.rows[at, _OFFSET]
    g, out, n = _lists_of(p, at, copy), _lists_of(p, at, 1 - copy), len(roots)
    find_roots(team, g, lower, roots)
    homes, lengths = p.flow.excess[at : at + n], p.buckets[0, at : at + n]  # both by root
    for v in range(unsigned(n)):
        homes[v] = lengths[v] = 0
        homes[roots[v]] += g.stop[v] - g.start[v]
        lengths[roots[v]] += 1
    home = at
    for v in range(unsigned(n)):
        if roots[v] == v:
            row = p.rows[home]
            row[_SIZE], row[_COPY], row[_OFFSET], row[_ARCS] = 0, 1 - copy, offset, 0
            offset, homes[v], home = offset + homes[v], home, home + lengths[v]
        row = p.rows[homes[roots[v]]]
        places[v], out.start[homes[roots[v]] - at + row[_SIZE]] = row[_SIZE], row[_ARCS]
        row[_SIZE], row[_ARCS] = row[_SIZE] + 1, row[_ARCS] + g.stop[v] - g.start[v]
    args = p, g, at, copy, lower, roots, places, homes
    parallel_for(team, _move_vertices, n, scan_work(g), args)


@step
def _move_vertices(
    first: int,
    last: int,
    p: _Parts,
    g: Lists,
    at: int,
    copy: int,
    lower: Array,
    roots: Array,
    places: Array,
    homes: Array,
) -> None:
    out, n = p.lists, len(p.rows)
    for v in range(first, last):
        home, side = homes[roots[v]], lower[v]
        old, new = unsigned(copy * n + at + v), unsigned((1 - copy) * n + home + places[v])
        offset = (1 - copy) * len(p.flow.moved) + p.rows[home, _OFFSET]
        end, loops = offset + out.start[new], signed(loop_degree(g, v))
        for e in arcs_of(g, v):
            u, weight = g.adjacent[e], amount(g.weight, e)
            out.adjacent[unsigned(end)] = places[u]
            put(out.weight, end, weight)
            end += lower[u] == side
            loops += (lower[u] < side) * 2 * weight
        out.stop[new], out.loops[new] = end - offset, loops
        put(out.cost, new, amount(g.cost, v))
        p.ids[new], p.potentials[new] = p.ids[old], p.potentials[old]
