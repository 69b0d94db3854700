"""The costs of a graph's vertices, from a mapping, a NetworkX attribute or a file."""

from typing import Any

from dsdbench.graph.csr import Graph


def add_costs(graph: Graph, cost: Any, source: Any, decimal: str | None) -> Graph:
    """The graph with costs. `source` is what the graph was read from."""
    raise NotImplementedError
