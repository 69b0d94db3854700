"""What a graph of pairs and a hypergraph share: numbered vertices, weights in units, and costs."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.amounts import Amounts, Scaled
from dsdbench.graph.edges import Edges, Hyperedges, Sides
from dsdbench.graph.provenance import NOWHERE, Provenance
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.options import Reading


class Rows(NamedTuple):
    """Every row that counts, with its true weight."""

    pairs: Array
    weights: Amounts


class Costs(NamedTuple):
    true: Amounts
    scaled: Scaled


@dataclass(frozen=True, eq=False, kw_only=True)
class AnyNetwork(ABC):
    """Sets of vertices are distinct numbers, ascending."""

    labels: Array
    reading: Reading
    notes: tuple[str, ...] = ()
    sides: Sides | None = None
    doubled: bool = False  # the sides are two copies of the same vertices
    unit: Fraction = Fraction(1)  # of the weights
    rounded: Rows | None = None  # kept only if the weights had to be rounded up to whole units
    costs: Costs | None = None
    plain: "Any" = None  # the graph as it was read, if its weights are from `reweight`
    reweight: str | None = None
    provenance: Provenance = NOWHERE

    @property
    @abstractmethod
    def weighted(self) -> bool: ...

    @property
    @abstractmethod
    def words(self) -> tuple[str, ...]:
        """The options that it was read with, as `Question.check` takes them."""

    @property
    @abstractmethod
    def degree_sum(self) -> int:
        """Twice the weight of all edges, in units."""

    @property
    @abstractmethod
    def num_edges(self) -> Fraction: ...

    @abstractmethod
    def degrees(self) -> Array:
        """In units of weight."""

    @abstractmethod
    def around(self, seeds: Array, hops: int) -> Array:
        """The other vertices within so many steps of some. With no seeds, all."""

    @abstractmethod
    def ties(self, numbers: Array) -> Array:
        """The weight of each of some vertices' edges among them, as integers if all are whole."""

    @abstractmethod
    def weight_of(self, numbers: Array) -> Fraction:
        """The true weight of the edges among some vertices."""

    @abstractmethod
    def expected_weights(self, sets: Sets) -> list[Fraction]:
        """The same for each set, if the ends of each edge were drawn by their degrees."""

    @abstractmethod
    def partners(self, numbers: Array) -> Array:
        """With how many of the others each of some vertices shares an edge."""

    @abstractmethod
    def edges(self, numbers: Array | None = None) -> Edges | Hyperedges:
        """The rows among some vertices, numbered afresh, with their true weights."""

    @property
    def _words(self) -> list[str]:
        return [word for word, given in (("weight", self.weighted), ("cost", self.costs)) if given]

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def exact(self) -> bool:
        """Whether the units are the true weights and costs."""
        return self.rounded is None and (self.costs is None or self.costs.scaled.exact)

    @property
    def density_unit(self) -> Fraction:
        return self.unit / self.costs.scaled.unit if self.costs else self.unit

    @cached_property
    def keys(self) -> list[Hashable]:
        """A name for each vertex: its label, or (side, label) if the sides share any."""
        labels = self.labels.tolist()
        if self.sides is None or len(set(labels)) == len(labels):
            return labels
        sides = self.sides.side_of(np.arange(self.size)).tolist()
        return [(self.sides.keys[side], x) for side, x in zip(sides, labels, strict=True)]

    def float_costs(self) -> Array:
        return self.costs.true.floats() if self.costs else np.ones(self.size)

    def cost_of(self, numbers: Array) -> Fraction:
        return self.costs.true[numbers].total() if self.costs else Fraction(len(numbers))

    def density_of(self, numbers: Array) -> Fraction:
        """Weight over cost, whatever the direction."""
        return self.weight_of(numbers) / self.cost_of(numbers) if len(numbers) else Fraction(0)

    def true_costs(self, ranks: Array, count: int) -> list[Fraction]:
        """For each rank below `count`, the cost of its vertices."""
        kept = np.flatnonzero(ranks < count)
        costs = self.costs.true[kept] if self.costs else Amounts.of(np.ones(len(kept)))
        return costs.sums(ranks[kept], count)
