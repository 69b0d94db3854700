"""Induced subgraphs, which is what every algorithm works on."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.lists import Lists, degree_of, loop_degree, prefetch_lists, scan_work
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels.bitmap import SLACK, copy_members, count_members, has, pack, without_lowest
from dsdbench.kernels.intrinsics import fetch_add, popcount, trailing_zeros
from dsdbench.kernels.jit import Array, frozen, inline, kernel, signed, step, unsigned
from dsdbench.kernels.optional import amount, put, scratch
from dsdbench.kernels.team import Team, parallel_for, run, team_for
from dsdbench.lazy import cached_property

NO_IDS = frozen(np.empty(0, np.uint32))
_BUFFER = 1 << 12  # arcs that a thread gathers before it reserves room; they stay in its L1 cache


@inline
def has_shrunk(after: int, before: int) -> bool:
    """Whether a round of pruning was worth it. One that keeps more does not pay for another."""
    return after < 0.85 * before


@dataclass(frozen=True)
class Subgraph:
    """A graph on the vertices 0..size-1, which remembers their numbers in the whole graph."""

    lists: Lists
    degree_sum: int  # twice the weight of its edges, so always whole
    ids: Array  # empty if the numbers are the same
    repeats: bool = False  # a list may hold a neighbour more than once

    @staticmethod
    def of(network: Network) -> "Subgraph":
        s, costs = network.structure, network.costs and network.costs.scaled.units
        lists = Lists(s.offsets[:-1], s.offsets[1:], s.neighbors, network.loops, s.weights, costs)
        repeats = s.multiplicity > 1 and not network.weighted
        return Subgraph(lists.frozen(), network.degree_sum, NO_IDS, repeats)

    @property
    def size(self) -> int:
        return len(self.lists.start)

    @property
    def work(self) -> int:
        """Of one scan of all lists."""
        return scan_work(self.lists)

    @cached_property
    def cost(self) -> int:
        return self.size if self.lists.cost is None else int(self.lists.cost.sum())

    @cached_property
    def has_free_vertices(self) -> bool:
        """Whether some cost nothing, as those that stand for hyperedges do."""
        return self.lists.cost is not None and not self.lists.cost.all()

    @property
    def least_cost(self) -> int:
        costs = self.lists.cost
        return 1 if costs is None or not costs.any() else int(costs[costs > 0].min())

    @property
    def density(self) -> Fraction:
        return Fraction(self.degree_sum, 2 * self.cost) if self.size else Fraction(0)

    @property
    def lengths(self) -> Array:
        return self.lists.stop - self.lists.start

    def team(self, threads: int) -> Team:
        return team_for(threads, self.work)

    def degrees(self, threads: int = 1) -> Array:
        degrees = np.empty(self.size, np.int64)
        run(self.team(threads), _degrees, self.size, self.work, self.lists.without_costs(), degrees)
        return degrees

    def cost_of(self, members: Array) -> int:
        """The cost of the vertices of a boolean array."""
        costs = self.lists.cost
        return int(np.count_nonzero(members) if costs is None else costs[members].sum())

    def weight_of(self, members: Array, threads: int) -> Fraction:
        """The weight of the edges among the vertices of a boolean array."""
        total = run(
            self.team(threads),
            _inner,
            self.size,
            self.work,
            self.lists.without_costs(),
            pack(members),
        )
        return Fraction(total, 2)

    def original(self, vertices: Array) -> Array:
        """The numbers that these vertices have in the whole graph."""
        return self.ids[vertices] if len(self.ids) else vertices

    def detached(self) -> "Subgraph":
        """The same graph, taken as the whole."""
        return Subgraph(self.lists, self.degree_sum, NO_IDS, self.repeats)

    def with_costs(self, costs: Array) -> "Subgraph":
        return replace(self, lists=self.lists._replace(cost=frozen(costs)))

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

    def induced(self, members: Array, threads: int) -> "Subgraph":
        """The subgraph on the vertices of a boolean array."""
        size = int(np.count_nonzero(members))
        return self.restrict(pack(members), size, len(self.lists.adjacent), threads)

    def restrict(self, keep: Array, size: int, most_arcs: int, threads: int) -> "Subgraph":
        """The subgraph on a bitmap of `size` vertices, which have at most so many arcs."""
        g = self.lists
        out = g.blank(size, min(most_arcs, len(g.adjacent)) + SLACK)  # unused pages cost nothing
        ids, places = np.empty(size, np.uint32), np.empty(self.size, np.uint32)
        copy = _Copy(keep, ids, places, out, np.zeros(1, np.int64))
        total = _restrict(self.team(threads), g, self.ids, copy)
        return Subgraph(out.trimmed(int(copy.used[0])).frozen(), total, frozen(ids), self.repeats)


@step
def _degrees(first: int, last: int, g: Lists, degrees: Array) -> None:
    for v in range(unsigned(first), unsigned(last)):
        degrees[v] = degree_of(g, v)


@step
def _inner(first: int, last: int, g: Lists, members: Array) -> int:
    """The degree sum of a bitmap's vertices among themselves."""
    total = signed(0)
    for v in range(unsigned(first), unsigned(last)):
        if has(members, v):
            total += count_members(members, g.adjacent, g.weight, g.start[v], g.stop[v])
            total += loop_degree(g, v)
    return total


class _Copy(NamedTuple):
    """A subgraph in the making."""

    keep: Array  # a bitmap
    members: Array  # its vertices, ascending; in the end, their numbers in the whole graph
    places: Array  # the new number of each that is kept
    out: Lists
    used: Array  # one number: the arcs that threads have reserved


@kernel
def _restrict(team: Team, g: Lists, ids: Array, copy: _Copy) -> int:
    """Returns the degree sum."""
    size = 0
    for w in range(len(copy.keep)):  # the first entry of each word says where its members begin
        copy.places[64 * w] = size
        size += popcount(copy.keep[w])
    parallel_for(team, _number, len(copy.keep), len(copy.keep) + 2 * size, (copy,))
    work = size * scan_work(g) // max(1, len(g.start)) + len(copy.out.adjacent)
    return parallel_for(team, _copy_lists, size, work, (g, ids, copy))


@step
def _number(first: int, last: int, copy: _Copy) -> None:
    for w in range(first, last):
        word, place = copy.keep[w], unsigned(copy.places[64 * w])
        while word:
            v = 64 * w + trailing_zeros(word)
            copy.members[place], copy.places[unsigned(v)] = v, place
            word, place = without_lowest(word), place + unsigned(1)


@step
def _copy_lists(first: int, last: int, g: Lists, ids: Array, copy: _Copy) -> int:
    """Gather lists in a buffer, so as to reserve just the room that they need."""
    heads, weights, out = scratch(g.adjacent, _BUFFER), scratch(g.weight, _BUFFER), copy.out
    total, place = 0, first
    while place < last:
        begun, count = place, 0
        while place < last:
            prefetch_lists(g, copy.members, place, last)
            v = copy.members[unsigned(place)]
            start, stop = g.start[v], g.stop[v]
            if count + stop - start + SLACK > _BUFFER:
                break
            out.start[unsigned(place)] = count
            count = copy_members(
                copy.keep, g.adjacent, g.weight, start, stop, heads, weights, count
            )
            out.stop[unsigned(place)] = count
            place += 1
        if place == begun:
            total, place = total + _copy_long_list(g, copy, place), place + 1
            at = 0
        else:
            at = fetch_add(copy.used, 0, count)
            for i in range(unsigned(count)):
                out.adjacent[unsigned(at) + i] = copy.places[heads[i]]
                put(out.weight, unsigned(at) + i, amount(weights, i))
                total += amount(weights, i)
        for new in range(unsigned(begun), unsigned(place)):
            v = copy.members[new]
            out.start[new], out.stop[new] = out.start[new] + at, out.stop[new] + at
            put(out.cost, new, amount(g.cost, v))
            if len(g.loops):
                out.loops[new] = g.loops[v]
            if len(ids):
                copy.members[new] = ids[v]
            total += loop_degree(g, v)
    return total


@inline
def _copy_long_list(g: Lists, copy: _Copy, place: int) -> int:
    """One that no buffer holds is counted first. Returns its weight."""
    v, out, total = copy.members[place], copy.out, 0
    count = count_members(copy.keep, g.adjacent, None, g.start[v], g.stop[v])
    out.start[place] = at = fetch_add(copy.used, 0, count)
    out.stop[place], e = at + count, g.start[v]
    while at < out.stop[place]:
        u, weight = g.adjacent[unsigned(e)], amount(g.weight, e)
        out.adjacent[unsigned(at)] = copy.places[u]
        put(out.weight, at, weight)
        at, total, e = at + has(copy.keep, u), total + has(copy.keep, u) * weight, e + 1
    return total
