"""The race itself: dsdbench and each peer on the same simple graph, in the same run."""

import logging
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from dsdbench.api import core_numbers, densest_subgraph, read_graph
from dsdbench.bench.race import peers, programs
from dsdbench.bench.race.programs import PeerFailed
from dsdbench.bench.race.timing import against, best, milliseconds, table, timed
from dsdbench.bench.report.table import Entry, Table
from dsdbench.bench.subjects import real_or_stand_in
from dsdbench.datasets.catalogue import DATASETS, canonical
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph
from dsdbench.limits import available_cores

log = logging.getLogger("dsdbench")

_CORES = ("PKC", "GBBS KCore", "NetworKit cores", "igraph cores", "NetworkX cores")
# Ours, the peers whose fastest it meets, and the ratio that it should reach on a large graph.
_HEATS = (
    ("bahmani", ("GBBS peeling",), 3),
    ("core_numbers", _CORES, 1.5),
    ("cbds", _CORES, 4),
    ("read", ("NetworKit read", "igraph read"), 5),
    ("exact", ("IPC",), 20),
    ("exact", ("NetworKit cores",), 1),
)
_SCALING = 1.5
Times = dict[tuple[str, int], float]


def _agree(name: str, theirs: object, ours: object) -> None:
    if theirs != ours:
        raise InputError(f"{name} found {theirs} where dsdbench found {ours}")


def ipc_time(graph: Graph, folder: Path) -> Callable[[], float]:
    """A measure of IPC that also checks its answer, to its four decimals."""
    programs.write_edges(graph, folder / "ipc", first=1, counts=True)
    optimum = densest_subgraph(graph).density

    def measure() -> float:
        seconds, density = programs.ipc(folder / "ipc")
        if not 0 <= optimum - density <= Fraction(2, 10_000):
            _agree("IPC", density, optimum)
        return seconds

    return measure


def _measures(
    graph: Graph, folder: Path, teams: list[int], large: bool
) -> Iterator[dict[Any, Any]]:
    """Groups of measures, by name and threads. A group's memory is freed before the next."""
    text = folder / "edges.txt"
    programs.write_edges(graph, text)
    top = int(core_numbers(graph).array.max())
    found = float(densest_subgraph(graph, "bahmani").density)

    def gbbs(name: str, threads: int) -> float:
        seconds, answer = programs.gbbs(name, folder / "gbbs", threads, 2 if large else 5)
        _agree(name, f"{answer:.4g}", f"{top if name == 'GBBS KCore' else found:.4g}")
        return seconds

    group: dict[Any, Any] = {}
    densest_subgraph(graph)  # compiling must not use up a measure's time
    for t in teams:
        for name in ("bahmani", "cbds", "exact"):
            group[name, t] = timed(partial(densest_subgraph, graph, name, threads=t))
        group["core_numbers", t] = timed(partial(core_numbers, graph, t))
    yield group
    yield {("read", t): timed(partial(read_graph, text, threads=t)) for t in teams}
    for name in filter(programs.find, ("GBBS peeling", "GBBS KCore")):
        programs.write_gbbs(graph, folder / "gbbs")
        yield {(name, t): partial(gbbs, name, t) for t in teams}
    if programs.find("PKC"):
        programs.write_edges(graph, folder / "pkc", counts=True)
        yield {("PKC", t): partial(programs.pkc, folder / "pkc", t) for t in teams}
    if programs.find("IPC"):
        yield {("IPC", 1): ipc_time(graph, folder)}
    if peers.version("networkit"):
        yield {("NetworKit read", 1): timed(partial(peers.networkit_read, text, teams[-1]))}
        theirs = peers.networkit_graph(graph)
        _agree("NetworKit", peers.networkit_cores(theirs, teams[-1]).maxCoreNumber(), top)
        yield {
            ("NetworKit cores", t): timed(partial(peers.networkit_cores, theirs, t)) for t in teams
        }
        del theirs
    if peers.version("igraph"):
        yield {("igraph read", 1): timed(partial(peers.igraph_read, text))}
    if not large:  # on a large graph these take minutes, and are the slowest
        if peers.version("igraph"):
            yield {("igraph cores", 1): timed(peers.igraph_graph(graph).coreness)}
        import networkx as nx

        yield {("NetworkX cores", 1): timed(partial(nx.core_number, graph.to_networkx()))}


def _race(graph: Graph, teams: list[int], large: bool, notes: list[str]) -> Times:
    times: Times = {}
    with tempfile.TemporaryDirectory() as folder:
        for group in _measures(graph, Path(folder), teams, large):
            ours = not next(iter(group))[0].startswith(("GBBS", "PKC", "IPC", "Net", "igraph"))
            try:
                times |= best(group, (16 if ours else 8) if large else 0.7, 25 if large else 100)
            except PeerFailed as error:
                notes.append(
                    f"{error}, on a graph of {int(graph.num_edges):,} edges; left out there."
                )
            group.clear()
    return times


def _row(label: str, times: Times, teams: list[int], heat: Any, large: bool) -> list[Any]:
    ours, rivals, target = heat
    row: list[Any] = [label, ours]
    for t in teams:
        # A peer may use fewer threads if that suits it better.
        theirs = [
            (s, name) for (name, threads), s in times.items() if name in rivals and threads <= t
        ]
        row.append(milliseconds(times[ours, t]))
        if theirs:
            seconds, name = min(theirs)
            row += [
                f"{milliseconds(seconds)} {name}",
                against(seconds / times[ours, t], target if large else 1),
            ]
        else:
            row += ["no peer", ""]
    gain = times[ours, 1] / times[ours, teams[-1]]
    return [
        *row,
        against(gain, _SCALING if large and ours != "exact" else 0) if teams[1:] else Entry(""),
    ]


def race(small: bool, only: list[str] | None = None) -> list[Table]:
    wanted = [canonical(name) for name in only] if only else DATASETS
    teams = sorted({1, min(2, available_cores()), available_cores()})
    notes = [
        f"{name} is left out: set {var}."
        for name, var in programs.VARIABLES.items()
        if not programs.find(name)
    ]
    for library in ("networkit", "igraph", "networkx"):
        version = peers.version(library)
        notes.append(
            f"{library} {version}." if version else f"{library} is left out: it is not installed."
        )
    rows: dict[bool, list[list[Any]]] = {False: [], True: []}
    every = []
    for dataset in DATASETS.values():
        if dataset.name in wanted and not (small and dataset.large):
            label, _, graph = real_or_stand_in(dataset, [])
            log.info("racing on %s", label)
            times = _race(graph, teams, dataset.large, notes)
            heats = _HEATS if dataset.large else _HEATS[:-1]
            rows[dataset.large] += [
                _row(label, times, teams, heat, dataset.large) for heat in heats
            ]
            every += [
                [label, name, t, milliseconds(seconds)] for (name, t), seconds in times.items()
            ]
    columns = ["Graph", "Ours"]
    for t in teams:
        columns += [f"ms, {t} thread{'s' * (t > 1)}", "Fastest peer, ms", "Ratio"]
    columns.append("Gain from threads")
    return [
        table("peers-large", "Large graphs", columns, rows[True]),
        table("peers-small", "Small graphs", columns, rows[False], " ".join(notes)),
        table("peers-times", "Every time", ["Graph", "What", "Threads", "ms"], every),
    ]
