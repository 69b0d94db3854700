"""A group, laid out for a drawing."""

from typing import NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.render.record import Entry, Links, Terms

_LINES = 100  # more edges than this, or more vertices than the next, are a hairball
_DOTS = 40


class Portrait(NamedTuple):
    entry: Entry
    terms: Terms
    labels: Array
    links: Links

    @staticmethod
    def of(entry: Entry, terms: Terms) -> "Portrait":
        assert entry.members is not None and entry.links is not None
        return Portrait(entry, terms, entry.members.labels, entry.links())

    @property
    def names(self) -> list[str]:
        """Three or more kinds are drawn as one side, so their names tell them apart."""
        labels, sizes = self.labels.tolist(), self.entry.sizes
        if len(sizes) < 3:
            return [*map(str, labels)]
        return [*map("{} {}".format, np.repeat(self.terms.sides, sizes), labels)]

    @property
    def two_sided(self) -> bool:
        return len(self.entry.sizes) == 2

    @property
    def axes(self) -> tuple[range, range]:
        """The members down the matrix, and those across it."""
        size, left = len(self.labels), self.entry.sizes[0]
        return (range(left), range(left, size)) if self.two_sided else (range(size),) * 2

    @property
    def sparse(self) -> bool:
        """Whether it is clearer as dots and lines than as a matrix."""
        size, most = len(self.labels), 2 if self.two_sided else 4
        return size <= _DOTS and len(self.pairs()[2]) <= min(_LINES, most * size)

    def pairs(self) -> tuple[Array, Array, Array]:
        """Both ends and the weight of each edge, or of each pair that shares a hyperedge."""
        if self.links.sizes is None:
            return self.links.members[::2], self.links.members[1::2], self.links.weights
        tails, heads = np.nonzero(np.triu(matrix := self.matrix(len(self.labels))))
        return tails, heads, matrix[tails, heads]

    def matrix(self, most: int) -> Array:
        """The weight per pair of members, in at most so many even bands of them each way."""
        rows, columns = self.axes
        down, across = (np.arange(n) * min(n, most) // max(n, 1) for n in map(len, (rows, columns)))
        pairs = np.outer(np.bincount(down), np.bincount(across))
        if self.links.sizes is not None:
            return _together(self.links, down, len(pairs)) / pairs
        tails, heads, weights = self.pairs()
        if not self.two_sided:
            proper = tails != heads
            tails, heads = np.append(tails, heads[proper]), np.append(heads, tails[proper])
            weights = np.append(weights, weights[proper])
        cells = down[tails] * pairs.shape[1] + across[heads - columns.start]
        return np.bincount(cells, weights, pairs.size).reshape(pairs.shape) / pairs


def _together(links: Links, band: Array, bands: int) -> Array:
    """The weight that hyperedges give the pairs of each two bands. No pair is listed for it."""
    from scipy import sparse

    of = np.repeat(np.arange(len(links.weights)), links.sizes)  # type: ignore[arg-type]
    held = sparse.csr_array(
        (np.ones(len(of)), (of, band[links.members])), (len(links.weights), bands)
    )
    weighed = held.multiply(links.weights[:, None])
    sums = (held.T @ weighed).toarray()
    np.fill_diagonal(sums, (weighed.multiply(held) - weighed).sum(axis=0))  # none with itself
    return sums


def darkest(matrix: Array) -> float:
    """The value that gets the full colour, so that a few heavy cells do not pale all others."""
    values = np.sort(matrix[matrix > 0])
    return float(values[len(values) * 99 // 100]) if len(values) else 1.0


def link_weight(terms: Terms) -> str:
    """What the `weights` of links are called."""
    if terms.reweight:
        return f"{terms.reweight} weight"
    return "weight" if terms.weighted else "hyperedges" if terms.noun == "hyperedges" else "edges"
