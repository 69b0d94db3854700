"""The rows that lie within each of many sets of vertices, found at once.

They come as one graph, in which each set has its own copies of its vertices. Whatever can be
counted in a graph is then counted for all the sets in one go.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import Edges, Hyperedges, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned
from dsdbench.options import LOOPS, Reading


class Sets(NamedTuple):
    """Each is ascending. A place in `numbers` is the number of a copy."""

    numbers: Array
    offsets: Array

    @staticmethod
    def of(sets: Any) -> "Sets":
        numbers = np.concatenate([np.empty(0, np.int64), *sets], dtype=np.int64)
        return Sets(numbers, np.cumsum([0, *map(len, sets)], dtype=np.int64))

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.offsets) - 1

    @property
    def owner(self) -> Array:
        """The set of each copy."""
        return np.repeat(np.arange(self.count), np.diff(self.offsets))

    def sums(self, values: Array) -> Array:
        """For each set, of a whole number for each copy."""
        return np.diff(np.append(0, np.cumsum(values))[self.offsets])


class Inner(NamedTuple):
    rows: Any  # `Edges` or `Hyperedges` among the copies
    places: Array  # that each had among the rows that were given

    def owners(self, sets: Sets) -> Array:
        return sets.owner[self.rows.over_members(np.minimum, np.arange(len(sets.numbers)))]


def within(rows: Edges | Hyperedges, sets: Sets) -> Inner:
    """Set by set. A row is tried only in the sets of its member that is in the fewest."""
    size = len(rows.labels)
    keys = pack_pairs(np.bincount(sets.numbers, minlength=size), np.arange(size))
    held, rarest = unpack_pairs(rows.over_members(np.minimum, keys))
    tried = np.flatnonzero(held)
    rarest, order = unpack_pairs(np.sort(pack_pairs(rarest[tried], tried)))
    starts = np.append(0, np.cumsum(np.bincount(rarest, minlength=size)))
    found = _scan(rows.take(order), sets, starts[sets.numbers], starts[sets.numbers + 1])
    return found._replace(places=order[found.places])


def within_spans(rows: Edges | Hyperedges, sets: Sets, starts: Array, stops: Array) -> Inner:
    """The same, where each set has only the rows from its start to its stop."""
    spans, filled = np.zeros((2, len(sets.numbers)), np.int64), np.diff(sets.offsets) > 0
    spans[:, sets.offsets[:-1][filled]] = starts[filled], stops[filled]
    return _scan(rows, sets, spans[0], spans[1])


def as_read(rows: Any, reading: Reading) -> Inner:
    """The rows of a table that count in its graph, in their order and by the graph's numbers."""
    numbers, places = np.arange(len(rows.labels), dtype=np.uint32), np.arange(len(rows))
    loops = rows.over_members(np.minimum, numbers) == rows.over_members(np.maximum, numbers)
    if not LOOPS[reading.loops] and loops.any():
        rows, places, loops = rows.take(~loops), places[~loops], loops[~loops]
    if not reading.directed or rows.sides:
        return Inner(rows, places)
    if rows.symmetric:
        rows, places = rows.take(twice := np.arange(len(rows)).repeat(2 - loops)), places[twice]
        back = np.flatnonzero(np.diff(twice) == 0) + 1
        rows.pairs[back] = pack_pairs(*unpack_pairs(rows.pairs[back])[::-1])
    labels = np.concatenate([rows.labels, rows.labels])
    return Inner(replace(rows, pairs=rows.pairs + np.uint64(len(numbers)), labels=labels), places)


def _scan(rows: Any, sets: Sets, starts: Array, stops: Array) -> Inner:
    """Each copy brings the rows from its start to its stop, to be tried in its set."""
    hyper, copy = isinstance(rows, Hyperedges), np.full(len(rows.labels), -1, np.int64)
    offsets = rows.offsets if hyper else np.arange(0, 2 * len(rows) + 1, 2)
    places = np.empty((stops - starts).sum() + 1, np.int64)  # unused pages cost nothing
    members = np.empty((offsets[stops] - offsets[starts]).sum(), np.uint32)
    count, filled = _by_set(
        offsets, frozen(rows.members), *sets, starts, stops, copy, places, members
    )
    places, members = places[:count], members[:filled]
    labels, weights = rows.labels[sets.numbers], rows.weights and rows.weights[places]
    if hyper:
        return Inner(Hyperedges(rows.sizes[places], members, labels, weights), places)
    return Inner(Edges(members.view(np.uint64), labels, weights), places)


@kernel
def _by_set(
    offsets: Array,
    members: Array,
    numbers: Array,
    bounds: Array,
    starts: Array,
    stops: Array,
    copy: Array,
    places: Array,
    found: Array,
) -> tuple[int, int]:
    """The copies of earlier sets need no clearing, since their numbers are lower."""
    count = filled = 0
    for i in range(len(bounds) - 1):
        for k in range(bounds[i], bounds[i + 1]):
            copy[numbers[k]] = k
        for k in range(bounds[i], bounds[i + 1]):
            for row in range(unsigned(starts[k]), unsigned(stops[k])):
                first, size = offsets[row], offsets[row + unsigned(1)] - offsets[row]
                if not size or copy[members[unsigned(first)]] < bounds[i]:
                    continue
                inside = True
                for j in range(size):
                    own = copy[members[unsigned(first + j)]]
                    found[unsigned(filled + j)] = own
                    inside &= own >= bounds[i]
                places[unsigned(count)] = row
                count, filled = count + inside, filled + size * inside
    return count, filled
