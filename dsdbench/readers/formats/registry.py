"""The formats, and telling them by their content. A keyword alone decides nothing."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from dsdbench.errors import InputError
from dsdbench.readers import hypergraphs
from dsdbench.readers.formats import (
    arrays,
    columnar,
    dimacs,
    gdf,
    gexf,
    gml,
    graphml,
    konect,
    metis,
    mtx,
    nodelink,
    pajek,
    sif,
    tgf,
    unread,
    workbook,
)
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.source import Source
from dsdbench.readers.text.baskets import LEADING, any_table
from dsdbench.readers.text.separators import is_plain
from dsdbench.spelling import option


class Format(NamedTuple):
    recognise: Callable[[Source], bool]
    read: Callable[[Source, Request], Any]  # gives a `Table`, or else the edges
    binary: bool = False
    takes: tuple[str, ...] = ()  # of the hints that only some formats do
    like_rows: bool = False  # it can be taken for an edge list, and hints about rows make it one


def _json(source: Source, request: Request) -> Any:
    if request.hints.hyperedges:
        return hypergraphs.hyperedges_of(nodelink.load(source), request)
    return nodelink.read(source, request)


_TABLE = "columns", "time", "where", "hyperedges"
# In the order in which they are tried.
REGISTRY = {
    "parquet": Format(columnar.is_parquet, columnar.parquet, binary=True, takes=_TABLE),
    "xlsx": Format(workbook.recognise, workbook.table, binary=True, takes=(*_TABLE, "sheet")),
    "npz": Format(arrays.is_npz, arrays.npz, binary=True),
    "npy": Format(arrays.is_npy, arrays.npy, binary=True),
    "graphml": Format(graphml.recognise, graphml.read, takes=("network",)),
    "gexf": Format(gexf.recognise, gexf.read),
    "jsonl": Format(columnar.is_json_lines, columnar.json_lines, takes=_TABLE),
    "json": Format(nodelink.recognise, _json, takes=("hyperedges",)),
    "mtx": Format(mtx.recognise, mtx.read),
    "konect": Format(konect.recognise, konect.table, takes=_TABLE),
    "dimacs": Format(dimacs.recognise, dimacs.read),
    "gml": Format(gml.recognise, gml.read),
    "pajek": Format(pajek.recognise, pajek.read, takes=("network",)),
    "gdf": Format(gdf.recognise, gdf.read),
    "tgf": Format(tgf.recognise, tgf.read, like_rows=True),
    "sif": Format(sif.recognise, sif.read, like_rows=True),
    "metis": Format(metis.recognise, metis.read, like_rows=True),
    "edges": Format(lambda _: True, any_table, takes=_TABLE),
    **dict.fromkeys(LEADING, Format(lambda _: False, any_table, takes=("hyperedges",))),
}


def read_source(source: Source, request: Request) -> Any:
    """A `Table`, or the edges or hyperedges of a format that is none."""
    hints = request.hints
    binary = (name for name, form in REGISTRY.items() if form.binary and form.recognise(source))
    name = hints.format or next(binary, None)
    if name is None or not REGISTRY[name].binary:
        unread.refuse_binary(source)
        stated = re.match(
            rb"<\?xml[^>]*encoding=.((?:iso|windows)-[\d-]+)", source.start, re.IGNORECASE
        )
        encoding = (
            hints.encoding or (stated and Hints(encoding=stated[1].decode()).encoding) or None
        )
        source = replace(source.decoded(encoding, request.notes), skip=hints.skip_rows)
        name = name or _text_format(source, hints)
    if REGISTRY[name].like_rows and not hints.format:
        request.notes.append(
            f"read it as {name.upper()} ({option('format', 'edges')} reads a row as an edge)"
        )
    for hint in (*_TABLE, "sheet", *([] if source.chosen else ["network"])):
        if getattr(hints, hint) not in (None, False) and hint not in REGISTRY[name].takes:
            others = ", ".join(other for other, form in REGISTRY.items() if hint in form.takes)
            raise InputError(f"{hint} can be chosen only from {others}, and this is {name}")
    if source.chosen:
        request = replace(request, hints=replace(hints, network=None))
    return REGISTRY[name].read(source, request)


def _text_format(source: Source, hints: Hints) -> str:
    given = hints.header, hints.delimiter, hints.where, hints.columns, hints.time, hints.comments
    about_rows = hints.skip_rows or hints.hyperedges or any(x is not None for x in given)
    # Pairs of numbers, the usual case, need not be tried as every other format.
    plain = is_plain(source.sample[0]) and not any(map(source.has_suffix, (".tgf", ".lgl")))
    names = [x for x in (("metis", "edges") if plain else REGISTRY) if not REGISTRY[x].binary]
    names = [name for name in names if not (about_rows and REGISTRY[name].like_rows)]
    name = next(name for name in names if REGISTRY[name].recognise(source))
    if not plain and (name == "edges" or REGISTRY[name].like_rows):
        unread.refuse_text(source)
    return name
