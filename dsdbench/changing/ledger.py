"""The rows that a `DynamicGraph` holds.

A *base* that is never changed, and a log of the changes since, give each result its own view of the
graph at no cost. Once the log is long beside the base, the two are merged and dead labels dropped.
"""

from collections.abc import Hashable
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.csr import Graph
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints
from dsdbench.readers.objects import convert

Weight = int | Fraction
Copies = dict[Weight, int]  # of one pair: how many rows have each weight. It is never changed
NONE: Copies = {}
ONE: Copies = {1: 1}  # shared, since nearly all pairs of a plain graph have it
LOW = (1 << 32) - 1  # the bits of a pair's higher number
_SHORT = 1 << 10  # changes that are never worth a merge


class View(NamedTuple):
    """The graph at one moment."""

    base: dict[int, Copies]
    log: list[tuple[int, Copies]]
    logged: int
    keys: list[tuple[int, Hashable]]
    reading: Reading
    hints: Hints

    def graph(self) -> Graph:
        rows: list[tuple[Any, ...]] = []
        for pair, copies in (self.base | dict(islice(self.log, self.logged))).items():
            first, second = self.keys[pair >> 32], self.keys[pair & LOW]
            ends = (second[1], first[1]) if first[0] else (first[1], second[1])
            for weight, count in copies.items():
                rows += [(*ends, weight) if self.hints.weight else ends] * count
        return convert(rows, self.reading, self.hints, 1)


class Ledger:
    """A key is a side and a label. A pair is two keys' numbers, the lower in the high half."""

    def __init__(self) -> None:
        self.keys: list[tuple[int, Hashable]] = []
        self.numbers: dict[tuple[int, Hashable], int] = {}
        self.base: dict[int, Copies] = {}
        self.changed: dict[int, Copies] = {}
        self.log: list[tuple[int, Copies]] = []
        self.pairs = 0  # that have a row

    def number(self, key: tuple[int, Hashable]) -> int:
        if (number := self.numbers.setdefault(key, len(self.keys))) == len(self.keys):
            self.keys.append(key)
        return number

    def copies(self, pair: int) -> Copies:
        found = self.changed.get(pair)
        return self.base.get(pair, NONE) if found is None else found

    def put(self, pair: int, before: Copies, after: Copies) -> None:
        self.changed[pair] = after = ONE if after == ONE else after
        self.log.append((pair, after))
        self.pairs += bool(after) - bool(before)

    @property
    def cluttered(self) -> bool:
        return len(self.log) > _SHORT + min(len(self.base), self.pairs) // 2

    def merged(self) -> "Ledger":
        """The same rows under new numbers, with an empty log."""
        live = {pair: copies for pair, copies in (self.base | self.changed).items() if copies}
        used, ends = np.unique(np.fromiter(live, "u8", len(live)).view("u4"), return_inverse=True)
        new = Ledger()
        new.keys = [self.keys[v] for v in used.tolist()]
        new.numbers = dict(zip(new.keys, range(len(used)), strict=True))
        new.base = dict(zip(ends.astype("u4").view("u8").tolist(), live.values(), strict=True))
        new.pairs = len(live)
        return new
