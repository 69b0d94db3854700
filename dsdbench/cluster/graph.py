"""A graph whose edges stay on the workers, while this process holds a few numbers per vertex.

Every block is made by a task from the user's partitions, and nothing is scattered, so Dask can
compute again whatever a lost worker held.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import psutil

from dsdbench.cluster import blocks
from dsdbench.engine.bounds import Shape
from dsdbench.errors import InputError
from dsdbench.graph.build import build_graph
from dsdbench.graph.compress import check_size
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, Sides
from dsdbench.graph.network import MAX_DEGREE, Network
from dsdbench.kernels.bitmap import pack
from dsdbench.kernels.jit import Array
from dsdbench.options import LOOPS, Reading

BLOCK = 1 << 21  # edges, at least
BYTES_PER_EDGE = 64  # to collect a core, build it, prune it and run a flow on it
_FAN_IN = 4


def _tree(function: Callable[..., Any], parts: list[Any]) -> Any:
    while len(parts) > 1:
        parts = [
            dask.delayed(function)(*parts[i : i + _FAN_IN]) for i in range(0, len(parts), _FAN_IN)
        ]
    return parts[0]


def memory_for_core() -> int:
    """The bytes that this machine may spend on a collected core."""
    stated = os.environ.get("DSDBENCH_CORE_MEMORY")
    try:
        return int(dask.utils.parse_bytes(stated) if stated else psutil.virtual_memory().available)
    except ValueError:
        raise InputError(f"DSDBENCH_CORE_MEMORY must be a size like 8GB, not {stated!r}") from None


@dataclass(frozen=True)
class Spread:
    """An induced subgraph, in blocks on the cluster."""

    blocks: list[Any]
    ids: Array  # its vertices' numbers in the whole graph
    degree: Array
    reading: Reading

    @staticmethod
    def of(parts: list[Any], ids: Array, reading: Reading) -> "Spread":
        """Compute and keep the blocks, and count their degrees: one pass over the edges."""
        count = dask.delayed(blocks.degrees)
        total = _tree(blocks.add, [count(part, len(ids), LOOPS[reading.loops]) for part in parts])
        total, *parts = dask.persist(total, *parts)
        return Spread(parts, ids, total.compute().astype(np.int64), reading)

    @property
    def degree_sum(self) -> int:
        return int(self.degree.sum())

    @property
    def bytes_to_collect(self) -> int:
        return BYTES_PER_EDGE * (self.degree_sum // 2 + len(self.ids))

    def restrict(self, members: Array) -> "Spread":
        """Drop the edges of all other vertices. Only a bitmap is sent out."""
        bits = dask.delayed(pack(members), traverse=False)
        parts = [dask.delayed(blocks.keep)(part, bits) for part in self.blocks]
        return Spread.of(parts, self.ids[members], self.reading)

    def collect(self, labels: Array, what: str, threads: int) -> Graph:
        """Bring it to this machine, if it fits."""
        if self.bytes_to_collect > (room := memory_for_core()):
            size = dask.utils.format_bytes
            raise InputError(
                f"{what} has {len(self.ids):,} vertices and "
                f"{self.degree_sum // 2:,} edges, and needs "
                f"{size(self.bytes_to_collect)} on this machine, which has {size(room)} for it "
                "(DSDBENCH_CORE_MEMORY sets that; bahmani collects no edges)"
            )
        return build_graph(
            Edges(np.concatenate(dask.compute(*self.blocks)), labels), self.reading, threads
        )


class ClusterGraph:
    """The graph of a Dask DataFrame with two integer columns."""

    sides: Sides | None = None
    doubled = weighted = False
    costs = None

    def __init__(self, frame: Any, reading: Reading, threads: int) -> None:
        self.threads = threads
        parts = frame.to_delayed()
        counted = _tree(
            blocks.join_censuses, [dask.delayed(blocks.census)(p) for p in parts]
        ).persist()
        rows, self.labels = counted.compute()
        check_size(len(self.labels))
        ids = np.arange(len(self.labels), dtype=np.uint32)
        settled = [dask.delayed(np.empty)(0, np.uint64)]
        if rows:
            meta = pd.DataFrame({"pair": np.empty(0, np.uint64)})
            pairs = dd.from_delayed([dask.delayed(blocks.number)(p, counted) for p in parts], meta)
            # A block reports a degree for every vertex, so it should have about as many edges.
            pairs = pairs.shuffle("pair", True, npartitions=rows // max(BLOCK, len(ids) // 2) + 1)
            merge = reading.repeats == "merge"
            settled = [dask.delayed(blocks.settle)(part, merge) for part in pairs.to_delayed()]
        self.whole = Spread.of(settled, ids, reading)
        copies = np.max(dask.compute(*map(dask.delayed(blocks.most_copies), self.whole.blocks)), 0)
        top = int(self.whole.degree.max(initial=0))
        if top > MAX_DEGREE:
            raise InputError(f"a degree of {top:,} is above the limit, {MAX_DEGREE:,}")
        self.shape = Shape(int(copies[0]), int(copies[1]) * LOOPS[reading.loops], top)

    def subgraph(self, numbers: Array) -> Network:
        members = np.zeros(len(self.labels), np.bool_)
        members[numbers] = True
        inner = self.whole.restrict(members)
        return network_of(inner.collect(self.labels[numbers], "the subgraph", self.threads))
