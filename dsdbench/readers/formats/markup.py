"""GraphML, GML and Pajek, by NetworkX."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import number_texts
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.networks import from_networkx
from dsdbench.readers.source import Source
from dsdbench.readers.tables.rows import NotUtf8, fault


def read_graphml(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    import networkx as nx

    with source.binary() as stream:  # XML names its own encoding
        content = stream.read()
    if content.count(b"<graph ") + content.count(b"<graph>") > 1:
        raise InputError("the GraphML file holds several graphs, or nested ones: save just one")
    graph = _parse("GraphML", lambda: nx.parse_graphml(content, force_multigraph=True))
    return _edges(graph, {node: node for node in graph}, notes)


def read_gml(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    import networkx as nx

    text = "\n".join(_lines(source))
    if not re.search(r"\bmultigraph\s+1", text):  # or NetworkX refuses a repeated edge
        text = re.sub(r'(?m)((?:^|")\s*graph\s*\[)', r"\1 multigraph 1 ", text, count=1)
    graph = _parse("GML", lambda: nx.parse_gml(text, label=None))
    names = {node: data.get("label", node) for node, data in graph.nodes(data=True)}
    return _edges(graph, names, notes)


def read_pajek(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    """NetworkX misreads all but the plainest Pajek, so that is what it is given."""
    import networkx as nx

    names: dict[str, str] = {}
    rows, section, n = [], "", 0
    for number, line in enumerate(_lines(source), 1):
        words = line.split()
        if not words or words[0][0] in "%#":
            continue
        if words[0][0] == "*":
            section = words[0].lower()
            if section == "*vertices" and words[1:] and re.fullmatch("[0-9]{1,7}", words[1]):
                n = int(words[1])
            elif section not in ("*network", "*edges", "*arcs", "*edgeslist", "*arcslist"):
                raise fault(number, "this Pajek section or size is not supported", line.encode())
            continue
        ends = words[: 1 if section == "*vertices" else None if "list" in section else 2]
        if not all(re.fullmatch("[1-9][0-9]{0,9}", end) and int(end) <= n for end in ends):
            raise fault(number, f"a vertex must be a number from 1 to {n:,}", line.encode())
        if section == "*vertices":
            label = re.match(r'\s*\S+\s+(?:"([^"]*)"|(\S+))', line)
            names[words[0]] = (label[1] or label[2] or words[0]) if label else words[0]
        elif len(ends) < 2 and "list" not in section:
            raise fault(number, "an edge needs two fields, and this row lacks one", line.encode())
        else:
            weight = "" if "list" in section else " ".join(words[2:3])
            rows += [f"{ends[0]} {end} {weight}" for end in ends[1:]]
    if n > 100_000 + len(names) + 100 * len(rows):
        raise InputError(f"the file promises {n:,} vertices, which is absurd for its size")
    plain = [f"*vertices {n}", *(f"{v} {v}" for v in range(1, n + 1)), "*edges", *rows]
    graph = _parse("Pajek", lambda: nx.parse_pajek(plain))
    return _edges(graph, {node: names.get(node, node) for node in graph}, notes)


def _lines(source: Source) -> list[str]:
    try:
        return [line.decode().rstrip("\r\n") for line in source.lines()]
    except UnicodeDecodeError:
        raise NotUtf8 from None


def _parse(kind: str, parser: Callable[[], Any]) -> Any:
    try:
        return parser()
    except Exception as error:  # NetworkX lets many kinds through on bad input
        raise InputError(f"not valid {kind}: {' '.join(str(error).split())[:200]}") from None


def _edges(graph: Any, names: dict[Any, Any], notes: list[str]) -> Edges:
    """The edges under the vertices' names, which are treated as an edge list's would be."""
    import pyarrow as pa

    edges = from_networkx(graph, Request(Hints(), notes=notes))
    pairs, nodes = edges.pairs, edges.labels
    texts = [str(names[node]) for node in nodes.tolist()]
    if len(set(texts)) < len(texts):
        notes.append("some vertices share a label, so all are named by their ids")
        texts = [str(node) for node in nodes.tolist()]
    twice = pa.array([text for text in texts for _ in range(2)], pa.large_string())
    named = number_texts([twice], as_typed=False)
    numbers, labels = named.pairs, named.labels
    return Edges(numbers.view(np.uint32)[::2][pairs.view(np.uint32)].view(np.uint64), labels)
