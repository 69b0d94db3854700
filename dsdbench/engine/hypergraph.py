"""Sets of any size that count only when all their members are in: hyperedges, and listed cliques.

Each becomes a *free* vertex, of no cost, with an edge of its weight W to each of its d members and
a loop of −(d − 1)·W. It gains a set W if all members are there, and otherwise nothing. So the best
set of that graph is the best set of the hypergraph, and a split of the one is a split of the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from dsdbench.engine.answer import NOBODY, SAFETY, Answer
from dsdbench.engine.components import components
from dsdbench.engine.flow import MOST_LOAD
from dsdbench.engine.lists import Lists
from dsdbench.engine.ratio import SCOUTING, Ratio
from dsdbench.engine.subgraph import NO_IDS, Subgraph, has_shrunk
from dsdbench.errors import InputError
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.hyper import Joins
from dsdbench.graph.ordered import places_of_each, spans
from dsdbench.kernels.jit import Array, frozen, kernel
from dsdbench.lazy import cached_property

_NO_PAIRS = np.empty(0, np.uint64)


def with_free_vertices(
    costs: Array, pairs: Array, weights: Array, loops: Array, threads: int
) -> Subgraph:
    """The graph of some pairs, whose last vertices are free. `loops` are the weights of theirs."""
    total = 2 * (int(weights.sum()) + int(loops.sum()))
    s = compress(pairs, len(costs) + len(loops), False, threads, weights)
    loop_degrees = np.append(np.zeros_like(costs), 2 * loops)
    if len(s.loop_rows):
        loop_degrees += 2 * np.asarray(s.loop_weights)
    costs = np.append(costs, np.zeros_like(loops))
    lists = Lists(s.offsets[:-1], s.offsets[1:], s.neighbors, loop_degrees, s.weights, costs)
    return Subgraph(lists.frozen(), total, NO_IDS)


@dataclass(frozen=True)
class Hypergraph:
    """In whole units, on the vertices 0..size-1."""

    sizes: Array  # of each hyperedge, at least 1
    members: Array  # of one after another
    weights: Array
    costs: Array  # of each vertex
    ids: Array  # its number in the whole graph

    @property
    def joins(self) -> Joins:
        return Joins(self.sizes, self.members, self.weights, True)

    @property
    def arrays(self) -> tuple[Array, Array, Array]:
        return frozen(self.sizes), frozen(self.members), frozen(self.weights)

    @property
    def density(self) -> Fraction:
        return Fraction(int(self.weights.sum()), int(self.costs.sum()) or 1)

    @cached_property
    def degrees(self) -> Array:
        """The weight of the hyperedges that hold each vertex."""
        degrees = np.zeros(len(self.ids), np.int64)
        _add_weights(*self.arrays, degrees)
        return degrees

    def induced(self, chosen: Array) -> "Hypergraph":
        """The hyperedges within the vertices of a boolean array."""
        sizes, members, weights = map(np.empty_like, self.arrays)  # unused pages cost nothing
        count, length = _keep_within(*self.arrays, frozen(chosen), sizes, members, weights)
        return self._on(chosen, sizes[:count], members[:length], weights[:count])

    def beside(self, fixed: Array) -> tuple["Hypergraph", int]:
        """What the other vertices add to those of a boolean array, and the weight within those."""
        sizes = self.joins.over_members(np.add, (~fixed).astype(np.int64))
        members, kept = self.members[~fixed[self.members]], sizes > 0
        inner = int(self.weights[~kept].sum())
        return self._on(~fixed, sizes[kept], members, self.weights[kept]), inner

    def in_last(self, level: Array, chosen: Array) -> tuple["Hypergraph", Array, Array]:
        """The hypergraph in which a hyperedge has only its members of the last level that it meets.

        Only the vertices of whole levels are `chosen`. It comes with masks of the hyperedges and of
        the `members` that are kept.
        """
        last = self.joins.over_members(np.maximum, level)
        stays = np.where(chosen, level, -1)[self.members] == last.repeat(self.sizes)
        sizes = np.add.reduceat(stays, self.joins.starts, dtype=np.int64) if len(stays) else last
        kept = sizes > 0
        return self._on(chosen, sizes[kept], self.members[stays], self.weights[kept]), kept, stays

    def by_level(self, level: Array) -> Iterator["Hypergraph"]:
        """Each level of `in_last`, as a hypergraph of its own."""
        inner = self.in_last(level, np.ones(len(level), np.bool_))[0]
        vertices, starts = places_of_each(level), inner.joins.starts
        hyperedges = places_of_each(level[inner.members[starts]], len(vertices))
        for own, held in zip(vertices, hyperedges, strict=True):
            places = spans(starts[held], inner.sizes[held])
            members = np.searchsorted(own, inner.members[places]).astype(np.uint32)
            yield Hypergraph(
                inner.sizes[held], members, inner.weights[held], self.costs[own], self.ids[own]
            )

    def _on(self, chosen: Array, sizes: Array, members: Array, weights: Array) -> "Hypergraph":
        places = (np.cumsum(chosen) - 1).astype(np.uint32)
        return Hypergraph(sizes, places[members], weights, self.costs[chosen], self.ids[chosen])

    def peeled(self, epsilon: Fraction) -> tuple[Answer, list["Hypergraph"]]:
        """Bahmani's passes, and what each began with. A pass removes the vertices that bring at
        most 1 + ε times the mean. Whichever of a best set goes first bounds its density."""
        stages, bound = [self], Fraction(0)
        while len(stages[-1].sizes):
            graph, degrees, limit = stages[-1], stages[-1].degrees, stages[-1]._limit(epsilon)
            goes = degrees * SAFETY <= float(limit) * graph.costs
            close = np.flatnonzero(goes & (degrees >= float(limit) * SAFETY * graph.costs))
            goes[close] = degrees[close].astype(object) <= limit * graph.costs[close].astype(object)
            stages.append(graph.induced(~goes))
            bound = max(bound, limit)
        best = max(stages, key=lambda stage: stage.density)
        return Answer(
            best.ids, best.density, bound, len(stages) - (not len(stages[-1].ids))
        ), stages

    def _limit(self, epsilon: Fraction) -> Fraction:
        return (1 + epsilon) * Fraction(int(self.weights @ self.sizes), int(self.costs.sum()) or 1)

    def ratio(self, threads: int, weight: int = 0, cost: int = 0) -> Ratio:
        """Pruned, beside a fixed part of this weight and cost."""

        def value(graph: Hypergraph) -> Fraction:
            total = weight + int(graph.weights.sum())
            return Fraction(total, cost + int(graph.costs.sum()) or 1)

        floor = max(map(value, stages := self.peeled(SCOUTING)[1]))
        # The passes before it removed only vertices that bring too little.
        graph = next((stage for stage in stages if stage._limit(SCOUTING) >= floor), stages[-1])
        while True:
            stays = graph.degrees >= float(floor) * SAFETY * graph.costs
            before, graph = len(graph.members), graph.induced(stays)
            floor = max(floor, value(graph))
            if not has_shrunk(len(graph.members), before):
                break
        ratio = Ratio(graph.as_graph(threads), threads, 2 * weight, cost)
        ratio.floor = floor
        return ratio

    @property
    def ends_weight(self) -> int:
        """About the sum of all degrees."""
        return int(self.weights @ self.sizes.astype(float))

    def as_graph(self, threads: int, pairs: Array = _NO_PAIRS, units: Array = NOBODY) -> Subgraph:
        """With these ordinary edges besides."""
        if 4 * (self.ends_weight + 2 * units.sum(dtype=float)) >= MOST_LOAD:
            raise InputError("the weights have too many digits for so many members: round them")
        weights, loops = np.repeat(self.weights, self.sizes), (1 - self.sizes) * self.weights
        pairs, weights = np.append(self._pairs(), pairs), np.append(weights, units)
        graph = with_free_vertices(self.costs, pairs, weights, loops, threads)
        ids = np.append(self.ids, np.zeros(len(loops))).astype(np.uint32)
        return replace(graph, ids=frozen(ids))

    def roots(self, threads: int) -> Array:
        """For each vertex, the least one that hyperedges connect it to."""
        return components(self.as_graph(threads))[: len(self.ids)]

    def _pairs(self) -> Array:
        free = len(self.ids) + np.arange(len(self.sizes))
        return pack_pairs(self.members, np.repeat(free, self.sizes))

    def split(self, level: Fraction, threads: int) -> tuple[int, Array]:
        """The parts of a unit of weight, and those that each of the `members` carries."""
        found = Ratio(self.as_graph(threads).detached(), threads).split(level, pruned=False)
        shares = found.shares_of(self._pairs())
        if not found.fits:  # what is stuck at a free vertex would be as stuck at its first member
            carried = np.add.reduceat(shares, starts := self.joins.starts)
            shares[starts] += np.maximum(0, found.units * self.weights - carried)
        return found.units, shares


@kernel
def _add_weights(sizes: Array, members: Array, weights: Array, degrees: Array) -> None:
    at = 0
    for i in range(len(sizes)):
        for e in range(at, at + sizes[i]):
            degrees[members[e]] += weights[i]
        at += sizes[i]


@kernel
def _keep_within(
    sizes: Array,
    members: Array,
    weights: Array,
    chosen: Array,
    new_sizes: Array,
    new_members: Array,
    new_weights: Array,
) -> tuple[int, int]:
    """Each is copied, and overwritten if it is not kept. Returns the lengths of the copies."""
    at = count = length = 0
    for i in range(len(sizes)):
        kept = True
        for j in range(sizes[i]):
            new_members[length + j] = v = members[at + j]
            kept &= chosen[v]
        new_sizes[count], new_weights[count] = sizes[i], weights[i]
        at, count, length = at + sizes[i], count + kept, length + kept * sizes[i]
    return count, length
