"""Solving on a cluster. Only the passes run there, and what they leave is solved here."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.cluster.graph import ClusterGraph, Spread, memory_for_core
from dsdbench.cluster.parts import parts_of
from dsdbench.engine.answer import SAFETY, Answer, edgeless
from dsdbench.engine.bounds import order_bound
from dsdbench.engine.passes import Rule, limit_of, prune
from dsdbench.engine.ratio import SCOUTING, Solver
from dsdbench.engine.subgraph import Subgraph, has_shrunk
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array, frozen
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.objectives.direction import Direction
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.results.groups import Groups, Search
from dsdbench.results.result import Result
from dsdbench.search.groups import groups_in, top_groups


def densest(source: Any, question: Question, hints: Hints) -> Result:
    """On the current client."""
    began, question = clock(), question.about(*hints.words)
    graph = ClusterGraph(parts_of(source, hints), hints, question.settings.threads)
    answer = _best(objective_of(question), graph, graph.whole)
    return Result(question, answer, clock() - began, graph)


def groups(source: Any, question: Question, k: int, hints: Hints) -> Groups:
    began, question = clock(), question.about(*hints.words)
    graph = ClusterGraph(parts_of(source, hints), hints, question.settings.threads)
    objective = objective_of(question)

    def next_round(left: Array, most: int) -> list[Answer]:
        best = _best(objective, graph, graph.whole if left.all() else graph.whole.restrict(left))
        return groups_in(objective, graph.subgraph(best.vertices), best, most) if best.value else []

    return Groups._of(
        question, top_groups(graph.size, k, next_round), clock() - began, graph, Search(k)
    )


def _best(objective: Objective, graph: ClusterGraph, rest: Spread) -> Answer:
    name, settings = objective.question.algorithm, objective.question.settings
    if not rest.degree_sum:
        return edgeless(name, graph.size)
    ratio = _SpreadRatio(graph, rest)
    if isinstance(objective, Direction):
        answer = _best_pair(objective, graph, rest, ratio.lower_bound())
    elif name == "bahmani":
        answer = ratio.bahmani(settings.epsilon)
    else:
        answer = ALGORITHMS[name].load()(ratio, settings)
    return objective.in_truth(graph, answer)


def _best_pair(
    objective: Direction, graph: ClusterGraph, rest: Spread, undirected: Fraction
) -> Answer:
    """For each arc of an optimal pair, the degrees of its ends have a product of at least ρ²/4.

    A pair is at least twice as dense as its copies are without direction. A star is a pair too.
    """
    star = int(rest.degree.max()) if graph.shape.multiplicity == 1 else 0
    least = float(max(undirected**2, Fraction(star, 4))) * SAFETY
    while True:
        before, rest = rest.degree_sum, rest.with_arcs_of(least)
        if not has_shrunk(rest.degree_sum, before):
            break
    core = rest.restrict(rest.degree > 0)
    local = core.network("the core", graph.threads)
    sides = graph.sides and graph.sides.among(core.ids)
    return objective.in_units(replace(local, sides=sides)).renumbered(core.ids)


def _passes(graph: Spread, stays: Callable[[Spread], Array]) -> Iterator[tuple[Spread, int]]:
    """The graph before each pass, and the greatest degree that the pass removes, or -1."""
    while len(graph.ids):
        members = stays(graph)
        yield graph, int(graph.degree[~members].max(initial=-1))
        if members.all() or not members.any():
            return
        graph = graph.restrict(members)


class _SpreadRatio(Solver):
    """It prunes on the cluster, and has no graph but its cores."""

    def __init__(self, graph: ClusterGraph, rest: Spread) -> None:
        super().__init__(graph.threads)
        self._rest, self._costs = rest, graph.costs and graph.costs.scaled.units
        self.shape = graph.shape

    def _cost(self, graph: Spread) -> int:
        return len(graph.ids) if self._costs is None else int(self._costs[graph.ids].sum())

    def bahmani(self, epsilon: Fraction) -> Answer:
        rule = Rule.bahmani(epsilon, self._rest.degree_sum)

        def stays(graph: Spread) -> Array:
            if self._costs is None:
                return graph.degree > limit_of(rule, graph.degree_sum, len(graph.ids))
            limit = limit_of(rule, graph.degree_sum, 1) * self._costs[graph.ids].astype(object)
            return graph.degree.astype(object) * self._cost(graph) > limit

        best, vertices, passes, tops = Fraction(-1), self._rest.ids, 0, list[tuple[int, int]]()
        for left, top in _passes(self._rest, stays):
            passes += 1
            if (density := self.density(left.degree_sum, self._cost(left))) > best:
                best, vertices = density, left.ids
            if not tops or top > tops[-1][0]:
                tops.append((top, len(left.ids)))
        bound = order_bound(tops, self.shape) if self._costs is None else 2 * (1 + epsilon) * best
        return Answer(vertices, best, bound, passes=passes)

    def lower_bound(self) -> Fraction:
        return self.bahmani(SCOUTING).value

    def level_to_prune(self) -> int:
        return math.ceil(self.lower_bound())

    def core(self, density: Fraction | int) -> Subgraph:
        def stays(graph: Spread) -> Array:
            if self._costs is None:
                return graph.degree >= math.ceil(density)
            return graph.degree >= float(density) * SAFETY * self._costs[graph.ids]

        left = self._rest
        for left, _ in _passes(self._rest, stays) if density > 0 else ():
            # The last of many passes remove next to nothing, and cost far less on one machine.
            nearly = 50 * int(left.degree[~stays(left)].sum()) < left.degree_sum
            if nearly and left is not self._rest and left.bytes_to_collect <= memory_for_core():
                break
        plain = not left.weighted and self._costs is None
        what = f"the {math.ceil(density)}-core" if plain else "the core"
        local = replace(Subgraph.of(left.network(what, self.threads)), ids=frozen(left.ids))
        local = local if self._costs is None else local.with_costs(self._costs[left.ids])
        return prune(local, density, self.threads)
