"""The costs of a graph's vertices, from a mapping, a NetworkX attribute or a file."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.build import with_costs
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.lookup import Lookup
from dsdbench.graph.network import Network
from dsdbench.readers.hints import Hints
from dsdbench.readers.objects import is_instance
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording


def add_costs(graph: Graph, cost: Any, source: Any, decimal: str | None) -> Graph:
    """The graph with costs. `source` is what the graph was read from."""
    network, continental = network_of(graph), False
    lookup = Lookup(network)
    if (
        isinstance(cost, str)
        and is_instance(source, "networkx", "Graph")
        and not _is_file(cost, source)
    ):
        given = ((lookup.matches(node), value) for node, value in source.nodes(data=cost))
        values = _by_vertex(network, given, shared=True)
    elif isinstance(cost, str | os.PathLike):
        from dsdbench.readers.costfile import read_costs

        table = read_costs(cost, network, decimal)
        values, continental = _by_vertex(network, table.rows), table.continental
    elif hasattr(cost, "items"):
        values = _by_vertex(network, _from_mapping(cost, lookup))
    else:
        raise InputError(
            f"cost must be a mapping, a file or an attribute's name, not a {type(cost).__name__}"
        )
    mark = Hints(decimal=decimal).decimal
    wording = Wording(lambda v: f"vertex {network.keys[v]!r}", mark, "cost", continental)
    amounts = from_objects(values, wording)
    if len(free := np.flatnonzero(amounts.digits == 0)):
        raise wording.fault(int(free[0]), values[free[0]], "is not positive")
    return Graph(with_costs(network, amounts))


def _is_file(name: str, graph: Any) -> bool:
    return os.path.isfile(name) and not any(name in data for data in graph.nodes.values())


def _from_mapping(cost: Any, lookup: Lookup) -> Iterable[tuple[list[int], Any]]:
    if hasattr(cost, "to_numpy"):  # a Series, whose items would widen a float32
        if cost.ndim != 1:
            raise InputError("cost must be one column, with the vertices as its index")
        return zip(map(lookup.matches, cost.index), cost.to_numpy(), strict=True)
    return ((lookup.matches(key), value) for key, value in cost.items())


def _by_vertex(
    network: Network, given: Iterable[tuple[list[int], Any]], shared: bool = False
) -> list[Any]:
    """Each vertex's cost, or None. Unless `shared`, one cost may not stand for two vertices."""
    values: list[Any] = [None] * network.size
    for vertices, value in given:
        if vertices[1:] and not shared:
            label, (first, second, *_) = (
                network.labels[vertices[:1]].item(),
                map(network.keys.__getitem__, vertices),
            )
            raise InputError(
                f"{label!r} is on both sides: give its costs as {first} and {second}, or in a "
                "file as rows of side, vertex and cost"
            )
        for v in vertices:
            if values[v] is not None and values[v] != value:
                raise InputError(
                    f"vertex {network.keys[v]!r} has two costs: {values[v]} and {value}"
                )
            values[v] = value
    return values
