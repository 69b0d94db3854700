"""Tables that would parse as edge lists, and mean something else."""

import re
from contextlib import suppress

from dsdbench.errors import InputError
from dsdbench.readers.hints import Hints
from dsdbench.readers.roles import vocabulary
from dsdbench.readers.sample import CLOCK, DATE, Row, Sample
from dsdbench.readers.source import fault
from dsdbench.readers.tables.grids import is_matrix
from dsdbench.readers.weights.written import is_amount
from dsdbench.spelling import option


def other_shape(header: Row | None, data: list[Row], whole: bool) -> str | None:
    """The refusal of an adjacency list or matrix whose rows all have one length."""
    table = [row.fields for row in data]
    if not table:
        return None
    firsts = [row[0] for row in table]
    way_out = f"line {data[0].line}: this looks like an adjacency {{}}, not an edge list"
    way_out += f" (if it is one, {option('columns')} says which two columns to read)"
    if all(first.endswith(":") for first in firsts) or all(row[1:2] == [":"] for row in table):
        return way_out.format("list")
    if all(row[0][:1] in "([" and not row[0].endswith((")", "]")) for row in table) and table[0][0]:
        return f"line {data[0].line}: brackets open in one field and close in another"
    width = len(table[0])
    if header and len(table) > 2 and header.fields[-(width - 1) :][: len(firsts)] == firsts:
        return way_out.format("matrix")
    named = header and _names_ends(header.fields)
    if named or width < 3 or any(len(row) != width for row in table):
        return None
    tables = [table, [r[1:] for r in table], table[1:], [r[1:] for r in table[1:]]]
    for cells in tables[1:2] if header and not header.fields[0] else tables:
        if is_matrix(cells, whole):
            return way_out.format("matrix")
    lists = {row[0]: set(row[1:]) for row in table}
    arcs = [(v, u) for v, others in lists.items() for u in others if u in lists]
    mutual = bool(arcs) and all(v != u and v in lists[u] for v, u in arcs)
    if whole and len(arcs) < sum(map(len, lists.values())):  # some have no list, as weights would
        mutual = False
    unnamed_wide = header is None and width > 4 and all(row.numeric for row in data)
    if (mutual and len(lists) == len(table) and header is None) or unnamed_wide:
        return way_out.format("list or matrix")
    return None


def _names_ends(names: list[str]) -> bool:
    """As source and target do. A matrix's columns may be called v1, v2, v3."""
    return any(
        not vocabulary.are_twins(names[i], names[j]) for i, j in vocabulary.usual_pairs(names)
    ) and not any(len(name) == 1 for name in names)


def refuse_split_cells(
    header: Row | None, data: list[Row], mark: str, sample: Sample, hints: Hints
) -> None:
    """An unquoted 1,200.50 makes its row longer, and moves the cells after it. So may a time."""
    positions = []
    for name in filter(None, (*(hints.columns or ()), hints.weight, *hints.times)):
        with suppress(InputError):  # which is told when the roles are assigned
            positions.append(sample.find(name).position)
    last = max([2 if hints.weight is not None else 1, *positions])
    widths = [len(row.fields) for row in ([header] if header else data)]
    usual = max(min(widths, default=0) + (sample.columns[0].name == ""), last + 1)
    for row in (row for row in data if len(row.fields) > usual):
        for i, cell in enumerate(row.fields[: last + 1]):
            both = mark.join(row.fields[i : i + 2])
            timed = (
                header
                and DATE.fullmatch(cell)
                and CLOCK.match(row.fields[i + 1])
                and i < last
                and len(hints.times) < 2
            )
            grouped = header or re.search(r"\d,\d{3}(\.\d+)?$", both)
            if timed or (
                grouped
                and is_amount(both)
                and i not in (positions[:2] if hints.columns else (0, 1))
            ):
                cause = f"this row has more fields than it should, so {both} may be one"
                cause += f" {'time' if timed else 'amount'}: put it in quotes"
                raise fault(row.line, cause, " ".join(row.fields))
