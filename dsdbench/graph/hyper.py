"""A graph whose edges join any number of vertices. It has no arcs, so it does its own counting."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.graph.amounts import MOST_UNITS, Amounts, as_floats, whole_if_exact
from dsdbench.graph.edges import Edges, pack_pairs, unpack_pairs
from dsdbench.graph.network import Joins, Network, Rows, Structure
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.options import LOOPS, Reading

_ROOM = 32  # a flow carries a weight to each member, and needs some bits besides


@dataclass(frozen=True, eq=False)
class HyperNetwork(Network):
    """Where weights were `rounded`, each true row has its hyperedge's place for a pair."""

    @property
    def _own(self) -> Joins:
        assert self.joins is not None
        return self.joins

    @property
    def weighted(self) -> bool:
        return self._own.weighted

    @cached_property
    def units(self) -> Array:
        """Of each hyperedge, with a loop's share."""
        units, sizes = self._own.units, self._own.sizes
        return np.where(sizes > 1, 2 * units, units) if self.reading.loops == "half" else units

    @cached_property
    def degree_sum(self) -> int:
        return 2 * int(self.units.sum())

    @property
    def num_edges(self) -> Fraction:
        own = self._own
        counts = np.ones(len(own.sizes), np.int64) if own.weighted else own.units
        return Fraction(int(counts @ np.where(own.sizes > 1, 2, LOOPS[self.reading.loops])), 2)

    @cached_property
    def _degrees(self) -> Array:
        return self.degrees()

    def within(self, numbers: Array) -> Array:
        """Whether each hyperedge lies among some vertices."""
        inside = np.zeros(self.size, np.bool_)
        inside[numbers] = True
        return self._own.over_members(np.logical_and, inside)

    def degrees(self, chosen: Array | bool = True) -> Array:
        """The units of the `chosen` hyperedges that hold each vertex."""
        degrees = np.zeros(self.size, np.int64)
        np.add.at(degrees, self._own.members, np.repeat(self.units * chosen, self._own.sizes))
        return degrees

    def around(self, seeds: Array, hops: int) -> Array:
        reached, own, count = np.full(self.size, not len(seeds)), self._own, 0
        reached[seeds] = True
        while hops and count < (count := int(reached.sum())):
            met, hops = own.over_members(np.logical_or, reached), hops - 1
            reached[own.members[np.repeat(met, own.sizes)]] = True
        reached[seeds] = False
        return np.flatnonzero(reached)

    def ties(self, numbers: Array) -> Array:
        return whole_if_exact(as_floats(self.degrees(self.within(numbers))[numbers], self.unit))

    def weight_of(self, numbers: Array) -> Fraction:
        within = self.within(numbers)
        if self.rounded is None:
            return self.unit * int(self.units[within].sum())
        places, loop = self.rounded.pairs, Fraction(LOOPS[self.reading.loops], 2)
        sums = self.rounded.weights.sums(within[places] * (1 + (self._own.sizes[places] == 1)), 3)
        return sums[1] + loop * sums[2]

    def expected_weight(self, numbers: Array) -> Fraction:
        """If each member of each hyperedge were drawn by degree, from its own kind."""
        degrees, sizes = self._degrees, self._own.sizes
        if self.sides is None:
            share = Fraction(int(degrees[numbers].sum()), int(degrees.sum()) or 1)
            each = (share**k * int(self.units[sizes == k].sum()) for k in np.unique(sizes).tolist())
            return self.unit * sum(each)
        total, kinds = self.degree_sum // 2, np.split(numbers, self.sides.among(numbers).borders)
        shares = [Fraction(int(degrees[kind].sum()), total or 1) for kind in kinds]
        return self.unit * total * np.prod(np.array(shares, object))

    def pair_share(self, numbers: Array) -> Fraction:
        """Of the pairs that could share a hyperedge, those that do."""
        sizes = np.bincount(self.sides.side_of(numbers)) if self.sides else np.ones(len(numbers))
        possible = (len(numbers) ** 2 - int(sizes @ sizes)) // 2
        return Fraction(self.together(numbers).nnz, possible or 1)

    def together(self, numbers: Array) -> Any:
        """For each pair of some vertices, the units of the hyperedges among those that hold it."""
        from scipy import sparse

        own, kept = self._own, np.flatnonzero(self.within(numbers))
        entries = (
            np.ones(len(own.members), np.int64),
            own.members,
            np.append(0, np.cumsum(own.sizes)),
        )
        rows = sparse.csr_array(entries, (len(own.sizes), self.size))[kept]
        return sparse.triu(rows.T @ rows.multiply(self.units[kept, None]), 1, "coo")

    def edges(self, numbers: Array | None = None) -> Edges:
        numbers = np.arange(self.size) if numbers is None else numbers
        own, within, weights = self._own, self.within(numbers), None
        places = np.flatnonzero(within)
        if self.rounded is not None:
            kept = within[self.rounded.pairs]
            places, weights = self.rounded.pairs[kept], self.rounded.weights[kept]
        elif self.weighted:
            weights = Amounts.of(
                own.units[places], self.unit * (1 + (self.reading.loops == "half"))
            )
        else:
            places = np.repeat(places, own.units[places])
        rows = np.repeat(np.arange(len(places)), sizes := own.sizes[places])
        at = np.arange(len(rows)) + (own.starts[places] - (np.cumsum(sizes) - sizes))[rows]
        members, sides = np.searchsorted(numbers, own.members[at]), self.sides
        labels, sides = self.labels[numbers], sides and sides.among(numbers)
        return Edges(
            pack_pairs(members, members), labels, weights and weights[rows], sides, of=rows
        )


def hyper_network(edges: Edges, reading: Reading) -> HyperNetwork:
    """Its hyperedges are in the order of their sizes and members, whatever that of the rows."""
    assert edges.of is not None
    keys, first = np.unique(pack_pairs(edges.of, unpack_pairs(edges.pairs)[1]), return_index=True)
    rows, members = unpack_pairs(keys)
    starts = np.flatnonzero(np.diff(rows.astype(np.int64), prepend=-1))
    sizes = np.diff(starts, append=len(keys))
    weights = edges.weights and edges.weights[first[starts]]
    counts = (sizes > 1) | bool(LOOPS[reading.loops])
    counts &= weights.digits != 0 if weights else True
    starts, sizes, units = starts[counts], sizes[counts], np.ones(counts.sum(), np.int64)
    unit, exact = Fraction(1), True
    if weights:
        weights = weights[counts]
        units, unit, exact = weights.scaled(MOST_UNITS // (_ROOM * int(sizes.max(initial=1))))
    places, lengths, distinct = _distinct(members, starts, sizes)
    kept = np.arange(len(places))
    if reading.repeats == "merge":
        order = np.lexsort((units if exact or not weights else weights.floats(), places))
        kept = order[np.diff(places[order], append=-1) != 0]
    np.add.at(sums := np.zeros(len(lengths), np.int64), places[kept], units[kept])
    joins, n = Joins(lengths, distinct, sums, edges.weights is not None), len(edges.labels)
    empty = Structure(np.zeros(n + 1, np.int64), distinct[:0], distinct[:0], len(counts), 1, 0)
    unit /= 1 + (reading.loops == "half")
    rounded = Rows(places[kept], weights[kept]) if weights and not exact else None
    loops, again = int((~counts).sum()), len(places) - len(lengths)
    notes = [f"left out {loops:,} hyperedges of one vertex or no weight"] * bool(loops)
    if again and reading.repeats == "merge":
        notes.append(f"merged {again:,} repeated hyperedges (--repeats count counts each)")
    return HyperNetwork(
        empty, edges.labels, reading, (*notes,), edges.sides, False, unit, rounded, joins=joins
    )


def _distinct(members: Array, starts: Array, sizes: Array) -> tuple[Array, Array, Array]:
    """The place of each row among the distinct ones, their sizes, and their members."""
    places, lengths, found = np.empty(len(sizes), np.int64), list[int](), [members[:0]]
    order = np.argsort(sizes, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(sizes[order])) + 1) if len(order) else ():
        k = int(sizes[rows[0]])
        table = members[starts[rows, None] + np.arange(k)].astype(">u4")  # so that bytes sort alike
        distinct, inverse = np.unique(table.view(f"V{4 * k}").ravel(), return_inverse=True)
        places[rows] = len(lengths) + inverse
        lengths += [k] * len(distinct)
        found.append(distinct.view(">u4"))
    return places, np.array(lengths, np.int64), np.concatenate(found, dtype=np.uint32)
