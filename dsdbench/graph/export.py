"""From a graph to other libraries' objects."""

from typing import Any

from dsdbench.graph.csr import Graph


def to_networkx(graph: Graph) -> Any:
    import networkx as nx

    out = nx.MultiGraph() if graph.repeats == "count" else nx.Graph()
    out.add_nodes_from((label, {}) for label in graph.labels.tolist())
    out.add_edges_from(zip(*(graph.labels[side].tolist() for side in graph._edges()), strict=True))
    return out


def to_dataframe(graph: Graph) -> Any:
    import pandas as pd

    tails, heads = graph._edges()
    return pd.DataFrame({"source": graph.labels[tails], "target": graph.labels[heads]})
