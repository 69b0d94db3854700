"""What the public functions return."""

import math
import reprlib
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

from dsdbench.algorithms.problem import Answer
from dsdbench.graph.build import induced
from dsdbench.graph.csr import Graph, graph_of, lookup_of, network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, frozen

_SHOWN = 10  # labels in a summary


class Origin(Protocol):
    """The graph that an answer belongs to, here or on a cluster."""

    @property
    def labels(self) -> Array: ...

    @property
    def sides(self) -> Sides | None: ...

    @property
    def doubled(self) -> bool: ...

    def subgraph(self, numbers: Array) -> Network: ...


class Here:
    """The `Origin` of a graph in this process."""

    def __init__(self, graph: Graph) -> None:
        self.graph, network = graph, network_of(graph)
        self.labels, self.sides, self.doubled = network.labels, network.sides, network.doubled

    def subgraph(self, numbers: Array) -> Network:
        return induced(network_of(self.graph), numbers)


class Result:
    """A dense subgraph, and how far from the densest it can be."""

    def __init__(self, algorithm: str, answer: Answer, seconds: float, origin: Origin) -> None:
        self._answer, self._origin = answer, origin
        self.algorithm = algorithm
        self.density: Fraction = answer.density
        self.upper_bound: Fraction = answer.upper_bound  # proven: no subgraph is denser
        self.seconds = seconds  # of solving, without reading
        self.passes = answer.passes  # of bahmani, until no vertex was left
        self.core = answer.core  # the least degree in the densest core, for those that use it

    @cached_property
    def vertices(self) -> list[Any]:
        """The labels of the subgraph's vertices, sorted."""
        return self._origin.labels[self._answer.vertices].tolist()

    @property
    def optimal(self) -> bool:
        """Whether the bound proves that no subgraph is denser."""
        return self.density == self.upper_bound

    def to_networkx(self) -> Any:
        """The subgraph as a NetworkX Graph, or a MultiGraph if repeats count."""
        return self._subgraph().to_networkx()

    def to_dataframe(self) -> Any:
        """The subgraph's edges as a pandas DataFrame with the columns source and target."""
        from dsdbench.graph.export import to_dataframe

        return to_dataframe(network_of(self._subgraph()))

    def _subgraph(self) -> Graph:
        return graph_of(self._origin.subgraph(self._answer.vertices))

    def _quality(self) -> str:
        if self.optimal:
            return "optimal"
        gap = math.ceil(10_000 * (1 - self.density / self.upper_bound)) / 100  # never understated
        return f"within {gap:g}% of optimal"

    def __repr__(self) -> str:
        size = len(self._answer.vertices)
        density = f"density {self.density} ≈ {float(self.density):.6g}"
        return f"<Result of {self.algorithm}: {size:,} vertices, {density}, {self._quality()}>"

    def __str__(self) -> str:
        size = len(self._answer.vertices)
        labels = self._origin.labels[self._answer.vertices[:_SHOWN]].tolist()
        shown = ", ".join(x if str(x).isprintable() else repr(x) for x in map(str, labels))
        more = f", and {size - _SHOWN:,} more" if size > _SHOWN else ""
        bound = "" if self.optimal else f" (none is denser than {float(self.upper_bound):.6g})"
        rows = {
            "density": f"{float(self.density):.6g} ({self.density}), {self._quality()}{bound}",
            "vertices": f"{size:,} of {len(self._origin.labels):,}{': ' * bool(size)}{shown}{more}",
            "edges": f"{float(self.density * size):,.1f}".removesuffix(".0"),
            "algorithm": f"{self.algorithm}, {self.seconds:.3g} s",
            "passes": self.passes,
            "core": self.core,
        }
        return "\n".join(f"{name:<10} {text}" for name, text in rows.items() if text is not None)


class CoreNumbers(Mapping[Hashable, int]):
    """A read-only mapping from each label to its core number."""

    def __init__(self, graph: Graph, numbers: Array) -> None:
        self._graph = graph
        self.array = frozen(numbers)  # in the order of `graph.labels`

    def __getitem__(self, label: Hashable) -> int:
        return int(self.array[lookup_of(self._graph).sides[0].table[label]])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._graph.labels.tolist())

    def __len__(self) -> int:
        return len(self.array)

    def __repr__(self) -> str:
        first = zip(self._graph.labels[:_SHOWN].tolist(), self.array[:_SHOWN].tolist(), strict=True)
        return f"<CoreNumbers of {len(self):,} vertices: {reprlib.repr(dict(first))}>"
