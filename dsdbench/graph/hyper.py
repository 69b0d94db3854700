"""A graph whose edges join any number of vertices."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.amounts import MOST_UNITS, Amounts, as_floats, whole_if_exact
from dsdbench.graph.base import AnyNetwork, Rows
from dsdbench.graph.edges import Hyperedges, pack_pairs, unpack_pairs
from dsdbench.graph.ordered import ranges
from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array, kernel
from dsdbench.lazy import cached_property
from dsdbench.numbers import counted
from dsdbench.options import LOOPS, Reading
from dsdbench.spelling import option

_SCANNED = 16  # for one in so many of the vertices, a scan of all is sooner than an index
_ROOM = 32  # a flow carries a weight to each member, and needs some bits besides


class Joins(NamedTuple):
    """Distinct hyperedges."""

    sizes: Array
    members: Array  # of one after another, each ascending
    units: Array  # of weight, or else repeats
    weighted: bool

    @property
    def starts(self) -> Array:
        return np.cumsum(self.sizes) - self.sizes

    def over_members(self, how: np.ufunc, values: Array) -> Array:
        """For each hyperedge, the values of its members reduced to one."""
        return how.reduceat(values[self.members], self.starts) if len(self.sizes) else values[:0]


@dataclass(frozen=True, eq=False)
class HyperNetwork(AnyNetwork):
    """Where weights were `rounded`, each true row has its hyperedge's place for a pair."""

    joins: Joins

    @property
    def words(self) -> tuple[str, ...]:
        return *self._words, "hyperedges"

    @property
    def weighted(self) -> bool:
        return self.joins.weighted

    @cached_property
    def units(self) -> Array:
        """Of each hyperedge, with a loop's share."""
        units, sizes = self.joins.units, self.joins.sizes
        return np.where(sizes > 1, 2 * units, units) if self.reading.loops == "half" else units

    @cached_property
    def degree_sum(self) -> int:
        return 2 * int(self.units.sum())

    @property
    def num_edges(self) -> Fraction:
        own = self.joins
        counts = np.ones(len(own.sizes), np.int64) if own.weighted else own.units
        return Fraction(int(counts @ np.where(own.sizes > 1, 2, LOOPS[self.reading.loops])), 2)

    @cached_property
    def _holding(self) -> tuple[Array, Array]:
        """Where each vertex's hyperedges start, and those hyperedges."""
        own = self.joins
        of = np.repeat(np.arange(len(own.sizes), dtype=np.uint32), own.sizes)
        keys = np.sort(pack_pairs(own.members, of))
        offsets = np.append(0, np.cumsum(np.bincount(own.members, minlength=self.size)))
        return offsets, unpack_pairs(keys)[1].astype(np.int64)

    @cached_property
    def _offsets(self) -> Array:
        return np.append(0, np.cumsum(self.joins.sizes))

    def within(self, numbers: Array) -> Array:
        """The hyperedges that lie among some distinct vertices, ascending."""
        if _SCANNED * len(numbers) > self.size:
            inside = np.zeros(self.size, np.bool_)
            inside[numbers] = True
            return np.flatnonzero(self.joins.over_members(np.logical_and, inside))
        offsets, hyperedges = self._holding
        met, counts = np.unique(hyperedges[ranges(offsets, numbers)], return_counts=True)
        return met[counts == self.joins.sizes[met]]

    def members_of(self, places: Array) -> Array:
        """Those of some hyperedges, one after another."""
        return self.joins.members[ranges(self._offsets, places)]

    def degrees(self) -> Array:
        degrees = np.zeros(self.size, np.int64)
        np.add.at(degrees, self.joins.members, np.repeat(self.units, self.joins.sizes))
        return degrees

    def around(self, seeds: Array, hops: int) -> Array:
        reached, own, count = np.full(self.size, not len(seeds)), self.joins, 0
        reached[seeds] = True
        while hops and count < (count := int(reached.sum())):
            met, hops = own.over_members(np.logical_or, reached), hops - 1
            reached[own.members[np.repeat(met, own.sizes)]] = True
        reached[seeds] = False
        return np.flatnonzero(reached)

    def ties(self, numbers: Array) -> Array:
        places, ties = self.within(numbers), np.zeros(len(numbers), np.int64)
        weights = np.repeat(self.units[places], self.joins.sizes[places])
        np.add.at(ties, np.searchsorted(numbers, self.members_of(places)), weights)
        return whole_if_exact(as_floats(ties, self.unit))

    @cached_property
    def weights(self) -> Array:
        """Of each hyperedge, in units and with a loop's share, as they were before any rounding."""
        if self.rounded is None:
            return self.units
        weights = np.array(self.rounded.weights.sums(self.rounded.pairs, len(self.units)), object)
        weights[self.joins.sizes == 1] *= Fraction(LOOPS[self.reading.loops], 2)
        return weights / self.unit

    def weight_of(self, numbers: Array) -> Fraction:
        places = self.within(numbers)
        if self.rounded is None:
            return self.unit * int(self.units[places].sum())
        rows = np.flatnonzero(np.isin(self.rounded.pairs, places))
        edges, loops = self.rounded.weights[rows].sums(1 * self._loops[rows], 2)
        return edges + Fraction(LOOPS[self.reading.loops], 2) * loops

    @cached_property
    def _loops(self) -> Array:
        """Which of the true rows have one member."""
        assert self.rounded is not None
        return self.joins.sizes[self.rounded.pairs] == 1

    @cached_property
    def _chance(self) -> tuple[Array, Any, dict[int, Any]]:
        """The true degrees and their sum, and the weight of the hyperedges of each size."""
        own, degrees = self.joins, np.zeros(self.size, self.weights.dtype)
        np.add.at(degrees, own.members, np.repeat(self.weights, own.sizes))
        sizes, firsts = np.unique(own.sizes, return_index=True)
        totals = np.add.reduceat(self.weights, firsts).tolist() if len(sizes) else []
        return degrees, sum(degrees.tolist()), dict(zip(sizes.tolist(), totals, strict=True))

    def expected_weights(self, sets: Sets) -> list[Fraction]:
        return [self._expected(sets.numbers[a:b]) for a, b in pairwise(sets.offsets.tolist())]

    def _expected(self, numbers: Array) -> Fraction:
        """If each member of each hyperedge were drawn by degree, from its own kind."""
        degrees, volume, by_size = self._chance
        if self.sides is None:
            share = Fraction(sum(degrees[numbers].tolist()), volume or 1)
            return self.unit * sum(share**k * weight for k, weight in by_size.items())
        total, kinds = sum(by_size.values()), np.split(numbers, self.sides.among(numbers).borders)
        shares = (Fraction(sum(degrees[kind].tolist()), total or 1) for kind in kinds)
        return self.unit * total * math.prod(shares)

    def partners(self, numbers: Array) -> Array:
        places = self.within(numbers)
        members = np.searchsorted(numbers, self.members_of(places))
        sizes = self.joins.sizes[places]
        of = np.repeat(np.arange(len(places)), sizes)
        holding = of[np.argsort(members, kind="stable")]
        starts = np.append(0, np.cumsum(np.bincount(members, minlength=len(numbers))))
        held = np.flatnonzero(np.diff(starts))
        order = held[np.argsort(holding[starts[held + 1] - 1], kind="stable")]
        lists = np.append(0, np.cumsum(sizes)), members, starts, holding
        marks, counts = np.full((2, len(numbers)), -1), np.zeros(len(numbers), np.int64)
        _count_partners(*lists, order, marks[0], marks[1], counts)
        return counts

    def edges(self, numbers: Array | None = None) -> Hyperedges:
        numbers = np.arange(self.size) if numbers is None else numbers
        own, places, weights = self.joins, self.within(numbers), None
        if self.rounded is not None:
            kept = np.isin(self.rounded.pairs, places)
            places, weights = self.rounded.pairs[kept], self.rounded.weights[kept]
        elif self.weighted:
            weights = Amounts.of(
                own.units[places], self.unit * (1 + (self.reading.loops == "half"))
            )
        else:
            places = np.repeat(places, own.units[places])
        members = np.searchsorted(numbers, self.members_of(places)).astype(np.uint32)
        sides = self.sides and self.sides.among(numbers)
        return Hyperedges(own.sizes[places], members, self.labels[numbers], weights, sides)


@kernel
def _count_partners(
    offsets: Array,
    members: Array,
    starts: Array,
    holding: Array,
    order: Array,
    largest: Array,
    seen: Array,
    counts: Array,
) -> None:
    """How many others each vertex shares a hyperedge with.

    Its largest is the last that is `holding` it. In this `order`, each is marked only once.
    """
    marked = -1
    for v in order:
        own = holding[starts[v + 1] - 1]
        if own != marked:
            for e in range(offsets[own], offsets[own + 1]):
                largest[members[e]] = own
        counts[v], marked = offsets[own + 1] - offsets[own] - 1, own
        for other in holding[starts[v] : starts[v + 1] - 1]:
            for u in members[offsets[other] : offsets[other + 1]]:
                counts[v] += largest[u] != own and seen[u] != v
                seen[u] = v


def hyper_network(edges: Hyperedges, reading: Reading) -> HyperNetwork:
    """Its hyperedges are in the order of their sizes and members, whatever that of the rows."""
    sizes, members, starts, weights = (
        edges.sizes.astype(np.int64),
        edges.members.copy(),
        edges.offsets[:-1],
        edges.weights,
    )
    _sort_each(starts, sizes, members)
    counts = sizes > (0 if LOOPS[reading.loops] else 1)
    counts &= weights.digits != 0 if weights else True
    starts, sizes, units = starts[counts], sizes[counts], np.ones(counts.sum(), np.int64)
    unit, exact = Fraction(1), True
    if weights:
        weights = weights[counts]
        units, unit, exact = weights.scaled(MOST_UNITS // (_ROOM * int(sizes.max(initial=1))))
    places, lengths, distinct = _distinct(members, starts, sizes)
    kept = np.arange(len(places))
    if reading.repeats == "merge":
        kept = (
            weights.heaviest(places) if weights else kept[np.unique(places, return_index=True)[1]]
        )
    np.add.at(sums := np.zeros(len(lengths), np.int64), places[kept], units[kept])
    joins = Joins(lengths, distinct, sums, edges.weights is not None)
    unit /= 1 + (reading.loops == "half")
    rounded = Rows(places[kept], weights[kept]) if weights and not exact else None
    loops, again = int((~counts).sum()), len(places) - len(lengths)
    lost = counted(loops, "hyperedge", "hyperedges")
    notes = [f"left out {lost} of one vertex or no weight"] if loops else []
    if again and reading.repeats == "merge":
        notes.append(
            f"merged {again:,} repeated hyperedges ({option('repeats', 'count')} counts each)"
        )
    own = {"labels": edges.labels, "sides": edges.sides, "unit": unit, "rounded": rounded}
    return HyperNetwork(joins, reading=reading, notes=(*notes,), **own)  # type: ignore[arg-type]


@kernel
def _sort_each(starts: Array, sizes: Array, members: Array) -> None:
    """Each hyperedge's members, by Shell's method. Then it keeps one of each, and shrinks."""
    for i in range(len(sizes)):
        own, gap = members[starts[i] : starts[i] + sizes[i]], sizes[i]
        while gap > 1:
            gap = max(1, gap * 5 // 11)
            for j in range(gap, len(own)):
                v, at = own[j], j
                while at >= gap and own[at - gap] > v:
                    own[at], at = own[at - gap], at - gap
                own[at] = v
        sizes[i] = min(1, len(own))
        for j in range(1, len(own)):
            own[sizes[i]] = own[j]
            sizes[i] += own[j] != own[sizes[i] - 1]


def _distinct(members: Array, starts: Array, sizes: Array) -> tuple[Array, Array, Array]:
    """The place of each row among the distinct ones, their sizes, and their members."""
    places, lengths, found = np.empty(len(sizes), np.int64), [sizes[:0]], [members[:0]]
    order, bits = np.argsort(sizes, kind="stable"), int(members.max(initial=1)).bit_length()
    for rows in np.split(order, np.flatnonzero(np.diff(sizes[order])) + 1) if len(order) else ():
        k = int(sizes[rows[0]])
        table = members[starts[rows, None] + np.arange(k)]
        if k * bits < 64:  # numbers sort far sooner than bytes
            keys = table @ (1 << bits * np.arange(k)[::-1])
        else:
            keys = table.astype(">u4").view(f"V{4 * k}").ravel()
        by_key = np.argsort(keys)
        new = np.append(True, keys[by_key[1:]] != keys[by_key[:-1]])
        places[rows[by_key]] = sum(map(len, lengths)) + np.cumsum(new) - 1
        lengths.append(np.full(np.count_nonzero(new), k))
        found.append(table[by_key[new]].ravel())
    return places, np.concatenate(lengths), np.concatenate(found)
