"""Breadth-first search: components, and a numbering in which neighbours lie close together."""

from dataclasses import replace

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, look_ahead
from dsdbench.kernels.jit import Array, frozen, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, put
from dsdbench.kernels.signals import PATIENCE, attend

_CROWDED = 32  # arcs to a vertex, more than any mesh has
_RADIUS, _BALL = 7, 1 << 12
_UNSEEN = 0xFFFFFFFF


def is_stretched(graph: Subgraph) -> bool:
    """Whether load would have to travel far, as in a mesh or a tree: even the surroundings of the
    vertex with the most edges grow slowly."""
    g, lengths = graph.lists, graph.lengths
    arcs = int(lengths.sum())
    if not 2 * graph.size < arcs <= _CROWDED * graph.size or graph.size < _BALL:
        return arcs <= 2 * graph.size
    ball = edge = lengths.argmax(0, keepdims=True)
    for _ in range(_RADIUS):
        counts = lengths[edge]
        places = np.repeat(g.start[edge] - (np.cumsum(counts) - counts), counts)
        edge = np.setdiff1d(g.adjacent[places + np.arange(len(places))], ball)
        if len(ball := np.concatenate([ball, edge])) >= _BALL:
            return False
    return True


def in_search_order(graph: Subgraph) -> Subgraph:
    """The same graph, numbered as a search finds it.

    A flow in a sparse graph then stays in the cache, and mostly within one thread's range.
    """
    g, n = graph.lists, graph.size
    out = graph.blank(n, int(graph.lengths.sum()), bool(len(g.loops)))
    order = np.empty(n, np.uint32)
    _renumber(g, np.full(n, _UNSEEN, np.uint32), order, out)
    offsets = np.append(
        out.start, len(out.adjacent)
    )  # a start and its stop then share a cache line
    out = out._replace(start=offsets[:-1], stop=offsets[1:])
    return replace(graph, lists=out.frozen(), ids=frozen(graph.original(order)), searched=True)


def components(graph: Subgraph, ranks: Array) -> Array:
    """The least vertex that each is joined to, by edges whose ends have the same rank."""
    roots = np.arange(graph.size, dtype=np.uint32)
    _join(graph.lists, ranks.astype(np.uint32, copy=False), roots)
    return roots


@kernel
def _renumber(g: Lists, places: Array, order: Array, out: Lists) -> None:
    """Each vertex adds itself to its neighbours' new lists, which therefore ascend."""
    head = tail = arcs = root = signed(0)
    patience = PATIENCE
    while head < len(order):
        if head == tail:
            while places[root] != _UNSEEN:
                root += 1
            places[root], order[tail], out.start[tail], out.stop[tail] = tail, root, arcs, arcs
            tail, arcs = tail + 1, arcs + g.stop[root] - g.start[root]
        look_ahead(g, order, head, tail)
        v = order[unsigned(head)]
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            u = g.adjacent[e]
            if places[u] == _UNSEEN:
                at = unsigned(tail)
                places[u], order[at], out.start[at], out.stop[at] = tail, u, arcs, arcs
                tail, arcs = tail + 1, arcs + g.stop[u] - g.start[u]
            place = out.stop[places[u]]
            out.adjacent[unsigned(place)], out.stop[places[u]] = head, place + 1
            put(out.weight, place, amount(g.weight, e))
        put(out.cost, head, amount(g.cost, v))
        if len(g.loops):
            out.loops[head] = g.loops[v]
        head, patience = head + 1, attend(patience - 1 - g.stop[v] + g.start[v])


@kernel
def _join(g: Lists, ranks: Array, roots: Array) -> None:
    """Rem's union-find, in which no vertex points to a higher one."""
    patience = PATIENCE
    for v in range(unsigned(len(roots))):
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            high, low = np.uint32(v), g.adjacent[e]
            if low > high:
                break
            while ranks[low] == ranks[v] and roots[high] != roots[low]:
                if roots[high] < roots[low]:
                    high, low = low, high
                above, roots[high] = roots[high], roots[low]
                if above == high:
                    break
                high = above
        patience = attend(patience - 1 - g.stop[v] + g.start[v])
    for v in range(unsigned(len(roots))):
        roots[v] = roots[roots[v]]
