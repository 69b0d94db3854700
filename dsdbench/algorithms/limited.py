"""Answers under `Limits`: around seeds, of a size, or both."""

from dataclasses import replace

import numpy as np

from dsdbench import progress
from dsdbench.algorithms.around import Choice, around, neighbourhood
from dsdbench.algorithms.exact import exact
from dsdbench.algorithms.groups import by_density
from dsdbench.algorithms.problem import Answer, Limits, Problem, edgeless
from dsdbench.algorithms.units import true_answer
from dsdbench.engine.bounds import Shape
from dsdbench.engine.components import components
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.graph.network import Network
from dsdbench.options import Settings


def choice_of(network: Network, limits: Limits) -> Choice:
    whole = Subgraph.of(network)
    return (
        neighbourhood(whole, np.array(limits.seeds), limits.hops) if limits.seeds else Choice(whole)
    )


def limited(network: Network, limits: Limits, settings: Settings) -> Answer:
    choice = choice_of(network, limits)
    if (count := choice.graph.size + len(limits.seeds)) < (limits.min_size or 0):
        where = f"within {limits.hops} hop{'s' * (limits.hops > 1)}" if limits.seeds else "in all"
        raise InputError(
            f"min_size is {limits.min_size:,}, but there are {count:,} vertices {where}"
        )
    return _solve(network, choice, limits, settings)


def limited_groups(network: Network, k: int, limits: Limits, settings: Settings) -> list[Answer]:
    """The best set, then the best of what is left, and so on."""
    found, rest = [limited(network, limits, settings)], Subgraph.of(network)
    while found[-1].density:
        ids = rest.original(np.arange(rest.size))
        found[-1] = _first_piece(network, rest, found[-1], limits)
        rest = rest.induced(~np.isin(ids, found[-1].vertices), settings.threads)
        progress.report(len(found), k)
        if len(found) == k or not rest.degree_sum or rest.size < (limits.min_size or 0):
            break
        found.append(_solve(network, Choice(rest), limits, settings))
    return by_density([answer for answer in found if answer.density])


def _first_piece(network: Network, rest: Subgraph, answer: Answer, limits: Limits) -> Answer:
    """A set in pieces gives way to its densest one, if that is as good and large enough."""
    inner = rest.induced(np.isin(rest.original(np.arange(rest.size)), answer.vertices), 1)
    roots = components(inner)
    sizes, sums = np.bincount(roots), np.bincount(roots, inner.degrees())
    heads = np.flatnonzero(sizes >= (limits.min_size or 1))
    if not len(heads) or sizes.max() == inner.size:
        return answer
    head = heads[np.lexsort((heads, -sizes[heads], -sums[heads] / sizes[heads]))[0]]
    density = network.density_of(piece := inner.ids[roots == head])
    return replace(answer, vertices=piece, density=density) if density >= answer.density else answer


def _solve(network: Network, choice: Choice, limits: Limits, settings: Settings) -> Answer:
    graph, seeds = choice.graph, len(limits.seeds)
    if seeds:
        answer = around(choice, settings.threads)
    elif graph.degree_sum:
        problem = Problem(graph, Shape.of(network), settings.threads)
        problem.check(answer := exact(problem, settings))
    else:
        answer = edgeless("exact", graph.size)
    answer = replace(answer, price=answer.upper_bound)
    if limits.sized and graph.size:
        from dsdbench.algorithms.sized.solve import within

        least, most = max(limits.min_size or 1, seeds), limits.max_size or network.size
        sizes = range(least - seeds, min(most - seeds, graph.size) + 1)
        answer = within(choice, answer, sizes, network.sides is not None, settings)
    return replace(true_answer(network, answer), limits=limits)
