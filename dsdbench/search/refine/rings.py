"""Groups that degrees do not explain, such as rings under or beside an honest core.

A *climb* lets one vertex at a time join or leave, while that raises the surprise less the cost of
naming. A member needs two edges into the set. Climbs start from each exact group, and from the
neighbourhoods of its members, which splits a ring from the core that it was merged with.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsdbench import progress
from dsdbench.graph.network import Structure
from dsdbench.kernels.jit import Array, frozen, kernel, signed, step
from dsdbench.kernels.team import Team, poll, team_for
from dsdbench.search.refine.surprise import Told, merit, naming, surprise

_WORK = 1 << 24  # arcs and vertices looked at for each of `iterations`: a tenth of a second or so
_WARMING = 4  # sweeps over which a neighbourhood comes to pay in full, so that it can grow at first
_SWEEPS = 30  # at most; nearly every climb ends in ten
_INSIDE = 2  # members of each set found whose neighbourhoods are climbed from all the same


class _Climb(NamedTuple):
    offsets: Array
    neighbors: Array
    left: int  # the vertices of the first side, or of the only one
    ties: Array  # each vertex's edges into the set
    state: Array  # 0 for one that no member has touched, 1 for an outsider and 2 for a member
    touched: Array
    sums: Array  # the members of each side, the degrees of each, the edges, and the work done


def rings(graph: Structure, left: int, starts: list[Array], iterations: int) -> list[Told]:
    size, degrees = len(graph.offsets) - 1, np.diff(graph.offsets)
    room = np.zeros(size, np.int32), np.zeros(size, np.uint8), np.empty(size, np.int64)
    climb = _Climb(frozen(graph.offsets), frozen(graph.neighbors), left, *room, np.zeros(6))
    found, covered, again = list[Told](), np.zeros(size, np.bool_), list[int]()
    tried = np.zeros(size, np.bool_)

    def start_from(seed: Array, warming: int) -> None:
        touched = climb.touched[: _climb(team_for(1, 0), climb, seed.astype(np.int64), warming)]
        own, (a, b, x, y, edges, _) = np.sort(touched[climb.state[touched] == 2]), climb.sums
        if (net := _net(climb, a, b, x, y, edges, 1.0)) > 0:
            inward = climb.ties[own] / degrees[own]
            if not covered[own].all():
                again.extend(own[np.lexsort((-degrees[own], -inward))[:_INSIDE]].tolist())
            covered[own] = True
            closed = edges / min(x, y) if y else 2 * edges / x
            found.append(Told(merit(net, edges / _expected(climb, x, y), closed), own))
        climb.ties[touched] = climb.state[touched] = climb.sums[:5] = 0

    def centres() -> Iterator[int]:
        """The groups take turns, and an even spread of each one's members comes first."""
        members = np.concatenate(starts)
        turns = np.concatenate([np.arange(len(own)) * _GOLDEN % 1 * len(own) for own in starts])
        for v in members[np.argsort(turns, kind="stable")].tolist():
            while again:
                yield again.pop(0)
            if not covered[v]:
                yield v

    for own in starts:
        start_from(own, 1)
    climb.sums[5] = 0
    for v in centres():
        if climb.sums[5] > _WORK * iterations:
            break
        if degrees[v] > 2 and not tried[v]:
            tried[v] = True
            start_from(
                np.append(v, graph.neighbors[graph.offsets[v] : graph.offsets[v + 1]]), _WARMING
            )
            progress.report(int(climb.sums[5]), _WORK * iterations)
    return found


_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread most evenly


@step
def _expected(c: _Climb, first: float, second: float) -> float:
    """The edges within a set whose sides have these degrees."""
    edges = len(c.neighbors) / 2
    return first * second / edges if c.left < len(c.ties) else first * first / (4 * edges)


@step
def _net(c: _Climb, a: float, b: float, x: float, y: float, edges: float, share: float) -> float:
    """Of a set with these `sums`, if it pays this share of its naming."""
    named = naming(a, float(c.left)) + naming(b, float(len(c.ties) - c.left))
    return surprise(edges, _expected(c, x, y)) - share * named


@step
def _flip(c: _Climb, v: int, touched: int) -> int:
    """Let v join or leave. Returns how many have been touched."""
    sign = 1 - 2 * (c.state[v] == 2)
    side = signed(v >= c.left)
    degree = c.offsets[v + 1] - c.offsets[v]
    c.touched[touched if c.state[v] == 0 else 0] = v if c.state[v] == 0 else c.touched[0]
    touched, c.state[v] = touched + (c.state[v] == 0), 1 + (sign > 0)
    c.sums[side] += sign
    c.sums[2 + side] += sign * degree
    c.sums[4] += sign * c.ties[v]
    c.sums[5] += degree
    for e in range(c.offsets[v], c.offsets[v + 1]):
        u = c.neighbors[e]
        c.ties[u] += sign
        if c.state[u] == 0:
            c.state[u], c.touched[touched], touched = 1, u, touched + 1
    return touched


@step
def _gains(c: _Climb, v: int, share: float, net: float) -> float:
    """What it would change, if v joined or left."""
    s, sign, second = c.sums, 1 - 2 * (c.state[v] == 2), signed(v >= c.left)
    degree, first = sign * (c.offsets[v + 1] - c.offsets[v]), 1 - second
    a, b, x, y = (
        s[0] + sign * first,
        s[1] + sign * second,
        s[2] + degree * first,
        s[3] + degree * second,
    )
    return _net(c, a, b, x, y, s[4] + sign * c.ties[v], share) - net


@kernel
def _climb(team: Team, c: _Climb, seed: Array, warming: int) -> int:
    """The side of the seed's first vertex goes first. Returns how many have been touched."""
    touched, s = signed(0), c.sums
    for v in seed:
        touched = _flip(c, v, touched)
    for turn in range(2 * _SWEEPS):
        if turn % 2 == 0:
            before = s[5]
        share, second = min(1.0, (turn // 2 + 1) / warming), (seed[0] >= c.left) != (turn % 2 == 1)
        net = _net(c, s[0], s[1], s[2], s[3], s[4], share)
        for i in range(touched):
            v = c.touched[i]
            if (v >= c.left) == second and (c.ties[v] > 1 or c.state[v] == 2):
                gain = _gains(c, v, share, net)
                if gain > 1e-9 or c.ties[v] < 2:  # the margin is for rounding
                    touched, net = _flip(c, v, touched), net + gain
        poll(team, touched)
        if turn % 2 == 1 and share == 1 and s[5] == before:
            break
    s[5] += touched * turn
    return touched
