"""What every table is, whether it came from a file, a folder or an object."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each, worth
from dsdbench.readers.cells import as_arrow, as_text, joined_arrow
from dsdbench.readers.sample import Column, Row, Sample

T = TypeVar("T")
Batch = list[Any]  # some columns of some rows, as `cells` describes them


class Traits(NamedTuple):
    """What a table's format says, besides its cells."""

    typed: bool = False  # its text is known to be text, and never spells a number
    mixes: bool = False  # its labels may be of several types; if not, numbers beside text are text
    mark: str = ""  # between its cells, if it is text
    header: int = 0  # the line that was taken for one, by a guess
    counts: Row | None = None  # its first line, if that may count the vertices and edges
    lookalike: str | None = None  # why it may be no list of edges, though it parses as one
    sides: str | None = None  # evidence of two
    symmetric: bool = False  # a row stands for both ways
    ends: tuple[int, int] | None = None  # their positions, from 1


class Table:
    """Its rows are counted from 0, without any header, comment or blank line."""

    sample: Sample
    traits = Traits()
    doubtful: Sequence[tuple[str, list[str]]] = ()  # comments that could be rows, and where

    def batches(self, columns: Sequence[Column], whole: bool = False) -> Iterator[Batch]:
        """In order. Unless each row must be `whole`, a cell that it lacks is empty."""
        raise NotImplementedError

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        """What `visit` makes of each batch of whole rows, in order. It runs on any thread."""
        batches = [*self.batches(columns, whole=True)]
        return each(worth(threads, 8 * sum(len(batch[0]) for batch in batches)), visit, batches)

    def place(self, row: int) -> str:
        """As a user would find it."""
        return f"row {row + 1:,}"

    def read(self, columns: Sequence[Column], threads: int) -> list[Any]:
        """All of some columns, in Arrow."""
        batches = self.scan(columns, lambda batch: [*map(as_arrow, batch)], threads)
        return [joined_arrow([batch[i] for batch in batches]) for i in range(len(columns))]

    def take(self, columns: Sequence[Column], rows: Array) -> list[Any]:
        """Some columns of some ascending rows, in Arrow. Any that were text are text."""
        parts, first, convert = [], 0, as_arrow if self.traits.typed else as_text
        for batch in self.batches(columns):
            start, stop = np.searchsorted(rows, [first, first + len(batch[0])])
            parts.append([convert(column.take(rows[start:stop] - first)) for column in batch])
            first += len(batch[0])
            if stop == len(rows):
                break
        return [joined_arrow([part[i] for part in parts]) for i in range(len(columns))]

    def cell(self, column: Column, row: int) -> str:
        return as_text(self.take([column], np.array([row]))[0])[0].as_py()

    def distinct(self, column: Column, threads: int) -> set[str]:
        """For a column of a few values."""
        return set().union(*self.scan([column], _distinct, threads))

    def frame(self, rows: Array) -> Any:
        """A pandas DataFrame of some distinct, ascending rows, with every column."""
        import pandas as pd

        columns = [*self.sample.columns, *(x for x in self.sample.index if x.name is not None)]
        cells = [x.to_pandas(integer_object_nulls=True) for x in self.take(columns, rows)]
        names = [f"column {x.position + 1}" if x.name is None else x.name for x in columns]
        return pd.concat(cells, axis=1).set_axis(names, axis=1).set_axis(rows)


def _distinct(batch: Batch) -> list[str]:
    return as_text(batch[0]).unique().to_pylist()
