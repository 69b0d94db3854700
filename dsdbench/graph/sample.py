"""At most so many of the rows that go by: those of the highest *priority*.

A priority is a row's weight over a random number from 0 to 1. Where repeats merge, that number is a
hash of its ends, so they share their fate. With the highest priority that was dropped as the
*threshold*, a row of weight w was kept with the chance min(1, w / threshold).

Duffield, Lund and Thorup, "Priority Sampling for Estimation of Arbitrary Subset Sums", 2007.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import assemble
from dsdbench.graph.edges import Edges, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading


class Sample:
    def __init__(self, most: int, reading: Reading) -> None:
        self._most, self._reading, self._rng = most, reading, np.random.default_rng(0)
        self.threshold, self.rows = 0.0, Edges(np.empty(0, np.uint64), np.empty(0))
        self._priority = np.empty(0)

    def add(self, rows: Edges) -> None:
        """Their labels are only counted."""
        tails, heads = unpack_pairs(rows.pairs)
        rows = replace(rows, pairs=pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads)))
        if not self.threshold:  # all is kept, for as long as the distinct edges fit
            self.rows = rows = _joined(self.rows, rows)
            if len(rows) > self._most:
                self.rows = rows = assemble(rows, self._reading, 1).edges()
            if len(rows) <= self._most:
                return
            self.rows = rows.take(slice(0))
        merge = self._reading.repeats == "merge"
        priority = weights_of(rows) / (
            uniform(rows.pairs) if merge else 1 - self._rng.random(len(rows))
        )
        new = np.flatnonzero(priority > self.threshold)
        rows, priority = (
            _joined(self.rows, rows.take(new)),
            np.append(self._priority, priority[new]),
        )
        kept = np.arange(len(rows))
        if merge:
            order = np.lexsort((priority, rows.pairs))
            kept = order[np.append(np.diff(rows.pairs[order]) != 0, True)[: len(order)]]
        if len(kept) > self._most:
            self.threshold = float(np.partition(priority[kept], -self._most - 1)[-self._most - 1])
            kept = kept[priority[kept] > self.threshold]
        self.rows, self._priority = rows.take(kept), priority[kept]


def weights_of(rows: Edges) -> Array:
    return np.ones(len(rows)) if rows.weights is None else rows.weights.floats()


def uniform(keys: Array) -> Array:
    """A number above 0 and up to 1 for each, by the mixing of Steele, Lea and Flood's SplitMix."""
    mixed: Any = keys + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return (((mixed ^ mixed >> np.uint64(31)) >> np.uint64(11)) + 1) / 2.0**53


def _joined(first: Edges, second: Edges) -> Edges:
    """With the labels of the second."""
    if not len(first) or not len(second):
        return replace(first if len(first) else second, labels=second.labels)
    one, other, weights = first.weights, second.weights, None
    if one is not None and other is not None:
        digits = np.append(one.digits * other.divisor, other.digits * one.divisor)
        weights = Amounts(
            digits, np.append(one.exponents, other.exponents), one.divisor * other.divisor
        )
    return Edges(np.append(first.pairs, second.pairs), second.labels, weights)
