"""`dsdbench compile`, and telling the user what any command is waiting for the compiler for."""

import logging
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from numba.core import event

from dsdbench import api
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph
from dsdbench.kernels import cache, interpreter, jit

log = logging.getLogger("dsdbench")

_PURPOSES = {"readers": "read a file", "graph": "build a graph", "cluster": "run on a cluster"}
_SIDE = 70  # of a grid with enough vertices to be taken for a mesh, and enough names to be sorted


class _Announcer(event.Listener):
    def __init__(self) -> None:
        self._told: set[str] = set()

    def on_start(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if dispatcher not in jit.KERNELS:
            return
        purpose = _PURPOSES.get(dispatcher.py_func.__module__.split(".")[1], "solve it")
        if purpose not in self._told:
            advice = "" if self._told else " (`dsdbench compile` does every kind ahead)"
            log.info("compiling the kernels that %s, for this kind of input%s", purpose, advice)
            self._told.add(purpose)

    def on_end(self, _: Any) -> None:
        pass


def announcing_compilation() -> Any:
    """A context in which each stage that has to be compiled is named."""
    return event.install_listener("numba:compile", _Announcer())


def compile_all(_: Namespace) -> None:
    """Ask every question of a small graph of every kind, which leaves its kernels in the cache."""
    interpreter.allowance = 0
    level = log.level
    with tempfile.TemporaryDirectory() as scratch:
        for kind, path, options in _samples(Path(scratch)):
            print(f"compiling for {kind}", flush=True)
            log.setLevel(logging.ERROR)  # the notes on these graphs are of no interest
            try:
                _ask_everything(api.read_graph(path, **options), path.with_suffix(".json"))
            finally:
                log.setLevel(level)
            if cache.unsaved:
                raise InputError(
                    f"compiled kernels cannot be saved ({cache.unsaved[0]}); "
                    "NUMBA_CACHE_DIR names another folder"
                )
    count = sum(len(kernel.signatures) for kernel in jit.KERNELS)
    print(f"{count} kernels are ready in {cache.folder()}")


def _samples(folder: Path) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    """Each kind of graph, a file of it, and how to read that."""
    cells = range(_SIDE * _SIDE)
    grid = [(v, v + step) for v, step in product(cells, (1, _SIDE)) if v + step in cells]
    clique = [(u + 2 * len(cells), v + 2 * len(cells)) for u in range(9) for v in range(u)]
    rows = [*grid, *clique, (0, 2 * len(cells))]
    files = {
        "numbers.txt": (f"{u} {v}\n" for u, v in rows),
        "quoted.csv": (f'"{u}","{v}",{1 + u % 3}.5\n' for u, v in rows),
        "names.csv": (f"n{u},n{v}\n" for u, v in rows + rows[:1]),
    }
    for name, lines in files.items():
        (folder / name).write_text("".join(lines))
    plain, weighted, named = (folder / name for name in files)
    weight, cost = {"weight": 3}, {"cost": {v: 1 + v % 2 for row in rows for v in row}}
    yield "plain graphs", plain, {}
    yield "names and repeated edges", named, {"repeats": "count"}
    yield "weights", weighted, weight
    yield "costs", plain, cost
    yield "weights with costs", weighted, weight | cost
    yield "direction", plain, {"directed": True}
    yield "weights with direction", weighted, weight | {"directed": True}


def _ask_everything(graph: Graph, certificate: Path) -> None:
    from dsdbench.results.certificate.prove import write_certificate, write_decomposition

    weighted = graph.weighted or graph.costs is not None
    for name, algorithm in ALGORITHMS.items():
        able = algorithm.weighted >= weighted and algorithm.directed >= graph.directed
        if able and name != "goldberg":  # which has no kernels of its own
            api.densest_subgraph(graph, name)
    write_certificate(graph, api.densest_subgraph(graph), certificate, 1, None)
    if not graph.directed:
        api.core_numbers(graph)
        for local in (False, True):
            api.dense_groups(graph, 2, local=local)
        write_decomposition(graph, api.decompose(graph), certificate, 1, None)
