"""Cytoscape's SIF: a node, a relation and any number of targets, or a node alone."""

from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.roles import vocabulary
from dsdbench.readers.sample import ROWS
from dsdbench.readers.source import Source, fault
from dsdbench.readers.weights.written import is_number


def recognise(source: Source) -> bool:
    """By its name, or by uneven rows whose second words are few and no nodes."""
    lines = [line.decode(errors="replace") for line in source.content[:ROWS]]
    tabbed = _is_tabbed(source)
    if not lines or len(first := _words(lines[0], tabbed)) in (0, 2):
        return source.has_suffix(".sif")
    if source.has_suffix(".sif"):
        twins = first[2:] and vocabulary.are_twins(first[0], first[2])
        return not (twins or {first[0].lower(), *first[2:3]} == {"source", "target"})
    rows = [words for line in lines if (words := _words(line, tabbed))]
    widths, relations = set(map(len, rows)), {word for row in rows for word in row[1:2]}
    sources, targets = {row[0] for row in rows}, {word for row in rows for word in row[2:]}
    uneven = 2 not in widths and len({len(row) for row in rows[1:]}) > 1
    apart = relations.isdisjoint(sources | targets) and not any(map(is_number, relations))
    few = 0 < 2 * len(relations) <= sum(len(row) > 2 for row in rows)
    one_type = len(set(map(is_number, sources | targets))) == 1 and not any(
        "," in x or ";" in x for x in sources | targets
    )
    return uneven and apart and few and one_type and not sources.isdisjoint(targets)


def read(source: Source, request: Request) -> Edges:
    request.wants_value("SIF", has_values=False)
    graph, tabbed = Listing(request), any(b"\t" in line.strip() for line in source.lines())
    for number, line in source.text_lines():
        words = _words(line, tabbed)
        if not words or line.startswith(("# ", "% ")):
            continue
        if len(words) == 2:
            raise fault(number, "in SIF a relation must be followed by its targets", line)
        graph.add_vertex(words[0])
        for target in words[2:]:
            graph.add_edge(words[0], target, True, {}, number)
    return graph.edges()


def _is_tabbed(source: Source) -> bool:
    return any(b"\t" in line for line in source.content)


def _words(line: str, tabbed: bool) -> list[str]:
    """Where a file has tabs, its names may have spaces."""
    return list(filter(None, map(str.strip, line.split("\t" if tabbed else None))))
