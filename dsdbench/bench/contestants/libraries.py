"""The Python peers, each with its own graph built beforehand, outside the timing."""

from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

import numpy as np

from dsdbench.bench.contestants.handover import FileLayout, edge_file, labels_of, table
from dsdbench.bench.contestants.protocol import Call, Contestant, Job, each
from dsdbench.options import MAX_ITERATIONS, check_count


def check_iterations(option: str) -> int:
    return check_count("iterations", int(option) if option.isdecimal() else option, MAX_ITERATIONS)


def _ends(job: Job) -> list[Any]:
    return [column.to_numpy() for column in table(job.graph, FileLayout())]


def _top_core(job: Job, numbers: Any) -> list[Any]:
    """It has at least half the greatest density."""
    cores = np.array(numbers)
    return labels_of(job.graph, np.flatnonzero(cores == cores.max(initial=0)))


def _networkit(job: Job) -> Call:
    import networkit

    networkit.setNumberOfThreads(job.threads)
    theirs = networkit.Graph(job.graph.num_vertices)
    theirs.addEdges(tuple(side.astype(np.uint64) for side in _ends(job)))
    cores = partial(networkit.centrality.CoreDecomposition, theirs)
    return Call(lambda: cores().run(), lambda done: _top_core(job, done.scores()))


def _networkit_read(job: Job) -> Call:
    import networkit

    reader = networkit.graphio.EdgeListReader(" ", 0, continuous=True)
    call = partial(reader.read, str(edge_file(job, FileLayout(shuffled=True))))
    return Call(call, lambda theirs: float(theirs.numberOfEdges()))


def _igraph(job: Job) -> Call:
    import igraph

    theirs = igraph.Graph(job.graph.num_vertices, np.column_stack(_ends(job)))
    return Call(theirs.coreness, partial(_top_core, job))


def _igraph_read(job: Job) -> Call:
    import igraph

    path = str(edge_file(job, FileLayout(shuffled=True)))
    call = partial(igraph.Graph.Read_Edgelist, path, directed=False)
    return Call(call, lambda theirs: float(theirs.ecount()))


def _networkx(job: Job, method: str = "fista", backend: str = "networkx") -> Call:
    import networkx as nx

    nx.config.cache_converted_graphs = False  # a backend pays for its conversion every time
    theirs = nx.Graph(zip(*(side.tolist() for side in _ends(job)), strict=True))
    solve = partial(nx.approximation.densest_subgraph, method=method, backend=backend)
    call = partial(solve, theirs, int(job.option or 1))
    return Call(call, lambda found: labels_of(job.graph, np.array([*found[1]], int)))


def _frank_wolfe(job: Job) -> Call:
    """Lu, Sidiropoulos and Konar's code, with the settings of their demo. It gives no vertices."""
    import networkx as nx

    module, size = import_module("fw_diag"), job.asked["max_size"]
    theirs = nx.Graph(zip(*(side.tolist() for side in _ends(job)), strict=True))
    matrix = nx.adjacency_matrix(theirs).astype(float)
    # It would read a file and convert it within the call, which is no part of its algorithm.
    vars(module)["build_graph"] = lambda _: theirs
    vars(module)["nx"] = SimpleNamespace(number_of_nodes=len, adjacency_matrix=lambda _: matrix)
    return Call(partial(module.fw_diag, "", size, 1, 200), lambda twice: float(twice / (2 * size)))


_of_networkx = partial(Contestant, library="networkx", sweep=each(check_iterations))
BACKEND = _of_networkx(partial(_networkx, backend="dsdbench"), ours=True, compiles=True)
LIBRARIES = {
    "networkit": Contestant(_networkit, threaded=True, library="networkit"),
    "networkit-read": Contestant(_networkit_read, "read", library="networkit"),
    "igraph": Contestant(_igraph, library="igraph"),
    "igraph-read": Contestant(_igraph_read, "read", library="igraph"),
    "frank-wolfe": Contestant(_frank_wolfe, library="fw_diag", answers=frozenset({"size"})),
    "networkx": _of_networkx(_networkx),
    "networkx-greedy++": _of_networkx(partial(_networkx, method="greedy++")),
}
