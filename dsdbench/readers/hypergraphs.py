"""Hyperedges that are Python's objects: sets, XGI's hypergraphs, or the Hypergraph Interchange
Format (HIF) of XGI and HyperNetX."""

import reprlib
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Hyperedges
from dsdbench.graph.labels import label_objects
from dsdbench.readers.hints import Request
from dsdbench.readers.objects import is_instance
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording
from dsdbench.spelling import option


def hyperedges_of(source: Any, request: Request) -> Hyperedges:
    name = request.hints.weight
    if is_instance(source, "xgi", "Hypergraph"):
        about = {edge: source.edges[edge] for edge in source.edges}
        return _with_attributes(source.edges.members(dtype=dict), about, source.nodes, request)
    if isinstance(source, Mapping) and source.keys() & {"incidences", "nodes", "links"}:
        return _from_hif(source, request)
    if name not in (None, "weight"):
        raise InputError(
            f"{option('weight')} names a column, so {option('columns')} must name those of "
            "the members"
        )
    if not isinstance(source, Iterable):
        raise InputError(f"cannot read hyperedges from a {type(source).__name__}")
    rows, weights = [*(source.values() if isinstance(source, Mapping) else source)], None
    for i, row in enumerate(rows):
        if type(row) not in (set, tuple, list) and not _is_collection(row):
            raise InputError(f"hyperedge {i + 1:,} is no set or tuple: {reprlib.repr(row)}")
    if name is None and rows and all(map(_is_weighted, rows)):
        raise InputError("these look like pairs of members and a weight: give weight='weight'")
    if name is not None:
        if not all(isinstance(row, tuple | list) and row[1:] for row in rows):
            raise InputError("with weights, a hyperedge is a pair: its members and its weight")
        weights = [row[-1] for row in rows]
        rows = [x[0] if len(x) == 2 and _is_collection(x[0]) else x[:-1] for x in rows]
    return _listed([*map(list, rows)], (), weights, request)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_weighted(row: Any) -> bool:
    pair = isinstance(row, tuple | list) and len(row) == 2
    return pair and _is_collection(row[0]) and isinstance(row[1], Number)


def _listed(
    rows: list[Any], others: Iterable[Any], values: list[Any] | None, request: Request
) -> Hyperedges:
    """`others` are any more vertices, and `values` the weights."""
    sizes = np.fromiter(map(len, rows), np.int64, len(rows))
    try:
        labels, numbers = label_objects([*chain.from_iterable(rows), *others])
        if labels.dtype == object and any(x is None or x != x for x in labels):
            raise TypeError
    except TypeError:
        raise InputError("a member of a hyperedge is missing, or is no hashable label") from None
    wording = Wording(lambda i: f"hyperedge {i + 1:,}", request.hints.decimal)
    weights = None if values is None else from_objects(values, wording)
    return Hyperedges(sizes, numbers[: sizes.sum()], labels, weights)


def _from_hif(data: Any, request: Request) -> Hyperedges:
    """Directions and the weights of incidences say nothing about which vertices an edge holds."""
    try:
        members: dict[Any, list[Any]] = {}
        for incidence in data["incidences"]:
            members.setdefault(incidence["edge"], []).append(incidence["node"])
        others = [node["node"] for node in data.get("nodes", ())]
        about = {x["edge"]: x | x.get("attrs", {}) for x in data.get("edges", ())}
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            "HIF has a list of 'incidences', each with an 'edge' and a 'node'"
        ) from None
    return _with_attributes(members, about, others, request)


def _with_attributes(
    members: Any, about: Any, others: Iterable[Any], request: Request
) -> Hyperedges:
    """`members` and `about` are by each hyperedge's id. One without a `weight` weighs 1."""
    name, values = request.hints.weight, None
    if name is not None:
        values = [about.get(x, {}).get(name, 1 if name == "weight" else None) for x in members]
    elif any(x.get("weight", 1) != 1 for x in about.values()):
        request.notes.append(
            f"ignored the hyperedges' weights ({option('weight', 'weight')} uses them)"
        )
    return _listed([*members.values()], others, values, request)
