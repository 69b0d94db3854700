"""GraphML. Vertices are named by their ids, and a nested graph is a part of the one around it."""

from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.elements import Element, has_root, stream
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request, choose
from dsdbench.readers.source import Source


class _Keys(NamedTuple):
    names: dict[str, str]  # by id
    defaults: dict[str, dict[str, str]]  # for nodes and for edges, by name


def recognise(source: Source) -> bool:
    return has_root(source, b"graphml")


def read(source: Source, request: Request) -> Edges:
    graphs: list[Listing] = []
    keys = _Keys({}, {"node": {}, "edge": {}})
    data: list[dict[str, str]] = []  # of each node or edge that is open
    nested = False
    for starts, element in stream(source, "GraphML"):
        tag, given = element.tag, element.attributes
        if tag in ("node", "edge") and element.within("graph") and graphs:
            if starts:
                data.append(keys.defaults[tag].copy())
            else:
                _add(graphs[-1], element, data.pop())
        elif starts and tag == "graph":
            if element.within("graphml"):
                graphs.append(Listing(request, given.get("id", "")))
            nested |= bool(data)
        elif tag == "hyperedge":
            raise InputError(f"line {element.line}: hyperedges are not supported")
        elif (
            not starts
            and tag == "data"
            and data
            and (element.within("node") or element.within("edge"))
        ):
            key = given.get("key", "")
            data[-1][keys.names.get(key, key)] = element.text.strip()
        elif not starts:
            _declare(keys, element)
    if nested:
        request.notes.append("read the nested graphs as parts of the one around them")
    names = [graph.name for graph in graphs]
    return graphs[choose(names, request.hints.network, "graph", "network")].edges()


def _declare(keys: _Keys, element: Element) -> None:
    key = element.parent if element.tag == "default" else element
    if key is None or key.tag != "key" or "id" not in key.attributes:
        return
    name = keys.names[key.attributes["id"]] = key.attributes.get("attr.name", key.attributes["id"])
    for kind, defaults in keys.defaults.items():
        if element.tag == "default" and key.attributes.get("for", "all") in (kind, "all"):
            defaults[name] = element.text.strip()


def _add(graph: Listing, element: Element, data: dict[str, str]) -> None:
    if element.tag == "node":
        graph.add_vertex(element.require("id"), side=data.get("bipartite"))
        return
    usual = (
        element.parent is not None and element.parent.attributes.get("edgedefault") == "directed"
    )
    own = element.attributes.get("directed")
    directed = usual if own is None else own in ("true", "1")
    graph.add_edge(
        element.require("source"), element.require("target"), directed, data, element.line
    )
