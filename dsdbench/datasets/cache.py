"""Getting a named graph: from DSDBENCH_DATA, the cache or SNAP. It is parsed once, then mapped."""

import logging
import os
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from dsdbench.datasets import catalogue, synthetic
from dsdbench.datasets.catalogue import BUILT_IN, CATALOGUE, STAND_IN, Dataset
from dsdbench.datasets.download import arrived_whole, download, obstacle, url_of
from dsdbench.datasets.identity import check_arcs, check_edges
from dsdbench.datasets.shelf import Shelf
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.files import checkout, user_cache
from dsdbench.graph.build import build_graph
from dsdbench.graph.compress import compress
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges
from dsdbench.graph.network import Network
from dsdbench.limits import available_cores
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints, Request

log = logging.getLogger("dsdbench")


def folder() -> Path:
    """Where downloads and parsed graphs are kept."""
    if chosen := os.environ.get("DSDBENCH_CACHE"):
        return Path(chosen).expanduser().absolute()
    return (checkout() or user_cache()) / "datasets"


def data_folders() -> list[Path]:
    """The user's own folders of graphs, which DSDBENCH_DATA lists as PATH would."""
    listed = os.environ.get("DSDBENCH_DATA", "")
    names = [listed] if os.path.isdir(os.path.expanduser(listed)) else listed.split(os.pathsep)
    return [Path(name).expanduser().absolute() for name in names if name]


def load(name: str, reading: Reading, weight: str | None = None) -> Graph:
    name = catalogue.canonical(name)
    if name in BUILT_IN:
        return _built_in(name, reading, weight)
    if weight is not None:
        raise InputError(f"{name} has no weights; of the datasets, {' and '.join(BUILT_IN)} do")
    dataset = CATALOGUE[name.removeprefix(STAND_IN)]
    shelf = Shelf(folder(), name, dataset.rows)
    if name != dataset.name:
        return _stand_in(dataset, shelf, reading)
    if reading.directed and not dataset.directed:
        edges = network_of(_real(dataset, shelf, Reading("count", reading.repeats))).edges()
        return build_graph(replace(edges, symmetric=True), reading, available_cores())
    return _real(dataset, shelf, reading)


def what_is_missing(datasets: Sequence[Dataset]) -> str | None:
    """Those that are not here and cannot be downloaded, and how to supply them."""
    missing = [dataset for dataset in datasets if not _is_here(dataset)]
    if not missing or not (cause := obstacle()):
        return None
    return (
        f"{len(missing)} of the {len(datasets)} graphs are not here, and {cause}. To supply them, "
        f"put these files of {url_of(missing[0]).removesuffix(missing[0].remote)} in {folder()}, "
        f"or in a folder that DSDBENCH_DATA names: {', '.join(d.remote for d in missing)}."
    )


def _is_here(dataset: Dataset) -> bool:
    copies = any(_copies(dataset, where) for where in (*data_folders(), folder()))
    return copies or any(folder().glob(f"{dataset.name}.*.graph"))


def real_or_stand_in(name: str) -> tuple[str, Graph]:
    """One of the paper's graphs or else its stand-in, and the name of whichever it is."""
    try:
        return name, load(name, Reading())
    except DatasetUnavailable as error:
        if not what_is_missing([CATALOGUE[name]]):  # so the cause is this graph's own
            log.warning("%s. A synthetic stand-in takes its place", error)
    return STAND_IN + name, load(STAND_IN + name, Reading())


def _built_in(name: str, reading: Reading, weight: str | None) -> Graph:
    import networkx as nx

    from dsdbench.readers.networks import from_networkx

    if weight not in (None, "weight"):
        raise InputError(f"the weights of {name} are called 'weight', not {weight!r}")
    graph = getattr(nx, BUILT_IN[name])()
    plain = nx.from_edgelist(graph.edges)  # which needs no note on ignored weights
    edges = from_networkx(graph if weight else plain, Request(Hints(weight=weight)))
    return build_graph(edges, reading, 1)


def _stand_in(dataset: Dataset, shelf: Shelf, reading: Reading) -> Graph:
    seed = zlib.crc32(dataset.name.encode())
    recipe = dataset.vertices, dataset.rows, dataset.density, seed
    source = f"generator {synthetic.VERSION} {recipe}"
    if graph := shelf.get(reading, source):
        return graph
    if dataset.large:
        log.info("generating %s: %s rows", shelf.name, f"{dataset.rows:,}")
    edges = Edges(synthetic.power_law(*recipe), np.arange(dataset.vertices))
    if reading.directed:
        synthetic.orient(edges.pairs, seed)
        return shelf.put_directed(build_graph(edges, reading, available_cores()), source)
    return shelf.put({"merge": build_graph(edges, Reading(), available_cores())}, source, reading)


def _real(dataset: Dataset, shelf: Shelf, reading: Reading) -> Graph:
    causes = []

    def attempt(path: Path) -> Graph | None:
        try:
            return shelf.get(reading, _stamp(path)) or _parse(dataset, path, shelf, reading)
        except InputError as error:
            causes.append(str(error))
            log.warning("%s", error)
            return None

    for path in (path for where in data_folders() for path in _copies(dataset, where)):
        if graph := attempt(path):
            return graph
    if graph := shelf.get(reading, None):
        return graph
    for path in _copies(dataset, folder()):
        if graph := attempt(path):
            return graph
    path = folder() / PurePosixPath(dataset.remote).name
    if path.is_file() and not arrived_whole(path):
        path.replace(path.with_name(f"{path.name}.damaged"))  # it may be the user's only copy
    for _ in range(2):  # a cut download can look complete, if the server gave no length
        if path.is_file():
            break
        try:
            download(dataset, folder())
        except DatasetUnavailable as error:
            causes.append(str(error))
            break
        if graph := attempt(path):
            return graph
        if not arrived_whole(path):
            path.unlink()
    raise _unavailable(dataset, causes, path)


def _unavailable(dataset: Dataset, causes: list[str], kept: Path) -> DatasetUnavailable:
    wanted = (
        f"{dataset.name}.txt, an edge list from {dataset.origin},"
        if dataset.origin
        else url_of(dataset)
    )
    advice = f"Put {wanted} in a folder that DSDBENCH_DATA names, or in {folder()}"
    if kept.is_file():
        advice = (
            f"{kept} is complete, and is kept: read it as a file, or delete it to fetch it anew"
        )
    reasons = "; ".join(dict.fromkeys(causes))
    return DatasetUnavailable(f"{dataset.name} cannot be had: {reasons}. {advice}")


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


def _parse(dataset: Dataset, path: Path, shelf: Shelf, reading: Reading) -> Graph:
    from dsdbench.readers.opening import read

    if dataset.large:
        log.info("parsing %s", path)
    threads = available_cores()
    member = dataset.member if path.name == dataset.remote else None
    edges: Any = read(path, Request(Hints("edges", bipartite=False, network=member), threads))
    if reading.directed:
        check_arcs(dataset, edges, path)
        return shelf.put_directed(build_graph(edges, reading, threads), _stamp(path))
    counted = build_graph(edges, Reading(repeats="count"), threads)
    del edges
    graphs, network = {"merge": counted}, network_of(counted)
    if network.structure.multiplicity > 1:
        merged = compress(network.edges().pairs, network.size, True, threads)
        merged = replace(merged, rows=network.structure.rows, loop_rows=network.structure.loop_rows)
        graphs = {
            "merge": Graph(Network(merged, labels=network.labels, reading=Reading())),
            "count": counted,
        }
    check_edges(dataset, graphs["merge"], path)
    return shelf.put(graphs, _stamp(path), reading)
