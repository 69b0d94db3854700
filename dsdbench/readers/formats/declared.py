"""What Matrix Market and DIMACS share: rows of vertex numbers, under a line that says how many."""

import re

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges, unpack_pairs
from dsdbench.graph.labels import translate
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.roles.assign import Roles
from dsdbench.readers.sample import Column, Sample
from dsdbench.readers.source import Source
from dsdbench.readers.table import Traits
from dsdbench.readers.tables.edges import edges_of
from dsdbench.readers.text.table import Body, TextTable

COUNT = re.compile(rb"\d{1,30}")


def read_numbered(
    source: Source,
    body: Body,
    width: int,
    first: int,
    weighted: bool,
    shape: tuple[int, int],
    request: Request,
) -> Edges:
    """Rows of about this width, whose ends run from 1 to the limits of `shape`. Those start in the
    `first` column, and any weight follows them."""
    columns = [
        Column(i, None, ["1" if i >= first else "e"])
        for i in range(max(width, first + 2 + weighted))
    ]
    table = TextTable(source, body, Sample(columns, False), Traits())
    roles = Roles(
        columns[first], columns[first + 1], columns[first + 2] if weighted else None, None
    )
    edges, n = (
        edges_of(table, roles, Request(Hints(separator="none", missing=False), request.threads)),
        max(shape),
    )
    if n > 10_000_000 + 100 * len(edges):  # nothing is sized by a header that rows belie
        raise InputError(
            f"the header promises {n:,} vertices, which is absurd for {len(edges):,} rows"
        )
    check_size(n)
    numbers = edges.labels
    if numbers.dtype == object:  # some start with zeros, or are no numbers
        numbers = np.array([int(x) if re.fullmatch("[0-9]{1,18}", str(x)) else 0 for x in numbers])
    if not np.array_equal(numbers, np.arange(1, len(numbers) + 1)):
        translate(edges.pairs, (numbers.clip(0, n + 1) - 1).astype(np.uint32))
    for end, limit in zip(unpack_pairs(edges.pairs), shape, strict=True):
        if len(end) and end.max() >= limit:
            place = table.place(int((end >= limit).argmax()))
            raise InputError(f"{place}: a vertex must be a number from 1 to {limit:,}")
    return Edges(edges.pairs, np.arange(1, n + 1), edges.weights)


def miscount(line: int, promised: int, found: int) -> InputError:
    cut = ": is it cut short?" if found < promised else ""
    return InputError(f"line {line} promises {promised:,} rows, and the file has {found:,}{cut}")
