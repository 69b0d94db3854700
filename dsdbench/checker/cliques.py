"""Checking a split of the k-cliques. Imports nothing from the algorithms, and counts by itself.

The certificate orders the vertices. A clique whose first vertex comes before the last few, which
are `sharing`, goes whole to that vertex. The others are grouped by their first `depth` vertices,
their *head*. Each of those cliques is cut into a part for each other vertex, who carries a share
of it, and the head's members carry the rest. A set then carries at least the cliques inside it.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.checker.fields import Fields, field, numbers, require
from dsdbench.graph.network import Network


class _Later(dict[int, frozenset[int]]):
    """Each vertex's later neighbours among some ordered ones, by their ranks."""

    def __init__(self, network: Network, order: Any) -> None:
        rank = np.zeros(network.size, np.int64)
        rank[order] = np.arange(len(order))
        tails, places = network.inner_arcs(order)
        tails, heads = rank[tails], rank[network.structure.neighbors[places]]
        self._heads = heads[tails < heads]
        self._starts = np.searchsorted(tails[tails < heads], np.arange(len(order) + 1))
        self.lengths = np.diff(self._starts).tolist()

    def __missing__(self, v: int) -> frozenset[int]:
        self[v] = frozenset(self._heads[self._starts[v] : self._starts[v + 1]].tolist())
        return self[v]

    def matrix(self, vertices: list[int]) -> list[int]:
        """The neighbours of each of some vertices among them, as bits."""
        place, rows = {v: i for i, v in enumerate(vertices)}, [0] * len(vertices)
        among = frozenset(vertices)
        for i, v in enumerate(vertices):
            for j in map(place.__getitem__, self[v] & among):
                rows[i] |= 1 << j
                rows[j] |= 1 << i
        return rows

    def cliques_from(self, v: int, k: int) -> int:
        rows = self.matrix(sorted(self[v])) if len(self[v]) >= k - 1 else []
        return _cliques(rows, (1 << len(rows)) - 1, k - 1)


def _cliques(rows: list[int], among: int, size: int, free: int = 0) -> int:
    """Those of a size, among some vertices and so many `free` ones that are joined to all."""
    if size < 2:
        return among.bit_count() + free if size else 1
    total = 0
    while among and among.bit_count() + free >= size:
        lowest = among & -among
        among ^= lowest
        common = among & rows[lowest.bit_length() - 1]
        if common == among:
            free += 1
        else:
            total += (
                free + common.bit_count() if size == 2 else _cliques(rows, common, size - 1, free)
            )
    return total + math.comb(free, size)


def count_cliques(network: Network, vertices: Any, k: int) -> int:
    """The k-cliques among some distinct vertices."""
    degrees = np.diff(network.structure.offsets)[vertices]
    later = _Later(network, vertices[np.argsort(degrees, kind="stable")])
    return sum(later.cliques_from(v, k) for v in range(len(vertices)))


def each_clique(network: Network, vertices: Any, k: int) -> Iterator[list[int]]:
    """Those among some ascending vertices, in order."""
    later, ids = _Later(network, vertices), vertices.tolist()

    def extended(clique: list[int], common: frozenset[int]) -> Iterator[list[int]]:
        if len(clique) == k:
            yield [ids[v] for v in clique]
        elif len(clique) + len(common) >= k:
            for v in sorted(common):
                yield from extended([*clique, v], common & later[v])

    for v in range(len(ids)):
        yield from extended([v], later[v])


def _heads(
    rows: list[int], among: int, head: list[int], more: int, rest: int
) -> Iterator[tuple[list[int], dict[int, int]]]:
    """Each head of `more` further members that has cliques, and how many hold each other vertex."""
    others = [i for i in range(among.bit_length()) if among >> i & 1]
    for i in others if more else ():
        yield from _heads(rows, (among & rows[i]) >> i << i, [*head, i], more - 1, rest)
    if not more:
        counts = {i: n for i in others if (n := _cliques(rows, among & rows[i], rest - 1))}
        yield from [(head, counts)] if counts else ()


def check_split(network: Network, proof: Fields, level: Fraction) -> None:
    """No vertex may carry more than `level` cliques for its cost."""
    n, k, depth = network.size, field(proof, "clique", int), field(proof, "depth", int)
    sharing, units = field(proof, "sharing", int), field(proof, "units", int)
    require(0 < depth < k and 0 <= sharing <= n and units > 0, "its depth or units are malformed")
    order = numbers(proof, "order", n - 1, n)
    require(len(np.unique(order)) == n, "its order does not hold every vertex once")
    later, loads = _Later(network, order), [0] * n
    costs: list[Any] = network.costs.true[order].fractions() if network.costs else [1] * n
    for v, length in enumerate(later.lengths[: n - sharing]):
        whole = level.numerator * costs[v] // level.denominator
        fits = math.comb(length, k - 1) <= whole or later.cliques_from(v, k) <= whole
        require(fits, f"a vertex carries more than {level}")
    shares, carried = (iter(numbers(proof, x, 1 << 62).tolist()) for x in ("shares", "carried"))
    for v in range(n - sharing, n):
        rows = later.matrix(near := sorted(later[v]))
        for head, counts in _heads(rows, (1 << len(near)) - 1, [], depth - 1, k - depth):
            owed = 0
            for i, count in counts.items():
                share = next(shares, -1)
                require(0 <= share <= units * count, "its shares are not all within their cliques")
                loads[near[i]] += share
                owed += units * count - share
            for member in (v, *(near[i] for i in head)):
                loads[member] += (share := next(carried, 0))
                owed -= share
            require(owed <= 0, "a part of some cliques is carried by no vertex")
    require(next(shares, None) is None, "it has shares for cliques that the graph lacks")
    most = max(map(Fraction, loads, costs), default=Fraction(0)) / (units * (k - depth))
    require(most <= level, f"a vertex carries {most}, which is more than {level}")
