"""A first row of numbers may be no edge, but the counts of the vertices and the edges."""

import re

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.kernels.jit import Array
from dsdbench.readers.tables.fields import Row, is_number


def may_be_counts(row: Row) -> bool:
    """Whether a row is "n m", "m n" or "n n m" in form."""
    whole = all(re.fullmatch("[0-9]{1,30}", text) for text in row.fields)
    return whole and (
        len(row.fields) == 2 or (len(row.fields) == 3 and row.fields[0] == row.fields[1])
    )


def counts_of(row: Row) -> list[int]:
    return [int(text) for text in row.fields][-2:]


def labels_of(edges: Edges) -> Array:
    """Those of both sides together, and sorted if they are numbers."""
    return np.unique(edges.labels) if edges.sides and edges.labels.dtype != object else edges.labels


def borne_out(row: Row, rows: int, labels: Array) -> bool:
    """Whether the rows below, with these labels, are what the row counts."""
    counts = counts_of(row)
    return any(m == rows and _fits(n, labels) for n, m in (counts, counts[::-1]))


def skipped(row: Row) -> str:
    return (
        f"skipped the counts {' '.join(row.fields)!r} on line {row.line} (--no-header keeps them)"
    )


def mismatch(row: Row, rows: int, labels: Array) -> InputError:
    return InputError(
        f"line {row.line} differs from the rows below it, as in an adjacency list, and as counts "
        f"it does not match their {rows:,} edges and {len(labels):,} vertices "
        "(--header skips it; --columns 1,2 with --no-header reads it as an edge)"
    )


def doubts(row: Row, rows: int, labels: Array) -> list[str]:
    """A note if the smaller is about the top of the other labels, and the larger stands apart."""
    counts = counts_of(row)
    if labels.dtype == object:
        resembles = isinstance(labels[-1], str) and not is_number(labels[-1])
    else:
        others = labels[-3:][~np.isin(labels[-3:], counts)].tolist()
        resembles = bool(others) and 0 <= min(counts) - others[-1] <= 1 < max(counts) - min(counts)
    return [
        f"read line {row.line} as an edge; if it gives counts, they do not match the {rows:,} rows "
        "below it (--header skips it)"
    ] * resembles


def _fits(n: int, labels: Array) -> bool:
    """Whether n can be the number of vertices: all are there, or they run from 0 or 1 to n."""
    if labels.dtype == object or not len(labels):
        return n >= len(labels)
    low, high = int(labels[0]), int(labels[-1])
    return (low >= 0 and high <= n - (low == 0)) or (n == len(labels) and n not in labels)
