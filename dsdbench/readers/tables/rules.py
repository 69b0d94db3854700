"""The rules that say what a column is, if it is no end of an edge.

Each is given the column, the one before it if any, and the later ones that could still be ends.
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dsdbench.readers.tables import vocabulary
from dsdbench.readers.tables.sample import (
    Column,
    avoid_each_other,
    could_be_ends,
    loops,
    might_be_ends,
    overlap,
)
from dsdbench.readers.tables.vocabulary import are_different_kinds, are_twins, plain, stem, words

_MANY = 50  # rows
_ARROWS = {"->", "--", "<->", "=>", "→"}
_EPOCHS = [(5e8 * scale, 2.5e9 * scale) for scale in (1, 1e3, 1e6, 1e9)]


class Place(NamedTuple):
    """A column among those that could still be ends."""

    column: Column
    before: Sequence[Column]
    after: Sequence[Column]

    @property
    def leads(self) -> bool:
        return not self.before and len(self.after) > 1

    @property
    def between(self) -> bool:
        return len(self.before) == 1 and bool(self.after)

    def shares(self, *others: Column) -> float:
        """The share of this column's labels that the others have."""
        theirs = set().union(*(other.labels for other in others))
        return len(self.column.labels & theirs) / max(1, len(self.column.labels))


Rule = Callable[[Place], bool]


def named_as_weight(place: Place) -> bool:
    return _is_called(place.column, vocabulary.WEIGHT.fullmatch)


def named_as_time(place: Place) -> bool:
    return _is_called(place.column, vocabulary.TIME.fullmatch)


def named_as_relation(place: Place) -> bool:
    return bool(vocabulary.RELATION.fullmatch(plain(place.column.title)))


def named_as_caption(place: Place) -> bool:
    """As user_name is beside user_id."""
    title = place.column.title
    return is_caption(title) and any(
        stem(other.title) == stem(title) and not is_caption(other.title)
        for other in (*place.before, *place.after)
        if other.title
    )


def named_as_row_number(place: Place) -> bool:
    name = place.column.name
    return place.leads and name is not None and bool(vocabulary.ROW_NUMBER.fullmatch(plain(name)))


def named_as_period(place: Place) -> bool:
    """A day or a round can be an end, so the next two columns must look like the ends."""
    named = vocabulary.PERIOD.fullmatch(plain(place.column.title))
    return place.leads and bool(named) and could_be_ends(*place.after[:2])


def named_as_middle_of_triple(place: Place) -> bool:
    titles = [plain(x.title) for x in (*place.before, place.column, *place.after[:1])]
    return place.between and titles in (["h", "r", "t"], ["s", "p", "o"])


def measures_a_pair(place: Place) -> bool:
    """As in "0.5 1 2" or "Ana 5 Bo": numbers that cannot be labels like those around them."""
    return _is_unlike_the_pair(place) and could_be_ends(*_pair(place))


def holds_dates(place: Place) -> bool:
    return place.column.dated and sum(not x.dated for x in (*place.before, *place.after)) > 1


def holds_arrows(place: Place) -> bool:
    return place.between and set(place.column.cells) <= _ARROWS and bool(place.column.cells)


def captions_an_id(place: Place) -> bool:
    """As in "1,Ana,2,Bo": each id has one name, and the same again in the next two columns."""
    if not place.between or len(place.after) < 2:
        return False
    ids, names = (place.before[0], place.after[0]), (place.column, place.after[1])
    if not (all(x.whole for x in ids) and all(x.wordy for x in names)):
        return False
    pairs = {
        p for a, b in zip(ids, names, strict=True) for p in zip(a.values, b.values, strict=True)
    }
    return len(pairs) == len(ids[0].labels | ids[1].labels)


def numbers_a_name(place: Place) -> bool:
    """As in "Ana,1,Bo,2": names and ids go one to one, and the same again in the next columns."""
    if not place.between or len(place.after) < 2:
        return False
    names, ids = (place.before[0], place.after[0]), (place.column, place.after[1])
    if not (all(x.whole for x in ids) and all(x.wordy for x in names) and overlap(*names)):
        return False
    every_id, every_name = ([*a.values, *b.values] for a, b in (ids, names))
    pairs = set(zip(every_id, every_name, strict=True))
    return len(pairs) == len(set(every_id)) == len(set(every_name))


def numbers_rows_of_names(place: Place) -> bool:
    return place.leads and place.column.counts_rows and all(x.wordy for x in place.after[:2])


def identifies_rows(place: Place) -> bool:
    """No value comes twice, and the next two columns are plainly the ends."""
    if not place.leads or not place.column.distinct:
        return False
    first, second = place.after[:2]
    if are_twins(first.title, second.title):
        return True
    if words(place.column.title)[-1:] == ("id",) and are_different_kinds(first.title, second.title):
        return not are_different_kinds(place.column.title, first.title) or _is_event(place.column)
    return _heads_a_pair(place) and (first.wordy or place.column.wordy) and len(first.cells) > 2


def tags_rows(place: Place) -> bool:
    """As in "e 1 2" or "knows Ana Bo"."""
    if place.column.name is not None or not place.leads or not _heads_a_pair(place):
        return False
    return place.after[0].wordy or (place.column.wordy and len(place.column.labels) == 1)


def numbers_many_rows(place: Place) -> bool:
    counted = place.leads and place.column.counts_rows and len(place.column.cells) >= _MANY
    return counted and could_be_ends(*place.after[:2]) and not place.after[0].distinct


def rises_like_a_clock(place: Place) -> bool:
    """As in "time i j". A sorted end also rises, but in small steps, and with repeats."""
    if not place.leads or not place.column.numeric:
        return False
    first, second = place.after[:2]
    ticks = _ticks(place.column) and place.shares(first, second) < 0.25
    if not (ticks or place.column.rises) or not could_be_ends(first, second):
        return False
    return ticks or avoid_each_other(first, second)


def relates_its_neighbours(place: Place) -> bool:
    """As in "Ana knows Bo": few values, of which the columns beside it have none."""
    if not _stands_apart(place):
        return False
    column, first, second = place.column, place.before[0], place.after[0]
    # Far more rows with one value could be the start of a table that is sorted by this column.
    constant = column.wordy and len(column.labels) == 1 < len(second.labels) < _MANY
    if first.numeric:
        return constant or could_be_ends(first, second)
    alike = overlap(first, second) > 0 or _spelled_alike(first, second)
    few = len(column.labels) <= max(1, min(30, len(column.cells) // 3))
    return constant or (alike and (few or column.name is None))


def might_relate_its_neighbours(place: Place) -> bool:
    if not _stands_apart(place):
        return False
    column, first, second = place.column, place.before[0], place.after[0]
    if first.wordy and overlap(first, second):
        return True
    return column.wordy and 4 * len(column.labels) <= min(len(second.labels), 120)


def might_measure_a_pair(place: Place) -> bool:
    return _is_unlike_the_pair(place) and might_be_ends(*_pair(place))


def might_lead_the_ends(place: Place) -> bool:
    """The next two columns share more than this one does with either."""
    if not place.leads or not might_be_ends(*place.after[:2]):
        return False
    column, first, second = place.column, *place.after[:2]
    if first.wordy:
        return not place.shares(first, second)
    if not (column.whole and first.whole) or loops(first, second) or len(column.cells) < 5:
        return False
    if column.distinct and column.rises:
        return len(column.labels) > len(first.labels | second.labels) and not first.distinct
    return (
        min(column.numbers) > max(*first.numbers, *second.numbers) and overlap(first, second) > 0.4
    )


# In the order of their use: names first, and the surest first.
BY_NAME: tuple[Rule, ...] = (named_as_weight, named_as_time, named_as_relation, named_as_caption)
BY_PLACE: tuple[Rule, ...] = (
    named_as_row_number,
    named_as_period,
    named_as_middle_of_triple,
    holds_dates,
    holds_arrows,
    captions_an_id,
    numbers_a_name,
    numbers_rows_of_names,
    numbers_many_rows,
    identifies_rows,
    tags_rows,
    rises_like_a_clock,
    relates_its_neighbours,
    measures_a_pair,
)
DOUBTS: tuple[Rule, ...] = (might_relate_its_neighbours, might_measure_a_pair, might_lead_the_ends)


def is_caption(title: str) -> bool:
    return bool(stem(title)) and bool(vocabulary.CAPTION.fullmatch(words(title)[-1]))


def _is_called(column: Column, matches: Callable[[str], object]) -> bool:
    """By its whole name, or by its last word if it holds no names."""
    last = "".join(words(column.title)[-1:])
    return bool(
        matches(plain(column.title)) or (matches(last) and (column.numeric or column.dated))
    )


def _is_event(column: Column) -> bool:
    return stem(column.title)[-1:] in (("order",), ("invoice",), ("event",), ("session",))


def _heads_a_pair(place: Place) -> bool:
    return could_be_ends(*place.after[:2]) and not place.shares(*place.after[:2])


def _pair(place: Place) -> Sequence[Column]:
    """The columns that would be the ends without this one."""
    return [*place.before, *place.after][:2]


def _is_unlike_the_pair(place: Place) -> bool:
    """Fractions beside two columns of ids, or any numbers between two of names."""
    if not (place.leads or place.between):
        return False
    column, pair = place.column, _pair(place)
    if are_different_kinds(pair[0].title, column.title):
        return False
    if all(end.wordy for end in pair):
        return column.fractional or (column.numeric and place.between)
    return column.fractional and all(end.whole for end in pair)


def _stands_apart(place: Place) -> bool:
    """Between two columns of one type, it is no whole number and has none of their labels."""
    if not place.between or place.column.whole or not place.column.labels:
        return False
    first, second = place.before[0], place.after[0]
    if are_different_kinds(first.title, place.column.title) or second.dated:
        return False
    same_type = (first.whole and second.whole) or not (first.numeric or second.numeric)
    return same_type and not place.shares(first, second)


def _spelled_alike(first: Column, second: Column) -> bool:
    """As P04637 and P38398 are, or two addresses of one site."""
    forms = [
        {re.sub(r"(?<=[/#:])[^/#:]*$|\d+", "0", x) for x in end.labels} for end in (first, second)
    ]
    return 2 * len(forms[0] & forms[1]) >= len(forms[0] | forms[1]) > 0


def _ticks(column: Column) -> bool:
    if not column.numeric or len(column.numbers) < 3:
        return False
    if any(low < min(column.numbers) and max(column.numbers) < high for low, high in _EPOCHS):
        return True
    if not column.rises or column.distinct or not column.whole:
        return column.rises
    steps = [int(step) for step in column.steps if step]
    return len(steps) > 1 and math.gcd(*steps) >= 5
