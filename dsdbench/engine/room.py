"""Room for flows inside a kernel, which can allocate nothing. Each flow takes a range of places."""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import Flow
from dsdbench.engine.labels import Labels
from dsdbench.engine.lists import Lists
from dsdbench.engine.pseudoflow import NODE, Forest, pseudoflow, singletons
from dsdbench.engine.push_relabel import TOO_FAR, Queues, push_relabel, region_rows
from dsdbench.kernels.jit import Array, flag, inline, step
from dsdbench.kernels.team import Team


class Room(NamedTuple):
    rows: Array  # one for each array of `Labels` and of `Queues`
    regions: Array
    forest: Forest

    @staticmethod
    def of(size: int, threads: int) -> "Room":
        forest = Forest(np.empty(size, NODE), *np.empty((3, size), np.int32))
        return Room(np.empty((6, size), np.uint32), region_rows(threads), forest)


@inline
def labels_in(room: Room, at: int, end: int) -> Labels:
    return Labels(room.rows[0, at:end], room.rows[1, at:end], room.rows[2, at:end])


@step
def cut_in(
    team: Team, g: Lists, f: Flow, room: Room, at: int, regions: Array, near: int, far: int
) -> bool:
    """As `Cuts.cut`, with the side in the labels. The pseudoflow takes over from the distance
    `near`. Returns False, and leaves no cut, if some load then still has over `far` to go."""
    end, t, rows, farthest = at + len(g.start), room.forest, room.rows, near
    s, q = (
        labels_in(room, at, end),
        Queues(rows[3, at:end], rows[4, at:end], rows[5, at:end], regions),
    )
    for turn in range(2):
        if push_relabel(team, g, f, s, q, f.excess[:0], flag(False), farthest) != TOO_FAR:
            return True
        if turn == 0:
            forest = Forest(t.node[at:end], t.first[at:end], t.last[at:end], t.counts[at:end])
            singletons(forest)
            pseudoflow(team, g, f, forest)
            farthest = far
    return False
