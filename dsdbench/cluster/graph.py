"""A graph whose edges stay on the workers, while this process holds a few numbers per vertex.

Every block is made by a task from the user's partitions, and nothing is scattered, so Dask can
compute again whatever a lost worker held.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd

from dsdbench.cluster import rows
from dsdbench.cluster.parts import DelayedRows
from dsdbench.engine import blocks
from dsdbench.engine.bounds import Shape
from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.base import AnyNetwork, Costs
from dsdbench.graph.build import ROUNDED, build_graph, told, with_costs
from dsdbench.graph.compress import check_size, compress
from dsdbench.graph.csr import network_of
from dsdbench.graph.edges import Edges, Sides
from dsdbench.graph.network import MAX_DEGREE, Network, expected
from dsdbench.graph.within import Sets
from dsdbench.kernels.bitmap import pack
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.limits import free_memory
from dsdbench.options import LOOPS, Reading
from dsdbench.readers.costs import add_costs
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.roles import checks

BLOCK = 1 << 21  # edges, at least
BYTES_PER_EDGE = 64  # to collect a core, build it, prune it and run a flow on it
BYTES_PER_WEIGHT = 64  # on top of that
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
        return int(dask.utils.parse_bytes(stated) if stated else free_memory())
    except ValueError:
        raise InputError(f"DSDBENCH_CORE_MEMORY must be a size like 8GB, not {stated!r}") from None


@dataclass(frozen=True)
class Spread:
    """An induced subgraph, in blocks on the cluster."""

    blocks: list[Any]
    ids: Array  # its vertices' numbers in the whole graph
    degree: Array  # in units of weight
    reading: Reading
    weighted: bool

    @staticmethod
    def of(parts: list[Any], ids: Array, reading: Reading, weighted: bool) -> "Spread":
        """Compute and keep the blocks, and count their degrees: one pass over the edges."""
        count = dask.delayed(blocks.degrees)
        total = _tree(blocks.add, [count(part, len(ids), LOOPS[reading.loops]) for part in parts])
        total, *parts = dask.persist(total, *parts)
        return Spread(parts, ids, total.compute().astype(np.int64), reading, weighted)

    @cached_property
    def edges(self) -> int:
        return sum(dask.compute(*map(dask.delayed(blocks.length), self.blocks)))

    @property
    def degree_sum(self) -> int:
        return int(self.degree.sum())

    @property
    def bytes_to_collect(self) -> int:
        return (BYTES_PER_EDGE + BYTES_PER_WEIGHT * self.weighted) * (self.edges + len(self.ids))

    def restrict(self, members: Array) -> "Spread":
        """Drop the edges of all other vertices. Only a bitmap is sent out."""
        bits = dask.delayed(pack(members), traverse=False)
        parts = [dask.delayed(blocks.keep)(part, bits) for part in self.blocks]
        return Spread.of(parts, self.ids[members], self.reading, self.weighted)

    def with_arcs_of(self, least: float) -> "Spread":
        """Drop the edges whose ends' degrees have a smaller product."""
        degree = dask.delayed(self.degree, traverse=False)
        parts = [dask.delayed(blocks.keep_arcs)(part, degree, least) for part in self.blocks]
        return Spread.of(parts, self.ids, self.reading, self.weighted)

    def check_room(self, what: str) -> None:
        if self.bytes_to_collect > (room := memory_for_core()):
            size = dask.utils.format_bytes
            raise InputError(
                f"{what} has {len(self.ids):,} vertices and {self.edges:,} edges, and needs "
                f"{size(self.bytes_to_collect)} on this machine, which has {size(room)} for it "
                "(DSDBENCH_CORE_MEMORY sets that; bahmani collects no edges)"
            )

    def collect(self) -> tuple[Array, Array | None]:
        """Bring its pairs, and their units if it has weights, to this machine."""
        pairs, units, *_ = zip(*dask.compute(*self.blocks), strict=True)
        return np.concatenate(pairs), np.concatenate(units) if self.weighted else None

    def network(self, what: str, threads: int) -> Network:
        """It on this machine, in the same units, if it fits."""
        self.check_room(what)
        pairs, units = self.collect()
        structure = compress(pairs, len(self.ids), self.reading.repeats == "merge", threads, units)
        return Network(structure, labels=self.ids, reading=self.reading)


class ClusterGraph:
    """The graph of some parts. What it shares with a `Network` has the same names."""

    def __init__(self, given: DelayedRows, hints: Hints, threads: int) -> None:
        reading, parts, two_sided = hints.reading, given.parts, given.sides is not None
        self.reading, self.threads, self.weighted = reading, threads, given.weighted
        self.doubled = reading.directed and not two_sided
        self.costs: Costs | None = None
        self.reweight: str | None = None
        self.plainly_weighted = given.weighted
        self.provenance, self.notes = given.provenance, given.notes
        if self.weighted:
            drop_loops = not (two_sided or LOOPS[reading.loops])
            parts = [dask.delayed(rows.counting)(part, drop_loops) for part in parts]
        censuses = [dask.delayed(rows.census)(part, two_sided) for part in parts]
        counted = _tree(rows.join_censuses, censuses)
        counted = (dask.delayed(rows.doubled)(counted) if self.doubled else counted).persist()
        census, names = counted.compute(), ("sources", "targets") if self.doubled else given.sides
        if self.weighted and not two_sided and checks.may_double(Request(hints)):
            checks.refuse_both_ways(census.rows - census.loops, census.imbalance)
        if self.doubled and not LOOPS[reading.loops]:
            parts = [*map(dask.delayed(rows.without_loops), parts)]
        self.labels, self.unit = np.concatenate(census.ids), Fraction(10) ** census.power
        self.sides = Sides(len(census.ids[0]), names) if names else None
        check_size(len(self.labels))
        if hints.cost is not None:
            vertices = build_graph(
                Edges(np.empty(0, np.uint64), self.labels, None, self.sides), reading, 1
            )
            self.costs = network_of(add_costs(vertices, hints.cost, None, hints.decimal)).costs

        nothing = np.empty(0, np.uint64)
        empty = rows.numbered(nothing, Amounts.of(nothing) if self.weighted else None)
        shuffled = [dask.delayed(empty, traverse=False)]
        if census.rows:
            frame = dd.from_delayed([dask.delayed(rows.number)(p, counted) for p in parts], empty)
            # A block reports a degree for every vertex, so it should have about as many edges.
            count = census.rows // max(BLOCK, len(self.labels) // 2) + 1
            shuffled = frame.shuffle("pair", True, npartitions=count).to_delayed()
        if census.power > min(census.weights, default=0):  # so digits may be lost
            shuffled = list(dask.persist(*shuffled))

        ids = np.arange(len(self.labels), dtype=np.uint32)
        settled = [dask.delayed(rows.in_units)(part, reading, census.power) for part in shuffled]
        self.whole = Spread.of(settled, ids, reading, self.weighted)
        surveys = dask.compute(*map(dask.delayed(blocks.survey), self.whole.blocks))
        copies, loops, rounded, _ = map(max, zip(*surveys, strict=True))
        merged = sum(survey[-1] for survey in surveys)
        self.notes += told(census.loops, merged, self.weighted, reading, self.sides)
        self.notes += (ROUNDED,) if rounded else ()
        self._true_rows = shuffled if rounded else []
        top = int(self.whole.degree.max(initial=0))
        if top > MAX_DEGREE and not self.weighted:
            raise InputError(f"a degree of {top:,} is above the limit, {MAX_DEGREE:,}")
        self.shape = Shape(copies, loops * LOOPS[reading.loops], top)

    @property
    def exact(self) -> bool:
        """Whether the units are the true weights."""
        return not self._true_rows and (self.costs is None or self.costs.scaled.exact)

    @property
    def size(self) -> int:
        return len(self.labels)

    density_unit = AnyNetwork.density_unit
    cost_of, squared_density_of = AnyNetwork.cost_of, Network.squared_density_of

    def weight_of(self, numbers: Array) -> Fraction:
        """By the true weights, which the workers count."""
        if not self._true_rows:
            return self.unit * self._restrict(numbers).degree_sum / 2
        weigh = dask.delayed(rows.total_weight)
        plain = replace(self.reading, directed=False)
        weights = [weigh(part, len(numbers), plain) for part in self._rows_among(numbers)]
        return sum(dask.compute(*weights), Fraction(0))

    def expected_weights(self, sets: Sets) -> list[Fraction]:
        return [self._expected(sets.numbers[a:b]) for a, b in pairwise(sets.offsets.tolist())]

    def _expected(self, numbers: Array) -> Fraction:
        sides = np.split(numbers, self.sides.among(numbers).borders if self.sides else [])
        return expected([*map(self._volume, sides)], self._volume(np.arange(self.size)))

    def _volume(self, numbers: Array) -> Fraction:
        """The sum of some vertices' degrees, in true weights."""
        if not self._true_rows:
            return self.unit * int(self.whole.degree[numbers].sum())
        weigh, members = dask.delayed(rows.volume), dask.delayed(numbers, traverse=False)
        plain = replace(self.reading, directed=False)
        volumes = [weigh(part, members, self.size, plain) for part in self._true_rows]
        return sum(dask.compute(*volumes), Fraction(0))

    def subgraph(self, numbers: Array) -> Network:
        inner = self._restrict(numbers)
        inner.check_room("the subgraph")
        if not self._true_rows:
            pairs, units = inner.collect()
            weights = None if units is None else Amounts.of(units, self.unit)
        else:
            found = pd.concat(dask.compute(*self._rows_among(numbers)))
            pairs, weights = rows.pairs_of(found), rows.weights_of(found)
        edges = Edges(
            pairs, self.labels[numbers], weights, self.sides and self.sides.among(numbers)
        )
        found = replace(
            network_of(build_graph(edges, self.reading, self.threads)), doubled=self.doubled
        )
        return with_costs(found, self.costs.true[numbers]) if self.costs else found

    def _restrict(self, numbers: Array) -> Spread:
        members = np.zeros(len(self.labels), np.bool_)
        members[numbers] = True
        return self.whole.restrict(members)

    def _rows_among(self, numbers: Array) -> list[Any]:
        members = dask.delayed(numbers, traverse=False)
        return [dask.delayed(rows.among)(part, members) for part in self._true_rows]
