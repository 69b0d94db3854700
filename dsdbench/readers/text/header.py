"""Telling a header, and titles above it, from the first edges."""

import re
from itertools import chain, combinations, groupby, pairwise

from dsdbench.errors import InputError
from dsdbench.readers.hints import Hints
from dsdbench.readers.roles import vocabulary
from dsdbench.readers.sample import TITLES, Row
from dsdbench.readers.weights.written import is_amount, is_number
from dsdbench.spelling import option

_RELATION = re.compile(r"(?i)relation|relationship|predicate|interaction|\w+[_ ](type|kind)")
_TRUTH = {spell(x) for x in ("true", "false") for spell in (str, str.upper, str.title)}
_NAMES = 16  # of a row, that are searched for twins
_NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "inf", "-"}


def find_header(
    rows: list[Row], hints: Hints, notes: list[str], tagged: list[Row]
) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it. The `tagged` may be rows too."""
    if hints.header is not None:
        return (rows[0], rows[1:]) if hints.header else (None, rows)
    tests = (_labels_a_matrix, _has_usual_names, _names_kinds, _stands_above_numbers, _stands_out)
    places = [i for i, row in enumerate(rows[:TITLES]) if not _is_weighted_edge(row.fields)]
    shown = rows if rows[1:] else rows + [row for row in tagged if row.line > rows[0].line]
    at = next((i for test in tests for i in places if test(shown, i, hints)), None)
    if at is None:
        first = rows[0].fields[:2]
        alone = not set(first) & {text for row in rows[1:] for text in row.fields}
        unnamed = rows[0].fields == ["0", "1"]  # what pandas calls columns that have no names
        alone = alone and len(rows) > 1 and (unnamed or not any(map(is_number, first)))
        if alone or vocabulary.usual_pairs(rows[0].fields):
            notes.append(f"read line {rows[0].line} as an edge ({option('header', True)} skips it)")
        return None, rows
    header, data = rows[at], rows[at + 1 :]
    usual = data[0] if data else header
    like_data = [row for row in rows[:at] if len(row.fields) == len(usual.fields)]
    if like_data and (any(row.numeric for row in like_data) or not usual.numeric):
        raise InputError(
            f"line {header.line} looks like a header, but line "
            f"{like_data[0].line} above it like an "
            f"edge: {option('skip_rows')} {header.line - 1} or {option('header', False)} settles it"
        )
    titled = data and not _fits(header, data) and _plain_title(header, hints)
    what = "a title" if titled else "the header"
    text = ", ".join(header.fields)[:60]
    above = " and what is above it" if at else ""
    plainly = (
        not at
        and not titled
        and (_has_usual_names(rows, at, hints) or _names_kinds(rows, at, hints))
    )
    if not plainly:
        notes.append(
            f"skipped {what} {text!r} on line {header.line}{above} ({option('header', False)} "
            "keeps it)"
        )
    return None if titled else header, data


def _is_weighted_edge(fields: list[str]) -> bool:
    """As "v1 v2 0.5" is, though v1 and v2 could name columns."""
    return len(fields) == 3 and is_number(fields[2]) and _stem(fields[0]) == _stem(fields[1]) != ""


def _fits(header: Row, data: list[Row]) -> bool:
    """Whether a row has a name for each column, or for each but a matrix's or R's row labels."""
    width, widths = len(header.fields), {len(row.fields) for row in data}
    if width == len(data[0].fields) or (
        width > 2 and (width == max(widths) or not header.fields[0])
    ):
        return True
    binary = all(set(row.fields[1:]) <= {"0", "1"} for row in data)
    return widths == {width + 1} and width > 1 and (binary or header.fields[0] == data[0].fields[0])


def _labels_a_matrix(rows: list[Row], at: int, hints: Hints) -> bool:
    """Whether the rows below start with this one's names, and go on in numbers."""
    below = rows[at + 1 :]
    if len(below) < 2 or rows[at].numeric:
        return False
    names = rows[at].fields[rows[at].fields[0] != below[0].fields[0] :]
    labels = [row.fields[0] for row in below]
    crossed = names[1:] and not any(map(is_number, names)) and not set(names).isdisjoint(labels)
    return bool(crossed or (names[1:] and labels[: len(names)] == names[: len(below)])) and all(
        is_number(cell or "0") for row in below for cell in row.fields[1:]
    )


def _names_kinds(rows: list[Row], at: int, hints: Hints) -> bool:
    """As "customer,product" or "Gene A,Gene B" do, above labels that are not of their kind."""
    fields, below = rows[at].fields, rows[at + 1 :]
    if (at and len(rows[0].fields) == len(fields)) or not (below or fields[2:]):
        return False
    keys = [(name,) for name in fields if vocabulary.words(name)[1:][-1:] == ("id",)]
    telling = _telling(fields) + keys
    stems = {_stem(label) for row in below for label in row.fields} if telling else set()
    return any(stems.isdisjoint(map(_stem, names)) for names in telling)


def _telling(fields: list[str]) -> list[tuple[str, ...]]:
    """The names at the start of a row that say what their columns hold."""
    relation = [(name,) for name in fields[1:2] if fields[2:] and _RELATION.fullmatch(name)]
    tests = vocabulary.are_different_kinds, vocabulary.are_people, vocabulary.are_twins_in_any_order
    near = [x for x in pairwise(fields[:4]) if any(test(*x) for test in tests)]
    twins = [x for x in combinations(fields[:_NAMES], 2) if tests[2](*x)]
    return [*near, *twins, *relation]


def _plain_title(row: Row, hints: Hints) -> bool:
    return not (
        vocabulary.usual_pairs(row.fields) or _telling(row.fields) or _names_wanted(row, hints)
    )


def _names_wanted(row: Row, hints: Hints) -> bool:
    wanted = {
        str(name).casefold()
        for name in hints.columns or filter(None, hints.names)
        if not str(name).isdigit()
    }
    others = {str(x).casefold() for x in (hints.weight, *hints.times) if x is not None}
    wanted = wanted or {name for name in others if not name.isdigit()}
    return bool(wanted) and wanted <= {text.casefold() for text in row.fields}


def _has_usual_names(rows: list[Row], at: int, hints: Hints) -> bool:
    fields, below = rows[at].fields, rows[at + 1 :]
    if _names_wanted(rows[at], hints):
        return True
    for pair in vocabulary.usual_pairs(fields)[:1]:
        # They are labels after all if they recur, or others are of their kind: u, v, w; n1, n2, n3.
        names = {fields[i] for i in pair}
        labels = {
            row.fields[i] for row in below if row.fields != fields for i in pair if row.fields[i:]
        }
        stems = {_stem(name) for name in names}
        akin = len(stems) == 1 and any(_stem(x) in stems for x in labels if not is_number(x))
        return not akin and not names & labels
    return False


def _stands_above_numbers(rows: list[Row], at: int, hints: Hints) -> bool:
    fields, below = rows[at].fields, rows[at + 1 :]
    if not below or any(is_number(row.fields[0]) for row in rows[:at]):
        return False
    unnamed = not fields[0] and len(fields) > 2 and all(row.fields[0] for row in below)
    if unnamed and (
        not any(map(is_number, fields))
        or fields[1:] == [*map(str, range(len(fields) - 1))]
        or all(row.numeric for row in below)
    ):
        return True  # pandas' index column has no name
    if any(map(is_number, fields[:2])):
        return False
    # Words above a column of numbers, unless they are labels that come again.
    numbers = [
        i
        for i, name in enumerate(fields)
        if _heads_numbers(
            name, [row.fields[i] for row in below if any(row.fields[i : i + 1])], i > 1
        )
    ]
    numbers = [i for i in numbers if below[0].fields[i:] and fields[i].casefold() not in _NO_VALUE]
    others = rows[:at] + below
    recurs = set(fields[:2]) & {text for row in others for text in row.fields[:2]}
    recurs = set() if vocabulary.usual_pairs(fields) else recurs
    both_ends = numbers[:2] == [0, 1][: len(fields)]
    one_end = bool(numbers) and not at and _has_a_side_of_names(below)
    return not recurs and (both_ends or one_end or any(i > 1 for i in numbers))


def _stands_out(rows: list[Row], at: int, hints: Hints) -> bool:
    """Whether a wide table starts with words that never come again, one above unlike cells.

    Those all have digits, or take turns among a few values.
    """
    names, below = rows[0].fields, [row.fields for row in rows[1:]]
    if not at and below and not _TRUTH.intersection(names) and _TRUTH.issuperset(chain(*below)):
        return True
    if at or len(names) < 3 or len(below) < 5 or re.search(r"\d", "".join(names)):
        return False
    if not all(names) or not set(names).isdisjoint(chain.from_iterable(below)):
        return False
    return any(
        all(re.search(r"\d", cell) for cell in cells)
        or 4 * len(set(cells)) < len([*groupby(cells)])
        for cells in zip(*below, strict=False)
    )


def _heads_numbers(name: str, cells: list[str], may_be_amounts: bool) -> bool:
    if is_number(name) or (may_be_amounts and is_amount(name)):
        return False
    worded = may_be_amounts and not re.search(r"\d", name)
    return bool(cells) and all(map(is_amount if worded else is_number, cells))


def _has_a_side_of_names(rows: list[Row]) -> bool:
    """Whether one of the first two columns has no number, in enough rows to be no chance."""
    sides = zip(*(row.fields[:2] for row in rows), strict=False)
    return len(rows) > 4 and any(not any(map(is_number, side)) for side in sides)


def _stem(label: str) -> str:
    """What labels of one family share: nothing for single letters, "user" for user1 and user_b."""
    return re.sub(r"(\d+|(?<![^\W\d_])[^\W\d_]|(?<=[a-z])[A-Z])$", "", label).casefold()
