"""A complete search of a small graph, by branch and bound, one size at a time."""

import math

import numpy as np

from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized.walks import WORK, Found, Priced
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, kernel, step, unsigned
from dsdbench.kernels.team import Team, poll

ALWAYS = 30  # vertices, up to which the search goes to its end
MOST = 100  # vertices, up to which it is tried: its table has the cube of that many entries


# What a search of one size knows: the least sum of degrees that it wants, and its work left.
_STATE = np.dtype([("needed", np.int64), ("work", np.int64), ("found", np.bool_)])
_NOTHING = -(1 << 61)


def search_all(
    ratio: Ratio, graph: Subgraph, sizes: range, best: Found, iterations: int
) -> tuple[Found, bool]:
    """The best set, and whether all were covered. `graph` is spelled out."""
    n, g, even = graph.size, graph.lists, graph.lists.cost is None
    order, (tails, places) = np.argsort(-graph.degrees(), kind="stable"), graph.arcs()
    matrix = np.zeros((n, n), np.int64)
    matrix[tails, g.adjacent[places]] = g.weight[places]
    matrix = np.ascontiguousarray(matrix[order][:, order])
    heavy = np.zeros((n, n + 1, n), np.int64)  # [i, r, v]: v's r heaviest edges to i and later
    for i in range(n):
        heavy[i, 1 : n - i + 1, i:] = np.cumsum(-np.sort(-matrix[i:, i:]), axis=1).T
    state, k = np.zeros(1, _STATE), min(n, sizes[-1])
    state["work"], proven = 1 << 62 if n <= ALWAYS else WORK * iterations, True
    while k >= max(1, sizes[0]) and state["work"] >= 0:
        priced, scale, charges, costs = Priced.of(graph, best.value)
        needed = scale * ratio.needed(best.value, k * even)
        least = math.ceil(needed) if k > best.size else math.floor(needed) + 1
        state["needed"], state["found"] = max(_NOTHING, min(least, 1 << 62)), False
        path, winner, top = np.zeros((3, k), np.int64)
        tables = (matrix, heavy) if scale == 1 else (scale * matrix, scale * heavy)
        _branch(graph.team(1), *tables, priced.loops[order], path, winner, top, state)
        better = False
        if state["found"]:
            own = order[winner]
            total = (int(state["needed"][0]) - 1 + int(charges[own].sum())) // scale
            density = ratio.density(total, int(costs[own].sum()))
            found = Found(density, k, tuple(np.sort(graph.ids[own]).tolist()))
            better = found[:2] > best[:2]  # if not, rounded charges flattered it
            best, proven = found if better else best, proven and better
        k -= even or not better  # a better set changes the price, so this size is tried again
    return best, proven and bool(state["work"] >= 0)


@step
def _most_from(heavy: Array, gain: Array, i: int, count: int, top: Array) -> int:
    """No `count` vertices from i on add more."""
    ties, total = heavy[i, count - 1], 0
    for v in range(i, len(gain)):
        value, at = gain[unsigned(v)] + ties[unsigned(v)], min(v - i, count - 1)
        if v - i < count or value > top[unsigned(at)]:
            while at and top[unsigned(at - 1)] < value:
                top[unsigned(at)], at = top[unsigned(at - 1)], at - 1
            top[unsigned(at)] = value
    for j in range(count):
        total += top[j]
    return total


@kernel
def _branch(
    team: Team,
    matrix: Array,
    heavy: Array,
    gain: Array,
    path: Array,
    winner: Array,
    top: Array,
    states: Array,
) -> None:
    n, k, depth, v, total, state = len(gain), len(path), 0, 0, 0, states[0]
    while state.work >= 0:
        if depth == k and total >= state.needed:
            state.needed, state.found = total + 1, True
            for j in range(k):
                winner[j] = path[j]
        state.work -= 3 * (n - v)
        poll(team, 3 * n)
        left, sign = k - depth, 1
        if 0 < left <= n - v and total + _most_from(heavy, gain, v, left, top) >= state.needed:
            path[depth], depth = v, depth + 1
        elif depth:
            v, depth, sign = path[depth - 1], depth - 1, -1
        else:
            return
        total += sign * gain[v]
        for u in range(unsigned(v + 1), unsigned(n)):
            gain[u] += 2 * sign * matrix[v, u]
        v += 1
