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
from typing import Any, NamedTuple

import numpy as np

from dsdbench.algorithms.bahmani import bahmani
from dsdbench.engine.answer import Answer, edgeless
from dsdbench.engine.bounds import Shape
from dsdbench.engine.ratio import Ratio, checked
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.numbers import readable, root, root_above, rounded
from dsdbench.objectives.base import Fields, Objective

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


class Direction(Objective):
    """Its values are the squares of the densities, which are fractions."""

    roles = "source", "target"

    def solve(self, network: Network) -> Answer:
        return self.in_truth(network, self.in_units(network))

    def in_units(self, network: Network) -> Answer:
        if not network.degree_sum:
            return edgeless(self.question.algorithm, network.size)
        left = _sources(network)
        whole = Fraction(network.degree_sum**2, 4 * left * (network.size - left))
        exact = self.question.algorithm == "exact"
        return checked(self._lines(network)[0] if exact else self._by_passes(network), whole)

    def _lines(self, network: Network) -> tuple[Answer, list[Line]]:
        floor = Ratio.of(network, self.threads).lower_bound()
        return _cover(network, lambda g, low: Ratio(g, self.threads).solve(low), Fraction(1), floor)

    def _by_passes(self, network: Network) -> Answer:
        """At least ρ*/(2+2ε). Half of ε goes to the passes, and half to the gaps between shapes."""
        settings, shape, passes = self.question.settings, Shape.of(network), []
        halved = replace(settings, epsilon=settings.epsilon / 2)

        def solve(graph: Subgraph, floor: Fraction) -> Answer:
            answer = bahmani(Ratio(graph, self.threads).shaped(shape), halved)
            passes.append(answer.passes or 0)
            return answer

        factor = 2 + 2 * max(settings.epsilon, _LEAST_EPSILON)
        return _cover(network, solve, factor, Fraction(0))[0]._replace(passes=sum(passes))

    def roots(self, inner: Network) -> Array:
        """A pair is one group."""
        return np.zeros(inner.size, np.uint32)

    def in_truth(self, network: Any, answer: Answer) -> Answer:
        answer = answer.times(network.unit**2)
        return (
            answer if network.exact else answer._replace(value=self.value(network, answer.vertices))
        )

    def valued(self, count: Fraction, cost: Fraction | int, sizes: list[int]) -> Fraction:
        return count**2 / (math.prod(sizes) or 1)

    def weight(self, answer: Answer, cost: Fraction, sizes: list[int]) -> Fraction:
        square = answer.value * math.prod(sizes)
        return Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))

    def prove(self, network: Network, answer: Answer) -> Fields:
        lines, rows = [], []
        for line in self._lines(network)[1] if network.degree_sum else ():
            if line.a and line.b:  # the other two are the greatest degrees, which need no split
                split = Ratio(_priced(network, line.a, line.b), self.threads).split(line.level)
                line, level = line._replace(level=split.level), str(split.level * network.unit)
                rows.append({"a": line.a, "b": line.b, "level": level} | split.fields())
            lines.append(line)
        bound = _allowed(lines) * network.unit**2 if lines else Fraction(0)
        return {"kind": "directed", "upper_bound": bound, "lines": rows}

    def unit(self, origin: Any) -> str:
        return f"{self.noun(origin.weighted)} / √(sources × targets)"

    def attributes(self, answer: Answer) -> Fields:
        roots = {"density": root(answer.value), "upper_bound": root_above(answer.upper_bound)}
        return roots | {
            "squared_density": answer.value,
            "squared_upper_bound": answer.upper_bound,
        }

    def fields(self, answer: Answer) -> Fields:
        return {
            "squared_density": str(answer.value),
            "squared_upper_bound": str(answer.upper_bound),
        }

    def text(self, answer: Answer, short: bool = False) -> str:
        square, shown = answer.value, rounded(root(answer.value))
        if not (readable(square) and root(square) % 1):
            return shown
        return f"√({square}) ≈ {shown}" if short else f"{shown} (the root of {square})"

    def gap(self, answer: Answer) -> Fraction:
        return 1 - Fraction(root(answer.value)) / Fraction(root_above(answer.upper_bound))

    def curve(self, network: Network, order: Array, weights: Array) -> Array:
        sources = np.cumsum(order < _sources(network))
        return weights / np.sqrt(np.maximum(1, sources * (np.arange(len(order)) + 1 - sources)))


def _sources(network: Network) -> int:
    return network.sides.left if network.sides else 0


def _priced(network: Network, a: int, b: int) -> Subgraph:
    """The graph with these costs for a source and for a target."""
    left = _sources(network)
    return Subgraph.of(network).with_costs(np.repeat([a, b], [left, network.size - left]))


def _allowed(lines: list[Line]) -> Fraction:
    """The greatest squared density that all lines leave room for."""
    shapes = sorted(lines, key=lambda line: Fraction(line.b, line.a + line.b))
    return max(_worst_between(*gap) for gap in pairwise(shapes))


def _cover(
    network: Network,
    solve: Callable[[Subgraph, Fraction], Answer],
    factor: Fraction,
    floor: Fraction,
) -> tuple[Answer, list[Line]]:
    """Add lines until they prove that no pair is `factor` times as dense as the best one found.

    `solve` need not look below the level that it is given, which for equal costs is `floor`.
    """
    pairs = _stars(Subgraph.of(network), _sources(network))
    lines = [Line(1, 0, Fraction(pairs[0].weight)), Line(0, 1, Fraction(pairs[1].weight))]
    best = max(pairs, key=_merit)
    gaps: list[tuple[Fraction, Line, Line]] = []
    low, high, (a, b) = *lines, (1, 1)
    floor = max(floor, _plain_level(_DEEPEST * math.sqrt(best.square) / 2))
    while True:
        found = solve(_priced(network, a, b), floor)
        if sources := int(np.searchsorted(found.vertices, _sources(network))):
            targets = len(found.vertices) - sources
            weight = int(found.value * (a * sources + b * targets))
            pairs.append(Pair(sources, targets, weight, found.vertices))
            best = max(best, pairs[-1], key=_merit)
            pairs[-1] = pairs[-1]._replace(vertices=found.vertices[:0])
        if factor < 2 and found.upper_bound > (reached := max(floor, found.value)):
            factor = max(factor, _ROUNDING * found.upper_bound / reached)
        lines.append(line := Line(a, b, found.upper_bound))
        for gap in ((low, line), (line, high)):
            heapq.heappush(gaps, (-_worst_between(*gap), *gap))
        worst, low, high = heapq.heappop(gaps)
        if -worst <= factor * factor * (square := best.square):
            return Answer(best.vertices, square, max(-worst, square)), lines
        a, b, floor = _next_question(low, high, float(factor) * math.sqrt(square))
        nearest = max(pairs, key=lambda p: p.weight / (a * p.sources + b * p.targets))
        floor = max(floor, Fraction(nearest.weight, a * nearest.sources + b * nearest.targets))


def _merit(pair: Pair) -> tuple[Fraction, int, int]:
    return pair.square, pair.sources + pair.targets, pair.sources


def _stars(graph: Subgraph, left: int) -> list[Pair]:
    """The source with the most weight and its targets, and the same for a target."""
    g, degrees, stars = graph.lists, graph.degrees(), []
    for side, first in ((degrees[:left], 0), (degrees[left:], left)):
        v = first + int(side.argmax())
        others = g.adjacent[g.start[v] : g.stop[v]]
        others = others[np.diff(others, prepend=-1) > 0]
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
    first = root(low) / (2 * low.a * float(low.level))
    last = 2 * high.b * float(high.level) / root(high)
    middle, leeway = first * last, max((last / first) ** 0.2, 1 + 1e-7)
    least = max(Fraction(middle / leeway), Fraction(low.b, low.a))
    most = Fraction(middle * leeway)
    most = min(most, Fraction(high.b, high.a)) if high.a else most
    b, a = _simplest_between(*least.as_integer_ratio(), *most.as_integer_ratio())
    closing = reach / max(a * first + b / first, a * last + b / last)
    return a, b, _plain_level(max(closing, _DEEPEST * reach / (2 * math.sqrt(a * b))))


def _plain_level(level: float) -> Fraction:
    """A little lower, with some twenty bits, so that a flow's scale stays small."""
    parts = 1 << max(0, min(30, 20 - math.frexp(level)[1]))
    return Fraction(int(level * (1 - 1e-9) * parts), parts)


def _simplest_between(p: int, q: int, r: int, s: int) -> tuple[int, int]:
    """The fraction with the least terms that lies strictly between p/q and r/s, as its terms."""
    whole, p = divmod(p, q)
    r -= whole * s
    if r > s:
        return whole + 1, 1
    above, below = _simplest_between(s, r, q, p) if p else (s // r + 1, 1)
    return whole * above + below, above
