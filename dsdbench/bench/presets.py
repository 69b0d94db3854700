"""From presets.toml to the graphs of a race, and their methods."""

import tomllib
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from dsdbench.api import load_dataset
from dsdbench.bench.contestants.registry import line_up, split
from dsdbench.bench.records import About
from dsdbench.bench.shapes import log_normal, shape
from dsdbench.datasets import catalogue
from dsdbench.datasets.cache import real_or_stand_in
from dsdbench.datasets.download import SNAP
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.graph.csr import Graph
from dsdbench.readers.hints import Hints
from dsdbench.sources import open_graph

_PRESETS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_FAMILIES, _ADDRESSES = _PRESETS.pop("families"), _PRESETS.pop("addresses")
PARTS = [part for preset in _PRESETS.values() for part in preset]


class Fixture(NamedTuple):
    part: str
    family: str
    graph: str  # a dataset, a file's name before its endings, or a shape
    methods: Sequence[str]
    slow: Sequence[str] = ()  # more methods, for --full or --graph
    options: dict[str, Any] | None = None  # of reading
    edges: int = 0  # of a shape; --small makes it a tenth
    log_normal: bool = False  # whether it is given synthetic weights
    large: bool = False  # whether --small leaves it out
    asked: dict[str, int] | None = None  # size limits, or a clique's size


def _entries(preset: str, part: str) -> Iterator[Fixture]:
    """A table names its `graphs`, or else takes all of its `families`."""
    if part not in _PRESETS[preset]:
        raise InputError(f"{preset} has no part {part!r}, only {', '.join(_PRESETS[preset])}")
    for table in _PRESETS[preset][part]:
        keys = {key: value for key, value in table.items() if key not in ("families", "graphs")}
        for family, asked in product(table.get("families", [part]), keys.pop("asked", [None])):
            keys["asked"] = asked
            for graph in (graphs := table.get("graphs") or _FAMILIES[family]):
                option = graphs[graph] if isinstance(graphs, dict) else ""
                keys["methods"] = [method.format(option) for method in table["methods"]]
                yield Fixture(part, family, graph, **keys)


def plan(preset: str, parts: list[str], only: list[str], small: bool, full: bool) -> list[Fixture]:
    """The entries of some parts and graphs, or of all. An absent peer is left out, with a note."""

    def real(name: str) -> str:
        return (catalogue.find(name) or name).removeprefix(catalogue.STAND_IN)

    entries = [entry for part in parts or _PRESETS[preset] for entry in _entries(preset, part)]
    if strangers := [x for x in only if real(x) not in {real(entry.graph) for entry in entries}]:
        raise InputError(f"these parts of {preset} have no graph {strangers[0]!r}")
    entries = [entry for entry in entries if not only or real(entry.graph) in map(real, only)]
    if small:
        entries = [e._replace(edges=e.edges // 10) for e in entries if not e.large]
    if full or only:
        entries = [e._replace(methods=[*e.methods, *e.slow]) for e in entries]
    names = dict.fromkeys(split(method)[0] for entry in entries for method in entry.methods)
    present = {split(method)[0] for method in line_up(names)}
    return [e._replace(methods=[m for m in e.methods if split(m)[0] in present]) for e in entries]


def address(graph: str) -> str | None:
    """Where a real graph can be had."""
    dataset = catalogue.CATALOGUE.get(graph)
    return _ADDRESSES.get(graph) or (dataset and SNAP + dataset.remote) or None


def load(entry: Fixture, folders: Sequence[Path]) -> tuple[About, Graph]:
    """Raises `DatasetUnavailable` for a graph that is absent."""
    name, options = entry.graph, entry.options or {}
    about = About(name, name, "real")
    if entry.edges:
        label = f"synthetic {name}, {entry.edges:,} edges"
        about, graph = About(label, label, "synthetic"), shape(name, entry.edges)
    elif name in catalogue.DATASETS:
        name, graph = real_or_stand_in(name)
        about = About.dataset(name)
    elif files := [path for folder in folders for path in sorted(folder.glob(f"{name}.*"))]:
        graph = open_graph(files[0], Hints(**options))
    elif catalogue.find(name):
        about, graph = About.dataset(name), load_dataset(name, **options)
    else:
        raise DatasetUnavailable(f"no folder that was given has a file {name}.*")
    mark = ", directed" if graph.directed else ""
    if entry.log_normal:
        about, graph, mark = about._replace(kind="synthetic"), log_normal(graph), ", with weights"
    name, label = about.name + mark, about.label + mark
    about = About(name, label, about.kind, part=entry.part, family=entry.family)
    return about.asking(**entry.asked or {}), graph
