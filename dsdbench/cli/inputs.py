"""From a command's arguments to a graph."""

import logging
import os
from argparse import Namespace
from dataclasses import asdict, fields

from dsdbench.api import as_graph, load_dataset, read_graph
from dsdbench.datasets import catalogue
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints

log = logging.getLogger("dsdbench")


def reading_of(args: Namespace) -> Reading:
    return Reading.of(args.loops, args.repeats, args.weight is not None, args.directed)


def hints_of(args: Namespace) -> Hints:
    return Hints(**{field.name: getattr(args, field.name) for field in fields(Hints)})


def dataset_named(name: str) -> str | None:
    """The dataset that an argument means. A file of that name comes first."""
    if os.path.isfile(name) or name == "-":
        return None
    dataset = catalogue.find(name)
    if dataset is None and not os.path.exists(name):
        raise InputError(f"{name}: no such file, nor a dataset (`dsdbench datasets` lists those)")
    return dataset


def open_graph(
    name: str, reading: Reading, hints: Hints, threads: int | None = None, cost: str | None = None
) -> Graph:
    if (dataset := dataset_named(name)) is None:
        return read_graph(
            name,
            reading.loops,
            reading.repeats,
            threads=threads,
            cost=cost,
            directed=reading.directed,
            **asdict(hints),
        )
    if hints.bipartite:
        raise InputError(f"the dataset {dataset} has no two sides: leave out --bipartite")
    for name, value in asdict(hints).items():
        if name not in ("weight", "bipartite", "decimal") and value != getattr(Hints, name):
            log.warning("--%s has no effect on the dataset %s", name.replace("_", "-"), dataset)
    weight = None if hints.weight is None else str(hints.weight)
    graph = load_dataset(
        dataset, reading.loops, reading.repeats, weight=weight, directed=reading.directed
    )
    if catalogue.is_synthetic(dataset):
        log.info("%s is a synthetic graph", dataset)
    for note in graph.notes:
        log.info(note)
    return as_graph(graph, bipartite=hints.bipartite, cost=cost, decimal=hints.decimal)
