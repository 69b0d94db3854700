"""The splits of the edges that prove an answer. `results.certificate` writes them down."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.decomposition import levels_of
from dsdbench.engine.bounds import most_for_cost
from dsdbench.engine.cuts import Start, minimum_cut
from dsdbench.engine.flow import Capacities, from_potentials, loads
from dsdbench.engine.guesses import LAST_SWEEPS, SWEEPS
from dsdbench.engine.levels import find_pieces
from dsdbench.engine.locality import Kind, kind_of, localised
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.potentials import relax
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
    core, potentials = core.without_repeats(), None
    if (kind := kind_of(core)) is not Kind.SMALL_WORLD:
        core = localised(core)
    else:
        potentials = np.empty(core.size, np.int32)
        for distances in (SWEEPS, LAST_SWEEPS):
            relax(core, potentials, float(level), distances, threads)
    flow = from_potentials(core, potentials, Capacities.at(core, level), threads)
    minimum_cut(core, flow, Start.of(potentials, kind), False, threads)
    if flow.excess.max() > 0:
        level = most_for_cost(loads(core, flow, threads), 2 * flow.scale, core.lists.cost)
    tails, places = core.arcs()
    weights = 1 if core.lists.weight is None else core.lists.weight[places]
    shares = flow.scale * weights - flow.moved[places].astype(np.int64)
    listed = _in_order(core, tails, places, shares, np.full(len(tails), flow.scale), graph.repeats)
    return Proof(level, trace.removal_passes(), 2 * flow.scale, listed)


def even_split(graph: Subgraph, threads: int) -> tuple[list[int], Array]:
    """The parts of a unit of weight in each level, and the shares of the edges within levels."""
    simple = graph.without_repeats()
    pieces = find_pieces(simple, threads, keep_flow=True)
    levels = levels_of(pieces)
    scales = np.array([(2 * value).denominator for value in levels.values], np.int64)
    tails, places = simple.arcs()
    inner = levels.level[tails] == levels.level[simple.lists.adjacent[places]]
    tails, places = tails[inner], places[inner]
    shares, scale = pieces.carried[places], scales[levels.level[tails]]
    return (2 * scales).tolist(), _in_order(simple, tails, places, shares, scale, graph.repeats)


def _in_order(
    graph: Subgraph, tails: Array, places: Array, shares: Array, scales: Array, repeats: bool
) -> Array:
    """From the shares of some arcs' tails, those of the lower ends, by the edges' order."""
    u, v = graph.original(tails), graph.original(graph.lists.adjacent[places])
    once = np.flatnonzero(u < v)
    once = once[np.argsort(pack_pairs(u[once], v[once]), kind="stable")]
    shares = shares[once]
    if not repeats:
        return shares
    # An edge that is there several times has one weight in the flow. Fill its copies in turn.
    weights = graph.lists.weight[places[once]]
    whole = np.repeat(2 * scales[once], weights)
    starts = np.repeat(np.cumsum(weights) - weights, weights)
    return np.clip(np.repeat(shares, weights) - whole * (np.arange(len(whole)) - starts), 0, whole)
