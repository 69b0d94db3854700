"""The NetworkX backend, which reads a graph as NetworkX does: every edge and loop counts once."""

from typing import Any, NamedTuple

import networkx as nx

from dsdbench.algorithms.greedy import iterate
from dsdbench.api import core_numbers, densest_subgraph
from dsdbench.engine.ratio import Ratio
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.limits import available_cores
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.networks import from_networkx


class Snapshot(NamedTuple):
    graph: Graph
    nodes: list[Any]  # in NetworkX's order

    @staticmethod
    def of(source: Any) -> "Snapshot":
        edges = from_networkx(source, Request(Hints()))
        graph = build_graph(edges, Reading("count", "count"), available_cores())
        return Snapshot(graph, list(source))


class Converted:
    """A graph as NetworkX caches it between calls.

    NetworkX clears that cache when a graph changes, but not when the graph behind a view does, nor
    when a view's filter changes its mind. So a view is read anew for every call.
    """

    __networkx_backend__ = "dsdbench"

    def __init__(self, source: Any) -> None:
        view = hasattr(source, "_graph")  # which NetworkX documents as the mark of every view
        self._held = source if view else Snapshot.of(source)
        self._directed, self._multigraph = source.is_directed(), source.is_multigraph()

    def now(self) -> Snapshot:
        return self._held if isinstance(self._held, Snapshot) else Snapshot.of(self._held)

    def is_directed(self) -> bool:
        return self._directed

    def is_multigraph(self) -> bool:
        return self._multigraph


class Backend:
    """The functions that NetworkX dispatches to."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Converted:
        return Converted(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result  # no function here returns a graph

    @staticmethod
    def core_number(G: Converted) -> dict[Any, int]:
        if G.is_multigraph():
            raise nx.NetworkXNotImplemented("not implemented for multigraph type")
        graph, nodes = G.now()
        if len(graph.loop_degrees):
            raise nx.NetworkXNotImplemented("Input graph has self loops, which have no core number")
        cores = dict.fromkeys(nodes, 0)
        cores.update(zip(graph.labels.tolist(), core_numbers(graph).array.tolist(), strict=True))
        return cores

    @staticmethod
    def densest_subgraph(
        G: Converted, iterations: int = 1, *, method: str = "fista"
    ) -> tuple[float, set[Any]]:
        if method not in ("fista", "greedy++"):
            raise ValueError(f"method must be 'fista' or 'greedy++', not {method!r}")
        graph = G.now().graph
        if not graph.num_edges:
            return 0.0, set()
        if iterations < 1:
            raise ValueError(f"The number of iterations must be at least 1, not {iterations}")
        if method == "fista":
            result = densest_subgraph(graph)
            return float(result.density), set(result.vertices)
        ratio = Ratio.of(network_of(graph), 1)  # unpruned, as NetworkX runs it
        answer = iterate(ratio.graph, ratio.shape, iterations)
        return float(answer.value), set(graph.labels[answer.vertices].tolist())
