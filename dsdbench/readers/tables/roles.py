"""The role of each column of a table: the one path for text, workbooks, Parquet and DataFrames.

The ends are the columns that the caller names, or else those with the usual names, or else the
first two that no rule sets aside. Where a rule has doubts about those, the caller must choose.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request
from dsdbench.readers.sides import UNNAMED, two_sided
from dsdbench.readers.tables import rules, vocabulary
from dsdbench.readers.tables.rules import Place
from dsdbench.readers.tables.sample import (
    COLUMNS,
    Column,
    Sample,
    could_be_ends,
    describes,
    might_be_ends,
    overlap,
)

Ends = tuple[Column, Column]


class Roles(NamedTuple):
    first: Column
    second: Column
    weight: Column | None
    sides: tuple[str, str] | None  # their names, if there are two


def assign(sample: Sample, request: Request, evidence: str | None = None) -> Roles:
    """`evidence` is anything outside the table that says it has two sides."""
    weight, wanted = _find_weight(sample, request.hints.weight), request.hints.columns
    # In a wider table without a header, "weight" could be the third column only by mistake.
    presumed = request.hints.weight == "weight" and not sample.named and sample.columns[3:]
    if wanted is not None:
        first, second = _given(sample, wanted)
    else:
        first, second = _source_first(*_guess(sample, None if presumed else weight))
        if request.directed:
            _refuse_undirected_rows(sample, (first, second))
    if weight in (first, second):
        raise InputError(f"{weight} is an end of the edges: --weight must name another column")
    roles = Roles(first, second, weight, _sides(first, second, request, evidence))
    request.notes.extend(_describe(sample, roles, request))
    return roles


def _source_first(first: Column, second: Column) -> Ends:
    """In dst_ip, src_ip the edges run from the second to the first."""
    return (second, first) if vocabulary.are_twins(second.title, first.title) else (first, second)


def _refuse_undirected_rows(sample: Sample, ends: Ends) -> None:
    """Gephi's tables say in a column which edges have no direction."""
    for column in sample.columns:
        if vocabulary.plain(column.title) == "type" and "undirected" in map(
            str.lower, column.cells
        ):
            raise InputError(
                f"{column} says that some rows are undirected: add them in reverse, and give "
                f"--columns {ends[0].flag},{ends[1].flag} to read each row as one arc"
            )


def _find_weight(sample: Sample, wanted: Hashable) -> Column | None:
    if wanted != "weight" or sample.named:
        return None if wanted is None else sample.find(wanted)
    if len(sample.columns) < 3:
        raise InputError("there is no third column to hold the weights: leave out --weight")
    return sample.columns[2]


def _sides(
    first: Column, second: Column, request: Request, evidence: str | None
) -> tuple[str, str] | None:
    if _differ_in_kind(first, second):
        evidence = evidence or f"{first} and {second} are different kinds of thing"
    if not two_sided(request, evidence):
        return None
    names = first.title, second.title
    return names if all(names) and first.title != second.title else UNNAMED


def _differ_in_kind(first: Column, second: Column) -> bool:
    return vocabulary.are_different_kinds(first.title, second.title)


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
        if finer := _finer_twins(twins, left):
            raise _weak("another pair of columns tells more apart", twins, finer, by_position=True)
        return twins
    if len(columns) > 2 or weight:
        _refuse_doubtful(left, columns)
    return left[0], left[1]


def _is_measure(column: Column) -> bool:
    place = Place(column, (), ())
    return rules.named_as_weight(place) or rules.named_as_time(place)


def _usually_named(columns: list[Column]) -> Ends | None:
    pairs = vocabulary.usual_pairs([column.title for column in columns])
    found = [(columns[i], columns[j]) for i, j in pairs]
    found = [ends for ends in found if not _is_period(ends, columns)]
    if not found:
        return None
    best = next((ends for ends in found if _captions(found[0], ends)), found[0])
    for rival in columns:
        other = [rival if rival.title == end.title else end for end in best]
        if [end.cells for end in other] != [end.cells for end in best]:
            raise _weak(f"two columns are called {rival}", best, other, by_position=True)
    return best


def _captions(names: Ends, ids: Ends) -> bool:
    """As Source Label and Target Label do for Source and Destination."""
    stems = {vocabulary.stem(end.title) for end in names if rules.is_caption(end.title)}
    plain = not any(rules.is_caption(end.title) for end in ids)
    return plain and any(vocabulary.stem(end.title) in stems for end in ids)


def _is_period(ends: Ends, columns: list[Column]) -> bool:
    """Whether start and end, or from and to, are times beside the real ends."""
    (start, stop), others = ends, [column for column in columns if column not in ends][:2]
    if len(others) < 2:
        return False
    if start.dated and stop.dated:
        return True
    named = vocabulary.plain(start.title) in ("start", "from") and start.numeric and stop.numeric
    if not named or others[1].position > start.position:
        return False
    ordered = all(x <= y for x, y in zip(start.numbers, stop.numbers, strict=False))
    return ordered and (could_be_ends(*others) or _differ_in_kind(*others))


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
    """If the table starts with twin names: the first without gaps, and hosts before their ports."""
    twins = [ends for ends in combinations(columns, 2) if _are_twins(*ends)]
    if not twins or twins[0][0] not in columns[: 1 if _differ_in_kind(*columns[:2]) else 2]:
        return None
    twins.sort(key=lambda ends: "port" in vocabulary.words(ends[0].title) and ends[0].whole)
    return next((x for x in twins if all(end.labels >= set(end.values) for end in x)), twins[0])


def _finer_twins(ends: Ends, columns: list[Column]) -> Ends | None:
    """As accounts are beside their banks."""
    for a, b in combinations((x for x in columns if x not in ends), 2):
        paired = _are_twins(a, b) or vocabulary.are_repeats(a.title, b.title)
        finer = len(a.labels | b.labels) >= 2 * len(ends[0].labels | ends[1].labels)
        if paired and finer and describes(ends[0], a) and describes(ends[1], b):
            return a, b
    return None


def _are_twins(first: Column, second: Column) -> bool:
    named = vocabulary.are_twins_in_any_order(first.title, second.title)
    return named and (first.whole or not first.numeric)


def _refuse_doubtful(left: list[Column], columns: list[Column]) -> None:
    first, second = ends = left[0], left[1]
    if _is_measure(first) or rules.named_as_time(Place(second, (), ())):
        odd, end = ends if _is_measure(first) else ends[::-1]
        others = [(end, column) for column in columns if column not in ends]
        raise _weak(f"{odd} is no usual end of an edge", ends, *others[:1])
    if rival := _past_a_detail(left):
        raise _weak(f"{second} may only describe the rows", ends, rival)
    if len(left) == 2 or _differ_in_kind(first, second):
        return
    for place in list(_places(left))[:2]:
        if any(rule(place) for rule in rules.DOUBTS):
            others_first = [*place.before, *place.after][:2]
            raise _weak(f"{place.column} may be a time, a relation or an id", ends, others_first)
    if rival := _better_named(left):
        raise _weak("the names of later columns say more", ends, rival)
    if rival := _later_pair_of_names(left):
        raise _weak("later columns share their labels, and these do not", ends, rival)


def _past_a_detail(columns: list[Column]) -> Ends | None:
    """As in user, age, film, or in user, event, item: another kind of thing comes later."""
    first, second, *later = columns
    if vocabulary.are_alike(first.title, second.title) or could_be_ends(first, second):
        return None
    few = second.wordy and 5 * len(second.labels) <= min(len(second.cells), 25)
    for other in later:
        detail = describes(second, first) or (few and len(other.labels) > len(second.labels))
        if detail and _differ_in_kind(first, other) and not describes(other, first):
            return first, other
    return None


def _later_pair_of_names(columns: list[Column]) -> Ends | None:
    """Two columns that share names, and have more of them than one of the first two has labels."""
    first, second, *later = columns
    alike = vocabulary.are_alike(first.title, second.title) or could_be_ends(first, second)
    if alike or overlap(first, second):
        return None
    fewest = min(len(first.labels), len(second.labels))
    for a, b in pairwise(later):
        if a.wordy and min(len(a.labels), len(b.labels)) > fewest and might_be_ends(a, b):
            return a, b
    return None


def _better_named(columns: list[Column]) -> Ends | None:
    """Later twins or kinds of thing, if nothing speaks for the first two columns."""
    first, second = columns[:2]
    alike = vocabulary.are_alike(first.title, second.title) or could_be_ends(first, second)
    if alike or overlap(first, second):
        return None
    for a, b in combinations(columns[1:], 2):
        twins = _are_twins(a, b) and could_be_ends(a, b) and not (first.whole and second.whole)
        if twins or (_differ_in_kind(a, b) and vocabulary.kind_of(first.title) is None):
            return a, b
    return None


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
    open_question = sides is None and request.hints.bipartite is None
    unsure = open_question and _may_have_two_sides(first, second)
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
