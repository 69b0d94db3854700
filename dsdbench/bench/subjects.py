"""The graphs of a run, and the methods for each."""

import logging
from pathlib import Path

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.api import load_dataset
from dsdbench.bench import paper
from dsdbench.bench.contestants import expand
from dsdbench.bench.experiment import Subject
from dsdbench.bench.provenance import fingerprint
from dsdbench.bench.records import PLAIN
from dsdbench.datasets import catalogue
from dsdbench.datasets.catalogue import STAND_IN, Dataset
from dsdbench.errors import DatasetUnavailable
from dsdbench.graph import store
from dsdbench.graph.csr import Graph
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")


def our_methods(with_reference: bool) -> list[str]:
    names = [name for name in ALGORITHMS if with_reference or name != "goldberg"]
    return [method for name in names for method in expand(name)]


def real_or_stand_in(dataset: Dataset, missing: list[str]) -> tuple[str, str, Graph]:
    """The label, name and graph of a dataset, or of its stand-in with the reason in `missing`."""
    try:
        return dataset.label, dataset.name, load_dataset(dataset.name)
    except DatasetUnavailable as error:
        missing.append(str(error))
    log.warning("%s is missing, so a synthetic stand-in takes its place", dataset.name)
    name = STAND_IN + dataset.name
    return catalogue.label_of(name), name, load_dataset(name)


def for_paper(dataset: Dataset, missing: list[str]) -> Subject:
    label, name, graph = real_or_stand_in(dataset, missing)
    kind = "real" if name == dataset.name else "synthetic"
    extras = [(PLAIN, method) for method in paper.PLAIN_METHODS] + paper.needs(name)
    methods, edges = our_methods(not dataset.large), int(graph.num_edges)
    return Subject(name, label, kind, fingerprint(graph), edges, PLAIN, methods, extras)


def for_bench(graph: Graph, name: str, dataset: bool, methods: list[str], copy: Path) -> Subject:
    """Any graph. It is copied to a file that the suites can map, so it is parsed only once."""
    store.save(graph, copy)
    kind = (
        "synthetic" if dataset and catalogue.is_synthetic(name) else "real" if dataset else "file"
    )
    reading, name = f"{graph.repeats}/{graph.loops}", one_line(name)
    label, edges = catalogue.label_of(name) if dataset else name, int(graph.num_edges)
    return Subject(
        name, label, kind, fingerprint(graph), edges, reading, methods, [(reading, "exact")], copy
    )
