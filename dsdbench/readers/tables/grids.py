"""Tables that are matrices, with labels above their columns and beside their rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, Sides, pack_pairs
from dsdbench.graph.labels import joined, label_objects
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import Cells, as_text, as_values
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import MATRIX_SIDES, once_if_symmetric, refuse_full
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.roles import vocabulary
from dsdbench.readers.sample import COLUMNS, Column, Sample, could_be_ends
from dsdbench.readers.sides import two_sided
from dsdbench.readers.table import Table
from dsdbench.readers.weights.values import from_texts
from dsdbench.readers.weights.written import Wording, is_number
from dsdbench.spelling import option

_MARGIN = re.compile("(?i:(grand )?totals?)|Sum|All")
_TRUTHS = {"true": "1", "false": "0"}


class Grid(NamedTuple):
    """Where a matrix lies in a table."""

    labels: Column  # of its rows
    columns: list[Column]


def cell_value(cell: str) -> str:
    """A cell of a matrix as a number, where it is empty or says true or false."""
    return _TRUTHS.get(cell.lower(), cell or "0")


def find_grid(sample: Sample, request: Request) -> Grid | None:
    """The matrix that a table is, unless the caller or the names say that it lists edges."""
    titles = [column.title for column in (*sample.index, *sample.columns)]
    if request.hints.columns is not None or len(sample.columns) < 2:
        return None
    grids = [Grid(level, sample.columns) for level in sample.index if not sample.index[1:]]
    grids += [Grid(sample.columns[0], sample.columns[1:])] if len(sample.columns) > 2 else []
    for grid in grids:
        labels = grid.labels.cells
        named = grid.columns[-1].name is not None and 0 < len(labels) == len(set(labels))
        listed = len(grid.columns) == 2 < len(labels) and not grid.labels.wordy
        if not named or listed or (cells := _numbers(grid)) is None:
            continue
        _refuse_totals(grid, cells)
        if _is_adjacency(grid, cells, sample.whole, request):
            return grid
        if not vocabulary.usual_pairs(titles[:COLUMNS]) and _is_incidence(grid, cells, request):
            return grid
    _refuse_labels_elsewhere(sample)
    return None


def _refuse_totals(grid: Grid, cells: list[list[str]]) -> None:
    """A last column or row that adds up the others."""
    values = np.array([[float(cell.replace(",", ".")) for cell in row] for row in cells])
    for lines, label in ((values, grid.columns[-1].name), (values.T, grid.labels.cells[-1])):
        named = _MARGIN.fullmatch(str(label)) or (grid.labels.wordy and min(lines.shape) > 3)
        if named and min(lines.shape) > 2 and np.allclose(lines[:, :-1].sum(1), lines[:, -1]):
            raise InputError(f"this is a matrix, and {label!r} holds its totals: remove them")


def _folded(label: object) -> str:
    """Whatever its case, and as R writes it above a column: X103 for 103, Ana.Li for Ana Li."""
    return re.sub(r"^x(?=[\d_.])", "", re.sub(r"\W", ".", str(label).casefold()))


def _refuse_labels_elsewhere(sample: Sample) -> None:
    names = {column.title for column in sample.columns}
    for column in sample.columns[1:COLUMNS]:
        if len(column.cells) > 2 and set(column.cells) == names - {column.title}:
            raise InputError(
                f"this is an adjacency matrix: move its labels, in {column}, to the left"
            )


def _numbers(grid: Grid) -> list[list[str]] | None:
    columns = [[cell_value(x) for x in column.values] for column in grid.columns[:COLUMNS]]
    if not all(is_number(cell) for column in columns for cell in set(column)):
        return None
    return [list(row) for row in zip(*filter(None, columns), strict=False)]


def _is_adjacency(grid: Grid, cells: list[list[str]], whole: bool, request: Request) -> bool:
    names, labels = {str(column.name) for column in grid.columns}, set(grid.labels.cells)
    if len(names) > 2 and not labels <= names:
        names, labels = set(map(_folded, names)), set(map(_folded, labels))
    if not (labels == names if whole else labels <= names):
        return False
    if (
        not grid.labels.counts_rows
        or grid.columns[0].title[:1] == "X"
        or len(names) > COLUMNS
        or is_matrix(cells, whole)
    ):
        return True
    if len(names) < 3 or (len(names) == 3 and request.hints.weight is not None):
        return False  # a few pairs or triples, in columns that pandas numbered
    raise _unclear(grid, "adjacency")


def _is_incidence(grid: Grid, cells: list[list[str]], request: Request) -> bool:
    first, second = grid.columns[:2]
    weighted = any(vocabulary.WEIGHT.fullmatch(vocabulary.plain(x.title)) for x in grid.columns)
    if weighted or vocabulary.are_different_kinds(first.title, second.title):
        return False
    values = [float(cell.replace(",", ".")) for row in cells for cell in row]
    wide, wordy, cornered = len(grid.columns) > 2, grid.labels.wordy, not grid.labels.title
    if set(values) <= {0, 1}:
        return (wordy and (wide or cornered)) or (wide and len(cells) > 2)
    zeros = min(list(map(cell_value, column.values)).count("0") for column in (first, second))
    sparse = 4 * values.count(0) >= len(values) and 4 * zeros >= len(cells)
    sparse = sparse and (wordy or len(grid.columns) > 4)
    if sparse and cornered:
        return True
    series = vocabulary.are_a_series([column.title for column in grid.columns])
    labelled = series or (cornered and not could_be_ends(first, second))
    # Ids are seldom 0, and a list of edges has some column whose name says what it holds.
    gaps = sum("0" in map(cell_value, column.values) for column in grid.columns)
    counts = gaps > 1 and 5 * values.count(0) >= len(values) and not could_be_ends(first, second)
    counts |= wide and wordy and len(set(values)) < len(values) / 3 and max(values) < len(values)
    listed = any(map(_says_what_it_holds, grid.columns)) or not (wordy or len(grid.columns) > 3)
    possible = (wide and (sparse or (wordy and labelled))) or (counts and not listed)
    if possible and not request.hints.bipartite:
        raise _unclear(grid, "incidence")
    return possible


def _says_what_it_holds(column: Column) -> bool:
    return vocabulary.names_an_id(column.title) > column.title.endswith("s") or any(
        name.fullmatch(vocabulary.plain(column.title))
        for name in (vocabulary.TIME, vocabulary.CALENDAR)
    )


def _unclear(grid: Grid, kind: str) -> InputError:
    ends = option("columns", tuple(column.flag for column in grid.columns[:2]))
    way_in = (
        f"{option('bipartite', True)} reads it so"
        if kind == "incidence"
        else "pass it as a sparse matrix"
    )
    return InputError(
        f"this could be an {kind} matrix ({way_in}) or a list of edges ({ends} reads those two)"
    )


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


def entries_of(
    table: Table, columns: Sequence[Column], request: Request
) -> tuple[Array, Array, list[str], int]:
    """The row, the column and the text of each cell that is not zero, and the number of rows."""
    import pyarrow.compute as pc

    rows, values = [], []
    for cells in table.read(columns, request.threads):
        places = np.arange(len(cells))
        if not isinstance(numbers := as_values(cells), Cells):
            places = np.flatnonzero(numbers)
        texts = as_text(cells.take(places))
        zero = pc.match_substring_regex(
            texts, r"^([-+]?[0.,]*(e[-+]?\d+)?|false)$", ignore_case=True
        )
        rows.append(places[~np.asarray(zero)])
        values += texts.filter(pc.invert(zero)).to_pylist()
    held = np.repeat(np.arange(len(rows)), [*map(len, rows)])
    return np.concatenate(rows), held, values, len(cells)


def read_grid(table: Table, grid: Grid, request: Request) -> Edges:
    tails, heads, values, _ = entries_of(table, grid.columns, request)
    values, weights = [*map(cell_value, values)], None
    wording = Wording(
        lambda i: table.place(int(tails[i])), "." if table.traits.typed else request.hints.decimal
    )
    for word in (word for word in set(values) if not is_number(word)):
        raise InputError(
            f"{wording.where(values.index(word))}: a matrix holds only numbers: {word[:60]!r}"
        )
    if request.wants_value("a matrix", not set(values) <= {"1", "1.0"} or None):
        weights = from_texts(values, wording)
    (cells,), columns = table.read([grid.labels], 1), [x.name for x in grid.columns]
    if table.traits.typed:
        rows, number = ["" if x is None else x for x in cells.to_pylist()], label_objects
    else:
        rows, number = as_text(cells).to_pylist(), label_texts  # type: ignore[assignment]
    for labels, what in ((rows, "rows"), (columns, "columns")):
        if len(set(labels)) < len(labels) or "" in labels:
            raise InputError(f"this is a matrix, but its {what} do not each have their own label")
        if len(labels) > 2 and _MARGIN.fullmatch(str(labels[-1])):
            raise InputError(
                f"the last of this matrix's {what} is {labels[-1]!r}: remove the totals"
            )
    for fold in (lambda label: str(label).casefold(), _folded):
        folded = {fold(label): label for label in rows}
        if len(folded) == len(rows) and sorted(folded) == sorted(map(fold, columns)):
            columns = [folded[fold(label)] for label in columns]  # in the rows' spelling and type
    request.notes.append(f"read it as a matrix ({option('columns')} reads two columns as edges)")
    shared = set(rows) & set(columns)
    same = len(shared) == len(rows) == len(columns) or (
        2 * len(shared) >= min(len(rows), len(columns))
        and not any(is_number(str(x)) for x in shared)
    )
    if two_sided(request, None if same else "the rows and the columns have different labels"):
        (left, first), (right, second) = number(rows), number(columns)
        pairs = pack_pairs(first[tails], second[heads] + len(left))
        return Edges(pairs, joined(left, right), weights, Sides(len(left), MATRIX_SIDES))
    names, numbers = number([*rows, *columns])
    edges = Edges(pack_pairs(numbers[tails], numbers[heads + len(rows)]), names, weights)
    refuse_full(edges, len(set(values)))
    return once_if_symmetric(edges, request)
