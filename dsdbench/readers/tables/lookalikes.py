"""Tables that would parse as edge lists, and mean something else."""

from dsdbench.errors import InputError
from dsdbench.readers.tables import vocabulary
from dsdbench.readers.tables.fields import Row, is_number


def refuse_other_shapes(header: Row | None, data: list[Row], whole: bool) -> None:
    """Stop at an adjacency list or matrix whose rows all have one length."""
    table = [row.fields for row in data]
    if not table:
        return
    firsts = [row[0] for row in table]
    way_out = f"line {data[0].line}: this looks like an adjacency {{}}, not an edge list"
    way_out += " (if it is one, --columns says which two columns to read)"
    if all(first.endswith(":") for first in firsts) or all(row[1:2] == [":"] for row in table):
        raise InputError(way_out.format("list"))
    if all(row[0][:1] in "([" and not row[0].endswith((")", "]")) for row in table) and table[0][0]:
        raise InputError(f"line {data[0].line}: brackets open in one field and close in another")
    width = len(table[0])
    if header and len(table) > 2 and header.fields[-(width - 1) :][: len(firsts)] == firsts:
        raise InputError(way_out.format("matrix"))
    named = header and _names_ends(header.fields)
    if named or width < 3 or any(len(row) != width for row in table):
        return
    tables = [table, [r[1:] for r in table], table[1:], [r[1:] for r in table[1:]]]
    for cells in tables[1:2] if header and not header.fields[0] else tables:
        if is_matrix(cells, whole):
            raise InputError(way_out.format("matrix"))
    lists = {row[0]: set(row[1:]) for row in table}
    arcs = [(v, u) for v, others in lists.items() for u in others if u in lists]
    mutual = bool(arcs) and all(v != u and v in lists[u] for v, u in arcs)
    if whole and len(arcs) < sum(map(len, lists.values())):  # some have no list, as weights would
        mutual = False
    unnamed_wide = header is None and width > 4 and all(row.numeric for row in data)
    if (mutual and len(lists) == len(table) and header is None) or unnamed_wide:
        raise InputError(way_out.format("list or matrix"))


def _names_ends(names: list[str]) -> bool:
    """As source and target do. A matrix's columns may be called v1, v2, v3."""
    return any(
        not vocabulary.are_twins(names[i], names[j]) for i, j in vocabulary.usual_pairs(names)
    ) and not any(len(name) == 1 for name in names)


def is_matrix(cells: list[list[str]], whole: bool) -> bool:
    size = len(cells[0]) if cells else 0
    if size < 3 or (len(cells) != size if whole else not 32 < size >= len(cells)):
        return False
    if not all(is_number(text) for row in cells for text in row):
        return False
    values = [[float(text.replace(",", ".")) for text in row] for row in cells]
    span = range(len(values))
    symmetric = all(values[i][j] == values[j][i] for i in span for j in span)
    binary = all(value in (0, 1) for row in values for value in row)
    return symmetric or binary or all(values[i][i] == 0 for i in span)
