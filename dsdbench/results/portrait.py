"""A group, laid out for a drawing."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dsdbench.graph.export import edge_list
from dsdbench.kernels.jit import Array

if TYPE_CHECKING:
    from dsdbench.results.result import Result

_LINES = 100  # more edges than this, or more vertices than the next, are a hairball
_DOTS = 40


class Portrait(NamedTuple):
    """A group's members are numbered side by side, and on each side strongest first."""

    found: Result
    names: list[str]
    degrees: Array  # each member's strength
    tails: Array
    heads: Array
    weights: Array  # floats; 1 for an edge that has none

    @property
    def axes(self) -> tuple[range, range]:
        """The members down the matrix, and those across it."""
        size, parts = len(self.names), self.found._parts
        rows = len(parts[0].numbers)
        return range(rows), range(rows if len(parts) == 2 else 0, size)

    @property
    def sparse(self) -> bool:
        """Whether it is clearer as dots and lines than as a matrix."""
        size, edges = len(self.names), len(self.tails)
        return size <= _DOTS and edges <= min(_LINES, (2 if self.found._origin.sides else 4) * size)

    def matrix(self, most: int) -> Array:
        """The weight per pair of members, in at most so many even bands of them each way."""
        rows, columns = self.axes
        tails, heads, weights = self.tails, self.heads - columns.start, self.weights
        if not self.found._origin.sides:
            proper = tails != heads
            tails, heads = np.append(tails, heads[proper]), np.append(heads, tails[proper])
            weights = np.append(weights, weights[proper])
        down, across = (np.arange(n) * min(n, most) // max(n, 1) for n in map(len, (rows, columns)))
        pairs = np.outer(np.bincount(down), np.bincount(across))
        sums = np.bincount(down[tails] * pairs.shape[1] + across[heads], weights, pairs.size)
        return sums.reshape(pairs.shape) / pairs


def darkest(matrix: Array) -> float:
    """The value that gets the full colour, so that a few heavy cells do not pale all others."""
    return float(np.quantile(matrix[matrix > 0], 0.99)) if matrix.any() else 1.0


def portrait_of(found: Result) -> Portrait:
    members, (tails, heads, exact) = (
        found._members,
        edge_list(found._origin.subgraph(found._answer.vertices)),
    )
    order = np.lexsort((-members.strength, members.side))
    place, names = np.argsort(order), [str(label) for label in members.labels[order].tolist()]
    weights = np.ones(len(tails)) if exact is None else np.array(exact, float)
    return Portrait(found, names, members.strength[order], place[tails], place[heads], weights)
