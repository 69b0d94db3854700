"""The formats, and telling them by their content. A keyword alone decides nothing."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats import (
    dimacs,
    gdf,
    gexf,
    gml,
    graphml,
    konect,
    metis,
    mtx,
    nodelink,
    npz,
    pajek,
    parquet,
    sif,
    tgf,
    unread,
    workbook,
)
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.source import Source
from dsdbench.readers.tables.fields import is_plain
from dsdbench.readers.tables.text import read_table


class Format(NamedTuple):
    recognise: Callable[[Source], bool]
    read: Callable[[Source, Request], Edges]
    binary: bool = False
    takes: tuple[str, ...] = ()  # of the hints that choose a part of a file
    like_rows: bool = False  # it can be taken for an edge list, and hints about rows make it one


_TABLE = "columns", "time"
# In the order in which they are tried.
REGISTRY = {
    "parquet": Format(parquet.recognise, parquet.read, binary=True, takes=_TABLE),
    "xlsx": Format(workbook.recognise, workbook.read, binary=True, takes=(*_TABLE, "sheet")),
    "npz": Format(npz.recognise, npz.read, binary=True),
    "graphml": Format(graphml.recognise, graphml.read, takes=("network",)),
    "gexf": Format(gexf.recognise, gexf.read),
    "json": Format(nodelink.recognise, nodelink.read),
    "mtx": Format(mtx.recognise, mtx.read),
    "konect": Format(konect.recognise, konect.read, takes=_TABLE),
    "dimacs": Format(dimacs.recognise, dimacs.read),
    "gml": Format(gml.recognise, gml.read),
    "pajek": Format(pajek.recognise, pajek.read, takes=("network",)),
    "gdf": Format(gdf.recognise, gdf.read),
    "tgf": Format(tgf.recognise, tgf.read, like_rows=True),
    "sif": Format(sif.recognise, sif.read, like_rows=True),
    "metis": Format(metis.recognise, metis.read, like_rows=True),
    "edges": Format(lambda _: True, read_table, takes=_TABLE),
}


def identify(source: Source, request: Request) -> tuple[str, Source]:
    """The name of a source's format, and the source as that format reads it."""
    hints = request.hints
    binary = (name for name, form in REGISTRY.items() if form.binary and form.recognise(source))
    name = hints.format or next(binary, None)
    if name is None or not REGISTRY[name].binary:
        unread.refuse_binary(source)
        source = replace(source.decoded(hints.encoding), skip=hints.skip_rows)
        name = name or _text_format(source, hints)
    if REGISTRY[name].like_rows and not hints.format:
        request.notes.append(f"read it as {name.upper()} (--format edges reads a row as an edge)")
    for hint in (*_TABLE, "sheet", "network"):
        if getattr(hints, hint) is not None and hint not in REGISTRY[name].takes:
            others = ", ".join(other for other, form in REGISTRY.items() if hint in form.takes)
            raise InputError(f"{hint} can be chosen only from {others}, and this is {name}")
    return name, source


def _text_format(source: Source, hints: Hints) -> str:
    about_rows = hints.skip_rows or {hints.header, hints.delimiter} != {None} or hints.columns
    about_rows = about_rows or hints.time is not None
    # Pairs of numbers, the usual case, need not be tried as every other format.
    plain = is_plain(source.sample[0]) and not any(map(source.has_suffix, (".tgf", ".lgl")))
    names = [
        name for name in (("metis", "edges") if plain else REGISTRY) if not REGISTRY[name].binary
    ]
    names = [name for name in names if not (about_rows and REGISTRY[name].like_rows)]
    name = next(name for name in names if REGISTRY[name].recognise(source))
    if not plain and (name == "edges" or REGISTRY[name].like_rows):
        unread.refuse_text(source)
    return name
