"""Rows of vertex numbers: what every reader gives, and what a graph is built from.

A pair is one uint64, with its first end (the source, or the left vertex) in the high half.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array, inline, low_half, unsigned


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


@dataclass(frozen=True, eq=False)
class Edges:
    """The rows of a file or an object."""

    pairs: Array
    labels: Array  # of each number, sorted; on two sides, each side's are sorted by themselves
    weights: Amounts | None = None  # of each row, if they were asked for
    sides: Sides | None = None  # then every pair is a left vertex and a right one
    symmetric: bool = False  # the source has no direction, so a row stands for both ways
    times: Any = None  # of each row, as a pandas Series, if they were asked for
    of: Array | None = None  # with hyperedges, a row is one member, twice, and this is whose

    def take(self, rows: Any) -> "Edges":
        """Without their times."""
        weights = self.weights and self.weights[rows]
        of = None if self.of is None else self.of[rows]
        return replace(self, pairs=self.pairs[rows], weights=weights, times=None, of=of)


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
