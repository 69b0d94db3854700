"""Our own entries for the tasks other than the densest subgraph."""

import sys
import tempfile
from functools import partial

import dsdbench
from dsdbench.bench.contestants import process
from dsdbench.bench.contestants.handover import Layout, edge_file, table
from dsdbench.bench.contestants.protocol import Attempt, Contestant, Feature, Heat, Reply, Task

_WEIGHTS = frozenset({Feature.WEIGHTS})
_UNDIRECTED = frozenset(Feature) - {Feature.DIRECTION}


def _cores(heat: Heat) -> Attempt:
    return Attempt(partial(dsdbench.core_numbers, heat.graph, heat.threads))


def _decompose(heat: Heat) -> Attempt:
    call = partial(dsdbench.decompose, heat.graph, threads=heat.threads)
    return Attempt(call, lambda found: Reply(figure=float(next(iter(found.levels)).density)))


def _read(heat: Heat, names: bool = False, frame: bool = False) -> Attempt:
    layout, weight = Layout(shuffled=True, names=names), "weight" if heat.graph.weighted else None
    source = table(heat.graph, layout).to_pandas() if frame else edge_file(heat, layout)
    call = partial(dsdbench.as_graph, source, threads=heat.threads, weight=weight)
    return Attempt(call, lambda graph: Reply(figure=float(graph.num_edges)))


def _command(heat: Heat, first: bool = False) -> Attempt:
    """All of `dsdbench solve`. A first run has no compiled kernels."""
    path = edge_file(heat, Layout())

    def call() -> None:
        cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=heat.folder)} if first else {}
        process.run([sys.executable, "-m", "dsdbench", "solve", str(path)], cache, path, False)

    return Attempt(call)


_ours = partial(Contestant, threaded=True, compiles=True)
TASKS = {
    "core-numbers": _ours(_cores, Task.CORES, takes=frozenset({Feature.LOOPS, Feature.REPEATS})),
    "decompose": _ours(_decompose, Task.DECOMPOSE, takes=_UNDIRECTED),
    "read": _ours(_read, Task.READ, takes=_WEIGHTS),
    "read-names": _ours(partial(_read, names=True), Task.READ, takes=_WEIGHTS),
    "read-frame": _ours(partial(_read, frame=True), Task.READ, takes=_WEIGHTS),
    "read-frame-names": _ours(partial(_read, names=True, frame=True), Task.READ, takes=_WEIGHTS),
    "first-run": Contestant(partial(_command, first=True), Task.START, external=True),
    "later-run": Contestant(_command, Task.START, compiles=True, external=True),
}
