"""The one graph type."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array, frozen
from dsdbench.options import LOOPS, Reading

MAX_VERTICES = MAX_DEGREE = (1 << 31) - 2


@dataclass(frozen=True)
class Structure:
    """An edge list in compressed rows, before its loops are given a weight."""

    offsets: Array
    neighbors: Array
    loop_rows: Array  # how often each vertex was listed with itself; empty if none was
    rows: int  # of the edge list
    multiplicity: int  # the most edges between one pair
    longest: int  # the longest list of neighbours


class Graph:
    """An immutable undirected graph. Make one with `read_graph`, `as_graph` or `load_dataset`.

    Vertex number v has the label `labels[v]`, and its neighbours' numbers are
    `neighbors[offsets[v]:offsets[v + 1]]`, ascending. Numbers follow the order of the labels, so
    they do not depend on the order of the rows. Loops are kept apart, in `loop_degrees`.
    """

    def __init__(
        self, structure: Structure, labels: Array, reading: Reading, notes: Iterable[str] = ()
    ) -> None:
        self._structure = structure
        self._offsets, self._neighbors = frozen(structure.offsets), frozen(structure.neighbors)
        self._labels = frozen(labels)
        self._reading = reading
        self._notes = tuple(notes)
        loops = structure.loop_rows[: None if LOOPS[reading.loops] else 0].astype(np.int64)
        if reading.repeats == "merge":
            loops = np.minimum(loops, 1)
        loops *= LOOPS[reading.loops]
        self._loop_degrees = frozen(loops.astype(np.uint32))
        self._degree_sum = len(structure.neighbors) + int(loops.sum())
        self._multiplicity = structure.multiplicity
        self._max_loop_degree = int(loops.max(initial=0))
        self._max_degree = (
            int((np.diff(structure.offsets) + loops).max()) if len(loops) else structure.longest
        )
        if self._max_degree > MAX_DEGREE:
            raise InputError(f"a degree of {self._max_degree:,} is above the limit, {MAX_DEGREE:,}")

    @property
    def offsets(self) -> Array:
        """Where each vertex's neighbours start, as int64, with the end of the last."""
        return self._offsets

    @property
    def neighbors(self) -> Array:
        """All lists of neighbours, as uint32. A repeated edge that counts appears each time."""
        return self._neighbors

    @property
    def loop_degrees(self) -> Array:
        """What its loops add to each vertex's degree. Empty if no loop has weight."""
        return self._loop_degrees

    @property
    def labels(self) -> Array:
        """The caller's name for each vertex."""
        return self._labels

    @property
    def loops(self) -> str:
        """How loops were read: "drop", "half" or "count"."""
        return self._reading.loops

    @property
    def repeats(self) -> str:
        """How repeated rows were read: "merge" or "count"."""
        return self._reading.repeats

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading it."""
        return self._notes

    @property
    def num_vertices(self) -> int:
        return len(self._labels)

    @property
    def num_edges(self) -> Fraction:
        """|E|, which is whole unless loops weigh a half."""
        return Fraction(self._degree_sum, 2)

    def density(self, vertices: Iterable[Hashable]) -> Fraction:
        """Count the density of a set of labels. Shares no code with the algorithms."""
        numbers = self._numbers(vertices)
        tails, _ = self._inner_arcs(numbers)
        loops = int(self._loop_degrees[numbers].sum()) if len(self._loop_degrees) else 0
        return Fraction(len(tails) + loops, 2 * len(numbers)) if len(numbers) else Fraction(0)

    def to_networkx(self) -> Any:
        """A NetworkX Graph, or a MultiGraph if repeats count."""
        from dsdbench.graph.export import to_networkx

        return to_networkx(self)

    def __repr__(self) -> str:
        edges = f"{self._degree_sum // 2:,}{'.5' if self._degree_sum % 2 else ''}"
        return f"<Graph: {self.num_vertices:,} vertices, {edges} edges; {self._reading}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self._structure, self._labels, self._reading, self._notes)

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: v for v, label in enumerate(self._labels.tolist())}

    def _numbers(self, vertices: Iterable[Hashable]) -> Array:
        """The distinct numbers of these labels, ascending."""
        wanted = list(vertices)
        if self._labels.dtype == np.int64 and len(self._labels) and wanted:
            plain = all(isinstance(label, int | np.integer) for label in wanted)
            if plain and (values := np.array(wanted)).dtype.kind == "i":  # spares a huge dict
                numbers = np.searchsorted(self._labels, values).clip(max=len(self._labels) - 1)
                strangers = values[self._labels[numbers] != values]
                if len(strangers):
                    raise InputError(f"the graph has no vertex {strangers[0]}")
                return np.unique(numbers)
        try:
            return np.unique(np.array([self._index[label] for label in wanted], np.int64))
        except KeyError as error:
            raise InputError(f"the graph has no vertex {error.args[0]!r}") from None
        except TypeError as error:
            raise InputError(f"not a vertex: {error}") from None

    def _inner_arcs(self, numbers: Array) -> tuple[Array, Array]:
        """The tails and heads of the arcs among some vertices: each edge in both directions."""
        inside = np.zeros(self.num_vertices, np.bool_)
        inside[numbers] = True
        tails, heads = [], []
        for part in np.array_split(numbers, len(numbers) // 50_000 + 1):  # to save memory
            starts = self._offsets[part]
            lengths = self._offsets[part + 1] - starts
            shift = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
            near = self._neighbors[np.arange(len(shift)) + shift]
            kept = inside[near]
            tails.append(np.repeat(part.astype(np.uint32), lengths)[kept])
            heads.append(near[kept])
        return np.concatenate(tails), np.concatenate(heads)

    def _induced(self, numbers: Array) -> "Graph":
        """The subgraph on some vertices, given in ascending order."""
        tails, heads = (np.searchsorted(numbers, side) for side in self._inner_arcs(numbers))
        offsets = np.searchsorted(tails, np.arange(len(numbers) + 1))
        loops = self._structure.loop_rows
        loops = loops[numbers] if len(loops) else loops
        rows, longest = len(heads) // 2 + int(loops.sum()), int(np.diff(offsets).max(initial=0))
        inner = Structure(
            offsets, heads.astype(np.uint32), loops, rows, self._multiplicity, longest
        )
        return Graph(inner, self._labels[numbers], self._reading)

    def _edges(self) -> tuple[Array, Array]:
        """The two ends of every edge, and of every loop that has weight."""
        numbers = np.arange(self.num_vertices, dtype=np.uint32)
        tails = np.repeat(numbers, np.diff(self._offsets))
        once = tails < self._neighbors
        copies = self._loop_degrees // max(1, LOOPS[self.loops])
        loops = np.repeat(numbers[: len(copies)], copies)
        return np.concatenate([tails[once], loops]), np.concatenate([self._neighbors[once], loops])
