"""The graph that gives the numbers of an answer a meaning."""

from collections.abc import Callable
from copy import copy
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.errors import InputError
from dsdbench.graph.base import Costs
from dsdbench.graph.build import induced
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.log import Stretch
from dsdbench.graph.lookup import BothSides
from dsdbench.graph.network import Network
from dsdbench.graph.provenance import NOWHERE, Provenance
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property


class Origin(Protocol):
    """Here or on a cluster. Its attributes are as in `Network`."""

    labels: Array
    sides: Sides | None
    doubled: bool
    weighted: bool
    costs: Costs | None
    reweight: str | None
    plainly_weighted: bool  # it has weights of the user's own
    provenance: Provenance
    notes: tuple[str, ...]

    def subgraph(self, numbers: Array) -> Network: ...

    def weight_of(self, numbers: Array) -> Fraction: ...

    def expected_weights(self, sets: Sets) -> list[Fraction]: ...


class Here:
    """A graph in this process."""

    def __init__(self, graph: Graph) -> None:
        self.graph, network = graph, network_of(graph)
        self.labels, self.sides, self.doubled = network.labels, network.sides, network.doubled
        self.weighted, self.costs = network.weighted, network.costs
        self.reweight, self.plainly_weighted = network.reweight, (network.plain or network).weighted
        self.provenance, self.notes = network.provenance, network.notes

    def locate(self, numbers: Array) -> Array:
        """The numbers that these vertices have in `graph`, ascending."""
        return numbers

    def subgraph(self, numbers: Array) -> Network:
        return induced(network_of(self.graph), self.locate(numbers))

    def weight_of(self, numbers: Array) -> Fraction:
        return network_of(self.graph).weight_of(self.locate(numbers))

    def expected_weights(self, sets: Sets) -> list[Fraction]:
        located = sets._replace(numbers=self.locate(sets.numbers))
        return network_of(self.graph).expected_weights(located)


class Excerpt(Here):
    """It holds only an answer's labels, and builds the graph if that is needed."""

    doubled = False
    costs: Costs | None = None
    reweight: str | None = None
    provenance = NOWHERE
    notes: tuple[str, ...] = ()

    def __init__(
        self, labels: Array, sides: Sides | None, weighted: bool, build: Callable[[], Graph]
    ) -> None:
        self.labels, self.sides, self.weighted, self.build = labels, sides, weighted, build
        self.plainly_weighted = weighted

    @staticmethod
    def of(
        network: Network, answer: Answer, build: Callable[[], Graph]
    ) -> tuple[Answer, "Excerpt"]:
        """With the answer by its new numbers."""
        own = answer.vertices
        if network.doubled:
            copies = np.unique(own % (network.size // 2))
            own = np.append(copies, copies + network.size // 2)
        sides = network.sides and network.sides.among(own)
        excerpt = Excerpt(network.labels[own], sides, network.weighted, build)
        excerpt.doubled, excerpt.reweight = network.doubled, network.reweight
        excerpt.plainly_weighted = (network.plain or network).weighted
        if network.costs:
            excerpt.costs = Costs(true := network.costs.true[own], true.scaled())
        vertices, seeds = (np.searchsorted(own, x) for x in (answer.vertices, answer.seeds))
        return answer._replace(vertices=vertices, seeds=seeds), excerpt

    def built_by(self, build: Any) -> "Excerpt":
        (other := copy(self)).build = build
        return other

    @cached_property
    def graph(self) -> Graph:  # type: ignore[override]
        return self.build()

    def locate(self, numbers: Array) -> Array:
        return lookup_of(self.graph).numbers(labels_by_side(self, numbers))

    def in_log(self, numbers: Array) -> Array:
        """The numbers of its answer in the log that `build` is a stretch of."""
        assert isinstance(self.build, Stretch)
        if self.build.numbers is not None:
            return self.build.numbers
        return lookup_of(self.build.log.numbered).numbers(labels_by_side(self, numbers))


def at_hand(origin: Origin, purpose: str) -> Here:
    if not isinstance(origin, Here):
        raise InputError(f"{purpose} needs the graph on one machine, not on a cluster")
    return origin


class Part(NamedTuple):
    """The vertices that a set has on one side of its graph, or on the only one."""

    name: str
    numbers: Array


def parts_of(origin: Origin | Network, numbers: Array) -> list[Part]:
    """Some ascending vertices, side by side."""
    if (sides := origin.sides) is None:
        return [Part("vertices", numbers)]
    return [*map(Part, sides.names, np.split(numbers, sides.among(numbers).borders))]


def labels_by_side(origin: Origin, numbers: Array) -> list[Any]:
    """Those of some ascending vertices, by which any graph of the same table finds them."""
    sides = [origin.labels[part.numbers].tolist() for part in parts_of(origin, numbers)]
    return BothSides(*sides) if origin.sides else sides[0]


def labels_of(origin: Origin, numbers: Array) -> list[Any]:
    """The same, but with direction a label that is a source and a target comes once."""
    if origin.sides and origin.doubled:
        return origin.labels[np.unique(numbers % max(1, origin.sides.left))].tolist()
    return labels_by_side(origin, numbers)
