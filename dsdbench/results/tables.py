"""The tables of what was found. Labels are plain, with any side in a column of its own."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dsdbench.graph import export
from dsdbench.graph.network import SIDES
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import Objective
from dsdbench.render import files
from dsdbench.results.cutout import Cutout
from dsdbench.results.found import Found, quick_cutouts
from dsdbench.results.origins import Origin

Columns = dict[str, Any]


def side_column(origin: Any, roles: Sequence[str] | None, side: Array) -> Columns:
    if origin.sides is None:
        return {}
    title = "role" if roles else "kind" if origin.sides.more else "side"
    return {title: np.array(roles or origin.sides.names, object)[side]}


def members(origin: Origin, objective: Objective, results: Sequence[Found]) -> Columns:
    """A row for each vertex, set by set and strongest first."""
    none = np.empty(0, np.int64)
    parts: list[Any] = [(origin.labels[:0], none, none, none)]
    for cutout, _ in quick_cutouts(results):
        order = np.lexsort((-cutout.strength, cutout.owner))
        plain = cutout.strength if cutout.plain is None else cutout.plain
        parts.append(
            tuple(x[order] for x in (cutout.network.labels, cutout.side, cutout.strength, plain))
        )
    labels, side, strength, plain = map(np.concatenate, zip(*parts, strict=True))
    columns = {"vertex": labels} | side_column(origin, objective.roles, side)
    return (
        columns
        | {objective.column: strength}
        | ({"plain_weight": plain} if origin.reweight else {})
    )


def each_member(results: Sequence[Found], name: str) -> Any:
    """An attribute of each result, beside the rows of `members`."""
    import pandas as pd

    values = pd.Index([getattr(found, name) for found in results], None if results else np.int64)
    return values.repeat([len(found._answer.vertices) for found in results])


class Tables:
    """Those of one result, or of groups in one graph, which are `ranked`."""

    def __init__(self, cutout: Cutout, ranked: bool, overlapping: bool = False) -> None:
        self._cutout, self._ranked, self._overlapping = cutout, ranked, overlapping
        self._origin = cutout.origin

    def writers(self) -> dict[str, files.Writer]:
        writers: dict[str, files.Writer] = dict.fromkeys(
            ("", ".txt"), lambda stream: files.write_vertices(self._vertices(), stream)
        )
        if self._cutout.objective.question.objective == "hyperedges":
            writers |= files.tables(self.incidences)
        else:
            writers |= files.tables(lambda: self._named(self.edges()))
            writers |= dict.fromkeys(
                (".edges", ".edgelist"),
                lambda stream: files.write_edges(self.edges(), self._ambiguous, stream),
            )

        def write(ending: str, stream: Any) -> None:
            files.write_graph(self._graph(), ending, stream)

        return writers | {ending: partial(write, ending) for ending in (".graphml", ".gml")}

    def edges(self) -> Columns:
        """Group by group."""
        cutout = self._cutout
        tails, heads, weights, plain = self._edges()
        labels = cutout.network.labels
        columns = {"source": labels[tails], "target": labels[heads]}
        more = {"weight": weights, "plain_weight": plain}
        more["group"] = cutout.owner[tails] + 1 if self._ranked else None  # type: ignore[assignment]
        return columns | {name: x for name, x in more.items() if x is not None}

    def incidences(self) -> Any:
        cutout = self._cutout
        table, copies = export.incidences(cutout.network), cutout.network.joins.members
        if self._origin.sides and "kind" not in table:
            table.insert(2, "kind", np.array(self._origin.sides.names, object)[cutout.side[copies]])
        if not self._ranked:
            return table
        table = table.assign(group=cutout.owner[copies] + 1).sort_values("group", kind="stable")
        return table.assign(hyperedge=table["hyperedge"].factorize()[0] + 1)

    def memberships(self) -> Columns:
        network, groups = self._cutout.whole[0], self._groups()
        side = network.sides.side_of(np.arange(network.size)) if network.sides else np.empty(0)
        sides = side_column(network, self._cutout.objective.roles, side)
        columns = {"id": network.labels} | {
            "side" if x == "role" else x: y for x, y in sides.items()
        }
        columns["group"] = np.array([own[0] for own in groups], np.int64)
        columns["groups"] = np.array(["|".join(map(str, own)) for own in groups], object)
        return columns | ({"node": np.array(self._nodes(), object)} if self._ambiguous else {})

    def _vertices(self) -> Columns:
        cutout, roles = self._cutout, self._cutout.objective.roles
        columns = {"vertex": self._origin.labels[cutout.sets.numbers]}
        if (sides := self._origin.sides) and (roles or self._ambiguous):
            columns["side"] = np.array(roles or sides.keys)[cutout.side]
        return columns | ({"group": cutout.owner + 1} if self._ranked else {})

    def _edges(self) -> export.EdgeList:
        edges = export.edge_list(self._cutout.network)
        return edges.take(np.argsort(self._cutout.owner[edges.tails], kind="stable"))

    def _named(self, edges: Columns) -> Columns:
        """With the sides' names for the ends, if only those tell a label's side."""
        if not (self._origin.sides and self._ambiguous):
            return edges
        header = [*self._origin.sides.names, *[*edges][2:]]
        if len({name.lower() for name in header}) < len(header):
            header[:2] = SIDES
        return dict(zip(header, edges.values(), strict=True))

    def _groups(self) -> list[list[int]]:
        """Those of each vertex of the whole subgraph, counted from 1."""
        network, places = self._cutout.whole
        groups: list[list[int]] = [[] for _ in range(network.size)]
        for v, owner in zip(places.tolist(), self._cutout.owner.tolist(), strict=True):
            groups[v].append(owner + 1)
        return groups

    def _nodes(self) -> list[str]:
        """What a saved graph calls them."""
        network = self._cutout.whole[0]
        names = [str(label) for label in network.labels.tolist()]
        if not self._ambiguous:
            return names
        sides = np.array(network.sides.keys)[network.sides.side_of(np.arange(network.size))]
        return [*map("{}:{}".format, sides, names)]

    def _graph(self) -> Any:
        (network, places), nodes, edges = self._cutout.whole, self._nodes(), None
        if "hyperedges" not in network.words:
            edges = self._edges()
            edges = edges._replace(tails=places[edges.tails], heads=places[edges.heads])
        graph, about = export.to_networkx(network, edges, nodes), self.memberships()
        kept = {"group": "group"} if self._ranked else {}
        if self._overlapping:
            kept["groups"] = "groups"
        if self._ambiguous:  # GML has its own use for "label"
            about["id"] = about["id"].astype(str)
            kept |= {"id": "vertex"} | {x: x for x in ("side", "kind") if x in about}
        for column, name in kept.items():
            for node, value in [*zip(nodes, about[column].tolist(), strict=True)][::-1]:
                graph.nodes[node][name] = value
        return graph

    @cached_property
    def _ambiguous(self) -> bool:
        """Whether the graph's sides share a label, so that files must name the side."""
        if (origin := self._origin).sides is None or origin.doubled:
            return False
        sides = [set(map(str, x.tolist())) for x in np.split(origin.labels, origin.sides.borders)]
        return len(set().union(*sides)) < sum(map(len, sides))


def frame(columns: Columns) -> Any:
    import pandas as pd

    return pd.DataFrame(columns)
