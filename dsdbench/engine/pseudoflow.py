"""Moving spare room towards excess over long distances, as a mesh needs: Hochbaum's pseudoflow.

The vertices form a forest, in which only a root has room to spare or too much load. A tree with
room looks for an edge to another, hangs itself from it, and sends its room to the new root; an edge
that fills on the way is cut. So room crosses a whole tree with no search, where push-relabel would
search at every step. Labels steer the merging: they never fall away from a root, and fall by at
most one along an edge that can take room. A higher guess only adds room, so forest and labels serve
the next flow as they are.

Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow Problem", 2008.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.split import Split, own
from dsdbench.engine.subgraph import Lists, arc_to
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.optional import amount, present
from dsdbench.kernels.signals import PATIENCE, attend

# All that is known of a vertex lies in one cache line.
_VERTEX = np.dtype(
    [
        ("label", np.int32),  # n: its room can reach no excess
        ("parent", np.int32),  # -1 for a root
        ("room", np.int64),  # what a root has to spare, or what can still be sent to the parent
        ("start", np.uint32),
        ("stop", np.uint32),
        ("current", np.uint32),  # the arc at which it resumes
        ("next", np.int32),  # the root that waits after it; at first, its children still to come
    ]
)


class _Forest(NamedTuple):
    vertex: Array
    half: Array
    tilt: Array  # out of date for the edges of the forest
    first: Array  # for each label, the roots with room that wait, as a list; -1 if none
    last: Array
    census: Array  # how many vertices have each label


def settle(split: Split, excess: Array) -> None:
    """Move load until none can move, changing the split and the excess in place."""
    n = split.graph.size
    first, last, census = np.full(n + 1, -1, np.int32), *np.zeros((2, n + 1), np.int32)
    forest = _Forest(np.empty(n, _VERTEX), split.half, split.tilt, first, last, census)
    _settle(split.graph.lists, forest, excess, split.forest)


@inline
def _whole(g: Lists, f: _Forest, v: int, u: int) -> int:
    """Half the parts of the edge between two vertices."""
    return own(f.half, v) * (amount(g.weight, arc_to(g, v, u)) if present(g.weight) else 1)


@step
def _set_tilt(g: Lists, f: _Forest, v: int, parent: int, room: int) -> None:
    """Write an edge of the forest back to the split."""
    up = arc_to(g, v, parent)
    f.tilt[up] = tilt = own(f.half, v) * amount(g.weight, up) - room
    f.tilt[arc_to(g, parent, v)] = -tilt


@inline
def _wait(f: _Forest, root: int) -> int:
    """Queue a root that has room. Returns its label."""
    label = unsigned(f.vertex[unsigned(root)].label)
    if f.first[label] < 0:
        f.first[label] = root
    else:
        f.vertex[unsigned(f.last[label])].next = root
    f.last[label], f.vertex[unsigned(root)].next = root, -1
    return signed(label)


@inline
def _send(g: Lists, f: _Forest, v: int, room: int) -> tuple[int, int]:
    """Send room from v to its root. Returns the highest label that now waits, and the work."""
    here, highest, work = f.vertex[unsigned(v)], signed(0), 0
    while here.parent >= 0:
        parent = signed(here.parent)
        if room > here.room:
            _set_tilt(g, f, v, parent, 0)
            here.parent, here.room, room = -1, room - here.room, here.room
            highest = max(highest, _wait(f, v))
            if room == 0:
                return highest, work
        else:
            here.room -= room
        v, here, work = parent, f.vertex[unsigned(parent)], work + 1
    here.room += room
    return (max(highest, _wait(f, v)) if 0 < here.room <= room else highest), work


@inline
def _hang(g: Lists, f: _Forest, v: int, arc: int) -> None:
    """Make v the top of its tree, and a child of the head of an arc."""
    parent = signed(g.adjacent[unsigned(arc)])
    room = own(f.half, v) * amount(g.weight, arc) - f.tilt[unsigned(arc)]
    while True:
        here = f.vertex[unsigned(v)]
        above, upward = signed(here.parent), here.room
        here.parent, here.room, here.current = parent, room, here.start
        if above < 0:
            return
        parent, v, room = v, above, 2 * _whole(g, f, v, above) - upward


@inline
def _find_merger(g: Lists, f: _Forest, root: int) -> tuple[int, int, int]:
    """Search the top of a tree for an arc to the next lower label, and raise what has none.

    Returns the arc's tail, or -1; the arc; and the work.
    """
    v, label, work = root, f.vertex[unsigned(root)].label, 0
    while True:
        here = f.vertex[unsigned(v)]
        child, work = -1, work + here.stop - here.current + 4
        seen = here.current > here.start  # its own arcs come first, which keeps paths short
        for e in range(unsigned(here.current), unsigned(here.stop)):
            other = f.vertex[g.adjacent[e]]
            if other.label < label and f.tilt[e] < own(f.half, v) * amount(g.weight, e):
                return v, signed(e), work
            if (other.parent == v) & (other.label == label) & (child < 0):
                child, here.current = g.adjacent[e], e + unsigned(1)
                if seen:
                    break
        if child >= 0:
            v = child
            continue
        here.label, here.current = label + 1, here.start
        f.census[unsigned(label)] -= 1
        f.census[unsigned(label + 1)] += 1
        if v == root:
            return signed(-1), signed(0), work
        v = signed(here.parent)


@step
def _give_up(g: Lists, f: _Forest, root: int) -> None:
    """Take a tree out of the flow."""
    v = root
    f.vertex[unsigned(v)].next = -1
    while v >= 0:
        here = f.vertex[unsigned(v)]
        f.census[unsigned(here.label)] -= 1
        here.label, waiting = len(f.vertex), signed(here.next)
        for e in range(unsigned(here.start), unsigned(here.stop)):
            other = f.vertex[g.adjacent[e]]
            if other.parent == v:
                other.next, waiting = waiting, signed(g.adjacent[e])
        v = waiting


@step
def _plant(g: Lists, f: _Forest, excess: Array, kept: Array) -> None:
    """Take up the last flow's forest. From the leaves, each vertex passes on its imbalance."""
    n = len(excess)
    for v in range(unsigned(n)):
        here = f.vertex[v]
        here.parent, here.label, here.next = kept[0, v], kept[1, v], 0
        here.start, here.current, here.stop = g.start[v], g.start[v], g.stop[v]
    for v in range(unsigned(n)):
        if kept[0, v] >= 0:
            f.vertex[unsigned(kept[0, v])].next += 1
    for leaf in range(n):
        v, here = leaf, f.vertex[unsigned(leaf)]
        while here.next == 0:
            parent, here.next, here.room = signed(here.parent), -1, -excess[unsigned(v)]
            if parent < 0:
                break
            up = arc_to(g, v, parent)
            whole = own(f.half, v) * amount(g.weight, up)
            could = whole - f.tilt[up]
            sent = max(could - 2 * whole, min(could, here.room))
            if sent == here.room:
                here.room = could - sent
            else:
                _set_tilt(g, f, v, parent, could - sent)
                here.parent, here.room = -1, here.room - sent
            excess[unsigned(parent)] -= sent
            v, here = parent, f.vertex[unsigned(parent)]
            here.next -= 1


@kernel
def _settle(g: Lists, f: _Forest, excess: Array, kept: Array) -> None:
    n, highest, patience = len(excess), signed(0), PATIENCE
    _plant(g, f, excess, kept)
    valid = True  # excess has the label 0, unless the guess fell
    for v in range(unsigned(n)):
        here = f.vertex[v]
        valid &= (here.parent >= 0) | (here.room >= 0) | (here.label == 0)
    for v in range(n):
        here = f.vertex[unsigned(v)]
        here.label = min(n, here.label) * valid
        f.census[unsigned(here.label)] += 1
        if here.parent < 0 and here.room > 0 and here.label < n:
            highest = max(highest, _wait(f, v))

    while highest >= 0:
        root, work = signed(f.first[unsigned(highest)]), 1
        if root < 0:
            highest -= 1
            continue
        f.first[unsigned(highest)], room = f.vertex[root].next, f.vertex[root].room
        if highest and (highest == n or f.census[unsigned(highest - 1)] == 0):
            _give_up(g, f, root)
            continue
        v, arc, work = _find_merger(g, f, root)
        if v < 0:
            highest = _wait(f, root)
        else:
            _hang(g, f, v, arc)
            waits, steps = _send(g, f, root, room)
            highest, work = max(highest, waits), work + steps
        patience = attend(patience - work)

    for v in range(n):
        here = f.vertex[unsigned(v)]
        kept[0, v], kept[1, v], excess[v] = here.parent, here.label, -here.room * (here.parent < 0)
        if here.parent >= 0:
            _set_tilt(g, f, v, signed(here.parent), here.room)
