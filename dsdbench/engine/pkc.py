"""Core numbers, by PKC.

Level by level, the vertices of degree ≤ k are selected; each thread then peels from a queue of
its own and lowers its neighbours' degrees atomically. Empty levels are skipped, a level that takes
much of the graph is recounted instead, and the graph is compacted as it shrinks.

Kabir and Madduri, "Parallel k-core Decomposition on Multicore Platforms", 2017.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dsdbench.engine import peeling
from dsdbench.engine.peeling import COMPACT, DEAD, PUSH, Limit, Peeling, choose, stamp_word
from dsdbench.engine.subgraph import Lists, Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels import team as teams
from dsdbench.kernels.bitmap import below
from dsdbench.kernels.intrinsics import popcount
from dsdbench.kernels.jit import Array, flag, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, combine, own_part


@dataclass(frozen=True)
class Cores:
    """A core decomposition."""

    numbers: Array  # of each vertex
    levels: Array  # for each core number k that occurs: k, and the k-core's size and degree sum


def core_numbers(network: Network, threads: int) -> Array:
    """Each vertex's core number, which counts edges whatever their weights."""
    if network.weighted or network.costs:
        s, one_each = network.structure, network.loop_counts.astype(np.uint32)
        loops = replace(s, weights=None, loop_weights=None, loop_rows=one_each)
        network = replace(network, structure=loops, costs=None)
    return decompose(Subgraph.of(network), threads).numbers


def decompose(graph: Subgraph, threads: int, lowest: int = 0) -> Cores:
    """The cores of a graph without weights or costs, taken as a graph of its own.

    Those below the `lowest` level are peeled as one, and have no row in `levels`.
    """
    graph = graph.detached()
    levels = np.empty((math.isqrt(2 * graph.degree_sum) + 2, 3), np.int64)  # the numbers differ
    state = peeling.begin(graph, threads)
    numbers = state.degree[: graph.size]  # the first stage's stamps are turned into them in place
    level, found = max(0, lowest - 1), 0
    while True:
        size = graph.team_size(threads, atomics=True)
        args = (graph.lists, state, graph.degree_sum, level, levels, found)
        living, degree_sum, level, found = teams.run(size, _levels, *args)
        rest = graph.restrict(state.alive, state.degree, degree_sum, threads) if living else None
        # A vertex that is still alive is overwritten by a later stage.
        state.degree[:] &= DEAD - 1
        if len(graph.ids):
            numbers[graph.ids] = state.degree[: graph.size]
        if rest is None:
            return Cores(numbers, levels[int(found > 0 and levels[0, 0] < lowest) : found])
        graph, state = rest, peeling.begin(rest, threads)


@step
def _bury(team: Team, g: Lists, p: Peeling, level: int) -> tuple[int, int]:
    """Stamp what a cascade at this level has peeled. Returns their number and degree sum."""
    count = total = 0
    first, last = own_part(team, len(p.alive))
    for w in range(first, last):
        fallen = below(p.degree, w, level + 1) if p.alive[unsigned(w)] else unsigned(0)
        if fallen:
            p.alive[unsigned(w)] ^= fallen
            count, total = (
                count + popcount(fallen),
                total + stamp_word(g, p.degree, w, fallen, level)[1],
            )
    count, total, _, _, _ = combine(team, count, total, 0, 0, 0)
    return count, total


@step
def _least_degree(team: Team, p: Peeling) -> int:
    first, last = own_part(team, len(p.degree))
    least = np.uint32(DEAD)
    for v in range(unsigned(first), unsigned(last)):
        least = min(least, p.degree[v])
    return -combine(team, 0, 0, 0, 0, -signed(least))[4]


@kernel
def _levels(
    team: Team, g: Lists, p: Peeling, total: int, level: int, levels: Array, found: int
) -> tuple[int, int, int, int]:
    """Peel until nothing is left, or until Python should compact the graph."""
    living = len(g.start)
    recorded = levels[found - 1, 0] if found else -1
    whole = total
    peeling.revive(team, g, p)
    while living:
        removed, _, removed_degrees, _ = peeling.select(team, g, p, Limit(level, 1), level)
        if removed == 0:
            level = _least_degree(team, p)
            continue
        if level > recorded:
            if team.me == 0:
                levels[found, 0], levels[found, 1], levels[found, 2] = level, living, total
            recorded, found = level, found + 1
        living, total = living - removed, total - removed_degrees

        way = choose(g, living, removed_degrees, total, whole)
        if way == COMPACT or living == 0:
            break
        if way == PUSH:
            peeling.enqueue(team, p)
            head, tail = signed(0), removed
            while head < tail:  # again only if a thread's own queue overflowed
                new_tail, lowered = peeling.push(
                    team, g, p, head, tail, Limit(level, 1), flag(True)
                )
                total, head, tail = total - lowered, tail, new_tail
            late, late_degrees = _bury(team, g, p, level)
            living, total, level = living - late, total - late_degrees, level + 1
        else:
            total = peeling.recount(team, g, p)
    return living, total, level, found
