"""`make specialists`: trusses, nuclei, connectivity, cliques and plexes against the C++ codes.

A variable names each program, as docs/performance.md says. One that is absent is left out. Neither
side's reading is timed, and a peer's time is the best of three on its own clock.
"""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import dsdbench as d
from benchmarks.records import arguments, seconds, store

GRAPHS = (
    *("ca-HepPh", "facebook_combined", "email-Enron", "wiki-Vote", "soc-Epinions1", "loc-gowalla"),
    *("com-dblp", "cit-HepPh", "cnr-2000", "USA-road-NY", "fe_ocean", "fe_rotor"),
)
LIMIT = 5  # seconds for a peer's run. One that takes longer is not counted


class Race(NamedTuple):
    ours: Callable[..., Any]
    variable: str
    flags: str  # {} is the folder of the graph's files
    clock: str  # finds the time in what it prints
    unit: float = 1
    parallel: bool = False


_NUCLEUS = (
    "-s -rounds 1 --rClique 3 --sClique 4 --numberOfLevels TWO_LEVEL --inverseIndexMap "
    "STORED_POINTERS --relabel --updateAggregation LIST_BUFFER {}/graph.adj"
)
RACES = {
    "truss": Race(d.truss_numbers, "TRUSS", "{} org", r"Five\): +([\d.]+)", parallel=True),
    "nucleus": Race(
        d.nucleus_numbers, "NUCLEUS", _NUCLEUS, r"### Running Time: (\S+)", parallel=True
    ),
    "connectivity": Race(
        d.connectivity_numbers, "ECO", "-g {} -a eco-decompose-dcs", r"I/O: ([\d,]+)", 1e-6
    ),
    "clique": Race(d.maximum_clique, "MCBRB", "MC-BRB {}", r"Time: ([\d,]+)", 1e-6),
} | {
    f"{k}-plex": Race(
        partial(d.maximum_clique, plex=k), "KPEX", f"{{}}/graph.bin {k}", r"kPEX time: (\S+)"
    )
    for k in (2, 3, 5)
}


def write(graph: Any, folder: Path) -> None:
    size, arcs = graph.num_vertices, len(graph.neighbors)
    head = np.r_[4, size, arcs, np.diff(graph.offsets)].astype(np.uint32).tobytes()
    lists = graph.neighbors.astype(np.uint32).tobytes()
    for name, data in ("b_degree.bin", head), ("b_adj.bin", lists), ("graph.bin", head + lists):
        (folder / name).write_bytes(data)
    numbers = np.r_[size, arcs, graph.offsets[:-1], graph.neighbors].tolist()
    (folder / "graph.adj").write_text("\n".join(["AdjacencyGraph", *map(str, numbers), ""]))


def theirs(race: Race, folder: str, threads: int) -> float | None:
    command = [os.environ[f"DSDBENCH_{race.variable}"], *race.flags.format(folder).split()]
    variables = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "PARLAY_NUM_THREADS"), str(threads))
    spent: list[float] = []
    while len(spent) < 3 and sum(spent) < 1:
        try:
            printed = subprocess.check_output(
                command,
                cwd=folder,
                env=variables,
                text=True,
                stderr=subprocess.STDOUT,
                timeout=LIMIT,
            )
        except subprocess.SubprocessError:
            return None
        if not (found := re.findall(race.clock, printed)):
            return None
        spent.append(float(found[-1].replace(",", "")) * race.unit)
    return min(spent)


def raced(name: str, path: Path, only: list[str]) -> Iterator[dict[str, Any]]:
    graph = d.read_graph(path, loops="drop", repeats="merge")
    with tempfile.TemporaryDirectory() as folder:
        write(graph, Path(folder))
        for model, race in RACES.items():
            if f"DSDBENCH_{race.variable}" not in os.environ or not any(x in model for x in only):
                continue
            for threads in (1, 2) if race.parallel else (1,):
                answers: list[Any] = []
                ask = partial(race.ours, graph, threads=threads)
                ours = seconds(lambda: answers.append(ask()))  # noqa: B023
                row = {"model": model, "graph": name, "threads": threads, "ours": ours}
                ended = getattr(answers[-1], "optimal", True)
                yield row | {"peer": theirs(race, folder, threads), "ended": ended}


if __name__ == "__main__":
    files, asked = arguments(__doc__)
    for own in filter(files.__contains__, GRAPHS):
        store("specialists", raced(own, files[own], asked), ["model", "graph", "threads"])
