"""Hyperedges in the columns of a table.

With a separator, a row's members are all that its cells list. Without one, two columns are a
hyperedge's name and one member, and three or more are a member of each kind.
"""

import re
from dataclasses import replace
from functools import reduce
from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined
from dsdbench.kernels.jit import Array
from dsdbench.readers.blanks import leave_out
from dsdbench.readers.hints import Request
from dsdbench.readers.ids import number_arrays
from dsdbench.readers.names.labelling import from_columns, label_ends, label_texts
from dsdbench.readers.names.spellings import PLACEHOLDERS
from dsdbench.readers.source import Source, fault
from dsdbench.readers.tables import frames
from dsdbench.readers.tables.fields import SPACES, split
from dsdbench.readers.tables.frames import Frame
from dsdbench.readers.tables.roles import Roles, find_time, find_weight
from dsdbench.readers.tables.sample import Column
from dsdbench.readers.tables.several import parts_of, refuse_lists
from dsdbench.readers.tables.text import lay_out

_SPECIAL = re.compile(r'["\'#\x00-\x08\x0a-\x20\x7f-\U0010ffff]')


def from_text(source: Source, request: Request, delimiter: str | None = None) -> Edges:
    import pyarrow as pa

    hints = replace(request.hints, delimiter=delimiter or request.hints.delimiter)
    layout, rows = lay_out(source, replace(request, hints=hints)), []
    width, mark = len(layout.sample.columns), layout.delimiter
    width -= sum(x.name is None for x in layout.sample.columns) if layout.header else 0
    for number, line in source.text_lines():
        plain = mark != " " and not _SPECIAL.search(line)  # nearly all are, and this is far sooner
        fields = [] if number <= layout.skip else line.split(mark) if plain else split(line, mark)
        if any(fields) and (line.lstrip(SPACES)[0] not in "#%" or line.count(mark) == width - 1):
            if any(fields[width:]) or (mark == " " and len(fields) < width):
                raise fault(number, f"this row has not the {width} fields of the first", line)
            rows.append(fields + [""] * (width - len(fields)))

    def fetch(column: Column) -> Any:
        return pa.array([row[column.position] for row in rows], pa.large_string())

    return from_frame(Frame(layout.sample, fetch, fetch, False), request, typed=False)


def from_frame(frame: Frame, request: Request, typed: bool = True) -> Edges:
    """Unless it is `typed`, text may spell integers."""
    hints, sample = request.hints, frame.sample
    listing = hints.separator not in (None, "none")
    wanted = [hints.columns] if isinstance(hints.columns, str) else hints.columns or ()
    columns, weight = [*map(sample.find, wanted)], find_weight(sample, hints.weight)
    if len(columns) < 2 - listing:
        raise InputError(
            "--columns names a table's hyperedges: three or more kinds of member, a name and a "
            "member, or with --separator the cells that list members"
        )
    times = find_time(sample, request)
    if len({*columns, weight}) <= len(columns) or weight in times:
        raise InputError("--columns, --weight and --time must name different columns")
    cells = [*map(frame.fetch, columns)]
    gaps = np.array([*map(frames.gaps_in, cells)])
    lacking: Any = gaps.all(axis=0) if listing else gaps.any(axis=0)
    if lacking.any():
        lack = f"no value in {columns[gaps[:, lacking.argmax()].argmax()]}"
        leave_out(int(lacking.sum()), len(lacking), f"row {lacking.argmax() + 1:,}", lack, request)
    rows = np.flatnonzero(~lacking)
    weights = frames.read_weights(frame, weight, request, rows) if weight else None
    table = frames.timed(Edges(rows.astype(np.uint64), rows, weights), frame, times, rows, request)
    rows = table.pairs.astype(np.int64)
    if listing:
        return _from_lists(table, [x.take(rows) for x in cells], gaps[:, rows], request)
    kinds = [
        _numbered(frames.filled(x, column, rows), column, request, typed)
        for x, column in zip(cells, columns, strict=True)
    ]
    return _from_kinds(table, kinds, columns) if kinds[2:] else _from_names(table, *kinds)


def _numbered(values: Any, column: Column, request: Request, typed: bool) -> Edges:
    if isinstance(values, np.ndarray):
        own = number_arrays(values, values, request.threads)
    else:
        own = label_ends(from_columns(values, values, request.threads), None, request, typed=typed)
    if request.hints.separator is None:
        refuse_lists(own, Roles(column, column, None, None))
    return own


def _members(table: Edges, rows: Array, numbers: Array, labels: Array, **more: Any) -> Edges:
    """Each member has the weight and the time of its row of the table."""
    times = None if table.times is None else table.times.take(rows)
    weights, more = table.weights and table.weights[rows], {"of": rows} | more
    return Edges(pack_pairs(numbers, numbers), labels, weights, times=times, **more)


def _from_kinds(table: Edges, kinds: list[Edges], columns: list[Column]) -> Edges:
    firsts = np.cumsum([0, *(len(kind.labels) for kind in kinds)]).tolist()
    numbers = [unpack_pairs(x.pairs)[0] + first for x, first in zip(kinds, firsts, strict=False)]
    names = tuple(x.title or f"column {x.position + 1}" for x in columns)
    rows, labels = np.arange(len(table.pairs)), reduce(joined, (kind.labels for kind in kinds))
    sides = Sides(firsts[1], names, tuple(firsts[2:-1]))
    return _members(
        table, rows.repeat(len(kinds)), np.stack(numbers, 1).ravel(), labels, sides=sides
    )


def _from_names(table: Edges, names: Edges, members: Edges) -> Edges:
    of = unpack_pairs(names.pairs)[0]
    first = np.unique(of, return_index=True)[1][of]
    for what, values in (
        ("weight", table.weights and table.weights.ranks()),
        ("time", table.times),
    ):
        if values is not None and (other := np.asarray(values) != np.asarray(values)[first]).any():
            name = names.labels[of[other]].tolist()[0]
            raise InputError(f"the rows of {name!r} differ in {what}, and a hyperedge has only one")
    return _members(table, first, unpack_pairs(members.pairs)[0], members.labels, of=of)


def _from_lists(table: Edges, cells: list[Any], gaps: Array, request: Request) -> Edges:
    mark = str(request.hints.separator)
    texts = (x.tolist() if isinstance(x, np.ndarray) else x.to_pylist() for x in cells)
    rows = [
        [
            part
            for cell, gap in zip(row, lacks, strict=True)
            if not gap
            for part in _parts(cell, mark)
        ]
        for row, lacks in zip(zip(*texts, strict=True), gaps.T.tolist(), strict=True)
    ]
    rows = without_padding(rows, request)
    labels, numbers = label_texts([*chain.from_iterable(rows)])
    return _members(table, np.repeat(np.arange(len(rows)), [*map(len, rows)]), numbers, labels)


def without_padding(rows: list[list[str]], request: Request) -> list[list[str]]:
    """A word such as NA is padding if a row has it twice. Otherwise it may be a name."""
    for word in sorted(PLACEHOLDERS.intersection(chain.from_iterable(rows))):
        if any(row.count(word) > 1 for row in rows):
            request.notes.append(f"left out {word!r}, which pads the rows")
            rows = [[x for x in row if x != word] for row in rows]
        else:
            request.notes.append(f"read {word!r} as a name: if it stands for none, remove it")
    return rows


def _parts(cell: Any, mark: str) -> list[str]:
    """A DataFrame's cell may hold a list, or an id that a gap has made a float."""
    if isinstance(cell, list | tuple | set | np.ndarray):
        return [*map(str, cell)]
    return parts_of(int(cell) if isinstance(cell, float) and cell.is_integer() else cell, mark)
