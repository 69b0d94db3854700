"""The inside of a `Result`: an answer, and the graph that gives its numbers a meaning."""

import math
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np

from dsdbench.algorithms.problem import Answer
from dsdbench.graph.build import induced
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.lookup import BothSides
from dsdbench.graph.network import Costs, Network
from dsdbench.kernels.jit import Array
from dsdbench.results.numbers import root, root_above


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


class Part(NamedTuple):
    """The vertices that a set has on one side of its graph, or on the only one."""

    name: str
    numbers: Array
    among: int  # the size of that side


def parts_of(origin: Origin, numbers: Array) -> list[Part]:
    """Some ascending vertices, side by side."""
    size, sides = len(origin.labels), origin.sides
    if sides is None:
        return [Part("vertices", numbers, size)]
    border = np.searchsorted(numbers, sides.left)
    return [
        Part(sides.names[0], numbers[:border], sides.left),
        Part(sides.names[1], numbers[border:], size - sides.left),
    ]


def labels_of(origin: Origin, numbers: Array) -> list[Any]:
    """The labels of some ascending vertices, such that `Graph.density` finds them again."""
    if origin.sides is None:
        return origin.labels[numbers].tolist()
    if origin.doubled:
        return origin.labels[np.unique(numbers % max(1, origin.sides.left))].tolist()
    return BothSides(*(origin.labels[part.numbers].tolist() for part in parts_of(origin, numbers)))


class Finding(NamedTuple):
    """What summaries, exports and plots need of a `Result`."""

    algorithm: str
    answer: Answer
    seconds: float
    origin: Origin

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
        """Of its edges. Undoing the density spares a count, which a cluster may be gone for."""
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
