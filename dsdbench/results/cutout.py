"""All that one `solve` found, cut out of its graph once for every file that shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dsdbench.graph.export import EdgeList, edge_list
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import Objective
from dsdbench.results.origins import Origin

if TYPE_CHECKING:
    from dsdbench.results.result import Result


@dataclass(frozen=True)
class Cutout:
    """One result, or any number of groups."""

    origin: Origin
    objective: Objective
    results: Sequence["Result"]
    note: str | None = None  # on the groups, if they are groups
    local: bool = False

    @property
    def ranked(self) -> bool:
        return self.note is not None

    @cached_property
    def network(self) -> Network:
        """The subgraph on all that was found: each cut costs a scan of the graph."""
        return self.origin.subgraph(np.sort(self._numbers))

    @cached_property
    def group(self) -> Array:
        """For each vertex of `network`, its place in `results`."""
        sizes = [len(found._answer.vertices) for found in self.results]
        return np.repeat(np.arange(len(sizes)), sizes)[np.argsort(self._numbers)]

    @cached_property
    def edges(self) -> EdgeList:
        """Those of `network` that lie within a group, group by group."""
        edges = edge_list(self.network)
        inner = np.flatnonzero(self.group[edges.tails] == self.group[edges.heads])
        return edges.take(inner[np.argsort(self.group[edges.tails[inner]], kind="stable")])

    @cached_property
    def ambiguous(self) -> bool:
        """Whether the graph has two sides that share a label, so that files must name the side."""
        origin = self.origin
        if origin.sides is None or origin.doubled:
            return False
        left, right = (map(str, x.tolist()) for x in np.split(origin.labels, [origin.sides.left]))
        return not set(left).isdisjoint(right)

    @cached_property
    def _numbers(self) -> Array:
        sets = [found._answer.vertices for found in self.results]
        return np.concatenate([np.empty(0, np.int64), *sets], dtype=np.int64)
