"""A graph as the package sees it: numbered vertices, and whole units of weight and cost.

A directed graph is held as a two-sided one, with its sources on the left. Unless it had two sides
already, every vertex has a copy on each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.graph.amounts import Amounts, as_floats, whole_if_exact
from dsdbench.graph.base import AnyNetwork
from dsdbench.graph.edges import Edges, pack_pairs, pair_of, unpack_pairs
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned
from dsdbench.kernels.optional import amount, put
from dsdbench.lazy import cached_property
from dsdbench.options import LOOPS

MAX_VERTICES = MAX_DEGREE = (1 << 31) - 2
SIDES = ("left", "right")


@dataclass(frozen=True)
class Structure:
    """An edge list in compressed rows, before its loops are given a weight."""

    offsets: Array
    neighbors: Array
    loop_rows: Array  # how often each vertex was listed with itself; empty if none was
    rows: int  # of the edge list
    multiplicity: int  # the most edges between one pair, or the most units of weight
    longest: int  # the longest list of neighbours
    weights: Array | None = None  # of each arc, in units; repeats are then one edge
    loop_weights: Array | None = None  # beside `loop_rows`


@dataclass(frozen=True, eq=False)
class Network(AnyNetwork):
    """The inside of a `Graph` of pairs. Its counts share no code with the algorithms."""

    structure: Structure

    @cached_property
    def words(self) -> tuple[str, ...]:
        read = {"directed": self.reading.directed, "reweight": self.reweight}
        read["bipartite"] = self.sides is not None and not self.doubled
        return *self._words, *(word for word, given in read.items() if given)

    @property
    def weighted(self) -> bool:
        return self.structure.weights is not None

    @cached_property
    def loop_counts(self) -> Array:
        """How many loops each vertex has. Empty if none counts."""
        loops = self.structure.loop_rows[: None if LOOPS[self.reading.loops] else 0]
        one = self.weighted or self.reading.repeats == "merge"
        return (np.minimum(loops, 1) if one else loops).astype(np.int64)

    @cached_property
    def loops(self) -> Array:
        """What its loops add to each vertex's degree, in units. Empty if that is nothing."""
        each, counts = LOOPS[self.reading.loops], self.loop_counts
        if (weights := self.structure.loop_weights) is not None:
            return frozen(each * weights[: len(counts)])
        return frozen((each * counts).astype(np.uint32))

    @cached_property
    def degree_sum(self) -> int:
        s = self.structure
        arcs = len(s.neighbors) if s.weights is None else int(s.weights.sum())
        return arcs + int(self.loops.sum())

    @property
    def num_edges(self) -> Fraction:
        loops = int(self.loop_counts.sum()) * LOOPS[self.reading.loops]
        return Fraction(len(self.structure.neighbors) + loops, 2)

    def degrees(self) -> Array:
        s = self.structure
        degrees = np.diff(s.offsets)
        if s.weights is not None and len(used := np.flatnonzero(degrees)):
            degrees[used] = np.add.reduceat(s.weights, s.offsets[used])
        return degrees + self.loops if len(self.loops) else degrees

    @cached_property
    def max_degree(self) -> int:
        simple = not self.weighted and not len(self.loops)
        return self.structure.longest if simple else int(self.degrees().max(initial=0))

    def around(self, seeds: Array, hops: int) -> Array:
        if not len(seeds):
            return np.arange(self.size)
        seen, queue = np.zeros(self.size, np.bool_), np.empty(self.size, np.int64)  # mostly unused
        seen[seeds], queue[: len(seeds)] = True, seeds
        lists = frozen(self.structure.offsets), frozen(self.structure.neighbors)
        return np.sort(queue[len(seeds) : _search(*lists, seen, queue, len(seeds), hops)])

    def ties(self, numbers: Array) -> Array:
        if len(numbers) < self.size:
            weights, (tails, places) = self.structure.weights, self.inner_arcs(numbers)
            np.add.at(
                sums := np.zeros(self.size, np.int64),
                tails,
                1 if weights is None else weights[places],
            )
            halves = 2 * sums[numbers] + (self.loops[numbers] if len(self.loops) else 0)
        else:
            halves = 2 * self.degrees() - (self.loops if len(self.loops) else 0)
        return whole_if_exact(as_floats(halves, self.unit) / 2)

    def expected_weights(self, sets: Sets) -> list[Fraction]:
        degrees, total = self._volumes
        own = degrees[sets.numbers].astype(object)
        left = sets.numbers < self.sides.left if self.sides else True
        sides = [np.where(left, own, 0), np.where(left, 0, own)] if self.sides else [own]
        volumes = zip(*map(sets.sums, sides), strict=True)
        return [expected(x, total, Fraction(1) if self.rounded else self.unit) for x in volumes]

    def volume(self, numbers: Array) -> Fraction:
        """The sum of some vertices' degrees, in true weights."""
        return sum(self._volumes[0][numbers].tolist()) * (
            Fraction(1) if self.rounded else self.unit
        )

    @cached_property
    def _volumes(self) -> tuple[Array, Any]:
        """The true degrees, in units unless those were rounded, and their sum."""
        if self.rounded:
            return self.true_degrees, sum(self.true_degrees)
        return self.degrees(), self.degree_sum

    @cached_property
    def true_degrees(self) -> Array:
        """As fractions, of a graph whose weights were rounded."""
        assert self.rounded is not None
        u, v = unpack_pairs(self.rounded.pairs)
        loops, weights = u == v, self.rounded.weights
        first, second = (np.array(weights[~loops].sums(x[~loops], self.size)) for x in (u, v))
        own = np.array(weights[loops].sums(u[loops], self.size)) if loops.any() else 0
        return first + second + LOOPS[self.reading.loops] * own

    def partners(self, numbers: Array) -> Array:
        if len(numbers) == self.size and (self.weighted or self.structure.multiplicity <= 1):
            return np.diff(self.structure.offsets)
        tails, places = self.inner_arcs(numbers)
        new = (
            np.diff(pack_pairs(tails, self.structure.neighbors[places]), prepend=np.uint64(0)) != 0
        )
        return np.bincount(tails[new], minlength=self.size)[numbers]

    def inner_arcs(self, numbers: Array) -> tuple[Array, Array]:
        """The tail of each arc among some vertices, and its place in `neighbors`."""
        s, inside = self.structure, np.zeros(self.size, np.bool_)
        inside[numbers] = True
        most = int((s.offsets[1:][numbers] - s.offsets[numbers]).sum())  # unused pages cost nothing
        tails, places = np.empty(most, np.uint32), np.empty(most, np.int64)
        lists = frozen(s.offsets), frozen(s.neighbors)
        count = _inner_arcs(*lists, numbers.astype(np.int64), inside, tails, places)
        return tails[:count], places[:count]

    def weight_of(self, numbers: Array) -> Fraction:
        if self.rounded is not None:
            ranks = np.ones(self.size, np.uint8)
            ranks[numbers] = 0
            return self.true_weights(ranks, 1)[0]
        weights, places = self.structure.weights, self.inner_arcs(numbers)[1]
        arcs = len(places) if weights is None else int(weights[places].sum())
        return self.unit * (arcs + (int(self.loops[numbers].sum()) if len(self.loops) else 0)) / 2

    def set_weights(self, sets: Sets) -> list[Fraction]:
        """In a graph of their copies, the true weight within each set."""
        if self.rounded:
            return self.true_weights(sets.owner, sets.count)
        top, bottom = self.unit.numerator, 2 * self.unit.denominator
        return [Fraction(top * x, bottom) for x in sets.sums(self.degrees()).tolist()]

    def true_weights(self, ranks: Array, count: int, across: bool = False) -> list[Fraction]:
        """For each rank below `count`, the weight of the edges among its vertices.

        With `across`, an edge between two ranks counts for the later.
        """
        rows = self.rounded or self.edges()
        u, v = unpack_pairs(rows.pairs)
        first, second = ranks[u], ranks[v]
        later = np.maximum(first, second)
        kept = np.flatnonzero((later < count) & (across | (first == second)))
        weights = Amounts.of(np.ones(len(kept))) if rows.weights is None else rows.weights[kept]
        groups = 2 * later[kept].astype(np.intp) + (u[kept] == v[kept])
        sums, loop = weights.sums(groups, 2 * count), Fraction(LOOPS[self.reading.loops], 2)
        return [edges + loop * loops for edges, loops in zip(sums[::2], sums[1::2], strict=True)]

    def squared_density_of(self, numbers: Array) -> Fraction:
        """w(S→T)² / (|S|·|T|), for the sources and the targets among some ascending vertices."""
        left = self.sides.among(numbers).left if self.sides else 0
        return self.weight_of(numbers) ** 2 / max(1, left * (len(numbers) - left))

    def edges(self, numbers: Array | None = None) -> Edges:
        """The rows among some ascending vertices, numbered afresh: each edge once, lower end first.

        Weights are the true ones. Where those were rounded, repeated rows stay apart.
        """
        numbers = np.arange(self.size) if numbers is None else numbers
        place, weights = np.full(self.size, -1, np.int32), None
        place[numbers] = np.arange(len(numbers))
        if self.rounded is not None:
            tails, heads = unpack_pairs(self.rounded.pairs)
            kept = (place[tails] >= 0) & (place[heads] >= 0)
            pairs, weights = (
                pack_pairs(place[tails[kept]], place[heads[kept]]),
                self.rounded.weights[kept],
            )
        else:
            s, counts = self.structure, self.loop_counts
            loops = np.repeat(numbers, counts[numbers]) if len(counts) else numbers[:0]
            most = int((s.offsets[1:][numbers] - s.offsets[numbers]).sum()) + len(loops)
            pairs = np.empty(most, np.uint64)  # unused pages cost nothing
            units = None if s.weights is None else np.empty(most, np.int64)
            lists = frozen(s.offsets), frozen(s.neighbors), s.weights
            count = _inner_edges(*lists, numbers.astype(np.int64), place, pairs, units)
            pairs = pairs[: count + len(loops)]
            pairs[count:] = pack_pairs(place[loops], place[loops])
            if units is not None and s.loop_weights is not None:
                units[count : len(pairs)] = s.loop_weights[loops]
                weights = Amounts.of(units[: len(pairs)], self.unit)
        sides = self.sides and self.sides.among(numbers)
        return Edges(pairs, self.labels[numbers], weights, sides)


def expected(volumes: Sequence[Any], total: Any, unit: Fraction = Fraction(1)) -> Fraction:
    """d(S)²/4m, or d(S)·d(T)/m, from the sum of degrees on each side of a set, and of all."""
    product = volumes[0] * volumes[-1] * len(volumes) ** 2
    return Fraction(product * unit.numerator, (2 * total or 1) * unit.denominator)


@kernel
def _inner_arcs(
    offsets: Array, neighbors: Array, numbers: Array, inside: Array, tails: Array, places: Array
) -> int:
    count = 0
    for v in numbers:
        for e in range(offsets[v], offsets[v + 1]):
            tails[count], places[count] = v, e
            count += inside[neighbors[e]]
    return count


@kernel
def _inner_edges(
    offsets: Array,
    neighbors: Array,
    weights: Array | None,
    numbers: Array,
    place: Array,
    pairs: Array,
    units: Array | None,
) -> int:
    """Each arc is written, and overwritten unless its head has a later place."""
    count = 0
    for i in range(len(numbers)):
        for e in range(unsigned(offsets[numbers[i]]), unsigned(offsets[numbers[i] + 1])):
            pairs[unsigned(count)] = pair_of(i, place[neighbors[e]])
            put(units, count, amount(weights, e))
            count += place[neighbors[e]] > i
    return count


@kernel
def _search(
    offsets: Array, neighbors: Array, seen: Array, queue: Array, tail: int, hops: int
) -> int:
    """Breadth first, from `queue[:tail]`. Returns the new tail."""
    head = 0
    while hops and head < tail:
        rim, head, hops = queue[head:tail], tail, hops - 1
        for v in rim:
            for u in neighbors[offsets[v] : offsets[v + 1]]:
                if not seen[u]:
                    seen[u], queue[tail], tail = True, u, tail + 1
    return tail
