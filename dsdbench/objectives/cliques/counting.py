"""The kernels that count cliques.

The cliques that start with the same vertices, their *head*, go on among the head's common later
neighbours. Those get a matrix of bits, in which a search takes one vertex after another. One that
is joined to all the rest is a *pivot*: a clique may hold it or not, so it is counted by a binomial
and not searched. A large clique is all pivots.

Jain and Seshadhri, "The Power of Pivoting for Exact Clique Counting", 2020.
"""

from typing import NamedTuple

from dsdbench.engine.lists import Lists, arcs_of
from dsdbench.kernels.bitmap import bit, without_lowest
from dsdbench.kernels.intrinsics import fetch_add, popcount, trailing_zeros
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.team import Team, alone, poll

MOST = 1 << 60  # a count stops here, well short of overflow
_CLAIM = 4  # heads that a thread takes at a time


class Task(NamedTuple):
    """For each head: its last vertex, and the range of `candidates` that are joined to the rest."""

    last: Array
    start: Array
    stop: Array
    candidates: Array
    room: Array  # where each head's part of the next two arrays starts
    others: Array  # its common later neighbours
    counts: Array  # its cliques that hold each of those
    totals: Array  # its cliques
    claimed: Array  # one number: the heads that threads have taken
    choose: Array  # choose[r, p] is p over r, or MOST
    need: int  # the vertices of a clique after its head


class Desks(NamedTuple):
    """A row of each for every thread. A head's neighbours are numbered from 1, and 0 is no one."""

    number: Array  # of each vertex of the graph
    rows: Array  # the matrix
    sets: Array  # at each level of the search, the vertices that may still join
    stack: Array  # at each level: how many those are, their first word, pivots before, the choice
    pivots: Array
    credit: Array  # the cliques that hold each neighbour


@kernel
def orient(g: Lists, order: Array, rank: Array, start: Array, stop: Array, later: Array) -> None:
    """List each vertex's later neighbours, ascending and once. `stop` starts as `start`."""
    for u in range(len(order)):
        for e in arcs_of(g, order[u]):
            v = rank[g.adjacent[e]]
            if v < u and (stop[v] == start[v] or later[unsigned(stop[v] - 1)] != u):
                later[unsigned(stop[v])] = u
                stop[v] += 1


@step
def count_heads(first: int, last: int, team: Team, g: Lists, t: Task, d: Desks) -> None:
    """Work at these desks until no head is left. `g` has the lists of later neighbours."""
    own = alone(team)
    for me in range(first, last):
        desk = Desks(d.number[me], d.rows[me], d.sets[me], d.stack[me], d.pivots[me], d.credit[me])
        claim = fetch_add(t.claimed, 0, _CLAIM)
        while claim < len(t.last):
            for head in range(claim, min(claim + _CLAIM, len(t.last))):
                _count_head(own, g, t, desk, head)
            claim = fetch_add(t.claimed, 0, _CLAIM)


@inline
def _count_head(team: Team, g: Lists, t: Task, d: Desks, head: int) -> None:
    at, size = t.room[head], signed(0)
    i, e, end = t.start[head], g.start[t.last[head]], g.stop[t.last[head]]
    while i < t.stop[head] and e < end:
        u, v = t.candidates[unsigned(i)], g.adjacent[unsigned(e)]
        t.others[unsigned(at + size)] = u
        i, e, size = i + (u <= v), e + (v <= u), size + (u == v)
    if t.need == 1:
        for i in range(size):
            t.counts[at + i] = 1
        t.totals[head] = size
    elif size >= t.need:
        words = (size >> 6) + 1
        poll(team, _fill_matrix(g, d, t.others[at : at + size], words))
        t.totals[head] = _search(team, d, size, words, t.need, t.choose)
        for i in range(size):
            t.counts[at + i] = d.credit[i + 1]


@inline
def _fill_matrix(g: Lists, d: Desks, members: Array, words: int) -> int:
    """A stranger's bits go to row and column 0, which spares a branch. Returns the work."""
    work = (len(members) + 1) * words
    for w in range(unsigned(work)):
        d.rows[w] = 0
    for i in range(len(members)):
        d.number[members[i]], d.credit[i + 1] = i + 1, 0
    for i in range(1, len(members) + 1):
        for e in arcs_of(g, members[i - 1]):
            j = signed(d.number[g.adjacent[e]])
            d.rows[unsigned(i * words + (j >> 6))] |= bit(j)
            d.rows[unsigned(j * words + (i >> 6))] |= bit(i)
        work += g.stop[members[i - 1]] - g.start[members[i - 1]]
    for v in members:
        d.number[v] = 0
    return work


@inline
def _search(team: Team, d: Desks, size: int, words: int, need: int, choose: Array) -> int:
    """Count the cliques of `need` vertices. The level is the number that are still to be chosen.

    `total` counts all cliques so far, and `each` those that hold any one pivot of the moment. So a
    vertex is credited with what one of them gains while it is chosen, or is a pivot.
    """
    for w in range(words):
        d.sets[need * words + w] = 0
    for v in range(1, size + 1):
        d.sets[need * words + (v >> 6)] |= bit(v)
    level, left = signed(need), signed(size)
    total = each = pivots = before = word = signed(0)
    while True:
        at = level * words
        if level > 2 and left > 0 and pivots + left >= level:
            while not d.sets[unsigned(at + word)]:
                word += 1
            v = 64 * word + trailing_zeros(d.sets[unsigned(at + word)])
            d.sets[unsigned(at + word)] = without_lowest(d.sets[unsigned(at + word)])
            left, common = left - 1, signed(0)
            for w in range(word, words):
                both = d.sets[unsigned(at + w)] & d.rows[unsigned(v * words + w)]
                d.sets[unsigned(at - words + w)] = both
                common += popcount(both)
            if common == left:
                d.pivots[pivots], pivots = v, pivots + 1
                d.credit[v] -= each
            elif pivots + common >= level - 1:
                d.stack[4 * level], d.stack[4 * level + 1] = left, word
                d.stack[4 * level + 2], d.stack[4 * level + 3] = before, v
                d.credit[v] -= total
                level, left, before = level - 1, common, pivots
                poll(team, 1 + common * words)
            continue
        if level == 2:
            total += (pivots * (pivots - 1) + _arcs(d, word, words, pivots)) // 2 + pivots * left
            each += pivots - 1 + left
        elif not left and pivots >= level:
            total += choose[level, pivots]
            each += choose[level - 1, pivots - 1]
        if total >= MOST or each >= MOST:
            return signed(MOST)
        while pivots > before:
            pivots -= 1
            d.credit[d.pivots[pivots]] += each
        if level == need:
            return total
        level += 1
        left, word, before = d.stack[4 * level], d.stack[4 * level + 1], d.stack[4 * level + 2]
        d.credit[d.stack[4 * level + 3]] += total


@inline
def _arcs(d: Desks, first: int, words: int, pivots: int) -> int:
    """Those within the set of level 2. Each vertex is credited with its arcs and the pivots."""
    arcs = signed(0)
    for word in range(first, words):
        bits = d.sets[unsigned(2 * words + word)]
        while bits:
            v, degree = 64 * word + trailing_zeros(bits), signed(0)
            w = signed(first)
            while w < words:  # so short that vector instructions would lose
                degree += popcount(
                    d.sets[unsigned(2 * words + w)] & d.rows[unsigned(v * words + w)]
                )
                w += 1
            d.credit[unsigned(v)] += pivots + degree
            arcs, bits = arcs + degree, without_lowest(bits)
    return arcs
