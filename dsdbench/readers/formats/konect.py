"""KONECT: an edge list whose first comment says "sym", "asym" or "bip"."""

import re
from dataclasses import replace

from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source
from dsdbench.readers.tables.text import read_table

_KIND = re.compile(rb"%\s*(sym|asym|bip)(\s+[a-z]+)?[\s,;]*")


def recognise(source: Source) -> bool:
    return _kind(source) is not None


def _kind(source: Source) -> bytes | None:
    return next((match[1] for match in map(_KIND.fullmatch, source.preamble[:2]) if match), None)


def evidence(source: Source) -> str | None:
    """Of two sides."""
    return "the file says '% bip'" if _kind(source) == b"bip" else None


def as_table(source: Source, request: Request) -> Request:
    """The ends are the first two columns. A weight and a time may follow."""
    hints, first = request.hints, b"".join(source.content[:1]).split()
    if hints.columns is not None or not all(map(bytes.isdigit, first[:2])):
        return request
    if first[2:] and hints.weight is None and hints.time is None:
        request.notes.append("ignored the numbers after each pair (--weight weight uses the first)")
    return replace(request, hints=replace(hints, columns=(1, 2), header=bool(hints.header)))


def read(source: Source, request: Request) -> Edges:
    edges = read_table(source, as_table(source, request), evidence(source))
    counts = re.fullmatch(rb"%\s*(\d{1,18})\s+\d+\s+\d+", b"".join(source.preamble[1:2]))
    if counts and int(counts[1]) > len(edges.pairs):
        request.notes.append(
            f"line 2 promises {int(counts[1]):,} rows, and the file has {len(edges.pairs):,}"
        )
    return replace(edges, symmetric=_kind(source) == b"sym" and edges.sides is None)
