"""The engine's one entry: the largest set S with the greatest (w(S) + w₀) / (c(S) + c₀).

`Ratio.solve` takes three steps.

1. Guess. Some set's ratio is a lower bound, and `guesses.py` finds one near the optimum.
2. Prune. A vertex that brings less than the guess is in no best set.
3. Cut, by Dinkelbach's method. The side of a cut at the guess is a better set, whose ratio is the
   next guess. When no weight is stuck on that side, there is no better one.

A flow works in whole numbers, in which each vertex's *sink* is what it may keep at the guess. Where
those would overflow, the sinks are rounded down, and the bound allows for that.

Hochbaum, "Flow is Best, Fast and Scalable: The Incremental Parametric Cut for Maximum Density and
Other Ratio Subgraph Problems", 2024.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction

import numpy as np

from dsdbench.engine import guesses, splits
from dsdbench.engine.answer import NOBODY, Answer
from dsdbench.engine.bounds import Shape
from dsdbench.engine.cuts import Cuts
from dsdbench.engine.locality import Kind, kind_of, localised
from dsdbench.engine.passes import Rule, Trace, peel, prune
from dsdbench.engine.stars import prune_stars, trials
from dsdbench.engine.subgraph import Subgraph, has_shrunk
from dsdbench.errors import WrongAnswer
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array

# The ε of the passes that find a lower bound to prune by. A larger one saves passes here, and
# loses them again to a weaker bound.
SCOUTING = Fraction(1, 10)
SMALL = 1 << 19  # entries of the edge array; below this, the degrees stay in the cache
_FEW_LEVELS = 16  # neighbours at most, as on roads: then too, skipping low cores saves nothing
_SLACK = Fraction(1, 1 << 40)  # hides how much was rounded, which depends on the way taken


class Solver(ABC):
    """The three steps, in whole units, for a graph that is here or on a cluster.

    `degree_sum` is 2·w₀ and `cost` is c₀: a part that is in every set.
    """

    shape: Shape  # of the whole graph, for the bounds of the approximations

    def __init__(self, threads: int, degree_sum: int = 0, cost: int = 0) -> None:
        self.threads, self.degree_sum, self.cost = threads, degree_sum, cost

    @abstractmethod
    def lower_bound(self) -> Fraction:
        """The density of some subgraph, found cheaply. The graph must have an edge."""

    @abstractmethod
    def core(self, density: Fraction | int) -> Subgraph:
        """The core in which every vertex brings at least this density."""

    def density(self, degree_sum: int, cost: int) -> Fraction:
        """The ratio of a set that has these."""
        return Fraction(self.degree_sum + degree_sum, 2 * (self.cost + cost) or 1)

    def solve(self, floor: Fraction | None = None) -> Answer:
        """The best set. If it falls short of `floor`, that is the bound, and the set is empty."""
        floor = self.lower_bound() if floor is None else floor
        core = self.core(floor)
        if known := guesses.without_a_flow(core, floor):
            return known
        graph, guess, kind, potentials = guesses.prepare(core, floor, self.threads)
        if kind is Kind.THIN:
            return self._solve_thin(graph, guess)
        graph = graph if kind is Kind.SMALL_WORLD else localised(graph)
        return self._dinkelbach(Cuts(graph, self.threads, kind, potentials), guess)

    def _solve_thin(self, graph: Subgraph, guess: Fraction) -> Answer:
        """Pruning by too high a density leaves a small sample, whose optimum is a good guess."""

        def solved(left: Subgraph, guess: Fraction) -> Answer:
            left = localised(prune_stars(left, guess, self.threads))
            return self._dinkelbach(Cuts(left, self.threads, Kind.THIN), max(guess, left.density))

        stages = trials(graph, guess, self.threads)
        too_high, sample = stages[-1]
        if 2 * sample.size < graph.size:  # or it would cost as much as the whole
            best = solved(sample, guess)
            if len(best.vertices) and best.value >= too_high:  # it was not too high after all
                return best
            guess = max(guess, best.value)
        return solved([left for density, left in stages if density <= guess][-1], guess)

    def _dinkelbach(self, cuts: Cuts, guess: Fraction) -> Answer:
        if not cuts.graph.size:
            return Answer(NOBODY, self.density(0, 0), guess)
        while True:
            cuts.aim(guess)
            # A `hasty` flow may stop at the first weight that is stuck. That shows a better set
            # only if the sinks are exact, and no part is fixed.
            exact = not cuts.capacities.fraction
            stuck = cuts.cut(any_cut=cuts.hasty and exact and not self.cost)
            graph, cost = cuts.graph, cuts.graph.cost_of(cuts.side)
            weight = guess * cost + stuck if exact else graph.weight_of(cuts.side, self.threads)
            if (density := self.density(int(2 * weight), cost)) <= guess:
                break
            guess = density
            cuts.shrink()
        # Only sinks that were rounded down can leave some weight to spare.
        if (spare := stuck + Fraction(self.degree_sum, 2) - guess * self.cost) > 0:
            guess += max(guess * _SLACK, spare / (self.cost or graph.least_cost))
        side = cuts.side & (graph.lists.cost > 0) if graph.has_free_vertices else cuts.side
        return Answer(np.sort(graph.original(side.nonzero()[0])), density, guess)


class Ratio(Solver):
    """For a graph that is here."""

    def __init__(self, graph: Subgraph, threads: int, degree_sum: int = 0, cost: int = 0) -> None:
        super().__init__(threads, degree_sum, cost)
        self.graph = graph
        self.small = len(graph.lists.adjacent) < SMALL
        self.free = graph.has_free_vertices
        self.floor = Fraction(0)  # a ratio that some set is known to have
        self._scouted: Trace | None = None

    @staticmethod
    def of(network: Network, threads: int) -> "Ratio":
        ratio = Ratio(Subgraph.of(network), threads).shaped(Shape.of(network))
        ratio.small |= network.structure.longest <= _FEW_LEVELS
        return ratio

    def shaped(self, shape: Shape) -> "Ratio":
        self.shape = shape
        return self

    def roughly(self, degree_sums: Array, costs: Array) -> Array:
        """The same for many sets, as floats."""
        return (degree_sums + float(self.degree_sum)) / (2 * (costs + float(self.cost)))

    def needed(self, density: Fraction, cost: int) -> Fraction:
        """The sum of degrees that gives a set of this cost this ratio."""
        return 2 * density * (self.cost + cost) - self.degree_sum

    def lower_bound(self) -> Fraction:
        if self._scouted is None:
            rule = Rule.bahmani(SCOUTING, self.graph.degree_sum)
            self._scouted = peel(self.graph, rule, self.threads)
        return self._scouted.best_density

    def level_to_prune(self) -> int:
        """One whose core holds the densest set. It is 0 where that would only copy the graph."""
        level = 0 if self.small else math.ceil(self.lower_bound())
        return level if level and level > math.ceil(self.graph.density) else 0

    def core(self, density: Fraction | int) -> Subgraph:
        graph = self.graph
        if self._scouted and density > 0:  # its early passes removed only those that bring less
            least = math.ceil(density) if graph.lists.cost is None else density
            graph = [stage for stage in self._scouted.stages if stage.holds_core <= least][-1].graph
        return prune(graph, density, self.threads)

    def solve(self, floor: Fraction | None = None, warm: Cuts | None = None) -> Answer:
        """`warm` has a flow on this graph to go on from; `floor` is then the first guess."""
        if warm is not None:
            return self._dinkelbach(warm, floor or self.floor)
        if self.cost or self.free:
            return self._solve_unaided()
        return super().solve(floor)

    def split(self, level: Fraction, pruned: bool = True) -> splits.Split:
        """The edges shared out so that no vertex carries more than `level` for its cost."""
        return splits.split_under(self.graph, level, pruned, self.threads)

    def _solve_unaided(self) -> Answer:
        """The usual guesses know of no fixed part, and degrees say nothing beside free vertices."""
        graph, guess = self.graph, max(self.floor, self.density(0, 0))
        while True:
            before, guess = graph.size, max(guess, self.density(graph.degree_sum, graph.cost))
            graph = graph if graph.has_free_vertices else prune(graph, guess, self.threads)
            if not has_shrunk(graph.size, before):
                graph = graph.without_repeats()
                return self._dinkelbach(Cuts(graph, self.threads, kind_of(graph)), guess)


def checked(answer: Answer, known: Fraction) -> Answer:
    """Refuse an answer that a density which some set has refutes, rather than call it optimal."""
    if not len(answer.vertices) or not 0 < answer.value <= answer.upper_bound >= known:
        raise WrongAnswer(
            f"the solver gave {len(answer.vertices):,} vertices of density {answer.value} "
            f"and the bound {answer.upper_bound}, but a set of density {known} exists. "
            "This is a fault in dsdbench: please report it"
        )
    return answer
