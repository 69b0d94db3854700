"""`make peers` and `make speed`: from presets.toml to the subjects of a run."""

import logging
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from dsdbench.api import load_dataset, read_graph
from dsdbench.bench.contestants.programs import Absent
from dsdbench.bench.contestants.registry import resolve, split
from dsdbench.bench.records import About
from dsdbench.bench.shapes import log_normal, shape
from dsdbench.bench.subjects import Subject, for_bench, named, real_or_stand_in
from dsdbench.datasets import catalogue
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.graph.csr import Graph

log = logging.getLogger("dsdbench")

_PRESETS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_SETS = {f"${name}": members for name, members in _PRESETS.pop("sets").items()}
PARTS = [part for preset in _PRESETS.values() for part in preset]


class Entry(NamedTuple):
    part: str
    graph: str  # a dataset, a file's name before its endings, or a shape
    methods: Sequence[str]
    slow: Sequence[str] = ()  # more methods, for --full or --graph
    watched: Sequence[str] = ()  # as in `Subject`
    swept: Sequence[str] = ()
    once: bool = False
    options: dict[str, Any] | None = None  # of reading
    edges: int = 0  # of a shape; --small makes it a tenth
    log_normal: bool = False  # whether it is given synthetic weights
    large: bool = False  # whether --small leaves it out
    baseline: dict[str, Any] | None = None  # how the entry before it differs, to compare them


def _spelled_out(value: Any) -> Any:
    return [x for name in value for x in _SETS.get(name, [name])] if type(value) is list else value


def _entries(preset: str, part: str) -> Iterator[Entry]:
    if part not in _PRESETS[preset]:
        raise InputError(f"{preset} has no part {part!r}, only {', '.join(_PRESETS[preset])}")
    for table in _PRESETS[preset][part]:
        keys = {key: _spelled_out(value) for key, value in table.items()}
        for graph in keys.pop("graphs"):
            if (entry := Entry(part, graph, **keys)).baseline:
                yield entry._replace(**keys["baseline"], baseline=None)
            yield entry


def plan(preset: str, parts: list[str], only: list[str], small: bool, full: bool) -> list[Entry]:
    """The entries of some parts and graphs, or of all."""

    def real(name: str) -> str:
        return (catalogue.find(name) or name).removeprefix(catalogue.STAND_IN)

    entries = [entry for part in parts or _PRESETS[preset] for entry in _entries(preset, part)]
    if strangers := [x for x in only if real(x) not in {real(entry.graph) for entry in entries}]:
        raise InputError(f"these parts of {preset} have no graph {strangers[0]!r}")
    entries = [entry for entry in entries if not only or real(entry.graph) in map(real, only)]
    if small:
        entries = [e._replace(edges=e.edges // 10) for e in entries if not e.large]
    return [e._replace(methods=[*e.methods, *e.slow]) if full or only else e for e in entries]


def _load(entry: Entry, folders: Sequence[Path]) -> tuple[About, Graph]:
    name, options = entry.graph, entry.options or {}
    if entry.edges:
        label = f"synthetic {name}, {entry.edges:,} edges"
        return About(label, label, "synthetic"), shape(name, entry.edges)
    if name in catalogue.DATASETS:
        return real_or_stand_in(name, [])
    if files := [path for folder in folders for path in sorted(folder.glob(f"{name}.*"))]:
        return About(name, name, "real"), read_graph(files[0], **options)
    if not catalogue.find(name):
        raise DatasetUnavailable(f"no folder that was given has a file {name}.*")
    return named(name, True), load_dataset(name, **options)


@cache
def _present(name: str) -> bool:
    try:
        return bool(resolve(name))
    except Absent as error:
        log.warning("%s is left out: %s", name, error)
        return False


def subjects(entries: Sequence[Entry], folders: Sequence[Path], copy: Path) -> Iterator[Subject]:
    """One at a time, in the same file. An absent graph or peer is left out, with a note."""
    before = ""
    _present.cache_clear()
    for entry in entries:
        try:
            about, graph = _load(entry, folders)
        except DatasetUnavailable as error:
            log.warning("%s is left out: %s", entry.graph, error)
            continue
        if entry.log_normal:
            about, graph = about._replace(kind="synthetic"), log_normal(graph)
        mark = ", synthetic weights" * entry.log_normal + ", directed" * graph.directed
        about = About(about.name + mark, about.label + mark, about.kind, part=entry.part)
        about, before = about._replace(baseline=before if entry.baseline else ""), about.name
        subject = for_bench(about, graph, [m for m in entry.methods if _present(split(m)[0])], copy)
        del graph
        yield subject._replace(watched=entry.watched, swept=entry.swept, once=entry.once)
