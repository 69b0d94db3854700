"""From a command's arguments to a graph."""

import logging
from argparse import Namespace
from collections.abc import Iterable

from dsdbench import sources
from dsdbench.datasets import catalogue
from dsdbench.graph.csr import Graph, network_of

log = logging.getLogger("dsdbench")


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        log.warning(note)


def told(name: str, graph: Graph) -> Graph:
    """The graph that an argument names, once its notes are passed on."""
    if (dataset := sources.dataset_named(name)) and catalogue.is_synthetic(dataset):
        log.info("%s is a synthetic graph", dataset)
    tell(network_of(graph).notes)
    return graph


def open_graph(name: str, args: Namespace) -> Graph:
    return told(name, sources.open_graph(name, sources.Wanted.of(vars(args))))
