"""Rows in the order of their times, and the graph of any stretch of them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph, relabelled, with_costs
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import renumber
from dsdbench.graph.provenance import Provenance
from dsdbench.graph.reweight import reweighted
from dsdbench.graph.within import Inner, Sets, as_read, within_spans
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.options import Reading


@dataclass(frozen=True, eq=False)
class Log:
    edges: Any  # `Edges` or `Hyperedges`
    order: Array  # the place that each had when it was read
    reading: Reading
    provenance: Provenance
    costs: Amounts | None = None  # of each label
    reweight: str | None = None

    @cached_property
    def vertices(self) -> Graph:
        """A graph of all its labels, without edges or direction."""
        return self._without_edges(Reading())

    @cached_property
    def numbered(self) -> Graph:
        """The same with any direction, and so with the numbers that answers have."""
        return self._without_edges(Reading(directed=self.reading.directed))

    def _without_edges(self, reading: Reading) -> Graph:
        none = Edges(np.empty(0, np.uint64), self.edges.labels, None, self.edges.sides)
        return build_graph(none, reading, 1)

    def graph(self, start: int, stop: int, threads: int = 1) -> Graph:
        """That of some rows, as a table of their own."""
        rows = self.edges.take(slice(start, stop))
        used = renumber(rows.members, threads)
        own = replace(rows, labels=rows.labels[used], sides=rows.sides and rows.sides.among(used))
        network = network_of(build_graph(own, self.reading, threads))
        network = reweighted(network, self.reweight, threads) if self.reweight else network
        network = replace(network, provenance=self.provenance)
        network = network if self.costs is None else with_costs(network, self.costs[used])
        if self._mixed and own.labels.dtype == object:
            network = relabelled(network, network.labels)  # these may sort otherwise than all do
        return Graph(network)

    @cached_property
    def _mixed(self) -> bool:
        """Whether its labels are of several types, or of one that has no order of its own."""
        return self.edges.labels.dtype == object and {*map(type, self.edges.labels)} != {str}

    @cached_property
    def _counting(self) -> Inner:
        return as_read(self.edges, self.reading)

    def within(self, sets: Sets, starts: Array, stops: Array) -> Inner:
        """The rows of each set's own stretch. The sets are as in `numbered`."""
        rows, places = self._counting
        found = within_spans(rows, sets, *(np.searchsorted(places, x) for x in (starts, stops)))
        return found._replace(places=self.order[places[found.places]])


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some rows of a log. It is called for their graph."""

    log: Log
    start: int
    stop: int
    numbers: Array | None = None  # that an answer's vertices have in the log, if they are known

    def __call__(self) -> Graph:
        return self.log.graph(self.start, self.stop)
