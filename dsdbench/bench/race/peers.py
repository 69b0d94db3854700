"""The Python peers, each with its own graph built beforehand, outside the timing."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from dsdbench.bench.race import programs
from dsdbench.bench.race.programs import simple_edges
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph

SILENT = ("gbbs", "pkc")  # they print a density or a time, and no vertices


def version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def _require(library: str) -> None:
    if version(library) is None:
        raise InputError(
            f"{library} is not installed: `pip install '.[peers]'` in the source adds it"
        )


def networkit_graph(graph: Graph) -> Any:
    import networkit

    theirs = networkit.Graph(graph.num_vertices)
    theirs.addEdges(tuple(side.astype(np.uint64) for side in simple_edges(graph)))
    return theirs


def networkit_cores(theirs: Any, threads: int) -> Any:
    import networkit

    networkit.setNumberOfThreads(threads)
    return networkit.centrality.CoreDecomposition(theirs).run()


def networkit_read(path: Path, threads: int) -> Any:
    import networkit

    networkit.setNumberOfThreads(threads)
    return networkit.graphio.EdgeListReader(" ", 0, continuous=True).read(str(path))


def igraph_graph(graph: Graph) -> Any:
    import igraph

    return igraph.Graph(graph.num_vertices, np.column_stack(simple_edges(graph)).astype(np.int64))


def igraph_read(path: Path) -> Any:
    import igraph

    return igraph.Graph.Read_Edgelist(str(path), directed=False)


def _innermost(graph: Graph, numbers: Callable[[], Any]) -> Iterator[Any]:
    """The top core, which has at least half the greatest density. Lazy, so it is not timed."""
    cores = np.array(numbers())
    yield from graph.labels[cores == cores.max(initial=0)].tolist()


def _networkit(graph: Graph, threads: int) -> Callable[[], Any]:
    theirs = networkit_graph(graph)
    return lambda: _innermost(graph, networkit_cores(theirs, threads).scores)


def _igraph(graph: Graph, threads: int) -> Callable[[], Any]:
    theirs = igraph_graph(graph)
    return lambda: _innermost(graph, theirs.coreness().copy)


def _networkx(method: str, graph: Graph, threads: int) -> Callable[[], Any]:
    import networkx as nx

    simple_edges(graph)
    theirs = nx.Graph(graph.to_networkx())
    return lambda: nx.approximation.densest_subgraph(theirs, method=method, backend="networkx")[1]


# For `bench`: a check that it is there, how to prepare a call, and whether it uses threads.
CONTESTANTS: dict[
    str, tuple[Callable[[], Any], Callable[[Graph, int], Callable[[], Any]], bool]
] = {
    "networkit": (partial(_require, "networkit"), _networkit, True),
    "igraph": (partial(_require, "igraph"), _igraph, False),
    "networkx": (partial(_require, "networkx"), partial(_networkx, "fista"), False),
    "networkx-greedy++": (partial(_require, "networkx"), partial(_networkx, "greedy++"), False),
    "ipc": (partial(programs.require, "IPC"), programs.IpcCall, False),
}
