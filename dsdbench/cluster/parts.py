"""A graph in parts, each of which a worker reads as one machine would.

The first part that has rows decides the role of each column. Every other part is then read by the
names of those columns if it has a header, and by their positions if it has none.
"""

import logging
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import dask
import numpy as np
import pandas as pd

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, unpack_pairs
from dsdbench.graph.provenance import Provenance
from dsdbench.kernels.jit import Array
from dsdbench.readers.files import in_any_encoding, opened
from dsdbench.readers.formats import konect, parquet
from dsdbench.readers.formats.registry import identify
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.parts import parts_named
from dsdbench.readers.source import Source
from dsdbench.readers.tables import counts, text
from dsdbench.readers.tables.fields import ROWS, Row
from dsdbench.readers.tables.frames import of_pandas, read_columns, read_frame
from dsdbench.readers.tables.grids import find_grid
from dsdbench.readers.tables.layout import Layout
from dsdbench.readers.tables.roles import Roles, assign
from dsdbench.readers.tables.sample import Column, Sample
from dsdbench.readers.tables.vocabulary import usual_pairs
from dsdbench.sources import Scattered, provenance_of

log = logging.getLogger("dsdbench")


class DelayedRows(NamedTuple):
    """Delayed frames of `source` and `target`, and maybe `digits`, `exponents` and `time`."""

    parts: list[Any]
    sides: tuple[str, str] | None  # their names, if there are two
    weighted: bool
    provenance: Provenance
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Model:
    """What the first part shows."""

    hints: Hints
    roles: Roles
    named: bool
    counts: Row | None = None  # a first row that the whole graph may bear out as counts
    edge_first: bool = True  # whether that row could also be an edge

    def request(self, sample: Sample) -> Request:
        """What reads the same columns from a part."""
        first, second, weight = self.roles[:3]

        def find(column: Column) -> Any:
            if not (self.named and sample.named and column.title):
                return str(column.position + 1)
            titles = [other.title for other in (*sample.columns, *sample.index)]
            if titles[column.position :][:1] == [column.title] and titles.count(column.title) > 1:
                return str(column.position + 1)
            if column.title.casefold() not in map(str.casefold, titles):
                raise InputError(f"this part has no column {column}, and the first part has")
            return column.title

        chosen = find(weight) if weight else self.hints.weight
        hints = replace(self.hints, columns=(find(first), find(second)), weight=chosen)
        hints = replace(hints, time=[*map(find, self.roles.time)] or None)
        return Request(replace(hints, bipartite=False), partial=True)


def parts_of(source: Any, hints: Hints) -> DelayedRows:
    scattered = isinstance(source, Scattered)
    return read_parts(source.pattern, hints) if scattered else frame_parts(source, hints)


def read_parts(pattern: str, hints: Hints) -> DelayedRows:
    """The edges in a file, a folder or the files that match. Workers must see the same paths."""
    paths = parts_named(pattern)
    for path in paths:
        request = Request(hints)
        model = _study(path, request, sum(map(os.path.getsize, paths)))
        if model.roles.first.cells:
            break
    skip = bool(model.counts) and _has_counts(paths, path, model, request)
    parts = [dask.delayed(_read_file)(x, model, x == path, skip and x == path) for x in paths]
    return DelayedRows(
        parts,
        model.roles.sides,
        hints.weight is not None,
        provenance_of(Scattered(pattern), hints),
        (*request.notes,),
    )


def frame_parts(frame: Any, hints: Hints) -> DelayedRows:
    """The edges in a Dask DataFrame."""
    if not hasattr(frame, "columns"):
        raise InputError(f"give a Dask DataFrame with two columns, not a {type(frame).__name__}")
    heads = (part.head(ROWS + 1, compute=False).compute() for part in frame.partitions)
    sample = of_pandas(next((head for head in heads if len(head)), frame._meta)).sample
    request = Request(hints)
    roles = _roles(sample, request)
    parts = [dask.delayed(_read_partition)(part, roles, hints) for part in frame.to_delayed()]
    return DelayedRows(
        parts, roles.sides, hints.weight is not None, provenance_of(frame, hints), (*request.notes,)
    )


def _table(source: Source, request: Request) -> tuple[str, Source]:
    kind, source = identify(source, request)
    if kind not in ("edges", "konect", "parquet"):
        way_out = " (--format edges reads a row as an edge)" * (kind in ("metis", "sif", "tgf"))
        raise InputError(f"a cluster reads edge lists and Parquet, not {kind.upper()}{way_out}")
    return kind, source


def _roles(sample: Sample, request: Request) -> Roles:
    _refuse_matrix(sample, request)
    return assign(sample, request)


def _refuse_matrix(sample: Sample, request: Request) -> None:
    if find_grid(sample, request):
        raise InputError("this is a matrix, and a cluster reads lists of edges")


def _study(path: str, request: Request, size: int) -> _Model:
    with opened(path) as packed:
        kind, source = _table(packed, request)
        if kind == "parquet":
            with parquet.as_frame(source) as frame:
                _refuse_keys_of_folders(path, frame.sample, request.hints)
                return _Model(request.hints, _roles(frame.sample, request), frame.sample.named)
        request = konect.as_table(source, request) if kind == "konect" else request
        layout = text.lay_out(source, request)
        _refuse_keys_of_folders(path, layout.sample, request.hints)
        _refuse_matrix(layout.sample, request)
        plan = text.make_plan(
            source, layout, request, konect.evidence(source) if kind == "konect" else None
        )
        model = _Model(request.hints, plan.roles, layout.sample.named)
        if plan.counts and (not plan.starts_with_edge or _may_count(plan.counts, source, size)):
            return replace(model, counts=plan.counts, edge_first=plan.starts_with_edge)
        return model


def _refuse_keys_of_folders(path: str, sample: Sample, hints: Hints) -> None:
    """Hive moves a column into the folders' names. That must not be one of the ends."""
    keys = [folder.partition("=")[0] for folder in Path(path).parent.parts if "=" in folder]
    names = [*keys, *(column.title for column in sample.columns)]
    wanted = [str(x) for x in (*(hints.columns or ()), hints.weight)]
    usual = [names[i] for pair in usual_pairs(names)[:1] for i in pair] * (hints.columns is None)
    if moved := [key for key in keys if key in (*wanted, *usual) and names.count(key) == 1]:
        raise InputError(f"the column {moved[0]!r} is in the folders' names: save it in the files")


def _may_count(row: Row, source: Source, size: int) -> bool:
    """Whether one of its numbers is roughly the number of rows in this part, or in all."""
    lines = source.content or [b""]
    length = sum(map(len, lines)) / len(lines) + 1
    source.file.seek(0)
    packing = 1 if source.file.read(16) == source.start[:16] else 50
    low, high = source.size / length / 8, size / length * 4 * packing
    return source.sample[1] or any(low <= number <= high for number in counts.counts_of(row))


def _has_counts(paths: list[str], first: str, model: _Model, request: Request) -> bool:
    """Count all rows on the cluster, to see whether the first is counts."""
    assert model.counts
    jobs = [dask.delayed(_tally)(path, model, path == first) for path in paths]
    tallies = dict(zip(paths, dask.compute(*jobs), strict=True))
    rows = sum(tally[0] for tally in tallies.values())
    labels = np.unique(np.concatenate([tally[1] for tally in tallies.values()]))
    if counts.borne_out(model.counts, rows, labels):
        request.notes.append(counts.skipped(model.counts))
        return True
    if counts.borne_out(model.counts, *tallies[first]):
        raise InputError(
            f"{first}: line {model.counts.line} may count the rows of this part alone: --header "
            "skips the first row of every part, and --no-header reads it as an edge"
        )
    if not model.edge_first:
        raise InputError(f"{first}: {counts.mismatch(model.counts, rows, labels)}")
    return False


def _tally(path: str, model: _Model, first: bool) -> tuple[int, Array]:
    part = _read_file(path, model, first, first)
    return len(part), np.union1d(part["source"], part["target"])


def _read_file(path: str, model: _Model, first: bool, skip_counts: bool) -> Any:
    def read_text(source: Source, request: Request) -> Edges:
        layout = text.lay_out(source, Request(model.hints))
        if not layout.rows:
            return _no_edges(model.hints)
        if first:
            plan = text.make_plan(source, layout, Request(model.hints))
        else:
            plan = _later_plan(source, layout, model)
        plan = replace(plan, roles=plan.roles._replace(sides=None))
        return text.follow(source, plan, request, skip_counts)

    request = Request(model.hints, partial=True)
    with opened(path) as packed:
        # A few rows may resemble METIS by chance. Chosen columns say that they are a table.
        kind, source = _table(packed, Request(replace(model.hints, columns=(1, 2))))
        if kind == "parquet":
            with parquet.as_frame(source) as frame:
                request = model.request(frame.sample)
                part = _as_part(read_frame(frame, request))
            request.notes[:] = [note for note in request.notes if note.startswith("left out")]
        else:
            part = _as_part(in_any_encoding(read_text, source, request))
    for note in request.notes:
        log.warning("%s: %s", path, note)
    return part


def _later_plan(source: Source, layout: Layout, model: _Model) -> text.Plan:
    if layout.sample.named and not model.named:
        own = assign(layout.sample, Request(model.hints))
        if [x and x.position for x in own[:3]] != [x and x.position for x in model.roles[:3]]:
            raise InputError("this part's header puts the columns elsewhere than the first part")
    plan = text.make_plan(source, layout, model.request(layout.sample))
    if model.hints.columns is not None:
        return plan
    even = plan.body.dialect._replace(most=len(layout.sample.columns))  # as rows are in one file
    return replace(plan, body=plan.body._replace(dialect=even))


def _read_partition(partition: Any, roles: Roles, hints: Hints) -> Any:
    request = Request(hints, partial=True)
    if not len(partition):
        return _as_part(_no_edges(hints))
    edges = read_columns(of_pandas(partition), roles._replace(sides=None), request)
    for note in request.notes:
        log.warning("in one partition, %s", note)
    return _as_part(edges)


def _no_edges(hints: Hints) -> Edges:
    nothing = np.empty(0, np.int64)
    return Edges(
        nothing.view(np.uint64), nothing, None if hints.weight is None else Amounts.of(nothing)
    )


def _as_part(edges: Edges) -> Any:
    if edges.labels.dtype != np.int64:
        raise InputError("on a cluster, ids must be 64-bit integers")
    tails, heads = unpack_pairs(edges.pairs)
    columns = {"source": edges.labels[tails], "target": edges.labels[heads]}
    if (weights := edges.weights) is not None:
        if weights.digits.dtype == object or weights.divisor != 1:
            raise InputError("on a cluster, a weight must be a decimal of at most 18 digits")
        columns |= {"digits": weights.digits, "exponents": weights.exponents}
    return pd.DataFrame(columns | ({} if edges.times is None else {"time": edges.times.array}))
