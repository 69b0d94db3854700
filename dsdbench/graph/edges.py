"""Rows of vertex numbers: what every reader gives, and what a graph is built from.

A pair is one uint64, with its first end (the source, or the left vertex) in the high half.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.ordered import spans
from dsdbench.kernels.jit import Array, inline, low_half, unsigned
from dsdbench.lazy import cached_property


@dataclass(frozen=True)
class Sides:
    """The two sides of a graph, or the kinds of a hypergraph's vertices, one after another."""

    left: int  # the vertices of the first
    names: tuple[str, ...] = ("left", "right")
    more: tuple[int, ...] = ()  # where the third and any later ones begin

    @property
    def borders(self) -> tuple[int, ...]:
        """Where each side but the first begins."""
        return self.left, *self.more

    def among(self, numbers: Array) -> "Sides":
        """Those of some ascending vertices."""
        left, *more = np.searchsorted(numbers, self.borders).tolist()
        return Sides(left, self.names, tuple(more))

    def side_of(self, numbers: Any) -> Any:
        return np.searchsorted(self.borders, numbers, "right")

    @property
    def keys(self) -> tuple[str, ...]:
        """What tells a label on one side from the same on another."""
        return self.names if self.more else ("left", "right")


class Lineage(NamedTuple):
    """The rows of a table that its edges or hyperedges came from."""

    rows: Array | None  # one for each; None if that is every row in turn
    owners: Array | None = None  # or, if one has several rows: the one that each row is of

    def rows_of(self, chosen: Array) -> tuple[Array, Array]:
        """The rows of some, each after the place of its own among the `chosen`."""
        places = np.arange(len(chosen))
        if self.owners is not None:
            counts = np.bincount(self.owners)
            own = spans((np.cumsum(counts) - counts)[chosen], counts[chosen])
            places, chosen = places.repeat(counts[chosen]), np.argsort(self.owners)[own]
        return places, chosen if self.rows is None else self.rows[chosen]


@dataclass(frozen=True, eq=False)
class Edges:
    """The rows of a file or an object."""

    pairs: Array
    labels: Array  # of each number, sorted; on two sides, each side's are sorted by themselves
    weights: Amounts | None = None  # of each row, if they were asked for
    sides: Sides | None = None  # then every pair is a left vertex and a right one
    symmetric: bool = False  # the source has no direction, so a row stands for both ways
    times: Any = None  # of each row, as a pandas Series, if they were asked for
    lineage: Lineage | None = None  # if they came from a table

    def __len__(self) -> int:
        return len(self.pairs)

    @property
    def members(self) -> Array:
        """A view of both ends of each, in either order."""
        return self.pairs.view(np.uint32)

    def over_members(self, how: np.ufunc, values: Array) -> Array:
        """For each, the values of its ends reduced to one."""
        return how(*(values[end] for end in unpack_pairs(self.pairs)))

    def take(self, rows: Any) -> "Edges":
        """A copy of some, without their times."""
        pairs, weights = np.array(self.pairs[rows]), self.weights and self.weights[rows]
        return Edges(pairs, self.labels, weights, self.sides, self.symmetric)


@dataclass(frozen=True, eq=False)
class Hyperedges:
    """The same for rows that join any number of vertices. Their `sides` are their kinds."""

    sizes: Array
    members: Array  # of one after another, as uint32
    labels: Array
    weights: Amounts | None = None
    sides: Sides | None = None
    times: Any = None
    lineage: Lineage | None = None

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def offsets(self) -> Array:
        return np.append(0, np.cumsum(self.sizes))

    def over_members(self, how: np.ufunc, values: Array) -> Array:
        """One without members gets zero."""
        found, filled = np.zeros(len(self), values.dtype), self.sizes > 0
        if filled.any():
            found[filled] = how.reduceat(values[self.members], self.offsets[:-1][filled])
        return found

    def take(self, rows: Any) -> "Hyperedges":
        members = self.members[spans(self.offsets[:-1][rows], sizes := self.sizes[rows])]
        return Hyperedges(
            sizes, members, self.labels, self.weights and self.weights[rows], self.sides
        )


def pack_pairs(first: Array, second: Array) -> Array:
    """Pairs from two arrays of numbers below 2³²."""
    pairs = first.astype(np.uint64)
    pairs <<= np.uint64(32)
    pairs |= second.astype(np.uint32, copy=False)
    return pairs


def unpack_pairs(pairs: Array) -> tuple[Array, Array]:
    """Views of the first ends and of the second."""
    halves = pairs.view(np.uint32)
    return (halves[1::2], halves[::2]) if np.little_endian else (halves[::2], halves[1::2])


@inline
def ends(pair: int) -> tuple[int, int]:
    return low_half(pair >> unsigned(32)), low_half(pair)


@inline
def pair_of(first: int, second: int) -> int:
    return unsigned(first) << unsigned(32) | unsigned(second)
