"""Peeling in passes: each removes, at once, every vertex whose degree is at most a limit.

With Bahmani's limit this is P-Bahmani, and with a fixed one it prunes to a core.

While the limit stays the same, the next pass removes just the vertices that fell to it during
this one, so a pass costs what it removes. That keeps a path, with its n/2 passes, linear.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine import peeling
from dsdbench.engine.peeling import COMPACT, DEAD, PUSH, Peeling, choose
from dsdbench.engine.subgraph import Lists, Subgraph
from dsdbench.kernels import team as teams
from dsdbench.kernels import threads as threading
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, flag, kernel, signed
from dsdbench.kernels.team import Team

_DONE, _COMPACT, _WIDEN, _NARROW = range(4)


class Rule(NamedTuple):
    """A pass's limit: `fixed` if that is not negative, else 2(1+ε)ρ for ε = whole + p/q."""

    fixed: int
    whole: int = 0
    p: int = 0
    q: int = 1

    @staticmethod
    def bahmani(epsilon: Fraction, degree_sum: int) -> "Rule":
        """The rule for any ε, in 64-bit numbers.

        A pass compares ε with fractions whose denominator is a degree sum, so the greatest
        fraction ≤ ε with such a denominator decides every comparison as ε does.
        """
        most = max(1, degree_sum)
        near = epsilon.limit_denominator(most)
        p, q = near.numerator, near.denominator
        if near > epsilon:  # step down to its neighbour in the Farey sequence
            below = most - (most - pow(p, -1, q)) % q
            p, q = (p * below - 1) // q, below
        return Rule(-1, min(p // q, 1 << 62), p % q, q)


@kernel
def limit_of(rule: Rule, degree_sum: int, living: int) -> int:
    """The greatest degree that the next pass removes. Exact."""
    if rule.fixed >= 0:
        return rule.fixed
    if not product_less(1 + rule.whole, degree_sum, DEAD, living):
        return DEAD - 1
    extra = int(degree_sum * (rule.p / rule.q))
    while product_less(degree_sum, rule.p, extra, rule.q):
        extra -= 1
    while not product_less(degree_sum, rule.p, extra + 1, rule.q):
        extra += 1
    return min(DEAD - 1, ((1 + rule.whole) * degree_sum + extra) // living)


class Progress(NamedTuple):
    """Where a peeling stands between passes."""

    living: int
    degree_sum: int
    passes: int = 0
    best_size: int = 1
    best_degree_sum: int = -1
    best_pass: int = 0  # the densest set is what this many passes left
    records: int = 0  # rows of the table of top degrees
    limit: int = -1  # if not negative, `queue[head:tail]` is all that has fallen to it
    head: int = 0
    tail: int = 0


@dataclass(frozen=True)
class Stage:
    """A compacted graph along the way."""

    graph: Subgraph
    state: Peeling
    passes: int  # that came before it
    holds_core: int  # it contains the k-core for this k and all above


@dataclass(frozen=True)
class Trace:
    """A finished peeling."""

    stages: list[Stage]
    end: Progress
    tops: list[tuple[int, int]]  # each record degree removed, and how many were alive then

    @property
    def best_density(self) -> Fraction:
        return Fraction(self.end.best_degree_sum, 2 * self.end.best_size)

    def best_vertices(self) -> Array:
        """The densest set that was seen."""
        stage = [stage for stage in self.stages if stage.passes <= self.end.best_pass][-1]
        degree = stage.state.degree[: stage.graph.size]
        kept = (degree < DEAD) | (degree >= DEAD + self.end.best_pass)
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
            dead = np.flatnonzero(degree >= DEAD)
            passes[stage.graph.original(dead)] = degree[dead] - (DEAD - 1)
        return passes


def peel(graph: Subgraph, rule: Rule, threads: int) -> Trace:
    """Run passes until one removes nothing or nothing is left."""
    tops = np.empty((math.isqrt(2 * graph.degree_sum) + 2, 2), np.int64)  # the degrees differ
    now = Progress(graph.size, graph.degree_sum)
    stages: list[Stage] = []
    why = _COMPACT
    while why != _DONE:
        if why == _COMPACT:
            if stages:
                state = stages[-1].state
                graph = graph.restrict(state.alive, state.degree, now.degree_sum, threads)
                now = now._replace(degree_sum=graph.degree_sum, limit=-1)
            holds_core = int(tops[now.records - 1, 0]) + 1 if now.records else 0
            stages.append(Stage(graph, peeling.begin(graph, threads), now.passes, holds_core))
        size = graph.team_size(threads)
        grain = threading.GRAIN // 16 if size > 1 and not threading.INSIST else -1
        args = (graph.lists, stages[-1].state, rule, now, tops, grain)
        why, numbers = teams.run(1 if why == _NARROW else size, _passes, *args)
        now = Progress(*numbers)
    return Trace(stages, now, tops[: now.records].tolist())


@kernel
def _passes(
    team: Team, g: Lists, p: Peeling, rule: Rule, now: Progress, tops: Array, grain: int
) -> tuple[int, tuple[int, ...]]:
    """Peel until done, or until Python should compact the graph or resize the team."""
    living, total, passes, best_size, best_total, best_pass, records, known, head, tail = now
    record = tops[records - 1, 0] if records else -1
    why = _DONE
    while living:
        if product_less(best_total, living, total, best_size):
            best_size, best_total, best_pass = living, total, passes
        limit = limit_of(rule, total, living)
        queued = limit == known
        if queued and head == tail:
            break
        wide = not queued or (tail - head) * (limit + 1) >= grain
        if grain >= 0 and wide != (team.size > 1):  # a tiny pass is not worth its barriers
            why = _WIDEN if wide else _NARROW
            break

        if queued:
            removed = tail - head
            removed_degrees, top = peeling.select_queued(team, p, head, tail, passes)
        else:
            _, _, removed, removed_degrees, top = peeling.select(team, p, limit, passes, signed(-1))
        if removed == 0:
            break
        if top > record:
            if team.me == 0:
                tops[records, 0], tops[records, 1] = top, living
            record, records = top, records + 1
        living, total, passes = living - removed, total - removed_degrees, passes + 1
        if living == 0:
            break

        way = choose(g, living, removed_degrees, total)
        if way == COMPACT:
            why = _COMPACT
            break
        if way == PUSH:
            if not queued:
                peeling.enqueue(team, p)
                head, tail = 0, removed
            new_tail, lowered = peeling.push(team, g, p, head, tail, limit, flag(False))
            total, known, head, tail = total - lowered, limit, tail, new_tail
        else:
            total, known = peeling.recount(team, g, p), -1
    return why, (
        living,
        total,
        passes,
        best_size,
        best_total,
        best_pass,
        records,
        known,
        head,
        tail,
    )
