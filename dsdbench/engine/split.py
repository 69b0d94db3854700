"""Splits: every edge shared out between its ends, in whole numbers.

A unit of weight is 2·`half` parts, of which the tail of an arc carries `half` + the arc's tilt. The
two arcs of an edge have opposite tilts, and each is worked out from its own end, so no arc needs to
know where the other is. A vertex carries its own loops.

A graph may be in several parts that no edge joins, each aiming at a density of its own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dsdbench.engine.heights import HALF, HALF_BITS
from dsdbench.engine.subgraph import Lists, Subgraph, loop_degree, next_vertices
from dsdbench.errors import InputError
from dsdbench.kernels import team as teams
from dsdbench.kernels.intrinsics import share_of
from dsdbench.kernels.jit import Array, frozen, inline, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, present, put
from dsdbench.kernels.team import Team

MOST_PARTS = 1 << 61  # in `half` × a degree, so that no load overflows
_NONE, _NO_PARTS = np.empty(0, np.int32), np.empty(0, np.int64)


class Aim(NamedTuple):
    """The load that each vertex has room for, in parts. An array of one entry is for all."""

    half: Array
    room: Array
    exact: bool  # or else the density needs more parts than fit, and the room is rounded down


def aim_at(
    graph: Subgraph, degree_sums: Sequence[int], costs: Sequence[int], parts: Array | None = None
) -> Aim:
    """For each part, the density `degree_sum` / (2·`cost`). `parts` has each vertex's."""
    most = MOST_PARTS // max(1, graph.degree_sum)
    if max(costs) > most:
        most = MOST_PARTS // max(1, int(graph.degrees().max()))
    if _tilts(graph)[1] is np.int32:
        most = min(most, (1 << 31) - 1)
    needed = [cost // math.gcd(total, cost) for total, cost in zip(degree_sums, costs, strict=True)]
    halves = [min(half, most) for half in needed]
    each = slice(None) if parts is None else parts
    vertex_costs, exact = graph.lists.cost, halves == needed
    rooms = [t * half // cost for t, half, cost in zip(degree_sums, halves, costs, strict=True)]
    if vertex_costs is None:
        room = np.array([min(room, 2 * MOST_PARTS) for room in rooms])[each]
    elif exact and max(rooms) * int(vertex_costs.max()) <= 2 * MOST_PARTS:
        room = np.array(rooms)[each] * vertex_costs
    else:  # in Python's integers
        total, half, cost = (np.array(x, object)[each] for x in (degree_sums, halves, costs))
        room = np.minimum(total * half * vertex_costs // cost, 2 * MOST_PARTS).astype(np.int64)
    return Aim(np.array(halves)[each], room, exact)


@dataclass(frozen=True)
class Split:
    """A split of a graph without repeats. Operations on it reuse its memory."""

    graph: Subgraph
    half: Array  # empty while the tilts are still to be worked out from the heights
    tilt: Array  # beside `graph.lists.adjacent`
    heights: Array  # that the tilts began from; empty if they began even
    forest: Array = field(default_factory=lambda: _NONE)  # parents and labels, for `pseudoflow`

    @staticmethod
    def even(graph: Subgraph) -> "Split":
        return Split(graph, np.ones(1, np.int64), np.zeros(*_tilts(graph)), _NONE)

    @staticmethod
    def downhill(graph: Subgraph, heights: Array) -> "Split":
        return Split(graph, _NO_PARTS, np.empty(*_tilts(graph)), heights)

    def with_forest(self) -> "Split":
        """Every vertex is a tree of its own."""
        return replace(self, forest=np.repeat(np.array([[-1], [0]], np.int32), self.graph.size, 1))

    def rewound(self) -> "Split":
        """As the heights have it, if there are any: a flow leaves loads less even than they did."""
        return replace(self, half=_NO_PARTS) if len(self.heights) else self

    def restated(self, aim: Aim, threads: int) -> tuple["Split", Array]:
        """Nearly the same split in the parts of an aim, and by how much each load is over."""
        graph, excess = self.graph, np.empty(self.graph.size, np.int64)
        args = self.tilt, self.half, self.heights, aim.half, aim.room, excess
        teams.run(graph.team_size(threads), _restate, graph.lists, *args)
        return Split(graph, aim.half, self.tilt, self.heights, self.forest), excess

    def separated(self, ranks: Array, keep: Array, threads: int) -> tuple["Split", Array]:
        """The split of the vertices to keep, and their degrees, without the edges between ranks.

        Such an edge becomes a loop of its end with the higher rank.
        """
        graph, kept = self.graph, np.flatnonzero(keep)
        lengths = graph.lengths[kept]
        out = graph.blank(len(kept), int(lengths.sum()), loops=True)
        np.subtract(np.cumsum(lengths), lengths, out=out.start)
        places = np.empty(graph.size, np.uint32)
        places[kept] = np.arange(len(kept), dtype=np.uint32)
        tilt, degrees = np.empty(len(out.adjacent), self.tilt.dtype), np.empty(len(kept), np.int64)
        carried = self.tilt[: None if len(self.half) else 0]
        args = carried, ranks.astype(np.uint32, copy=False), keep, places, out, tilt, degrees
        teams.run(graph.team_size(threads), _separate, graph.lists, *args)
        ids = frozen(graph.original(kept).astype(np.uint32, copy=False))
        smaller = Subgraph(out.frozen(), int(degrees.sum()), ids, searched=graph.searched)
        half = self.half[kept] if len(self.half) > 1 else self.half
        heights = self.heights[kept] if len(self.heights) else self.heights
        forest = self.forest
        if forest.size:
            forest = forest.take(kept, 1)
            joined = (forest[0] >= 0) & (ranks[forest[0]] == ranks[kept])
            forest[0] = np.where(joined, places[forest[0]].view(np.int32), -1)
        return Split(smaller, half, tilt, heights, forest), degrees


def _tilts(graph: Subgraph) -> tuple[int, type]:
    """The number and the type of a graph's tilts."""
    arcs = len(graph.lists.adjacent)
    if arcs >= 1 << 32:
        raise InputError(f"a core of {arcs // 2:,} edges is beyond the exact solver's integers")
    return arcs, np.int32 if graph.lists.weight is None and graph.cost < 1 << 31 else np.int64


def exact_loads(graph: Subgraph, tilt: Array, threads: int) -> tuple[Array, int]:
    """The loads of a split close to these tilts in floats, and the parts to a unit of weight."""
    half = np.array([min(1 << 30, MOST_PARTS // graph.degree_sum)])
    split = Split(graph, half, (tilt * (2 * half[0])).astype(np.int64), _NONE)
    return split.restated(Aim(half, np.zeros(1, np.int64), True), threads)[1], 2 * int(half[0])


@inline
def own(values: Array, v: int) -> int:
    """Its entry in an array that may have one for all."""
    return values[unsigned(v) if len(values) > 1 else unsigned(0)]


@inline
def _scaled(g: Lists, tilt: int, was: int, ratio: float, whole: int) -> int:
    """A tilt of at most `was` becomes one of at most `whole`. One at its limit stays there."""
    if present(g.weight) or present(g.cost):  # floats may be far off
        near = min(whole, max(-whole, int(tilt * ratio)))
        return whole if tilt == was else -whole if tilt == -was else near
    return signed(np.int32(np.rint(tilt * ratio)))


@kernel
def _restate(
    team: Team,
    g: Lists,
    tilt: Array,
    old: Array,
    heights: Array,
    new: Array,
    room: Array,
    excess: Array,
) -> None:
    """Rounding treats both signs alike, so that the two arcs of an edge stay opposite."""
    first, last = next_vertices(team, g)
    while first < last:
        for v in range(first, last):
            half, begin, end = own(new, v), unsigned(g.start[v]), unsigned(g.stop[v])
            load = half * loop_degree(g, v)
            if len(old):
                was = own(old, v)
                for e in range(begin, end):
                    whole = half * amount(g.weight, e)
                    tilt[e] = part = _scaled(
                        g, tilt[e], was * amount(g.weight, e), half / was, whole
                    )
                    load += whole + part
            else:
                height = heights[v]
                for e in range(begin, end):
                    rise = min(HALF, max(-HALF, heights[g.adjacent[e]] - height))
                    whole = half * amount(g.weight, e)
                    tilt[e] = part = share_of(tilt, whole, rise, HALF_BITS)
                    load += whole + part
            excess[v] = load - own(room, v)
        first, last = next_vertices(team, g)


@kernel
def _separate(
    team: Team,
    g: Lists,
    tilt: Array,
    ranks: Array,
    keep: Array,
    places: Array,
    out: Lists,
    out_tilt: Array,
    degrees: Array,
) -> None:
    first, last = next_vertices(team, g)
    while first < last:
        for v in range(first, last):
            if not keep[v]:
                continue
            place, rank, inner, loops = places[v], ranks[v], 0, signed(loop_degree(g, v))
            at = out.start[place]
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                u, weight = g.adjacent[e], amount(g.weight, e)
                out.adjacent[unsigned(at)] = places[u]
                put(out.weight, at, weight)
                if len(tilt):
                    out_tilt[unsigned(at)] = tilt[e]
                at += ranks[u] == rank
                inner += (ranks[u] == rank) * weight
                loops += (ranks[u] < rank) * 2 * weight
            out.stop[place], out.loops[place], degrees[place] = at, loops, inner + loops
            put(out.cost, place, amount(g.cost, v))
        first, last = next_vertices(team, g)
