"""All that one `solve` found, cut out of its graph once for every file that shows it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dsdbench.graph.export import EdgeList, edge_list
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.results import summary
from dsdbench.results.finding import Finding, Origin


@dataclass(frozen=True)
class Outcome:
    """One finding, or any number of `ranked` groups."""

    origin: Origin
    findings: list[Finding]
    ranked: bool = False
    local: bool = False
    asked: int = 0  # the most groups

    @cached_property
    def network(self) -> Network:
        """The subgraph on all that was found: each cut costs a scan of the graph."""
        return self.origin.subgraph(np.sort(self._numbers))

    @cached_property
    def group(self) -> Array:
        """For each vertex of `network`, its place in `findings`."""
        sizes = [len(found.answer.vertices) for found in self.findings]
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
        sets = [found.answer.vertices for found in self.findings]
        return np.concatenate([np.empty(0, np.int64), *sets], dtype=np.int64)

    @property
    def note(self) -> str:
        return summary.ranking_note(self.findings, self.local, self.asked) if self.ranked else ""

    def members(self) -> Any:
        """A pandas DataFrame with a row for each vertex, group by group and strongest first."""
        import pandas as pd

        origin, every = self.origin, [found.members for found in self.findings]

        def column(name: str, like: Array) -> Array:
            return np.concatenate([like[:0], *(getattr(x, name)[x.strongest] for x in every)])

        ranks = [found.answer.group or 1 for found in self.findings]
        columns = {"group": np.repeat(ranks, [len(x.labels) for x in every])} if self.ranked else {}
        columns["vertex"] = column("labels", origin.labels)
        if origin.sides:
            directed = any(found.answer.squared for found in self.findings)
            names = np.array(("source", "target") if directed else origin.sides.names, object)
            columns["role" if directed else "side"] = names[column("side", np.empty(0, int))]
        cliques = any(found.answer.clique for found in self.findings)
        columns["cliques" if cliques else "weight"] = column("strength", np.empty(0, int))
        return pd.DataFrame(columns)

    def __str__(self) -> str:
        if not self.ranked:
            return summary.as_lines(summary.facts(self.findings[0]))
        if not self.findings:
            return self.note
        hint = summary.hint(self.findings[0])
        note = self.note + (f"\nHint: {hint}." if hint else "")
        return f"{summary.as_columns(summary.ranking(self.findings))}\n{note}"
