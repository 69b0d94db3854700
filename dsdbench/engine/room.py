"""Room for flows inside a kernel, which can allocate nothing. Each flow takes a range of places."""

from typing import NamedTuple

import numpy as np

from dsdbench.engine.labels import Labels
from dsdbench.engine.push_relabel import Queues, region_rows
from dsdbench.kernels.jit import Array, inline


class Room(NamedTuple):
    rows: Array  # one for each array of `Labels` and of `Queues`
    regions: Array

    @staticmethod
    def of(size: int, threads: int) -> "Room":
        return Room(np.empty((6, size), np.uint32), region_rows(threads))


@inline
def labels_in(room: Room, at: int, end: int) -> Labels:
    return Labels(room.rows[0, at:end], room.rows[1, at:end], room.rows[2, at:end])


@inline
def queues_in(room: Room, at: int, end: int, regions: Array) -> Queues:
    return Queues(room.rows[3, at:end], room.rows[4, at:end], room.rows[5, at:end], regions)
