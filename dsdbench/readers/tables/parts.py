"""Several files as one table. The first that has rows decides what its columns are."""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

from dsdbench.errors import InputError, naming
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.roles.vocabulary import usual_pairs
from dsdbench.readers.sample import Column
from dsdbench.readers.table import Batch, T, Table

Opener = Callable[[str, Request], Table]


class Parts(Table):
    """A part is open only while it is read, since there may be thousands."""

    def __init__(self, paths: Sequence[str], request: Request, opener: Opener) -> None:
        self._opener, self._hints, self._starts = opener, request.hints, [0]
        for at, path in enumerate(paths):  # noqa: B007
            with naming(os.path.basename(path)):
                first = opener(path, own := replace(request, notes=[]))
            if first.sample.columns[0].cells:
                break
        request.notes.extend(own.notes)
        self.paths, self.traits, self._wanted = paths[at:], first.traits, range(len(paths) - at)
        self.sample = replace(first.sample, whole=first.sample.whole and len(self.paths) == 1)
        self._refuse_keys_of_folders(path, request.hints)

    def alone(self, i: int) -> "Parts":
        """One part, to be read as it is among all."""
        (own := copy(self))._wanted = range(i, i + 1)
        return own

    def part(self, i: int, columns: Sequence[Column]) -> tuple[Table, list[Column]]:
        """A part, and where it has some columns: by name, or without a header, in place."""
        hints, named = self._hints, self.sample.named
        if i:  # a few rows could pass for a header, or for another format
            hints = replace(hints, header=hints.header if named else bool(hints.header))
            hints = replace(hints, delimiter=hints.delimiter or self.traits.mark or None)
            titles = tuple(x.title for x in self.sample.columns if x.title)
            hints = replace(hints, names=titles or (None,) * len(self.sample.columns))
        table = self._opener(self.paths[i], Request(hints))
        own = [*table.sample.columns, *table.sample.index]

        def find(column: Column) -> Column:
            there = own[column.position] if column.position < len(own) else column
            if named and table.sample.named and there.title != column.title and own[0].cells:
                return table.sample.find(column.title)
            return there

        return table, [*map(find, columns)]

    def batches(self, columns: Sequence[Column], whole: bool = False) -> Iterator[Batch]:
        for i in self._wanted:
            with naming(os.path.basename(self.paths[i])):
                table, own = self.part(i, columns)
                yield from table.batches(own, whole)

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        found, self._starts, self.doubtful = [], [0], []
        for i in self._wanted:
            with naming(name := os.path.basename(self.paths[i])):
                table, own = self.part(i, columns)
                batches = table.scan(own, lambda batch: (len(batch[0]), visit(batch)), threads)
            found += [result for _, result in batches]
            self._starts.append(self._starts[-1] + sum(rows for rows, _ in batches))
            self.doubtful += [(f"{name}, {place}", cells) for place, cells in table.doubtful]
        return found

    @property
    def first_rows(self) -> int:
        """Those of the first part, once it is scanned."""
        return self._starts[1]

    def place(self, row: int) -> str:
        i = self._wanted[at := bisect_right(self._starts, row) - 1]
        return (
            f"{os.path.basename(self.paths[i])}, "
            f"{self.part(i, ())[0].place(row - self._starts[at])}"
        )

    def _refuse_keys_of_folders(self, path: str, hints: Hints) -> None:
        """Hive moves a column into the folders' names. That must not be one that is read."""
        keys = [folder.partition("=")[0] for folder in Path(path).parent.parts if "=" in folder]
        names = [*keys, *(column.title for column in self.sample.columns)]
        usual = [names[i] for pair in usual_pairs(names)[:1] for i in pair]
        wanted = [*map(str, (*(hints.columns or usual), hints.weight, *hints.times))]
        for key in (key for key in keys if key in wanted and names.count(key) == 1):
            raise InputError(f"the column {key!r} is in the folders' names: save it in the files")
