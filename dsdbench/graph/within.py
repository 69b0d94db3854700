"""The rows that lie within each of many sets of vertices, found at once.

They come as one graph, in which each set has its own copies of its vertices. Whatever can be
counted in a graph is then counted for all the sets in one go.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import Edges, Hyperedges, pack_pairs, unpack_pairs
from dsdbench.graph.ordered import gallop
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
    """In the order of the rows. A row is tried in the sets of its member that has the fewest."""
    copies, held = np.argsort(sets.numbers, kind="stable"), _held(sets, len(rows.labels))
    tries = rows.over_members(np.minimum, held)
    offsets, holders = _offsets(rows), (np.append(0, np.cumsum(held)), sets.owner[copies], copies)
    found = _room(int(tries.sum()), int(tries @ np.diff(offsets)))
    return _inner(rows, sets, found, _by_row(offsets, frozen(rows.members), *holders, *found))


def within_spans(rows: Edges | Hyperedges, sets: Sets, starts: Array, stops: Array) -> Inner:
    """Set by set, where each has only the rows from its start to its stop."""
    offsets, copy = _offsets(rows), np.full(len(rows.labels), -1, np.int64)
    found = _room(int((stops - starts).sum()), int((offsets[stops] - offsets[starts]).sum()))
    counts = _by_set(offsets, frozen(rows.members), *sets, starts, stops, copy, *found)
    return _inner(rows, sets, found, counts)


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


def _held(sets: Sets, size: int) -> Array:
    return np.bincount(sets.numbers, minlength=size)


def _offsets(rows: Edges | Hyperedges) -> Array:
    return rows.offsets if isinstance(rows, Hyperedges) else np.arange(0, 2 * len(rows) + 1, 2)


def _room(rows: int, members: int) -> tuple[Array, Array]:
    """Unused pages cost nothing."""
    return np.empty(rows + 1, np.int64), np.empty(members, np.uint32)


def _inner(rows: Any, sets: Sets, found: tuple[Array, Array], counts: tuple[int, int]) -> Inner:
    places, members = found[0][: counts[0]], found[1][: counts[1]]
    labels, weights = rows.labels[sets.numbers], rows.weights and rows.weights[places]
    if isinstance(rows, Hyperedges):
        return Inner(Hyperedges(rows.sizes[places], members, labels, weights), places)
    return Inner(Edges(members.view(np.uint64), labels, weights), places)


@kernel
def _by_row(
    offsets: Array,
    members: Array,
    starts: Array,
    owners: Array,
    copies: Array,
    places: Array,
    found: Array,
) -> tuple[int, int]:
    """From `starts[v]` on lie the ascending `owners` of vertex v, and its `copies` in them."""
    count = filled = 0
    for row in range(len(offsets) - 1):
        first, size = offsets[row], offsets[row + 1] - offsets[row]
        low, high = 0, len(owners) if size else 0
        for v in members[first : first + size]:
            if starts[v + 1] - starts[v] <= high - low:
                low, high = starts[v], starts[v + 1]
        for k in range(low, high):
            j = 0
            while j < size:
                v = members[first + j]
                at = gallop(owners, starts[v], starts[v + 1], owners[k])
                if at == starts[v + 1] or owners[at] != owners[k]:
                    break
                found[filled + j], j = copies[at], j + 1
            if j == size:
                places[count], count, filled = row, count + 1, filled + size
    return count, filled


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
    for i in range(len(starts)):
        for k in range(bounds[i], bounds[i + 1]):
            copy[numbers[k]] = k
        for row in range(starts[i], stops[i]):
            first, size = offsets[row], offsets[row + 1] - offsets[row]
            inside = size > 0
            for j in range(size):
                own = copy[members[unsigned(first + j)]]
                found[unsigned(filled + j)] = own
                inside &= own >= bounds[i]
            places[count] = row
            count, filled = count + inside, filled + (size if inside else 0)
    return count, filled
