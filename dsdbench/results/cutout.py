"""Sets of vertices, cut out of their graph together, and what is counted within them.

They become one graph in which each set has its own copies of its vertices (`graph.within`), so
16,000 groups cost little more than one of their joint size.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.graph.amounts import whole_if_exact
from dsdbench.graph.build import assemble
from dsdbench.graph.edges import Sides, pack_pairs, unpack_pairs
from dsdbench.graph.hyper import HyperNetwork
from dsdbench.graph.ordered import distinct, ranges
from dsdbench.graph.within import Sets, within
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import Objective
from dsdbench.options import LOOPS
from dsdbench.render.record import Links, Members
from dsdbench.results.origins import Origin


class Cutout:
    """An array has a value for each copy, and a list one for each set."""

    def __init__(
        self, origin: Origin, objective: Objective, sets: Sets, cut: Callable[[], Any] | None = None
    ) -> None:
        """`cut` gives the `network`, if the sets do not share their edges."""
        self.origin, self.objective, self.sets, self._cut = origin, objective, sets, cut
        self.owner, self.every = sets.owner, np.arange(len(sets.numbers))
        self.side = (origin.sides or Sides(len(origin.labels))).side_of(sets.numbers)

    @cached_property
    def whole(self) -> tuple[Any, Array]:
        """The subgraph on all the sets' vertices, and the number that each copy has in it."""
        if self.sets.count == 1:
            return self.origin.subgraph(self.sets.numbers), self.every
        distinct, places = np.unique(self.sets.numbers, return_inverse=True)
        return self.origin.subgraph(distinct), places

    @cached_property
    def network(self) -> Any:
        """The graph of the copies."""
        if self._cut or self.sets.count == 1:
            return self._cut() if self._cut else self.whole[0]
        if not self.whole[0].plain:
            return self.as_read
        return replace(self._copied(self.whole[0]), plain=self.as_read)

    @cached_property
    def as_read(self) -> Any:
        """The same without any `reweight`."""
        if self._cut or self.sets.count == 1:
            return self.network.plain or self.network
        return self._copied(self.whole[0].plain or self.whole[0])

    def _copied(self, network: Any) -> Any:
        rows = within(network.edges(), self.sets._replace(numbers=self.whole[1])).rows
        return assemble(rows, network.reading, self.objective.threads)

    @cached_property
    def strength(self) -> Array:
        """What the objective counts for a member within its set."""
        if self.network.rounded and self.sets.count > 1:  # the unit of all may be coarse for some
            _, ends, weights, _ = links = self._all_links
            each = np.repeat(
                weights * self._shares(links), 2 if links.sizes is None else links.sizes
            )
            return np.bincount(ends, each, len(self.every))
        if not len(self.every):
            return self.every
        return self.objective.strengths(self.network, self.every)

    @cached_property
    def plain(self) -> Array | None:
        """With `reweight`, the weight of its edges into its set as they were read."""
        return self.network.plain and self.network.plain.ties(self.every)

    @cached_property
    def pair_shares(self) -> list[Fraction]:
        """Of the pairs that could be joined, those that are."""
        sets, origin, sizes = self.sets, self.origin, np.diff(self.sets.offsets)
        alike: Any = sizes
        if origin.sides:
            alike = sum(sets.sums(self.side == i) ** 2 for i in range(len(origin.sides.names)))
        if origin.doubled and self.as_read.reading.loops == "drop":  # none can point to itself
            keys = pack_pairs(self.owner, sets.numbers % max(1, len(origin.labels) // 2))
            alike = alike + 2 * sets.sums(np.isin(keys, keys[self.side == 1]) & (self.side == 0))
        joined = sets.sums(self.as_read.partners(self.every))
        return [*map(Fraction, joined.tolist(), np.maximum(sizes**2 - alike, 1).tolist())]

    def edge_counts(self, network: Any) -> list[Fraction]:
        """In `network`, or in its plain form."""
        ends = np.diff(network.structure.offsets)
        if len(network.loop_counts):
            ends = ends + LOOPS[network.reading.loops] * network.loop_counts
        return [Fraction(x, 2) for x in self.sets.sums(ends).tolist()]

    @cached_property
    def order(self) -> Array:
        """The copies as `Members` has them."""
        return np.lexsort((-self.strength, self.side, self.owner))

    def members(self) -> list[Members]:
        columns = [
            x if x is None else x[self.order]
            for x in (self.network.labels, self.strength, self.plain)
        ]
        return [Members(*parts) for parts in _split(columns, [self.sets.offsets] * 3)]

    @cached_property
    def links(self) -> list[Links]:
        sizes, ends, weights, plain = self._all_links
        offsets = (
            np.arange(0, len(ends) + 1, 2) if sizes is None else np.append(0, np.cumsum(sizes))
        )
        owner = self.owner[ends[offsets[:-1]]]
        order, counts = (
            np.argsort(owner, kind="stable"),
            np.bincount(owner, minlength=self.sets.count),
        )
        place = np.argsort(self.order) - self.sets.offsets[self.owner]
        sizes, plain = (x if x is None else x[order] for x in (sizes, plain))
        firsts = np.append(0, np.cumsum(counts))
        borders = 2 * firsts if sizes is None else np.append(0, np.cumsum(sizes))[firsts]
        columns = [sizes, place[ends[ranges(offsets, order)]], weights[order], plain]
        return [Links(*parts) for parts in _split(columns, [firsts, borders, firsts, firsts])]

    @cached_property
    def _all_links(self) -> Links:
        """By the numbers of the copies."""
        if isinstance(network := self.network, HyperNetwork):
            weights = np.array(
                network.weights * network.unit
                if network.rounded
                else network.weights / float(1 / network.unit),
                float,
            )
            return Links(network.joins.sizes, network.joins.members, whole_if_exact(weights))
        given = self.as_read.edges()
        pairs = distinct(given.pairs.copy())

        def summed(rows: Any) -> Array:
            weights = rows.weights and rows.weights.floats()
            if np.array_equal(pairs, rows.pairs):  # as they are without loops and repeats
                return np.ones(len(pairs), np.int64) if weights is None else whole_if_exact(weights)
            places = np.searchsorted(pairs, rows.pairs)
            return whole_if_exact(np.bincount(places, weights, len(pairs)))

        ends = np.column_stack(unpack_pairs(pairs)).ravel()
        if network.plain:
            return Links(None, ends, summed(network.edges()), summed(given))
        return Links(None, ends, summed(given))

    def _shares(self, links: Links) -> Any:
        """Of its weight, that a link gives each end. A loop has two, and counts as it was read."""
        loop = LOOPS[self.network.reading.loops] / 4
        if links.sizes is None:
            return np.where(links.members[::2] == links.members[1::2], loop, 1)
        return 1


def _split(columns: list[Any], borders: list[Array]) -> Any:
    """A part of each column for each set. One that is None has only None."""

    def parts(column: Any, own: list[int]) -> list[Any]:
        return [column if column is None else column[a:b] for a, b in zip(own, own[1:])]  # noqa: B905, RUF007

    return zip(
        *(parts(x, own.tolist()) for x, own in zip(columns, borders, strict=True)), strict=True
    )
