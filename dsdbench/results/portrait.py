"""Each group of an outcome, laid out for a drawing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.results.finding import Finding
from dsdbench.results.outcome import Outcome


class Portrait(NamedTuple):
    """A group's members are numbered side by side, and on each side by falling degree."""

    found: Finding
    names: list[str]
    degrees: Array  # the weight of each member's edges within the group
    tails: Array
    heads: Array
    weights: Array  # floats; 1 for an edge that has none

    @property
    def axes(self) -> tuple[range, range]:
        """The members down the matrix, and those across it."""
        size, parts = len(self.names), self.found.parts
        rows = len(parts[0].numbers)
        return range(rows), range(rows if len(parts) == 2 else 0, size)

    def matrix(self, most: int) -> Array:
        """The weight per pair of members, in at most so many even bands of them each way."""
        rows, columns = self.axes
        tails, heads, weights = self.tails, self.heads - columns.start, self.weights
        if not self.found.origin.sides:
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


def portraits(outcome: Outcome) -> Iterator[Portrait]:
    network, group, (tails, heads, exact) = outcome.network, outcome.group, outcome.edges
    weights = np.ones(len(tails)) if exact is None else np.array(exact, float)
    degrees = np.bincount(tails, weights, network.size)
    degrees = degrees + np.bincount(heads, weights * (tails != heads), network.size)
    on_right = np.arange(network.size) >= (network.sides.left if network.sides else 0)
    order = np.lexsort((-degrees, on_right, group))
    place = np.argsort(order)
    borders = np.arange(len(outcome.findings) + 1)
    members, edges = np.searchsorted(group[order], borders), np.searchsorted(group[tails], borders)
    for i, found in enumerate(outcome.findings):
        chosen, own = order[members[i] : members[i + 1]], slice(edges[i], edges[i + 1])
        names = [str(label) for label in network.labels[chosen].tolist()]
        first, second = (place[side[own]] - members[i] for side in (tails, heads))
        yield Portrait(found, names, degrees[chosen], first, second, weights[own])
