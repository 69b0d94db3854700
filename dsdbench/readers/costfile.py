"""A file of costs: a row to a vertex, with its side first where a label is on both."""

import re
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.lookup import Lookup
from dsdbench.graph.network import SIDES, Network
from dsdbench.readers.files import opened
from dsdbench.readers.formats import parquet, unread, workbook
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.source import NotUtf8, Source, fault
from dsdbench.readers.tables import vocabulary
from dsdbench.readers.tables.fields import ROWS, SPACES, TITLES, find_delimiter, split

_TWO_COLUMNS = "a table of costs has two columns, a vertex and its cost"


class Costs(NamedTuple):
    rows: list[tuple[list[int], Any]]  # the vertices that each row could mean, and its cost
    continental: bool


def read_costs(path: StrPath, network: Network, decimal: str | None) -> Costs:
    with opened(path) as packed, ExitStack() as stack:
        if parquet.recognise(packed):
            return _read_parquet(packed, network)
        if workbook.recognise(packed):
            request = Request(Hints(weight="cost", decimal=decimal))
            return _read(stack.enter_context(workbook.as_text(packed, request)), network)
        unread.refuse_binary(packed)
        source = packed.decoded(None)
        try:
            return _read(source, network)
        except NotUtf8:
            return _read(source.decoded("cp1252"), network)


def _read_parquet(source: Source, network: Network) -> Costs:
    with parquet.as_frame(source) as frame:
        columns = [*(x for x in frame.sample.index if x.name is not None), *frame.sample.columns]
        if len(columns) != 2:
            raise InputError(_TWO_COLUMNS)
        if _cost_comes_first([column.title for column in columns]):
            columns.reverse()
        labels, costs = (np.asarray(frame.fetch(column)) for column in columns)
    lookup = Lookup(network)
    return Costs(
        [(_find(lookup, None, str(x)), y) for x, y in zip(labels, costs, strict=True)], False
    )


def _read(source: Source, network: Network) -> Costs:
    lookup = Lookup(network)
    lines = [(i, line) for i, line in source.text_lines() if line.strip(SPACES)]
    delimiter = find_delimiter([x for _, x in lines[:ROWS] if x.lstrip()[0] not in "#%"])
    sides = dict(zip(SIDES, SIDES, strict=True))
    sides |= dict(zip(network.sides.names, SIDES, strict=True)) if network.sides else {}
    rows: list[tuple[list[int], Any]] = []
    backwards = False
    for number, line in lines:
        if not (fields := split(line, delimiter)):
            continue
        if not rows and _cost_comes_first(fields):
            backwards = True
            continue
        fields = fields[::-1] if backwards and line.lstrip()[0] not in "#%" else fields
        side = sides.get(fields[0]) if network.sides and len(fields) == 3 else None
        label, *cost = fields[side is not None :]
        vertices = _find(lookup, side, label)
        heading = not rows and number <= TITLES and not re.search(r"\d", "".join(cost[-1:]))
        if heading or (not vertices and line.lstrip()[0] in "#%"):
            continue
        if cost[1:]:
            raise fault(number, _TWO_COLUMNS, line)
        rows.append((vertices, "".join(cost)))
    return Costs(rows, delimiter == ";")


def _cost_comes_first(names: list[str]) -> bool:
    """Whether these are a header like "cost,vertex"."""
    costly = [
        name == "cost" or bool(vocabulary.WEIGHT.fullmatch(name))
        for name in map(vocabulary.plain, names)
    ]
    return costly == [True, False] and not re.search(r"\d", names[1])


def _find(lookup: Lookup, side: str | None, text: str) -> list[int]:
    """The vertices whose label is this text, or the integer that it spells."""
    number = re.fullmatch(r"(0|-?[1-9][0-9]{0,999})(\.0+)?", text)
    labels: list[Any] = [text, int(number[1])] if number else [text]
    return [v for label in labels for v in lookup.matches(label if side is None else (side, label))]
