"""The top groups: solve, remove, repeat.

A *round* finds groups in what is left: at least all of the greatest density, since the components
of the largest densest subgraph tie. It may find more. A locally densest subgraph touches nothing
denser, so it will be a group when its turn comes, and removing it early changes no other.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate

import numpy as np

from dsdbench import progress
from dsdbench.engine.answer import CLOSE, Answer
from dsdbench.engine.components import components
from dsdbench.engine.levels import find_pieces
from dsdbench.engine.ratio import Ratio, checked
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import induced
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.search.carving import Carving
from dsdbench.search.levels import ranked, summits
from dsdbench.search.seeds import TooFew, best_set

# Is given whether each vertex is left, and the most groups that can matter. Densest first.
Round = Callable[[Array, int], list[Answer]]

_POOL = Fraction(2, 3)  # of the density that a scouting of all that is left finds
_SINGLE = 10  # rounds of one solve each; a decomposition costs about as much as those


def top_groups(size: int, k: int, next_round: Round) -> list[Answer]:
    """Each bound is for the graph without the groups before it."""
    left, found, waiting = np.ones(size, np.bool_), list[Answer](), list[Answer]()
    while len(found) < k and (fresh := next_round(left, k - len(found))):
        left[np.concatenate([answer.vertices for answer in fresh])] = False
        waiting, top = sorted(waiting + fresh, key=_bound), _bound(fresh[0])
        due = bisect_left(waiting, top, key=_bound)
        found, waiting = found + _ranked(waiting[due:]), waiting[:due]
        progress.report(min(len(found), k), k)
    found = (found + _ranked(waiting))[:k]
    if all(x.value is x.upper_bound or x.value == x.upper_bound for x in found):
        return found
    # Rounding or a search may find a denser group later. A bound holds from its own place on.
    order = sorted(range(len(found)), key=lambda i: -found[i].value)
    earliest = list(accumulate(reversed(order), min))[::-1]
    return [
        found[i]._replace(upper_bound=found[first].upper_bound, price=found[first].price)
        for i, first in zip(order, earliest, strict=True)
    ]


def _bound(answer: Answer) -> tuple[float, Fraction]:
    """A key that starts with a float spares most comparisons of fractions."""
    return (bound := answer.upper_bound).numerator / bound.denominator, bound


def _ranked(answers: list[Answer]) -> list[Answer]:
    """By bound, then densest first, then larger first, then by least vertex."""
    return sorted(
        answers,
        key=lambda x: (
            _bound(x),
            float(x.value),
            x.value,
            len(x.vertices),
            -int(x.vertices[0]),
        ),
        reverse=True,
    )


def rounds_of(objective: Objective, network: Network) -> Round:
    question, afresh = objective.question, partial(_afresh, objective, network)
    if question.min_size or question.objective == "directed":
        return afresh
    if question.objective != "edges":
        return _ByComponents(objective, network).next_round
    if not question.max_size:
        return _Pool(objective, network).next_round
    return Carving(network, question.max_size, objective.threads, afresh).next_round


def _afresh(objective: Objective, network: Network, left: Array, most: int) -> list[Answer]:
    ids = np.flatnonzero(left)
    rest = network if left.all() else induced(network, ids, objective.threads)
    try:
        best = best_set(objective, rest)
    except TooFew:
        if rest is network:
            raise
        return []
    if best.value <= 0:
        return []
    found = _that_fit(objective, rest, best, most) if objective.question.sized else []
    found = found or groups_in(objective, induced(rest, best.vertices), best, most)
    return [answer.renumbered(ids) for answer in found]


def _that_fit(objective: Objective, rest: Network, best: Answer, most: int) -> list[Answer]:
    """If the limits cost nothing, every group without limits that keeps to them is as good."""
    if best.value != (best.price or best.upper_bound) or not rest.exact or most == 1:
        return []
    question = objective.question
    free = objective_of(replace(question, min_size=None, max_size=None))
    whole = free.solve(rest)
    found = groups_in(free, induced(rest, whole.vertices), whole, rest.size)
    sizes = range(question.min_size or 1, (question.max_size or rest.size) + 1)
    return [x for x in found if len(x.vertices) in sizes and x.value == best.value][:most]


def groups_in(objective: Objective, inner: Network, best: Answer, most: int) -> list[Answer]:
    """The components of an answer, whose subgraph is `inner`.

    Under size limits they may not tie. Then the answer gives way only to those that are as dense,
    and are large enough.
    """
    roots, question = objective.roots(inner), objective.question
    if not roots.any():
        return [best]
    most = inner.size if question.sized else most
    members, _ = ranked(roots, np.zeros(inner.size, np.int32), most)
    members = [own for own in members if len(own) >= (question.min_size or 1)]
    pieces = [
        best._replace(vertices=best.vertices[own], value=density)
        for own, density in zip(members, objective.values(inner, members), strict=True)
    ]
    if not question.sized:
        return _ranked(pieces)
    first = _ranked(pieces)[:1]
    return first if first and first[0].value >= best.value else [best]


class _ByComponents:
    """No group spans two components, so a long list is sought in each by itself."""

    def __init__(self, objective: Objective, network: Network) -> None:
        self._objective, self._network, self._rounds = objective, network, 0
        self._open = np.ones(network.size, np.bool_)  # in a component that may still hold a group

    def next_round(self, left: Array, most: int) -> list[Answer]:
        self._rounds += 1
        objective, ids = self._objective, np.flatnonzero(left & self._open)
        if self._rounds <= _SINGLE or most <= _SINGLE or not len(ids):
            return _afresh(objective, self._network, left, most)
        rest, found = induced(self._network, ids, objective.threads), []
        roots = (
            components(Subgraph.of(rest)) if isinstance(rest, Network) else objective.roots(rest)
        )
        if np.count_nonzero(np.bincount(roots) > 1) > most:  # most of them will not be asked for
            return _afresh(objective, self._network, left, most)
        for own in ranked(roots, np.zeros(rest.size, np.int32), rest.size)[0]:
            part = induced(rest, own) if len(own) > 1 or rest.reading.loops != "drop" else None
            groups = part and _afresh(objective, part, np.ones(len(own), np.bool_), len(own))
            found += [group.renumbered(ids[own]) for group in groups or ()]
            self._open[ids[own]] = bool(groups)
        return sorted(found, key=_bound, reverse=True)


class _Pool:
    """The fast path for edges: rounds draw on one core of what is left, while it has groups."""

    def __init__(self, objective: Objective, network: Network) -> None:
        self._objective, self._threads, self._rounds = objective, objective.threads, 0
        self._start(network, np.arange(network.size))

    def _start(self, network: Network, ids: Array) -> None:
        self._network, self._ids, self._rest = network, ids, Subgraph.of(network)
        self._pool: Subgraph | None = None
        self._floor = Fraction(0)  # the pool holds every group that is at least as dense

    def next_round(self, left: Array, most: int) -> list[Answer]:
        own, self._rounds = left[self._ids], self._rounds + 1
        found = self._draw(self._kept(self._pool, own), most) if self._pool else []
        if not found:
            self._rest = self._kept(self._rest, own)
            if not self._rest.degree_sum:
                return []
            ratio = Ratio(self._rest, self._threads)
            self._floor = _POOL * ratio.lower_bound()
            found = self._draw(ratio.core(self._floor), most)
            checked(found[0] if found else Answer(own[:0], Fraction(0), Fraction(0)), Fraction(0))
        if (
            self._network.rounded
            and not own.all()
            and found[0].upper_bound > CLOSE * found[0].value
        ):
            rest = np.flatnonzero(own)  # whose weights are too small for the unit that suited all
            self._start(induced(self._network, rest, self._threads), self._ids[rest])
            return self.next_round(left, most)
        return found if len(own) == len(left) else [x.renumbered(self._ids) for x in found]

    def _kept(self, graph: Subgraph, left: Array) -> Subgraph:
        stays = left[graph.original(np.arange(graph.size))]
        return graph if stays.all() else graph.induced(stays, self._threads)

    def _draw(self, pool: Subgraph, most: int) -> list[Answer]:
        """The groups that the pool shows to be at least as dense as its floor."""
        self._pool, network, threads = pool, self._network, self._threads
        if not pool.degree_sum:
            return []
        if self._rounds > _SINGLE and most > _SINGLE and network.exact:
            self._pool = pool = Ratio(pool, threads).core(self._floor)
            levels = find_pieces(pool.without_repeats().detached(), threads).levels()
            if levels.exact:
                values, unit = levels.values, network.density_unit
                high = levels.level < bisect_left(values, True, key=self._floor.__gt__)
                self._pool = pool.induced(high, threads)  # values only fall, so the rest can wait
                tops = [x for x in summits(pool, levels, pool.size, threads)[0] if high[x[0]]]
                ranks = levels.level[[x[0] for x in tops]].tolist()
                ids = pool.original(np.arange(pool.size))
                heights = {rank: values[rank] * unit for rank in set(ranks)}
                return [
                    Answer(ids[x], heights[i], heights[i]) for x, i in zip(tops, ranks, strict=True)
                ]
        ratio = Ratio(pool, threads)
        best = ratio.solve(max(self._floor, ratio.lower_bound()))
        if not len(best.vertices):
            return []
        inner = pool.induced(np.isin(pool.original(np.arange(pool.size)), best.vertices), threads)
        members = ranked(components(inner), np.zeros(inner.size, np.int32), most)[0]
        members, best = [inner.ids[own] for own in members], self._objective.in_truth(network, best)
        tied = best.value == best.upper_bound and network.exact
        densities = (
            [best.value] * len(members) if tied else self._objective.values(network, members)
        )
        found = [Answer(x, y, best.upper_bound) for x, y in zip(members, densities, strict=True)]
        return _ranked(found)
