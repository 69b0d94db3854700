"""From a graph to other libraries' objects."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.base import AnyNetwork
from dsdbench.graph.edges import unpack_pairs
from dsdbench.graph.hyper import HyperNetwork
from dsdbench.kernels.jit import Array
from dsdbench.numbers import plainly


class EdgeList(NamedTuple):
    """The two ends of every edge, and its true weight. Weighted edges are listed once."""

    tails: Array
    heads: Array
    weights: list[Fraction] | None
    plain: list[Fraction] | None = None  # the weights before `reweight`

    def take(self, places: Array) -> "EdgeList":
        weights, plain = (x and [x[i] for i in places.tolist()] for x in self[2:])
        return EdgeList(self.tails[places], self.heads[places], weights, plain)


def edge_list(network: AnyNetwork) -> EdgeList:
    """`reweight` drops no edge from it."""
    edges: Any = network.edges()
    if edges.weights is None:
        return EdgeList(*unpack_pairs(edges.pairs), None)
    given = network.plain.edges() if network.plain else edges
    pairs, groups = np.unique(given.pairs, return_inverse=True)
    weights = edges.weights.sums(np.searchsorted(pairs, edges.pairs), len(pairs))
    before: Any = network.plain and (given.weights or Amounts.of(np.ones(len(groups))))
    return EdgeList(*unpack_pairs(pairs), weights, before and before.sums(groups, len(pairs)))


def hyperedge_list(network: Any) -> list[tuple[list[int], Fraction]]:
    """The members and the true weight of each."""
    joins, weights = network.joins, [network.unit * x for x in network.weights.tolist()]
    members = (x.tolist() for x in np.split(joins.members, joins.starts[1:]))
    return [*zip(members, weights, strict=False)]


def incidences(network: Any) -> Any:
    """A pandas DataFrame with a row for each member of each hyperedge, which are counted from 1."""
    import pandas as pd

    joins, sides = network.joins, network.sides
    of = np.repeat(np.arange(len(joins.sizes)), joins.sizes)
    columns = {"hyperedge": of + 1, "vertex": network.labels[joins.members]}
    if sides:
        columns["kind"] = np.array(sides.names, object)[sides.side_of(joins.members)]
    if network.weighted or network.reading.repeats == "count":
        columns["weight"] = plainly([weight for _, weight in hyperedge_list(network)])[of]
    return pd.DataFrame(columns)


def to_networkx(
    network: AnyNetwork, edges: EdgeList | None = None, names: Sequence[Hashable] | None = None
) -> Any:
    """With all its edges and under its own keys, unless others are given."""
    import networkx as nx

    if isinstance(network, HyperNetwork):  # a node for each hyperedge too, as XGI takes it
        star, names = nx.Graph(), names or network.keys
        star.add_nodes_from(names, bipartite=0)
        for i, (members, weight) in enumerate(hyperedge_list(network), 1):
            star.add_node(hub := f"hyperedge {i}", bipartite=1, weight=float(weight))
            star.add_edges_from((hub, names[v]) for v in members)
        return star
    many = network.reading.repeats == "count" and not network.weighted
    kinds = (nx.DiGraph, nx.MultiDiGraph) if network.reading.directed else (nx.Graph, nx.MultiGraph)
    out = kinds[many]()
    if names is None:
        names = network.labels.tolist() if network.doubled else network.keys
    about: list[dict[str, Any]] = [{} for _ in names]
    if network.sides and not network.doubled:
        for v, facts in enumerate(about):
            facts["bipartite"] = int(v >= network.sides.left)
    if network.costs:
        for facts, cost in zip(
            about, plainly(network.costs.true.fractions()).tolist(), strict=True
        ):
            facts["cost"] = cost
    out.add_nodes_from(zip(names, about, strict=True))
    tails, heads, weights, before = edges or edge_list(network)
    ends = ([names[v] for v in side.tolist()] for side in (tails, heads))
    if weights is None:
        out.add_edges_from(zip(*ends, strict=True))
        return out
    data = [{"weight": weight} for weight in plainly(weights).tolist()]
    for own, weight in zip(data, plainly(before or []).tolist(), strict=False):
        own["plain_weight"] = weight
    out.add_edges_from(zip(*ends, data, strict=True))
    return out


def to_dataframe(network: AnyNetwork, edges: EdgeList | None = None) -> Any:
    import pandas as pd

    if isinstance(network, HyperNetwork):
        return incidences(network)
    tails, heads, weights, before = edges or edge_list(network)
    frame = pd.DataFrame({"source": network.labels[tails], "target": network.labels[heads]})
    if network.sides and not network.doubled:  # one side may be numbers, and the other names
        frame = frame.infer_objects()
    amounts = {"weight": weights, "plain_weight": before}
    return frame.assign(**{name: plainly(x) for name, x in amounts.items() if x is not None})
