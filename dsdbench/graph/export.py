"""From a graph to other libraries' objects."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.graph.edges import unpack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array


class EdgeList(NamedTuple):
    """The two ends of every edge, and its true weight. Weighted edges are listed once."""

    tails: Array
    heads: Array
    weights: list[Fraction] | None

    def take(self, places: Array) -> "EdgeList":
        weights = self.weights and [self.weights[i] for i in places.tolist()]
        return EdgeList(self.tails[places], self.heads[places], weights)


def edge_list(network: Network) -> EdgeList:
    edges = network.edges()
    if edges.weights is None:
        return EdgeList(*unpack_pairs(edges.pairs), None)
    pairs, groups = np.unique(edges.pairs, return_inverse=True)
    return EdgeList(*unpack_pairs(pairs), edges.weights.sums(groups, len(pairs)))


def plain(amounts: list[Fraction]) -> Array:
    """As int64 if that holds every one, and else as floats."""
    whole = all(amount.denominator == 1 and amount < 1 << 63 for amount in amounts)
    return np.array(amounts, np.int64 if whole else np.float64)


def to_networkx(
    network: Network, edges: EdgeList | None = None, names: Sequence[Hashable] | None = None
) -> Any:
    """With all its edges and under its own keys, unless others are given."""
    import networkx as nx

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
        for facts, cost in zip(about, plain(network.costs.true.fractions()).tolist(), strict=True):
            facts["cost"] = cost
    out.add_nodes_from(zip(names, about, strict=True))
    tails, heads, weights = edges or edge_list(network)
    ends = ([names[v] for v in side.tolist()] for side in (tails, heads))
    if weights is None:
        out.add_edges_from(zip(*ends, strict=True))
    else:
        out.add_weighted_edges_from(zip(*ends, plain(weights).tolist(), strict=True))
    return out


def to_dataframe(network: Network, edges: EdgeList | None = None) -> Any:
    import pandas as pd

    tails, heads, weights = edges or edge_list(network)
    frame = pd.DataFrame({"source": network.labels[tails], "target": network.labels[heads]})
    if network.sides and not network.doubled:  # one side may be numbers, and the other names
        frame = frame.infer_objects()
    return frame if weights is None else frame.assign(weight=plain(weights))
