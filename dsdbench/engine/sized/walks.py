"""Local searches from many starts. Their effort is counted in work, so it is the same anywhere."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import MOST_LOAD
from dsdbench.engine.lists import Lists
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized import moves
from dsdbench.engine.sized.bounds import heaviest
from dsdbench.engine.sized.moves import Walks, Worth
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, frozen
from dsdbench.kernels.team import team_for

WORK = 2_000_000  # arcs and vertices looked at for each of `iterations`: a few milliseconds
_BATCH = 4  # searches that run side by side, and so cannot avoid each other's ground
_STARTS = 4  # for each of `iterations`, however little work they take
_MEMBER_WORK = 256  # the least that a search takes for each member of a large set
_PATIENCE = 3
_LAST_PATIENCE = 2  # for each of `iterations`, of the best set in the end
_SAMPLED = 20_000  # vertices of the greatest degrees whose clustering is estimated


class Found(NamedTuple):
    """Of two sets, the greater is the denser, and then the larger."""

    value: Fraction
    size: int
    vertices: tuple[int, ...]  # by their numbers in the whole graph


_Walked = tuple[Fraction, Array, int]  # a density, the members that have it, and the work done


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
        members = np.flatnonzero(np.isin(self._graph.ids, start))
        return self._named(*self._walks(members[None], self._aim, patience, 1)[0][:2])

    def explore(self, best: Found, bound: Fraction, iterations: int, threads: int) -> Found:
        """Grow sets from single vertices, until the work is done or the bound is met."""
        affordable = max(2, WORK * iterations // (_MEMBER_WORK * self._aim))
        starts, work = islice(self._starts(), min(_STARTS * iterations, affordable)), 0
        while best.value < bound and work < WORK * iterations:
            if not (batch := list(islice(starts, _BATCH))):
                break
            done = self._walks(np.array(batch)[:, None].copy(), self._aim, _PATIENCE, threads)
            for density, members, spent in done:
                self._seen[members], work = True, work + spent
                if density >= best.value:
                    best = max(best, self._named(density, members))
        if best.value < bound:
            best = max(best, self.improve(best.vertices, _LAST_PATIENCE * iterations))
        return best

    def _named(self, density: Fraction, members: Array) -> Found:
        return Found(density, len(members), tuple(self._graph.ids[np.sort(members)].tolist()))

    def _walks(self, starts: Array, k: int, patience: int, threads: int) -> list[_Walked]:
        """One from each row."""
        (g, scale, charges, costs), ratio = self._priced, self._ratio
        walks, done = Walks.blank(g, starts), []
        worth = Worth(charges, scale, costs, ratio.degree_sum, ratio.cost)
        moves.walk(team_for(threads, WORK), g, walks, worth, k, patience, self._sizes[0])
        for i, (work, size, total, cost) in enumerate(walks.tallies[:, 2:6].tolist()):
            density, members = ratio.density(total, cost), walks.rooms[i, 0, :size]
            if size < k:  # it is best at a smaller size, where swaps may do more
                denser, others, more = self._walks(np.sort(members)[None], size, patience, 1)[0]
                if self._named(denser, others) > self._named(density, members):
                    density, members = denser, others
                work += more
            done.append((density, members, work + self._graph.size))
        return done

    def _starts(self) -> Iterator[int]:
        """In turn by triangles, by heavy edges and by the heaviest. Known ground waits."""
        graph, aim, threads = self._graph, self._aim, self._ratio.threads
        chosen = np.argsort(-graph.degrees(), kind="stable")[:_SAMPLED]
        closed = np.empty(len(chosen), np.int64)
        moves.clustering(self._priced.lists, chosen, closed)
        heavy = heaviest(graph, 2 * aim, threads)[chosen] / self._priced.costs[chosen]
        scores = [closed * heavy, closed**2 * heavy, heavy]
        if (weight := graph.lists.weight).min(initial=1) < weight.max(initial=1):
            scores.append(heaviest(graph, 1, threads)[chosen])
        orders = [chosen[np.argsort(-score, kind="stable")] for score in scores]
        tried, seen = set[int](), self._seen
        untried = [(v for v in order.tolist() if v not in tried) for order in orders]
        unseen = [(v for v in order.tolist() if not (v in tried or seen[v])) for order in orders]
        while len(tried) < len(chosen):
            for turn in range(len(orders)):
                for v in islice(chain(unseen[turn] if turn else (), untried[turn]), 1):
                    tried.add(v)
                    yield v
