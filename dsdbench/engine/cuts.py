"""Minimum cuts: by push-relabel while all excess is near a deficit, and by pseudoflow when not."""

from functools import partial
from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import Flow
from dsdbench.engine.labels import Labels
from dsdbench.engine.lists import Lists
from dsdbench.engine.locality import Kind
from dsdbench.engine.pseudoflow import NODE, NONE, Forest, pseudoflow, singletons
from dsdbench.engine.push_relabel import MAXIMUM, TOO_FAR, Queues, push_relabel, region_rows
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array, kernel
from dsdbench.kernels.team import Team

# The distance to a deficit, in arcs, beyond which the pseudoflow takes over. Push-relabel searches
# the whole graph for every few steps that load takes, so in a mesh it loses even on two threads.
# Elsewhere only the last of the load goes far; and along a chain, one wave of pushes carries all.
ANY_DISTANCE = 1 << 31
FARTHEST = {Kind.MESH: 16, Kind.THIN: 64, Kind.SMALL_WORLD: 64, Kind.CHAINS: ANY_DISTANCE}


class Start(NamedTuple):
    """What is known of a graph that speeds up a flow."""

    order: Array  # of its vertices by potential; empty if they have none
    farthest: int
    nodes: Array | None = None  # the forest of the last flow, if that was a pseudoflow

    @staticmethod
    def of(potentials: Array | None, kind: Kind) -> "Start":
        order = np.empty(0, np.int64) if potentials is None else np.argsort(potentials)
        return Start(order, FARTHEST[kind])

    def induced(self, members: Array) -> "Start":
        """The same for the vertices of a boolean array."""
        places, nodes = np.where(members, np.cumsum(members) - 1, NONE), self.nodes
        if nodes is not None:
            nodes = nodes.take(np.flatnonzero(members))
            nodes["parent"] = np.append(places, NONE)[nodes["parent"]]
        return Start(places[self.order[members[self.order]]], self.farthest, nodes)


class Cut(NamedTuple):
    source_side: Array  # whether each vertex cannot pass on any load; these carry only their edges
    minimum: bool  # no load can move, so the side is the largest set with the most excess
    start: Start  # for the next flow


def minimum_cut(graph: Subgraph, flow: Flow, start: Start, any_cut: bool, threads: int) -> Cut:
    """Move excess to deficits, in place. With `any_cut`, stop once some is seen to be stuck."""
    n, g, team = graph.size, graph.lists, graph.team(threads)
    labels = Labels(*np.empty((3, n), np.uint32))
    queues = Queues._make([*np.empty((3, n), np.uint32), region_rows(team.size)])
    push = partial(_push_relabel, team, g, flow, labels, queues)
    nodes = start.nodes
    ended = push(start.order, any_cut, start.farthest) if nodes is None else TOO_FAR
    if ended == TOO_FAR:
        forest = Forest(np.empty(n, NODE) if nodes is None else nodes, *np.empty((3, n), np.int32))
        if _pseudoflow(team, g, flow, forest, nodes is None):
            start = start._replace(nodes=forest.node)
        else:
            start = Start(start.order, ANY_DISTANCE)
        ended = push(start.order[:0], any_cut, ANY_DISTANCE)  # it finds the cut, and any work left
    return Cut(labels.label >= n, ended == MAXIMUM, start)


# Two kernels, so that most graphs never wait for the second to be compiled.
@kernel
def _push_relabel(
    team: Team, g: Lists, f: Flow, s: Labels, q: Queues, order: Array, any_cut: bool, farthest: int
) -> int:
    return push_relabel(team, g, f, s, q, order, any_cut, farthest)


@kernel
def _pseudoflow(team: Team, g: Lists, f: Flow, t: Forest, fresh: bool) -> bool:
    if fresh:
        singletons(t)
    return pseudoflow(team, g, f, t)
