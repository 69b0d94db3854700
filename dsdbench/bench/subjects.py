"""A graph of a run, and what to measure on it."""

import logging
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.api import load_dataset
from dsdbench.bench import paper
from dsdbench.bench.contestants.protocol import Task, features
from dsdbench.bench.contestants.registry import OURS, expand, resolve, split
from dsdbench.bench.judge import compile_for, refusal
from dsdbench.bench.provenance import fingerprint
from dsdbench.bench.records import PLAIN, About, Case, Entrant
from dsdbench.datasets import catalogue
from dsdbench.datasets.catalogue import STAND_IN, Dataset
from dsdbench.errors import DatasetUnavailable
from dsdbench.graph.csr import Graph, network_of
from dsdbench.options import Reading
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")

_ITERATIONS = (3, 30, 100)  # besides the default, to draw a curve


class Subject(NamedTuple):
    graph: About
    edges: int
    reading: Reading  # under which the entrants are timed
    entrants: list[Entrant]
    extras: list[Case]  # untimed; one without a method asks for a reading's counts
    refusals: dict[str, str]  # why a method cannot take it
    stored: Path | None = None  # a pickle, if the suites cannot load it by name
    watched: Sequence[str] = ()  # the methods whose serial time and extra memory are wanted
    swept: Sequence[str] = ()  # a peer's options, tried in turn on all cores until they get slower
    once: bool = False  # one call is timed, on all cores, and may take ten times the limit

    @property
    def readings(self) -> list[Reading]:
        return sorted({self.reading, *(case.reading for case in self.extras)}, key=str)


def default_methods() -> list[str]:
    methods = [method for name in ALGORITHMS if name != "goldberg" for method in expand(name)]
    iterative = [name for name, known in ALGORITHMS.items() if known.option == "iterations"]
    return methods + [f"{name}@{count}" for name in iterative for count in _ITERATIONS]


def named(name: str, dataset: bool) -> About:
    """A dataset or a file, as far as its name tells."""
    if not dataset:
        return About(one_line(name), one_line(name), "file")
    kind = "synthetic" if catalogue.is_synthetic(name) else "real"
    return About(name, catalogue.label_of(name), kind)


def real_or_stand_in(name: str, missing: list[str]) -> tuple[About, Graph]:
    """One of the paper's graphs, or its stand-in with the reason in `missing`."""
    try:
        return named(name, True), load_dataset(name)
    except DatasetUnavailable as error:
        missing.append(str(error))
    log.warning("%s is missing, so a synthetic stand-in takes its place", name)
    return named(STAND_IN + name, True), load_dataset(STAND_IN + name)


def for_paper(dataset: Dataset, missing: list[str]) -> Subject:
    about, graph = real_or_stand_in(dataset.name, missing)
    names = [*paper.ALGORITHMS, *[paper.REFERENCE] * (not dataset.large)]
    entrants = [Entrant(method) for name in names for method in expand(name)]
    extras = [*map(Case, paper.PLAIN_METHODS), *paper.needs(about.name)]
    about = about._replace(fingerprint=fingerprint(graph))
    return Subject(about, int(graph.num_edges), PLAIN, entrants, extras, {})


def for_bench(about: About, graph: Graph, methods: Sequence[str], copy: Path) -> Subject:
    """Any graph. It is copied to a file for the suites, so it is parsed only once."""
    with open(copy, "wb") as stream:
        pickle.dump(graph, stream, pickle.HIGHEST_PROTOCOL)
    parts = graph.labels, *vars(network_of(graph).structure).values()
    has, size = sorted(features(graph)), sum(getattr(part, "nbytes", 0) for part in parts)
    about = about._replace(fingerprint=fingerprint(graph), features=has, array_bytes=size)
    entrants = [Entrant(m, resolve(m).task, split(m)[0] in {*ALGORITHMS, *OURS}) for m in methods]
    reading = Reading(graph.loops, graph.repeats)
    extras = [Case("exact", reading)] * any(entrant.task == Task.DENSEST for entrant in entrants)
    tried = dict.fromkeys([*methods, *(case.method for case in extras)])
    refusals = {method: why for method in tried if (why := refusal(method, graph))}
    for method in tried.keys() - refusals:
        compile_for(method, graph)
    return Subject(about, int(graph.num_edges), reading, entrants, extras, refusals, copy)
