"""A graph that is divided again and again, in memory that is allocated once.

A *part* is a range of places for its vertices, and one for its arcs. Within it, both are numbered
from 0, so that it is a graph of its own. Its pieces take up those same ranges, in the other of two
copies of the lists. So parts never touch each other's memory, and threads can take one each.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.components import find_roots
from dsdbench.engine.lists import Lists, arcs_of, loop_degree, scan_work
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import amount, part, put
from dsdbench.kernels.team import Team, parallel_for

# What is known of a part, at its first place: its vertices, its first arc, its arcs and its copy.
PART = np.dtype([("vertices", "i8"), ("offset", "i8"), ("arcs", "i8"), ("in_copy", "i8")])
DONE = -1  # in place of the copy: a finished part needs its lists in neither
# What `divide` knows of a component, at its root: its vertices and arcs, and its first place.
_COMPONENT = np.dtype([("vertices", "i8"), ("arcs", "i8"), ("home", "i8")])


class Parts(NamedTuple):
    at: Array  # of PART
    lists: Lists  # both copies, like the next two
    ids: Array  # each vertex's number in the whole graph
    potentials: Array
    roots: Array  # the rest is room for `divide`: the least vertex of each one's component
    places: Array  # its number in its new part
    components: Array

    @staticmethod
    def of(graph: Subgraph, potentials: Array) -> "Parts":
        """One part, which is the whole graph."""
        n, arcs = graph.size, len(graph.lists.adjacent)
        lists = graph.lists.blank(2 * n, 2 * arcs)
        lists = lists._replace(loops=np.zeros(2 * n, lists.loops.dtype))
        for source, target in zip(graph.lists, lists, strict=True):
            if source is not None:
                target[: len(source)] = source
        at, ids = np.empty(n, PART), graph.original(np.arange(n, dtype=np.uint32))
        at[0] = n, 0, arcs, 0
        twice = np.tile(ids, 2), np.tile(potentials, 2)
        roots, places = np.empty((2, n), np.uint32)
        return Parts(at, lists, *twice, roots, places, np.empty(n, _COMPONENT))


@inline
def first_vertex(p: Parts, at: int, copy: int) -> int:
    """Where the part at a place begins, in arrays that hold both copies."""
    return at + copy * len(p.at)


@inline
def _first_arc(p: Parts, at: int, copy: int) -> int:
    return p.at[at].offset + copy * (len(p.lists.adjacent) >> 1)


@inline
def lists_of(p: Parts, at: int, copy: int) -> Lists:
    first, offset, g = first_vertex(p, at, copy), _first_arc(p, at, copy), p.lists
    last, end = first + p.at[at].vertices, offset + p.at[at].arcs
    return Lists(
        part(g.start, first, last),
        part(g.stop, first, last),
        part(g.adjacent, offset, end),
        part(g.loops, first, last),
        part(g.weight, offset, end),
        part(g.cost, first, last),
    )


@inline
def divide(team: Team, p: Parts, at: int, lower: Array) -> None:
    """Make a part of each component of the vertices that are `lower`, and of the others.

    An edge between the two sides becomes a loop of its lower end. Vertices keep their order, so
    lists still ascend.
    """
    copy, offset, n = p.at[at].in_copy, p.at[at].offset, len(lower)
    g, out = lists_of(p, at, copy), lists_of(p, at, 1 - copy)
    roots, places, components = p.roots[at : at + n], p.places[at:], p.components[at:]
    find_roots(team, g, lower, roots)
    for v in range(unsigned(n)):  # a root comes before the rest of its component
        components[v].vertices = components[v].arcs = 0
        components[roots[v]].vertices += 1
        components[roots[v]].arcs += g.stop[v] - g.start[v]
    home = at
    for v in range(unsigned(n)):
        root = components[roots[v]]
        if roots[v] == v:
            new = p.at[home]
            new.vertices, new.offset, new.arcs, new.in_copy = 0, offset, 0, 1 - copy
            root.home, home, offset = home, home + root.vertices, offset + root.arcs
        new = p.at[root.home]
        places[v], out.start[root.home - at + new.vertices] = new.vertices, new.arcs
        new.vertices, new.arcs = new.vertices + 1, new.arcs + g.stop[v] - g.start[v]
    parallel_for(team, _move_vertices, n, scan_work(g), (p, g, at, copy, lower))


@step
def _move_vertices(
    first: int, last: int, p: Parts, g: Lists, at: int, copy: int, lower: Array
) -> None:
    out, roots, places = p.lists, p.roots[at:], p.places[at:]
    for v in range(first, last):
        home, side = p.components[at + roots[v]].home, lower[v]
        old = unsigned(first_vertex(p, at, copy) + v)
        new = unsigned(first_vertex(p, home, 1 - copy) + places[v])
        offset = _first_arc(p, home, 1 - copy)
        end, loops = offset + out.start[new], signed(loop_degree(g, v))
        for e in arcs_of(g, v):
            u, weight = g.adjacent[e], amount(g.weight, e)
            out.adjacent[unsigned(end)] = places[u]
            put(out.weight, end, weight)
            end += lower[u] == side
            loops += (lower[u] < side) * 2 * weight
        out.stop[new], out.loops[new] = end - offset, loops
        put(out.cost, new, amount(g.cost, v))
        p.ids[new], p.potentials[new] = p.ids[old], p.potentials[old]
