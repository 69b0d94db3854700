"""Matrix Market: a banner, a line of sizes, and a row for each entry."""

import re
from dataclasses import replace

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.declared import COUNT, miscount, read_numbered
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import has_two_sides, on_two_sides, once_if_symmetric
from dsdbench.readers.sides import both_ways
from dsdbench.readers.source import Source, fault
from dsdbench.readers.text.table import Body

_BANNER = re.compile(rb"%+\s*MatrixMarket\s+matrix\b", re.IGNORECASE)


def recognise(source: Source) -> bool:
    return any(map(_BANNER.match, source.preamble))


def read(source: Source, request: Request) -> Edges:
    banner = set(next(filter(_BANNER.match, source.preamble), b"").lower().split())
    if b"array" in banner:
        raise InputError("this is a dense Matrix Market array: save it in the coordinate format")
    if not source.content:
        raise InputError("the Matrix Market file has no line of sizes")
    line, sizes = len(source.preamble) + 1, source.content[0].split()
    if len(sizes) != 3 or not all(map(COUNT.fullmatch, sizes)):
        raise fault(line, "expected the numbers of rows, columns and entries", source.content[0])
    rows, columns, entries = map(int, sizes)
    width = len(source.content[1].split()) if source.content[1:] else 3
    weighted = request.wants_value("this Matrix Market file", width > 2)
    if weighted and (signed := banner & {b"complex", b"skew-symmetric"}):
        raise InputError(f"the values of a {min(signed).decode()} matrix cannot be weights")
    body = Body(source.offset_of(line), least=2, most=3 if weighted else 4)
    edges = read_numbered(
        source, body, min(width, body.most), 0, weighted, (rows, columns), request
    )
    if len(edges.pairs) != entries:
        raise miscount(line, entries, len(edges.pairs))
    halved = rows == columns and bool(banner & {b"symmetric", b"skew-symmetric", b"hermitian"})
    if has_two_sides((rows, columns), request):
        return on_two_sides(both_ways(edges) if halved else edges, (rows, columns), 1)
    edges = replace(edges, symmetric=halved)
    return once_if_symmetric(edges, request) if weighted else edges
