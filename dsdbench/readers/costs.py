"""The costs of a graph's vertices, from a mapping, a NetworkX attribute or a file."""

import os
import re
from collections.abc import Iterable
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.build import with_costs
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.lookup import Lookup
from dsdbench.graph.network import Network
from dsdbench.readers.cells import as_text
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.objects import is_instance
from dsdbench.readers.opening import opened
from dsdbench.readers.roles.vocabulary import WEIGHT, plain
from dsdbench.readers.table import Table
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording
from dsdbench.text import from_spreadsheet

_COLUMNS = "a table of costs has two columns, a vertex and its cost, or one called cost"


def add_costs(graph: Graph, cost: Any, source: Any, decimal: str | None) -> Graph:
    """The graph with costs. `source` is what the graph was read from."""
    network, continental = network_of(graph), False
    lookup = Lookup(network)
    if (
        isinstance(cost, str)
        and is_instance(source, "networkx", "Graph")
        and not _is_file(cost, source)
    ):
        given: Any = ((lookup.matches(node), value) for node, value in source.nodes(data=cost))
        values = _by_vertex(network, given, shared=True)
    elif isinstance(cost, str | os.PathLike):
        given, continental = _from_file(cost, network, lookup, decimal)
        values = _by_vertex(network, given)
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


def _from_file(
    path: Any, network: Network, lookup: Lookup, decimal: str | None
) -> tuple[list[tuple[list[int], Any]], bool]:
    """The vertices that each row could mean, with its cost, and whether semicolons part them."""
    request = Request(Hints(decimal=decimal, weight="cost", comments=False))
    with opened(path, request) as table:
        if not isinstance(table, Table):
            raise InputError(_COLUMNS)
        columns = [*(x for x in table.sample.index if x.name is not None), *table.sample.columns]
        named = [x for x in columns if plain(x.title) in ("cost", "costs")]
        named = named or [x for x in columns if WEIGHT.fullmatch(plain(x.title))]
        cost = named[0] if len(named) == 1 else columns[-1]
        keys, names = (network.sides.keys, network.sides.names) if network.sides else ((), ())
        sides = dict(zip(keys + names, keys + keys, strict=True))
        side = [x for x in columns[: len(columns) > 2] if x.cells and x.cells[-1] in sides]
        others = [x for x in columns if x not in (cost, *side)]
        if not others or (others[1:] and len(named) != 1):
            raise InputError(_COLUMNS)
        label = max(others, key=lambda x: sum(bool(_find(lookup, None, y)) for y in set(x.cells)))
        labels, costs, *own = table.read([label, cost, *side], 1)
    where = map(sides.get, as_text(own[0]).to_pylist()) if own else repeat(None)
    found = map(partial(_find, lookup), where, as_text(labels).to_pylist())
    values = np.asarray(costs) if table.traits.typed else as_text(costs).to_pylist()
    return [*zip(found, values, strict=True)], table.traits.mark == ";"


def _find(lookup: Lookup, side: str | None, text: str) -> list[int]:
    """The vertices whose label is this text, or the integer that it spells."""
    number = re.fullmatch(r"(0|-?[1-9][0-9]{0,999})(\.0+)?", text)
    labels: list[Any] = [text, int(number[1])] if number else [*{text, from_spreadsheet(text)}]
    return [v for label in labels for v in lookup.matches(label if side is None else (side, label))]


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
