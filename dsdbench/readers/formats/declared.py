"""Matrix Market and DIMACS: rows of vertex numbers under a header that declares how many."""

import re

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Hints
from dsdbench.readers.source import Source
from dsdbench.readers.tables.layout import ANY_WIDTH
from dsdbench.readers.tables.rows import fault, read_rows
from dsdbench.readers.tables.tokens import Dialect

BANNER = re.compile(rb"\s*%+\s*MatrixMarket\s+matrix\b", re.IGNORECASE)
PROBLEM = re.compile(rb"\s*p\s+(edges?|col|clq|sp|max|min|asn|mat|tw|td|ds|cep)\s+\d+\s+\d+\s*$")
_COUNT = re.compile(rb"\d{1,30}")


def read_matrix_market(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    lines = source.sample[0]
    banner = next((line.lower() for line in lines if BANNER.match(line)), b"")
    if b"array" in banner.split():
        raise InputError("this is a dense Matrix Market array: save it in the coordinate format")
    at = next((i for i, line in enumerate(lines) if line.strip()[:1] not in b"%#"), None)
    if at is None:
        raise InputError("the Matrix Market file has no line of sizes")
    sizes = lines[at].split()
    if len(sizes) != 3 or not all(map(_COUNT.fullmatch, sizes)):
        raise fault(at + 1, "expected the numbers of rows, columns and entries", lines[at])
    rows, columns, entries = map(int, sizes)
    if rows != columns:
        raise InputError(
            f"line {at + 1}: the matrix is rectangular ({rows:,} by {columns:,}), and an adjacency "
            "matrix is square"
        )
    if any(len(line.split()) > 2 for line in lines[at + 1 : at + 3] if line.strip()[:1] != b"%"):
        notes.append("ignored the matrix's values: every entry is an edge, with no weight")
    return _read_body(source, at + 1, Dialect(ord(" "), 0, 1, 2, 4), rows, entries, threads)


def read_dimacs(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    lines = source.sample[0]
    at = next((i for i, line in enumerate(lines) if line.strip()[:1] not in b"c%#"), None)
    if at is None:
        raise InputError("the DIMACS file has no problem line")
    words = lines[at].split()
    if len(words) != 4 or words[0] != b"p" or not all(map(_COUNT.fullmatch, words[2:])):
        raise fault(
            at + 1, "expected 'p', a kind, and the numbers of vertices and edges", lines[at]
        )
    body = (line.split() for line in lines[at + 1 :] if line.strip()[:1] not in b"cn%#")
    first = next(body, [b"e"])
    column = 0 if first[0].isdigit() else 1  # PACE's files have no "e" before a pair
    if len(first) > column + 2:
        notes.append("ignored the numbers after each pair: edges have no weights here")
    dialect = Dialect(ord(" "), column, column + 1, 2, ANY_WIDTH, keyed=True)
    return _read_body(source, at + 1, dialect, int(words[2]), int(words[3]), threads)


def _read_body(source: Source, skip: int, dialect: Dialect, n: int, m: int, threads: int) -> Edges:
    """The graph on the vertices 1..n. Nothing is sized by the header until the rows confirm it."""
    edges = read_rows(source, source.sample[0][:skip], dialect, threads)
    pairs, labels = edges.pairs, edges.labels
    if len(pairs) != m:
        cut = ": is it cut short?" if len(pairs) < m else ""
        raise InputError(f"line {skip} promises {m:,} rows, and the file has {len(pairs):,}{cut}")
    if n > 10_000_000 + 100 * m:
        raise InputError(f"line {skip} promises {n:,} vertices, which is absurd for {m:,} rows")
    check_size(n)
    if len(labels) and (labels.dtype == object or labels[0] < 1 or labels[-1] > n):
        raise _stranger(source, skip, dialect, n)
    if len(labels) < n:
        pairs = (labels - 1).astype(np.uint32)[pairs.view(np.uint32)].view(np.uint64)
    return Edges(pairs, np.arange(1, n + 1))


def _stranger(source: Source, skip: int, dialect: Dialect, n: int) -> InputError:
    cause = f"a vertex must be a number from 1 to {n:,}"
    for number, line in enumerate(source.lines(), 1):
        if number > skip and line.strip()[:1] not in (b"cnp%#" if dialect.keyed else b"%#"):
            ends = line.split()[dialect.first : dialect.second + 1]
            if not all(_COUNT.fullmatch(end) and end[:1] != b"0" and int(end) <= n for end in ends):
                return fault(number, cause, line)
    return InputError(cause)
