"""Read-only mappings from each vertex to a number."""

import reprlib
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from dsdbench.graph.amounts import as_floats, whole_if_exact
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.lookup import Index
from dsdbench.kernels.jit import Array, frozen
from dsdbench.lazy import cached_property
from dsdbench.render.summary import SHOWN

Value = TypeVar("Value")


class ByVertex(Mapping[Hashable, Value]):
    """The keys are labels, or ("left", label) and ("right", label) if two sides share any.

    A label that is on one side only is always a key by itself too.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @abstractmethod
    def _value(self, vertex: int) -> Value: ...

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
        return _Side(sides[side], self._value) if len(sides) == 2 else None

    def __getitem__(self, key: Hashable) -> Value:
        found = lookup_of(self._graph).matches(key)
        if len(found) > 1:
            raise KeyError(f"{key!r} is on both sides: look it up in .left or .right")
        if not found:
            raise KeyError(key)
        return self._value(found[0])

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


class CoreNumbers(ByVertex[Any]):
    """A read-only mapping from each label to its core number. With weights, that is a fraction."""

    def __init__(self, graph: Graph, numbers: Array, unit: Fraction) -> None:
        super().__init__(graph)
        self._numbers, self._unit = numbers, unit

    @cached_property
    def array(self) -> Array:
        """In the order of `graph.labels`. They are floats unless all are whole."""
        if not self._graph.weighted:
            return frozen(self._numbers)
        if self._numbers.dtype == object:
            return frozen((self._numbers * self._unit).astype(float))
        return frozen(whole_if_exact(as_floats(self._numbers, self._unit)))

    def _value(self, vertex: int) -> Any:
        number = int(self._numbers[vertex])
        return number * self._unit if self._graph.weighted else number

    def __repr__(self) -> str:
        first = dict(zip(self, self.array[:SHOWN].tolist(), strict=False))
        return f"<CoreNumbers of {len(self):,} vertices: {reprlib.repr(first)}>"
