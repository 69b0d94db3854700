"""Local searches from many starts. Their effort is counted in work, so it is the same anywhere."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import MOST_LOAD
from dsdbench.engine.lists import Lists
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized import moves
from dsdbench.engine.sized.bounds import heaviest
from dsdbench.engine.sized.moves import Walk, Worth
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, frozen
from dsdbench.kernels.threads import for_each

WORK = 2_000_000  # arcs and vertices looked at for each of `iterations`: a few milliseconds
_BATCH = 4  # searches that run side by side, and so cannot avoid each other's ground
_STARTS = 4  # for each of `iterations`, however little work they take
_MEMBER_WORK = 256  # the least that a search takes for each member of a large set
_SHARED = 60_000  # the work of a graph's scan above which a search is worth another thread
_HUGE = 1 << 18  # members: such a search takes a second, and only one thread hears Ctrl-C
_PATIENCE = 3
_LAST_PATIENCE = 2  # for each of `iterations`, of the best set in the end
_SAMPLED = 20_000  # vertices of the greatest degrees whose clustering is estimated


class Found(NamedTuple):
    """Of two sets, the greater is the denser, and then the larger."""

    density: Fraction
    size: int
    vertices: tuple[int, ...]  # by their numbers in the whole graph


def spelled_out(graph: Subgraph) -> Subgraph:
    """With a weight for each arc and a loop for each vertex: one kernel then serves all graphs."""
    graph = graph.without_repeats()
    g = graph.lists
    loops = g.loops.astype(np.int64) if len(g.loops) else np.zeros(graph.size, np.int64)
    weight = np.ones(len(g.adjacent), np.int64) if g.weight is None else g.weight
    lists = Lists(g.start, g.stop, g.adjacent, loops, weight, g.cost).frozen()
    ids = graph.ids if len(graph.ids) else frozen(np.arange(graph.size, dtype=np.uint32))
    return Subgraph(lists, graph.degree_sum, ids)


class Priced(NamedTuple):
    """A graph without costs, in which a set's degree sum is its weight less its cost at a price."""

    lists: Lists
    scale: int  # of the weights
    charges: Array  # taken from each vertex's loop; rounded down
    costs: Array

    @staticmethod
    def of(graph: Subgraph, price: Fraction) -> "Priced":
        """Without costs, sets of one size pay the same, so nothing is charged."""
        g = graph.lists
        if g.cost is None:
            return Priced(g, 1, np.zeros(graph.size, np.int64), np.ones(graph.size, np.int64))
        most = MOST_LOAD // (graph.size + 1)  # a dearer vertex is only flattered
        scale = min(price.denominator, max(1, most // (graph.degree_sum + 1)))
        charges = g.cost.astype(object) * (2 * scale * price.numerator) // price.denominator
        charges = np.minimum(charges, most).astype(np.int64)
        lists = Lists(g.start, g.stop, g.adjacent, scale * g.loops - charges, scale * g.weight)
        return Priced(lists.frozen(), scale, charges, np.array(g.cost))


class SizeSearch:
    """For sets of `sizes` vertices of `graph`, which is a part of the ratio's, spelled out."""

    def __init__(
        self, ratio: Ratio, graph: Subgraph, sizes: range, aim: int, price: Fraction
    ) -> None:
        """A search first goes to the size `aim`, and then tries the smaller ones.

        `price` is near the density that is looked for.
        """
        self._ratio, self._graph, self._sizes, self._aim = ratio, graph, sizes, aim
        self._priced = Priced.of(graph, price)
        self._seen = np.zeros(graph.size, np.bool_)

    def improve(self, start: Sequence[int] | Array, patience: int = _PATIENCE) -> Found:
        """`start` is by the numbers in the whole graph."""
        ids = self._graph.ids
        return self._walk(np.flatnonzero(np.isin(ids, start)), self._aim, patience)[0]

    def explore(self, best: Found, bound: Fraction, iterations: int, threads: int) -> Found:
        """Grow sets from single vertices, until the work is done or the bound is met."""
        affordable = max(2, WORK * iterations // (_MEMBER_WORK * self._aim))
        starts, work = islice(self._starts(), min(_STARTS * iterations, affordable)), 0
        while best.density < bound and work < WORK * iterations:
            done: list[tuple[Found, int]] = []
            if not (batch := list(islice(starts, _BATCH))):
                break
            team = threads if self._graph.work > _SHARED and self._aim < _HUGE else 1
            for_each(min(team, _BATCH), lambda v, done=done: done.append(self._from(v)), batch)  # type: ignore[misc]
            for found, spent in done:
                self._seen[np.searchsorted(self._graph.ids, found.vertices)] = True
                best, work = max(best, found), work + spent
        if best.density < bound:
            best = max(best, self.improve(best.vertices, _LAST_PATIENCE * iterations))
        return best

    def _from(self, v: int) -> tuple[Found, int]:
        return self._walk(np.array([v]), self._aim, _PATIENCE)

    def _walk(self, start: Array, k: int, patience: int) -> tuple[Found, int]:
        (g, scale, charges, costs), ratio = self._priced, self._ratio
        walk, worth = Walk.blank(g), Worth(charges, scale, costs, ratio.degree_sum, ratio.cost)
        size, total, cost = moves.walk(
            self._graph.team(1), g, walk, worth, start, k, patience, self._sizes[0]
        )
        members = np.sort(walk.pool[:size])
        found = Found(ratio.density(total, cost), size, tuple(self._graph.ids[members].tolist()))
        work = int(walk.tally[2]) + self._graph.size
        if size < k:  # it is best at a smaller size, where swaps may do more
            again, more = self._walk(members, size, patience)
            return max(found, again), work + more
        return found, work

    def _starts(self) -> Iterator[int]:
        """In turn by triangles, by heavy edges and by the heaviest. Known ground waits."""
        graph, aim = self._graph, self._aim
        chosen = np.argsort(-graph.degrees(), kind="stable")[:_SAMPLED]
        closed = np.empty(len(chosen), np.int64)
        moves.clustering(self._priced.lists, chosen, closed)
        heavy = heaviest(graph, 2 * aim)[chosen] / self._priced.costs[chosen]
        scores = [closed * heavy, closed**2 * heavy, heavy]
        if (weight := graph.lists.weight).min(initial=1) < weight.max(initial=1):
            scores.append(heaviest(graph, 1)[chosen])
        orders = [chosen[np.argsort(-score, kind="stable")] for score in scores]
        tried = np.zeros(graph.size, np.bool_)
        while not tried[chosen].all():
            for turn, order in enumerate(orders):
                waiting = order[~tried[order]]
                fresh = waiting[~self._seen[waiting]] if turn else waiting
                for v in (fresh if len(fresh) else waiting)[:1].tolist():
                    tried[v] = True
                    yield v
