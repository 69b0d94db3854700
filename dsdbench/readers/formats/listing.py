"""The vertices and edges that a file lists one by one, by their ids."""

from array import array
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import joined, label_objects
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.sides import both_ways, find_sides, parted, two_sided
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording
from dsdbench.spelling import option

_SIDES = {"0": False, "1": True, "false": False, "true": True}


def _attribute(attributes: Mapping[str, Any], wanted: str) -> Any:
    """As with the names of columns, case matters only where it tells two apart."""
    if wanted in attributes:
        return attributes[wanted]
    return next((x for name, x in attributes.items() if name.casefold() == wanted.casefold()), None)


class Listing:
    def __init__(self, request: Request, name: str = "", typed: bool = False) -> None:
        """Unless ids are `typed`, they are text, and become integers if all are written so."""
        self.name, self._request, self._typed = name, request, typed
        self._wanted = None if request.hints.weight is None else str(request.hints.weight)
        self._numbers: dict[Hashable, int] = {}
        self._labels: dict[int, str] = {}
        self._right: dict[int, bool] = {}
        self._ends, self._undirected, self._lines = array("I"), array("B"), array("Q")
        self._values: list[Any] = []
        self._attributes: set[str] = set()

    def __len__(self) -> int:
        return len(self._undirected)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._numbers

    def add_vertex(self, key: Hashable, label: str | None = None, side: object = None) -> None:
        """`side` is 0 or 1, in any spelling, if the file gives one."""
        v = self._numbers.setdefault(key, len(self._numbers))
        if label:
            self._labels[v] = label
        if side is not None and (right := _SIDES.get(str(side).strip().lower())) is not None:
            self._right[v] = right

    def add_edge(
        self, u: Hashable, v: Hashable, directed: bool, attributes: Mapping[str, Any], line: int = 0
    ) -> None:
        numbers = self._numbers
        self._ends.append(numbers.setdefault(u, len(numbers)))
        self._ends.append(numbers.setdefault(v, len(numbers)))
        self._undirected.append(not directed)
        self._attributes.update(attributes)
        if self._wanted is not None:
            self._values.append(_attribute(attributes, self._wanted))
            self._lines.append(line)

    def edges(self, usual_weight: str | None = None, evidence: str | None = None) -> Edges:
        """`usual_weight` is that of an edge without one, and `evidence` what shows two sides."""
        request, undirected = self._request, np.array(self._undirected, np.bool_)
        ends = np.array(self._ends, np.uint32)
        pairs, weights = pack_pairs(ends[::2], ends[1::2]), self._weights(usual_weight)
        places = np.arange(len(self._numbers))
        edges = Edges(pairs, places, weights, symmetric=bool(undirected.all()))
        right = np.array([self._right.get(v, False) for v in places.tolist()], np.bool_)
        crossing = len(self._right) == len(places) and (right[ends[::2]] != right[ends[1::2]]).all()
        if two_sided(request, evidence if crossing else None) and crossing:
            return self._named(parted(edges, right))
        edges = self._named(edges)
        if request.hints.bipartite:
            return find_sides(edges)
        return (
            both_ways(edges, undirected)
            if request.hints.directed and not edges.symmetric
            else edges
        )

    def _weights(self, usual: str | None) -> Amounts | None:
        request, keys = self._request, list(self._numbers)
        if self._wanted is None:
            if found := self._attributes & {"weight", "Weight", "value"}:
                request.notes.append(
                    f"ignored the edges' weights ({option('weight')} {max(found)} uses them)"
                )
            return None
        if (
            len(self)
            and self._wanted.casefold() not in map(str.casefold, self._attributes)
            and not (usual and self._wanted == "weight")
        ):
            known = ", ".join(map(repr, sorted(self._attributes)[:12])) or "none"
            raise InputError(f"no edge has the attribute {self._wanted!r} (they have {known})")

        def where(i: int) -> str:
            ends = tuple(keys[v] for v in self._ends[2 * i : 2 * i + 2])
            return f"line {self._lines[i]}" if self._lines[i] else f"edge {ends!r}"

        usual = usual if self._wanted == "weight" else None
        values = [usual if value is None else value for value in self._values]
        return from_objects(values, Wording(where, request.hints.decimal))

    def _named(self, edges: Edges) -> Edges:
        """Edges whose labels are places in the listing, under the vertices' own labels."""
        keys = list(self._numbers)
        sides = [
            side.tolist()
            for side in np.split(edges.labels, [edges.sides.left] if edges.sides else [])
        ]
        names = [[self._labels.get(v, keys[v]) for v in side] for side in sides]
        if any(len(set(side)) < len(side) for side in names):
            self._request.notes.append("some vertices share a label, so all are named by their ids")
            names = [[keys[v] for v in side] for side in sides]
        labels, table = self._label(names[0])
        if edges.sides:
            others, numbers = self._label(names[1])
            labels, table = joined(labels, others), np.append(table, numbers + len(labels))
        pairs = table.astype(np.uint32)[edges.pairs.view(np.uint32)].view(np.uint64)
        return replace(edges, pairs=pairs, labels=labels)

    def _label(self, names: list[Any]) -> tuple[Array, Array]:
        return label_objects(names) if self._typed else label_texts(names)
