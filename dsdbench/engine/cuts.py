"""Minimum cuts: by push-relabel while all excess is near a deficit, and by pseudoflow when not."""

from fractions import Fraction
from functools import partial

import numpy as np

from dsdbench.engine import flow as flows
from dsdbench.engine.flow import Capacities, Flow
from dsdbench.engine.labels import Labels
from dsdbench.engine.lists import Lists
from dsdbench.engine.locality import Kind, has_two_sides
from dsdbench.engine.pseudoflow import NODE, NONE, Forest, pseudoflow, singletons
from dsdbench.engine.push_relabel import MAXIMUM, TOO_FAR, Queues, push_relabel, region_rows
from dsdbench.engine.subgraph import Subgraph, has_shrunk
from dsdbench.kernels.jit import Array, kernel
from dsdbench.kernels.team import Team

# The distance to a deficit, in arcs, beyond which the pseudoflow takes over. Push-relabel searches
# the whole graph for every few steps that load takes, so in a mesh it loses even on two threads.
# Elsewhere only the last of the load goes far; and along a chain, one wave of pushes carries all.
ANY_DISTANCE = 1 << 31
FARTHEST = {Kind.MESH: 16, Kind.THIN: 64, Kind.SMALL_WORLD: 64, Kind.CHAINS: ANY_DISTANCE}
FARTHEST[Kind.TREES] = 0  # the pseudoflow's forest is then most of the graph
_SHARED = 1 << 16  # vertices. With fewer, threads would only trade the cache lines of the labels


class Cuts:
    """The cuts of one graph without repeats, level after level. Each flow goes on from the last."""

    flow: Flow
    capacities: Capacities

    def __init__(
        self, graph: Subgraph, threads: int, kind: Kind, potentials: Array | None = None
    ) -> None:
        """Only the speed depends on the kind, and on the potentials that the first flow follows."""
        self.graph, self.threads, self._potentials = graph, threads, potentials
        self._order = np.empty(0, np.int64) if potentials is None else np.argsort(potentials)
        # A hyperedge is a vertex of a few arcs, which the pseudoflow soon hangs in a tree.
        self._farthest = 0 if graph.has_free_vertices else FARTHEST[kind]
        self._nodes: Array | None = None  # the forest of the last flow, if that was a pseudoflow
        # In a thin graph the minimum cut is worth waiting for, since its side is so small.
        self.hasty = kind in (Kind.SMALL_WORLD, Kind.MESH)
        self.side = np.empty(0, np.bool_)  # of the last cut
        self._minimum = False

    def aim(self, level: Fraction) -> None:
        """Let each vertex keep `level` for its cost."""
        graph, to = self.graph, Capacities.at(self.graph, level)
        if hasattr(self, "flow"):
            self.flow = flows.rescaled(graph, self.flow, to, self.threads)
        else:
            self.flow = flows.from_potentials(graph, self._potentials, to, self.threads)
        self.capacities = to

    def cut(self, any_cut: bool = False) -> Fraction:
        """Move excess to deficits, and return the weight that is stuck.

        The vertices that cannot pass on any load are the `side`, and carry only their own edges.
        No set has more weight to spare at this level, and no larger one as much. With `any_cut`,
        that holds only if nothing is stuck: the flow stops as soon as something is.
        """
        n = self.graph.size
        g = self.graph.lists.without_costs()
        team = self.graph.team(self.threads if n >= _SHARED else 1)
        labels = Labels(*np.empty((3, n), np.uint32))
        regions = region_rows(1 if team.size == 1 or has_two_sides(g) else team.size)
        queues = Queues._make([*np.empty((3, n), np.uint32), regions])
        push = partial(_push_relabel, team, g, self.flow, labels, queues)
        ended = push(self._order, any_cut, self._farthest) if self._nodes is None else TOO_FAR
        if ended == TOO_FAR:
            self._go_far(team)
            ended = push(self._order[:0], any_cut, ANY_DISTANCE)  # it finds the cut, and work left
        self.side, self._minimum = labels.label >= n, ended == MAXIMUM
        return Fraction(_total(self.flow.excess[self.side]), 2 * self.flow.scale)

    def _go_far(self, team: Team) -> None:
        n, fresh = self.graph.size, self._nodes is None
        nodes = np.empty(n, NODE) if self._nodes is None else self._nodes
        forest = Forest(nodes, *np.empty((3, n), np.int32))
        finished = _pseudoflow(team, self.graph.lists.without_costs(), self.flow, forest, fresh)
        # If it gave up, it begins the next cut all the same. A higher level leaves a small deficit
        # at every vertex, which along a ladder takes push-relabel quadratic time to fill.
        self._nodes, self._farthest = (nodes, self._farthest) if finished else (None, 0)

    def shrink(self) -> None:
        """To the side of the last cut, if that is small and holds those of all higher levels."""
        side = self.side
        if self._minimum and has_shrunk(int(np.count_nonzero(side)), len(side)):
            self.graph, self.flow = flows.induced(self.graph, self.flow, side, self.threads)
            places = np.where(side, np.cumsum(side) - 1, NONE)
            self._order = places[self._order[side[self._order]]]
            if self._nodes is not None:
                self._nodes = self._nodes.take(np.flatnonzero(side))
                self._nodes["parent"] = np.append(places, NONE)[self._nodes["parent"]]


def _total(values: Array) -> int:
    """A sum that may not fit 64 bits."""
    if not values.any():
        return 0
    return (int((values >> 31).sum()) << 31) + int((values & 0x7FFFFFFF).sum())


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
