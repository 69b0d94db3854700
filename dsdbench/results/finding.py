"""The inside of a `Result`: an answer, and the graph that gives its numbers a meaning."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np

from dsdbench.algorithms.problem import Answer
from dsdbench.errors import InputError
from dsdbench.graph.build import induced
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.lookup import BothSides
from dsdbench.graph.network import Costs, Network
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.results.members import Members, members_of
from dsdbench.results.numbers import clique_name, root, root_above, weight_name


class Origin(Protocol):
    """The graph that an answer belongs to, here or on a cluster. As in `Network`."""

    @property
    def labels(self) -> Array: ...

    @property
    def sides(self) -> Sides | None: ...

    @property
    def doubled(self) -> bool: ...

    @property
    def weighted(self) -> bool: ...

    @property
    def costs(self) -> Costs | None: ...

    def subgraph(self, numbers: Array) -> Network: ...


class Here:
    """The `Origin` of a graph in this process."""

    def __init__(self, graph: Graph) -> None:
        self.graph, network = graph, network_of(graph)
        self.labels, self.sides, self.doubled = network.labels, network.sides, network.doubled
        self.weighted, self.costs = network.weighted, network.costs

    def subgraph(self, numbers: Array) -> Network:
        return induced(network_of(self.graph), numbers)


class Excerpt:
    """An `Origin` with only the answer's labels. The graph is built if it is needed."""

    doubled, costs = False, None

    def __init__(
        self, labels: Array, sides: Sides | None, weighted: bool, build: Callable[[], Graph]
    ) -> None:
        self.labels, self.sides, self.weighted, self._build = labels, sides, weighted, build

    @cached_property
    def graph(self) -> Graph:
        return self._build()

    def subgraph(self, numbers: Array) -> Network:
        return induced(
            network_of(self.graph), lookup_of(self.graph).numbers(labels_of(self, numbers))
        )


def whole_graph(origin: Origin, purpose: str) -> Graph:
    if not isinstance(origin, Here | Excerpt):
        raise InputError(f"{purpose} needs the graph on one machine, not on a cluster")
    return origin.graph


class Part(NamedTuple):
    """The vertices that a set has on one side of its graph, or on the only one."""

    name: str
    numbers: Array


def parts_of(origin: Origin, numbers: Array) -> list[Part]:
    """Some ascending vertices, side by side."""
    if (sides := origin.sides) is None:
        return [Part("vertices", numbers)]
    return [*map(Part, sides.names, np.split(numbers, [np.searchsorted(numbers, sides.left)]))]


def labels_of(origin: Origin, numbers: Array) -> list[Any]:
    """The labels of some ascending vertices, such that `Graph.density` finds them again."""
    if origin.sides is None:
        return origin.labels[numbers].tolist()
    if origin.doubled:
        return origin.labels[np.unique(numbers % max(1, origin.sides.left))].tolist()
    return BothSides(*(origin.labels[part.numbers].tolist() for part in parts_of(origin, numbers)))


class _Found(NamedTuple):
    algorithm: str
    answer: Answer
    seconds: float
    origin: Origin


class Finding(_Found):
    """What summaries, exports and plots need of a `Result`. Pickles hold it as a tuple."""

    span: tuple[Any, Any] | None = None  # the start and the end of its window

    @property
    def remote(self) -> bool:
        """Whether its edges are on a cluster, which may be gone."""
        return not isinstance(self.origin, Here | Excerpt)

    @property
    def among(self) -> list[int]:
        """The size of each side of its graph."""
        whole = Here(self.origin.graph) if isinstance(self.origin, Excerpt) else self.origin
        size = len(whole.labels)
        return [whole.sides.left, size - whole.sides.left] if whole.sides else [size]

    @property
    def measure(self) -> str:
        """What its density counts."""
        if self.answer.clique:
            return clique_name(self.answer.clique)
        return weight_name(self.origin.weighted)

    @cached_property
    def members(self) -> Members:
        if isinstance(self.origin, Here) and not network_of(self.origin.graph).rounded:
            return members_of(
                network_of(self.origin.graph), self.answer.vertices, self.answer.clique
            )
        return members_of(inner := self.subgraph(), np.arange(inner.size), self.answer.clique)

    @property
    def parts(self) -> list[Part]:
        return parts_of(self.origin, self.answer.vertices)

    @property
    def density(self) -> Fraction | float:
        return root(self.answer.density) if self.answer.squared else self.answer.density

    @property
    def upper_bound(self) -> Fraction | float:
        bound = self.answer.upper_bound
        return root_above(bound) if self.answer.squared else bound

    @property
    def optimal(self) -> bool:
        return self.answer.density == self.answer.upper_bound

    @property
    def cost(self) -> Fraction:
        costs, numbers = self.origin.costs, self.answer.vertices
        return costs.true[numbers].total() if costs else Fraction(len(numbers))

    @property
    def weight(self) -> Fraction:
        """Of its edges or cliques. Undoing the density spares a count, and needs no cluster."""
        if not self.answer.squared:
            return self.answer.density * self.cost
        square = self.answer.density * math.prod(len(part.numbers) for part in self.parts)
        return Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))

    @property
    def seed_weights(self) -> list[tuple[Any, Fraction]]:
        """Each seed, named as in `Network.keys`, and the weight of its edges into the set."""
        if not (seeds := self.answer.limits and self.answer.limits.seeds):
            return []
        inner = self.subgraph()
        places, every = np.searchsorted(self.answer.vertices, seeds), np.arange(inner.size)
        whole, keys = inner.weight_of(every), inner.keys
        return [(keys[v], whole - inner.weight_of(np.delete(every, v))) for v in places.tolist()]

    def subgraph(self) -> Network:
        return self.origin.subgraph(self.answer.vertices)
