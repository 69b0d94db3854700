"""How far load has to travel in a graph, and a numbering in which neighbours lie close together."""

from dataclasses import replace
from enum import Enum

import numpy as np

from dsdbench.engine.lists import VERTEX_WORK, Lists, arcs_of, prefetch_lists
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, frozen, kernel, signed, unsigned
from dsdbench.kernels.optional import amount, put
from dsdbench.kernels.team import Team, poll

_CROWDED = 64  # arcs to a vertex, more than meshes have
_SPARSE = 3.5  # arcs to a vertex, more than roads have and fewer than meshes
_CHAINED = 2.1  # arcs to a vertex, at which the chains between junctions are some ten long
# A ball of this many vertices has a radius of 12 in a cubic grid and 32 in a square one, and its
# last layer is little wider than the one before. In a social or a random graph the layers multiply.
_BALL, _GROWTH = 1 << 11, 2
_MESH_RADII = range(4, 100)
_NEAR = 1 << 12  # numbers; neighbours that close are in the cache already
_PATCH = 16  # vertices, whose labels fill one cache line
_UNSEEN = 0xFFFFFFFF


class Kind(Enum):
    SMALL_WORLD = "every vertex is a few steps from any other"
    MESH = "load goes far, by many ways"
    THIN = "load goes far, by few ways, as in roads and strips"
    CHAINS = "nearly every vertex has two neighbours"
    TREES = "there are fewer edges than vertices"


def kind_of(graph: Subgraph) -> Kind:
    """Judged by the surroundings of the vertex with the most edges. Only speed depends on it."""
    arcs = len(graph.lists.adjacent)
    if arcs <= _CHAINED * graph.size:
        return Kind.TREES if 4 * _BALL <= arcs < 2 * graph.size else Kind.CHAINS
    if arcs > _CROWDED * graph.size or graph.size < 2 * _BALL:
        return Kind.SMALL_WORLD
    seen, queue = np.zeros(graph.size, np.bool_), np.empty(2 * _BALL, np.uint32)
    radius = _radius_of_ball(graph.lists.without_costs(), int(graph.lengths.argmax()), seen, queue)
    if radius < _MESH_RADII.start:  # so sparse a small world has too few ways for all its load
        return Kind.SMALL_WORLD if arcs > _SPARSE * graph.size else Kind.MESH
    return Kind.MESH if radius in _MESH_RADII and arcs > _SPARSE * graph.size else Kind.THIN


@kernel
def _radius_of_ball(g: Lists, centre: int, seen: Array, queue: Array) -> int:
    """0 if its layers multiply."""
    queue[0], seen[centre] = centre, True
    head, tail, radius, width = 0, 1, 0, 1
    while head < tail < _BALL:
        width, end, radius = tail - head, tail, radius + 1
        for i in range(head, end):
            for e in arcs_of(g, queue[i]):
                if not seen[g.adjacent[e]]:
                    if tail == len(queue):
                        return 0
                    queue[tail], seen[g.adjacent[e]], tail = g.adjacent[e], True, tail + 1
        head = end
    return radius if tail - head < _GROWTH * width else 0


def has_two_sides(g: Lists) -> bool:
    """Whether a sample has only later or only earlier neighbours, so that ranges are the sides."""
    sample = np.arange(0, len(g.start), len(g.start) // 16 + 1)
    sample = sample[g.start[sample] < g.stop[sample]]
    lowest, highest = g.adjacent[g.start[sample]], g.adjacent[g.stop[sample] - 1]
    return bool(((lowest > sample) | (highest < sample)).all())


def localised(graph: Subgraph) -> Subgraph:
    """The graph in search order, unless a sample shows that neighbours are close already."""
    g, sample = graph.lists, np.arange(0, graph.size, graph.size // 256 + 1)
    sample = sample[g.start[sample] < g.stop[sample]]
    spans = np.maximum(
        sample - g.adjacent[g.start[sample]], g.adjacent[g.stop[sample] - 1] - sample
    )
    return in_search_order(graph) if (spans > _NEAR).sum() > len(sample) / 4 else graph


def in_search_order(graph: Subgraph) -> Subgraph:
    """The same graph, numbered in small patches, each next to an earlier one.

    Its `ids` no longer ascend.
    """
    g, n, arcs, team = graph.lists, graph.size, len(graph.lists.adjacent), graph.team(1)
    places, order = np.full(n, _UNSEEN, np.uint32), np.empty(n, np.uint32)
    _number(team, g.without_costs(), places, order, np.empty(arcs, np.uint32))
    out = g.blank(n, arcs)
    _renumber(team, g, places, order, out)
    return replace(graph, lists=out.frozen(), ids=frozen(graph.original(order)))


@kernel
def _number(team: Team, g: Lists, places: Array, order: Array, seeds: Array) -> None:
    """A patch grows breadth first, from the last vertex that an earlier one had no room for."""
    head = tail = root = held = signed(0)
    while tail < len(order):
        if held:
            seed, held = signed(seeds[unsigned(held - 1)]), held - 1
        else:
            seed, root = root, root + 1
        if places[unsigned(seed)] != _UNSEEN:
            continue
        places[unsigned(seed)], order[unsigned(tail)] = tail, seed
        full, tail = tail + _PATCH, tail + 1
        while head < tail:
            v = order[unsigned(head)]
            for e in arcs_of(g, v):
                u = g.adjacent[e]
                if places[u] == _UNSEEN and tail < full:
                    places[u], order[unsigned(tail)], tail = tail, u, tail + 1
                elif places[u] == _UNSEEN:
                    seeds[unsigned(held)], held = u, held + 1
            head += 1
            poll(team, VERTEX_WORK + g.stop[v] - g.start[v])


@kernel
def _renumber(team: Team, g: Lists, places: Array, order: Array, out: Lists) -> None:
    """Each vertex adds itself to its neighbours' new lists, which therefore ascend."""
    arcs = signed(0)
    for place in range(unsigned(len(order))):
        out.start[place] = out.stop[place] = arcs
        arcs += g.stop[order[place]] - g.start[order[place]]
    for place in range(len(order)):
        prefetch_lists(g, order, place, len(order))
        v = order[unsigned(place)]
        for e in arcs_of(g, v):
            u = places[g.adjacent[e]]
            out.adjacent[unsigned(out.stop[u])] = place
            put(out.weight, out.stop[u], amount(g.weight, e))
            out.stop[u] += 1
        put(out.cost, place, amount(g.cost, v))
        if len(g.loops):
            out.loops[place] = g.loops[v]
        poll(team, VERTEX_WORK + g.stop[v] - g.start[v])
