"""The Python peers, each with its own graph built beforehand, outside the timing."""

from functools import partial
from typing import Any

import numpy as np

from dsdbench.bench.contestants.handover import Layout, edge_file, labels_of, table
from dsdbench.bench.contestants.protocol import Attempt, Contestant, Heat, Reply, Task
from dsdbench.options import MAX_ITERATIONS, check_count


def check_iterations(option: str) -> int:
    return check_count("iterations", int(option) if option.isdecimal() else option, MAX_ITERATIONS)


def _ends(heat: Heat) -> list[Any]:
    return [column.to_numpy() for column in table(heat.graph, Layout())]


def _top_core(heat: Heat, numbers: Any) -> Reply:
    """It has at least half the greatest density."""
    cores = np.array(numbers)
    return Reply(labels_of(heat.graph, np.flatnonzero(cores == cores.max(initial=0))))


def _networkit(heat: Heat) -> Attempt:
    import networkit

    networkit.setNumberOfThreads(heat.threads)
    theirs = networkit.Graph(heat.graph.num_vertices)
    theirs.addEdges(tuple(side.astype(np.uint64) for side in _ends(heat)))
    cores = partial(networkit.centrality.CoreDecomposition, theirs)
    return Attempt(lambda: cores().run(), lambda done: _top_core(heat, done.scores()))


def _networkit_read(heat: Heat) -> Attempt:
    import networkit

    reader = networkit.graphio.EdgeListReader(" ", 0, continuous=True)
    call = partial(reader.read, str(edge_file(heat, Layout(shuffled=True))))
    return Attempt(call, lambda theirs: Reply(figure=theirs.numberOfEdges()))


def _igraph(heat: Heat) -> Attempt:
    import igraph

    theirs = igraph.Graph(heat.graph.num_vertices, np.column_stack(_ends(heat)))
    return Attempt(theirs.coreness, partial(_top_core, heat))


def _igraph_read(heat: Heat) -> Attempt:
    import igraph

    path = str(edge_file(heat, Layout(shuffled=True)))
    call = partial(igraph.Graph.Read_Edgelist, path, directed=False)
    return Attempt(call, lambda theirs: Reply(figure=theirs.ecount()))


def _networkx(heat: Heat, method: str = "fista", backend: str = "networkx") -> Attempt:
    import networkx as nx

    nx.config.cache_converted_graphs = False  # a backend pays for its conversion every time
    theirs = nx.Graph(zip(*(side.tolist() for side in _ends(heat)), strict=True))
    solve = partial(nx.approximation.densest_subgraph, method=method, backend=backend)
    call = partial(solve, theirs, int(heat.option or 1))
    return Attempt(call, lambda found: Reply(labels_of(heat.graph, np.array([*found[1]], int))))


_of_networkx = partial(Contestant, library="networkx", check=check_iterations)
BACKEND = _of_networkx(partial(_networkx, backend="dsdbench"), compiles=True)
LIBRARIES = {
    "networkit": Contestant(_networkit, threaded=True, library="networkit"),
    "networkit-read": Contestant(_networkit_read, Task.READ, library="networkit"),
    "igraph": Contestant(_igraph, library="igraph"),
    "igraph-read": Contestant(_igraph_read, Task.READ, library="igraph"),
    "networkx": _of_networkx(_networkx),
    "networkx-greedy++": _of_networkx(partial(_networkx, method="greedy++")),
}
