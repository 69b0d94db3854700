"""Recognising a graph by what survives copying: not its bytes, row order or vertex numbers."""

import hashlib
from typing import NamedTuple

import numpy as np

from dsdbench.graph.csr import Graph, network_of


class Identity(NamedTuple):
    vertices: int
    edges: int  # distinct, without loops
    loops: int  # vertices that have any
    degrees: str  # a digest of the sorted degree sequence


def identify(simple: Graph) -> Identity:
    """The identity of a graph that was read with repeats merged."""
    degrees = np.sort(np.diff(simple.offsets)).astype("<i8")
    loops = int(np.count_nonzero(network_of(simple).structure.loop_rows))
    digest = hashlib.sha256(degrees.data).hexdigest()[:16]
    return Identity(simple.num_vertices, len(simple.neighbors) // 2, loops, digest)
