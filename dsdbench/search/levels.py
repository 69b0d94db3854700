"""The dense decomposition in true weights, and the locally densest subgraphs.

A component of a level that has no edge to an earlier level is locally densest.

Tatti and Gionis, "Density-friendly Graph Decomposition", 2015.
Qin, Li, Chang and Zhang, "Locally Densest Subgraph Discovery", 2015.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine.answer import CLOSE, Answer
from dsdbench.engine.components import components
from dsdbench.engine.levels import Levels
from dsdbench.engine.lists import Lists, arcs_of
from dsdbench.engine.ratio import checked
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import remainder
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, step
from dsdbench.kernels.team import run
from dsdbench.objectives.base import Objective


def decompose(objective: Objective, network: Network) -> Levels:
    levels, unit = objective.levels(network), network.density_unit
    if objective.peels and network.degree_sum:
        top = levels.values[0]
        checked(Answer(levels.level, top, top * CLOSE), Subgraph.of(network).density)
    values = levels.values if unit == 1 else [value * unit for value in levels.values]
    if network.exact or not objective.peels:  # or the weights of edges can be counted again
        return Levels(levels.level, values, levels.exact and network.exact)
    return _recounted(objective, network, Levels(levels.level, values, False))


def _recounted(objective: Objective, network: Network, rounded: Levels) -> Levels:
    """With true values. Levels that the rounding has blurred are found again, on a finer scale."""
    level, count = rounded.level, len(rounded.values)
    weights, costs = _true_sums(network, level, count)
    blurred = (i for i in range(1, count) if rounded.values[i] * costs[i] > CLOSE * weights[i])
    if (first := next(blurred, None)) is not None:
        rest = np.flatnonzero(level >= first)
        finer = decompose(objective, remainder(network, rest, objective.threads))
        level[rest], count = first + finer.level, first + len(finer.values)
        weights, costs = _true_sums(network, level, count)
    merged: list[tuple[Fraction, Fraction, int]] = []  # weight, cost and number of rounded levels
    for weight, cost in zip(weights, costs, strict=True):
        joined = 1
        while merged and merged[-1][0] * cost <= weight * merged[-1][1]:
            above = merged.pop()
            weight, cost, joined = weight + above[0], cost + above[1], joined + above[2]
        merged.append((weight, cost, joined))
    renumbered = np.repeat(np.arange(len(merged), dtype=np.int32), [row[2] for row in merged])
    return Levels(renumbered[level], [weight / cost for weight, cost, _ in merged], False)


def _true_sums(network: Network, level: Array, count: int) -> tuple[list[Fraction], list[Fraction]]:
    return network.true_weights(level, count, across=True), network.true_costs(level, count)


def locally_densest(objective: Objective, network: Network, k: int) -> list[Answer]:
    """A bound is the highest value outside the earlier groups, which the even split proves."""
    levels = decompose(objective, network)
    members, ranks = summits(Subgraph.of(network), levels, k, objective.threads)
    densities, slack = [levels.values[levels.level[group[0]]] for group in members], Fraction(1)
    if not levels.exact:
        densities, slack = objective.values(network, members), CLOSE**2
    highest = np.full(len(members) + 1, len(levels.values))
    np.minimum.at(highest, ranks, levels.level)
    highest = np.minimum.accumulate(highest[::-1])[::-1].tolist()
    return [
        Answer(group, density, levels.values[top] * slack)
        for group, density, top in zip(members, densities, highest, strict=False)
    ]


def summits(graph: Subgraph, levels: Levels, most: int, threads: int) -> tuple[list[Array], Array]:
    """The locally densest subgraphs of some value, as `ranked` gives them."""
    level, positive = levels.level, len(levels.values) - (levels.values[-1:] == [0])
    touched, roots = np.empty(graph.size, np.bool_), components(graph, level)
    run(graph.team(threads), _touch_denser, graph.size, graph.work, graph.lists, level, touched)
    eligible = np.where(level < positive, level, -1)
    eligible[roots[touched]] = -1
    return ranked(roots, eligible, most)


def ranked(roots: Array, levels: Array, most: int) -> tuple[list[Array], Array]:
    """The first components by level, then larger first, then by least vertex; and each vertex's
    rank among them. A root of level -1 is left out, and all others have the next rank."""
    sizes = np.bincount(roots, minlength=len(roots))
    heads = np.flatnonzero((sizes > 0) & (levels >= 0))
    heads = heads[np.lexsort((heads, -sizes[heads], levels[heads]))[:most]]
    rank = np.full(len(roots), len(heads))
    rank[heads] = np.arange(len(heads))
    ranks = rank[roots]
    chosen = np.flatnonzero(ranks < len(heads))
    chosen = chosen[np.argsort(ranks[chosen], kind="stable")]
    return np.split(chosen, np.cumsum(sizes[heads]))[:-1], ranks


@step
def _touch_denser(first: int, last: int, g: Lists, level: Array, touched: Array) -> None:
    for v in range(first, last):
        touched[v] = False
        for e in arcs_of(g, v):
            touched[v] |= level[g.adjacent[e]] < level[v]
