"""GEXF, which Gephi writes. All times of a dynamic graph are read together."""

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.elements import Element, has_root, stream
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source


def recognise(source: Source) -> bool:
    return has_root(source, b"gexf")


def read(source: Source, request: Request) -> Edges:
    graph, usual = Listing(request), None
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}  # by the attributes' ids
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    open_items: list[tuple[str, dict[str, str]]] = []  # each one's tag, and its own values
    for starts, element in stream(source, "GEXF"):
        tag, given = element.tag, element.attributes
        if tag in titles and starts:
            open_items.append((tag, {"weight": given["weight"]} if "weight" in given else {}))
        elif tag == "node":
            side = (defaults[tag] | open_items.pop()[1]).get("bipartite")
            graph.add_vertex(element.require("id"), given.get("label"), side)
        elif tag == "edge":
            ends = element.require("source"), element.require("target")
            directed, values = given.get("type", usual) == "directed", open_items.pop()[1]
            graph.add_edge(*ends, directed, defaults[tag] | values, element.line)
        elif tag == "graph" and starts:
            if usual is not None:
                raise InputError(f"line {element.line}: a GEXF file may hold only one graph")
            usual = given.get("defaultedgetype", "undirected")
        elif tag == "attvalue" and starts and open_items:
            _add_value(element, titles[open_items[-1][0]], open_items[-1][1], request)
        elif not starts and (attribute := element.parent if tag == "default" else element):
            kind = attribute.parent.attributes.get("class") if attribute.parent else None
            if attribute.tag == "attribute" and kind in titles:
                key = attribute.require("id")
                title = titles[kind][key] = attribute.attributes.get("title", key)
                defaults[kind] |= {title: element.text.strip()} if tag == "default" else {}
    return graph.edges(usual_weight="1")


def _add_value(
    element: Element, titles: dict[str, str], values: dict[str, str], request: Request
) -> None:
    key = element.attributes.get("for", element.attributes.get("id", ""))
    title, value = titles.get(key, key), element.attributes.get("value", "")
    timed = not {"start", "end", "timestamp"}.isdisjoint(element.attributes)
    if timed and title == request.hints.weight and values.get(title, value) != value:
        raise InputError(
            f"line {element.line}: this weight changes over time, so it has no one value"
        )
    values[title] = value
