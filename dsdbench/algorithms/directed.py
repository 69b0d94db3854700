"""Directed graphs: the sources S and targets T with the greatest w(S→T) / √(|S|·|T|).

Give each source copy the cost a and each target copy the cost b. A bound ρ on the density of that
graph is a *line*: w ≤ ρa·|S| + ρb·|T| for every pair. It rules out a range of shapes |S| / |T|
around b / a, and the lower it is, the wider the range. So solve in the widest gap between two lines
until no gap is left. A solve asks only for what could matter, which often needs no flow at all.

Kannan and Vinay, "Analyzing the Structure of Large Graphs", 1999.
Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce", 2012.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms import bahmani as undirected
from dsdbench.algorithms.problem import Answer, Problem
from dsdbench.engine.densest import densest
from dsdbench.engine.passes import prune
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array
from dsdbench.options import Settings

_DEEPEST = 0.6  # of the best density: a lower line would rule out more, but leave a larger core
_LEAST_EPSILON = Fraction(1, 1000)  # some room is needed, to stop after a few shapes
_ROUNDING = 1 + Fraction(1, 10**8)  # the same, where flows are not exact


class Line(NamedTuple):
    """No pair has more weight than `level` × (a·|S| + b·|T|)."""

    a: int
    b: int
    level: Fraction


class Pair(NamedTuple):
    sources: int
    targets: int
    weight: int
    vertices: Array

    @property
    def square(self) -> Fraction:
        return Fraction(self.weight**2, self.sources * self.targets)


def exact(problem: Problem, settings: Settings) -> Answer:
    return exact_lines(problem, settings.threads)[0]


def exact_lines(problem: Problem, threads: int) -> tuple[Answer, list[Line]]:
    def solve(graph: Subgraph, floor: Fraction) -> Answer:
        return Answer(*densest(prune(graph, floor, threads), floor, threads))

    return _cover(problem, solve, Fraction(1), problem.lower_bound())


def bahmani(problem: Problem, settings: Settings) -> Answer:
    """At least ρ*/(2+2ε). Half of ε goes to the passes, and half to the gaps between shapes."""
    halved, passes = replace(settings, epsilon=settings.epsilon / 2), []

    def solve(graph: Subgraph, floor: Fraction) -> Answer:
        answer = undirected.bahmani(Problem(graph, problem.shape, settings.threads), halved)
        passes.append(answer.passes or 0)
        return answer

    answer, _ = _cover(problem, solve, 2 + 2 * max(settings.epsilon, _LEAST_EPSILON), Fraction(0))
    return replace(answer, passes=sum(passes))


def priced(problem: Problem, a: int, b: int) -> Subgraph:
    """The graph with these costs for a source and for a target."""
    return problem.whole.with_costs(
        np.repeat([a, b], [problem.left, problem.whole.size - problem.left])
    )


def allowed(lines: list[Line]) -> Fraction:
    """The greatest squared density that all of `exact_lines` leave room for."""
    shapes = sorted(lines, key=lambda line: Fraction(line.b, line.a + line.b))
    return max(_worst_between(*gap) for gap in pairwise(shapes))


def _cover(
    problem: Problem,
    solve: Callable[[Subgraph, Fraction], Answer],
    factor: Fraction,
    floor: Fraction,
) -> tuple[Answer, list[Line]]:
    """Add lines until they prove that no pair is `factor` times as dense as the best one found.

    `solve` need not look below the level that it is given, which for equal costs is `floor`.
    """
    pairs = _stars(problem)
    lines = [Line(1, 0, Fraction(pairs[0].weight)), Line(0, 1, Fraction(pairs[1].weight))]
    best = max(pairs, key=_merit)
    gaps: list[tuple[Fraction, Line, Line]] = []
    low, high, (a, b) = *lines, (1, 1)
    while True:
        found = solve(priced(problem, a, b), floor)
        if sources := int(np.searchsorted(found.vertices, problem.left)):
            targets = len(found.vertices) - sources
            weight = int(found.density * (a * sources + b * targets))
            pairs.append(Pair(sources, targets, weight, found.vertices))
            best = max(best, pairs[-1], key=_merit)
            pairs[-1] = pairs[-1]._replace(vertices=found.vertices[:0])
        if factor < 2 and found.upper_bound > (reached := max(floor, found.density)):
            factor = max(factor, _ROUNDING * found.upper_bound / reached)
        lines.append(line := Line(a, b, found.upper_bound))
        for gap in ((low, line), (line, high)):
            heapq.heappush(gaps, (-_worst_between(*gap), *gap))
        worst, low, high = heapq.heappop(gaps)
        if -worst <= factor * factor * (square := best.square):
            return Answer(best.vertices, square, max(-worst, square), squared=True), lines
        a, b, floor = _next_question(low, high, float(factor) * math.sqrt(square))
        nearest = max(pairs, key=lambda p: p.weight / (a * p.sources + b * p.targets))
        floor = max(floor, Fraction(nearest.weight, a * nearest.sources + b * nearest.targets))


def _merit(pair: Pair) -> tuple[Fraction, int, int]:
    return pair.square, pair.sources + pair.targets, pair.sources


def _stars(problem: Problem) -> list[Pair]:
    """The source with the most weight and its targets, and the same for a target."""
    g, degrees, stars = problem.whole.lists, problem.whole.degrees(), []
    for side, first in ((degrees[: problem.left], 0), (degrees[problem.left :], problem.left)):
        v = first + int(side.argmax())
        others = np.unique(g.adjacent[g.start[v] : g.stop[v]])
        sizes = (len(others), 1) if first else (1, len(others))
        stars.append(Pair(*sizes, int(degrees[v]), np.sort(np.append(others, v))))
    return stars


def _worst_between(low: Line, high: Line) -> Fraction:
    """The greatest squared density that two lines allow to a shape between their own."""
    (p1, q1), (p2, q2) = low.level.as_integer_ratio(), high.level.as_integer_ratio()
    a1, b1, a2, b2 = low.a * p1 * q2, low.b * p1 * q2, high.a * p2 * q1, high.b * p2 * q1
    worst, per = 4 * max(a1 * b1, a2 * b2), 1
    s, t = b2 - b1, a1 - a2  # they cross at the shape s / t
    between = min(s, t) > 0 and low.b * t < s * low.a and s * high.a < high.b * t
    if between and (a1 * s + b1 * t) ** 2 > worst * s * t:
        worst, per = (a1 * s + b1 * t) ** 2, s * t
    return Fraction(worst, per * (q1 * q2) ** 2)


def _next_question(low: Line, high: Line, reach: float) -> tuple[int, int, Fraction]:
    """Small costs for a shape in the middle of the gap, and the level that would close it.

    These are only choices, so floats will do.
    """

    def root(line: Line) -> float:
        return reach + math.sqrt(max(0, reach**2 - 4 * line.a * line.b * float(line.level) ** 2))

    # The square roots of the shapes at the ends of the gap.
    first, last = (
        root(low) / (2 * low.a * float(low.level)),
        2 * high.b * float(high.level) / root(high),
    )
    middle, leeway = first * last, max((last / first) ** 0.2, 1 + 1e-7)
    least = max(Fraction(middle / leeway), Fraction(low.b, low.a))
    most = Fraction(middle * leeway)
    most = min(most, Fraction(high.b, high.a)) if high.a else most
    b, a = _simplest_between(*least.as_integer_ratio(), *most.as_integer_ratio())
    closing = reach / max(a * first + b / first, a * last + b / last)
    level = max(closing, _DEEPEST * reach / (2 * math.sqrt(a * b))) * (1 - 1e-9)
    parts = 1 << max(0, min(30, 20 - math.frexp(level)[1]))
    return a, b, Fraction(int(level * parts), parts)


def _simplest_between(p: int, q: int, r: int, s: int) -> tuple[int, int]:
    """The fraction with the least terms that lies strictly between p/q and r/s, as its terms."""
    whole, p = divmod(p, q)
    r -= whole * s
    if r > s:
        return whole + 1, 1
    above, below = _simplest_between(s, r, q, p) if p else (s // r + 1, 1)
    return whole * above + below, above
