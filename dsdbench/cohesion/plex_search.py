"""Whether a matrix of bits holds a k-plex of some size with its vertex 0: branch and bound.

A branch has *chosen* vertices, and *open* ones that may still join. Its bound parts the open ones:
a chosen vertex can take only so many more that it misses, and a set without edges gives at most k.
What one part must then bring removes vertices of the other.

Gao, Yu, Liu and Long, "Maximum k-Plex Search: An Alternated Reduction-and-Bound Method", 2024.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.kernels.bitmap import bit, without_lowest
from dsdbench.kernels.intrinsics import popcount, trailing_zeros
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.team import Team, poll

_HOPELESS, _FOUND = -1, -2  # in place of a vertex to branch on


class Search(NamedTuple):
    k: int
    adjacent: Array
    chosen: Array  # a row for each depth. The first ends as the answer
    open: Array
    degree: Array  # among both
    misses: Array  # chosen vertices, itself among them if it is one
    listed: Array  # the chosen, and then the open
    spare: Array
    work: Array  # one number: what may still be done

    @staticmethod
    def of(most: int, k: int, work: Array) -> "Search":
        adjacent, chosen, left = np.empty((3, most + 2, most // 64 + 1), np.uint64)
        degree, misses, listed = np.empty((3, most), np.int32)
        return Search(
            k,
            adjacent,
            chosen,
            left,
            degree,
            misses,
            listed,
            np.empty_like(left[:1].repeat(3, 0)),
            work,
        )


@inline
def _shared(first: Array, second: Array, words: int) -> int:
    count = 0
    for w in range(unsigned(words)):
        count += popcount(first[w] & second[w])
    return count


@inline
def _list(bits: Array, words: int, out: Array, count: int) -> int:
    for w in range(words):
        word = bits[w]
        while word:
            out[unsigned(count)], count, word = (
                64 * w + trailing_zeros(word),
                count + 1,
                without_lowest(word),
            )
    return count


@inline
def _begin(s: Search, count: int) -> int:
    words = count // 64 + 1
    for w in range(words):
        s.open[0, w] = ~unsigned(0) if 64 * w + 64 <= count else bit(count) - unsigned(1)
        s.chosen[0, w] = 0
    s.chosen[0, 0], s.open[0, 0] = 1, s.open[0, 0] ^ unsigned(1)
    return words


@step
def peel(team: Team, s: Search, count: int, size: int) -> bool:
    """Whether removing the least degree, again and again, leaves one."""
    words, left = _begin(s, count), s.chosen[0]
    for w in range(words):
        left[w] |= s.open[0, w]
    for v in range(count):
        s.degree[v], s.listed[v] = _shared(s.adjacent[v], left, words), v
    while count >= size:
        least = 0
        for i in range(count):
            least = i if s.degree[s.listed[i]] < s.degree[s.listed[least]] else least
        v = s.listed[least]
        if s.degree[v] >= count - s.k:
            return True
        count, s.listed[least] = count - 1, s.listed[count - 1]
        left[v >> 6] ^= bit(v)
        for u in s.listed[:count]:
            s.degree[u] -= (s.adjacent[v, u >> 6] & bit(u)) != 0
        s.work[0] -= 2 * count
        poll(team, count)
    return False


@step
def search(team: Team, s: Search, count: int, size: int) -> bool:
    """A vertex joins at the next depth, and is left out when the search comes back."""
    words, depth = _begin(s, count), 0
    while depth >= 0 and s.work[0] > 0:
        before = s.work[0]
        v = _reduce(s, s.chosen[depth], s.open[depth], words, size)
        poll(team, before - s.work[0])
        if v == _FOUND:
            for w in range(words):
                s.chosen[0, w] = s.chosen[depth, w] | s.open[depth, w]
            return True
        if v == _HOPELESS:
            depth -= 1
            continue
        s.open[depth, v >> 6] ^= bit(v)
        chosen, left, both = s.chosen[depth + 1], s.open[depth + 1], s.spare[0]
        for w in range(words):
            chosen[w], left[w] = s.chosen[depth, w], s.open[depth, w]
            both[w] = (chosen[w] | left[w]) & s.adjacent[v, w]
        chosen[v >> 6] |= bit(v)
        for u in s.listed[: _list(left, words, s.listed, 0)]:
            apart = (s.adjacent[v, u >> 6] & bit(u)) == 0
            if _shared(both, s.adjacent[u], words) < size - 2 * s.k + 2 * apart:
                left[u >> 6] ^= bit(u)
        depth += 1
    return False


@step
def _reduce(s: Search, chosen: Array, left: Array, words: int, size: int) -> int:
    """Remove what cannot join, until nothing changes. Returns a vertex to branch on."""
    both, members = s.spare[0], _list(chosen, words, s.listed, 0)
    for v in s.listed[:members]:
        s.misses[v] = members - _shared(s.adjacent[v], chosen, words)
        for w in range(words if s.misses[v] == s.k else 0):
            left[w] &= s.adjacent[v, w]
    while True:
        count, weakest, removed = _list(left, words, s.listed, members), signed(s.listed[0]), False
        if count < size:
            return _HOPELESS
        for w in range(words):
            both[w] = chosen[w] | left[w]
        s.work[0] -= count * (2 * words + 4)
        for i in range(count):
            v = signed(s.listed[i])
            s.degree[v] = _shared(s.adjacent[v], both, words)
            s.misses[v] = members - _shared(s.adjacent[v], chosen, words)
            if s.degree[v] < size - s.k or s.misses[v] >= s.k + (i < members):
                if i < members:
                    return _HOPELESS
                left[v >> 6] ^= bit(v)
                both[v >> 6] ^= bit(v)
                removed = True
            weakest = v if s.degree[v] < s.degree[weakest] else weakest
        if removed:
            continue
        if s.degree[weakest] >= count - s.k:
            return _FOUND
        outcome = _bound(s, left, words, members, count, size)
        if outcome < 0:
            return _HOPELESS
        if outcome == 0:
            return _branch(s, chosen, members, count, weakest)


@inline
def _branch(s: Search, chosen: Array, members: int, count: int, weakest: int) -> int:
    """The vertex of least degree or, if that is chosen, the least of those that it misses."""
    if not chosen[weakest >> 6] & bit(weakest):
        return weakest
    best = signed(_HOPELESS)
    for v in s.listed[members:count]:
        missed = not s.adjacent[weakest, v >> 6] & bit(v)
        if missed and (best < 0 or s.degree[v] < s.degree[best]):
            best = signed(v)
    return best


@step
def _bound(s: Search, left: Array, words: int, members: int, count: int, size: int) -> int:
    """−1 if the size is out of reach, and else how many open vertices it has removed."""
    rest, most, others = s.spare[0], members, count - members
    for w in range(words):
        rest[w] = left[w]
    while others:  # the chosen vertex that misses the most, for each that it can still take
        best, missed, room = signed(-1), 1, 1
        for v in s.listed[:members]:
            if s.degree[v] < count - s.k:
                own = others - _shared(s.adjacent[v], rest, words)
                if own * room > missed * (s.k - s.misses[v]):
                    best, missed, room = signed(v), own, s.k - s.misses[v]
        s.work[0] -= members * (words + 1)
        if best < 0:
            break
        most, others = most + room, others - missed
        for w in range(words):
            rest[w] &= s.adjacent[best, w]
    if most + others < size:
        return -1
    removed = 0
    for v in s.listed[members:count] if most < size else s.listed[:0]:
        inside = (rest[v >> 6] & bit(v)) != 0
        if _shared(s.adjacent[v], rest, words) + s.k - s.misses[v] - 1 + inside < size - most:
            left[v >> 6] ^= bit(v)
            removed += 1
    s.work[0] -= (count + others) * (words + 2)
    return removed if removed else -1 if most + _by_colours(s, rest, words) < size else 0


@inline
def _by_colours(s: Search, rest: Array, words: int) -> int:
    """The most that can join from `rest`. Of j without edges, each misses j more than it does."""
    able, most, first = s.spare[1], 0, 0
    while first < words:
        taken = slack = 0
        for w in range(first, words):
            able[w] = rest[w]
        for w in range(first, words):
            while able[w]:
                v = 64 * w + trailing_zeros(able[w])
                rest[w] ^= bit(v)
                able[w] ^= bit(v)
                for later in range(w, words):
                    able[later] &= ~s.adjacent[unsigned(v), later]
                taken, slack = taken + 1, max(slack, s.k - s.misses[v])
        most += min(taken, slack)
        while first < words and not rest[first]:
            first += 1
    return most
