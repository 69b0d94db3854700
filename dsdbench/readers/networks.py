"""NetworkX's graphs."""

from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import index_labels
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import find_sides, parted
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording


def from_networkx(graph: Any, request: Request) -> Edges:
    """Each edge of a NetworkX graph of any class, once."""
    labels, index = index_labels(list(graph))
    adjacency = dict(graph.adjacency())
    lists = adjacency.values()
    tails = np.fromiter(map(index.__getitem__, adjacency), np.uint32, len(adjacency))
    tails = np.repeat(tails, np.fromiter(map(len, lists), np.int64, len(adjacency)))
    heads = np.fromiter(map(index.__getitem__, chain.from_iterable(lists)), np.uint32, len(tails))
    attributes = chain.from_iterable(row.values() for row in lists)
    if graph.is_multigraph():
        copies = np.array([len(keys) for row in lists for keys in row.values()], np.int64)
        tails, heads = np.repeat(tails, copies), np.repeat(heads, copies)
        attributes = chain.from_iterable(keys.values() for keys in attributes)
    once = slice(None) if graph.is_directed() else tails <= heads
    pairs, name, weights = pack_pairs(tails[once], heads[once]), request.hints.weight, None
    if name is not None:
        values = np.fromiter((data.get(name) for data in attributes), object)[once].tolist()
        if values and all(value is None for value in values):
            raise InputError(f"no edge has the attribute {name!r}")

        def where(i: int) -> str:
            return f"edge {tuple(labels[list(divmod(int(pairs[i]), 1 << 32))].tolist())!r}"

        weights = from_objects(values, Wording(where, request.hints.decimal))
    elif "weight" in next(attributes, {}):
        request.notes.append("ignored the edges' weights (--weight weight uses them)")
    edges = Edges(pairs, labels, weights, symmetric=not graph.is_directed())
    if not request.hints.bipartite:
        return edges
    marks = [graph.nodes[node].get("bipartite") for node in index]
    if all(mark in (0, 1) for mark in marks):
        return parted(edges, np.array(marks, np.bool_))
    return find_sides(edges)
