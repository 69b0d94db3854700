"""The numbers of a model of cohesion, and the nested groups that they give."""

import reprlib
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from dsdbench import numbers
from dsdbench.cohesion.forest import Forest, Numbered
from dsdbench.engine.answer import Answer, Finder
from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.amounts import as_floats, whole_if_exact
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.ordered import distinct, spans
from dsdbench.kernels.jit import Array, frozen
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.render import files
from dsdbench.render.summary import SHOWN
from dsdbench.results import tables
from dsdbench.results.groups import Groups, Search
from dsdbench.results.mappings import ByVertex
from dsdbench.results.origins import Here

_PAGED = 300  # groups on a page


class Nested:
    """What the numbers of every model can do."""

    _model: str  # the name of its column
    _items: str
    _ends: tuple[str, ...]  # the columns of an item's vertices
    _kind: str  # of a group, with {} for its level

    def __init__(
        self,
        graph: Graph,
        found: Numbered,
        seconds: float,
        question: Question,
        unit: Fraction | None = None,
    ) -> None:
        self._graph, self._found, self._question, self._unit = graph, found, question, unit
        self.seconds = seconds  # of solving, without reading

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the graph."""
        return self._graph.notes

    @cached_property
    def array(self) -> Array:
        """The numbers in the order of the keys. They are floats unless all are whole."""
        return frozen(self._plain(self._found.numbers[self._sorted[1]]))

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each key: its labels, and its number."""
        network, ends = network_of(self._graph), self._sorted[0]
        columns = {name: network.labels[ends[:, i]] for i, name in enumerate(self._ends)}
        if network.sides and len(self._ends) == 1:
            columns |= tables.side_column(network, None, network.sides.side_of(ends[:, 0]))
        return tables.frame(columns | {self._model: self.array})

    def groups(self, level: Any = None) -> Groups:
        """The connected groups at a level, largest first. By default that is the highest."""
        top = self._value(self._found.numbers.max(initial=0))
        try:
            level = top if level is None else Fraction(str(level))
        except ValueError:
            raise InputError(f"level must be a number, not {level!r}") from None
        whole = level != top or "_forest" in vars(self)
        forest = self._forest if whole else Forest.of_top(self._found)
        kind = self._kind.format(numbers.amount(Fraction(level)))
        sets = self._sets(forest, forest.at(-(-level // (self._unit or 1))))
        sets.sort(key=lambda own: (-len(own), own[0]))
        note = (
            f"The highest level is {numbers.amount(Fraction(top))}, and the largest group is first."
        )
        return self._groups(sets, [kind] * len(sets), Search(note=note, kind=kind))

    def nesting(self) -> Any:
        """A pandas DataFrame with a row for each distinct group of any level, loosest first.

        `level` is the highest at which it is a group, and `parent` the `group` around it, or 0.
        """
        forest, count = self._forest, len(self._forest.level)
        columns = {"group": np.arange(count, 0, -1), "level": self._plain(forest.level)}
        columns["parent"] = np.where(forest.parent < 0, 0, count - forest.parent)
        columns[self._items] = forest.stop - forest.start
        first = self._vertices[forest.items[forest.start], 0]
        columns["member"] = network_of(self._graph).labels[first]
        return tables.frame({name: column[::-1] for name, column in columns.items()})

    def save(self, path: StrPath) -> None:
        """Write its table (.csv, .tsv, .parquet), or a page of its nested groups (.html)."""
        writers = files.tables(self.to_dataframe) | files.pages(self._page)
        files.save(path, writers, network_of(self._graph).provenance.files)

    def _value(self, number: Any) -> Any:
        return int(number) if self._unit is None else int(number) * self._unit

    def _plain(self, units: Array) -> Array:
        if self._unit is None:
            return units
        if units.dtype == object:
            return (units * self._unit).astype(float)
        return whole_if_exact(as_floats(units, self._unit))

    @cached_property
    def _vertices(self) -> Array:
        return self._found.vertices()

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        """The vertices of the items in ascending order, and where each item was."""
        ends = np.sort(self._vertices, axis=1)
        order = np.lexsort(ends.T[::-1])
        return ends[order], order

    @cached_property
    def _forest(self) -> Forest:
        return Forest.of(self._found.numbers, self._found.links(0))

    def _sets(self, forest: Forest, nodes: Array) -> list[Array]:
        size = network_of(self._graph).size
        counts = forest.stop[nodes] - forest.start[nodes]
        ends = self._vertices[forest.items[spans(forest.start[nodes], counts)]]
        keys = distinct(np.arange(len(nodes)).repeat(counts)[:, None] * size + ends)
        return np.split(keys % size, np.searchsorted(keys, np.arange(len(nodes)) * size))[1:]

    def _groups(self, sets: list[Array], kinds: list[str], search: Search) -> Groups:
        network = network_of(self._graph)
        values = objective_of(self._question).values(network, sets)
        least = network.costs.scaled.units.min() if network.costs else 1
        bound = Fraction(network.max_degree, 2 * int(least)) * network.density_unit
        answers = [
            Answer(own, value, max(value, bound), finder=Finder(self._model, f"a {kind}"))
            for own, value, kind in zip(sets, values, kinds, strict=True)
        ]
        return Groups._of(self._question, answers, self.seconds, Here(self._graph), search)

    def _page(self) -> bytes:
        from dsdbench.render.page import nested_page

        forest, shown = self._forest, dict[int, None]()
        leaves = np.setdiff1d(np.arange(len(forest.level)), forest.parent).tolist()
        for node in leaves:  # the tightest first, each with the groups around it
            path: list[int] = []
            while node >= 0 and node not in shown:
                path, node = [*path, node], int(forest.parent[node])
            room = _PAGED - len(shown)
            shown.update(
                dict.fromkeys(
                    path if len(path) <= room else path[:: len(path) // max(room, 1) + 1][:room]
                )
            )
        items = forest.stop - forest.start  # a group has more than any within it
        nodes, parents = sorted(shown, key=lambda x: (items[x], x), reverse=True), []
        places = {node: i for i, node in enumerate(nodes)}
        for node in nodes:
            while (node := int(forest.parent[node])) >= 0 and node not in places:
                pass
            parents.append(places.get(node))
        levels = (numbers.amount(Fraction(self._value(x))) for x in forest.level[nodes])
        kinds, note = (
            [*map(self._kind.format, levels)],
            "Go down from a loose group to the tightest within it.",
        )
        if len(nodes) < len(forest.level):
            note += (
                f" This page holds {len(nodes):,} of {len(forest.level):,}: the tightest, and "
                "those around them."
            )
        groups = self._groups(
            self._sets(forest, np.array(nodes, np.int64)),
            kinds,
            Search(note=note, kind="nested group"),
        )
        return nested_page(groups._record, kinds, parents)

    def __getstate__(self) -> dict[str, Any]:
        """Functions cannot be pickled, so what they give is."""
        known = {"_vertices": self._vertices, "_forest": self._forest}
        return vars(self) | known | {"_found": self._found._replace(vertices=None, links=None)}  # type: ignore[arg-type]

    def __repr__(self) -> str:
        first = dict(zip(islice(self, SHOWN), self.array[:SHOWN].tolist(), strict=True))  # type: ignore[call-overload]
        return (
            f"<{type(self).__name__} of {len(self.array):,} {self._items}: {reprlib.repr(first)}>"
        )


class _OfVertices(Nested, ByVertex[Any]):
    _items, _ends = "vertices", ("vertex",)

    def _of_vertex(self, vertex: int) -> Any:
        return self._value(self._found.numbers[vertex])


class CoreNumbers(_OfVertices):
    """A read-only mapping from each label to its core number. With weights, that is a fraction.

    With direction it counts arcs of both kinds, and `inward` and `outward` count each kind alone.
    """

    _model, _kind = "core", "{}-core"
    inward: "CoreNumbers | None" = None
    outward: "CoreNumbers | None" = None


class ConnectivityNumbers(_OfVertices):
    """A read-only mapping from each label to its connectivity number."""

    _model, _kind = "connectivity", "{}-edge-connected subgraph"


class _OfCliques(Nested, Mapping[tuple[Hashable, ...], int]):
    def __getitem__(self, key: Any) -> int:
        (ends, _), lookup, (start, stop) = self._sorted, lookup_of(self._graph), (0, len(self))
        try:
            found = sorted(vertex for (vertex,) in map(lookup.matches, key))
        except (TypeError, ValueError):
            raise KeyError(key) from None
        for column, vertex in zip(ends.T, found, strict=False):
            start, stop = (
                bisect_left(column, vertex, start, stop),
                bisect_right(column, vertex, start, stop),
            )
        if start == stop or len(found) != len(self._ends) or isinstance(key, str):
            raise KeyError(key)
        return int(self.array[start])

    def __iter__(self) -> Iterator[tuple[Hashable, ...]]:
        keys = network_of(self._graph).keys
        return zip(*(map(keys.__getitem__, column) for column in self._sorted[0].T), strict=True)

    def __len__(self) -> int:
        return len(self._found.numbers)


class TrussNumbers(_OfCliques):
    """A read-only mapping from each edge, as two labels in either order, to its truss number."""

    _model, _kind, _items, _ends = "truss", "{}-truss", "edges", ("source", "target")


class NucleusNumbers(_OfCliques):
    """A read-only mapping from each triangle, as labels in any order, to its nucleus number."""

    _model, _kind, _items, _ends = (
        "nucleus",
        "{}-nucleus",
        "triangles",
        ("first", "second", "third"),
    )
