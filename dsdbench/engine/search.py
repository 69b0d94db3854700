"""Searches: components, and a numbering in which neighbours lie close together."""

from dataclasses import replace

import numpy as np

from dsdbench.engine.subgraph import Lists, Subgraph, look_ahead
from dsdbench.kernels.jit import Array, frozen, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, put
from dsdbench.kernels.signals import PATIENCE, attend

_CROWDED = 32  # arcs to a vertex, more than any mesh has
_RADIUS, _BALL = 7, 1 << 12
_PATCH = 16  # vertices
_UNSEEN = 0xFFFFFFFF


def is_stretched(graph: Subgraph) -> bool:
    """Whether load would have to travel far, as in a mesh or a tree: even the surroundings of the
    vertex with the most edges grow slowly."""
    g, lengths = graph.lists, graph.lengths
    arcs = int(lengths.sum())
    if not 2 * graph.size < arcs <= _CROWDED * graph.size or graph.size < _BALL:
        return arcs <= 2 * graph.size
    seen, edge = np.full(graph.size, -1), lengths.argmax(0, keepdims=True)
    seen[edge], found = 0, 1
    for _ in range(_RADIUS):
        counts = lengths[edge]
        if (total := int(counts.sum())) > 8 * _BALL:
            return False
        places = np.repeat(g.start[edge] - (np.cumsum(counts) - counts), counts)
        edge = g.adjacent[places + np.arange(total)]
        edge = edge[seen[edge] < 0]
        seen[edge] = turns = np.arange(len(edge))
        edge = edge[seen[edge] == turns]  # each once
        if (found := found + len(edge)) >= _BALL:
            return False
    return True


def in_search_order(graph: Subgraph) -> Subgraph:
    """The same graph, numbered in small patches, each next to an earlier one.

    A flow in a sparse graph then stays in the cache. In a tree, children follow their parents.
    """
    g, n, arcs = graph.lists, graph.size, int(graph.lengths.sum())
    places, order = np.full(n, _UNSEEN, np.uint32), np.empty(n, np.uint32)
    _number(g, places, order, np.empty(arcs, np.uint32))
    out = graph.blank(n, arcs, bool(len(g.loops)))
    _renumber(g, places, order, out)
    return replace(graph, lists=out.frozen(), ids=frozen(graph.original(order)), searched=True)


def components(graph: Subgraph, ranks: Array) -> Array:
    """The least vertex that each is joined to, by edges whose ends have the same rank."""
    roots = np.arange(graph.size, dtype=np.uint32)
    _join(graph.lists, ranks.astype(np.uint32, copy=False), roots)
    return roots


@kernel
def _number(g: Lists, places: Array, order: Array, seeds: Array) -> None:
    """A patch grows breadth first, from the last vertex that an earlier one had no room for."""
    head = tail = root = held = signed(0)
    patience = PATIENCE
    while tail < len(order):
        seed = signed(seeds[unsigned(held - 1)]) if held else root
        root, held = root + (held == 0), max(0, held - 1)
        if places[unsigned(seed)] != _UNSEEN:
            continue
        places[unsigned(seed)], order[unsigned(tail)] = tail, seed
        full, tail = tail + _PATCH, tail + 1
        while head < tail:
            v = order[unsigned(head)]
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                u = g.adjacent[e]
                if places[u] == _UNSEEN and tail < full:
                    places[u], order[unsigned(tail)], tail = tail, u, tail + 1
                elif places[u] == _UNSEEN:
                    seeds[unsigned(held)], held = u, held + 1
            head, patience = head + 1, attend(patience - 1 - g.stop[v] + g.start[v])


@kernel
def _renumber(g: Lists, places: Array, order: Array, out: Lists) -> None:
    """Each vertex adds itself to its neighbours' new lists, which therefore ascend."""
    arcs, patience = signed(0), PATIENCE
    for place in range(unsigned(len(order))):
        out.start[place] = out.stop[place] = arcs
        arcs += g.stop[order[place]] - g.start[order[place]]
    for place in range(len(order)):
        look_ahead(g, order, place, len(order))
        v = order[unsigned(place)]
        for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
            u = places[g.adjacent[e]]
            out.adjacent[unsigned(out.stop[u])] = place
            put(out.weight, out.stop[u], amount(g.weight, e))
            out.stop[u] += 1
        put(out.cost, place, amount(g.cost, v))
        if len(g.loops):
            out.loops[place] = g.loops[v]
        patience = attend(patience - 1 - g.stop[v] + g.start[v])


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
