"""The climb of a burst: in turn on its members, as `refine` climbs, and on the ends of its span.

Chance joins a pair within a span by the span's share of the rows, times the odds that its ends'
numbers of partners give, plus its own `habit`.
"""

import math
from typing import NamedTuple

import numpy as np

from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.ordered import gallop
from dsdbench.kernels.jit import Array, kernel
from dsdbench.search.bursts.habits import Habits, habit
from dsdbench.search.chance import Chance, namings, surprise
from dsdbench.search.refine.climb import Climber

_TURNS = 3  # of both climbs, at most


class Burst(NamedTuple):
    vertices: Array
    start: int  # its first row
    stop: int
    score: float  # as `refine` has it


class Focus:
    def __init__(self, habits: Habits) -> None:
        self.habits, self._odds, size = habits, habits.odds, len(habits.partners)
        self.naming = namings(habits.left), namings(size - habits.left)
        every = np.arange(len(habits.pair))
        keys = np.sort(
            np.append(*(pack_pairs(x[habits.pair], every) for x in (habits.tails, habits.heads)))
        )
        offsets = np.searchsorted(keys, pack_pairs(np.arange(size + 1), np.zeros(size + 1)))
        self._index = offsets, unpack_pairs(keys)[1].copy()  # of each vertex's rows
        self._inside, self._sums = np.zeros(size, np.bool_), np.zeros(len(habits.total))

    def climb(self, vertices: Array, start: int, stop: int) -> Burst | None:
        best = None
        for _ in range(_TURNS):
            if (members := self._members(vertices, start, stop)) is None:
                break
            if best and np.array_equal(members, vertices):
                break
            burst = self._ends(members, start, stop)
            while len(active := self._active(burst)) < len(burst.vertices):
                burst = self._ends(active, burst.start, burst.stop)
            if best and burst.score <= best.score:
                break
            best = vertices, start, stop, _ = burst
        return best

    def _active(self, burst: Burst) -> Array:
        """The members that still have a row, now that the ends of its span have moved."""
        pairs = self.habits.pair[self._rows(burst.vertices, burst.start, burst.stop, both=True)]
        return np.union1d(self.habits.tails[pairs], self.habits.heads[pairs]).astype(np.int64)

    def rows_among(self, vertices: Array) -> Array:
        return self._rows(vertices, 0, len(self.habits.pair), both=True)

    def _rows(self, vertices: Array, start: int, stop: int, both: bool) -> Array:
        """Those of a span that have one end among some vertices, or both, ascending."""
        (offsets, rows), h = self._index, self.habits
        found = np.empty((offsets[vertices + 1] - offsets[vertices]).sum() + 1, np.int64)
        self._inside[vertices] = True
        count = _rows_of(
            offsets,
            rows,
            h.pair,
            h.tails,
            h.heads,
            vertices,
            self._inside,
            start,
            stop,
            both,
            found,
        )
        self._inside[vertices] = False
        return np.sort(found[:count])

    def _members(self, vertices: Array, start: int, stop: int) -> Array | None:
        h, rows = self.habits, self._rows(vertices, start, stop, both=False)
        pairs, of_row = np.unique(h.pair[rows], return_inverse=True)
        tails, heads = h.tails[pairs], h.heads[pairs]
        ids, ends = np.unique(np.concatenate([tails, heads, vertices]), return_inverse=True)
        local = pack_pairs(ends[: len(pairs)], ends[len(pairs) : 2 * len(pairs)])
        graph = compress(local, len(ids), True, 1, np.arange(1, len(pairs) + 1))
        usual = habit(np.bincount(of_row, h.weight[rows]), h.total[pairs])
        heaviness = -np.log1p(np.maximum(usual, 0) / (self._odds[tails] * self._odds[heads]))
        theta = np.log(self._odds[ids] * math.sqrt((stop - start) / len(h.pair)))
        left, arcs = (
            int(np.searchsorted(ids, h.left)),
            np.asarray(graph.weights)[: len(graph.neighbors)] - 1,
        )
        naming = np.append(self.naming[0][: left + 1], self.naming[1][: len(ids) - left + 1])
        climber = Climber(Chance(graph, left, theta, heaviness.astype(np.float32)[arcs]), naming)
        climber.from_set(ends[2 * len(pairs) :])
        found = max(climber.found.values(), key=lambda x: x.score, default=None)
        return found and ids[found.vertices]

    def _ends(self, vertices: Array, start: int, stop: int) -> Burst:
        h, rows = self.habits, self.rows_among(vertices)
        first, theta = int(np.searchsorted(vertices, h.left)), np.log(self._odds[vertices])
        second, pair = len(vertices) - first, h.pair[rows]
        pairs = first * second or math.comb(first, 2)
        mean = theta[:first].mean() + theta[first if second else 0 :].mean()
        borders = np.array([np.searchsorted(h.times, h.times[rows], x) for x in ("left", "right")])
        about = (
            pair,
            h.weight[rows],
            h.total[pair],
            self._odds[h.tails[pair]] * self._odds[h.heads[pair]],
        )
        at = int(np.searchsorted(rows, start))
        for step in (1, -1, 1):  # the best end for a start, the best start for that, and again
            anchor = borders[int(step < 0), at]
            same = np.flatnonzero(borders[int(step < 0)] == anchor)[0 if step > 0 else -1]
            other, at, found = (
                at,
                *_other_end(*about, borders, int(same), step, pairs, mean, len(h.pair), self._sums),
            )
        excess = found - self.naming[0][first] - self.naming[1][second]
        return Burst(
            vertices, int(borders[0, other]), int(borders[1, at]), excess / math.sqrt(len(vertices))
        )


@kernel
def _rows_of(
    offsets: Array,
    rows: Array,
    pair: Array,
    tails: Array,
    heads: Array,
    vertices: Array,
    inside: Array,
    start: int,
    stop: int,
    both: bool,
    found: Array,
) -> int:
    count = 0
    for v in vertices:
        at = gallop(rows, offsets[v], offsets[v + 1], start)
        while at < offsets[v + 1] and rows[at] < stop:
            own, found[count] = pair[rows[at]], rows[at]
            other = heads[own] if tails[own] == v else tails[own]
            count, at = count + (other > v if inside[other] else not both), at + 1
    return count


@kernel
def _other_end(
    pair: Array,
    weight: Array,
    total: Array,
    odds: Array,
    borders: Array,
    anchor: int,
    step: int,
    pairs: int,
    theta: float,
    rows: int,
    sums: Array,
) -> tuple[int, float]:
    """The row, from the anchor on, at which the span is most surprising; and that surprise."""
    best, most, edges, evidence, i = anchor, -np.inf, 0, 0.0, anchor
    while 0 <= i < len(pair):
        if sums[pair[i]]:
            evidence += math.log(odds[i] + max(habit(sums[pair[i]], total[i]), 0.0))
        edges += not sums[pair[i]]
        sums[pair[i]] += weight[i]
        evidence -= math.log(odds[i] + max(habit(sums[pair[i]], total[i]), 0.0))
        if not (0 <= i + step < len(pair) and borders[0, i + step] == borders[0, i]):
            share = math.log((borders[1, max(i, anchor)] - borders[0, min(i, anchor)]) / rows)
            found = surprise(float(pairs), float(edges), evidence - edges * share, theta + share)
            if found > most:
                best, most = i, found
        i += step
    for own in pair:
        sums[own] = 0
    return best, most
