"""Small groups that may overlap, as protein complexes do.

A *core* is an exact group, or a vertex near one with its closest neighbours. Each core gains the
vertices that are tied to more than half of it.
"""

from typing import Any

import numpy as np

from dsdbench import progress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.network import Structure
from dsdbench.graph.reweight import overlaps
from dsdbench.kernels.jit import Array
from dsdbench.search.refine.surprise import Told, merit, naming, surprise

# Of the cost of naming, which is for any set: far fewer are connected. Tried on yeast's networks,
# a half keeps more of the complexes, and three quarters fewer false ones.
_CHARGED = 0.6
_INWARD = (
    0.2  # of its edges' ends, at least, for a vertex's circle: less is a part of a hub's crowd
)
_BATCH = 1 << 22  # the degrees of the members of the cores that are worked on at once


def complexes(graph: Structure, starts: list[Array], threads: int) -> list[Told]:
    from scipy import sparse

    size, degrees = len(graph.offsets) - 1, np.diff(graph.offsets)
    edges = _rows(graph.offsets, graph.neighbors, size)
    exact = _rows(np.cumsum([0, *map(len, starts)]), np.concatenate(starts), size)
    near = np.unique(np.append(exact.indices, edges[exact.indices].indices))
    cores = sparse.vstack([exact, _circles(graph, edges, near, threads)], format="csr")
    borders = np.flatnonzero(np.diff(np.cumsum(cores @ degrees) // _BATCH, prepend=-1)).tolist()
    found = []
    for first, last in zip(borders, [*borders[1:], cores.shape[0]], strict=True):
        sets = _extended(cores[first:last], edges)
        sets.sort_indices()
        ends, volumes = (sets @ edges).multiply(sets).sum(axis=1), sets @ degrees
        expected = (volumes.astype(float) ** 2 - sets @ degrees**2) / (2 * len(graph.neighbors))
        inward = (np.arange(first, last) < len(starts)) | (ends >= _INWARD * volumes)
        for i in np.flatnonzero(inward & (np.diff(sets.indptr) > 2)).tolist():
            own = sets.indices[sets.indptr[i] : sets.indptr[i + 1]].astype(np.int64)
            edges_in, chance = int(ends[i]) / 2, float(expected[i])
            if (excess := surprise(edges_in, chance) - _CHARGED * naming(len(own), size)) > 0:
                found.append(Told(merit(excess, edges_in / chance, ends[i] / volumes[i]), own))
        progress.report(last, cores.shape[0])
    return found


def _rows(offsets: Array, columns: Array, size: int) -> Any:
    """A matrix with a row for each set."""
    from scipy import sparse

    ones = np.ones(len(columns), np.int64)
    return sparse.csr_array((ones, columns, offsets), (len(offsets) - 1, size))


def _circles(graph: Structure, edges: Any, centres: Array, threads: int) -> Any:
    """Each centre, and the neighbours that overlap it at least half as much as its closest."""
    arcs, most = edges[centres].tocoo(), np.zeros(len(centres), np.int64)
    weights = overlaps(graph, pack_pairs(centres[arcs.row], arcs.col), threads)
    np.maximum.at(most, arcs.row, weights)
    close, own = (2 * weights >= most[arcs.row]) & (weights > 0), np.flatnonzero(most)
    places = np.append(arcs.row[close], own), np.append(arcs.col[close], centres[own])
    return type(edges)((np.ones(len(places[0]), np.int64), places), arcs.shape)[own]


def _extended(cores: Any, edges: Any) -> Any:
    ties = cores @ edges
    ties.data = 2 * ties.data > np.repeat(np.diff(cores.indptr), np.diff(ties.indptr))
    return ((cores + ties) > 0).astype(np.int64)
