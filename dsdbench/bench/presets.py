"""`make peers` and `make speed`: the graphs and contestants behind the docs' figures."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dsdbench.api import load_dataset, read_graph
from dsdbench.bench import paper
from dsdbench.bench.contestants.programs import Absent
from dsdbench.bench.contestants.registry import resolve
from dsdbench.bench.records import About
from dsdbench.bench.shapes import SHAPES, shape
from dsdbench.bench.subjects import Subject, for_bench, named, real_or_stand_in
from dsdbench.datasets import catalogue
from dsdbench.datasets.catalogue import DATASETS, STAND_IN
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.limits import available_cores
from dsdbench.options import Reading

log = logging.getLogger("dsdbench")

_SMALL = [name for name, dataset in DATASETS.items() if not dataset.large]
_WEBS = ["cit-HepPh", "moby-thesaurus", "soc-Slashdot0902", "cnr-2000"]  # large, and directed
_LARGE = ["mdual", "Berkeley13", "Oklahoma97", "BioGRID", "ego-Twitter", "loc-gowalla", *_WEBS]
_ROUTES = ["OpenFlights", "USairport-2010", "Advogato"]  # weighted, and directed
_KERNELS = ["exact", "bahmani@0.05", "cbds", "core-numbers"]
_PEERS = ["ipc", "gbbs", "gbbs-greedy", "pkc", "gbbs-kcore", "networkit"]
_EXACTDF = [f"exactdf@{count}" for count in (10, 30, 100, 300, 1000)]
_BIG_GRID = 7_916_000  # edges, of 2,000 × 2,000 vertices less a hundredth
Found = tuple[About, Graph]


class Entry(NamedTuple):
    origin: str  # the name that --graph knows it by
    load: Callable[[], Found]
    methods: Sequence[str]
    watched: Sequence[str] = ()
    after: bool = False  # it is compared with the entry before it
    large: bool = False


@dataclass(frozen=True)
class Choice:
    """What the user asked of a preset."""

    folders: Sequence[Path]
    only: Sequence[str] = ()
    small: bool = False
    full: bool = False

    def real(self, name: str, **options: Any) -> Callable[[], Found]:
        def load() -> Found:
            files = [path for folder in self.folders for path in sorted(folder.glob(f"{name}.*"))]
            if files and name not in DATASETS:
                return About(name, name, "real", ""), read_graph(files[0], **options)
            if not catalogue.find(name):
                raise DatasetUnavailable(f"no folder that was given has a file {name}.*")
            return named(name, True), load_dataset(name, **options)

        return load


def _synthetic(label: str, graph: Graph) -> Found:
    return About(label, label, "synthetic", ""), graph


def _shape(name: str, edges: int) -> Found:
    return _synthetic(f"synthetic {name}, {edges:,} edges", shape(name, edges))


def _log_normal(load: Callable[[], Found]) -> Found:
    """σ = 0.5, since a heavier tail makes one edge the optimum. Weights have three decimals."""
    about, graph = load()
    edges = network_of(graph).edges()
    digits = np.ceil(1000 * np.random.default_rng(0).lognormal(0, 0.5, len(edges.pairs)))
    weights = Amounts(digits.astype(np.int64), np.full(len(digits), -3, np.int16))
    graph = build_graph(replace(edges, weights=weights), Reading(), available_cores())
    return _synthetic(f"{about.label}, synthetic weights", graph)


def _stand_in(name: str, directed: bool = False) -> Found:
    label = "directed " * directed + catalogue.label_of(STAND_IN + name)
    return _synthetic(label, load_dataset(STAND_IN + name, directed=directed))


def _paper(name: str) -> Callable[[], Found]:
    return partial(real_or_stand_in, name, [])


def _exact(choice: Choice) -> Iterator[Entry]:
    for name in _LARGE:
        yield Entry(name, choice.real(name), _KERNELS[:2] + _PEERS[:3], ["exact"])


def _small(choice: Choice) -> Iterator[Entry]:
    readers = ["read", "networkit-read", "igraph-read"]
    for name in _SMALL:
        yield Entry(name, _paper(name), [*_KERNELS, *_PEERS, "igraph", *readers])


def _stand_ins(choice: Choice) -> Iterator[Entry]:
    for name in paper.UNCHECKED:
        peers = _PEERS if name == paper.SKITTER or choice.full or choice.only else []
        yield Entry(name, _paper(name), _KERNELS + peers, _KERNELS, large=True)


def _shapes(choice: Choice) -> Iterator[Entry]:
    sizes = [(name, 100_000 if choice.small else 1_000_000) for name in SHAPES]
    for name, edges in [*sizes, ("grid less a hundredth", _BIG_GRID)]:
        large = edges == _BIG_GRID
        methods = ["exact"] if large and not choice.full else ["exact", "ipc"]
        yield Entry(name, partial(_shape, name, edges // 10), ["exact"], large=large)
        yield Entry(name, partial(_shape, name, edges), methods, after=True, large=large)


def _weighted(choice: Choice) -> Iterator[Entry]:
    for name in (*_ROUTES, "astro-ph-weighted", "lastfm-2k"):
        load = choice.real(name, weight="weight", bipartite=name == "lastfm-2k")
        yield Entry(name, load, ["exact", "ipc"])
    for name in _LARGE:
        yield Entry(name, partial(_log_normal, choice.real(name)), ["exact", "ipc"])


def _directed(choice: Choice) -> Iterator[Entry]:
    for name in (*_ROUTES, "wiki-Vote", "soc-Epinions1", *_WEBS):
        yield Entry(name, choice.real(name, directed=True), ["exact", "racd"])


def _decompose(choice: Choice) -> Iterator[Entry]:
    for name in _SMALL + _LARGE:
        yield Entry(name, choice.real(name), ["decompose", *_EXACTDF], large=name in _LARGE)


def _reading(choice: Choice) -> Iterator[Entry]:
    load = partial(_shape, "uniform random", 500_000 if choice.small else 5_000_000)
    yield Entry("reading", load, ["read", "read-names", "read-frame", "read-frame-names"])
    yield Entry("reading", partial(_log_normal, load), ["read", "read-frame"], after=True)


def _start(choice: Choice) -> Iterator[Entry]:
    yield Entry(paper.GRQC, _paper(paper.GRQC), ["first-run", "later-run"])


def _iterations(choice: Choice) -> Iterator[Entry]:
    curves = [f"{name}@{count}" for name in ("fista", "greedy++") for count in (1, 3, 10, 30, 100)]
    for name in ("ca-CondMat", paper.FACEBOOK, "email-Enron", "cit-HepPh", "Berkeley13", "mdual"):
        networkx = ["networkx@10", "backend"] * (name in ("ca-CondMat", paper.FACEBOOK))
        yield Entry(name, choice.real(name), ["exact", *curves, "fista@300", *networkx])


def _largest(choice: Choice) -> Iterator[Entry]:
    for directed in (False, True):
        load = partial(_stand_in, paper.LJ, directed)
        yield Entry(paper.LJ, load, ["exact"], ["exact"], directed, large=True)
    load = partial(_stand_in, paper.ORKUT)
    yield Entry(paper.ORKUT, load, ["decompose"], ["decompose"], large=True)


PRESETS = {
    "peers": {
        "exact": _exact,
        "small": _small,
        "weighted": _weighted,
        "directed": _directed,
        "decompose": _decompose,
        "shapes": _shapes,
        "stand-ins": _stand_ins,
    },
    "speed": {"start": _start, "reading": _reading, "iterations": _iterations, "largest": _largest},
}
PARTS = [part for preset in PRESETS.values() for part in preset]


def plan(preset: str, parts: Sequence[str], choice: Choice) -> list[tuple[str, Entry]]:
    """The entries that were chosen, each with its part."""
    known = PRESETS[preset]
    if strangers := [part for part in parts if part not in known]:
        raise InputError(f"{preset} has no part {strangers[0]!r}, only {', '.join(known)}")
    entries = [(part, entry) for part in parts or known for entry in known[part](choice)]
    only = {(catalogue.find(name) or name).removeprefix(STAND_IN) for name in choice.only}
    if strangers := sorted(only - {entry.origin for _, entry in entries}):
        raise InputError(f"these parts of {preset} have no graph {strangers[0]!r}")
    entries = [(part, entry) for part, entry in entries if not only or entry.origin in only]
    return [(part, entry) for part, entry in entries if not (choice.small and entry.large)]


def subjects(entries: Sequence[tuple[str, Entry]], copy: Path) -> Iterator[Subject]:
    """One at a time, in the same file. An absent graph or peer is left out, with a note."""

    @cache
    def present(name: str) -> bool:
        try:
            return bool(resolve(name))
        except Absent as error:
            log.warning("%s is left out: %s", name, error)
            return False

    before = ""
    for part, entry in entries:
        try:
            about, graph = entry.load()
        except DatasetUnavailable as error:
            log.warning("%s is left out: %s", entry.origin, error)
            continue
        methods = [method for method in entry.methods if present(method.partition("@")[0])]
        about, before = about._replace(part=part, baseline=before * entry.after), about.name
        subject = for_bench(about, graph, methods, copy)
        del graph
        yield subject._replace(watched=entry.watched, widest=_EXACTDF)
