"""The NetworkX backend, which reads a graph as NetworkX does: every edge and loop counts once."""

from collections.abc import Iterator
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx

from dsdbench.algorithms.greedy import iterate
from dsdbench.api import densest_subgraph
from dsdbench.cohesive import connectivity_numbers, core_numbers, truss_numbers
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
        self.source = source
        self._directed, self._multigraph = source.is_directed(), source.is_multigraph()

    def now(self) -> Snapshot:
        return self._held if isinstance(self._held, Snapshot) else Snapshot.of(self._held)

    def is_directed(self) -> bool:
        return self._directed

    def is_multigraph(self) -> bool:
        return self._multigraph


def _refuse(graph: Converted, directed: bool) -> None:
    if graph.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    if directed and graph.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")


class Backend:
    """The functions that NetworkX dispatches to."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Converted:
        return Converted(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result  # the graphs that are returned are NetworkX's own

    @staticmethod
    def core_number(G: Converted) -> dict[Any, int]:
        _refuse(G, directed=False)
        graph, nodes = G.now()
        if len(graph.loop_degrees):
            raise nx.NetworkXNotImplemented("Input graph has self loops, which have no core number")
        cores = dict.fromkeys(nodes, 0)
        cores.update(zip(graph.labels.tolist(), core_numbers(graph).array.tolist(), strict=True))
        return cores

    @staticmethod
    def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
        graph = args[0] if args else kwargs["G"]
        return "it has direction" if name == "k_edge_subgraphs" and graph.is_directed() else True

    @staticmethod
    def k_core(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
        _refuse(G, directed=False)
        cores = Backend.core_number(G) if core_number is None else core_number
        least = max(cores.values()) if k is None else k
        return G.source.subgraph(v for v, core in cores.items() if core >= least).copy()

    @staticmethod
    def k_truss(G: Converted, k: int) -> Any:
        _refuse(G, directed=True)
        if len((graph := G.now().graph).loop_degrees):
            raise nx.NetworkXNotImplemented(
                "Input graph has self loops, which have no truss number"
            )
        trusses = truss_numbers(graph)
        return G.source.edge_subgraph(compress(trusses, trusses.array >= k)).copy()

    @staticmethod
    def k_edge_subgraphs(G: Converted, k: int) -> Iterator[set[Any]]:
        _refuse(G, directed=True)
        if k < 1:
            raise ValueError("k cannot be less than 1")
        graph, nodes = G.now()
        groups = [set(group.vertices) for group in connectivity_numbers(graph).groups(k)]
        held = set().union(*groups)
        return iter([*groups, *({v} for v in nodes if v not in held)])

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
