"""The NetworkX backend, which reads a graph as NetworkX does: every edge and loop counts once."""

from typing import Any

import networkx as nx

from dsdbench.algorithms.greedy import iterate
from dsdbench.algorithms.problem import Problem
from dsdbench.api import core_numbers, densest_subgraph
from dsdbench.graph.csr import network_of
from dsdbench.limits import available_cores
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints
from dsdbench.readers.objects import convert


class Converted:
    """A graph as NetworkX caches it between calls."""

    __networkx_backend__ = "dsdbench"

    def __init__(self, source: Any) -> None:
        self.graph = convert(source, Reading("count", "count"), Hints(), available_cores())
        self.nodes = list(source)
        self._directed, self._multigraph = source.is_directed(), source.is_multigraph()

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
        if len(G.graph.loop_degrees):
            raise nx.NetworkXNotImplemented("Input graph has self loops, which have no core number")
        cores = dict.fromkeys(G.nodes, 0)
        cores.update(
            zip(G.graph.labels.tolist(), core_numbers(G.graph).array.tolist(), strict=True)
        )
        return cores

    @staticmethod
    def densest_subgraph(
        G: Converted, iterations: int = 1, *, method: str = "fista"
    ) -> tuple[float, set[Any]]:
        if method not in ("fista", "greedy++"):
            raise ValueError(f"method must be 'fista' or 'greedy++', not {method!r}")
        if not G.graph.num_edges:
            return 0.0, set()
        if iterations < 1:
            raise ValueError(f"The number of iterations must be at least 1, not {iterations}")
        if method == "fista":
            result = densest_subgraph(G.graph)
            return float(result.density), set(result.vertices)
        problem = Problem(network_of(G.graph), 1)  # unpruned, as NetworkX runs it
        answer = iterate(problem.whole, problem.shape, iterations)
        return float(answer.density), set(G.graph.labels[answer.vertices].tolist())
