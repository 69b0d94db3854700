"""How time and memory change with a graph's shape and size, and how much of the time is serial."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from dsdbench.api import core_numbers, densest_subgraph, load_dataset
from dsdbench.bench.race import programs
from dsdbench.bench.race.rivals import ipc_time
from dsdbench.bench.race.timing import against, best, extra_memory, milliseconds, table, timed
from dsdbench.bench.report.table import Table
from dsdbench.bench.shapes import SHAPES, shape
from dsdbench.datasets.catalogue import DATASETS, STAND_IN, label_of
from dsdbench.datasets.synthetic import power_law
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges
from dsdbench.kernels import team
from dsdbench.limits import available_cores
from dsdbench.options import Reading

_KERNELS = ("bahmani", "core_numbers", "cbds", "exact")
_PAPER_CORES = 64


def _call(graph: Graph, name: str, threads: int | None = None) -> Callable[[], Any]:
    if name == "core_numbers":
        return partial(core_numbers, graph, threads)
    return partial(densest_subgraph, graph, name, threads=threads)


def shapes(small: bool) -> list[Table]:
    edges = 100_000 if small else 1_000_000
    rows = []
    for name in SHAPES:
        tenth, graph = shape(name, edges // 10), shape(name, edges)
        measures = {"tenth": timed(_call(tenth, "exact"))}
        measures |= {
            kind: timed(_call(graph, kind))
            for kind in ("exact", "core_numbers", "cbds++", "charikar")
        }
        measures["passes"] = timed(partial(densest_subgraph, graph, "bahmani", epsilon=0))
        with tempfile.TemporaryDirectory() as folder:
            if programs.find("IPC"):
                measures["IPC"] = ipc_time(graph, Path(folder))
            t = best(measures, 3, 3)
        ipc = (
            [milliseconds(t["IPC"]), against(t["IPC"] / t["exact"], 1 / 3)]
            if "IPC" in t
            else ["absent", ""]
        )
        peeling = (
            milliseconds(t[kind]) for kind in ("passes", "core_numbers", "cbds++", "charikar")
        )
        rows.append(
            [name, milliseconds(t["exact"]), f"{t['exact'] / t['tenth']:.0f}×", *ipc, *peeling]
        )
    columns = ["Synthetic shape", "exact", "Growth from a tenth", "IPC", "IPC ÷ exact"]
    columns += ["bahmani, ε = 0", "core_numbers", "cbds++", "charikar"]
    return [table("shapes", f"Milliseconds at {edges:,} edges", columns, rows)]


def growth(small: bool) -> list[Table]:
    rows = []
    for edges in (10**6, 10**7) if small else (10**6, 10**7, 10**8):
        pairs = power_law(edges // 10, edges, 100, seed=0)
        graph = build_graph(Edges(pairs, np.arange(edges // 10)), Reading(), available_cores())
        del pairs
        times = best({name: timed(_call(graph, name)) for name in _KERNELS}, 6, 5)
        memory = {name: extra_memory(_call(graph, name)) for name in _KERNELS}
        cells = (f"{1e9 * times[k] / edges:.1f} ns, {memory[k] / edges:.1f} B" for k in _KERNELS)
        rows.append(
            [
                f"{edges:,}",
                f"{(graph.offsets.nbytes + graph.neighbors.nbytes) / edges:.1f} B",
                *cells,
            ]
        )
    columns = ["Synthetic power-law edges", "The graph", *_KERNELS]
    return [table("growth", "Time and extra memory per edge", columns, rows)]


def _regions(call: Callable[[], Any]) -> tuple[float, float]:
    """The serial share of a call on one thread, and the speed-up if its teams scaled perfectly."""
    spans: list[tuple[float, int]] = []
    sizes, team_size, run = [1], Subgraph.team_size, team.run

    def sized(graph: Subgraph, threads: int, atomics: bool = False) -> int:
        sizes.append(team_size(graph, _PAPER_CORES, atomics))
        return 1

    def clocked(*args: Any) -> Any:
        began = time.perf_counter()
        result = run(*args)
        spans.append((time.perf_counter() - began, sizes[-1]))
        return result

    with patch.object(Subgraph, "team_size", sized), patch.object(team, "run", clocked):
        total = timed(call)()
    serial = total - sum(seconds for seconds, size in spans if size > 1)
    return serial / total, total / (
        serial + sum(seconds / size for seconds, size in spans if size > 1)
    )


def profile(small: bool) -> list[Table]:
    rows = []
    for name in [STAND_IN + d.name for d in DATASETS.values() if d.large][: 1 if small else None]:
        graph = load_dataset(name)
        size = graph.offsets.nbytes + graph.neighbors.nbytes
        kinds = (*_KERNELS, "cbds++", "greedy++")
        times = best(
            {"scan": timed(graph.neighbors.max)} | {k: timed(_call(graph, k, 1)) for k in kinds},
            4,
            5,
        )
        for kind in kinds:
            share, projected = sorted(_regions(_call(graph, kind, 1)) for _ in range(3))[1]
            memory = extra_memory(_call(graph, kind)) / size
            scans = f"{times[kind] / times['scan']:.1f} × {milliseconds(times['scan'])} ms"
            rows.append(
                [label_of(name), kind, scans, f"{memory:.0%}", f"{share:.1%}", f"{projected:.0f}×"]
            )
    columns = ["Graph", "Algorithm", "Scans, one thread", "Extra memory ÷ graph", "Serial share"]
    return [
        table(
            "profile",
            "Distance to the limits",
            [*columns, f"Projected for {_PAPER_CORES} cores"],
            rows,
        )
    ]
