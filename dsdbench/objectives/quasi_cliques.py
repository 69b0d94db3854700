"""The set with the greatest *surplus*: its edges, less the share α of its pairs.

This is NP-hard. The search is that for a size, from the best set that a peeling sees. No k vertices
have more than ρ*·k edges, nor more edges than pairs, which gives the bound.

Tsourakakis, Bonchi, Gionis, Gullo and Tsiarli, "Denser than the Densest Subgraph", 2013.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.cohesion.starts import tight_sets
from dsdbench.engine.answer import NOBODY, Answer
from dsdbench.engine.ordering import by_degree
from dsdbench.engine.passes import prune
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized import complete
from dsdbench.engine.sized.walks import WORK, Found, SizeSearch, spelled_out
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import simplified
from dsdbench.graph.network import Network
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array
from dsdbench.numbers import rounded_up, with_fraction
from dsdbench.objectives.base import Fields, Objective
from dsdbench.objectives.edges import EdgeDensity
from dsdbench.question import Question

# Times the best size so far: a search shrinks a set to its best size, but grows none.
_AIMS = 1.5, 1
_TIGHT_WORK = 4  # times that of the local searches, for the cliques and trusses to start from
_NEARBY = 2  # sizes on either side of the best, which are tried until none is better


class _Surplus(Ratio):
    """What the searches for a size take for a density is here a surplus."""

    def __init__(self, edges: Ratio, alpha: Fraction) -> None:
        super().__init__(edges.graph, edges.threads, edges.degree_sum, edges.cost)
        self.alpha = alpha

    def density(self, degree_sum: int, cost: int) -> Fraction:
        return Fraction(self.degree_sum + degree_sum, 2) - self.alpha * math.comb(
            self.cost + cost, 2
        )

    def roughly(self, degree_sums: Array, costs: Array) -> Array:
        sizes = costs + float(self.cost)
        return (self.degree_sum + degree_sums - float(self.alpha) * sizes * (sizes - 1)) / 2

    def needed(self, density: Fraction, cost: int) -> Fraction:
        return 2 * (density - self.density(0, cost))

    def holding(self, surplus: Fraction) -> Subgraph:
        """The core that holds every optimal set, if this surplus can be had."""
        size = math.isqrt(
            int(2 * max(surplus, Fraction(0)) / (1 - self.alpha))
        )  # less 1, even of a clique
        least = math.ceil(self.alpha * size)
        return spelled_out(prune(self.graph, least, self.threads) if least else self.graph)


class QuasiCliques(Objective):
    measure = "surplus"
    weighs = peels = False

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.alpha, self.is_exact = question.parameter, False

    def _edges(self, network: Network, seeds: Array, others: Array) -> Ratio:
        return EdgeDensity(self.question).ratio(simplified(network, self.threads), seeds, others)

    def solve(self, network: Network) -> Answer:
        return self.solve_around(network, NOBODY, np.arange(network.size))

    def solve_around(self, network: Network, seeds: Array, others: Array) -> Answer:
        edges = self._edges(network, seeds, others)
        ratio, fewest = _Surplus(edges, self.alpha), others[: not len(seeds)]
        best = Found(ratio.density(0, len(fewest)), len(fewest), tuple(fewest.tolist()))
        if not edges.graph.degree_sum:
            return Answer(fewest, best.value, best.value, price=Fraction(0))
        densest, iterations = edges.solve(), self.question.settings.iterations
        bound = self._bound(densest.upper_bound, len(seeds), len(others))
        best = self._searched(ratio, best, bound)
        if best.value < bound and (core := ratio.holding(best.value)).size <= complete.MOST:
            best, proven = complete.search_all(ratio, core, range(core.size + 1), best, iterations)
            bound = best.value if proven else bound
        return Answer(np.array(best.vertices, "i8"), best.value, bound, price=densest.upper_bound)

    def _bound(self, density: Fraction, seeds: int, others: int) -> Fraction:
        """The greatest surplus, if no set is denser than this."""
        best = None
        for size in range(seeds, seeds + others + 1):
            edges = min(math.comb(size, 2), math.floor(density * size))
            surplus = edges - self.alpha * math.comb(size, 2)
            best = surplus if best is None else max(best, surplus)
            if size > 2 * density + 1 and self.alpha * size > density + 1:
                break  # it is no clique, and one more vertex costs more than it can bring
        return best or Fraction(0)

    def _searched(self, ratio: _Surplus, best: Found, bound: Fraction) -> Found:
        peeled = by_degree(ratio.graph, np.zeros(ratio.graph.size))
        sums = np.cumsum(peeled.taken[::-1]) * 2 // peeled.unit
        size = int(ratio.roughly(sums, np.arange(1, len(sums) + 1)).argmax()) + 1
        last = np.sort(ratio.graph.original(peeled.order[::-1][:size]))
        best = max(best, Found(ratio.density(int(sums[size - 1]), size), size, (*last.tolist(),)))

        def search(size: float) -> SizeSearch:
            aim = min(core.size, max(1, int(size)))
            return SizeSearch(ratio, core, range(1, aim + 1), aim, bound)

        if best.value < bound and (core := ratio.holding(best.value)).size:
            work = _TIGHT_WORK * WORK * self.question.settings.iterations
            for start in tight_sets(core, work, self.threads):
                best = max(best, *(search(x * len(start) + 1).improve(start) for x in _AIMS))
        for factor in _AIMS:
            if best.value < bound and (core := ratio.holding(best.value)).size:
                effort = self.question.settings.iterations, self.threads
                best = search(factor * best.size + 1).explore(best, bound, *effort)
        before = None
        for _ in range(self.question.settings.iterations):
            if before == best or best.value >= bound or not core.size:
                break
            before, sizes = best, range(best.size - _NEARBY, best.size + _NEARBY + 1)
            best = max(best, *(search(size).improve(before.vertices) for size in sizes))
        return best

    def roots(self, inner: Network) -> Array:
        """A set in pieces would gain by losing one."""
        return np.zeros(inner.size, np.uint32)

    def in_truth(self, network: Any, answer: Answer) -> Answer:
        return answer

    def count(self, network: Network, vertices: Array) -> Fraction:
        return Fraction(int(network.partners(vertices).sum()), 2)

    def counts(self, copies: Network, sets: Sets) -> list[Fraction]:
        return [Fraction(x, 2) for x in sets.sums(copies.partners(np.arange(copies.size))).tolist()]

    def valued(self, count: Fraction, cost: Fraction | int, sizes: list[int]) -> Fraction:
        return count - self.alpha * math.comb(sum(sizes), 2)

    def strengths(self, network: Network, vertices: Array) -> Array:
        return simplified(network, self.threads).ties(vertices)

    def weight(self, answer: Answer, cost: Fraction, sizes: list[int]) -> Fraction:
        return answer.value + self.alpha * math.comb(sum(sizes), 2)

    def prove(self, network: Network, answer: Answer) -> Fields:
        seeds, hops, network = answer.seeds, self.question.hops, simplified(network, self.threads)
        others = network.around(seeds, hops)
        graph = (edges := self._edges(network, seeds, others)).graph.detached()
        split = Ratio(graph, self.threads).split(answer.price or Fraction(0))
        claim = {"kind": "quasi-clique", "alpha": str(self.alpha), "hops": hops} | split.fields()
        carried = Fraction(edges.degree_sum, 2), split.loads(graph), split.units
        bound = self._bound(self.proven(network, seeds, others, *carried), len(seeds), len(others))
        return claim | {"upper_bound": bound}

    def suffix(self, origin: Any) -> str:
        return ""

    def attributes(self, answer: Answer) -> Fields:
        """`upper_bound` is for the density of the sets of its size."""
        size, surpluses = len(answer.vertices), (answer.value, answer.upper_bound)
        density, bound = ((x + self.alpha * math.comb(size, 2)) / (size or 1) for x in surpluses)
        own = {"surplus": answer.value, "surplus_bound": answer.upper_bound}
        return own | {"density": density, "upper_bound": bound, "quasi_clique": self.alpha}

    def fields(self, answer: Answer) -> Fields:
        shown = self.attributes(answer)
        exact = {x: str(shown[x]) for x in ("surplus", "surplus_bound", "quasi_clique")}
        return {"fraction": str(shown["density"])} | exact

    def text(self, answer: Answer, short: bool = False) -> str:
        value = answer.value
        return super().text(answer, short) if value >= 0 else f"-{with_fraction(-value)}"

    def limit(self, answer: Answer) -> str:
        return f"none has more than {rounded_up(max(answer.upper_bound, Fraction(0)))}"

    def gap(self, answer: Answer) -> Fraction:
        return min(Fraction(1), super().gap(answer)) if answer.upper_bound > 0 else Fraction(1)
