"""DIMACS: a problem line, then "e" rows for edges, "a" rows for arcs, or PACE's bare pairs."""

import re
from dataclasses import replace

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, unpack_pairs
from dsdbench.readers.formats.declared import miscount, read_numbered
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import once_if_symmetric
from dsdbench.readers.sides import find_sides
from dsdbench.readers.source import Source, fault
from dsdbench.readers.text.table import Body

_PROBLEM = re.compile(rb"p\s+([A-Za-z][\w-]*)\s+(\d{1,30})\s+(\d{1,30})((?:\s+\d+)*)")
_ROW = re.compile(rb"c.*|([A-Za-z]\s+)?[-\d].*")
_EDGE = re.compile(rb"([aeAE]\s+)?\d")
_NO_GRAPHS = {b"cnf", b"wcnf", b"sat", b"hs", b"htd"}


def recognise(source: Source) -> bool:
    lines = (line for line in source.content if line[:1] != b"c")
    if not _PROBLEM.fullmatch(next(lines, b"")):
        return False
    return all(_ROW.fullmatch(line) for line, _ in zip(lines, range(3), strict=False))


def read(source: Source, request: Request) -> Edges:
    lines = [line.strip() for line in source.sample[0]]
    line = next((i for i, text in enumerate(lines, 1) if text[:1] not in b"c%#"), None)
    if line is None:
        raise InputError("the DIMACS file has no problem line")
    problem = _PROBLEM.fullmatch(lines[line - 1])
    if not problem or problem[1].lower() in _NO_GRAPHS:
        cause = "expected 'p', a kind of graph, and the numbers of vertices and edges"
        raise fault(line, cause, lines[line - 1])
    n, m = int(problem[2]), int(problem[3])
    if problem[1] == b"ocr" and problem[4]:  # the sizes of two sides come before the edges'
        n, m = n + m, int(problem[4].split()[0][:30])
    # Other kinds of line may fill the sample, so the first edge is sought in the whole file.
    first = next((row.split() for row in source.lines() if _EDGE.match(row.strip())), [b"e"])
    column = 0 if first[0].isdigit() else 1
    weighted = request.wants_value("this DIMACS file", len(first) > column + 2)
    if weighted and len(first) > column + 3:
        raise InputError("each arc has several numbers, so none is the weight: save an edge list")
    body = Body(source.offset_of(line), least=2, keyed=True)
    edges = read_numbered(source, body, len(first), column, weighted, (n, n), request)
    edges = _counted(replace(edges, symmetric=first[0].lower() != b"a"), line, m, request)
    return find_sides(edges) if request.hints.bipartite else edges


def _counted(edges: Edges, line: int, promised: int, request: Request) -> Edges:
    """Edges may be listed in both directions, and counted in both, or in either."""
    rows = len(edges.pairs)
    once = (
        once_if_symmetric(edges)
        if edges.symmetric and (rows > promised or edges.weights)
        else edges
    )
    if promised not in (rows, len(once.pairs)):
        if not edges.symmetric or promised != 2 * rows or _may_be_cut(edges):
            raise miscount(line, promised, rows)
        request.notes.append(
            f"line {line} promises twice the {rows:,} edges, as if counting both ways"
        )
    if len(once.pairs) < rows:
        request.notes.append("every edge is listed in both directions, so read each once")
    return once


def _may_be_cut(edges: Edges) -> bool:
    """Whether half the rows could be missing by chance: they are few, or miss the last vertex."""
    top = max((int(end.max(initial=0)) for end in unpack_pairs(edges.pairs)), default=0)
    return len(edges.pairs) < 100 or top + 1 < len(edges.labels)
