"""JSON with lists of nodes and of links, as NetworkX, D3 and Cytoscape write it."""

import json
import re
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.roles.checks import is_mutual
from dsdbench.readers.source import Source

Item = dict[str, Any]
_ENDS = ("source", "target", "from", "to")


def recognise(source: Source) -> bool:
    return bool(re.match(rb'\{\s*"[^"]*"\s*:|\[\s*[\[{]\s*["\d]', source.opening))


def read(source: Source, request: Request) -> Edges:
    document = load(source)
    if isinstance(document, dict) and not {"nodes", "elements"} & document.keys():
        document = document.get("graph", document)
    nodes, links, cytoscape = _lists(document)
    directed = _is_directed(document)
    graph = Listing(request, typed=not cytoscape)

    def key(value: Any) -> Hashable:
        return str(value) if cytoscape else _hashable(value)

    ids = [key(_first(node, "id", "key", "name", otherwise=i)) for i, node in enumerate(nodes)]
    ends = [(_first(link, "source", "from"), _first(link, "target", "to")) for link in links]
    placed = not cytoscape and _are_positions([end for pair in ends for end in pair], nodes, ids)
    if not placed and not cytoscape:
        ids = _as_the_links_name_them(nodes, ids, {key(end) for pair in ends for end in pair})
    if placed and len(set(ids)) < len(ids):
        ids = list(range(len(ids)))
    for name, node in zip(ids, nodes, strict=True):
        graph.add_vertex(name, side=node.get("bipartite"))
    for number, (pair, link) in enumerate(zip(ends, links, strict=True), 1):
        if None in pair:
            raise InputError(f"link {number:,} of the JSON has no source or no target")
        u, v = (ids[end] if placed else key(end) for end in pair)
        own = {name: x for name, x in link.items() if name not in _ENDS}
        mutual = request.hints.directed and any(is_mutual(*item) for item in own.items())
        graph.add_edge(u, v, directed and not mutual, own)
    return graph.edges()


def _is_directed(document: Any) -> bool:
    """Unless it says otherwise, as NetworkX does or as Graphology does."""
    if not isinstance(document, dict):
        return True
    options = document.get("options")
    undirected = isinstance(options, dict) and options.get("type") == "undirected"
    return document.get("directed") is not False and not undirected


def _as_the_links_name_them(
    nodes: list[Item], ids: list[Hashable], ends: set[Hashable]
) -> list[Hashable]:
    """The nodes' ids, unless links use none of them, but another field or the ids in other type."""
    if not ends.isdisjoint(ids):
        return ids
    spelled = {str(end): end for end in ends}
    fields = ([_hashable(node.get(name)) for node in nodes] for name in ("name", "label"))
    for names in (ids, *fields):
        texts = set(map(str, names))
        if len(texts) == len(nodes) and texts >= spelled.keys():
            return [spelled.get(str(name), name) for name in names]
    return ids


def _are_positions(ends: list[Any], nodes: list[Item], ids: list[Hashable]) -> bool:
    """In D3's older form, a link gives the positions of its nodes."""
    if not all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        return False
    named = set(map(str, ids)).issuperset(map(str, ends))
    return not (all("id" in node for node in nodes) and named)


def load(source: Source) -> Any:
    try:
        return json.loads(source.data[source.mark :].decode(), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None


def _lists(document: Any) -> tuple[list[Item], list[Item], bool]:
    """The nodes, the links, and whether they were written as Cytoscape's elements."""
    top = document.get("elements", document) if isinstance(document, dict) else document
    if isinstance(top, dict):
        links = _first(top, "links", "edges", otherwise=None if top is document else [])
        nodes, links = _items(top.get("nodes", [])), _items(links)
    else:
        nodes, links = [], _items(top)
    if not all(map(_is_element, nodes + links)):
        return list(map(_flat, nodes)), list(map(_flat, links)), False
    nodes, links = ([item["data"] for item in items] for items in (nodes, links))
    if isinstance(top, list):  # one list holds both kinds
        nodes = [item for item in links if not item.keys() & _ENDS[:2]]
        links = [item for item in links if item.keys() & _ENDS[:2]]
    return nodes, links, True


def _items(value: Any) -> list[Item]:
    if not (isinstance(value, list) and all(isinstance(item, dict) for item in value)):
        raise InputError("this JSON has no lists of nodes and links, as node-link or Cytoscape's")
    return value


def _is_element(item: Item) -> bool:
    return isinstance(item.get("data"), dict) and not item.keys() & _ENDS


def _flat(item: Item) -> Item:
    inner = item.get("attributes")
    return inner | item if isinstance(inner, dict) else item


def _first(item: Item, *names: str, otherwise: Any = None) -> Any:
    return next((item[name] for name in names if name in item), otherwise)


def _hashable(value: Any) -> Hashable:
    """NetworkX saves a tuple as a list, and D3 a link's end as its whole node."""
    if isinstance(value, dict):
        return _hashable(_first(value, "id", "name", "index"))
    if isinstance(value, list):
        return tuple(map(_hashable, value))
    return float(value) if isinstance(value, Decimal) else value
