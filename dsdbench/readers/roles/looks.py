"""What a look at a column says against its being an end of the edges.

Each rule is given the column and all that could still be ends, in their order.
"""

import math
from collections.abc import Callable, Sequence

from dsdbench.readers.roles import vocabulary
from dsdbench.readers.roles.vocabulary import plain, stem, words
from dsdbench.readers.sample import (
    Column,
    avoid_each_other,
    could_be_ends,
    describes,
    loops,
    overlap,
)

Rule = Callable[[Column, Sequence[Column]], bool]

MANY = 50  # rows: among fewer, whole numbers fall into any pattern by chance
_HANDFUL = 30  # values, as many as a country has airlines
_ARROWS = {"->", "--", "<->", "=>", "→"}
_EPOCHS = [(5e8 * scale, 2.5e9 * scale) for scale in (1, 1e3, 1e6, 1e9)]  # 1985 to 2049


def is_measure(column: Column, table: Sequence[Column]) -> bool:
    """It is named as an amount, or holds fractions or money beside two columns that do not."""
    others = sum(not other.measured for other in table)
    return is_called(column, vocabulary.WEIGHT.fullmatch) or (
        column.measured and others > 1 and not _shares(column, table)
    )


def is_time(column: Column, table: Sequence[Column]) -> bool:
    """It is named as one, holds dates, or rises like a clock before the ends: "time i j"."""
    if is_called(column, vocabulary.TIME.fullmatch):
        return True
    if column.dated:
        return sum(not other.dated for other in table) > 1
    if not (_leads(column, table) and column.numeric and could_be_ends(*table[1:3])):
        return False
    theirs = len(column.labels & (table[1].labels | table[2].labels))
    ticks = _ticks(column) and 4 * theirs < len(column.labels)
    return ticks or (column.rises and avoid_each_other(*table[1:3]))


def is_row_number(column: Column, table: Sequence[Column]) -> bool:
    """It comes first, and is named as one or counts the rows."""
    if not _leads(column, table):
        return False
    if column.name is not None and vocabulary.ROW_NUMBER.fullmatch(plain(column.name)):
        return True
    first, second = table[1:3]
    long = len(column.cells) >= MANY and could_be_ends(first, second) and not first.distinct
    return column.counts_rows and (long or (first.wordy and second.wordy))


def is_relation(column: Column, table: Sequence[Column]) -> bool:
    """It is named as one, or stands between the ends as an arrow or as one word throughout."""
    if vocabulary.RELATION.fullmatch(plain(column.title)):
        return True
    if len(table) < 3 or column is not table[1]:
        return False
    first, second = table[0], table[2]
    if [plain(x.title) for x in table[:3]] in (["h", "r", "t"], ["s", "p", "o"]):
        return True
    # Far more rows with one value could be the start of a table that is sorted by this column.
    constant = column.wordy and len(column.labels) == 1 < len(second.labels) < MANY
    between = first.whole == second.whole and not (second.dated or second.measured)
    unnamed = not vocabulary.are_different_kinds(first.title, column.title)
    return bool(column.cells and set(column.cells) <= _ARROWS) or (
        constant and between and unnamed and not _shares(column, table)
    )


def is_caption(column: Column, table: Sequence[Column]) -> bool:
    """It says again what an id says: user_name beside user_id, or Ana in "1,Ana,2,Bo"."""
    if vocabulary.is_caption(title := column.title) and any(
        stem(x.title) == stem(title) and not vocabulary.is_caption(x.title) for x in table
    ):
        return True
    if len(table) < 4 or column is not table[1]:
        return False
    keys, captions = table[0:3:2], table[1:4:2]
    numbered = all(x.whole for x in keys) and all(x.wordy for x in captions)
    named = all(x.wordy for x in keys) and all(x.whole for x in captions) and overlap(*keys)
    left, right = ([*a.values, *b.values] for a, b in (keys, captions))
    pairs = len(set(zip(left, right, strict=True)))
    return bool(numbered or (named and pairs == len(set(right)))) and pairs == len(set(left))


def is_calendar_field(column: Column, table: Sequence[Column]) -> bool:
    return is_called(column, vocabulary.CALENDAR.fullmatch)


def is_key(column: Column, table: Sequence[Column]) -> bool:
    """No value comes twice, here or in another column."""
    if not column.distinct or len(column.cells) < 3 or vocabulary.names_a_party(column.title):
        return False
    if not column.whole:
        return not _shares(column, table)
    # Numbers meet by chance. Those of an end have a name like the other end's, or its range.
    if words(column.title)[-1:] in (("id",), ("suid",)) and not any(
        vocabulary.are_alike(column.title, other.title) for other in table if other is not column
    ):
        return _leads(column, table)
    if not _leads(column, table) or len(column.cells) < 5 or table[1].distinct:
        return False
    theirs = {label for x in table[1:3] if x.whole for label in x.labels}
    above = table[1].whole and min(column.numbers) > max(table[1].numbers + table[2].numbers)
    return (column.rises and len(column.labels) > len(theirs)) or above


def is_category(column: Column, table: Sequence[Column]) -> bool:
    """It has a handful of values, or only describes the first column, as an age does a user."""
    if column.numeric and len(column.cells) < MANY:
        return False
    if column is table[1] and describes(column, table[0]) and not _shares(column, table[:1]):
        return True
    few = len(column.labels) <= min(_HANDFUL, len(column.cells) // 2)
    if column.numeric:  # the end by which a large table is sorted has few values in its first rows
        return few and 5 * len(column.labels) <= _HANDFUL + 5 and not column.grouped
    return few and not _shares(column, table)


NEVER: tuple[Rule, ...] = (is_measure, is_time, is_relation, is_caption, is_row_number)
SELDOM: tuple[Rule, ...] = (is_calendar_field, is_key, is_category)


def is_called(column: Column, matches: Callable[[str], object]) -> bool:
    """By its whole name, or by its last word if it holds no names."""
    last = "".join(words(column.title)[-1:])
    return bool(
        matches(plain(column.title)) or (matches(last) and (column.numeric or column.dated))
    )


def _leads(column: Column, table: Sequence[Column]) -> bool:
    return column is table[0] and len(table) > 2


def _shares(column: Column, table: Sequence[Column]) -> bool:
    """Whether another column has some of its labels, and is no copy of it."""
    return any(
        overlap(column, other) and 2 * loops(column, other) < len(column.cells) for other in table
    )


def _ticks(column: Column) -> bool:
    """A sorted end also rises, but in small steps, and with repeats."""
    if len(column.numbers) < 3:
        return False
    if any(low < min(column.numbers) and max(column.numbers) < high for low, high in _EPOCHS):
        return True
    if not column.rises or column.distinct or not column.whole:
        return column.rises
    steps = [int(step) for step in column.steps if step]
    return len(steps) > 1 and math.gcd(*steps) >= 5
