"""The one graph type that callers see."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph import export
from dsdbench.graph.amounts import as_floats
from dsdbench.graph.base import AnyNetwork, Rows
from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.hyper import HyperNetwork
from dsdbench.graph.lookup import BothSides, Lookup
from dsdbench.graph.network import MAX_DEGREE, Network
from dsdbench.kernels.jit import Array, frozen
from dsdbench.lazy import cached_property
from dsdbench.options import LOOPS
from dsdbench.spelling import in_python


class Graph:
    """An immutable graph. Make one with `read_graph`, `as_graph` or `load_dataset`.

    Vertex number v has the label `labels[v]`, and its neighbours' numbers are
    `neighbors[offsets[v]:offsets[v + 1]]`, ascending. Numbers follow the order of the labels, so
    they do not depend on the order of the rows. Loops are kept apart, in `loop_degrees`.

    A two-sided graph numbers its `left` vertices first. A directed one lists each vertex's targets,
    and a loop that counts is among them.
    """

    def __init__(self, network: AnyNetwork) -> None:
        self._network, self._size = network, network.size // (2 if network.doubled else 1)
        if isinstance(network, Network):
            loops = int(network.loop_counts.max(initial=0)) * LOOPS[network.reading.loops]
            if (most := network.structure.longest + loops) > MAX_DEGREE:
                raise InputError(f"a degree of {most:,} is above the limit, {MAX_DEGREE:,}")

    @cached_property
    def _pairs(self) -> Network:
        """A hypergraph has none."""
        if isinstance(network := self._network, Network):
            return network
        return Network(
            compress(np.empty(0, np.uint64), network.size, True, 1),
            labels=network.labels,
            reading=network.reading,
        )

    @property
    def _arcs(self) -> slice:
        """Those of the sources, if it has direction."""
        sides, offsets = self._pairs.sides, self._pairs.structure.offsets
        return slice(int(offsets[sides.left]) if sides and self.directed else None)

    @property
    def offsets(self) -> Array:
        """Where each vertex's neighbours start, as int64, with the end of the last."""
        offsets = self._pairs.structure.offsets[: self._size + 1]
        return frozen(np.minimum(offsets, self._arcs.stop) if self.directed else offsets)

    @property
    def neighbors(self) -> Array:
        """All lists of neighbours, as uint32. A repeated edge that counts appears each time."""
        return frozen(self._neighbors)

    @cached_property
    def _neighbors(self) -> Array:
        heads = self._pairs.structure.neighbors[self._arcs]
        return heads - np.uint32(self._size) if self._network.doubled else heads

    @property
    def weights(self) -> Array | None:
        """The weight of each entry of `neighbors`, as floats, if weights were asked for."""
        return None if self._weights is None else frozen(self._weights)

    @cached_property
    def _weights(self) -> Array | None:
        s = self._pairs.structure
        if self._pairs.rounded is not None:
            tails = np.repeat(np.arange(self._network.size), np.diff(s.offsets))
            return _unrounded(self._pairs.rounded, tails[self._arcs], s.neighbors[self._arcs])
        units = s.weights
        return None if units is None else as_floats(units[self._arcs], self._network.unit)

    @property
    def costs(self) -> Array | None:
        """The cost of each vertex, as floats, if costs were given."""
        costs = self._network.costs
        return None if costs is None else frozen(costs.true.floats())

    @property
    def loop_degrees(self) -> Array:
        """What its loops add to each vertex's degree. Empty if no loop has weight."""
        network = self._pairs
        if network.rounded is not None:
            vertices = np.arange(len(network.loops))
            return frozen(LOOPS[self.loops] * _unrounded(network.rounded, vertices, vertices))
        return as_floats(network.loops, network.unit) if network.weighted else network.loops

    @property
    def labels(self) -> Array:
        """The caller's name for each vertex."""
        return frozen(self._network.labels[: self._size])

    @property
    def left(self) -> Array | None:
        """The labels of the first side, if the graph has two."""
        sides = self._network.sides
        return self.labels[: sides.left] if sides and self.bipartite else None

    @property
    def right(self) -> Array | None:
        """The labels of the second side, if the graph has two."""
        return None if self.left is None else self.labels[len(self.left) :]

    @property
    def bipartite(self) -> bool:
        return "bipartite" in self._network.words

    @property
    def directed(self) -> bool:
        return self._network.reading.directed

    @property
    def weighted(self) -> bool:
        return self._network.weighted

    @property
    def loops(self) -> str:
        """How loops were read: "drop", "half" or "count"."""
        return self._network.reading.loops

    @property
    def repeats(self) -> str:
        """How repeated rows were read: "merge" or "count"."""
        return self._network.reading.repeats

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading it."""
        return tuple(map(in_python, self._network.notes))

    @property
    def num_vertices(self) -> int:
        return self._size

    @property
    def num_edges(self) -> Fraction:
        """|E|, whatever the weights, which is whole unless loops count a half."""
        return self._network.num_edges

    @cached_property
    def hyperedges(self) -> list[tuple[tuple[Hashable, ...], Fraction]] | None:
        """The members and the weight of each, if it was read so. It has no `neighbors` then."""
        if not isinstance(self._network, HyperNetwork):
            return None
        rows, keys = export.hyperedge_list(self._network), self._network.keys
        return [(tuple(keys[v] for v in members), weight) for members, weight in rows]

    def density(self, vertices: Iterable[Hashable]) -> Fraction:
        """Count the density of a set of labels. Shares no code with the algorithms.

        Where a label is on both sides, ("left", label) and ("right", label) tell them apart, as a
        result's `vertices` does by itself.
        """
        if self.directed:
            raise InputError("a directed graph has squared_density(sources, targets) instead")
        return self._network.density_of(self._lookup.numbers(vertices))

    def squared_density(self, sources: Iterable[Hashable], targets: Iterable[Hashable]) -> Fraction:
        """Count w(S→T)² / (|S|·|T|) in a directed graph."""
        if not self.directed or self._network.sides is None:
            raise InputError("this graph has no direction: read it with directed=True")
        return self._pairs.squared_density_of(self._lookup.numbers(BothSides(sources, targets)))

    def to_networkx(self) -> Any:
        """A NetworkX Graph or DiGraph, or a multigraph if repeats count and have no weights."""
        return export.to_networkx(self._network)

    def __repr__(self) -> str:
        edges = f"{int(self.num_edges):,}{'.5' if self.num_edges % 1 else ''}"
        vertices, kind = f"{self._size:,}", ("weighted " if self.weighted else "")
        kind += "hyper" if isinstance(self._network, HyperNetwork) else ""
        if self.left is not None:
            vertices = f"{len(self.left):,} + {self._size - len(self.left):,}"
        costs = " with costs" if self._network.costs is not None else ""
        return f"<Graph: {vertices} vertices{costs}, {edges} {kind}edges; {self._network.reading}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self._network,)  # without what it keeps for the next look

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self._network)


def _unrounded(rows: Rows, tails: Array, heads: Array) -> Array:
    """The weight between each tail and its head, from the rows as they were given."""
    pairs, groups = np.unique(rows.pairs, return_inverse=True)
    wanted = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
    places = np.searchsorted(pairs, wanted).clip(max=len(pairs) - 1)
    sums = np.bincount(groups, rows.weights.floats())
    return frozen(np.where(pairs[places] == wanted, sums[places], 0.0))


def network_of(graph: Graph) -> Any:
    """A `Network`, or a `HyperNetwork` if it was read so."""
    return graph._network


def lookup_of(graph: Graph) -> Lookup:
    return graph._lookup
