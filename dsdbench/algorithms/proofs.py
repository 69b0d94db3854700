"""The splits of the edges that prove an answer. `results.certificate` writes them down."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.decomposition import part_sums
from dsdbench.engine.bounds import most_for_cost
from dsdbench.engine.flow import balance
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.split import Split, aim_at
from dsdbench.engine.starts import even_out
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.edges import pack_pairs
from dsdbench.kernels.jit import Array


class Proof(NamedTuple):
    """No vertex carries more than `level` for its cost."""

    level: Fraction
    rounds: Array  # the pass that pruned each vertex, or 0
    units: int  # the parts of a unit of weight
    shares: Array  # of each edge u < v that is left, in order: the parts that u carries


def split_under(graph: Subgraph, level: Fraction, threads: int) -> Proof:
    """Prune to a core, noting the passes, and split that core's edges by one more flow.

    The level comes back higher if the edges do not fit under it.
    """
    if not graph.degree_sum:
        return Proof(level, np.zeros(graph.size, np.uint32), 2, np.empty(0, np.int64))
    trace = peel(graph, Rule.below(level, graph.lists.cost is not None), threads)
    core = trace.survivors(threads)
    if not core.size:
        return Proof(level, trace.removal_passes(), 2, np.empty(0, np.int64))
    split = even_out(core.without_repeats(), float(level), threads)
    aim = aim_at(split.graph, [2 * level.numerator], [level.denominator])
    now, units = balance(split, aim, threads), 2 * int(aim.half[0])
    if now.excess.max() > 0:
        level = most_for_cost(now.excess + aim.room, units, split.graph.lists.cost)
    return Proof(level, trace.removal_passes(), units, _shares(now.split, graph.repeats))


def even_split(graph: Subgraph, level: Array, threads: int) -> tuple[list[int], Array]:
    """The parts of a unit of weight in each level, and the shares of the edges within levels."""
    if not graph.size:
        return [], np.empty(0, np.int64)
    everyone, count = np.ones(graph.size, np.bool_), int(level.max()) + 1
    apart, degrees = Split.even(graph.without_repeats()).separated(level, everyone, threads)
    totals, costs = part_sums(apart.graph, degrees, level, count)
    split = even_out(apart.graph, (np.array(totals) / np.array(costs) / 2)[level], threads)
    parts = level[split.graph.ids]
    aim = aim_at(split.graph, totals, costs, parts)
    units = np.empty(count, np.int64)
    units[parts] = 2 * aim.half
    return units.tolist(), _shares(balance(split, aim, threads).split, graph.repeats)


def _shares(split: Split, repeats: bool) -> Array:
    graph, (tails, places) = split.graph, split.graph.arcs()
    u, v = graph.original(tails), graph.original(graph.lists.adjacent[places])
    once = np.flatnonzero(u < v)
    once = once[np.argsort(pack_pairs(u[once], v[once]), kind="stable")]
    half = np.broadcast_to(split.half, graph.size)[tails[once]]
    weights = 1 if graph.lists.weight is None else graph.lists.weight[places[once]]
    shares = half * weights + split.tilt[places[once]]
    if not repeats:
        return shares
    # An edge that is there several times has one weight in the flow. Fill its copies in turn.
    whole, starts = np.repeat(2 * half, weights), np.repeat(np.cumsum(weights) - weights, weights)
    return np.clip(np.repeat(shares, weights) - whole * (np.arange(len(whole)) - starts), 0, whole)
