"""Giving a graph two sides."""

from dataclasses import replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined, sorted_labels
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.spelling import option

UNNAMED = ("left", "right")


def two_sided(request: Request, evidence: str | None) -> bool:
    """What was asked for, or else what the data says, if it gives any evidence."""
    if request.hints.bipartite is None and evidence:
        request.notes.append(
            f"read two sides, since {evidence} ({option('bipartite', False)} joins them)"
        )
        return True
    return bool(request.hints.bipartite)


def ends_apart(edges: Edges, names: tuple[str, ...] = UNNAMED) -> Edges:
    """The first ends on the left and the second on the right, whatever labels they share."""
    labels: list[Array] = []
    numbers = []
    for end in unpack_pairs(edges.pairs):
        side, table = _side(edges.labels, _used(end, len(edges.labels)), sum(map(len, labels)))
        labels.append(side)
        numbers.append(table[end])
    return Edges(pack_pairs(*numbers), joined(*labels), edges.weights, Sides(len(labels[0]), names))


def parted(edges: Edges, right: Array, names: tuple[str, ...] = UNNAMED) -> Edges:
    """The same graph, with the vertices that `right` marks on the right."""
    tails, heads = unpack_pairs(edges.pairs)
    if len(bad := np.flatnonzero(right[tails] == right[heads])):
        u, v = edges.labels[[tails[bad[0]], heads[bad[0]]]].tolist()
        raise InputError(f"the edge from {u!r} to {v!r} does not join the two sides")
    first, low = _side(edges.labels, ~right, 0)
    second, high = _side(edges.labels, right, len(first))
    table = np.where(right, high, low)
    tails, heads = table[tails], table[heads]
    pairs = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
    return Edges(pairs, joined(first, second), edges.weights, Sides(len(first), names))


def find_sides(edges: Edges) -> Edges:
    """Two sides for a graph that does not say which vertex is on which."""
    tails, heads = unpack_pairs(edges.pairs)
    right = _used(heads, len(edges.labels))
    if not right[tails].any():
        return parted(edges, right)
    if not edges.symmetric:
        return ends_apart(edges)
    import networkx as nx

    graph = nx.empty_graph(len(right))
    graph.add_edges_from(zip(tails.tolist(), heads.tolist(), strict=True))
    try:
        colours = nx.bipartite.color(graph)
    except nx.NetworkXError:
        raise InputError("this graph has no two sides: it has a cycle of odd length") from None
    return parted(edges, np.array([not colours[v] for v in graph], np.bool_))


def both_ways(edges: Edges, undirected: Array | bool = True) -> Edges:
    """With the reverse of each undirected row that is no loop."""
    tails, heads = unpack_pairs(edges.pairs)
    back = np.flatnonzero((tails != heads) & undirected)
    pairs = np.concatenate([edges.pairs, pack_pairs(heads[back], tails[back])])
    weights = edges.weights and edges.weights[np.concatenate([np.arange(len(tails)), back])]
    return replace(edges, pairs=pairs, weights=weights, symmetric=False)


def _used(numbers: Array, size: int) -> Array:
    used = np.zeros(size, np.bool_)
    used[numbers] = True
    return used


def _side(labels: Array, chosen: Array, first: int) -> tuple[Array, Array]:
    """The chosen labels, sorted by themselves, and each one's number when counted from `first`."""
    side, ranks = sorted_labels(labels[chosen])
    table = np.zeros(len(labels), np.uint32)
    table[chosen] = ranks + first
    return side, table
