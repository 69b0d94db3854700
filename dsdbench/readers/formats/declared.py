"""What Matrix Market and DIMACS share: rows of vertex numbers, under a line that says how many."""

import re
from dataclasses import replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges, unpack_pairs
from dsdbench.graph.labels import translate
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source, fault
from dsdbench.readers.tables.parsing import Body
from dsdbench.readers.tables.rows import read_rows
from dsdbench.readers.tables.tokens import Dialect

COUNT = re.compile(rb"\d{1,30}")


def read_numbered(
    source: Source,
    line: int,
    dialect: Dialect,
    width: int,
    shape: tuple[int, int],
    request: Request,
) -> Edges:
    """The rows below a line, whose ends run from 1 to the two limits of `shape`."""
    body = Body(source.offset_of(line), dialect, width, padded=True)
    edges = read_rows(source, body, request).edges
    labels, n = edges.labels, max(shape)
    if n > 10_000_000 + 100 * len(edges.pairs):  # nothing is sized by a header that rows belie
        raise InputError(
            f"line {line} promises {n:,} vertices, which is absurd for {len(edges.pairs):,} rows"
        )
    check_size(n)
    if len(labels) and (labels.dtype == object or labels[0] < 1 or labels[-1] > n):
        raise _stranger(source, line, dialect, shape)
    if len(labels) < n:
        translate(edges.pairs, (labels - 1).astype(np.uint32))
    for end, limit in zip(unpack_pairs(edges.pairs), shape, strict=True):
        if limit < n and len(end) and end.max() >= limit:
            raise _stranger(source, line, dialect, shape)
    return replace(edges, labels=np.arange(1, n + 1))


def miscount(line: int, promised: int, found: int) -> InputError:
    cut = ": is it cut short?" if found < promised else ""
    return InputError(f"line {line} promises {promised:,} rows, and the file has {found:,}{cut}")


def _stranger(source: Source, skip: int, dialect: Dialect, shape: tuple[int, int]) -> InputError:
    cause = "a vertex must be a number from 1 to {:,}"
    passed = re.compile(rb"\s*([%#b-df-zB-DF-Z]|$)" if dialect.keyed else rb"\s*([%#]|$)")
    for number, line in enumerate(source.lines(), 1):
        if number > skip and not passed.match(line):
            for end, limit in zip(line.split()[dialect.first :], shape, strict=False):
                if not (COUNT.fullmatch(end) and 1 <= int(end) <= limit):
                    return fault(number, cause.format(limit), line)
    return InputError(cause.format(max(shape)))
