"""A complete search of a small graph, by branch and bound, one size at a time."""

import math

import numpy as np

from dsdbench.algorithms.around import Choice
from dsdbench.algorithms.sized.search import WORK, Found
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, kernel, step

ALWAYS = 30  # vertices, up to which the search goes to its end
MOST = 100  # vertices, up to which it is tried: its table has the cube of that many entries


def search_all(
    choice: Choice, graph: Subgraph, sizes: range, best: Found, iterations: int
) -> tuple[Found, bool]:
    """The best set, and whether all were covered. `graph` is spelled out."""
    n, g = graph.size, graph.lists
    order, (tails, places) = np.argsort(-graph.degrees(), kind="stable"), graph.arcs()
    matrix = np.zeros((n, n), np.int64)
    matrix[tails, g.adjacent[places]] = g.weight[places]
    matrix = np.ascontiguousarray(matrix[order][:, order])
    heavy = np.zeros((n, n, n + 1), np.int64)  # [i, v, r]: v's r heaviest edges to i and later
    for i in range(n):
        heavy[i, :, 1 : n - i + 1] = np.cumsum(-np.sort(-matrix[:, i:]), axis=1)
    work = 1 << 62 if n <= ALWAYS else WORK * iterations
    for k in reversed(range(max(1, sizes[0]), min(n, sizes[-1]) + 1)):
        needed = best.density * 2 * (choice.cost + k) - choice.degree_sum
        least = math.ceil(needed) if k > best.size else math.floor(needed) + 1
        path, winner, top = np.zeros((3, k), np.int64)
        state = np.array([min(least, 1 << 62), work, False])
        _branch(matrix, heavy, g.loops[order], path, winner, top, state)
        if state[2]:
            members = tuple(np.sort(graph.ids[order[winner]]).tolist())
            best = Found(choice.density(int(state[0]) - 1, k), k, members)
        if (work := int(state[1])) < 0:
            return best, False
    return best, True


@step
def _most_from(heavy: Array, gain: Array, i: int, count: int, top: Array) -> int:
    """No `count` vertices from i on add more."""
    for j in range(count):
        top[j] = 0
    for v in range(i, len(gain)):
        value, at = gain[v] + heavy[i, v, count - 1], count - 1
        if value > top[at]:
            while at and top[at - 1] < value:
                top[at], at = top[at - 1], at - 1
            top[at] = value
    total = 0
    for j in range(count):
        total += top[j]
    return total


@kernel
def _branch(
    matrix: Array, heavy: Array, gain: Array, path: Array, winner: Array, top: Array, state: Array
) -> None:
    """`state` has the least sum of degrees that is wanted, the work left, and if one was found."""
    n, k, depth, v, total = len(gain), len(path), 0, 0, 0
    while state[1] >= 0:
        if depth == k and total >= state[0]:
            state[0], state[2] = total + 1, True
            for j in range(k):
                winner[j] = path[j]
        state[1] -= 3 * (n - v)
        left, sign = k - depth, 1
        if 0 < left <= n - v and total + _most_from(heavy, gain, v, left, top) >= state[0]:
            path[depth], depth = v, depth + 1
        elif depth:
            v, depth, sign = path[depth - 1], depth - 1, -1
        else:
            return
        total += sign * gain[v]
        for u in range(v + 1, n):
            gain[u] += 2 * sign * matrix[v, u]
        v += 1
