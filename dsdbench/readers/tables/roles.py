"""The role of each column of a table: the one path for text, workbooks, Parquet and DataFrames.

The ends are the columns that the caller names, or else those with the usual names, or else the
first two that no rule sets aside. Where a rule has doubts about those, the caller must choose.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import UNNAMED, two_sided
from dsdbench.readers.tables import rules, vocabulary
from dsdbench.readers.tables.rules import Place
from dsdbench.readers.tables.sample import COLUMNS, Column, Sample, could_be_ends, overlap

Ends = tuple[Column, Column]


class Roles(NamedTuple):
    first: Column
    second: Column
    weight: Column | None
    sides: tuple[str, str] | None  # their names, if there are two


def assign(sample: Sample, request: Request, evidence: str | None = None) -> Roles:
    """`evidence` is anything outside the table that says it has two sides."""
    hints = request.hints
    third = hints.weight == "weight" and not sample.named
    weight = None if hints.weight is None or third else sample.find(hints.weight)
    if third and len(sample.columns) < 3:
        raise InputError("there is no third column to hold the weights: leave out --weight")
    if hints.columns is not None:
        first, second = _given(sample, hints.columns)
    else:
        first, second = _guess(
            sample, sample.columns[2] if third and not sample.columns[3:] else weight
        )
    weight = sample.columns[2] if third else weight
    if weight in (first, second):
        raise InputError(f"{weight} is an end of the edges: --weight must name another column")
    if vocabulary.are_different_kinds(first.title, second.title):
        evidence = evidence or f"{first} and {second} are different kinds of thing"
    names = (first.title, second.title) if first.title and second.title != first.title else UNNAMED
    sides = (names if all(names) else UNNAMED) if two_sided(request, evidence) else None
    roles = Roles(first, second, weight, sides)
    request.notes.extend(_describe(sample, roles, request))
    return roles


def _given(sample: Sample, wanted: Sequence[Hashable]) -> Ends:
    if isinstance(wanted, str) or len(wanted) != 2:
        raise InputError(f"columns must be two names or positions, not {wanted!r}")
    first, second = map(sample.find, wanted)
    if first is second:
        raise InputError(f"columns must be two different columns, not {wanted!r}")
    return first, second


def _guess(sample: Sample, weight: Column | None) -> Ends:
    levels = [level for level in sample.index if level.name is not None]
    columns = [column for column in sample.columns if column is not weight]
    if len(levels) + len(columns) < 2:
        raise InputError(f"an edge list needs two columns, and this has {len(columns)}")
    if named := _usually_named([*levels, *columns]):
        return named
    alone = sum(not _is_measure(column) for column in columns) < 2
    if levels[1:] or alone:  # as groupby and set_index leave the ends
        columns = [*levels, *columns]
    left = _set_aside(columns[:COLUMNS])
    if left[2:] and (twins := _best_twins(left)):
        return twins
    if len(columns) > 2 or weight:
        _refuse_doubtful(left, columns)
    return left[0], left[1]


def _is_measure(column: Column) -> bool:
    place = Place(column, (), ())
    return rules.named_as_weight(place) or rules.named_as_time(place)


def _usually_named(columns: list[Column]) -> Ends | None:
    found = [
        (columns[i], columns[j]) for i, j in vocabulary.usual_pairs([x.title for x in columns])
    ]
    if len(columns) > 3:
        found = [ends for ends in found if not _is_period(ends, columns)]
    if not found:
        return None
    stems = {vocabulary.stem(end.title) for end in found[0] if rules.is_caption(end.title)}
    ids = (ends for ends in found if not any(rules.is_caption(end.title) for end in ends))
    first, second = next(
        (x for x in ids if stems & {vocabulary.stem(y.title) for y in x}), found[0]
    )
    for rival in columns:
        other = tuple(rival if rival.title == end.title else end for end in (first, second))
        if [end.cells for end in other] != [first.cells, second.cells]:
            raise _weak(f"two columns are called {rival}", (first, second), other, by_position=True)
    return first, second


def _is_period(ends: Ends, columns: list[Column]) -> bool:
    """Whether start and end, or from and to, are times beside the real ends."""
    first, second = ends
    if first.dated and second.dated:
        return True
    if vocabulary.plain(first.title) not in ("start", "from") or not (
        first.numeric and second.numeric
    ):
        return False
    a, b, *_ = (column for column in columns if column not in ends)
    ordered = all(x <= y for x, y in zip(first.numbers, second.numbers, strict=False))
    real = could_be_ends(a, b) or vocabulary.are_different_kinds(a.title, b.title)
    return ordered and real and b.position < first.position


def _places(columns: list[Column]) -> Iterator[Place]:
    return (Place(column, columns[:i], columns[i + 1 :]) for i, column in enumerate(columns))


def _set_aside(columns: list[Column]) -> list[Column]:
    """The columns that no rule gives another role. At least two are left."""
    while len(columns) > 2:
        places = list(_places(columns))
        by_name = (x for x in reversed(places) for rule in rules.BY_NAME if rule(x))
        by_place = (x for rule in rules.BY_PLACE for x in places[:2] if rule(x))
        if (found := next(by_name, None) or next(by_place, None)) is None:
            break
        columns = [*found.before, *found.after]
    return columns


def _best_twins(columns: list[Column]) -> Ends | None:
    """If the table starts with twin names: the first twins that have no gaps."""
    twins = [
        (place.column, other)
        for place in _places(columns)
        for other in place.after
        if vocabulary.are_twins(place.column.title, other.title)
        and not (place.column.numeric and not place.column.whole)
    ]
    if not twins or twins[0][0] not in columns[:2]:
        return None
    if twins[0][0] is columns[1] and vocabulary.are_different_kinds(
        columns[0].title, columns[1].title
    ):
        return None
    return next((x for x in twins if all(end.labels >= set(end.values) for end in x)), twins[0])


def _refuse_doubtful(left: list[Column], columns: list[Column]) -> None:
    first, second, *rest = left
    if _is_measure(first) or rules.named_as_time(Place(second, (), ())):
        odd, end = (first, second) if _is_measure(first) else (second, first)
        others = [(end, column) for column in columns if column not in (first, second)]
        raise _weak(f"{odd} is no usual end of an edge", (first, second), *others[:1])
    if not rest or vocabulary.are_different_kinds(first.title, second.title):
        return
    for place in list(_places(left))[:2]:
        if any(rule(place) for rule in rules.DOUBTS):
            a, b, *_ = *place.before, *place.after
            raise _weak(
                f"{place.column} may be a time, a relation or an id", (first, second), (a, b)
            )
    for place in _places(rest) if not overlap(first, second) else ():
        for other in place.after:
            twins = vocabulary.are_twins(place.column.title, other.title)
            told = vocabulary.are_alike(first.title, second.title) or (first.whole and second.whole)
            if twins and not told and could_be_ends(place.column, other):
                raise _weak("later columns have twin names", (first, second), (place.column, other))


def _weak(reason: str, *candidates: Sequence[Column], by_position: bool = False) -> InputError:
    def offer(ends: Sequence[Column]) -> str:
        flags = ",".join(str(end.position + 1) if by_position else end.flag for end in ends)
        example = " to ".join(repr(cell[:20]) for end in ends for cell in end.cells[:1])
        return f"--columns {flags} ({example})"

    return InputError(
        f"which columns are the ends is not clear, since {reason}: give "
        + " or ".join(map(offer, candidates))
    )


def _describe(sample: Sample, roles: Roles, request: Request) -> list[str]:
    """A note on what was left out, and on a choice of sides that the names do not settle."""
    first, second, weight, sides = roles
    others = [column for column in sample.columns if column not in (first, second, weight)]
    unsure = (
        sides is None and request.hints.bipartite is None and _may_have_two_sides(first, second)
    )
    if request.hints.columns is not None and not sample.named:
        return []
    if not others and not (unsure and min(len(first.title), len(second.title)) > 1):
        return []
    note = f"read edges from {first} and {second} (--columns chooses)"
    if unsure:
        note += ", as one kind of vertex (--bipartite keeps their labels apart)"
    if others:
        note += f"; ignored {', '.join(map(str, others[:6]))}{' and more' * (len(others) > 6)}"
    numbers = [column for column in others if column.numeric and column.name != ""]
    numbers.sort(key=lambda x: (not rules.named_as_weight(Place(x, (), ())), x.counts_rows))
    if numbers and weight is None:
        note += f" (--weight {numbers[0].flag} reads it as weights)"
    return [note]


def _may_have_two_sides(first: Column, second: Column) -> bool:
    if vocabulary.are_alike(first.title, second.title):
        return False
    if first.whole and second.whole:  # the first rows may share none of the ids that later ones do
        return True
    return overlap(first, second) > 0
