"""(3, 4)-nucleus numbers: peel the triangle that is in the fewest 4-cliques.

Each edge has a row of bits over its lower end's neighbours, for its living triangles. The rows of a
triangle's two lower edges lie over the same neighbours, so its 4-cliques are an AND.

Sarıyüce, Seshadhri, Pınar and Çatalyürek, "Finding the Hierarchy of Dense Subgraphs using Nucleus
Decompositions", 2015.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.cohesion.forest import Links, Numbered, find
from dsdbench.errors import InputError
from dsdbench.graph.network import Structure
from dsdbench.graph.ordered import gallop
from dsdbench.graph.triangles import by_degree, oriented, triangles
from dsdbench.kernels.bitmap import bit, without_lowest
from dsdbench.kernels.intrinsics import popcount, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, poll, team_for
from dsdbench.limits import free_memory

_BYTES = 72  # for a triangle
_GONE = -1
# `up` is the place of its higher end among the lower's neighbours, and `down` the reverse.
_EDGE = np.dtype([(name, "u4") for name in ("row", "words", "up", "down", "tail", "head")])
_WORD = np.dtype([("living", "u8"), ("all", "u8"), ("before", "i8")])


class _Rows(NamedTuple):
    triangles: Array  # the edges ab, ac and bc of each
    edges: Array
    words: Array  # of all rows, and one more. `before` counts the bits of earlier words
    thirds: Array  # for each bit: the vertex that it stands for, and that triangle
    numbers: Array
    spare: Array  # for the 4-cliques of one triangle


def nucleus_numbers(graph: Structure, threads: int) -> Numbered:
    ranked = oriented(graph, order := by_degree(graph))
    found, team = triangles(ranked, threads, _BYTES), team_for(1, 0)
    edges, used = np.zeros(len(ranked.heads), _EDGE), np.zeros(len(ranked.heads), np.bool_)
    used[found.ravel()] = True
    words = _lay_out(*ranked, used, np.zeros(ranked.size, np.int64), edges)
    if words >= 1 << 32 or words * _WORD.itemsize + _BYTES * len(found) > max(
        1 << 30, free_memory()
    ):
        raise InputError(f"the graph has {len(found):,} triangles, and memory does not hold them")
    thirds, ids = np.empty((2, 3 * len(found)), np.int32)
    spare = np.empty(3 * graph.longest + 3, np.int32)
    rows = _Rows(found, edges, np.zeros(words + 1, _WORD), thirds, ids, spare)
    _fill(rows)
    support, numbers, queue, living = np.empty((4, len(found) + 1), np.int32)[:, :-1]
    _peel(team, rows, support, numbers, queue, living)

    def vertices() -> Array:
        first, second = edges[found[:, 0]], edges[found[:, 1]]
        return order[np.column_stack([first["tail"], first["head"], second["head"]])]

    def links(least: int) -> Links:
        rows.words["living"], pairs = 0, np.empty((len(found), 2), np.int64)
        turns, leader = np.flatnonzero(numbers >= least), np.arange(len(found))
        turns = turns[np.argsort(-numbers[turns], kind="stable")]
        first, second = pairs[
            : _link(team, rows, turns, np.full(len(found), _GONE, np.int32), leader, pairs)
        ].T
        return Links(first, second, numbers[first])

    return Numbered(numbers, vertices, links)


@kernel
def _lay_out(offsets: Array, heads: Array, used: Array, seen: Array, edges: Array) -> int:
    """Only edges that are in a triangle have a row, or a place in one. Returns the words."""
    words = 0
    for v in range(len(seen)):
        for e in range(offsets[v], offsets[v + 1]):
            if used[e]:
                own, u = edges[e], heads[e]
                own.tail, own.head, own.up, own.down = v, u, seen[v], seen[u]
                seen[v], seen[u] = seen[v] + 1, seen[u] + 1
        for e in range(offsets[v], offsets[v + 1]):
            edges[e].row, edges[e].words = words, (seen[v] + 63) // 64 if used[e] else 0
            words += edges[e].words
    return words


@inline
def _bits_of(r: _Rows, t: int) -> tuple[tuple[int, int], tuple[int, int], tuple[int, int]]:
    """A triangle's place in the words for each of its edges, with the third vertex there."""
    ab, ac, bc = r.edges[r.triangles[t, 0]], r.edges[r.triangles[t, 1]], r.edges[r.triangles[t, 2]]
    return (
        (64 * signed(ab.row) + ac.up, signed(ac.head)),
        (64 * signed(ac.row) + ab.up, signed(ab.head)),
        (64 * signed(bc.row) + ab.down, signed(ab.tail)),
    )


@inline
def _entry(r: _Rows, w: int, place: int) -> int:
    word = r.words[unsigned(w)]
    return unsigned(word.before + popcount(word.all & (bit(place) - unsigned(1))))


@inline
def _toggle(r: _Rows, t: int) -> None:
    for place, _ in _bits_of(r, t):
        r.words[unsigned(place >> 6)].living ^= bit(place)


@kernel
def _fill(r: _Rows) -> None:
    for t in range(len(r.triangles)):
        _toggle(r, t)
    count = 0
    for w in range(len(r.words)):
        word = r.words[w]
        word.all, word.before, count = word.living, count, count + popcount(word.living)
    for t in range(len(r.triangles)):
        for place, third in _bits_of(r, t):
            at = _entry(r, place >> 6, place)
            r.thirds[at], r.numbers[at] = third, t


@step
def _four_cliques(r: _Rows, t: int, support: Array, found: Array) -> int:
    """The three other triangles of each living one. Returns how many are `found`."""
    ab, ac, bc = r.edges[r.triangles[t, 0]], r.edges[r.triangles[t, 1]], r.edges[r.triangles[t, 2]]
    at, stop, count = r.words[bc.row].before, r.words[bc.row + bc.words].before, 0
    for w in range(signed(ab.words)):
        both = r.words[unsigned(ab.row + w)].living & r.words[unsigned(ac.row + w)].living
        while both:
            place, both = trailing_zeros(both), without_lowest(both)
            first, second = _entry(r, ab.row + w, place), _entry(r, ac.row + w, place)
            at = gallop(r.thirds, at, stop, r.thirds[first])
            found[count], found[count + 1] = r.numbers[first], r.numbers[second]
            found[count + 2] = third = r.numbers[unsigned(at)]
            count, at = count + 3 * (support[unsigned(third)] != _GONE), at + 1
    return count


@kernel
def _peel(
    team: Team, r: _Rows, support: Array, numbers: Array, queue: Array, living: Array
) -> None:
    left, level = len(support), signed(0)
    for t in range(left):
        ab, ac, count = r.edges[r.triangles[t, 0]], r.edges[r.triangles[t, 1]], 0
        for w in range(signed(ab.words)):
            count += popcount(r.words[unsigned(ab.row + w)].all & r.words[unsigned(ac.row + w)].all)
        support[t], living[t] = count, t
    while left:
        head = tail = kept = signed(0)
        for i in range(left):
            t = living[i]
            own = support[unsigned(t)]
            queue[tail], living[kept] = t, t
            tail, kept = tail + (own == level), kept + (own > level)
        left = tail + kept
        while head < tail < left:  # once all are queued, nothing more can change
            t, head = queue[head], head + 1
            for other in r.spare[: _four_cliques(r, t, support, r.spare) if level else 0]:
                own = support[unsigned(other)]
                support[unsigned(other)], queue[unsigned(tail)] = own - (own > level), other
                tail += own == level + 1
            support[unsigned(t)] = _GONE
            _toggle(r, t)
            poll(team, 32 + 8 * level)
        for t in queue[:tail]:
            numbers[unsigned(t)] = level
        left, level = kept if tail < left else 0, level + 1


@kernel
def _link(team: Team, r: _Rows, turns: Array, there: Array, leader: Array, pairs: Array) -> int:
    """Bring the triangles back, highest first, and note each 4-clique that joins two groups."""
    count = 0
    for t in turns:
        found = _four_cliques(r, t, there, r.spare)
        for other in r.spare[:found]:
            a, b = find(leader, t), find(leader, signed(other))
            if a != b:
                leader[max(a, b)], pairs[count, 0], pairs[count, 1] = min(a, b), t, other
                count += 1
        there[t] = 0
        _toggle(r, t)
        poll(team, 32 + 4 * found)
    return count
