"""The rows that a `DynamicGraph` holds.

A *base* that is never changed, and a log of the changes since, give each result its own view of the
graph at no cost. Once the log is long beside the base, the two are merged and dead labels dropped.
"""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph
from dsdbench.graph.labels import renumber
from dsdbench.options import Reading
from dsdbench.readers.costs import add_costs
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.objects import edges_of
from dsdbench.sources import with_reweighting

Weight = int | Fraction
Copies = dict[Weight, int]  # of one pair: how many rows have each weight. It is never changed
NONE: Copies = {}
ONE: Copies = {1: 1}  # shared, since nearly all pairs of a plain graph have it
LOW = (1 << 32) - 1  # the bits of a pair's higher number
_SHORT = 1 << 10  # changes that are never worth a merge


class View(NamedTuple):
    """The graph at one moment."""

    base: dict[int, Copies]
    log: list[Any]
    logged: int
    keys: list[tuple[int, Hashable]]
    reading: Reading
    hints: Hints

    def graph(self) -> Graph:
        rows: list[tuple[Any, ...]] = []
        log = self.log[: self.logged]
        for pair, copies in (self.base | dict(zip(log[::2], log[1::2], strict=True))).items():
            first, second = self.keys[pair >> 32], self.keys[pair & LOW]
            ends = (second[1], first[1]) if first[0] else (first[1], second[1])
            for weight, count in copies.items():
                rows += [(*ends, weight) if self.hints.weight else ends] * count
        graph, cost = (
            build_graph(edges_of(rows, Request(self.hints)), self.reading, 1),
            self.hints.cost,
        )
        graph = with_reweighting(graph, self.hints.reweight, 1)
        return graph if cost is None else add_costs(graph, cost, None, None)


class Ledger:
    """A key is a side and a label. A pair is two keys' numbers, the lower in the high half."""

    def __init__(self) -> None:
        self.keys: list[tuple[int, Hashable]] = []
        self.numbers: list[dict[Hashable, int]] = [{}, {}]  # of each side's labels
        self.base: dict[int, Copies] = {}
        self.changed: dict[int, Copies] = {}
        self.log: list[Any] = []  # a pair and its copies, in turn: tuples would busy the collector
        self.pairs = 0  # that have a row

    def number_all(self, side: int, labels: list[Hashable]) -> list[int]:
        numbers = self.numbers[side]
        for label in dict.fromkeys(labels):
            if label not in numbers:
                numbers[label] = len(self.keys)
                self.keys.append((side, label))
        return [*map(numbers.__getitem__, labels)]

    def fill(self, first: list[int], second: list[int]) -> None:
        """The first rows of all, each of weight 1."""
        ends = np.array(first, np.int64), np.array(second, np.int64)
        pairs, counts = np.unique(np.minimum(*ends) << 32 | np.maximum(*ends), return_counts=True)
        self.base, self.pairs = dict.fromkeys(pairs.tolist(), ONE), len(pairs)
        for pair, count in np.column_stack([pairs, counts])[counts > 1].tolist():
            self.base[pair] = {1: count}

    def copies(self, pair: int) -> Copies:
        found = self.changed.get(pair)
        return self.base.get(pair, NONE) if found is None else found

    def put(self, pair: int, before: Copies, after: Copies) -> None:
        self.changed[pair] = after = ONE if after == ONE else after or NONE
        self.log += pair, after
        self.pairs += bool(after) - bool(before)

    @property
    def cluttered(self) -> bool:
        return len(self.log) // 2 > _SHORT + min(len(self.base), self.pairs) // 2

    def merged(self) -> "Ledger":
        """The same rows under new numbers, with an empty log."""
        live = {pair: copies for pair, copies in (self.base | self.changed).items() if copies}
        used = renumber((pairs := np.fromiter(live, np.uint64, len(live))).view(np.uint32), 1)
        new = Ledger()
        new.keys = [self.keys[v] for v in used.tolist()]
        for v, (side, label) in enumerate(new.keys):
            new.numbers[side][label] = v
        new.base = dict(zip(pairs.tolist(), live.values(), strict=True))
        new.pairs = len(live)
        return new
