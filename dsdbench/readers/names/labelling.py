"""From names to labels: integers if all are written as integers, and strings otherwise."""

import threading
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from dsdbench.graph.edges import Edges, Sides, unpack_pairs
from dsdbench.graph.labels import joined, translate
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import together, worth
from dsdbench.readers.cells import arrow_cells, batches
from dsdbench.readers.hints import Request
from dsdbench.readers.names import spellings
from dsdbench.readers.names.interning import Interner, merge
from dsdbench.readers.names.ordering import sort_names
from dsdbench.readers.names.strings import Strings
from dsdbench.readers.source import NotUtf8
from dsdbench.text import from_spreadsheet

MOST_TABLES = 8  # and so threads, since the tables are merged by one


class Named(NamedTuple):
    """Pairs of places among distinct, sorted names."""

    pairs: Array
    names: Any  # an Arrow array


def gather(tables: Sequence[Interner], pairs: Array, shares: Sequence[Array]) -> Named:
    """Renumber `pairs`, of which each share is a view that holds one table's numbers."""
    import pyarrow as pa

    cells, numbers = merge(tables)
    names, ranks = sort_names(cells, len(tables))
    try:
        names.validate(full=True)
    except pa.ArrowInvalid:
        raise NotUtf8 from None
    together(len(tables), lambda me: translate(shares[me], ranks[numbers[me]]))
    return Named(pairs, names)


def from_columns(first: Any, second: Any, threads: int) -> Named:
    """Two Arrow columns of text."""
    size = min(worth(threads, 8 * len(first)), MOST_TABLES)
    pairs, tables = np.empty(len(first), np.uint64), [Interner() for _ in range(size)]
    cuts = [len(pairs) * me // size for me in range(size + 1)]
    shares, stopped = np.split(pairs, cuts[1:-1]), threading.Event()

    def work(me: int) -> None:
        for column, end in zip((first, second), unpack_pairs(shares[me]), strict=True):
            for row, batch in batches(column[cuts[me] : cuts[me + 1]]):
                if stopped.is_set():
                    return
                end[row : row + len(batch)] = tables[me].numbers(arrow_cells(batch))

    together(size, work, stopped.set)
    return gather(tables, pairs, shares)


def unguarded(named: Named) -> Named:
    """Without the apostrophes that keep a spreadsheet from running a name."""
    import pyarrow as pa

    start, stop = (bisect_left(named.names, x, key=lambda name: name.as_py()) for x in "'(")
    if all(x == from_spreadsheet(x) for x in named.names[start:stop].to_pylist()):
        return named
    names, places = label_texts([*map(from_spreadsheet, named.names.to_pylist())], typed=True)
    translate(named.pairs, places)
    return Named(named.pairs, pa.array(names, pa.large_string()))


def label_ends(
    named: Named, sides: tuple[str, str] | None, request: Request, typed: bool = False
) -> Edges:
    """The edges of a table. If its columns are `typed` as text, no label becomes a number."""
    pairs, names = named
    if sides is None:
        labels, table = _label(names, pairs, request.notes, typed)
        if table is not None:
            translate(pairs, table)
        return Edges(pairs, labels)
    parts: list[Array] = []
    for end in unpack_pairs(pairs):
        used, numbers = np.zeros(len(names), np.bool_), np.zeros(len(names), np.uint32)
        used[end] = True
        labels, table = _label(names.filter(used), pairs[:0], request.notes, typed)
        numbers[used] = (np.arange(len(labels)) if table is None else table) + sum(map(len, parts))
        end[:] = numbers[end]
        parts.append(labels)
    return Edges(pairs, joined(*parts), sides=Sides(len(parts[0]), sides))


def label_texts(texts: Sequence[str], typed: bool = False) -> tuple[Array, Array]:
    """The sorted labels of the vertices that a file lists, and the number of each text."""
    import pyarrow as pa

    names, numbers = np.unique(np.array(texts, object), return_inverse=True)
    column = pa.array([name.encode(errors="replace") for name in names], pa.large_string())
    if typed or not spellings.integers(column).all():
        return names, numbers.astype(np.uint32)
    labels, table = _as_integers(column)
    return labels, table[numbers]


def _label(names: Any, pairs: Array, notes: list[str], typed: bool) -> tuple[Array, Array | None]:
    """Sorted labels, and each name's number among them unless that is its place already."""
    import pyarrow as pa

    plain, table = spellings.integers(names), None
    if not typed and not plain.all() and (usual := spellings.whole_numbers(names, plain)):
        texts = [usual.get(i, name) for i, name in enumerate(names.to_pylist())]
        fewer, places = label_texts(texts, typed=True)
        tails, heads = unpack_pairs(pairs)
        if not ((places[tails] == places[heads]) & (tails != heads)).any():  # 1 linked to 1.0
            example = next(iter(usual))
            notes.append(f"read ids like {names[example]} as whole numbers, like {usual[example]}")
            names, table = pa.array(fewer, pa.large_string()), places
            plain = spellings.integers(names)
    if not typed and plain.all():
        labels, ranks = _as_integers(names)
        return labels, ranks if table is None else ranks[table]
    labels = cast(Array, Strings(names))  # type: ignore[abstract]  # NumPy converts it
    notes += spellings.doubts(names, labels, plain, typed)
    return labels, table


def _as_integers(names: Any) -> tuple[Array, Array]:
    import pyarrow as pa

    try:
        values = names.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        values = np.array([int(name) for name in names.to_pylist()], object)
    labels, numbers = np.unique(values, return_inverse=True)
    return labels, numbers.astype(np.uint32)
