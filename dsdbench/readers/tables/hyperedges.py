"""The hyperedges in the columns of a table.

If cells list members, a row's are all that they list. If not, two columns are a hyperedge's name
and one member, and three or more are a member of each kind.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Hyperedges, Lineage, Sides
from dsdbench.graph.labels import joined
from dsdbench.graph.ordered import ranges
from dsdbench.readers.cells import as_text
from dsdbench.readers.hints import Request
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.roles import checks
from dsdbench.readers.roles.assign import Roles, find_time, find_weight
from dsdbench.readers.sample import Column, Sample
from dsdbench.readers.table import Table
from dsdbench.readers.tables import lists
from dsdbench.readers.tables.grids import cell_value, entries_of
from dsdbench.readers.tables.rows import Rows, read_rows, repeated_header
from dsdbench.spelling import option


def read_hyperedges(table: Table, request: Request) -> Hyperedges:
    hints, sample = request.hints, table.sample
    weight, time = find_weight(sample, hints.weight), find_time(sample, request)
    others = [x for x in sample.columns if x not in (weight, *time)]
    wanted = [hints.columns] if isinstance(hints.columns, str) else hints.columns
    columns = [*map(sample.find, wanted)] if wanted else others
    if not columns or len({*columns, weight, *time}) <= len(columns) + len(time):
        raise InputError(
            f"{option('columns')}, {option('weight')} and {option('time')} must name "
            "different columns"
        )
    roles = checks.checked(table, Roles(columns[0], columns[-1], weight, None, time), request)
    if not wanted and (items := one_hot(sample, others)):
        return _from_marks(
            table, items, read_rows(table, [], roles, request) if weight or time else None, request
        )
    if not wanted and columns[1:]:
        raise unclear(others)
    printed = [x for x in columns if x.cells and all(lists.is_printed(c) for c in x.cells if c)]
    if hints.separator not in (None, "none") or len(columns) == 1 or printed:
        keys = hints.separator is None and len(columns) == 2 and columns[0].distinct
        return _from_lists(
            table, columns[1:] if keys and printed == columns[1:] else columns, roles, request
        )
    rows = read_rows(table, [[column] for column in columns], roles, request)
    for column, labels in zip(columns, rows.labels, strict=True) if hints.separator is None else ():
        lists.refuse_lists(labels, lambda _, column=column: column)  # type: ignore[misc]
    return _from_kinds(rows, columns) if columns[2:] else _from_names(rows)


def one_hot(sample: Sample, columns: Sequence[Column]) -> Sequence[Column]:
    """The columns of items, if the header names them and each row marks its own. An id may lead."""
    marks = [x for x in columns if {*map(cell_value, x.values)} <= {"0", "1"}]
    keyed = marks == columns[1:] and columns[0].distinct
    named = all(x.title for x in marks) and marks[2:] and columns[0].cells
    return marks if named and (marks == columns or keyed) else ()


def unclear(columns: Sequence[Column]) -> InputError:
    listing = [x for x in columns if any(mark in cell for cell in x.cells for mark in lists.MARKS)]
    likely = tuple(x.flag for x in listing[:1] or columns[:3])
    return InputError(
        f"this is a table, so {option('columns', likely)} or the like must name its hyperedges: "
        "the cells that list members, a name and a member, or three or more kinds of member"
    )


def _from_marks(
    table: Table, items: Sequence[Column], rows: Rows | None, request: Request
) -> Hyperedges:
    of, held, values, count = entries_of(table, items, request)
    if set(map(cell_value, values)) - {"1", "1.0"}:
        raise unclear(table.sample.columns)
    request.notes.append(
        f"read each row as the columns that it marks ({option('columns')} chooses)"
    )
    labels, numbers = label_texts([item.title for item in items], table.traits.typed)
    members = numbers[held[np.argsort(of, kind="stable")]]
    return _beside(Hyperedges(np.bincount(of, minlength=count), members, labels), rows)


def _from_lists(
    table: Table, columns: Sequence[Column], roles: Roles, request: Request
) -> Hyperedges:
    import pyarrow as pa

    cells, mark = table.read(columns, request.threads), request.hints.separator
    if table.traits.header and all(
        c.title in as_text(x).unique().to_pylist() for c, x in zip(columns, cells, strict=True)
    ):
        raise repeated_header(table, columns)
    nested = all(pa.types.is_nested(x.type) for x in cells)
    if mark is None:
        shown = [cell for column in columns for cell in column.cells]
        mark = next((x for x in f"{lists.MARKS} " if any(x in cell for cell in shown)), ";")
        if not (nested or all(map(lists.is_printed, filter(None, shown)))):
            request.notes.append(f"parted the members at {mark!r} ({option('separator')} chooses)")
    lengths, parts = zip(*(lists.split(x, mark) for x in cells), strict=True)
    each, members, labels = lists.members_of(np.concatenate(lengths), [*parts], nested, request)
    order = np.arange(len(each)).reshape(len(columns), -1).T.ravel()  # row by row
    members = members[ranges(np.append(0, np.cumsum(each)), order)]
    found = Hyperedges(each.reshape(len(columns), -1).sum(axis=0), members, labels)
    if not (roles.weight or roles.time):
        return _beside(found, None)
    return _beside(found, read_rows(table, [], roles, request, np.flatnonzero(found.sizes == 0)))


def _beside(found: Hyperedges, rows: Rows | None) -> Hyperedges:
    """One for each row of the table, with the weights and times of those that are kept."""
    _, _, weights, times, kept = rows or (None,) * 5
    own: Any = found if kept is None else found.take(kept)
    return Hyperedges(own.sizes, own.members, own.labels, weights, None, times, Lineage(kept))


def _from_kinds(rows: Rows, columns: Sequence[Column]) -> Hyperedges:
    firsts = np.cumsum([0, *map(len, rows.labels)]).tolist()
    members = np.hstack(
        [numbers + first for numbers, first in zip(rows.numbers, firsts, strict=False)]
    )
    names = tuple(x.title or f"column {x.position + 1}" for x in columns)
    sizes, labels = np.full(len(members), len(columns)), reduce(joined, rows.labels)
    sides = Sides(firsts[1], names, tuple(firsts[2:-1]))
    return Hyperedges(
        sizes, members.ravel(), labels, rows.weights, sides, rows.times, Lineage(rows.kept)
    )


def _from_names(rows: Rows) -> Hyperedges:
    of, members = (numbers[:, 0] for numbers in rows.numbers)
    _, firsts, sizes = np.unique(of, return_index=True, return_counts=True)
    for what, values in (("weight", rows.weights and rows.weights.ranks()), ("time", rows.times)):
        if (
            values is not None
            and (other := np.asarray(values) != np.asarray(values)[firsts[of]]).any()
        ):
            name = rows.labels[0][of[other]].tolist()[0]
            raise InputError(f"the rows of {name!r} differ in {what}, and a hyperedge has only one")
    weights, times = (
        rows.weights and rows.weights[firsts],
        None if rows.times is None else rows.times.take(firsts),
    )
    members = members[np.argsort(of, kind="stable")]
    return Hyperedges(sizes, members, rows.labels[1], weights, None, times, Lineage(rows.kept, of))
