"""The climb: one vertex at a time joins or leaves a set, while that raises its score.

The *score* is the set's surprise beyond its naming, over the root of its size. Undivided, it would
merge neighbouring groups; divided by the size, it would trim a loose ring to its best part.
A member needs two edges into the set. At the end, each vertex that pays for its own naming joins.
"""

import math
from typing import NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array, frozen, inline, kernel, step, unsigned
from dsdbench.kernels.threads import leave_if_abandoned
from dsdbench.search.chance import Chance, namings, surprise
from dsdbench.search.refine.starts import Starts

# A centre's *circle* has the neighbours that are at least this share as close as its closest. The
# circle is a candidate too, if a fifth of its edges stay inside: less is a part of a hub's crowd.
_CLOSE, _INWARD = 0.1, 0.2
_HOPELESS = 0.5  # of its naming: chance gives any graph many sets with no more surprise
_ENOUGH = 2  # climbs that have ended around a centre: one from there would only end so again
_SWEEPS = 30  # at most; nearly every climb ends in five
_BURST = 1 << 24  # work between two looks for an interrupt
_UNSEEN, _OUTSIDE, _INSIDE = range(3)
_VERTEX = np.dtype([("ties", "i4"), ("state", "i4"), ("evidence", "f8")])  # of its edges inward
# Of the set. The first three are for each side.
_SUMS = np.dtype(
    [
        ("size", "i8", 2),
        ("volume", "i8", 2),
        ("theta", "f8", 2),
        ("edges", "i8"),
        ("evidence", "f8"),
    ]
)
_COUNTS = np.dtype([(name, "i8") for name in ("touched", "work", "found", "filled")])


class Candidate(NamedTuple):
    vertices: Array
    excess: float  # its surprise beyond its naming
    inward: float  # the share of its edges' ends that stay inside, on the side with the most
    edges: int

    @property
    def score(self) -> float:
        return self.excess / math.sqrt(len(self.vertices))


class _Climb(NamedTuple):
    offsets: Array
    neighbors: Array
    left: int
    theta: Array
    heaviness: Array
    naming: Array  # for each size of the first side, and then of the second
    vertex: Array
    touched: Array
    covered: Array  # by how many candidates that climbs have ended at
    sums: Array
    counts: Array
    members: Array  # of the candidates, one after another
    figures: Array  # a row for each: its size, and the rest of a `Candidate`


class Climber:
    def __init__(self, chance: Chance, naming: Array | None = None) -> None:
        """`naming` is that of a larger graph, which this is a part of."""
        graph, size = chance.graph, len(chance.theta)
        if naming is None:
            naming = np.append(namings(chance.left), namings(size - chance.left))
        self.found: dict[bytes, Candidate] = {}
        self._climb = _Climb(
            frozen(graph.offsets),
            frozen(graph.neighbors),
            chance.left,
            chance.theta,
            chance.heaviness,
            naming,
            np.zeros(size, _VERTEX),
            np.empty(size + 1, np.uint32),
            np.zeros(size, np.int32),
            np.zeros(1, _SUMS),
            np.zeros(1, _COUNTS),
            np.empty(3 * size, np.int64),
            np.empty((1024, 4)),
        )

    def from_set(self, vertices: Array) -> None:
        _from_set(self._climb, vertices.astype(np.int64))
        self._collect()

    def from_circles(self, starts: Starts, work: int, afresh: bool) -> Starts:
        """Until so much work is done. With `afresh` it passes over the centres that are in a
        candidate already, and returns those."""
        counts, centres, done = self._climb.counts[0], starts.centres, 0
        passed, limit = np.zeros(len(centres), np.bool_), counts["work"] + work
        while done < len(centres) and counts["work"] < limit:
            until = int(min(limit, counts["work"] + _BURST))
            own = starts.closeness, centres[done:], passed[done:], starts.squares
            done += _from_circles(self._climb, *own, afresh, until)
            self._collect()
            leave_if_abandoned()
        return starts._replace(centres=centres[passed])

    def _collect(self) -> None:
        climb, at = self._climb, 0
        for size, excess, inward, edges in climb.figures[: climb.counts[0]["found"]].tolist():
            own = np.sort(climb.members[at : (at := at + int(size))])
            self.found.setdefault(own.tobytes(), Candidate(own, excess, inward, int(edges)))
        climb.counts["found"] = climb.counts["filled"] = 0


@kernel
def _from_set(c: _Climb, vertices: Array) -> None:
    for v in vertices:
        _flip(c, v)
    _keep(c, _INWARD)
    _climb(c, -1)
    _clear(c)


@kernel
def _from_circles(
    c: _Climb,
    closeness: Array,
    centres: Array,
    passed: Array,
    squares: bool,
    afresh: bool,
    until: int,
) -> int:
    """Returns how many centres it came to."""
    counts = c.counts[0]
    for i in range(len(centres)):
        if (
            counts.work >= until
            or counts.found + 2 > len(c.figures)
            or counts.filled > len(c.vertex)
        ):
            return i
        passed[i] = afresh and c.covered[centres[i]] > 0
        if not passed[i]:
            _circle(c, closeness, centres[i], squares)
            if not squares:
                _keep(c, _INWARD)
            if c.covered[centres[i]] < _ENOUGH:
                _climb(c, centres[i])
            _clear(c)
    return len(centres)


@step
def _circle(c: _Climb, closeness: Array, centre: int, squares: bool) -> None:
    """With `squares`, it also has the vertices that overlap those neighbours as the centre does."""
    start, stop, closest = c.offsets[centre], c.offsets[centre + 1], 0.0
    for e in range(start, stop):
        closest = max(closest, closeness[e])
    _flip(c, centre)
    for e in range(start, stop):
        if closeness[e] >= _CLOSE * closest:
            _flip(c, c.neighbors[e])
    near, closest = c.touched[: c.counts[0].touched if squares else 0], 0.0
    for v in near:
        closest = max(closest, _likeness(c, v))
    count = 0
    for v in near:  # chosen first, since each that joins gives others more ties
        c.members[c.counts[0].filled + count] = v
        count += _likeness(c, v) > _CLOSE * closest
    for v in c.members[c.counts[0].filled :][:count]:
        _flip(c, v)


@inline
def _likeness(c: _Climb, v: int) -> float:
    more = c.vertex[v].ties - 1 if c.vertex[v].state == _OUTSIDE else 0
    return more * more / (c.offsets[v + 1] - c.offsets[v])


@step
def _climb(c: _Climb, centre: int) -> None:
    """It keeps where it ends. The centre stays while it has its two edges."""
    sums, counts = c.sums[0], c.counts[0]
    score = _score(c, 0, 0)
    for _ in range(_SWEEPS):
        before, size = counts.work, sums.size[0] + sums.size[1]
        # No outsider with under an eighth of a member's usual ties could gain.
        least = max(2, sums.edges // (8 * max(1, sums.size[0], sums.size[1])))
        for v in c.touched[: counts.touched]:
            own = c.vertex[v]
            if own.state == _INSIDE or own.ties >= least:
                sign = -1 if own.state == _INSIDE else 1
                new, free = _score(c, v, sign), sign > 0 or (v != centre and size > 3)
                if own.ties < 2 or (free and new > score + 1e-9):  # the margin is for rounding
                    _flip(c, v)
                    score, size = new, size + sign
        counts.work += counts.touched
        if counts.work == before + counts.touched:
            break
    for v in c.touched[: counts.touched]:
        near = c.vertex[v].state == _OUTSIDE and c.vertex[v].ties >= least
        if near and _excess(c, v, 1) > _excess(c, v, 0):
            _flip(c, v)
    found = counts.found
    _keep(c, 0.0)
    for v in c.touched[: counts.touched if counts.found > found else 0]:
        c.covered[v] += c.vertex[v].state == _INSIDE


@step
def _clear(c: _Climb) -> None:
    sums, counts = c.sums[0], c.counts[0]
    for v in c.touched[: counts.touched]:
        own = c.vertex[v]
        own.ties, own.state, own.evidence = 0, _UNSEEN, 0.0
    for side in range(2):
        sums.size[side], sums.volume[side], sums.theta[side] = 0, 0, 0.0
    counts.touched, sums.edges, sums.evidence = 0, 0, 0.0


@step
def _flip(c: _Climb, v: int) -> None:
    """Let v join or leave."""
    own, sums, counts, side = c.vertex[v], c.sums[0], c.counts[0], int(v >= c.left)
    sign, touched, theta = -1 if own.state == _INSIDE else 1, counts.touched, c.theta[v]
    if own.state == _UNSEEN:
        c.touched[touched], touched = v, touched + 1
    own.state = _INSIDE if sign > 0 else _OUTSIDE
    sums.size[side] += sign
    sums.volume[side] += sign * (c.offsets[v + 1] - c.offsets[v])
    sums.theta[side] += sign * theta
    sums.edges += sign * own.ties
    sums.evidence += sign * (own.evidence - own.ties * theta)
    for e in range(unsigned(c.offsets[v]), unsigned(c.offsets[v + 1])):
        other = c.vertex[c.neighbors[e]]
        other.ties += sign
        other.evidence += sign * (c.heaviness[e] - theta)
        c.touched[unsigned(touched)] = c.neighbors[e]
        touched += other.state == _UNSEEN
        other.state = max(other.state, _OUTSIDE)
    counts.touched, counts.work = touched, counts.work + c.offsets[v + 1] - c.offsets[v] + 1


@inline
def _weighed(c: _Climb, v: int, sign: int) -> tuple[float, float, int]:
    """The surprise, the naming and the size of the set, once v has joined (1) or left (−1)."""
    own, sums, second = c.vertex[v], c.sums[0], sign if v >= c.left else 0
    a, b = sums.size[0] + sign - second, sums.size[1] + second
    first = (sums.theta[0] + (sign - second) * c.theta[v]) / max(a, 1)
    if c.left < len(c.vertex):
        pairs, theta = a * b, first + (sums.theta[1] + second * c.theta[v]) / max(b, 1)
    else:
        pairs, theta = a * (a - 1) // 2, 2 * first
    edges = sums.edges + sign * own.ties
    evidence = sums.evidence + sign * (own.evidence - own.ties * c.theta[v])
    found = surprise(float(pairs), float(edges), evidence, theta) if edges else 0.0
    return found, c.naming[a] + c.naming[c.left + 1 + b], a + b


@step
def _score(c: _Climb, v: int, sign: int) -> float:
    return _excess(c, v, sign) / math.sqrt(max(c.sums[0].size[0] + c.sums[0].size[1] + sign, 1))


@step
def _excess(c: _Climb, v: int, sign: int) -> float:
    found, naming, _ = _weighed(c, v, sign)
    return found - naming


@step
def _keep(c: _Climb, least_inward: float) -> None:
    """Note the set as a candidate, if it could be one."""
    sums, counts, (found, naming, size) = c.sums[0], c.counts[0], _weighed(c, 0, 0)
    volume = min(sums.volume[0], sums.volume[1]) if sums.size[1] else sums.volume[0] / 2
    if (
        2 < size <= sums.edges
        and found > _HOPELESS * naming
        and sums.edges >= least_inward * volume
    ):
        row = c.figures[counts.found]
        row[0], row[1], row[2], row[3] = size, found - naming, sums.edges / volume, sums.edges
        counts.found += 1
        for v in c.touched[: counts.touched]:
            if c.vertex[v].state == _INSIDE:
                c.members[counts.filled] = v
                counts.filled += 1
