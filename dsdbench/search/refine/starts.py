"""Where to start: how close each edge's ends are, by the short cycles that it is in.

The members of a group share neighbours far more than their degrees explain, so the vertices with
the most *promise*, which is the sum of their edges' closeness, lie in groups if any do.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.graph.triangles import shared_neighbours
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned
from dsdbench.kernels.threads import share_out
from dsdbench.search.chance import Chance

# The steps of the walk from one vertex, for each of its edges and at most. That reaches through a
# ring of a few hundred, and keeps the time linear where there are hubs.
_STEPS, _MOST_STEPS = 64, 2048
_MARGIN = 1.1  # on the shared neighbours that chance expects, whose classes of degrees are inexact


class Starts(NamedTuple):
    closeness: Array  # of each arc
    centres: Array  # the vertices with any promise, most first
    squares: bool  # the cycles are of four edges, and not three


def by_triangles(chance: Chance, threads: int) -> Starts:
    """Closeness is the overlap of the ends' neighbours, as in `reweight`, beyond that of chance."""
    graph, degrees = chance.graph, np.diff(chance.graph.offsets).astype(np.float32)
    counts, rates, of_arc = chance.classes()
    joined = -np.expm1(-rates)
    usual = (_MARGIN * (joined * counts) @ joined).astype(np.float32).take(of_arc)
    closeness = np.maximum(shared_neighbours(graph, threads).astype(np.float32) - usual, 0) ** 2
    closeness /= degrees[graph.neighbors] * degrees.repeat(np.diff(graph.offsets))
    return _ranked(chance, closeness, False)


def by_squares(chance: Chance, threads: int) -> Starts:
    graph, degrees = chance.graph, np.diff(chance.graph.offsets)
    closeness, lists = (
        np.zeros(len(graph.neighbors), np.float32),
        map(frozen, (graph.offsets, graph.neighbors)),
    )

    def room() -> tuple[Array, Array]:
        return np.zeros(len(degrees), np.int32), np.empty(_MOST_STEPS, np.int64)

    share_out(threads, np.minimum(_STEPS * degrees, _MOST_STEPS), _squares, room, *lists, closeness)
    return _ranked(chance, closeness, True)


def _ranked(chance: Chance, closeness: Array, squares: bool) -> Starts:
    if chance.graph.weights is not None:
        closeness *= np.exp(1.5 * chance.heaviness)  # about 1 over the share that is as heavy
    offsets = chance.graph.offsets
    used = np.flatnonzero(np.diff(offsets))
    promise = np.add.reduceat(closeness, offsets[used]) if len(used) else used
    order = np.argsort(-promise, kind="stable")
    return Starts(closeness, used[order[promise[order] > 0]], squares)


@kernel
def _squares(
    first: int,
    last: int,
    offsets: Array,
    neighbors: Array,
    closeness: Array,
    shared: Array,
    walked: Array,
) -> None:
    """Each w that shares c neighbours with v adds (c − 1)² / (d(v)·d(w)) to v's edge to each.

    Where a vertex's steps do not reach through all its neighbours, the busy ones are passed over.
    """
    for v in range(first, last):
        start, stop = offsets[v], offsets[v + 1]
        steps, rarity, count = min(_STEPS * (stop - start), _MOST_STEPS), 0.0, 0
        for u in neighbors[start:stop]:
            rarity += 1 / (offsets[u + 1] - offsets[u])
        busy = max(_STEPS, 2 * (stop - start) / rarity) if stop - start > 1 else 0.0
        for e in range(start, stop):
            u = neighbors[e]
            if offsets[u + 1] - offsets[u] <= min(busy, steps):
                walked[count], count, steps = e, count + 1, steps - (offsets[u + 1] - offsets[u])
                for f in range(unsigned(offsets[u]), unsigned(offsets[u + 1])):
                    shared[neighbors[f]] += 1
        shared[v] = 0
        for e in walked[:count]:
            u, total = neighbors[e], 0.0
            for f in range(unsigned(offsets[u]), unsigned(offsets[u + 1])):
                w = neighbors[f]
                if shared[w] > 1:
                    total += (shared[w] - 1) ** 2 / (offsets[w + 1] - offsets[w])
            closeness[e] = total / (stop - start)
        for e in walked[:count]:
            for f in range(unsigned(offsets[neighbors[e]]), unsigned(offsets[neighbors[e] + 1])):
                shared[neighbors[f]] = 0
