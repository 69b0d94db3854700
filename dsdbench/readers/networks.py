"""The graphs of NetworkX, igraph, NetworKit and rustworkx."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, compress
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import index_labels, label_objects
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import find_sides, parted
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording
from dsdbench.spelling import option


def from_networkx(graph: Any, request: Request) -> Edges:
    """Each edge of a NetworkX graph of any class, once."""
    labels, index = index_labels(list(graph))
    adjacency = dict(graph.adjacency())
    lists = adjacency.values()
    tails = np.fromiter(map(index.__getitem__, adjacency), np.uint32, len(adjacency))
    tails = np.repeat(tails, np.fromiter(map(len, lists), np.int64, len(adjacency)))
    # Listing a row first touches all its objects at once, so that their cache misses overlap.
    heads = np.fromiter(
        map(index.__getitem__, chain.from_iterable(map(list, lists))), np.uint32, len(tails)
    )
    attributes = chain.from_iterable([*row.values()] for row in lists)
    if graph.is_multigraph():
        copies = np.array([len(keys) for row in lists for keys in row.values()], np.int64)
        tails, heads = np.repeat(tails, copies), np.repeat(heads, copies)
        attributes = chain.from_iterable(keys.values() for keys in attributes)
    once = slice(None) if graph.is_directed() else tails <= heads
    wanted = attributes if graph.is_directed() else compress(attributes, (tails <= heads).tolist())
    edges = Edges(pack_pairs(tails[once], heads[once]), labels, symmetric=not graph.is_directed())
    return _finished(edges, wanted, (graph.nodes[node].get("bipartite") for node in index), request)


def from_igraph(graph: Any, request: Request) -> Edges:
    """Its vertices are called by their attribute `name`, if they have one."""
    known, columns = graph.vs.attributes(), {name: graph.es[name] for name in graph.es.attributes()}
    names = graph.vs["name"] if "name" in known else range(graph.vcount())
    edges, order = _listed(names, graph.get_edgelist(), graph.is_directed())
    rows = ({name: column[i] for name, column in columns.items()} for i in range(len(edges)))
    return _finished(
        edges, rows, (graph.vs[v]["type"] if "type" in known else None for v in order), request
    )


def from_networkit(graph: Any, request: Request) -> Edges:
    places = {v: i for i, v in enumerate(graph.iterNodes())}
    rows = [*graph.iterEdgesWeights()]
    edges, _ = _listed(places, [(places[u], places[v]) for u, v, _ in rows], graph.isDirected())
    return _finished(
        edges, ({"weight": row[2]} if graph.isWeighted() else {} for row in rows), [None], request
    )


def from_rustworkx(graph: Any, request: Request) -> Edges:
    """Its vertices are called by what they hold, if that is distinct text or numbers."""
    places, names = {v: i for i, v in enumerate(graph.node_indices())}, graph.nodes()
    plain = set(map(type, names)) <= {int, str} and len(set(names)) == len(names)
    rows, directed = graph.weighted_edge_list(), hasattr(graph, "in_degree")
    edges, _ = _listed(
        names if plain else places, [(places[u], places[v]) for u, v, _ in rows], directed
    )
    attributes = (
        x if isinstance(x, dict) else {} if x is None else {"weight": x} for *_, x in rows
    )
    return _finished(edges, attributes, [None], request)


def _listed(names: Iterable[Any], ends: list[Any], directed: bool) -> tuple[Edges, list[int]]:
    """Edges between places among some names, and the place of each label there."""
    labels, numbers = label_objects([*names])
    if len(labels) < len(numbers):
        raise InputError("some vertices of this graph have the same name")
    pairs = pack_pairs(*numbers[np.array(ends, np.int64).reshape(-1, 2)].T)
    return Edges(pairs, labels, symmetric=not directed), np.argsort(numbers).tolist()


def _finished(
    edges: Edges, attributes: Iterator[Any], sides: Iterable[Any], request: Request
) -> Edges:
    """With the weights among each edge's attributes, and on the sides that its labels may have."""
    if (name := request.hints.weight) is not None:
        values = [data.get(name) for data in attributes]
        if values and all(value is None for value in values):
            raise InputError(f"no edge has the attribute {name!r}")

        def where(i: int) -> str:
            return (
                f"edge {tuple(edges.labels[list(divmod(int(edges.pairs[i]), 1 << 32))].tolist())!r}"
            )

        edges = replace(edges, weights=from_objects(values, Wording(where, request.hints.decimal)))
    elif "weight" in next(attributes, {}):
        request.notes.append(f"ignored the edges' weights ({option('weight', 'weight')} uses them)")
    if not request.hints.bipartite:
        return edges
    marks = [*sides]
    return (
        parted(edges, np.array(marks, np.bool_))
        if all(x in (0, 1) for x in marks)
        else find_sides(edges)
    )
