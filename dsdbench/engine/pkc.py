"""Core numbers, by PKC.

Level by level, the vertices of degree ≤ k are selected; each thread then peels from a queue of
its own and lowers its neighbours' degrees atomically. Empty levels are skipped, a level that takes
much of the graph is recounted instead, and the graph is compacted as it shrinks.

Kabir and Madduri, "Parallel k-core Decomposition on Multicore Platforms", 2017.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dsdbench.engine.lists import Lists
from dsdbench.engine.peeling import (
    COMPACT,
    DEAD,
    PUSH,
    Limit,
    Peeling,
    begin,
    choose,
    push,
    recount,
    select,
)
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.intrinsics import fetch_max
from dsdbench.kernels.jit import Array, flag, kernel, low_half, signed, step, unsigned
from dsdbench.kernels.optional import scratch
from dsdbench.kernels.team import Team, parallel_for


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


def decompose(graph: Subgraph, threads: int, dense_only: bool = False) -> Cores:
    """The cores of a graph without weights or costs, taken as a graph of its own.

    With `dense_only`, the levels below the density of what is left are peeled as one. They have no
    row in `levels`, and their vertices get a number below the density of the densest core.
    """
    graph = graph.detached()
    levels = np.empty((math.isqrt(2 * graph.degree_sum) + 2, 3), np.int64)  # the numbers differ
    numbers = np.empty(graph.size, np.uint32)
    level = found = 0
    while True:
        state, team = Peeling.blank(graph), graph.team(threads)
        args = graph.lists, state, graph.degree_sum, level, levels, found, graph.ids, numbers
        living, degree_sum, level, found = _levels(team, *args, dense_only)
        if not living:
            return Cores(numbers, levels[:found])
        graph = graph.restrict(state.alive, living, degree_sum, threads)


@kernel
def _levels(
    team: Team,
    g: Lists,
    p: Peeling,
    whole: int,
    level: int,
    levels: Array,
    found: int,
    ids: Array,
    numbers: Array,
    dense_only: bool,
) -> tuple[int, int, int, int]:
    """Peel until nothing is left, or until the graph should be compacted."""
    living, total = len(g.start), whole
    begin(team, g, p)
    while living:
        sparse = (total - 1) // (2 * living) if dense_only else -1  # the last level below it
        level = max(level, sparse)
        limit = Limit(level, signed(1))
        removed = select(team, g, p, limit, level)
        if removed.size == 0:
            level = _least_degree(team, p)
            continue
        if level > sparse and (found == 0 or level > levels[found - 1, 0]):
            levels[found, 0], levels[found, 1], levels[found, 2] = level, living, total
            found += 1
        living, total = living - removed.size, total - removed.degree_sum

        way = choose(team, g, p, living, removed.degree_sum, total, whole)
        if way == COMPACT or living == 0:
            break
        if way == PUSH:
            head, tail = signed(0), removed.size
            while head < tail:  # again only for what the threads' own queues did not hold
                new_tail, lowered = push(team, g, p, head, tail, limit, flag(True))
                total, head, tail = total - lowered, tail, new_tail
            fallen = select(team, g, p, limit, level)
            living, total, level = living - fallen.size, total - fallen.degree_sum, level + 1
        else:
            total = recount(team, g, p, total)
    parallel_for(team, _write_numbers, len(g.start), len(g.start), (p, ids, numbers))
    return living, total, level, found


@step
def _least_degree(team: Team, p: Peeling) -> int:
    greatest_gap = scratch(p.shared, 1)  # between a degree and DEAD
    greatest_gap[0] = 0
    parallel_for(team, _note_gap, len(p.degree), len(p.degree) // 4, (p, greatest_gap))
    return DEAD - greatest_gap[0]


@step
def _note_gap(first: int, last: int, p: Peeling, greatest_gap: Array) -> None:
    least = low_half(DEAD)
    for v in range(unsigned(first), unsigned(last)):
        least = min(least, p.degree[v])
    fetch_max(greatest_gap, 0, DEAD - least)


@step
def _write_numbers(first: int, last: int, p: Peeling, ids: Array, numbers: Array) -> None:
    """The stamps are the core numbers. A vertex that is still alive is written again later."""
    for v in range(unsigned(first), unsigned(last)):
        numbers[ids[v] if len(ids) else v] = p.degree[v] & (DEAD - 1)
