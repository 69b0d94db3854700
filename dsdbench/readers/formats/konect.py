"""KONECT: an edge list whose first comment says "sym", "asym" or "bip"."""

import re
from dataclasses import replace

from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source
from dsdbench.readers.table import Table, Traits
from dsdbench.readers.text.layout import text_table
from dsdbench.spelling import option

_KIND = re.compile(rb"%\s*(sym|asym|bip)(\s+[a-z]+)?[\s,;]*")


def recognise(source: Source) -> bool:
    return _kind(source) is not None


def _kind(source: Source) -> bytes | None:
    return next((match[1] for match in map(_KIND.fullmatch, source.preamble[:2]) if match), None)


def table(source: Source, request: Request) -> Table:
    """The ends are the first two columns. A weight and a time may follow."""
    hints, first, kind = request.hints, b"".join(source.content[:1]).split(), _kind(source)
    traits = Traits(
        sides="the file says '% bip'" if kind == b"bip" else None, symmetric=kind == b"sym"
    )
    if hints.columns is None and all(map(bytes.isdigit, first[:2])):
        if first[2:] and hints.weight is None and hints.time is None:
            request.notes.append(
                f"ignored the numbers after each pair ({option('weight', 'weight')} uses the first)"
            )
        traits, hints = traits._replace(ends=(1, 2)), replace(hints, header=bool(hints.header))
    if counts := re.fullmatch(rb"%\s*(\d{1,18})\s+\d+\s+\d+", b"".join(source.preamble[1:2])):
        rows = source.line_at(len(source.data) - 1) - len(source.preamble)
        if int(counts[1]) > rows:
            request.notes.append(
                f"line 2 promises {int(counts[1]):,} rows, and the file has {rows:,}"
            )
    return text_table(source, replace(request, hints=hints), traits)
