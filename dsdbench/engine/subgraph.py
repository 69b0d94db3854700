"""Induced subgraphs, which is what every algorithm works on.

`restrict` renumbers a set of vertices and copies the edges among them in one scan. Each thread
writes into slabs of its own, so the lists have gaps between them and need no counting pass.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.graph.network import Network
from dsdbench.kernels import team as teams
from dsdbench.kernels.bitmap import (
    SLACK,
    copy_members,
    count_members,
    list_members,
    pack,
    rank_of,
    ranks,
)
from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, frozen, inline, kernel, step, unsigned
from dsdbench.kernels.team import SCRATCH, Team, claim, combine, reserve
from dsdbench.kernels.threads import worth

_SLAB = 1 << 14
_CLAIM = 1 << 15  # edges that a thread takes at a time
_NO_IDS = frozen(np.empty(0, np.uint32))


class Lists(NamedTuple):
    """The neighbours of v are `adjacent[start[v]:stop[v]]`, ascending, without its loops."""

    start: Array
    stop: Array
    adjacent: Array
    loops: Array  # what its loops add to each vertex's degree; empty if that is nothing


@dataclass(frozen=True)
class Subgraph:
    """A graph on the vertices 0..size-1, which remembers their numbers in the whole graph."""

    lists: Lists
    degree_sum: int  # twice the weight of its edges, so always whole
    ids: Array  # empty if the numbers are the same

    @staticmethod
    def of(network: Network) -> "Subgraph":
        offsets, neighbors = frozen(network.structure.offsets), frozen(network.structure.neighbors)
        lists = Lists(offsets[:-1], offsets[1:], neighbors, network.loops)
        return Subgraph(lists, network.degree_sum, _NO_IDS)

    @property
    def size(self) -> int:
        return len(self.lists.start)

    @property
    def density(self) -> Fraction:
        return Fraction(self.degree_sum, 2 * self.size) if self.size else Fraction(0)

    def original(self, vertices: Array) -> Array:
        """The numbers that these vertices have in the whole graph."""
        return self.ids[vertices] if len(self.ids) else vertices

    def detached(self) -> "Subgraph":
        """The same graph, taken as the whole."""
        return Subgraph(self.lists, self.degree_sum, _NO_IDS)

    def team_size(self, threads: int, atomics: bool = False) -> int:
        """With atomics on few vertices, more threads would only fight over cache lines."""
        work = len(self.lists.adjacent) + self.size
        return worth(threads, min(work, 16 * self.size) if atomics else work)

    def arcs(self) -> tuple[Array, Array]:
        """The tail of every arc and its place in `lists.adjacent`, by tail and then by head."""
        lengths = self.lists.stop - self.lists.start
        tails = np.repeat(np.arange(self.size, dtype=np.uint32), lengths)
        shift = self.lists.start - (np.cumsum(lengths) - lengths)
        return tails, np.arange(len(tails)) + np.repeat(shift, lengths)

    def links(self, chosen: Array, targets: Array, threads: int) -> Array:
        """For each chosen vertex, its number of edges into `targets`. Both are boolean arrays."""
        counts = np.zeros(self.size, np.uint32)
        teams.run(self.team_size(threads), _links, self.lists, pack(chosen), pack(targets), counts)
        return counts

    def induced(self, members: Array, threads: int) -> "Subgraph":
        """The subgraph on the vertices of a boolean array."""
        lengths = (self.lists.stop - self.lists.start).astype(np.uint32)
        return self.restrict(pack(members), lengths, int(lengths[members].sum()), threads)

    def restrict(self, keep: Array, most: Array, most_sum: int, threads: int) -> "Subgraph":
        """The subgraph on a bitmap, in which each v is known to keep at most `most[v]` edges."""
        rank, size = ranks(keep)
        members = self.team_size(threads)
        # A slab is left only when the next list does not fit. Pages never written cost nothing.
        room = 2 * (most_sum + SLACK * size) + members * _SLAB
        out = Lists(
            np.empty(size, np.int64),
            np.empty(size, np.int64),
            np.empty(room, np.uint32),
            np.empty(size if len(self.lists.loops) else 0, np.uint32),
        )
        ids = np.empty(size, np.uint32)
        total, used = teams.run(
            members, _restrict, self.lists, self.ids, keep, rank, most, out, ids
        )
        lists = Lists(*map(frozen, out._replace(adjacent=out.adjacent[:used])))
        return Subgraph(lists, total, frozen(ids))


@inline
def loop_degree(g: Lists, v: int) -> int:
    return g.loops[v] if len(g.loops) else 0


@step
def next_members(team: Team, g: Lists, bits: Array) -> int:
    """Claim some of a bitmap's vertices into `team.scratch`, and count them. 0 is the end."""
    words = max(1, min(SCRATCH // 64, _CLAIM * len(g.start) // (64 * len(g.adjacent) + 1)))
    while True:
        first = claim(team, words)
        count = list_members(bits, first, min(first + words, len(bits)), team.scratch)
        if count or first >= len(bits):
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
    team: Team, g: Lists, ids: Array, keep: Array, rank: Array, most: Array, out: Lists, new: Array
) -> tuple[int, int]:
    total = at = slab_end = 0
    count = next_members(team, g, keep)
    while count:
        for i in range(count):
            look_ahead(g, team.scratch, i, count)
            v = team.scratch[i]
            place = rank_of(keep, rank, v)
            if at + most[v] + SLACK > slab_end:
                length = max(_SLAB, most[v] + SLACK)
                at = reserve(team, length)
                slab_end = at + length
            end = copy_members(keep, g.adjacent, g.start[v], g.stop[v], out.adjacent, at)
            for e in range(unsigned(at), unsigned(end)):
                out.adjacent[e] = rank_of(keep, rank, out.adjacent[e])
            out.start[place], out.stop[place] = at, end
            new[place] = ids[v] if len(ids) else v
            if len(g.loops):
                out.loops[place] = g.loops[v]
            total += end - at + loop_degree(g, v)
            at = end
        count = next_members(team, g, keep)
    total, _, _, _, used = combine(team, (total, 0, 0, 0, at))
    return total, used


@kernel
def _links(team: Team, g: Lists, chosen: Array, targets: Array, counts: Array) -> None:
    count = next_members(team, g, chosen)
    while count:
        for i in range(count):
            v = team.scratch[i]
            counts[v] = count_members(targets, g.adjacent, g.start[v], g.stop[v])
        count = next_members(team, g, chosen)
