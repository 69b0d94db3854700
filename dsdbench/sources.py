"""From whatever a caller names (a file, a dataset or an object) to its graph, or to its rows."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from dsdbench.datasets import catalogue
from dsdbench.errors import InputError, MissingFile
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, graph_of, network_of
from dsdbench.graph.edges import Edges
from dsdbench.options import Reading, check_threads
from dsdbench.readers.hints import Hints, Request

_HINTS = [field.name for field in fields(Hints)]
_OTHERS = "loops", "repeats", "directed", "cost", "threads"
_KEPT = "weight", "bipartite", "decimal"  # the hints that mean something for a dataset or a `Graph`
_TIMED = {"time", "dayfirst", "spans", "time_format"}
OPTIONS = frozenset((*_HINTS, *_OTHERS)) - _TIMED


@dataclass(frozen=True)
class Wanted:
    """How a caller wants a source read. None leaves an option to its default, or to a `Graph`."""

    hints: Hints
    loops: str | None = None
    repeats: str | None = None
    directed: bool | None = None
    cost: Any = None
    threads: int | None = None

    @staticmethod
    def of(given: Mapping[str, Any]) -> "Wanted":
        """From a function's arguments or a command's, of which it takes those that it knows."""
        weight = given.get("weight")
        if callable(weight) or not isinstance(weight, Hashable):
            raise InputError(
                "weight is the name of a column or an attribute that holds the weights, "
                f"not a {type(weight).__name__}"
            )
        hints = Hints(**{name: given[name] for name in _HINTS if name in given})
        return Wanted(hints, *map(given.get, _OTHERS))

    @property
    def reading(self) -> Reading:
        weighted = self.hints.weight is not None
        return Reading.of(self.loops or None, self.repeats or None, weighted, bool(self.directed))

    @property
    def layout(self) -> list[str]:
        """The hints that are given, and are about a table or a file."""
        given = (x for x in _HINTS if getattr(self.hints, x) is not getattr(Hints, x))
        return [name for name in given if name not in _KEPT]


def dataset_named(source: Any) -> str | None:
    """The dataset that a source means. A file of that name comes first."""
    if not isinstance(source, str) or os.path.isfile(source) or source == "-":
        return None
    dataset = catalogue.find(source)
    if dataset is None and not os.path.exists(source):
        raise MissingFile(
            f"{source}: no such file, nor a dataset (`dsdbench datasets` lists those)"
        )
    return dataset


def open_graph(source: Any, wanted: Wanted) -> Graph:
    """Its notes say what was decided, and are for the caller to pass on."""
    if isinstance(source, Graph):
        _check_same(source, wanted)
        graph = source
    else:
        if dataset := dataset_named(source):
            graph = open_dataset(dataset, wanted)
        else:
            edges, notes = read_rows(source, wanted)
            graph = build_graph(edges, wanted.reading, check_threads(wanted.threads), tuple(notes))
        title, column = dataset or title_of(source), str(wanted.hints.weight)
        graph = graph_of(replace(network_of(graph), title=title, weight_column=column))
    if wanted.cost is None:
        return graph
    from dsdbench.readers.costs import add_costs

    return add_costs(graph, wanted.cost, source, wanted.hints.decimal)


def title_of(source: Any) -> str:
    return os.path.basename(source) if isinstance(source, str | os.PathLike) else ""


def read_rows(source: Any, wanted: Wanted) -> tuple[Edges, list[str]]:
    """Those of a file or an object, and what was decided about them."""
    threads, directed = check_threads(wanted.threads), wanted.reading.directed
    if isinstance(source, str | os.PathLike):
        from dsdbench.readers.files import read_edges

        return read_edges(source, wanted.hints, threads, None, directed)
    from dsdbench.readers.objects import edges_of

    if unfit := set(wanted.layout) - {"columns", "separator", *_TIMED}:
        raise InputError(f"{min(unfit)} is for a file, not for a {type(source).__name__}")
    request = Request(wanted.hints, threads, directed)
    return edges_of(source, request), request.notes


def open_dataset(name: str, wanted: Wanted) -> Graph:
    from dsdbench.datasets.cache import load

    name, weight = catalogue.canonical(name), wanted.hints.weight
    if wanted.hints.bipartite:
        raise InputError(f"the dataset {name} has no two sides: leave out --bipartite")
    network = network_of(load(name, wanted.reading, None if weight is None else str(weight)))
    notes = [f"--{x.replace('_', '-')} has no effect on the dataset {name}" for x in wanted.layout]
    return graph_of(replace(network, notes=(*notes, *network.notes), title=name))


def _check_same(graph: Graph, wanted: Wanted) -> None:
    weighted = None if wanted.hints.weight is None else True
    asked = wanted.loops, wanted.repeats, wanted.hints.bipartite, wanted.directed, weighted
    own = graph.loops, graph.repeats, graph.bipartite, graph.directed, graph.weighted
    if wanted.layout or any(x not in (None, y) for x, y in zip(asked, own, strict=True)):
        raise InputError(
            "a Graph is already read: give loops, repeats, columns, weight, bipartite and "
            "directed to its reader"
        )


def open_certified(source: Any, proof: Mapping[str, Any], wanted: Wanted) -> Graph:
    """Read as a certificate says, except where the caller says otherwise."""
    if isinstance(source, Graph):
        return open_graph(source, wanted)
    if proof["costs"] and wanted.cost is None:
        raise InputError("the certificate is for a graph with costs: give the same --cost")
    own = {x: proof[x] for x in ("weight", "bipartite") if getattr(wanted.hints, x) is None}
    reading = wanted.loops or proof["loops"], wanted.repeats or proof["repeats"]
    directed = wanted.directed or proof["kind"] == "directed"
    hints = replace(wanted.hints, **own)
    return open_graph(source, Wanted(hints, *reading, directed, wanted.cost, wanted.threads))
