"""GEXF, which Gephi writes. All times of a dynamic graph are read together."""

from dataclasses import dataclass, field

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.elements import Element, has_root, stream
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source


def recognise(source: Source) -> bool:
    return has_root(source, b"gexf")


@dataclass
class _Attributes:
    """Those that are declared for nodes, or for edges."""

    titles: dict[str, str] = field(default_factory=dict)  # by id
    defaults: dict[str, str] = field(default_factory=dict)  # by title


def read(source: Source, request: Request) -> Edges:
    graph, usual = Listing(request), None
    declared = {"node": _Attributes(), "edge": _Attributes()}
    open_items: list[tuple[_Attributes, dict[str, str]]] = []  # each with its own values
    for starts, element in stream(source, "GEXF"):
        tag, given = element.tag, element.attributes
        if tag in declared and starts:
            own = {"weight": given["weight"]} if "weight" in given else {}
            open_items.append((declared[tag], own))
        elif tag in declared:
            _add(graph, element, declared[tag].defaults | open_items.pop()[1], usual)
        elif tag == "graph" and starts:
            if usual is not None:
                raise InputError(f"line {element.line}: a GEXF file may hold only one graph")
            usual = given.get("defaultedgetype", "undirected")
        elif tag == "attvalue" and starts and open_items:
            _set_value(element, *open_items[-1], request)
        elif not starts:
            _declare(declared, element)
    return graph.edges(usual_weight="1")


def _add(graph: Listing, element: Element, values: dict[str, str], usual: str | None) -> None:
    given = element.attributes
    if element.tag == "node":
        graph.add_vertex(element.require("id"), given.get("label"), values.get("bipartite"))
    else:
        ends = element.require("source"), element.require("target")
        graph.add_edge(*ends, given.get("type", usual) == "directed", values, element.line)


def _declare(declared: dict[str, _Attributes], element: Element) -> None:
    attribute = element.parent if element.tag == "default" else element
    if attribute is None or attribute.tag != "attribute" or attribute.parent is None:
        return
    if known := declared.get(attribute.parent.attributes.get("class", "")):
        key = attribute.require("id")
        known.titles[key] = attribute.attributes.get("title", key)
        if element.tag == "default":
            known.defaults[known.titles[key]] = element.text.strip()


def _set_value(
    element: Element, known: _Attributes, values: dict[str, str], request: Request
) -> None:
    given = element.attributes
    key = given.get("for", given.get("id", ""))
    title, value = known.titles.get(key, key), given.get("value", "")
    timed = any(name.startswith(("start", "end", "timestamp", "interval")) for name in given)
    wanted = title.casefold() == str(request.hints.weight).casefold()
    if timed and wanted and values.get(title, value) != value:
        raise InputError(f"line {element.line}: this weight changes over time, so it is not one")
    values[title] = value
