"""Tables in text: from their first lines to a plan, and from the plan to edges."""

import re
from dataclasses import dataclass, replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source, fault
from dsdbench.readers.tables import checks, counts, direction
from dsdbench.readers.tables.fields import SPACES, Row, is_amount, is_number, split
from dsdbench.readers.tables.grids import Entries, Grid, cell_value, find_grid, grid_edges
from dsdbench.readers.tables.layout import Layout, find_layout
from dsdbench.readers.tables.lookalikes import refuse_other_shapes
from dsdbench.readers.tables.parsing import Body
from dsdbench.readers.tables.roles import Roles, assign
from dsdbench.readers.tables.rows import read_rows
from dsdbench.readers.tables.sample import CLOCK, DATE
from dsdbench.readers.tables.several import one_end_each
from dsdbench.readers.tables.tokens import ANY_WIDTH, NO_COLUMN, Dialect
from dsdbench.readers.weights.values import from_texts
from dsdbench.readers.weights.written import Wording

_BRACES = re.compile(rb"[ \t,;]\{['}]")  # NetworkX's attributes
_GROUPS = re.compile(r"\d,\d{3}(\.\d+)?$")


@dataclass(frozen=True)
class Plan:
    """How to read a list of edges."""

    layout: Layout
    roles: Roles
    body: Body
    counts: Row | None  # the first row, if only the rest can tell that it is an edge

    @property
    def starts_with_edge(self) -> bool:
        d = self.body.dialect
        least = d.least if self.body.attribute else max(d.least, d.weight + 1)
        return not self.counts or least <= len(self.counts.fields) <= d.most


def read_table(source: Source, request: Request, evidence: str | None = None) -> Edges:
    """`evidence` is anything outside the table that says it has two sides."""
    layout = lay_out(source, request)
    if request.hints.time is None and (grid := find_grid(layout.sample, request)):
        return _read_grid(source, layout, grid, request)
    plan = make_plan(source, layout, request, evidence)
    if request.directed and request.hints.columns is None:
        _refuse_mutual_rows(source, layout, plan.roles)
    edges = (
        _read_with_counts(source, plan, request) if plan.counts else follow(source, plan, request)
    )
    if not len(edges.pairs):
        request.notes.append("the file lists no edges")
    return edges


def lay_out(source: Source, request: Request) -> Layout:
    skip = request.hints.skip_rows
    if skip and skip >= len(source.sample[0]):
        raise InputError(f"--skip-rows {skip} leaves nothing to read, or is too many")
    return find_layout(*source.sample, request)


def make_plan(
    source: Source, layout: Layout, request: Request, evidence: str | None = None
) -> Plan:
    hints, lines, rows = request.hints, source.sample[0], layout.rows
    if hints.columns is None:
        refuse_other_shapes(layout.header, rows, layout.sample.whole)
    width, attribute = len(layout.sample.columns), None
    braces = _BRACES.search(lines[rows[0].line - 1]) if rows else None
    if braces and hints.weight is not None:
        attribute, request = str(hints.weight), replace(request, hints=replace(hints, weight=None))
    elif braces and braces[0].endswith(b"'"):
        request.notes.append("ignored the attributes after each pair (--weight names one to use)")
    if not rows and not layout.header:  # there is nothing to choose from
        nothing = replace(hints, columns=(1, 2), weight=hints.weight and 3, time=None)
        request = replace(request, hints=nothing)
    roles = assign(layout.sample, request, evidence)
    _refuse_split_amounts(layout, roles)
    weight = width if attribute else roles.weight.position if roles.weight else NO_COLUMN
    # A weight with the separator in it would be cut short, so rows with weights must be even.
    most = ANY_WIDTH if hints.columns and hints.weight is None and not roles.time else width
    mark, ends = layout.delimiter, (roles.first.position, roles.second.position)
    dialect = Dialect(ord(mark[0]), *ends, layout.least, most, weight, doubled=len(mark) > 1)
    body = Body(source.offset_of(layout.skip), dialect, width, attribute=attribute)
    tabs = {lines[row.line - 1].count(b"\t") for row in rows[1:] or rows}
    times = tuple(column.position for column in roles.time)
    body = body._replace(times=times, tabbed=mark == " " and tabs == {width - 1} and not braces)
    unsure = (
        rows[1:] and hints.header is None and not layout.header and counts.may_be_counts(rows[0])
    )
    return Plan(layout, roles, body, rows[0] if unsure else None)


def _refuse_split_amounts(layout: Layout, roles: Roles) -> None:
    """An unquoted 1,200.50 makes its row longer, and moves the cells after it. So may a time."""
    ends, weight = (roles.first.position, roles.second.position), roles.weight
    last = max(*ends, weight.position if weight else 0, *(x.position for x in roles.time))
    clock = roles.time[1].position if roles.time[1:] else None
    widths = [len(row.fields) for row in ([layout.header] if layout.header else layout.rows)]
    usual = max(min(widths, default=0) + (layout.sample.columns[0].name == ""), last + 1)
    for row in layout.rows:
        for i in range(last + 1) if len(row.fields) > usual else ():
            joined = layout.delimiter.join(row.fields[i : i + 2])
            timed = DATE.fullmatch(row.fields[i]) and CLOCK.match("".join(row.fields[i + 1 :]))
            if timed and layout.header and i < last and (i + 1, i + 1) != (last, clock):
                cause = f"this row has more fields than the header, so {joined} may be one time"
                raise fault(row.line, f"{cause}: put it in quotes", " ".join(row.fields))
            if i not in ends and (layout.header or _GROUPS.search(joined)) and is_amount(joined):
                cause = f"this row has more fields than it should, so {joined} may be one amount"
                raise fault(row.line, f"{cause}: put it in quotes", " ".join(row.fields))


def _refuse_mutual_rows(source: Source, layout: Layout, roles: Roles) -> None:
    ends = roles.first, roles.second
    for column, pattern in direction.markers(layout.sample, ends).items():
        direction.refuse_mutual(column, column.cells, pattern, ends)
        if not layout.sample.whole and source.contains(pattern):
            lines = (x for i, x in source.text_lines() if i > layout.skip and pattern.search(x))
            cells = (split(x, layout.delimiter)[column.position :][:1] for x in lines)
            direction.refuse_mutual(column, map("".join, cells), pattern, ends)


def follow(source: Source, plan: Plan, request: Request, skip_counts: bool = False) -> Edges:
    body = plan.body
    if skip_counts and plan.counts:
        body = body._replace(start=source.offset_of(plan.counts.line))
    rows = read_rows(source, body, request, plan.roles)
    checks.check(source, plan.layout, body.dialect, rows, request)
    return one_end_each(rows.edges, plan.roles, request)


def _read_with_counts(source: Source, plan: Plan, request: Request) -> Edges:
    """Read a list whose first row could be "n m" or "m n". It is, if the rest bears it out."""
    assert plan.counts
    first, with_it, without = plan.counts, replace(request, notes=[]), replace(request, notes=[])
    edges = follow(source, plan, with_it) if plan.starts_with_edge else None
    if edges is None or len(edges.pairs) - 1 in counts.counts_of(first):
        rest = follow(source, plan, without, skip_counts=True)
        if counts.borne_out(first, len(rest.pairs), counts.labels_of(rest)):
            request.notes.extend([counts.skipped(first), *without.notes])
            return rest
        if edges is None:
            raise counts.mismatch(first, len(rest.pairs), rest.labels)
    else:
        request.notes.extend(counts.doubts(first, len(edges.pairs) - 1, counts.labels_of(edges)))
    request.notes.extend(with_it.notes)
    return edges


def _read_grid(source: Source, layout: Layout, grid: Grid, request: Request) -> Edges:
    labels: list[str] = []
    lines, rows, columns, values = [], [], [], []
    for number, line in source.text_lines():
        fields = split(line, layout.delimiter) if number > layout.skip else []
        if not fields or (line.lstrip(SPACES)[0] in "#%" and len(fields) <= len(grid.columns)):
            continue
        cut = max(len(fields) - 1, line.count(layout.delimiter)) < len(grid.columns)
        if len(fields) > len(grid.columns) + 1 or cut:
            raise fault(number, "this row of the matrix has not one cell for each label", line)
        for column, cell in enumerate(fields[1:]):
            if (value := cell_value(cell)) in ("0", "0.0"):
                continue
            if not is_number(value):
                raise fault(number, "a matrix holds only numbers", cell)
            if float(value.replace(",", ".")):
                rows.append(len(labels))
                columns.append(column)
                values.append(value)
        labels.append(fields[0])
        lines.append(number)
    weights = None
    if request.wants_value("a matrix", not set(values) <= {"1", "1.0"} or None):
        weights = from_texts(
            values, Wording(lambda i: f"line {lines[rows[i]]}", request.hints.decimal)
        )
    entries = Entries(np.array(rows, np.int64), np.array(columns, np.int64), weights)
    return grid_edges(labels, [column.title for column in grid.columns], entries, request)
