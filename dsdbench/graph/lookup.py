"""From labels back to vertex numbers, on one side or two."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.base import AnyNetwork
from dsdbench.graph.ordered import distinct
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property


class BothSides(list[Any]):
    """The labels of some vertices, side after side, which knows where they part."""

    def __init__(self, *parts: Iterable[Any]) -> None:
        self.parts = tuple(map(list, parts))
        super().__init__(chain(*self.parts))


class Index:
    """Distinct sorted labels, numbered from `first`."""

    def __init__(self, labels: Array, first: int = 0) -> None:
        self._labels, self._first = labels, first

    @cached_property
    def table(self) -> dict[Hashable, int]:
        return {label: v for v, label in enumerate(self._labels.tolist(), self._first)}

    def numbers(self, vertices: Iterable[Hashable]) -> Array:
        """The distinct numbers of these labels, ascending."""
        wanted, labels = list(vertices), self._labels
        if labels.dtype == np.int64 and len(labels) and wanted:
            plain = all(isinstance(label, int | np.integer) for label in wanted)
            if plain and (values := np.array(wanted)).dtype.kind == "i":  # spares a huge dict
                numbers = np.searchsorted(labels, values).clip(max=len(labels) - 1)
                strangers = values[labels[numbers] != values]
                if len(strangers):
                    raise InputError(f"the graph has no vertex {strangers[0]}")
                return distinct(numbers.copy()) + self._first
        try:
            return np.unique(np.array([self.table[label] for label in wanted], np.int64))
        except KeyError as error:
            raise InputError(f"the graph has no vertex {error.args[0]!r}") from None
        except TypeError as error:
            raise InputError(f"not a vertex: {error}") from None


class Lookup:
    """An `Index` for each side of a graph."""

    def __init__(self, network: AnyNetwork) -> None:
        borders = network.sides.borders if network.sides else ()
        self.sides = [*map(Index, np.split(network.labels, borders), (0, *borders))]
        self._keys = network.sides.keys if network.sides else ()

    def matches(self, key: Any) -> list[int]:
        """The vertices that a label, or a (side, label) pair, could mean."""
        found = [side.table[key] for side in self.sides if key in side.table]
        if not found and self.sides[1:] and type(key) is tuple and len(key) == 2:
            tables = (
                x.table for name, x in zip(self._keys, self.sides, strict=True) if name == key[0]
            )
            return [table[key[1]] for table in tables if key[1] in table]
        return found

    def numbers(self, vertices: Iterable[Hashable]) -> Array:
        """Distinct and ascending. A label that is on both sides, and is given twice, means both."""
        if len(self.sides) == 1:
            return self.sides[0].numbers(vertices)
        if isinstance(vertices, BothSides) and vertices == [*chain(*vertices.parts)]:
            return np.concatenate([*map(Index.numbers, self.sides, vertices.parts)])
        try:
            counts = Counter(list(vertices))
        except TypeError as error:
            raise InputError(f"not a vertex: {error}") from None
        numbers = []
        for key, count in counts.items():
            if not (found := self.matches(key)):
                raise InputError(f"the graph has no vertex {key!r}")
            if len(found) > count:
                first, second = self._keys[:2]
                raise InputError(f"{key!r} is on both sides: write {first, key} or {second!r}")
            numbers += found
        return np.unique(np.array(numbers, np.int64))
