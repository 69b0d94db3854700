"""Read-only mappings from each vertex to a number."""

import reprlib
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import islice
from typing import TypeVar

from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.lookup import Index
from dsdbench.render.summary import SHOWN

Value = TypeVar("Value")


class ByVertex(Mapping[Hashable, Value]):
    """The keys are labels, or ("left", label) and ("right", label) if two sides share any.

    A label that is on one side only is always a key by itself too.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @abstractmethod
    def _of_vertex(self, vertex: int) -> Value: ...

    @property
    def left(self) -> Mapping[Hashable, Value] | None:
        """The same for the labels of the first side, if the graph has two."""
        return self._side(0)

    @property
    def right(self) -> Mapping[Hashable, Value] | None:
        """The same for the labels of the second side, if the graph has two."""
        return self._side(1)

    def _side(self, side: int) -> Mapping[Hashable, Value] | None:
        sides = lookup_of(self._graph).sides
        return _Side(sides[side], self._of_vertex) if len(sides) == 2 else None

    def __getitem__(self, key: Hashable) -> Value:
        found = lookup_of(self._graph).matches(key)
        if len(found) > 1:
            raise KeyError(f"{key!r} is on both sides: look it up in .left or .right")
        if not found:
            raise KeyError(key)
        return self._of_vertex(found[0])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(network_of(self._graph).keys)

    def __len__(self) -> int:
        return network_of(self._graph).size


class _Side(Mapping[Hashable, Value]):
    def __init__(self, index: Index, value: Callable[[int], Value]) -> None:
        self._index, self._value = index, value

    def __getitem__(self, label: Hashable) -> Value:
        return self._value(self._index.table[label])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._index.table)

    def __len__(self) -> int:
        return len(self._index.table)

    def __repr__(self) -> str:
        return f"<{len(self):,} vertices: {reprlib.repr(dict(islice(self.items(), SHOWN)))}>"
