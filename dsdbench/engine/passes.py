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

from dsdbench.engine.lists import Lists
from dsdbench.engine.peeling import (
    COMPACT,
    PUSH,
    Limit,
    Peeling,
    begin,
    choose,
    dead,
    dead_mark,
    push,
    recount,
    select,
    select_queued,
)
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, flag, inline, kernel, signed, step
from dsdbench.kernels.optional import present
from dsdbench.kernels.team import Team

_MOST = (1 << 62) - 1  # above every degree sum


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
        per = max(1, min(_MOST, _MOST * q // max(p, 1)))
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
        if near is not epsilon and near > epsilon:  # step down to its Farey neighbour
            below = most - (most - pow(p, -1, q)) % q
            p, q = (p * below - 1) // q, below
        return Rule(-1, min(p // q, 1 << 62), p % q, q)


@step
def _widened(rule: Rule, degree_sum: int) -> int:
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
        mark = dead_mark(stage.graph.lists)
        kept = (degree < mark) | (degree >= mark + self.end.best_pass)
        return stage.graph.original(np.flatnonzero(kept))

    def survivors(self, threads: int) -> Subgraph:
        """What no pass removed."""
        graph, state = self.stages[-1].graph, self.stages[-1].state
        if self.end.living == graph.size:
            return graph
        return graph.restrict(state.alive, self.end.living, self.end.degree_sum, threads)

    def removal_passes(self) -> Array:
        """For each vertex of the whole graph, the pass that removed it, from 1; or 0."""
        passes = np.zeros(self.stages[0].graph.size, np.uint32)
        for stage in self.stages:
            degree = stage.state.degree[: stage.graph.size]
            mark = dead_mark(stage.graph.lists)
            removed = np.flatnonzero(degree >= mark)
            passes[stage.graph.original(removed)] = degree[removed] - (mark - 1)
        return passes


def peel(graph: Subgraph, rule: Rule, threads: int) -> Trace:
    """Run passes until one removes nothing or nothing is left."""
    records = min(graph.size, math.isqrt(2 * graph.degree_sum)) + 2  # their degrees differ
    tops = np.empty((records, 2), np.int64)
    now = Progress(graph.size, graph.cost, graph.degree_sum)
    stages: list[Stage] = []
    while True:
        state = Peeling.blank(graph)
        stages.append(Stage(graph, state, now.passes, _removed_below(graph, rule, now, tops)))
        done, numbers = _passes(graph.team(threads), graph.lists, state, rule, now, tops)
        now = Progress(*numbers)
        if done:
            return Trace(stages, now, tops[: now.records].tolist())
        graph = graph.restrict(state.alive, now.living, now.degree_sum, threads)
        now = now._replace(degree_sum=graph.degree_sum)


def prune(graph: Subgraph, density: Fraction | int, threads: int) -> Subgraph:
    """The core in which every vertex brings at least this density. It holds every set as dense."""
    if density <= 0 or not graph.size:
        return graph
    rule = Rule.below(density, graph.lists.cost is not None)
    return peel(graph, rule, threads).survivors(threads)


def _removed_below(graph: Subgraph, rule: Rule, now: Progress, tops: Array) -> Fraction:
    """A density that none of the vertices removed so far brought."""
    if not now.records:
        return Fraction(0)
    if graph.lists.cost is None:
        return Fraction(int(tops[now.records - 1, 0]) + 1)
    factor = 1 + rule.whole + Fraction(rule.p, rule.q)
    return (factor * now.best_degree_sum + 1) / now.best_cost


@inline
def _limit(g: Lists, rule: Rule, degree_sum: int, cost: int) -> Limit:
    top, per = (rule.fixed, rule.q) if rule.fixed >= 0 else (_widened(rule, degree_sum), cost)
    return Limit(top, per) if present(g.cost) else Limit(min(dead(g) - 1, top // per), signed(1))


@kernel
def _passes(
    team: Team, g: Lists, p: Peeling, rule: Rule, now: Progress, tops: Array
) -> tuple[bool, tuple[int, ...]]:
    """Peel until done, or until the graph should be compacted. Returns which, and the progress."""
    living, cost, total, passes, best_cost, best_total, best_pass, records = now
    begin(team, g, p)
    head = tail = signed(0)
    queued_for, way = Limit(head - 1, head), signed(PUSH)  # the queue has all within this limit
    while living and way != COMPACT:
        if product_less(best_total, cost, total, best_cost):
            best_cost, best_total, best_pass = cost, total, passes
        limit = _limit(g, rule, total, cost)
        if way == PUSH and limit.top == queued_for.top and limit.per == queued_for.per:
            removed = select_queued(team, g, p, head, tail, passes)
        else:
            removed = select(team, g, p, limit, passes)
            head, tail = 0, removed.size
        if removed.size == 0:
            break
        if records == 0 or removed.top_degree > tops[records - 1, 0]:
            tops[records, 0], tops[records, 1] = removed.top_degree, living
            records += 1
        living, cost, passes = living - removed.size, cost - removed.cost, passes + 1
        total -= removed.degree_sum
        if living == 0:
            break

        way = choose(team, g, p, living, removed.degree_sum, total, now.degree_sum)
        if way == PUSH:
            new_tail, lowered = push(team, g, p, head, tail, limit, flag(False))
            total, queued_for, head, tail = total - lowered, limit, tail, new_tail
        elif way != COMPACT:
            total = recount(team, g, p, total)
    return way != COMPACT, (living, cost, total, passes, best_cost, best_total, best_pass, records)
