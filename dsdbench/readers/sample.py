"""The first rows of any table, as text: what the roles of its columns are told from."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from dsdbench.errors import InputError
from dsdbench.lazy import cached_property
from dsdbench.readers.weights.written import is_amount, is_number

ROWS = 400  # that guesses are made from
TITLES = 10  # rows that may stand above the data
COLUMNS = 64  # whose values are looked at
NO_VALUE = re.compile(r"(?i)|na|n/a|<na>|nan|null|none|-?inf|-|\?|\\n|#n/a|#[a-z/0]+[!?]")
CLOCK = re.compile(r"\d\d?:\d\d(:[\d.]+)?")
DATE = re.compile(
    rf"(\d{{4}}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{{4}})([ T].*)?|{CLOCK.pattern}"
)


@dataclass(frozen=True)
class Row:
    """Of a text."""

    line: int  # counted from 1
    fields: list[str]  # without empty ones at the end

    @property
    def numeric(self) -> bool:
        return all(map(is_number, self.fields))


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: Hashable  # None if there is no header
    cells: Sequence[str]

    @property
    def title(self) -> str:
        """The name, if it is text."""
        return self.name if isinstance(self.name, str) else ""

    def __str__(self) -> str:
        return f"column {self.position + 1}" if self.name in (None, "") else repr(self.name)

    @property
    def flag(self) -> str | int:
        """What chooses this column as an option."""
        return self.title if re.fullmatch(r"[^\W\d][\w.]*", self.title) else self.position + 1

    @cached_property
    def values(self) -> list[str]:
        """The cells, with 7.0 as 7."""
        return [cell.removesuffix(".0") for cell in self.cells]

    @cached_property
    def labels(self) -> set[str]:
        return {value for value in set(self.values) if not NO_VALUE.fullmatch(value)}

    @cached_property
    def numeric(self) -> bool:
        return bool(self.labels) and all(map(is_number, self.labels))

    @cached_property
    def whole(self) -> bool:
        return self.numeric and all(label.lstrip("-").isdigit() for label in self.labels)

    @cached_property
    def measured(self) -> bool:
        """Whether it holds mostly fractions, or amounts with a unit."""
        if self.numeric:
            return 2 * sum(x % 1 != 0 for x in self.numbers) > len(self.numbers)
        return bool(self.labels) and not self.dated and all(map(is_amount, sorted(self.labels)[:9]))

    @cached_property
    def grouped(self) -> bool:
        """Whether equal values stand together, as in the column by which a table is sorted."""
        return sum(1 for _ in groupby(self.values)) == len(set(self.values))

    @cached_property
    def wordy(self) -> bool:
        return bool(self.labels) and not any(map(is_number, self.labels))

    @cached_property
    def dated(self) -> bool:
        return bool(self.labels) and all(map(DATE.fullmatch, self.labels))

    @property
    def clocked(self) -> bool:
        return bool(self.labels) and all(map(CLOCK.match, self.labels))

    @cached_property
    def numbers(self) -> list[float]:
        present = (x for x in self.values if x in self.labels) if self.numeric else ()
        return [float(value.replace(",", ".")) for value in present]

    @cached_property
    def rises(self) -> bool:
        numbers = self.numbers
        return len(numbers) > 2 and numbers[0] < numbers[-1] and sorted(numbers) == numbers

    @property
    def steps(self) -> list[float]:
        return [later - earlier for earlier, later in pairwise(self.numbers)]

    @property
    def distinct(self) -> bool:
        return len(self.labels) == len(self.cells)

    @property
    def counts_rows(self) -> bool:
        return self.values[:1] in (["0"], ["1"]) and self.distinct and set(self.steps) <= {1}


@dataclass(frozen=True)
class Sample:
    columns: list[Column]
    whole: bool  # there are no more rows
    index: Sequence[Column] = ()  # a DataFrame's, whose positions follow those of the columns

    @property
    def named(self) -> bool:
        return any(column.title for column in self.columns)

    def find(self, wanted: Hashable) -> Column:
        """A column by its name, or by its position from 1."""
        known = [*self.columns, *(level for level in self.index if level.name is not None)]
        found = [column for column in known if column.name == wanted] or [
            column for column in known if column.title.casefold() == str(wanted).casefold() != ""
        ]
        if found[1:]:
            places = " and ".join(str(column.position + 1) for column in found)
            raise InputError(f"columns {places} are each called {wanted!r}: give a position")
        if found:
            return found[0]
        if re.fullmatch("[0-9]{1,9}", str(wanted)) and 1 <= int(str(wanted)) <= len(self.columns):
            return self.columns[int(str(wanted)) - 1]
        names = ", ".join(repr(column.name) for column in known[:12] if column.name is not None)
        choices = f"a position from 1 to {len(self.columns)}" + (
            f" or one of {names}" if names else ""
        )
        raise InputError(f"there is no column {wanted!r}: give {choices}")


def overlap(first: Column, second: Column) -> float:
    """The share of their labels that both columns have."""
    return len(first.labels & second.labels) / max(1, len(first.labels | second.labels))


def loops(first: Column, second: Column) -> int:
    return sum(a == b for a, b in zip(first.values, second.values, strict=False))


def could_be_ends(first: Column, second: Column) -> bool:
    """Whether two columns draw on the same labels, and seldom agree in a row."""
    if first.dated or (first.numeric and not (first.whole and second.whole)):
        return False
    alike = overlap(first, second) >= 0.2 or _same_spread(first, second)
    return alike and 20 * loops(first, second) <= len(first.cells)


def describes(detail: Column, key: Column) -> bool:
    """Whether labels come again in `key`, and each time with the same `detail`."""
    pairs = set(zip(key.values, detail.values, strict=False))
    return len(pairs) == len(set(key.values)) < len(key.values) - 2


def avoid_each_other(first: Column, second: Column) -> bool:
    """Whether two columns never agree, though by chance they often would: a graph has no loops."""
    others = Counter(second.values)
    return not loops(first, second) and sum(others[x] for x in first.values) > 7 * len(first.cells)


def _same_spread(first: Column, second: Column) -> bool:
    """In a large graph, the first rows' ends share a range and not their labels."""
    if min(len(first.labels), len(second.labels)) < 50 or not first.whole:
        return False
    one, other = sorted(first.numbers), sorted(second.numbers)
    lows, highs = zip(*((x[len(x) // 10], x[-len(x) // 10]) for x in (one, other)), strict=True)
    return min(highs) - max(lows) > (max(highs) - min(lows)) / 2
