"""From a file to a graph: a module to a format."""

import os
from dataclasses import replace

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges
from dsdbench.options import Reading
from dsdbench.readers.formats import declared, detect, markup, metis, parquet
from dsdbench.readers.hints import Hints
from dsdbench.readers.source import Source, open_source
from dsdbench.readers.tables import edgelist
from dsdbench.readers.tables.rows import NotUtf8

_READERS = {
    "edges": edgelist.read,
    "mtx": declared.read_matrix_market,
    "dimacs": declared.read_dimacs,
    "metis": metis.read,
    "parquet": parquet.read,
    "graphml": markup.read_graphml,
    "gml": markup.read_gml,
    "pajek": markup.read_pajek,
}


class MissingFile(InputError, FileNotFoundError):
    """Caught by those who expect either."""


def read(
    path: StrPath, reading: Reading, hints: Hints, threads: int, member: str | None = None
) -> Graph:
    edges, notes = read_edges(path, hints, threads, member)
    return build_graph(edges, reading, threads, tuple(notes))


def read_edges(
    path: StrPath, hints: Hints, threads: int, member: str | None = None
) -> tuple[Edges, list[str]]:
    """A file's rows, and what was decided about them."""
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        with open_source(path, member) as source:
            return _read(source, hints, threads)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except FileNotFoundError:
        raise MissingFile(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None


def _read(source: Source, hints: Hints, threads: int) -> tuple[Edges, list[str]]:
    kind = hints.format
    if detect.is_parquet(source):
        kind = kind or "parquet"
    elif kind != "parquet":
        source = replace(source.decoded(hints.encoding), skip=hints.skip_rows)
        about_rows = replace(hints, encoding=None) != Hints()
        kind = kind or detect.text_format(source)
        if kind == "metis" and about_rows and not hints.format:
            kind = "edges"
    if hints.columns is not None and kind not in ("edges", "parquet"):
        raise InputError(f"columns can be chosen only from a table, and this is {kind}")
    guessed = kind == "metis" and not hints.format
    notes = ["read it as METIS (--format edges reads a row as an edge)"] if guessed else []
    try:
        return _READERS[kind](source, hints, threads, notes), notes
    except NotUtf8:
        notes = ["the text is not UTF-8, so read it as Windows-1252 (--encoding names another)"]
    edges = _READERS[kind](source.decoded("cp1252"), hints, threads, notes)
    for label in edges.labels.tolist():
        if not str(label).isascii() and _is_utf8(label.encode("cp1252", "replace")):
            raise InputError(
                "some labels are UTF-8, like "
                f"{label.encode('cp1252').decode()!r}, and some are not: "
                "save the file in one encoding, or name it with --encoding"
            )
    return edges, notes


def _is_utf8(raw: bytes) -> bool:
    return not raw.isascii() and raw.decode(errors="ignore").encode() == raw
