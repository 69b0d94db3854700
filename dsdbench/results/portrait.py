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
    def sides(self) -> tuple[str, ...] | None:
        """Their names, if there are two. More kinds are drawn as one."""
        sides = self.found._origin.sides
        return sides.names if sides and not sides.more else None

    @property
    def axes(self) -> tuple[range, range]:
        """The members down the matrix, and those across it."""
        size, parts = len(self.names), self.found._parts
        rows = len(parts[0].numbers) if self.sides else size
        return range(rows), range(rows if self.sides else 0, size)

    @property
    def sparse(self) -> bool:
        """Whether it is clearer as dots and lines than as a matrix."""
        size, edges = len(self.names), len(self.tails)
        return size <= _DOTS and edges <= min(_LINES, (2 if self.sides else 4) * size)

    def matrix(self, most: int) -> Array:
        """The weight per pair of members, in at most so many even bands of them each way."""
        rows, columns = self.axes
        tails, heads, weights = self.tails, self.heads - columns.start, self.weights
        if not self.sides:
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
    members, parts = found._members, found._parts
    tails, heads, exact, _ = edge_list(found._origin.subgraph(found._answer.vertices))
    order = np.lexsort((-members.strength, members.side))
    place, names = np.argsort(order), [str(label) for label in members.labels[order].tolist()]
    if parts[2:]:
        names = [f"{parts[i].name} {x}" for i, x in zip(members.side[order], names, strict=True)]
    weights = np.ones(len(tails)) if exact is None else np.array(exact, float)
    return Portrait(found, names, members.strength[order], place[tails], place[heads], weights)
