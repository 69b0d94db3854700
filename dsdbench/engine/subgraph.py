"""Induced subgraphs, which is what every algorithm works on.

`restrict` renumbers a set of vertices and copies the edges among them in one scan. Each thread
writes into slabs of its own, so the lists have gaps between them and need no counting pass.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels import team as teams
from dsdbench.kernels.bitmap import (
    SLACK,
    copy_members,
    count_members,
    has,
    list_members,
    pack,
    rank_of,
    ranks,
    unpack,
)
from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, frozen, inline, kernel, step, unsigned
from dsdbench.kernels.optional import amount, present, put
from dsdbench.kernels.team import SCRATCH, Team, claim, combine, own_part, reserve, spend
from dsdbench.kernels.threads import worth

_SLAB = 1 << 14
_CLAIM = 1 << 15  # edges that a thread takes at a time
_TABLED = 1 << 17  # vertices whose new numbers stay in the cache as a table; more need the bitmap
_NO_IDS = frozen(np.empty(0, np.uint32))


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
        parts: list[Any] = [None if part is None else frozen(part) for part in self]
        return Lists(*parts)


@dataclass(frozen=True)
class Subgraph:
    """A graph on the vertices 0..size-1, which remembers their numbers in the whole graph."""

    lists: Lists
    degree_sum: int  # twice the weight of its edges, so always whole
    ids: Array  # empty if the numbers are the same
    repeats: bool = False  # a list may hold a neighbour more than once
    searched: bool = False  # it is numbered in the order of a search, so `ids` need not ascend

    @staticmethod
    def of(network: Network) -> "Subgraph":
        s, costs = network.structure, network.costs and network.costs.scaled.units
        lists = Lists(s.offsets[:-1], s.offsets[1:], s.neighbors, network.loops, s.weights, costs)
        repeats = s.multiplicity > 1 and not network.weighted
        return Subgraph(lists.frozen(), network.degree_sum, _NO_IDS, repeats)

    @property
    def size(self) -> int:
        return len(self.lists.start)

    @cached_property
    def cost(self) -> int:
        return self.size if self.lists.cost is None else int(self.lists.cost.sum())

    @property
    def density(self) -> Fraction:
        return Fraction(self.degree_sum, 2 * self.cost) if self.size else Fraction(0)

    @property
    def lengths(self) -> Array:
        return self.lists.stop - self.lists.start

    def degrees(self) -> Array:
        everyone = np.ones(self.size, np.bool_)
        edges = self.lengths if self.lists.weight is None else self.links(everyone, everyone, 1)
        return edges + self.lists.loops if len(self.lists.loops) else edges

    def cost_of(self, members: Array) -> int:
        """The cost of the vertices of a boolean array."""
        costs = self.lists.cost
        return int(np.count_nonzero(members) if costs is None else costs[members].sum())

    def original(self, vertices: Array) -> Array:
        """The numbers that these vertices have in the whole graph."""
        return self.ids[vertices] if len(self.ids) else vertices

    def detached(self) -> "Subgraph":
        """The same graph, taken as the whole."""
        return Subgraph(self.lists, self.degree_sum, _NO_IDS, self.repeats)

    def with_costs(self, costs: Array) -> "Subgraph":
        return replace(self, lists=self.lists._replace(cost=frozen(costs)))

    def team_size(self, threads: int, scans: int = 1, atomics: bool = False) -> int:
        """With atomics on few vertices, more threads would only fight over cache lines."""
        work = scans * (len(self.lists.adjacent) + self.size)
        return worth(threads, min(work, 16 * self.size) if atomics else work)

    def arcs(self) -> tuple[Array, Array]:
        """The tail of every arc and its place in `lists.adjacent`, by tail and then by head."""
        lengths = self.lengths
        tails = np.repeat(np.arange(self.size, dtype=np.uint32), lengths)
        shift = self.lists.start - (np.cumsum(lengths) - lengths)
        return tails, np.arange(len(tails)) + np.repeat(shift, lengths)

    def without_repeats(self) -> "Subgraph":
        """The same graph, in which an edge that is there k times has the weight k."""
        if not self.repeats:
            return self
        tails, places = self.arcs()
        heads = self.lists.adjacent[places]
        firsts = np.flatnonzero(np.diff(pack_pairs(tails, heads).view(np.int64), prepend=-1))
        offsets = np.searchsorted(tails[firsts], np.arange(self.size + 1))
        weights, loops = np.diff(firsts, append=len(heads)), self.lists.loops.astype(np.int64)
        lists = Lists(offsets[:-1], offsets[1:], heads[firsts], loops, weights, self.lists.cost)
        return Subgraph(lists.frozen(), self.degree_sum, self.ids)

    def links(self, chosen: Array, targets: Array, threads: int) -> Array:
        """For each chosen vertex, its edges' weight into `targets`. Both are boolean arrays."""
        counts = np.zeros(self.size, np.int64)
        teams.run(self.team_size(threads), _links, self.lists, pack(chosen), pack(targets), counts)
        return counts

    def induced(self, members: Array, threads: int) -> "Subgraph":
        """The subgraph on the vertices of a boolean array."""
        lengths = self.lengths.astype(self.lists.loops.dtype)
        return self.restrict(pack(members), lengths, int(lengths[members].sum()), threads)

    def restrict(self, keep: Array, most: Array, most_sum: int, threads: int) -> "Subgraph":
        """The subgraph on a bitmap, in which each v is known to keep at most `most[v]` edges."""
        g, (rank, size) = self.lists, ranks(keep)
        members = self.team_size(threads)
        if g.weight is not None:  # then `most` counts weight
            kept = unpack(keep).nonzero()
            most_sum = int((g.stop[kept] - g.start[kept]).sum())
        # A slab is left only when the next list does not fit. Pages never written cost nothing.
        room = 2 * (most_sum + SLACK * size) + members * _SLAB
        out, ids = self.blank(size, room, bool(len(g.loops))), np.empty(size, np.uint32)
        places = np.empty(self.size * (self.size <= min(_TABLED, len(g.adjacent) // 8)), np.int32)
        args = self.ids, keep, rank, places, most, out, ids
        total, used = teams.run(members, _restrict, g, *args)
        weight = None if g.weight is None else out.weight[:used]
        lists = out._replace(adjacent=out.adjacent[:used], weight=weight)
        return Subgraph(lists.frozen(), total, frozen(ids), self.repeats)

    def blank(self, size: int, arcs: int, loops: bool) -> Lists:
        """Lists of the same kind as these, to be filled in."""
        g = self.lists
        return Lists(
            np.empty(size, np.int64),
            np.empty(size, np.int64),
            np.empty(arcs, np.uint32),
            np.empty(size * loops, g.loops.dtype),
            None if g.weight is None else np.empty(arcs, np.int64),
            None if g.cost is None else np.empty(size, np.int64),
        )


@inline
def loop_degree(g: Lists, v: int) -> int:
    return g.loops[v] if len(g.loops) else 0


@inline
def degree_of(g: Lists, v: int) -> int:
    degree = loop_degree(g, v)
    for e in range(g.start[v], g.stop[v] if present(g.weight) else 0):
        degree += amount(g.weight, e)
    return degree if present(g.weight) else degree + g.stop[v] - g.start[v]


@inline
def arc_to(g: Lists, v: int, u: int) -> int:
    """The place of u among the neighbours of v, by bisection."""
    at, length = g.start[unsigned(v)], g.stop[unsigned(v)] - g.start[unsigned(v)]
    while length > 1:
        at += (g.adjacent[unsigned(at + (length >> 1))] <= u) * (length >> 1)
        length -= length >> 1
    return unsigned(at)


@step
def next_vertices(team: Team, g: Lists) -> tuple[int, int]:
    """Claim a range of vertices. An empty one is the end."""
    n = len(g.start)
    count = max(1, min(SCRATCH, _CLAIM * n // (len(g.adjacent) + 1)) // team.size)
    first = min(n, claim(team, count))
    last = min(n, first + count)
    spend(team, (last - first) * (len(g.adjacent) // (n + 1) + 1))
    return first, last


@step
def next_members(team: Team, g: Lists, bits: Array) -> int:
    """Claim some of a bitmap's vertices into `team.scratch`, and count them. 0 is the end."""
    words = max(1, min(SCRATCH // 64, _CLAIM * len(g.start) // (64 * len(g.adjacent) + 1)))
    while True:
        first = claim(team, words)
        count = list_members(bits, first, min(first + words, len(bits)), team.scratch)
        if count or first >= len(bits):
            spend(team, count * (len(g.adjacent) // (len(g.start) + 1) + 1))
            return count


@inline
def look_ahead(g: Lists, vertices: Array, i: int, count: int) -> None:
    """Start loading the lists that come after the i-th: the hardware cannot guess where."""
    if i + 12 < count:
        prefetch(g.start, vertices[unsigned(i + 12)])
        prefetch(g.stop, vertices[unsigned(i + 12)])
    if i + 4 < count:
        v = vertices[unsigned(i + 4)]
        for line in range(3):
            prefetch(g.adjacent, g.start[v] + 16 * line)
        if g.stop[v] - g.start[v] > 48:
            for line in range(3, 8):
                prefetch(g.adjacent, g.start[v] + 16 * line)


@kernel
def _restrict(
    team: Team,
    g: Lists,
    ids: Array,
    keep: Array,
    rank: Array,
    places: Array,
    most: Array,
    out: Lists,
    new: Array,
) -> tuple[int, int]:
    first, last = own_part(team, len(places))
    for u in range(first, last):
        places[unsigned(u)] = (rank_of(keep, rank, u) + 1) * has(keep, u) - 1
    teams.barrier(team)
    total = at = slab_end = 0
    count = next_members(team, g, keep)
    while count:
        for i in range(count):
            look_ahead(g, team.scratch, i, count)
            v = team.scratch[i]
            place = rank_of(keep, rank, v)
            need = (g.stop[v] - g.start[v] if present(g.weight) else most[v]) + SLACK
            if at + need > slab_end:
                length = max(_SLAB, need)
                at = reserve(team, length)
                slab_end = at + length
            begin, stop, end = g.start[v], g.stop[v], at
            if len(places):
                for e in range(unsigned(begin), unsigned(stop)):
                    out.adjacent[unsigned(end)] = there = places[g.adjacent[e]]
                    put(out.weight, end, amount(g.weight, e))
                    end += there >= 0
            else:
                end = copy_members(
                    keep, g.adjacent, g.weight, begin, stop, out.adjacent, out.weight, at
                )
                for e in range(unsigned(at), unsigned(end)):
                    out.adjacent[e] = rank_of(keep, rank, out.adjacent[e])
            for e in range(unsigned(at), unsigned(end)):
                total += amount(out.weight, e)
            out.start[place], out.stop[place] = at, end
            new[place] = ids[v] if len(ids) else v
            if len(g.loops):
                out.loops[place] = g.loops[v]
            put(out.cost, place, amount(g.cost, v))
            total += loop_degree(g, v)
            at = end
        count = next_members(team, g, keep)
    total, _, _, _, used = combine(team, total, 0, 0, 0, at)
    return total, used


@kernel
def _links(team: Team, g: Lists, chosen: Array, targets: Array, counts: Array) -> None:
    count = next_members(team, g, chosen)
    while count:
        for i in range(count):
            v = team.scratch[i]
            counts[v] = count_members(targets, g.adjacent, g.weight, g.start[v], g.stop[v])
        count = next_members(team, g, chosen)
