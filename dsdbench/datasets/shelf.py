"""A dataset's parsed graphs in the cache, a file for each reading that needs its own."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

from dsdbench.errors import InputError
from dsdbench.graph import store
from dsdbench.graph.build import reading_notes
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.network import Network, Structure
from dsdbench.options import Reading
from dsdbench.spelling import option

log = logging.getLogger("dsdbench")


@dataclass(frozen=True)
class Shelf:
    """A directed graph is stored as the plain graph between its source and target copies."""

    folder: Path
    name: str
    rows: int

    def get(self, reading: Reading, source: str | None) -> Graph | None:
        """The stored graph, if it is sound and, where `source` is given, was made from that."""
        try:
            path = self._path(_arcs(reading) if reading.directed else "merge")
            if source not in (None, store.header(path)["source"]):
                return None
            stored = network_of(store.load(path, Reading()))
            if reading.directed:
                return self._directed(stored, reading)
            if reading.repeats == "count" and _has_repeats(stored.structure):
                if source not in (None, store.header(self._path("count"))["source"]):
                    return None
                stored = network_of(store.load(self._path("count"), Reading()))
            return _read_as(stored, reading)
        except InputError as error:
            log.warning("%s; making it again", error)
        except OSError:
            pass
        return None

    def put(self, graphs: dict[str, Graph], source: str, reading: Reading) -> Graph:
        """Store a graph for each way with repeats that differs. Returns the one of `reading`."""
        for repeats, graph in graphs.items():
            self._save(graph, repeats, source)
        return _read_as(network_of(graphs.get(reading.repeats, graphs["merge"])), reading)

    def put_directed(self, graph: Graph, source: str) -> Graph:
        network = network_of(graph)
        copies = Graph(Network(network.structure, labels=network.labels, reading=Reading()))
        self._save(copies, _arcs(network.reading), source)
        return graph

    def _directed(self, copies: Network, reading: Reading) -> Graph:
        sides = Sides(copies.size // 2, ("sources", "targets"))
        notes = reading_notes(copies.structure, reading, sides)
        if loops := self.rows - copies.structure.rows:
            notes = (
                f"dropped {loops:,} loop{'s' if loops > 1 else ''} ({option('loops', 'count')} "
                "keeps them)",
                *notes,
            )
        return Graph(replace(copies, reading=reading, notes=notes, sides=sides, doubled=True))

    def _path(self, kind: str) -> Path:
        return self.folder / f"{self.name}.{kind}.graph"

    def _save(self, graph: Graph, kind: str, source: str) -> None:
        try:
            store.save(graph, self._path(kind), source)
        except OSError as error:
            log.warning("cannot cache %s in %s: %s", self.name, self.folder, error.strerror)


def _arcs(reading: Reading) -> str:
    return f"arcs-{reading.repeats}-{reading.loops}"


def _read_as(network: Network, reading: Reading) -> Graph:
    notes = reading_notes(network.structure, reading)
    return Graph(replace(network, reading=reading, notes=notes))


def _has_repeats(merged: Structure) -> bool:
    return merged.rows > len(merged.neighbors) // 2 + int(merged.loop_rows.sum())
