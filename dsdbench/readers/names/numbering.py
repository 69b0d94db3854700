"""Numbering the labels of some columns, batch by batch and on any thread."""

import threading
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.labels import as_small, number_values, renumber
from dsdbench.kernels.jit import Array, frozen, kernel
from dsdbench.kernels.threads import for_each, worth
from dsdbench.readers.cells import Cells, as_values, joined_values
from dsdbench.readers.names.interning import Interner, merge
from dsdbench.readers.names.ordering import sort_names
from dsdbench.readers.names.strings import matching

MOST_TABLES = 8  # and so threads, since the tables are merged by one


class Named(NamedTuple):
    """Cells as places among distinct, sorted names. Some names may be in no cell."""

    numbers: Array  # a row of uint32 for each row
    names: Any  # text in Arrow, or other labels in NumPy
    nulls: Array | None = None  # in the shape of `numbers`

    @property
    def is_text(self) -> bool:
        return not isinstance(self.names, np.ndarray)

    def matching(self, pattern: str) -> Array:
        return matching(self.names, pattern)


class _Interned(NamedTuple):
    table: int
    numbers: Array


class Numbering:
    def __init__(self, typed: bool, mixes: bool) -> None:
        """As in a table's `Traits`."""
        self._typed, self._mixes, self._tables = typed, mixes, dict[int, Interner]()

    def take(self, column: Any) -> Any:
        """A batch of one column, which `finish` is to be given."""
        values = as_values(column)
        if isinstance(values, Cells):
            numbers = None if self._typed or self._tables else values.integers(np.uint32)
            return self._interned(values) if numbers is None else numbers
        return as_small(values)

    def _interned(self, cells: Cells) -> _Interned:
        if (thread := threading.get_ident()) not in self._tables:
            self._tables[thread] = Interner()
        return _Interned(thread, self._tables[thread].numbers(cells))

    def finish(self, columns: list[list[Any]], threads: int) -> Named:
        plain = [part for column in columns for part in column if not isinstance(part, _Interned)]
        if not self._tables and all(type(x) is np.ndarray and x.dtype == np.uint32 for x in plain):
            numbers = _side_by_side(columns, {}, threads)
            return Named(numbers, renumber(numbers.reshape(-1), threads))
        if self._tables and not (plain and self._mixes):  # numbers beside text are text
            columns = [
                [x if isinstance(x, _Interned) else self._interned(Cells.of(x)) for x in own]
                for own in columns
            ]
        tables: dict[int, Array] = {}
        if self._tables:
            cells, places = merge([*self._tables.values()])
            names, ranks = sort_names(cells, len(self._tables))
            tables = {thread: ranks[own] for thread, own in zip(self._tables, places, strict=True)}
            if not (plain and self._mixes):
                return Named(_side_by_side(columns, tables, threads), names)
            texts = as_values(names.to_numpy(zero_copy_only=False))
            columns = [
                [texts[tables[x.table][x.numbers]] if isinstance(x, _Interned) else x for x in own]
                for own in columns
            ]
        values = (
            joined_values([part for column in columns for part in column])
            .reshape(len(columns), -1)
            .T
        )
        nulls = np.ma.getmaskarray(values) if np.ma.is_masked(values) else None
        try:
            labels, numbers = number_values(np.asarray(np.ma.filled(values, 0)), threads)
        except TypeError as error:
            raise InputError(f"a cell is no label: {error}") from None
        return Named(numbers, labels, nulls)


def _side_by_side(columns: list[list[Any]], tables: dict[int, Array], threads: int) -> Array:
    """All batches in one array. They are let go as they are copied."""
    lengths = [len(x.numbers if tables else x) for x in columns[0]]
    starts, same = np.cumsum([0, *lengths]), np.empty(0, np.uint32)
    numbers = np.empty((starts[-1], len(columns)), np.uint32)

    def copy(i: int) -> None:
        for k, column in enumerate(columns):
            own, table = (
                (column[i].numbers, tables[column[i].table]) if tables else (column[i], same)
            )
            _spread(
                frozen(np.ascontiguousarray(own)),
                table,
                numbers[starts[i] : starts[i + 1]].reshape(-1)[k:],
                len(columns),
            )
            column[i] = None

    for_each(worth(threads, 2 * numbers.size), copy, range(len(lengths)))
    return numbers


@kernel
def _spread(numbers: Array, table: Array, out: Array, stride: int) -> None:
    """Through a table, unless that is empty."""
    for i in range(len(numbers)):
        out[np.uint64(i * stride)] = table[numbers[i]] if len(table) else numbers[i]
