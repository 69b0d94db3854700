"""The one pass over a table: its labels become numbers, beside any weights and times."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells, as_arrow, joined_arrow
from dsdbench.readers.hints import Request
from dsdbench.readers.names import missing
from dsdbench.readers.names.labelling import labelled
from dsdbench.readers.names.numbering import MOST_TABLES, Named, Numbering
from dsdbench.readers.names.spellings import holds, starting
from dsdbench.readers.roles.assign import Roles
from dsdbench.readers.sample import Column
from dsdbench.readers.table import Batch, Table
from dsdbench.readers.weights.values import from_parts, scanned
from dsdbench.readers.weights.written import Wording
from dsdbench.spelling import option


class Rows(NamedTuple):
    """Those that have all their values."""

    numbers: list[Array]  # for each kind of vertex: a row of its columns' numbers
    labels: list[Array]
    weights: Amounts | None
    times: Any  # a pandas Series
    kept: Array | None  # their places in the table, unless they are all


def read_rows(
    table: Table,
    kinds: Sequence[Sequence[Column]],
    roles: Roles,
    request: Request,
    left_out: Array | None = None,
) -> Rows:
    """The columns of one kind share their labels. The rows `left_out` need no note."""
    numberings = [Numbering(table.traits.typed, table.traits.mixes) for _ in kinds]
    columns = [column for kind in kinds for column in kind]
    steps: list[Callable[[Any], Any]] = [
        x.take for x, kind in zip(numberings, kinds, strict=True) for _ in kind
    ]
    steps += [scanned] if roles.weight else []
    steps += [lambda x: as_arrow(x) if isinstance(x, Cells) else x] * len(roles.time)

    def visit(batch: Batch) -> list[Any]:
        return [len(batch[0]), *(step(cells) for step, cells in zip(steps, batch, strict=True))]

    threads = (
        request.threads if all(x.whole for x in columns) else min(request.threads, MOST_TABLES)
    )
    found = table.scan([*columns, *filter(None, [roles.weight]), *roles.time], visit, threads)
    count, *parts = ([batch[i] for batch in found] for i in range(1 + len(steps)))
    del found
    named = [
        x.finish([parts.pop(0) for _ in kind], threads)
        for x, kind in zip(numberings, kinds, strict=True)
    ]
    _check_lines(table, kinds, named, request)
    kept = _with_values(table, kinds, named, sum(count), left_out, request)

    def place(i: int) -> str:
        own = sum(count) if kept is None else len(kept)
        return table.place(i if kept is None else int(kept[i])) if i < own else "another part"

    times = weights = None
    if roles.time:
        from dsdbench.readers.times.column import read_times

        cells = [joined_arrow(x) for x in parts[bool(roles.weight) :]]
        cells = cells if kept is None else [x.take(kept) for x in cells]
        times, given = read_times(cells, " and ".join(map(str, roles.time)), place, request)
        kept = kept if given.all() else np.flatnonzero(given) if kept is None else kept[given]
    if weight := roles.weight:
        wording = Wording(place, request.hints.decimal, continental=table.traits.mark == ";")
        weights = from_parts(parts[0], kept, lambda row: table.cell(weight, row), wording, request)
    done = [labelled(x, kept, table.traits, request) for x in named]
    return Rows([x for x, _ in done], [x for _, x in done], weights, times, kept)


def _with_values(
    table: Table,
    kinds: Sequence[Sequence[Column]],
    named: list[Named],
    count: int,
    left_out: Array | None,
    request: Request,
) -> Array | None:
    """The rows that have a label in every column, unless all do."""
    found = [missing.gaps_in(x, table.traits.typed, request) for x in named]
    if left_out is None and all(gaps is None for gaps, _ in found):
        return None
    wanted = np.ones(count, np.bool_)
    wanted[[] if left_out is None else left_out] = False
    each = [
        np.zeros(x.numbers.shape, np.bool_) if gaps is None else gaps
        for x, (gaps, _) in zip(named, found, strict=True)
    ]
    gaps = np.hstack([np.zeros((count, 0), np.bool_), *each]) & wanted[:, None]
    lacking = np.flatnonzero(gaps.any(axis=1))
    wanted[lacking], words = False, sorted({word for _, own in found for word in own})
    if not words and gaps.shape[1] > 1 and (bare := gaps[lacking].all(axis=1)).any():
        request.notes.append(
            f"skipped {table.place(int(lacking[bare][0]))} and any like it: it has no ends"
        )
        lacking, count = lacking[~bare], count - int(bare.sum())
    if len(lacking):
        columns = [x for kind in kinds for x in kind]
        empty = sorted(
            (x for x, own in zip(columns, gaps[lacking].T, strict=True) if own.any()),
            key=lambda x: x.position,
        )
        lack = f"no value{missing.quoted(words)} in {' or '.join(map(str, empty))}"
        request.leave_out(len(lacking), count, table.place(int(lacking[0])), lack, bool(words))
    return np.flatnonzero(wanted)


def _check_lines(
    table: Table, kinds: Sequence[Sequence[Column]], named: list[Named], request: Request
) -> None:
    """The guesses about a text's lines that only all of its labels can bear out."""
    columns = [
        (x, own) for kind, own in zip(kinds, named, strict=True) for x in kind if own.is_text
    ]
    if not table.traits.mark:
        return
    if table.traits.header and columns and all(holds(own.names, x.title) for x, own in columns):
        raise repeated_header(table, [column for column, _ in columns])
    for own in (x for x in named if x.is_text and request.hints.separator is None):
        odd = {v: own.names[v].as_py() for v in own.matching(r"[\r\n]|\s# ").tolist()}
        if broken := [v for v, name in odd.items() if "\r" in name or "\n" in name]:
            row = int(np.isin(own.numbers, broken).any(axis=1).argmax())
            raise InputError(f"{table.place(row)}: a quoted label holds a line break")
        request.notes.extend(f"read {x!r} as one label, with its #" for x in [*odd.values()][:1])
    if request.hints.comments is not None:
        return
    ask = f"{option('comments', True)} skips such lines, and {option('comments', False)} reads them"
    for place, cells in table.doubtful:
        ends = [(cells[x.position], own.names) for x, own in columns if cells[x.position :]]
        if any(holds(names, cell) for cell, names in ends):
            raise InputError(f"{place}: a comment or an edge? It starts with {cells[0]!r}: {ask}")
    for place, cells in table.doubtful[:1]:
        request.notes.append(f"skipped {place} as a comment, and any like it: {cells[0]!r} ({ask})")
    for own in (own for column, own in columns if not column.position):
        tagged = starting(own.names, "#").to_pylist()
        numbers = tagged and all(name[1:].isdigit() for name in tagged)
        if numbers and any(map(str.isdigit, table.sample.columns[0].cells)):
            raise InputError(
                f"{tagged[0]!r} among numbers may be a row that was commented out: {ask}"
            )


def repeated_header(table: Table, columns: Sequence[Column]) -> InputError:
    """Files that were joined end to end bring their headers along."""
    titles = ", ".join(x.title for x in sorted(columns, key=lambda x: x.position))
    return InputError(
        f"line {table.traits.header} looks like a header, but {titles!r} comes again further "
        f"down. Remove any repeated header; otherwise {option('header', True)} or "
        f"{option('header', False)} settles it"
    )
