"""Each group of an outcome, laid out for a drawing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.greedy import rounds
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array
from dsdbench.results.finding import Finding
from dsdbench.results.outcome import Outcome
from dsdbench.text import one_line


class Portrait(NamedTuple):
    """A group's members are numbered side by side, and on each side the last peeled first."""

    found: Finding
    labels: Array
    tails: Array
    heads: Array
    weights: Array  # floats; 1 for an edge that has none

    @property
    def names(self) -> list[str]:
        return [one_line(str(label)) for label in self.labels.tolist()]

    @property
    def degrees(self) -> Array:
        """The weight of each member's edges within the group. A loop is one edge."""
        size, proper = len(self.labels), self.tails != self.heads
        outward = np.bincount(self.tails, self.weights, size)
        return outward + np.bincount(self.heads[proper], self.weights[proper], size)

    @property
    def axes(self) -> tuple[range, range]:
        """The members down the matrix, and those across it."""
        size, parts = len(self.labels), self.found.parts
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
    peeled = np.arange(network.size)
    if network.degree_sum:
        peeled = next(rounds(Subgraph.of(network))).order[::-1]
    on_right = peeled >= (network.sides.left if network.sides else 0)
    order = peeled[np.lexsort((on_right, group[peeled]))]
    place = np.argsort(order)
    borders = np.arange(len(outcome.findings) + 1)
    members, edges = np.searchsorted(group[order], borders), np.searchsorted(group[tails], borders)
    for i, found in enumerate(outcome.findings):
        labels = network.labels[order[members[i] : members[i + 1]]]
        own = slice(edges[i], edges[i + 1])
        ends = (place[side[own]] - members[i] for side in (tails, heads))
        yield Portrait(found, labels, next(ends), next(ends), weights[own])
