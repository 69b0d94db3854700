"""What a user waits for: start-up, whole files, and the NetworkX backend."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from dsdbench.api import densest_subgraph, load_dataset, read_graph
from dsdbench.bench.race.programs import write_edges
from dsdbench.bench.race.timing import against, best, milliseconds, table, timed
from dsdbench.bench.report.table import Entry, Table
from dsdbench.bench.subjects import real_or_stand_in
from dsdbench.datasets.catalogue import DATASETS, STAND_IN, label_of
from dsdbench.graph.csr import network_of
from dsdbench.graph.export import edge_list

_PEAK = (
    "import sys; from dsdbench.cli import main; from dsdbench.bench.race.timing import resident; "
    "status = main(sys.argv[1:]); print(resident()); sys.exit(status)"
)


def _python(*args: str, **variables: str) -> str:
    command = [sys.executable, *args]
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=True
    ).stdout


def _under(value: float, limit: float, unit: str) -> list[Any]:
    return [
        Entry(f"{value:.3g} {unit}", "" if value < limit else "missed"),
        f"under {limit:g} {unit}",
    ]


def _write_rows(path: Path, first: Any, second: Any, prefix: str) -> None:
    with open(path, "w") as stream:
        for at in range(0, len(first), 1 << 20):
            rows = zip(
                first[at : at + (1 << 20)].tolist(),
                second[at : at + (1 << 20)].tolist(),
                strict=True,
            )
            stream.writelines(f"{prefix}{u},{prefix}{v}\n" for u, v in rows)


def everyday(small: bool) -> list[Table]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        label, _, graph = real_or_stand_in(DATASETS["ca-GrQc"], [])
        write_edges(graph, path)
        solve = timed(
            partial(_python, "-m", "dsdbench", "solve", str(path), NUMBA_CACHE_DIR=folder)
        )
        rows.append([f"First solve of {label}, compiling", *_under(solve(), 40, "s")])
        t = best(
            {"solve": solve, "help": timed(partial(_python, "-m", "dsdbench", "--help"))}, 10, 5
        )
        rows += [
            ["The same again", *_under(t["solve"], 1.5, "s")],
            ["--help", *_under(t["help"], 0.3, "s")],
        ]

        name = STAND_IN + "as-skitter"
        first, second = edge_list(network_of(load_dataset(name)))[:2]
        order = np.random.default_rng(0).permutation(len(first))
        for prefix, what in (("", "numbers"), ("account_", "names")):
            _write_rows(path, first[order], second[order], prefix)
            seconds = best({0: timed(partial(read_graph, path))}, 10, 5)[0]
            rows.append(
                [
                    f"Reading {len(order):,} shuffled rows of {what} ({label_of(name)})",
                    f"{seconds:.3g} s",
                    "",
                ]
            )

        name = name if small else STAND_IN + "com-Orkut"
        write_edges(load_dataset(name), path)
        peak = int(_python("-c", _PEAK, "solve", str(path)).split()[-1])
        what = (
            f"Peak memory to read and solve {path.stat().st_size / 1e9:.1f} GB of "
            f"text ({label_of(name)})"
        )
        rows.append([what, *_under(peak / 1e9, 3.5, "GB")])

    label, _, graph = real_or_stand_in(DATASETS["email-Enron"], [])
    solver = partial(nx.approximation.densest_subgraph, graph.to_networkx())
    with nx.config(cache_converted_graphs=False):
        t = best(
            {name: timed(partial(solver, backend=name)) for name in ("networkx", "dsdbench")}, 6, 7
        )
    what = (
        f"NetworkX backend on {label}, with conversion: {milliseconds(t['dsdbench'])} ms against "
    )
    rows.append(
        [f"{what}{milliseconds(t['networkx'])}", against(t["networkx"] / t["dsdbench"], 10), "10×"]
    )

    graphs = [real_or_stand_in(dataset, []) for dataset in DATASETS.values() if not dataset.large]
    seconds, label = max(
        (densest_subgraph(graph, "goldberg").seconds, label) for label, _, graph in graphs
    )
    rows.append(
        [f"goldberg at its slowest on the small graphs ({label})", *_under(seconds, 30, "s")]
    )
    return [table("everyday", "Whole commands", ["What", "Measured", "Target"], rows)]
