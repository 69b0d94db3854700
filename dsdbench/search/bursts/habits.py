"""What is usual in a log: how many partners each vertex has, and how much each pair deals."""

from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.log import Log
from dsdbench.graph.within import as_read
from dsdbench.kernels.jit import Array, inline


class Habits(NamedTuple):
    """Rows are those that join two vertices and have some weight, in the order of time."""

    places: Array  # of the rows in the log
    pair: Array  # of each row
    weight: Array
    times: Array
    moments: int  # distinct times
    tails: Array  # of each pair
    heads: Array
    total: Array  # its weight in all
    partners: Array  # of each vertex
    left: int  # the vertices of the first side, or of the only one

    @staticmethod
    def of(log: Log, times: Array) -> "Habits":
        rows, places = as_read(log.edges, log.reading)
        (tails, heads), size = unpack_pairs(rows.pairs), len(rows.labels)
        weight = np.ones(len(rows)) if rows.weights is None else rows.weights.floats()
        kept = np.flatnonzero((tails != heads) & (weight > 0))
        pairs = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads))[kept]
        distinct, pair = np.unique(pairs, return_inverse=True)
        left = rows.sides.left if rows.sides else len(log.edges.labels)
        own, weight = times[places[kept]], weight[kept]
        return Habits(
            places[kept],
            pair,
            weight,
            own,
            1 + int(np.count_nonzero(np.diff(own))),
            unpack_pairs(distinct)[0].copy(),
            unpack_pairs(distinct)[1].copy(),
            np.bincount(pair, weight),
            np.bincount(distinct.view(np.uint32), minlength=size),
            left,
        )

    @property
    def odds(self) -> Array:
        """The product of two vertices' is how often their numbers of partners would join them."""
        sides = 1 if self.left < len(self.partners) else 2
        return np.maximum(self.partners, 1) / np.sqrt(sides * max(1, len(self.total)))


@inline
def habit(inside: Any, total: Any) -> Any:
    """How many times a pair dealt, at other times, what it did within a span."""
    return (total - inside) / inside
