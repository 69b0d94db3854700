"""Getting a named graph: from DSDBENCH_DATA, the cache or SNAP. It is parsed once, then mapped."""

import logging
import os
import zlib
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from dsdbench.datasets import catalogue, synthetic
from dsdbench.datasets.catalogue import BUILT_IN, DATASETS, STAND_IN, Dataset
from dsdbench.datasets.download import download, url_of
from dsdbench.datasets.identity import identify
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.files import checkout, user_cache
from dsdbench.graph import store
from dsdbench.graph.build import build_graph, reading_notes
from dsdbench.graph.compress import compress
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges
from dsdbench.limits import available_cores
from dsdbench.options import Reading

log = logging.getLogger("dsdbench")


def folder() -> Path:
    """Where downloads and parsed graphs are kept."""
    if chosen := os.environ.get("DSDBENCH_CACHE"):
        return Path(chosen).expanduser().absolute()
    return (checkout() or user_cache()) / "datasets"


def load(name: str, reading: Reading, weight: str | None = None) -> Graph:
    name = catalogue.canonical(name)
    if name in BUILT_IN:
        import networkx as nx

        from dsdbench.readers.objects import from_networkx

        return build_graph(from_networkx(getattr(nx, BUILT_IN[name])(), []), reading, 1)
    dataset = DATASETS[name.removeprefix(STAND_IN)]
    graph = _real(dataset, reading) if name == dataset.name else _stand_in(dataset, reading)
    return Graph(
        network_of(graph).structure,
        graph.labels,
        reading,
        reading_notes(network_of(graph).structure, reading),
    )


def _stand_in(dataset: Dataset, reading: Reading) -> Graph:
    name = STAND_IN + dataset.name
    recipe = dataset.vertices, dataset.rows, dataset.density, zlib.crc32(dataset.name.encode())
    source = f"generator {synthetic.VERSION} {recipe}"
    if graph := _cached(name, reading, source):
        return graph
    log.info("generating %s: %s rows", name, f"{dataset.rows:,}")
    edges = Edges(synthetic.power_law(*recipe), np.arange(dataset.vertices))
    return _keep(name, {"merge": build_graph(edges, Reading(), available_cores())}, source, reading)


def _real(dataset: Dataset, reading: Reading) -> Graph:
    causes = []
    if data := os.environ.get("DSDBENCH_DATA"):
        for path in _copies(dataset, Path(data).expanduser()):
            try:
                return _cached(dataset.name, reading, _stamp(path)) or _parse(
                    dataset, path, reading
                )
            except InputError as error:
                causes.append(str(error))
                log.warning("%s; looking elsewhere", error)
    if graph := _cached(dataset.name, reading, None):
        return graph
    for path in _copies(dataset, folder()):
        try:
            return _parse(dataset, path, reading)
        except InputError as error:
            causes.append(str(error))
            log.warning("%s; setting it aside", error)
            path.replace(path.with_name(f"{path.name}.damaged"))  # it may be the user's only copy
    for _ in range(2):  # a cut download can look complete, if the server gave no length
        try:
            path = download(dataset, folder())
        except DatasetUnavailable as error:
            causes.append(str(error))
            break
        try:
            return _parse(dataset, path, reading)
        except InputError as error:
            causes.append(str(error))
            path.unlink()
    raise DatasetUnavailable(
        f"{dataset.name} cannot be had: {'; '.join(dict.fromkeys(causes))}. Put {url_of(dataset)} "
        f"in the folder that DSDBENCH_DATA names, or in {folder()}"
    )


def _copies(dataset: Dataset, where: Path) -> list[Path]:
    """The files in a folder that are named like the dataset, packed or not."""
    names = {PurePosixPath(name).name for name in (dataset.remote, dataset.member) if name}
    names = {name.removesuffix(".gz").lower() for name in names} | {f"{dataset.name}.txt".lower()}
    wanted = {name + ending for name in names for ending in ("", ".gz", ".bz2", ".xz", ".zip")}
    files = sorted(where.iterdir()) if where.is_dir() else []
    return [path for path in files if path.name.lower() in wanted and path.is_file()]


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{path.name} {status.st_size} {status.st_mtime_ns}"


def _parse(dataset: Dataset, path: Path, reading: Reading) -> Graph:
    from dsdbench.readers.files import read_edges
    from dsdbench.readers.hints import Hints

    if dataset.large:
        log.info("parsing %s", path)
    threads = available_cores()
    member = dataset.member if path.name == dataset.remote else None
    edges, _ = read_edges(path, Hints("edges"), threads, member)
    rows, labels = len(edges.pairs), edges.labels
    counted = build_graph(edges, Reading(repeats="count"), threads)
    del edges
    graphs = {"merge": counted}
    if network_of(counted).structure.multiplicity > 1:
        merged = compress(network_of(counted).edges().pairs, len(labels), True, threads)
        merged = replace(merged, rows=rows, loop_rows=network_of(counted).structure.loop_rows)
        graphs = {"merge": Graph(merged, labels, Reading()), "count": counted}
    found = identify(graphs["merge"])
    sound = found[1:] == dataset.content if dataset.content else rows == dataset.rows
    if not sound or found.vertices != dataset.vertices:
        raise InputError(
            f"{path} is not {dataset.name}: its {found.vertices:,} vertices and "
            f"{rows:,} rows "
            "make a different graph"
        )
    return _keep(dataset.name, graphs, _stamp(path), reading)


def _has_repeats(merged: Graph) -> bool:
    structure = network_of(merged).structure
    return structure.rows > len(structure.neighbors) // 2 + int(structure.loop_rows.sum())


def _keep(name: str, graphs: dict[str, Graph], source: str, reading: Reading) -> Graph:
    try:
        for repeats, graph in graphs.items():
            store.save(graph, folder() / f"{name}.{repeats}.graph", source)
    except OSError as error:
        log.warning("cannot cache %s in %s: %s", name, folder(), error.strerror)
    return graphs.get(reading.repeats, graphs["merge"])


def _cached(name: str, reading: Reading, source: str | None) -> Graph | None:
    """The stored graph, if it is sound and, where `source` is given, was made from that."""
    try:
        path = folder() / f"{name}.merge.graph"
        if reading.repeats == "count" and _has_repeats(store.load(path, Reading())):
            path = folder() / f"{name}.count.graph"
        if source in (None, store.header(path)["source"]):
            return store.load(path, reading)
    except InputError as error:
        log.warning("%s; making it again", error)
    except OSError:
        pass
    return None
