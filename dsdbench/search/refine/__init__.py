"""Refining: the groups that chance does not explain. docs/finding.md describes it on one page.

`chance` says how surprising a set is, `starts` where to look, and `climb` improves each start. Of
the candidates, those pass that are significant alone, and those that shuffles seldom match.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, compress

import numpy as np

from dsdbench.engine.answer import Answer, Finder
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each
from dsdbench.numbers import counted
from dsdbench.objectives.base import Objective
from dsdbench.search.chance import SIGNIFICANT, Chance, p_value
from dsdbench.search.refine import starts
from dsdbench.search.refine.climb import Candidate, Climber
from dsdbench.search.refine.overlaps import overlaps

EXACT = 10, 50  # the fewest and the most exact groups to start from
FALSE_SHARE = 0.02  # of the groups that pass together, as many as shuffles would give
_SHUFFLES = 2
_SAME = 0.8  # the overlap from which two groups are one, as in ClusterONE
_VARIANT = 0.2  # and from which they match, as complexes are scored
_SMALL = 5  # members. A larger variant that is not significant alone is only a looser copy
# Arcs and vertices looked at for each of `iterations`, in each of three rounds: for any graph, and
# for each of its arcs.
_WORK, _WORK_PER_ARC = 1 << 22, 2
_SETS = 1000  # that are worth another thread, which lists the edges again to count within them
_FINDER = Finder("refine", "refined by a heuristic")


def refined(
    objective: Objective, network: Network, exact: list[Answer], k: int
) -> tuple[list[Answer], str]:
    """The most telling first, each with the bound of the whole graph; and what to say of them."""
    rows, threads = (network.plain or network).edges(), objective.threads
    weights = None if rows.weights is None else rows.weights.scaled().units
    if weights is None and (network.plain or network).structure.multiplicity > 1:
        weights = np.ones(len(rows), np.int64)
    left = network.sides.left if network.sides else network.size
    chance = Chance.of(rows.pairs, weights, network.size, left, threads)
    effort = objective.question.settings.iterations
    found = _candidates(chance, [answer.vertices for answer in exact], effort, threads)
    found.sort(key=lambda x: x.score, reverse=True)

    def p(candidate: Candidate) -> float:
        first = int(np.searchsorted(candidate.vertices, left))
        second = len(candidate.vertices) - first
        sizes = (first - 1, second - 1) if second else (first - 2,)  # from the least that can be
        pairs = first * second or math.comb(first, 2)
        return p_value(candidate.excess, *sizes, pairs - candidate.edges + 1)

    sure = {id(x) for x in found if x.excess > 0 and p(x) < SIGNIFICANT}
    distinct, _ = _parted(found, network.size, _SAME)
    distinct.sort(key=lambda x: (id(x) in sure, _merit(x)), reverse=True)
    new, variants = _parted([x for x in distinct if id(x) in sure], network.size, _VARIANT)
    if len(new) < k and len(sure) < len(found):
        least = _least_excess(distinct, chance, effort, threads)
        passed = [x for x in distinct if id(x) in sure or x.excess >= least]
        new, variants = _parted(passed, network.size, _VARIANT)
    passed = [*new, *(x for x in variants if id(x) in sure or len(x.vertices) <= _SMALL)][:k]
    values = _values(objective, network, [x.vertices for x in passed])
    bound = max((answer.upper_bound for answer in exact), default=Fraction(0))
    answers = [
        Answer(x.vertices, value, bound, finder=_FINDER, p_value=p(x))
        for x, value in zip(passed, values, strict=True)
    ]
    if answers:
        return answers, _about(answers)
    nearest = max(found, key=lambda x: x.excess, default=None)
    return [], _all_clear(network, exact, nearest, p(nearest) if nearest else 1)


def _candidates(chance: Chance, exact: list[Array], effort: int, threads: int) -> list[Candidate]:
    if not len(chance.graph.neighbors):
        return []
    climber, work = Climber(chance), effort * (_WORK + _WORK_PER_ARC * len(chance.graph.neighbors))
    for vertices in exact:
        climber.from_set(vertices)
    if chance.left < len(chance.theta):  # two sides have no triangles
        rest = climber.from_circles(starts.by_squares(chance, threads), 2 * work, afresh=True)
    else:
        rest = climber.from_circles(starts.by_triangles(chance, threads), work, afresh=True)
        climber.from_circles(starts.by_squares(chance, threads), work // 4, afresh=True)
    climber.from_circles(rest, work, afresh=False)
    return [*climber.found.values()]


def _values(objective: Objective, network: Network, sets: list[Array]) -> list[Fraction]:
    lanes = min(objective.threads, len(sets) // _SETS + 1)
    own = each(lanes, lambda i: objective.values(network, sets[i::lanes]), range(lanes))
    return [own[i % lanes][i // lanes] for i in range(len(sets))]


def _merit(candidate: Candidate) -> float:
    """Its score alone would favour a large, loose crowd over a group that keeps to itself."""
    return candidate.score * candidate.inward**3 if candidate.score > 0 else candidate.score


def _least_excess(found: list[Candidate], chance: Chance, effort: int, threads: int) -> float:
    """The lowest at which shuffles have under `FALSE_SHARE` as many candidates as the graph."""
    if _SHUFFLES * FALSE_SHARE * len(found) < 1:  # so few prove nothing, whatever shuffles give
        return np.inf

    def luck(seed: int) -> list[float]:
        return [x.excess for x in _candidates(chance.shuffled(seed), [], effort, 1)]

    lucky = np.sort([*chain(*each(threads, luck, range(_SHUFFLES)))])
    own = np.sort([x.excess for x in found])
    false = (1 + len(lucky) - np.searchsorted(lucky, own)) / _SHUFFLES
    return own[false <= FALSE_SHARE * (len(own) - np.searchsorted(own, own))].min(initial=np.inf)


def _parted(found: Sequence[Candidate], size: int, most: float) -> list[list[Candidate]]:
    """Those that overlap no earlier one so much, and the others."""
    new = overlaps([x.vertices for x in found], size, most) < most
    return [[*compress(found, new)], [*compress(found, ~new)]]


def _about(answers: list[Answer]) -> str:
    text = "These groups were refined by a heuristic, and may overlap. The most telling is first."
    if weak := sum((x.p_value or 0) >= SIGNIFICANT for x in answers):
        text += (
            f" {weak:,} with p ≥ {SIGNIFICANT} pass only together: shuffles of the graph give "
            f"under {FALSE_SHARE:.0%} as many groups that are as good."
        )
    return text


def _all_clear(network: Network, exact: list[Answer], nearest: Candidate | None, p: float) -> str:
    text = (
        "Refining left no group: chance could explain each. It climbed from "
        f"{counted(len(exact), 'exact group', 'exact groups')}, and from the vertices with "
        "the most "
        "triangles and 4-cycles for their degrees."
    )
    if nearest is None and not exact:
        return text
    vertices = exact[0].vertices if nearest is None else nearest.vertices
    labels = ", ".join(map(repr, network.labels[vertices[:10]].tolist()))
    size = f"{len(vertices):,} vertices" + (f" and {nearest.edges:,} edges" if nearest else "")
    more = ", …" if len(vertices) > 10 else ""
    return f"{text} The nearest miss has {size}, and p = {p:.2g}: {labels}{more}."
