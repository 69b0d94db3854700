"""Maximum flow by Hochbaum's pseudoflow, for load that has far to go, as in a mesh.

The vertices form a forest, in which only a root has an excess or a deficit. We move the deficits,
since a higher guess only adds to them. A tree with a deficit is *strong*. It looks for a residual
arc from another tree, hangs itself from that, and sends its deficit to the new root; an edge that
saturates on the way is cut. So load crosses a whole tree with no search, where push-relabel would
search at every step. Labels steer the merging: they never fall away from a root, and fall by at
most one along a residual arc. This is the highest-label variant, with the gap heuristic.

The forest and its labels serve the next guess as they are.
It runs on one thread: regions that were solved apart, and then merged, took longer than the whole.

Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow Problem", 2008.
"""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import Flow, capacity, reverse_residual
from dsdbench.engine.lists import VERTEX_WORK, Lists, arc_to, scan_work
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.optional import present
from dsdbench.kernels.team import Team, poll

NONE = -1
_WALKING = 2  # steps along paths that an arc of searching allows; meshes take a tenth of that
_HUB = 256  # arcs; a longer list costs allowance, and earns none

# All that is known of a vertex lies in one cache line.
NODE = np.dtype(
    [
        ("label", np.int32),  # n or more: its deficit can reach no excess
        ("parent", np.int32),  # NONE for a root
        ("amount", np.int64),  # a root's deficit, or the residual of the arc from the parent
        ("start", np.uint32),
        ("stop", np.uint32),
        ("current", np.uint32),  # the arc at which it resumes
        ("next", np.int32),  # the root that waits after it; at first, its children still to come
    ]
)


class Forest(NamedTuple):
    """While the pseudoflow runs, the flow is out of date for the forest's edges."""

    node: Array
    first: Array  # for each label, the strong roots that wait, as a list
    last: Array
    counts: Array  # how many vertices have each label


@step
def singletons(t: Forest) -> None:
    """Make every vertex a tree of its own, with the label 0."""
    for v in range(unsigned(len(t.node))):
        t.node[v].parent, t.node[v].label = NONE, 0


@step
def pseudoflow(team: Team, g: Lists, f: Flow, t: Forest) -> bool:
    """Move load, starting from the forest's parents and labels. Returns whether it finished.

    It gives up if its paths grow long. One send may cut every edge of a chain, and then each vertex
    walks all of it: quadratic time, where push-relabel needs one wave. So it is with a hub, whose
    list is scanned again after each merger.
    """
    _normalise(g, f, t)
    highest, allowance = _queue_strong_roots(t), _WALKING * scan_work(g)
    while highest >= 0 and allowance > 0:
        root = signed(t.first[unsigned(highest)])
        if root == NONE:
            highest -= 1
            continue
        t.first[unsigned(highest)], deficit = t.node[root].next, t.node[root].amount
        if highest and t.counts[unsigned(highest - 1)] == 0:  # a gap
            _retire(g, t, root)
            continue
        v, arc, work, at_hubs = _find_merger_arc(g, f, t, root)
        allowance += _WALKING * (work - at_hubs) - at_hubs
        if v != NONE:
            _hang(g, f, t, v, arc)
            waiting, steps = _send(g, f, t, root, deficit)
            highest, allowance, work = max(highest, waiting), allowance - steps, work + steps
        elif highest + 1 < len(t.node):
            highest = _enqueue(t, root)
        poll(team, work)
    for v in range(len(t.node)):
        node = t.node[unsigned(v)]
        f.excess[unsigned(v)] = -node.amount if node.parent == NONE else 0
        if node.parent != NONE:
            _write_flow(g, f, v, signed(node.parent), node.amount)
    return highest < 0


@step
def _write_flow(g: Lists, f: Flow, v: int, parent: int, residual: int) -> None:
    """Set the flow on an edge of the forest from the residual of its arc to v."""
    up = arc_to(g, v, parent)
    f.moved[up] = moved = residual - capacity(g, f, up)
    f.moved[arc_to(g, parent, v)] = -moved


@step
def _normalise(g: Lists, f: Flow, t: Forest) -> None:
    """From the leaves, each vertex passes its imbalance to its parent, or is cut off from it."""
    for v in range(unsigned(len(t.node))):
        node = t.node[v]
        node.start, node.current, node.stop, node.next = g.start[v], g.start[v], g.stop[v], 0
    for v in range(unsigned(len(t.node))):
        if t.node[v].parent != NONE:
            t.node[unsigned(t.node[v].parent)].next += 1
    for leaf in range(len(t.node)):
        v, node = leaf, t.node[unsigned(leaf)]
        while node.next == 0:
            parent, deficit = signed(node.parent), -f.excess[unsigned(v)]
            node.next, node.amount = NONE, deficit
            if parent == NONE:
                break
            up = arc_to(g, v, parent)
            residual = reverse_residual(g, f, up)
            sent = max(residual - 2 * capacity(g, f, up), min(residual, deficit))
            if sent == deficit:
                node.amount = residual - sent
            else:
                _write_flow(g, f, v, parent, residual - sent)
                node.parent, node.amount = NONE, deficit - sent
            f.excess[unsigned(parent)] -= sent
            v, node = parent, t.node[unsigned(parent)]
            node.next -= 1


@step
def _queue_strong_roots(t: Forest) -> int:
    """Returns their highest label. Old labels hold only if every excess still has the label 0."""
    n, highest, valid = len(t.node), signed(0), True
    for v in range(unsigned(n)):
        node = t.node[v]
        valid &= (node.parent != NONE) | (node.amount >= 0) | (node.label == 0)
        t.first[v], t.counts[v] = NONE, 0
    for v in range(n):
        node = t.node[unsigned(v)]
        node.label *= valid
        if node.label < n:
            t.counts[unsigned(node.label)] += 1
            if node.parent == NONE and node.amount > 0:
                highest = max(highest, _enqueue(t, v))
    return highest


@inline
def _enqueue(t: Forest, root: int) -> int:
    """Queue a strong root. Returns its label."""
    label = unsigned(t.node[unsigned(root)].label)
    if t.first[label] == NONE:
        t.first[label] = root
    else:
        t.node[unsigned(t.last[label])].next = root
    t.last[label], t.node[unsigned(root)].next = root, NONE
    return signed(label)


@inline
def _find_merger_arc(g: Lists, f: Flow, t: Forest, root: int) -> tuple[int, int, int, int]:
    """Search the top of a tree for a residual arc from the next lower label; relabel what has none.

    Returns the vertex that has one, or NONE; its own arc of that edge; the work; and hubs' part.
    """
    v, label, work, at_hubs = root, t.node[unsigned(root)].label, 0, 0
    while True:
        node = t.node[unsigned(v)]
        child, length = NONE, signed(node.stop) - signed(node.current)
        work, at_hubs = work + length + VERTEX_WORK, at_hubs + length * (length > _HUB)
        resumed = node.current > node.start  # its own arcs come first, which keeps paths short
        for e in range(unsigned(node.current), unsigned(node.stop)):
            other = t.node[g.adjacent[e]]
            if other.label < label and reverse_residual(g, f, e) > 0:
                return v, signed(e), work, at_hubs
            if (other.parent == v) & (other.label == label) & (child == NONE):
                child, node.current = g.adjacent[e], e + unsigned(1)
                if resumed:
                    break
        if child != NONE:
            v = child
            continue
        node.label, node.current = label + 1, node.start
        t.counts[unsigned(label)] -= 1
        if label + 1 < len(t.node):
            t.counts[unsigned(label + 1)] += 1
        if v == root:
            return signed(NONE), signed(0), work, at_hubs
        v = signed(node.parent)


@inline
def _hang(g: Lists, f: Flow, t: Forest, v: int, arc: int) -> None:
    """Make v the top of its tree, and a child of the head of an arc."""
    parent, residual = signed(g.adjacent[unsigned(arc)]), reverse_residual(g, f, arc)
    while True:
        node = t.node[unsigned(v)]
        above, from_above = signed(node.parent), node.amount
        node.parent, node.amount, node.current = parent, residual, node.start
        if above == NONE:
            return
        either_way = capacity(g, f, arc_to(g, v, above)) if present(g.weight) else f.scale
        parent, v, residual = v, above, 2 * either_way - from_above


@inline
def _send(g: Lists, f: Flow, t: Forest, v: int, deficit: int) -> tuple[int, int]:
    """Send a deficit from v to its root. Returns the highest label that it queued, and the work."""
    node, highest, work = t.node[unsigned(v)], signed(0), 0
    while node.parent != NONE:
        parent = signed(node.parent)
        if deficit > node.amount:  # the edge saturates, and what is left stays below it
            _write_flow(g, f, v, parent, 0)
            node.parent, node.amount, deficit = NONE, deficit - node.amount, node.amount
            highest = max(highest, _enqueue(t, v))
            if deficit == 0:
                return highest, work
        else:
            node.amount -= deficit
        v, node, work = parent, t.node[unsigned(parent)], work + 1
    node.amount += deficit
    return (max(highest, _enqueue(t, v)) if 0 < node.amount <= deficit else highest), work


@step
def _retire(g: Lists, t: Forest, root: int) -> None:
    """Take a tree out of the flow."""
    v = root
    t.node[unsigned(v)].next = NONE
    while v != NONE:
        node = t.node[unsigned(v)]
        if node.label < len(t.node):
            t.counts[unsigned(node.label)] -= 1
        node.label, waiting = len(t.node), signed(node.next)
        for e in range(unsigned(node.start), unsigned(node.stop)):
            u = signed(g.adjacent[e])
            if t.node[unsigned(u)].parent == v:
                t.node[unsigned(u)].next, waiting = waiting, u
        v = waiting
