"""A file of costs: a row to a vertex, with its side first where a label is on both."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.lookup import Lookup
from dsdbench.graph.network import Network
from dsdbench.readers.files import opened
from dsdbench.readers.formats import parquet, unread, workbook
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.source import NotUtf8, Source, fault
from dsdbench.readers.tables import vocabulary
from dsdbench.readers.tables.fields import ROWS, SPACES, TITLES, find_delimiter, is_number, split

_TWO_COLUMNS = "a table of costs has two columns, a vertex and its cost, or one called cost"


class GivenCosts(NamedTuple):
    rows: list[tuple[list[int], Any]]  # the vertices that each row could mean, and its cost
    continental: bool


def read_costs(path: StrPath, network: Network, decimal: str | None) -> GivenCosts:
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


def _read_parquet(source: Source, network: Network) -> GivenCosts:
    with parquet.as_frame(source) as frame:
        columns = [*(x for x in frame.sample.index if x.name is not None), *frame.sample.columns]
        lookup, titles = Lookup(network), [column.title for column in columns]
        rows = list(zip(*(column.cells for column in columns), strict=False))
        if not (chosen := _named_columns(titles, rows, lookup)) and len(columns) != 2:
            raise InputError(_TWO_COLUMNS)
        labels, costs = (np.asarray(frame.fetch(columns[i])) for i in chosen or (0, 1))
    return GivenCosts(
        [(_find(lookup, None, str(x)), y) for x, y in zip(labels, costs, strict=True)], False
    )


def _read(source: Source, network: Network) -> GivenCosts:
    lookup = Lookup(network)
    lines = [(i, line) for i, line in source.text_lines() if line.strip(SPACES)]
    delimiter = find_delimiter([x for _, x in lines[:ROWS] if x.lstrip()[0] not in "#%"])
    keys, names = (network.sides.keys, network.sides.names) if network.sides else ((), ())
    sides = dict(zip(keys + names, keys + keys, strict=True))
    rows: list[tuple[list[int], Any]] = []
    chosen, width = None, 0
    sample = [split(line, delimiter) for _, line in lines[:ROWS]]
    for number, line in lines:
        if not (fields := split(line, delimiter)):
            continue
        sided = network.sides and len(fields) == 3 and sample[-1][0] in sides
        if not (rows or chosen or sided) and (chosen := _named_columns(fields, sample, lookup)):
            width = len(fields)
            continue
        if chosen and line.lstrip()[0] not in "#%":
            if len(fields) > width:
                raise fault(number, "this row has more fields than the header", line)
            fields = ["".join(fields[i : i + 1]) for i in chosen]
        side = sides.get(fields[0]) if network.sides and len(fields) == 3 else None
        label, *cost = fields[side is not None :]
        vertices = _find(lookup, side, label)
        heading = not rows and number <= TITLES and not re.search(r"\d", "".join(cost[-1:]))
        if heading or (not vertices and line.lstrip()[0] in "#%"):
            continue
        if cost[1:]:
            raise fault(number, _TWO_COLUMNS, line)
        rows.append((vertices, "".join(cost)))
    return GivenCosts(rows, delimiter == ";")


def _named_columns(
    names: list[str], rows: Sequence[Sequence[str]], lookup: Lookup
) -> tuple[int, int] | None:
    """If these are a header that names the costs: the column with the most vertices, and theirs."""
    plain = list(map(vocabulary.plain, names))
    costs = [i for i, name in enumerate(plain) if name in ("cost", "costs")]
    costs = costs or [i for i, name in enumerate(plain) if vocabulary.WEIGHT.fullmatch(name)]
    if len(costs) != 1 or len(names) < 2 or any(map(is_number, names)):
        return None

    def found(i: int) -> int:
        return len({row[i] for row in rows if row[i:] and _find(lookup, None, row[i])})

    return max((i for i in range(len(names)) if i != costs[0]), key=found), costs[0]


def _find(lookup: Lookup, side: str | None, text: str) -> list[int]:
    """The vertices whose label is this text, or the integer that it spells."""
    number = re.fullmatch(r"(0|-?[1-9][0-9]{0,999})(\.0+)?", text)
    labels: list[Any] = [text, int(number[1])] if number else [text]
    return [v for label in labels for v in lookup.matches(label if side is None else (side, label))]
