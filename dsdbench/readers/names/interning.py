"""A hash table that gives each distinct name a number, in the order of their first appearance.

A slot holds the top half of a name's hash and its place in the arena. There, one word holds its
length and number, and the next ones its text, padded with zeros. A lookup misses the cache twice,
so both places are fetched some cells ahead.

Arrow's `dictionary_encode` and sort take about six times as long on one thread, and use no more.
"""

from collections.abc import Sequence

import numpy as np

from dsdbench.kernels.intrinsics import prefetch
from dsdbench.kernels.jit import Array, kernel, signed, unsigned
from dsdbench.kernels.threads import for_each
from dsdbench.readers.cells import BATCH, Cells, word_of

_AHEAD = 16
_NEW = 0xFFFFFFFF
_MIX = 0x9E3779B97F4A7C15  # 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing
_HALF, _LOW = 32, 0xFFFFFFFF


class Interner:
    """One thread's table."""

    def __init__(self) -> None:
        self._bits, self._count, self._used = 4, 0, 1  # place 0 marks an empty slot
        self._slots = np.zeros(1 << self._bits, np.uint64)
        self._arena, self._places = np.zeros(1, np.uint64), np.empty(0, np.int64)

    def numbers(self, cells: Cells, add: bool = True) -> Array:
        """Without `add` the table is only read, as many threads may, and a new name is _NEW."""
        numbers = np.empty(len(cells.starts), np.uint32)
        for first in range(0, len(numbers), BATCH):
            part = slice(first, first + BATCH)
            starts, stops = cells.starts[part], cells.stops[part]
            if add:
                self._make_room(len(starts), int(stops[-1] - starts[0]))
            table = self._slots, 64 - self._bits, self._arena, self._places, self._count, self._used
            hashes = np.empty(len(starts), np.uint64)
            self._count, self._used = _intern(
                cells.data, starts, stops, hashes, numbers[part], add, *table
            )
        return numbers

    def names(self) -> Cells:
        """By their numbers. They start at whole words, and lie in order."""
        places = self._places[: self._count]
        starts, lengths = 8 * (places + 1), (self._arena[places] >> _HALF).view(np.int64)
        return Cells(self._arena.view(np.uint8), starts, starts + lengths)

    def _make_room(self, cells: int, size: int) -> None:
        """For cells that might all be new."""
        self._places = _grown(self._places, self._count, cells)
        self._arena = _grown(self._arena, self._used, 2 * cells + size // 8 + 2)
        if 5 * (self._count + cells) > 3 * len(self._slots):
            self._bits = (3 * (self._count + cells)).bit_length()
            old, self._slots = self._slots, np.zeros(1 << self._bits, np.uint64)
            if self._count:
                _rehash(old, self._slots, 64 - self._bits)


def merge(tables: Sequence[Interner]) -> tuple[Cells, list[Array]]:
    """The names of several tables, and each table's numbers among them."""
    own = np.arange(tables[0]._count)
    others = [_absorb(tables[0], table.names(), len(tables)) for table in tables[1:]]
    return tables[0].names(), [own, *others]


def _absorb(table: Interner, names: Cells, threads: int) -> Array:
    """Most names are usually known, so all threads look them up, and one adds the rest."""
    numbers = np.empty(len(names.starts), np.uint32)

    def look_up(first: int) -> None:
        part = slice(first, first + BATCH)
        numbers[part] = table.numbers(names.take(part), add=False)

    for_each(threads, look_up, range(0, len(numbers), BATCH))
    new = np.flatnonzero(numbers == _NEW)
    numbers[new] = table.numbers(names.take(new))
    return numbers


def _grown(array: Array, used: int, more: int) -> Array:
    if used + more <= len(array):
        return array
    larger = np.zeros(4 * (used + more), array.dtype)  # pages cost nothing until they are written
    larger[:used] = array[:used]
    return larger


@kernel
def _intern(
    data: Array,
    starts: Array,
    stops: Array,
    hashes: Array,
    numbers: Array,
    add: bool,
    slots: Array,
    shift: int,
    arena: Array,
    places: Array,
    count: int,
    used: int,
) -> tuple[int, int]:
    """Number the cells. Returns the new count of names and of the arena's words."""
    n, last, drop = len(starts), unsigned(len(slots) - 1), unsigned(shift)
    low = unsigned(_LOW)
    for k in range(n):
        code, i, stop = unsigned(0), starts[k], stops[k]
        while i < stop:
            code = unsigned((code ^ word_of(data, i, stop)) * _MIX)
            code, i = code ^ code >> _HALF, i + 8
        hashes[k] = unsigned(code * _MIX) & ~low
    for k in range(n):
        if k + 2 * _AHEAD < n:
            prefetch(slots, signed(hashes[unsigned(k + 2 * _AHEAD)] >> drop))
            soon = hashes[unsigned(k + _AHEAD)]
            entry, beside = slots[soon >> drop], slots[(soon >> drop) + unsigned(1) & last]
            likely = signed((entry if entry & ~low == soon else beside) & low)
            prefetch(arena, likely)
            prefetch(arena, likely + 2)
        code, start, stop = hashes[k], starts[k], stops[k]
        slot, length = code >> drop, unsigned(stop - start)
        while slots[slot]:
            if slots[slot] & ~low == code:
                at = slots[slot] & low
                head, i = arena[at], start
                while i < stop and arena[at + unsigned(1)] == word_of(data, i, stop):
                    at, i = at + unsigned(1), i + 8
                if i >= stop and head >> _HALF == length:
                    numbers[k] = head & low
                    break
            slot = slot + unsigned(1) & last
        else:
            if not add:
                numbers[k] = _NEW
                continue
            slots[slot], arena[used] = code | unsigned(used), length << _HALF | unsigned(count)
            places[count], numbers[k] = used, count
            count, used = count + 1, used + 1
            while start < stop:
                arena[used] = word_of(data, start, stop)
                used, start = used + 1, start + 8
    return count, used


@kernel
def _rehash(old: Array, slots: Array, shift: int) -> None:
    for i in range(len(old)):
        if old[i]:
            slot = old[i] >> unsigned(shift)
            while slots[slot]:
                slot = slot + unsigned(1) & unsigned(len(slots) - 1)
            slots[slot] = old[i]
