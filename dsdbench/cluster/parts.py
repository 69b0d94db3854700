"""A table in parts, which the workers read. What its columns mean is decided here, once.

How times and amounts are written may show only in some parts. So each part is read together with
*witnesses*, which are a few cells of every part, and all must read those alike.
"""

import logging
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import Any, NamedTuple

import dask
import numpy as np
import pandas as pd

from dsdbench.errors import InputError
from dsdbench.graph.edges import unpack_pairs
from dsdbench.graph.ordered import distinct
from dsdbench.graph.provenance import Provenance
from dsdbench.readers import opening
from dsdbench.readers.cells import Cells, as_arrow, joined_arrow
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.roles import checks
from dsdbench.readers.roles.assign import Roles, assign
from dsdbench.readers.sample import ROWS, Column, Row
from dsdbench.readers.table import Batch, T, Table
from dsdbench.readers.tables import counts
from dsdbench.readers.tables.edges import edges_of
from dsdbench.readers.tables.frames import Pandas
from dsdbench.readers.tables.grids import find_grid
from dsdbench.readers.tables.parts import Parts
from dsdbench.readers.tables.rows import read_rows
from dsdbench.readers.tables.where import Where
from dsdbench.sources import Scattered, files_of
from dsdbench.spelling import as_flags
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")

_WITNESSES = 20_000  # cells, which cost a worker a few milliseconds
_LEAST = 8  # of them from each batch of rows, so that they reach through it
_PACKING = 50  # the most that an archive is thought to shrink its rows by


class DelayedRows(NamedTuple):
    """Delayed frames of `source` and `target`, and maybe `digits`, `exponents` and `time`."""

    parts: list[Any]
    sides: tuple[str, str] | None  # their names, if there are two
    weighted: bool
    provenance: Provenance
    notes: tuple[str, ...]


class _Spread(Table):
    """It is scanned on the workers, so what comes back must be small."""

    def __init__(self, first: Table, parts: list[Any]) -> None:
        self.sample, self.traits, self.parts = first.sample, first.traits, parts

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        found = dask.compute(
            *(dask.delayed(methodcaller("scan", columns, visit, 1))(part) for part in self.parts)
        )
        return [result for own in found for result in own]


def parts_of(source: Any, hints: Hints) -> DelayedRows:
    """Of `Scattered` files, whose paths the workers must see too, or of a Dask DataFrame."""
    request, size = Request(hints), 0
    if isinstance(source, Scattered):
        first: Table = Parts([*files_of(source)], request, opening.open_part)
        assert isinstance(first, Parts)
        parts = [dask.delayed(partial(first.alone, i))() for i in range(len(first.paths))]
        size = sum(map(os.path.getsize, first.paths))
    elif hasattr(source, "columns"):
        heads = (part.head(ROWS + 1, compute=False).compute() for part in source.partitions)
        first = Pandas(next((head for head in heads if len(head)), source._meta))
        parts = [dask.delayed(Pandas)(part) for part in source.to_delayed()]
    else:
        raise InputError(f"give a Dask DataFrame with two columns, not a {type(source).__name__}")
    if hints.where:
        parts = [
            dask.delayed(partial(Where, request=replace(request, partial=True)))(x) for x in parts
        ]
    if find_grid(first.sample, request):
        raise InputError("this is a matrix, and a cluster reads lists of edges")
    table = _Spread(first, parts)
    roles = checks.checked(table, assign(first, request), request)
    own = _with_witnesses(table, roles, request)
    frames = [dask.delayed(partial(_read, roles, own))(part) for part in parts]
    if (row := first.traits.counts) and not hints.where:
        rest = [dask.delayed(partial(_read, roles, own, skip=True))(parts[0]), *frames[1:]]
        frames = _without_counts(row, counts.is_row(row, first), size, frames, rest, request)
    provenance = Provenance("", str(hints.weight), files_of(source, hints.cost))
    return DelayedRows(frames, roles.sides, bool(roles.weight), provenance, (*request.notes,))


def _with_witnesses(table: _Spread, roles: Roles, request: Request) -> Request:
    """What the parts are to be read by. Any doubt about the witnesses is raised here."""
    own = Request(request.hints, partial=True)
    if columns := [*filter(None, [roles.weight]), *roles.time]:
        most = max(_LEAST, _WITNESSES // len(table.parts) // _LEAST)
        batches = table.scan([roles.first, roles.second, *columns], partial(_some, most), 1)
        cells = [[joined_arrow([batch[i] for batch in batches])] for i in range(len(columns))]
        own.witnesses.update(
            weight=cells[0] if roles.weight else None, time=cells[bool(roles.weight) :]
        )
        read_rows(_Nothing(table), [], roles, replace(own, notes=request.notes))
    return own


class _Nothing(Table):
    def __init__(self, like: Table) -> None:
        self.traits = like.traits

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        return []


def _some(most: int, batch: Batch) -> list[Any]:
    """An even spread of the rows that have both ends, without those."""
    whole = np.logical_and(*((x := Cells.of(end)).stops > x.starts for end in batch[:2]))
    rows = np.flatnonzero(whole)
    return [
        as_arrow(column.take(np.union1d(rows[:: len(rows) // most + 1], rows[-1:])))
        for column in batch[2:]
    ]


def _without_counts(
    row: Row, is_row: bool, size: int, frames: list[Any], rest: list[Any], request: Request
) -> list[Any]:
    """`rest` are the frames without their first row, if that `is_row`. It is counts if they fit."""
    length = len(" ".join(row.fields))
    if is_row and not any(size / length / 8 <= x <= _PACKING * size for x in counts.counts_of(row)):
        return frames
    rest = rest if is_row else frames
    tallies = dask.compute(*map(dask.delayed(_tally), rest))
    rows, labels = sum(x for x, _ in tallies), distinct(np.concatenate([x for _, x in tallies]))
    apart = not is_row or counts.borne_out(row, rows, labels)
    if not apart and counts.borne_out(row, *tallies[0]):
        raise counts.of_one_part(row)
    request.notes.extend(counts.told(row, apart, rows + (not apart), labels))
    return rest if apart else frames


def _tally(part: Any) -> tuple[int, Any]:
    return len(part), np.union1d(part["source"], part["target"])


def _read(roles: Roles, request: Request, table: Table, skip: bool = False) -> Any:
    request = replace(request, notes=[])
    edges = edges_of(table, roles._replace(sides=None), request, np.array([0]) if skip else None)
    for note in (note for note in request.notes if note.startswith(("left out", "skipped"))):
        log.warning(one_line(as_flags(note)))
    if edges.labels.dtype != np.int64 and len(edges):
        raise InputError("on a cluster, ids must be 64-bit integers")
    labels, (tails, heads) = np.asarray(edges.labels, np.int64), unpack_pairs(edges.pairs)
    columns = {"source": labels[tails], "target": labels[heads]}
    if (weights := edges.weights) is not None:
        if weights.digits.dtype == object or weights.divisor != 1:
            raise InputError("on a cluster, a weight must be a decimal of at most 18 digits")
        columns |= {"digits": weights.digits, "exponents": weights.exponents}
    return pd.DataFrame(columns | ({} if edges.times is None else {"time": edges.times.array}))
