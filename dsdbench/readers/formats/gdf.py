"""GDF, of GUESS and Gephi: a table of nodes and a table of edges, each under its definition."""

import re

from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source, fault

_DEFINITION = re.compile(r"\s*(node|edge)def>(.*)", re.IGNORECASE)
_CELL = re.compile(
    r"""\s*(?:"((?:[^"]|"")*)"\s*|'((?:[^']|''|'(?!\s*(?:,|$)))*)'\s*|([^,]*))(?:,|$)"""
)


def recognise(source: Source) -> bool:
    return bool(re.match(rb"(?i)(node|edge)def>\s*\w", b"".join(source.content[:1])))


def read(source: Source, request: Request) -> Edges:
    graph, table = Listing(request), ""
    names: list[str] = []
    keys: list[int] = []
    defaults: dict[str, str] = {}
    for number, line in source.text_lines():
        if definition := _DEFINITION.match(line):
            columns = [cell.split() for cell in _cells(definition[2]) if cell]
            table, names = definition[1].lower(), [words[0] for words in columns]
            keys = _key_columns(table, names)
            defaults = {
                x[0]: x[-1].strip("'\"") for x in columns if x[-2:-1] in (["default"], ["DEFAULT"])
            }
        elif line.strip() and (table or line.lstrip()[0] not in "#%"):
            cells = _cells(line)
            values = defaults | {name: x for name, x in zip(names, cells, strict=False) if x}
            ids = ["".join(cells[i : i + 1]) for i in keys]
            if table == "node":
                graph.add_vertex(ids[0], side=values.get("bipartite"))
            elif table and all(ids):
                ends = [name for i, name in enumerate(names) if i in keys]
                attributes = {name: x for name, x in values.items() if name not in ends}
                directed = values.get("directed", "").lower() in ("true", "1")
                graph.add_edge(ids[0], ids[1], directed, attributes, number)
            else:
                raise fault(number, "expected an edge's two nodes, below edgedef>", line)
    return graph.edges()


def _key_columns(table: str, names: list[str]) -> list[int]:
    """Where a node's id or an edge's ends are: under their standard names, or else first."""
    standard = ["name"] if table == "node" else ["node1", "node2"]
    folded = [name.casefold() for name in names]
    if set(standard) <= set(folded) and folded[0] != "id":
        return [folded.index(name) for name in standard]
    return list(range(len(standard)))


def _cells(line: str) -> list[str]:
    """Text may be in either kind of quotes."""
    return [
        double.replace('""', '"') or single.replace("''", "'") or bare.strip()
        for double, single, bare in _CELL.findall(line)
    ]
