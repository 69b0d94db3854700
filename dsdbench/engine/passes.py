"""Peeling in passes: each removes, at once, every vertex whose degree is at most a limit.

With Bahmani's limit this is P-Bahmani, and with a fixed one it prunes to a core. With costs, the
limit is for each unit of a vertex's cost.

While the limit stays the same, the next pass removes just the vertices that fell to it during
this one, so a pass costs what it removes. That keeps a path, with its n/2 passes, linear.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine import peeling
from dsdbench.engine.peeling import COMPACT, PUSH, Limit, Peeling, choose, dead, dead_mark
from dsdbench.engine.subgraph import Lists, Subgraph
from dsdbench.kernels import team as teams
from dsdbench.kernels import threads as threading
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, flag, kernel, step
from dsdbench.kernels.optional import present
from dsdbench.kernels.team import Team

_DONE, _COMPACT, _WIDEN, _NARROW = range(4)
_MOST = (1 << 62) - 1  # above every degree sum
_FRESH = -2  # as a limit: the state of a new stage is still to be filled in


class Rule(NamedTuple):
    """A pass's limit: `fixed` / `q` if that is not negative, else 2(1+ε)ρ for ε = whole + p/q."""

    fixed: int
    whole: int = 0
    p: int = 0
    q: int = 1

    @staticmethod
    def below(density: Fraction | int, costs: bool) -> "Rule":
        """Remove the vertices that bring less than a positive density.

        With costs, those that fall short by less than a part in 2⁶⁰ or so may stay.
        """
        if not costs:
            return Rule(min(math.ceil(density), _MOST) - 1)
        p, q = density.as_integer_ratio()
        per = max(1, min(_MOST, _MOST * q // p))
        return Rule(min(-(-p * per // q), _MOST) - 1, q=per)

    @staticmethod
    def bahmani(epsilon: Fraction, degree_sum: int) -> "Rule":
        """The rule for any ε, in 64-bit numbers.

        A pass compares ε with fractions whose denominator is a degree sum, so the greatest
        fraction ≤ ε with such a denominator decides every comparison as ε does.
        """
        most = max(1, degree_sum)
        near = epsilon if epsilon.denominator <= most else epsilon.limit_denominator(most)
        p, q = near.numerator, near.denominator
        if (
            near is not epsilon and near > epsilon
        ):  # step down to its neighbour in the Farey sequence
            below = most - (most - pow(p, -1, q)) % q
            p, q = (p * below - 1) // q, below
        return Rule(-1, min(p // q, 1 << 62), p % q, q)


@step
def _stretched(rule: Rule, degree_sum: int) -> int:
    """⌊(1+ε) × the degree sum⌋, exactly. Past 2⁶², it is as if ε were smaller."""
    extra = int(degree_sum * (rule.p / rule.q))
    while product_less(degree_sum, rule.p, extra, rule.q):
        extra -= 1
    while not product_less(degree_sum, rule.p, extra + 1, rule.q):
        extra += 1
    if product_less(_MOST - extra, 1, 1 + rule.whole, degree_sum):
        return _MOST
    return (1 + rule.whole) * degree_sum + extra


def limit_of(rule: Rule, degree_sum: int, living: int) -> int:
    """The greatest degree that the next pass removes, in a graph without costs."""
    if rule.fixed >= 0:
        return rule.fixed
    return min(_MOST, degree_sum * ((1 + rule.whole) * rule.q + rule.p) // rule.q) // living


class Progress(NamedTuple):
    """Where a peeling stands between passes."""

    living: int
    cost: int
    degree_sum: int
    passes: int = 0
    best_cost: int = 1
    best_degree_sum: int = -1
    best_pass: int = 0  # the densest set is what this many passes left
    records: int = 0  # rows of the table of top degrees
    limit: int = _FRESH  # if not negative, `queue[head:tail]` is all that has fallen to it
    head: int = 0
    tail: int = 0


@dataclass(frozen=True)
class Stage:
    """A compacted graph along the way."""

    graph: Subgraph
    state: Peeling
    passes: int  # that came before it
    holds_core: Fraction  # it lacks only vertices that brought less than this density


@dataclass(frozen=True)
class Trace:
    """A finished peeling."""

    stages: list[Stage]
    end: Progress
    tops: list[tuple[int, int]]  # each record degree removed, and how many were alive then

    @property
    def best_density(self) -> Fraction:
        return Fraction(self.end.best_degree_sum, 2 * self.end.best_cost)

    def best_vertices(self) -> Array:
        """The densest set that was seen."""
        stage = [stage for stage in self.stages if stage.passes <= self.end.best_pass][-1]
        degree = stage.state.degree[: stage.graph.size]
        dead = dead_mark(stage.graph.lists)
        kept = (degree < dead) | (degree >= dead + self.end.best_pass)
        return stage.graph.original(np.flatnonzero(kept))

    def survivors(self, threads: int) -> Subgraph:
        """What no pass removed."""
        graph, state = self.stages[-1].graph, self.stages[-1].state
        if self.end.living == graph.size:
            return graph
        return graph.restrict(state.alive, state.degree, self.end.degree_sum, threads)

    def removal_passes(self) -> Array:
        """For each vertex of the whole graph, the pass that removed it, from 1; or 0."""
        passes = np.zeros(self.stages[0].graph.size, np.uint32)
        for stage in self.stages:
            degree = stage.state.degree[: stage.graph.size]
            mark = dead_mark(stage.graph.lists)
            dead = np.flatnonzero(degree >= mark)
            passes[stage.graph.original(dead)] = degree[dead] - (mark - 1)
        return passes


def peel(graph: Subgraph, rule: Rule, threads: int) -> Trace:
    """Run passes until one removes nothing or nothing is left."""
    records = min(graph.size, math.isqrt(2 * graph.degree_sum)) + 2  # their degrees differ
    tops = np.empty((records, 2), np.int64)
    now = Progress(graph.size, graph.cost, graph.degree_sum)
    stages: list[Stage] = []
    why = _COMPACT
    while why != _DONE:
        if why == _COMPACT:
            if stages:
                state = stages[-1].state
                graph = graph.restrict(state.alive, state.degree, now.degree_sum, threads)
                now = now._replace(degree_sum=graph.degree_sum, limit=_FRESH)
            removed = _removed_below(graph, rule, now, tops)
            stages.append(Stage(graph, peeling.begin(graph, threads), now.passes, removed))
        size = graph.team_size(threads)
        grain = threading.GRAIN // 16 if size > 1 and not threading.INSIST else -1
        args = (graph.lists, stages[-1].state, graph.degree_sum, rule, now, tops, grain)
        why, numbers = teams.run(1 if why == _NARROW else size, _passes, *args)
        now = Progress(*numbers)
    return Trace(stages, now, tops[: now.records].tolist())


def prune(graph: Subgraph, density: Fraction | int, threads: int) -> Subgraph:
    """The core in which every vertex brings at least this density. It holds every set as dense."""
    if density <= 0 or not graph.size:
        return graph
    return peel(graph, Rule.below(density, graph.lists.cost is not None), threads).survivors(
        threads
    )


def _removed_below(graph: Subgraph, rule: Rule, now: Progress, tops: Array) -> Fraction:
    """A density that none of the vertices removed so far brought."""
    if not now.records:
        return Fraction(0)
    if graph.lists.cost is None:
        return Fraction(int(tops[now.records - 1, 0]) + 1)
    stretch = 1 + rule.whole + Fraction(rule.p, rule.q)
    return (stretch * now.best_degree_sum + 1) / now.best_cost


@kernel
def _passes(
    team: Team, g: Lists, p: Peeling, whole: int, rule: Rule, now: Progress, tops: Array, grain: int
) -> tuple[int, tuple[int, ...]]:
    """Peel until done, or until Python should compact the graph or resize the team."""
    living, cost, total, passes, best_cost, best_total, best_pass, records, known, head, tail = now
    record = tops[records - 1, 0] if records else -1
    if known == _FRESH:
        peeling.revive(team, g, p)
    why, known = _DONE, max(known, -1)
    while living:
        if product_less(best_total, cost, total, best_cost):
            best_cost, best_total, best_pass = cost, total, passes
        fixed = rule.fixed >= 0
        top, per = (rule.fixed, rule.q) if fixed else (_stretched(rule, total), cost)
        limit = Limit(top, per) if present(g.cost) else Limit(min(dead(g) - 1, top // per), 1)
        queued = limit.top == known and (fixed or not present(g.cost))
        if queued and head == tail:
            break
        wide = not queued or (tail - head) * (len(g.adjacent) // len(g.start) + 1) >= grain
        if grain >= 0 and wide != (team.size > 1):  # a tiny pass is not worth its barriers
            why = _WIDEN if wide else _NARROW
            break

        if queued:
            removed, costs, degrees, top = peeling.select_queued(team, g, p, head, tail, passes)
        else:
            removed, costs, degrees, top = peeling.select(team, g, p, limit, passes)
        if removed == 0:
            break
        if top > record:
            if team.me == 0:
                tops[records, 0], tops[records, 1] = top, living
            record, records = top, records + 1
        living, cost, total, passes = living - removed, cost - costs, total - degrees, passes + 1
        if living == 0:
            break

        way = choose(g, living, degrees, total, whole)
        if way == COMPACT:
            why = _COMPACT
            break
        if way == PUSH:
            if not queued:
                peeling.enqueue(team, p)
                head, tail = 0, removed
            new_tail, lowered = peeling.push(team, g, p, head, tail, limit, flag(False))
            total, known, head, tail = total - lowered, limit.top, tail, new_tail
        else:
            total, known = peeling.recount(team, g, p), -1
    best = best_cost, best_total, best_pass
    return why, (living, cost, total, passes, *best, records, known, head, tail)
