"""Recognising a graph by what survives copying: not its bytes, row order or vertex numbers."""

import hashlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dsdbench.datasets.catalogue import Dataset
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, unpack_pairs
from dsdbench.kernels.jit import Array


class Identity(NamedTuple):
    vertices: int
    edges: int  # distinct, without loops
    loops: int  # vertices that have any
    degrees: str  # a digest of the sorted degree sequence


def identify(simple: Graph) -> Identity:
    """The identity of a graph that was read with repeats merged."""
    loops = int(np.count_nonzero(network_of(simple).structure.loop_rows))
    digest = digest_of(np.diff(simple.offsets))
    return Identity(simple.num_vertices, len(simple.neighbors) // 2, loops, digest)


def digest_of(degrees: Array) -> str:
    return hashlib.sha256(np.sort(degrees).astype("<i8").data).hexdigest()[:16]


def check_edges(dataset: Dataset, simple: Graph, path: Path) -> None:
    """Refuse a file, read with repeats merged, that holds another graph."""
    found = identify(simple)
    differences = _difference("vertices", found.vertices, dataset.vertices)
    if dataset.content is None:
        differences += _difference("rows", network_of(simple).structure.rows, dataset.rows)
    else:
        edges, loops, degrees = dataset.content
        differences += _difference("edges", found.edges, edges)
        differences += _difference("vertices with loops", found.loops, loops)
        if not differences and found.degrees != degrees:
            differences = ["the right counts, but other degrees"]
    _refuse(path, dataset.name, differences)


def check_arcs(dataset: Dataset, arcs: Edges, path: Path) -> None:
    """Refuse a file that holds another graph, or whose rows were turned, merged or doubled."""
    differences = _difference("vertices", len(arcs.labels), dataset.vertices)
    differences += _difference("rows", len(arcs.pairs), dataset.rows)
    if dataset.out_degrees and not differences:
        degrees = np.bincount(unpack_pairs(arcs.pairs)[0], minlength=dataset.vertices)
        if digest_of(degrees) != dataset.out_degrees:
            differences = ["the right counts, but other out-degrees"]
    _refuse(path, f"{dataset.name} with its direction", differences)


def _difference(what: str, found: int, expected: int) -> list[str]:
    return [] if found == expected else [f"{found:,} {what} instead of {expected:,}"]


def _refuse(path: Path, name: str, differences: list[str]) -> None:
    if differences:
        raise InputError(f"{path} is not {name}: it has {' and '.join(differences)}")
