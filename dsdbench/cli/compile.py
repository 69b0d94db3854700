"""`dsdbench compile`, and telling the user what any command is waiting for the compiler for."""

import logging
import math
import multiprocessing
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from dsdbench import api
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.kernels import cache, interpreter, jit
from dsdbench.limits import available_cores
from dsdbench.options import REWEIGHTS
from dsdbench.question import Question

log = logging.getLogger("dsdbench")

_PURPOSES = {"readers": "read a file", "graph": "build a graph", "cluster": "run on a cluster"}
_SIZE = 120**2  # vertices: enough to need renumbering for the cache
# Kernels are compiled apart for each family. Each has forms of a row, and ways to read them.
_PLAIN, _WEIGHTED = "{u} {v}\n", '"{u}","{v}",{w}.5\n'
_FAMILIES: dict[str, list[tuple[str, dict[str, Any]]]] = {
    "plain graphs": [(_PLAIN, {}), ("n{u},n{v}\n", {})],
    "weights or repeats": [(_WEIGHTED, {"weight": 3}), (_PLAIN, {"repeats": "count"})],
    "costs or direction": [(_PLAIN, {"cost": True}), (_PLAIN, {"directed": True})],
    "weights with costs or direction": [
        (_WEIGHTED, {"weight": 3, "cost": True}),
        (_WEIGHTED, {"weight": 3, "directed": True}),
    ],
}


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """A context in which each stage that has to be compiled is named."""
    told: set[str] = set()

    def announce(kernel: jit.Kernel, _: Any, interpreted: bool) -> None:
        purpose = _PURPOSES.get(kernel.__module__.split(".")[1], "solve it")
        if not interpreted and purpose not in told:
            advice = "" if told else " (`dsdbench compile` does every kind ahead)"
            log.info("compiling the kernels that %s, for this kind of input%s", purpose, advice)
            told.add(purpose)

    with jit.watched(announce):
        yield


def compile_all(_: Namespace) -> None:
    """Ask every question of small graphs of every kind, which leaves their kernels in the cache."""
    cache.folder().mkdir(parents=True, exist_ok=True)  # if this fails, it is better now
    context = multiprocessing.get_context("spawn")
    with context.Pool(min(available_cores(), len(_FAMILIES))) as pool:
        print(
            f"compiling for {len(_FAMILIES)} families of graphs; it takes some minutes", flush=True
        )
        for family, unsaved in zip(_FAMILIES, pool.imap(compile_family, _FAMILIES), strict=True):
            if unsaved:
                raise InputError(
                    f"compiled kernels cannot be saved ({unsaved[0]}); "
                    "NUMBA_CACHE_DIR names another folder"
                )
            print(f"ready: {family}", flush=True)
    print(f"The kernels are in {cache.folder()}")


def compile_family(family: str) -> list[str]:
    """Returns the causes, if kernels could not be saved."""
    interpreter.allowance = 0
    log.setLevel(logging.ERROR)  # the notes on these graphs are of no interest
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph")
        for rows, (form, options) in product(_shapes(), _FAMILIES[family]):
            path.write_text(
                "".join(form.format(u=u, v=v, w=50 + u % 2) for u, v in rows + rows[:1])
            )
            if options.get("cost"):
                options = options | {"cost": {v: 50 + v % 2 for row in rows for v in row}}
            _ask_everything(api.read_graph(path, **options), path.with_suffix(".json"))
        path.write_text("".join(f"n{v},m{v}\n" for v in range(20 * _SIZE)))  # outgrows a table
        api.read_graph(path, threads=1)
        api.read_graph(path, bipartite=True)
        path.write_text("0 9\n")  # has gaps among its ids
        api.read_graph(path)
        path.write_text("3 2\n2\n1 3\n2\n")
        api.read_graph(path, format="metis")
    if family == "weights or repeats":  # which has most of the kernels that these need
        _ask_of_cliques_and_changes()
    return cache.unsaved


def _ask_of_cliques_and_changes() -> None:
    from dsdbench.changing.dynamic import DynamicGraph  # not above: every command imports this file

    rows = [(u, v, u + v) for u in range(6) for v in range(u)]
    api.densest_subgraph([row[:2] for row in rows], clique=3)
    api.decompose([row[:2] for row in rows], clique=3)
    str(api.densest_subgraph(rows, hyperedges=True))
    for how in REWEIGHTS:
        api.dense_groups([row[:2] for row in rows], 2, reweight=how, refine=True)
    api.dense_groups([(0, 1), (2, 3)], 2).to_dataframe()
    api.timeline(rows, time=3, window=5).members()
    changing = DynamicGraph(row[:2] for row in rows)
    changing.densest()
    changing.remove_edges([(1, 0)])
    changing.densest()


def _shapes() -> Iterator[list[tuple[int, int]]]:
    """A small world, a mesh and a strip, each large enough to be told from the others."""
    random = Random(0)
    yield [(int(_SIZE * random.random() ** 2), random.randrange(_SIZE)) for _ in range(6 * _SIZE)]
    for width in (math.isqrt(_SIZE), 2):
        label = random.sample(range(_SIZE), _SIZE)
        across = [(v, v + 1) for v in range(_SIZE) if (v + 1) % width]
        along = [(v, v + width) for v in range(_SIZE - width)]
        yield [(label[u], label[v]) for u, v in across + along]


def _ask_everything(graph: Graph, certificate: Path) -> None:
    for name in ALGORITHMS:
        if name != "goldberg" and Question.of(name).allows(*network_of(graph).words):  # no kernels
            api.densest_subgraph(graph, name)
    api.densest_subgraph(graph).save_certificate(certificate)
    if not graph.directed:
        api.core_numbers(graph)
        for local in (False, True):
            api.dense_groups(graph, 2, local=local)
        size, seed = len(api.densest_subgraph(graph).vertices), [network_of(graph).keys[0]]
        api.densest_subgraph(graph, around=seed).save_certificate(certificate)
        for limits in ({"min_size": size + 1}, {"max_size": 6}):
            for near in ({}, {"around": seed, "hops": _SIZE}, {"around": seed, "hops": 3}):
                with suppress(InputError):  # there are too few vertices
                    asked: dict[str, Any] = limits | near
                    api.densest_subgraph(graph, iterations=1, **asked)
        api.decompose(graph).save_certificate(certificate)
