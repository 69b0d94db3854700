"""What an algorithm is given, and what it returns."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Protocol

from dsdbench.engine.bounds import Shape
from dsdbench.engine.passes import Rule, Trace, peel
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import Graph
from dsdbench.kernels.jit import Array

# The ε of the passes that find a lower bound to prune by. A larger one saves passes here, and
# loses them again to a weaker bound.
SCOUTING = Fraction(1, 10)
SMALL = 1 << 19  # entries of the edge array; below this, the degrees stay in the cache


@dataclass(frozen=True)
class Answer:
    """A vertex set, by its numbers in the whole graph, ascending."""

    vertices: Array
    density: Fraction
    upper_bound: Fraction
    passes: int | None = None
    core: int | None = None


class Prunable(Protocol):
    """A graph with at least one edge, here or on a cluster, that gives out its cores."""

    @property
    def shape(self) -> Shape: ...

    @property
    def small(self) -> bool:
        """Whether finding all cores costs less than finding out which to skip."""

    def lower_bound(self) -> Fraction:
        """The density of some subgraph, found cheaply."""

    def core(self, k: int) -> Subgraph:
        """The k-core."""


def prune(graph: Subgraph, k: int, threads: int) -> Subgraph:
    """The k-core of `graph`."""
    return peel(graph, Rule(k - 1), threads).survivors(threads) if k > 0 else graph


class Problem:
    """A graph in this process's memory."""

    def __init__(self, graph: Graph, threads: int) -> None:
        self.whole = Subgraph.of(graph)
        self.shape = Shape(graph._multiplicity, graph._max_loop_degree, graph._max_degree)
        self.small = len(graph.neighbors) < SMALL
        self._threads = threads

    @cached_property
    def _scouted(self) -> Trace:
        return peel(self.whole, Rule.bahmani(SCOUTING, self.whole.degree_sum), self._threads)

    def lower_bound(self) -> Fraction:
        return self._scouted.best_density

    def core(self, k: int) -> Subgraph:
        if k <= 0:
            return self.whole
        # The early passes removed only degrees below k, so their work need not be done again.
        start = [stage for stage in self._scouted.stages if stage.holds_core <= k][-1]
        return prune(start.graph, k, self._threads)
