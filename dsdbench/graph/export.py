"""From a graph to other libraries' objects."""

from typing import Any

import numpy as np

from dsdbench.graph.edges import unpack_pairs
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array


def edge_list(network: Network) -> tuple[Array, Array, list[int | float] | None]:
    """The two ends of every edge, and its weight: an integer if all are whole, else a float."""
    edges = network.edges()
    if edges.weights is None:
        return *unpack_pairs(edges.pairs), None
    pairs, groups = np.unique(edges.pairs, return_inverse=True)
    weights = edges.weights.sums(groups, len(pairs))
    whole = all(weight.denominator == 1 for weight in weights)
    return *unpack_pairs(pairs), [int(w) if whole else float(w) for w in weights]


def to_networkx(network: Network) -> Any:
    import networkx as nx

    many = network.reading.repeats == "count" and not network.weighted
    kinds = (nx.DiGraph, nx.MultiDiGraph) if network.reading.directed else (nx.Graph, nx.MultiGraph)
    out = kinds[many]()
    names = network.labels.tolist() if network.doubled else network.keys
    about: list[dict[str, Any]] = [{} for _ in names]
    if network.sides and not network.doubled:
        for v, facts in enumerate(about):
            facts["bipartite"] = int(v >= network.sides.left)
    if network.costs:
        for facts, cost in zip(about, network.costs.true.fractions(), strict=True):
            facts["cost"] = float(cost)
    out.add_nodes_from(zip(names, about, strict=True))
    tails, heads, weights = edge_list(network)
    ends = ([names[v] for v in side.tolist()] for side in (tails, heads))
    if weights is None:
        out.add_edges_from(zip(*ends, strict=True))
    else:
        out.add_weighted_edges_from(zip(*ends, weights, strict=True))
    return out


def to_dataframe(network: Network) -> Any:
    import pandas as pd

    tails, heads, weights = edge_list(network)
    frame = pd.DataFrame({"source": network.labels[tails], "target": network.labels[heads]})
    return frame if weights is None else frame.assign(weight=weights)
