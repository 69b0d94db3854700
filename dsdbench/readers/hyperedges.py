"""Hyperedges that are listed one by one: in Python, on the lines of a text, or in the Hypergraph
Interchange Format (HIF). `tables.hyperedges` reads them from columns."""

import json
import os
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import label_objects
from dsdbench.kernels.jit import Array
from dsdbench.readers.archives import out_of_tar
from dsdbench.readers.files import in_any_encoding, opened
from dsdbench.readers.formats import parquet, unread, workbook
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.ids import checked_pairs
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.objects import as_frame
from dsdbench.readers.source import Source
from dsdbench.readers.tables import hyperedges as tables
from dsdbench.readers.tables.fields import is_number, split
from dsdbench.readers.weights.values import from_objects
from dsdbench.readers.weights.written import Wording

_MARKS = "\t;,|"  # in this order, the first that most of the first lines have is the delimiter
_LOOKED_AT = 200  # lines


def read_hyperedges(source: Any, request: Request) -> Edges:
    hints = request.hints
    if isinstance(source, str | os.PathLike):
        with opened(source) as packed, out_of_tar(packed, hints.network) as file:
            return _from_file(file, request)
    if frame := as_frame(source, hints.columns is not None):
        return tables.from_frame(frame, request)
    _no_columns(request, "time")
    if isinstance(source, Mapping) and "incidences" in source:
        return _from_hif(source, request)
    _no_columns(request, *["weight"] * (hints.weight != "weight"))
    if not isinstance(source, Iterable):
        raise InputError(f"cannot read hyperedges from a {type(source).__name__}")
    rows, weights = [*(source.values() if isinstance(source, Mapping) else source)], None
    for i, row in enumerate(rows):
        if not _is_collection(row):
            raise InputError(f"hyperedge {i + 1:,} is no set or tuple: {reprlib.repr(row)}")
    if hints.weight is None and rows and all(map(_is_weighted, rows)):
        raise InputError("these look like pairs of members and a weight: give weight='weight'")
    if hints.weight is not None:
        if not all(isinstance(row, tuple | list) and row[1:] for row in rows):
            raise InputError("with weights, a hyperedge is a pair: its members and its weight")
        weights = _amounts([row[-1] for row in rows], request)
        rows = [x[0] if len(x) == 2 and _is_collection(x[0]) else x[:-1] for x in rows]
    return _listed(rows := [*map(list, rows)], *_labelled([*chain(*rows)]), weights)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_weighted(row: Any) -> bool:
    pair = isinstance(row, tuple | list) and len(row) == 2
    return pair and _is_collection(row[0]) and isinstance(row[1], Number)


def _no_columns(request: Request, *names: str) -> None:
    for name in (name for name in names if getattr(request.hints, name) is not None):
        raise InputError(f"--{name} names a column, so --columns must name those of the members")


def _amounts(values: list[Any], request: Request) -> Amounts:
    return from_objects(values, Wording(lambda i: f"hyperedge {i + 1:,}", request.hints.decimal))


def _labelled(members: list[Any]) -> tuple[Array, Array]:
    try:
        return label_objects(checked_pairs(zip(members, members, strict=True))[0])
    except InputError:
        raise InputError("a member of a hyperedge is missing, or is no hashable label") from None


def _listed(rows: list[Any], labels: Array, numbers: Array, weights: Amounts | None) -> Edges:
    """`numbers` are those of the rows' members, and then of any other vertices."""
    of = np.repeat(np.arange(len(rows)), np.fromiter(map(len, rows), np.int64, len(rows)))
    numbers = numbers[: len(of)]
    return Edges(pack_pairs(numbers, numbers), labels, weights and weights[of], of=of)


def _from_file(source: Source, request: Request) -> Edges:
    if parquet.recognise(source):
        with parquet.as_frame(source) as frame:
            return tables.from_frame(frame, request)
    if workbook.recognise(source):
        with workbook.as_text(source, request) as text:
            return tables.from_text(text, request, "\t")
    unread.refuse_binary(source)
    return in_any_encoding(_from_text, source.decoded(request.hints.encoding), request)


def _from_text(source: Source, request: Request) -> Edges:
    if request.hints.columns is not None:
        return tables.from_text(source, request)
    _no_columns(request, "time")
    lines = [x for i, x in source.text_lines() if i > request.hints.skip_rows and x.strip()]
    if lines and lines[0].lstrip()[0] in "{[":
        try:
            return _from_hif(json.loads("\n".join(lines)), request)
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"this starts like JSON, but is none ({error})") from None
    unread.refuse_text(source)
    _no_columns(request, "weight")
    return _from_lines(lines, request)


def _from_lines(lines: list[str], request: Request) -> Edges:
    hints, lines = request.hints, _without_comments(lines, request.hints.header)
    mark = _delimiter(lines[:_LOOKED_AT], hints)
    quick = mark == " " and not any('"' in line for line in lines)
    rows = [*map(str.split, lines)] if quick else [[*filter(None, split(x, mark))] for x in lines]
    even = len({line.strip().count(mark) for line in lines[:_LOOKED_AT]}) == 1
    if hints.header is None and rows[1:] and _is_header(rows, even):
        raise InputError(
            f"the first line, {lines[0][:60]!r}, may be a header: --columns reads a table, "
            "--header skips that line, and --no-header reads it as a hyperedge"
        )
    rows = tables.without_padding(rows[bool(hints.header) :], request)
    return _listed(rows, *label_texts([*chain.from_iterable(rows)]), None)


def _without_comments(lines: list[str], header: bool | None) -> list[str]:
    """Below the first hyperedge, a line that starts with a #tag could be either."""
    marked = [line.lstrip()[0] in "#%" for line in lines]
    tagged = [x and line.lstrip()[1:2].isalnum() for x, line in zip(marked, lines, strict=True)]
    if header is None and any(tagged[marked.index(False) if False in marked else 0 :]):
        raise InputError("some lines start with a #tag: --no-header reads them as hyperedges")
    rows = zip(lines, marked, tagged, strict=True)
    return [line for line, mark, tag in rows if not mark or (tag and header is False)]


def _delimiter(lines: list[str], hints: Hints) -> str:
    common = [x for x in _MARKS if 2 * sum(x in line.strip() for line in lines) >= len(lines)]
    if hints.separator and not hints.delimiter and lines and set(common) - {hints.separator}:
        raise InputError("this looks like a table: --columns names the cells that list members")
    mark = hints.delimiter or hints.separator or next(iter(common), "")
    if not mark and (odd := [x for x in _MARKS[1:] if x in "".join(lines)]):
        raise InputError(f"only some lines have {odd[0]!r}: give --delimiter {odd[0]!r} or space")
    return mark or " "


def _is_header(rows: list[list[str]], even: bool) -> bool:
    """Words above numbers, or words that never recur above even rows of others that do."""
    if any(map(is_number, rows[0])):
        return False
    if all(map(is_number, chain.from_iterable(rows[1:_LOOKED_AT]))):
        return True
    counts = Counter(chain.from_iterable(rows if even else ()))
    return len(counts) < counts.total() and all(counts[word] == 1 for word in rows[0])


def _from_hif(data: Any, request: Request) -> Edges:
    """Directions and the weights of incidences say nothing about which vertices an edge holds."""
    try:
        members: dict[Any, list[Any]] = {}
        for incidence in data["incidences"]:
            members.setdefault(incidence["edge"], []).append(incidence["node"])
        others = [node["node"] for node in data.get("nodes", ())]
        about = {x["edge"]: x | x.get("attrs", {}) for x in data.get("edges", ())}
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            "HIF has a list of 'incidences', each with an 'edge' and a 'node'"
        ) from None
    name, rows = request.hints.weight, [*members.values()]
    weights = _amounts([about.get(x, {}).get(name) for x in members], request) if name else None
    if not name and any(x.get("weight", 1) != 1 for x in about.values()):
        request.notes.append("ignored the hyperedges' weights (--weight weight uses them)")
    return _listed(rows, *_labelled([*chain(*rows), *others]), weights)
