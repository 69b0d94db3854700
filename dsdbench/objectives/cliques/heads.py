"""A graph's cliques, summed up by their heads: the first few vertices of each, in some order."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from dsdbench import progress
from dsdbench.engine.lists import Lists
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, frozen
from dsdbench.kernels.team import run, team_for
from dsdbench.objectives.cliques.counting import MOST, Desks, Task, count_heads, orient
from dsdbench.objectives.cliques.refusals import check_entries, check_work, too_many

_WIDE = 1 << 12  # later neighbours; their matrix takes 2 MB, and outgrows the cache
_LINE = 16  # entries after each thread's row, so that no two share a cache line


class Ordered(NamedTuple):
    """Some vertices of a graph. All other arrays speak of their ranks in `order`."""

    order: Array
    later: Lists  # each one's later neighbours


class Heads(NamedTuple):
    """The heads that have cliques, in order, and an entry for each other vertex of those."""

    members: Array  # a row for each head
    totals: Array  # of each head: its cliques
    head: Array  # of each entry, ascending
    other: Array  # of each entry, ascending within a head
    counts: Array  # of each entry: the head's cliques that hold the other vertex

    @property
    def depth(self) -> int:
        return self.members.shape[1]

    def by_vertex(self, size: int) -> Array:
        """The cliques that hold each vertex."""
        counts = np.zeros(size, np.int64)
        np.add.at(counts, self.other, self.counts)
        for column in self.members.T:
            np.add.at(counts, column, self.totals)
        return counts


def ordered(graph: Subgraph, order: Array) -> Ordered:
    """In this order, unless that puts a hub early. In the order of degrees, no list is long."""
    found = _oriented(graph, order)
    widest = int((found.later.stop - found.later.start).max(initial=0))
    if widest > max(_WIDE, math.isqrt(graph.degree_sum)):
        return _oriented(graph, order[np.argsort(graph.lengths[order], kind="stable")])
    return found


def _oriented(graph: Subgraph, order: Array) -> Ordered:
    g, order = graph.lists, order.astype(np.int64, copy=False)
    rank = np.full(graph.size, len(order), np.uint32)
    rank[order] = np.arange(len(order))
    start, stop, later = g.start[order], g.start[order], np.empty(len(g.adjacent), np.uint32)
    orient(g, order, rank, start, stop, later)
    return Ordered(order, Lists(start, stop, later, g.loops[:0]).frozen())


def first_heads(graph: Ordered, k: int, threads: int) -> Heads:
    """Those of one vertex."""
    g = graph.later
    count = partial(_counted, g, np.arange(len(g.start))[:, None], g.start, g.stop, g.adjacent)

    def cliques_of(size: int) -> Array:
        heads = count(size, threads)
        return np.bincount(heads.members[:, 0], heads.totals, len(g.start))

    check_work(g, k, cliques_of)
    return count(k, threads)


def deeper(graph: Ordered, heads: Heads, k: int, threads: int) -> Heads:
    """Those of one more vertex."""
    members = np.column_stack([heads.members[heads.head], heads.other])
    start, stop = np.arange(len(members)) + 1, np.cumsum(np.bincount(heads.head))[heads.head]
    return _counted(graph.later, members, start, stop, heads.other, k, threads)


def cliques_by_vertex(graph: Subgraph, k: int, threads: int) -> Array:
    """The k-cliques that hold each vertex."""
    found, counts = ordered(graph, np.argsort(graph.lengths)), np.empty(graph.size, np.int64)
    counts[found.order] = first_heads(found, k, threads).by_vertex(graph.size)
    return counts


def list_cliques(graph: Subgraph, k: int, threads: int) -> Array:
    """A row for each. The rows ascend, and so does each."""
    found = ordered(graph, np.argsort(graph.lengths, kind="stable"))
    heads = first_heads(found, k, threads)
    if not len(heads.totals):
        return np.empty((0, k), np.uint32)
    check_entries(k * int(heads.totals.sum()), k)
    while heads.depth < k - 1:
        heads = deeper(found, heads, k, threads)
    order = found.order.astype(np.uint32)
    rows = np.sort(np.column_stack([order[heads.members][heads.head], order[heads.other]]), axis=1)
    if graph.size**k >> 63:
        return rows[np.lexsort(rows.T[::-1])]
    shape = (graph.size,) * k  # as one number each, they sort many times sooner
    columns = np.unravel_index(np.sort(np.ravel_multi_index(tuple(rows.T), shape)), shape)
    return np.column_stack(columns).astype(np.uint32)


def _counted(
    g: Lists, members: Array, start: Array, stop: Array, candidates: Array, k: int, threads: int
) -> Heads:
    last, need = np.ascontiguousarray(members[:, -1]), k - members.shape[1]
    lengths = np.minimum(stop - start, (g.stop - g.start)[last])
    room, entries, widest = np.cumsum(lengths) - lengths, int(lengths.sum()), lengths.max(initial=0)
    if members.shape[1] > 1:
        check_entries(entries, k)
    need = min(need, int(widest) + 2)  # either way there is no clique
    others, counts = np.empty(entries, np.uint32), np.zeros(entries, np.int64)
    totals, claimed = np.zeros(len(last), np.int64), np.zeros(1, np.int64)
    given = map(frozen, (last, start, stop, candidates, room))
    task = Task._make([*given, others, counts, totals, claimed, _binomials(widest, need), need])
    team = team_for(threads, work := entries * int(widest) // 4)
    progress.report(claimed.reshape(()), len(last))
    run(team, count_heads, team.size, work, team, g, task, _desks(team.size, g, widest, need))
    if k * totals.sum(dtype=float) >= MOST:
        raise too_many(k, int(widest))
    kept, used = np.flatnonzero(totals), np.flatnonzero(counts)
    head = np.repeat(
        np.arange(len(kept)), np.diff(np.searchsorted(used, np.append(room[kept], entries)))
    )
    return Heads(members[kept], totals[kept], head, others[used], counts[used])


def _desks(count: int, g: Lists, widest: int, need: int) -> Desks:
    words = widest // 64 + 1
    sizes = len(g.start), (widest + 1) * words, (need + 1) * words, 4 * need + 4, widest, widest + 1
    kinds = np.uint32, np.uint64, np.uint64, np.int64, np.int64, np.int64
    return Desks._make(np.zeros((count, n + _LINE), x) for n, x in zip(sizes, kinds, strict=True))


def _binomials(most: int, need: int) -> Array:
    table = np.zeros((need + 1, most + 1), np.int64)
    table[0] = 1
    for r in range(1, need + 1):
        fits = np.cumsum(table[r - 1, :-1], dtype=float) < MOST
        table[r, 1:] = np.where(fits, np.cumsum(table[r - 1, :-1]), MOST)
    return table
