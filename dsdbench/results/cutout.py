"""All that one `solve` found, cut out of its graph once for every file that shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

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
        return self.origin.subgraph(np.unique(self._numbers))

    @cached_property
    def holders(self) -> Any:
        """A sparse matrix of whether each vertex of `network` is in each of `results`."""
        from scipy import sparse

        sizes = [len(found._answer.vertices) for found in self.results]
        rows = np.unique(self._numbers, return_inverse=True)[1]
        entries = np.ones(len(rows), np.int8), (rows, np.repeat(np.arange(len(sizes)), sizes))
        return sparse.csr_array(entries, (self.network.size, len(sizes)))

    @property
    def groups(self) -> list[list[int]]:
        """Those of each vertex of `network`, counted from 1."""
        return [
            (x + 1).tolist() for x in np.split(self.holders.indices, self.holders.indptr[1:])[:-1]
        ]

    @cached_property
    def edges(self) -> tuple[EdgeList, Array]:
        """Those of `network` that lie within a group, group by group; and those groups, from 1."""
        edges = edge_list(self.network)
        if len(self.results) == 1:
            return edges, np.ones(len(edges.tails), np.int64)
        inner = self.holders[edges.tails].multiply(self.holders[edges.heads]).tocoo()
        order = np.lexsort((inner.row, inner.col))
        return edges.take(inner.row[order]), inner.col[order].astype(np.int64) + 1

    @cached_property
    def ambiguous(self) -> bool:
        """Whether the graph has two sides that share a label, so that files must name the side."""
        origin = self.origin
        if origin.sides is None or origin.doubled:
            return False
        sides = [set(map(str, x.tolist())) for x in np.split(origin.labels, origin.sides.borders)]
        return len(set().union(*sides)) < sum(map(len, sides))

    @cached_property
    def _numbers(self) -> Array:
        sets = [found._answer.vertices for found in self.results]
        return np.concatenate([np.empty(0, np.int64), *sets], dtype=np.int64)
