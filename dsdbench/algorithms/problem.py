"""What an algorithm is given, and what it returns."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from dsdbench.engine.bounds import Shape
from dsdbench.engine.passes import Rule, Trace, peel, prune
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import WrongAnswer
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property

# The ε of the passes that find a lower bound to prune by. A larger one saves passes here, and
# loses them again to a weaker bound.
SCOUTING = Fraction(1, 10)
SMALL = 1 << 19  # entries of the edge array; below this, the degrees stay in the cache


class Limits(NamedTuple):
    """Which sets may be an answer."""

    min_size: int | None = None
    max_size: int | None = None
    seeds: tuple[int, ...] = ()  # that it must contain, ascending
    hops: int = 0  # the most steps from a seed to any of its vertices

    @property
    def sized(self) -> bool:
        return bool(self.min_size or self.max_size)


@dataclass(frozen=True)
class Answer:
    """A vertex set, by its numbers in the whole graph, ascending."""

    vertices: Array
    density: Fraction
    upper_bound: Fraction
    passes: int | None = None
    core: int | None = None
    squared: bool = False  # the graph is directed, so the density and the bound are squares
    group: int | None = None  # its rank, from 1: the bound is for the graph without earlier groups
    limits: Limits | None = None  # the bound is for the sets within them
    price: Fraction | None = None  # under limits: the level, in units, whose split bounds them best
    clique: int | None = None  # the density counts cliques of so many vertices, and not edges


@dataclass(frozen=True)
class Levels:
    """A dense decomposition."""

    level: Array  # of each vertex, from 0 for the densest
    values: list[Fraction]  # of each level, falling
    exact: bool  # or else weights were rounded, and levels of nearly equal value may be confused


def edgeless(algorithm: str, vertices: int) -> Answer:
    """With no edges, every set has density 0, and the largest is all of them."""
    passes = min(vertices, 1) if algorithm == "bahmani" else None
    core = 0 if algorithm in ("densest-core", "cbds", "cbds++") else None
    return Answer(np.arange(vertices), Fraction(0), Fraction(0), passes, core)


class Prunable(Protocol):
    """A graph with at least one edge, here or on a cluster, that gives out its cores."""

    @property
    def shape(self) -> Shape: ...

    @property
    def small(self) -> bool:
        """Whether finding all cores costs less than finding out which to skip."""

    def lower_bound(self) -> Fraction:
        """The density of some subgraph, found cheaply."""

    def core(self, density: Fraction | int) -> Subgraph:
        """The core in which every vertex brings at least this density."""


class Problem:
    """A graph in this process's memory. Densities are in its units of weight and cost."""

    def __init__(self, whole: Subgraph, shape: Shape, threads: int, left: int = 0) -> None:
        self.whole, self.shape, self._threads = whole, shape, threads
        self.left = left  # the vertices of the first side: a directed graph's sources
        self.small = len(whole.lists.adjacent) < SMALL

    @staticmethod
    def of(network: Network, threads: int) -> "Problem":
        return Problem(
            Subgraph.of(network),
            Shape.of(network),
            threads,
            network.sides.left if network.sides else 0,
        )

    def check(self, answer: Answer) -> None:
        """Refuse an answer that facts at hand refute, rather than call it optimal."""
        whole = self.whole
        known = whole.density
        if answer.squared:
            known = Fraction(whole.degree_sum**2, 4 * self.left * (whole.size - self.left))
        if not len(answer.vertices) or not 0 < answer.density <= answer.upper_bound >= known:
            raise WrongAnswer(
                f"the solver gave {len(answer.vertices):,} vertices of density {answer.density} "
                f"and the bound {answer.upper_bound}, but a set of density {known} exists. "
                "This is a fault in dsdbench: please report it"
            )

    @cached_property
    def _scouted(self) -> Trace:
        return peel(self.whole, Rule.bahmani(SCOUTING, self.whole.degree_sum), self._threads)

    def lower_bound(self) -> Fraction:
        return self._scouted.best_density

    def core(self, density: Fraction | int) -> Subgraph:
        if density <= 0:
            return self.whole
        # The early passes removed only vertices that bring less, so their work is not done again.
        least = math.ceil(density) if self.whole.lists.cost is None else density
        start = [stage for stage in self._scouted.stages if stage.holds_core <= least][-1]
        return prune(start.graph, density, self._threads)
