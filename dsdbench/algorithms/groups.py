"""The top groups, and the locally densest subgraphs.

The components of the largest densest subgraph all have its density, so one solve gives every tied
group. The solves draw on a pool: a core of what is left, low enough to hold several groups.

A component of a level of the decomposition that has no edge to an earlier level is locally densest.

Qin, Li, Chang and Zhang, "Locally Densest Subgraph Discovery", 2015.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import numpy as np

from dsdbench import progress
from dsdbench.algorithms.decomposition import CLOSE, decompose
from dsdbench.algorithms.problem import Answer, Problem
from dsdbench.algorithms.units import density_unit, true_bound
from dsdbench.engine.bounds import Shape
from dsdbench.engine.components import components
from dsdbench.engine.densest import Densest, densest
from dsdbench.engine.lists import Lists, arcs_of
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import induced
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, step
from dsdbench.kernels.team import run

_POOL = Fraction(2, 3)  # of the density that a scouting of all that is left finds


def top_groups(network: Network, k: int, threads: int) -> list[Answer]:
    found: list[Answer] = []
    for best, graph in _solves(network, threads):
        tied = _components(network, graph, best, k - len(found))
        if found and network.rounded and tied[0].upper_bound > CLOSE * tied[0].density:
            rest = np.setdiff1d(
                np.arange(network.size), np.concatenate([x.vertices for x in found])
            )
            finer = top_groups(induced(network, rest, threads), k - len(found), threads)
            found += [replace(answer, vertices=rest[answer.vertices]) for answer in finer]
            break
        found += tied
        progress.report(len(found), k)
        if len(found) == k:
            break
    return by_density(found)


def by_density(found: list[Answer]) -> list[Answer]:
    """Rounding or a search may find a denser group later. A bound holds from its place on."""
    order = sorted(range(len(found)), key=lambda i: -found[i].density)
    proven = list(accumulate(reversed(order), min))[::-1]
    return [
        replace(found[i], upper_bound=found[earliest].upper_bound, group=rank)
        for rank, (i, earliest) in enumerate(zip(order, proven, strict=True), 1)
    ]


def _solves(network: Network, threads: int) -> Iterator[tuple[Densest, Subgraph]]:
    """The largest densest subgraph of what is left, again and again."""
    rest, shape = Subgraph.of(network), Shape.of(network)
    left = np.ones(network.size, np.bool_)
    while rest.degree_sum:
        problem = Problem(rest, shape, threads)
        lowest = _POOL * problem.lower_bound()
        pool = problem.core(lowest)
        while pool.degree_sum:
            problem = Problem(pool, shape, threads)
            floor = max(lowest, problem.lower_bound())
            best = densest(problem.core(floor), floor, threads)
            if len(best.vertices) or floor > lowest:  # a set of that density was seen
                problem.check(Answer(*best))
            if not len(best.vertices):
                break
            left[best.vertices] = False
            stays = left[pool.original(np.arange(pool.size))]
            yield best, pool.induced(~stays, threads)
            pool = pool.induced(stays, threads)
        rest = rest.induced(left[rest.original(np.arange(rest.size))], threads)


def _components(network: Network, graph: Subgraph, best: Densest, most: int) -> list[Answer]:
    roots = components(graph)
    members, ranks = ranked(roots, np.zeros(graph.size, np.int32), most)
    if network.exact:
        degrees = graph.degrees()
        costs = np.ones_like(degrees) if graph.lists.cost is None else graph.lists.cost
        densities = [
            Fraction(int(degrees[m].sum()), 2 * int(costs[m].sum())) * density_unit(network)
            for m in members
        ]
    else:
        everywhere = np.full(network.size, len(members))
        everywhere[graph.ids] = ranks
        sums = (
            count(everywhere, len(members)) for count in (network.true_weights, network.true_costs)
        )
        densities = [weight / cost for weight, cost in zip(*sums, strict=True)]
    bound = true_bound(network, best.bound)
    return [
        Answer(graph.ids[m], density, bound) for m, density in zip(members, densities, strict=True)
    ]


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


def locally_densest(network: Network, k: int, threads: int) -> list[Answer]:
    """A bound is the highest value outside the earlier groups, which the even split proves."""
    levels = decompose(network, threads)
    if not network.degree_sum:
        return []
    graph, level = Subgraph.of(network), levels.level
    touched, roots = np.empty(graph.size, np.bool_), components(graph, level)
    run(graph.team(threads), _touch_denser, graph.size, graph.work, graph.lists, level, touched)
    eligible = np.where(level < len(levels.values) - (levels.values[-1] == 0), level, -1)
    eligible[roots[touched]] = -1
    members, ranks = ranked(roots, eligible, k)
    if levels.exact:
        densities, slack = [levels.values[level[group[0]]] for group in members], Fraction(1)
    else:
        sums = (count(ranks, len(members)) for count in (network.true_weights, network.true_costs))
        densities, slack = [weight / cost for weight, cost in zip(*sums, strict=True)], CLOSE**2
    highest = np.full(len(members) + 1, len(levels.values))
    np.minimum.at(highest, ranks, level)
    highest = np.minimum.accumulate(highest[::-1])[::-1].tolist()
    return [
        Answer(group, density, levels.values[top] * slack, group=rank)
        for rank, (group, density, top) in enumerate(
            zip(members, densities, highest, strict=False), 1
        )
    ]
