"""A first row of numbers may be no edge, but the counts of the vertices and the edges."""

import re

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.kernels.jit import Array
from dsdbench.readers.sample import Row
from dsdbench.readers.table import Table
from dsdbench.readers.weights.written import is_number
from dsdbench.spelling import option


def may_be_counts(row: Row) -> bool:
    """Whether a row is "n m", "m n" or "n n m" in form."""
    whole = all(re.fullmatch("[0-9]{1,30}", text) for text in row.fields)
    return whole and (
        len(row.fields) == 2 or (len(row.fields) == 3 and row.fields[0] == row.fields[1])
    )


def is_row(row: Row, table: Table) -> bool:
    """Whether the table has it for its first row, since it is as wide as the others."""
    return [x for column in table.sample.columns for x in column.cells[:1] if x] == row.fields


def counts_of(row: Row) -> list[int]:
    return [int(text) for text in row.fields][-2:]


def labels_of(edges: Edges) -> Array:
    """Those of both sides together, and sorted if they are numbers."""
    return np.unique(edges.labels) if edges.sides and edges.labels.dtype != object else edges.labels


def borne_out(row: Row, rows: int, labels: Array) -> bool:
    """Whether the rows below, with these labels, are what the row counts."""
    counts = counts_of(row)
    return any(m == rows and _fits(n, labels) for n, m in (counts, counts[::-1]))


def told(row: Row, apart: bool, rows: int, labels: Array) -> list[str]:
    """A note on whether it was kept `apart` from these rows, if there could be doubt."""
    if apart and not borne_out(row, rows, labels):
        raise InputError(
            f"line {row.line} differs from the rows below it, as in an adjacency list, and as "
            f"counts it does not match their {rows:,} edges and {len(labels):,} vertices "
            f"({option('header', True)} skips it; {option('columns', (1, 2))} with "
            f"{option('header', False)} reads it as an edge)"
        )
    if apart:
        shown = " ".join(row.fields)
        return [
            f"skipped the counts {shown!r} on line {row.line} ({option('header', False)} "
            "keeps them)"
        ]
    # Counts would have the smaller about the top of the other labels, and the larger apart.
    counts = counts_of(row)
    if labels.dtype == object:
        resembles = isinstance(labels[-1], str) and not is_number(labels[-1])
    else:
        others = labels[-3:][~np.isin(labels[-3:], counts)].tolist()
        resembles = bool(others) and 0 <= min(counts) - others[-1] <= 1 < max(counts) - min(counts)
    cause = f"if it gives counts, they do not match the {rows - 1:,} rows below it"
    return (
        [f"read line {row.line} as an edge; {cause} ({option('header', True)} skips it)"]
        if resembles
        else []
    )


def of_one_part(row: Row) -> InputError:
    return InputError(
        f"line {row.line} may count the rows of this part alone: {option('header', True)} skips "
        "the first row of "
        f"every part, and {option('header', False)} reads it as an edge"
    )


def _fits(n: int, labels: Array) -> bool:
    """Whether n can be the number of vertices: all are there, or they run from 0 or 1 to n."""
    if labels.dtype == object or not len(labels):
        return n >= len(labels)
    low, high = int(labels[0]), int(labels[-1])
    return (low >= 0 and high <= n - (low == 0)) or (n == len(labels) and n not in labels)
