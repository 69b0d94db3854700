"""Which two columns of a table are the ends of its edges: a pair with evidence for it, or none.

Evidence is, from the surest on: names that only ends have; names of two kinds of thing; labels that
both columns share; and the shape of an edge list, two columns with only figures and notes after.
The pair must also come first among the columns that `looks` has nothing against.
"""

import re
from collections.abc import Sequence
from itertools import combinations

from dsdbench.errors import InputError
from dsdbench.readers.roles import looks, vocabulary
from dsdbench.readers.sample import (
    COLUMNS,
    Column,
    could_be_ends,
    describes,
    loops,
    overlap,
)
from dsdbench.spelling import option
from dsdbench.text import one_line, shortened

Ends = tuple[Column, Column]
_SHOWN = 24  # columns in a refusal


def choose_ends(table: list[Column], weighed: bool, hidden: int = 0) -> Ends:
    """`table` is without its weights, if it is `weighed`, and without `hidden` more figures."""
    if len(table) == 2 and not weighed:
        return table[0], table[1]
    able = _able(table := table[:COLUMNS])
    ends = _best_pair(table, able, hidden)
    if any("" in end.cells for end in ends):
        for rival in combinations((x for x in able if x not in ends and all(x.cells)), 2):
            if could_be_ends(*rival) and describes(ends[0], rival[0]):
                raise _unclear("only another pair is never blank", table, rival, ends)
    return ends


def _best_pair(table: list[Column], able: list[Column], hidden: int) -> Ends:
    if len(able) < 2:
        odd = next(column for column in table if column not in able)
        raise _unclear(f"{odd} is no usual end of an edge", table, table[:2])
    likely = [x for x in able if not any(rule(x, able) for rule in looks.SELDOM)]
    if twins := _twins(able, likely):
        return twins
    front = able[0], able[1]
    if len(able) == 2 or (
        _kin(*front) and not any(looks.is_calendar_field(x, able) for x in front)
    ):
        if rival := _past_a_number(able, likely):
            raise _unclear("the first column may number the rows", table, front, rival)
        return front
    if rival := _rival(able, likely):
        passed = [x for x in able[: able.index(rival[1])] if x not in rival]
        if _outweighs(rival, front, passed):
            return rival
        raise _unclear(f"{passed[0]} may only describe the rows", table, front, rival)
    if _kinds(*front) or _is_edge_list(able, likely, hidden):
        return front
    raise _unclear("nothing speaks for the first two", table, _likeliest(able, likely))


def usually_named(table: list[Column]) -> Ends | None:
    """Source and target, or the like, unless what they hold says otherwise."""
    pairs = vocabulary.usual_pairs([column.title for column in table])
    found = [(table[i], table[j]) for i, j in pairs]
    found = [ends for ends in found if not _mean_something_else(ends, table)]
    if not found:
        return None
    best = next((ends for ends in found if _captions(found[0], ends)), found[0])
    for rival in table:
        other = [rival if rival.title == end.title else end for end in best]
        if [end.cells for end in other] != [end.cells for end in best]:
            raise _unclear(f"two columns are called {rival}", table, best, other)
    return best


def _able(table: list[Column]) -> list[Column]:
    """The columns that could be ends. Each that goes brings others to the front."""
    table = [x for x in table if x.labels or not x.cells] if table[2:] else table
    while odd := next((x for rule in looks.NEVER for x in table[::-1] if rule(x, table)), None):
        if len(table) == 2 and not (looks.is_measure(table[0], ()) or _is_timed(table)):
            break  # a last column called score or type can be an end
        table = [column for column in table if column is not odd]
    return table


def _is_timed(table: Sequence[Column]) -> bool:
    return any(looks.is_called(column, vocabulary.TIME.fullmatch) for column in table)


def _mean_something_else(ends: Ends, table: list[Column]) -> bool:
    """Whether start and end are times, or source and target categories, beside the real ends."""
    start, stop = ends
    if len(table) < 4:
        return False
    able = _able(table[:COLUMNS])
    if len(others := [column for column in able if column not in ends]) < 2:
        return False
    same = len(start.labels) > 1 and loops(*ends) == len(start.cells)
    if same or (start.dated and stop.dated):
        return True
    if others[0].position > start.position:
        return False
    timely = vocabulary.plain(start.title) in ("start", "from") and start.numeric and stop.numeric
    rising = timely and all(x <= y for x, y in zip(start.numbers, stop.numbers, strict=False))
    few = not overlap(*ends) and all(looks.is_category(end, able) for end in ends if end.labels)
    rivalled = any(_kin(*pair) or _kinds(*pair) for pair in combinations(others, 2))
    return (rising and (rivalled or not overlap(*ends))) or (
        few and rivalled and bool(start.labels)
    )


def _captions(names: Ends, ids: Ends) -> bool:
    """As Source Label and Target Label do for Source and Destination."""
    stems = {vocabulary.stem(end.title) for end in names if vocabulary.is_caption(end.title)}
    plain = not any(vocabulary.is_caption(end.title) for end in ids)
    return plain and any(vocabulary.stem(end.title) in stems for end in ids)


def _twins(able: list[Column], likely: list[Column]) -> Ends | None:
    """If the table starts with twin names: the first without gaps, and hosts before their ports."""
    twins = [ends for ends in combinations(able, 2) if _are_twins(*ends)]
    leaders = able[:1] if _kinds(*able[:2]) else [*able[:2], *likely[:2]]
    if not twins or twins[0][0] not in leaders or _kin(*able[:2]) > (twins[0][0] in able[:2]):
        return None
    twins.sort(key=lambda ends: "port" in vocabulary.words(ends[0].title) and ends[0].whole)
    ends = next((x for x in twins if all(end.labels >= set(end.values) for end in x)), twins[0])
    for a, b in combinations((x for x in able if x not in ends), 2):  # accounts beside their banks
        paired = _are_twins(a, b) or vocabulary.are_repeats(a.title, b.title)
        finer = len(a.labels | b.labels) >= 2 * len(ends[0].labels | ends[1].labels)
        if paired and finer and describes(ends[0], a) and describes(ends[1], b):
            raise _unclear("another pair of columns tells more apart", able, ends, (a, b))
    return ends


def _are_twins(first: Column, second: Column) -> bool:
    named = vocabulary.are_twins_in_any_order(first.title, second.title)
    return named and (first.whole or not first.numeric) and not looks.is_calendar_field(first, ())


def _kinds(first: Column, second: Column) -> bool:
    return vocabulary.are_different_kinds(first.title, second.title)


def _kin(first: Column, second: Column) -> bool:
    """Whether two columns hold one kind of thing, by their names or by labels that they share."""
    if 2 * loops(first, second) > len(first.cells) or _kinds(first, second):
        return False
    shared = first.wordy and not first.dated and overlap(first, second) > 0
    return shared or vocabulary.are_alike(first.title, second.title) or could_be_ends(first, second)


def _spelled_alike(first: Column, second: Column) -> bool:
    """As P04637 and P38398 are, or two addresses of one site."""
    forms = [
        {re.sub(r"(?<=[/#:])[^/#:]*$|\d+", "0", x) for x in end.labels} for end in (first, second)
    ]
    alike = 2 * len(forms[0] & forms[1]) >= len(forms[0] | forms[1]) > 0
    return alike and first.wordy and 2 * loops(first, second) < len(first.cells)


def _past_a_number(able: list[Column], likely: list[Column]) -> Ends | None:
    """In "1 5 2", "2 5 3" the first column meets the second's labels, but so would row numbers."""
    numbered = able[2:] and able[0].whole and able[0] not in likely and looks.is_key(able[0], able)
    return (able[1], able[2]) if numbered and could_be_ends(*able[1:3]) else None


def _rival(able: list[Column], likely: list[Column]) -> Ends | None:
    """A pair with evidence for it, other than the first two columns."""
    front = able[0], able[1]
    pairs = [(likely[0], likely[1])] if likely[1:] else []
    if not _kinds(*front):  # names, or numbers beside a word, are not shared by chance
        near = [(able[0], able[2]), (able[1], able[2])]
        pairs += [x for x in near if x[0].wordy or any(y.wordy for y in front)]
    for pair in pairs:
        if pair != front and (_kin(*pair) or _kinds(*pair)):
            return pair
    spelled = pairs and likely[1:] and able[1] not in likely and _spelled_alike(*pairs[0])
    return pairs[0] if spelled else None


def _outweighs(rival: Ends, front: Ends, passed: list[Column]) -> bool:
    """Whether the evidence is enough to pass over some columns without asking."""
    able = sorted([*passed, *rival], key=lambda column: column.position)
    if _kinds(*rival):
        return all(looks.is_key(x, able) or looks.is_calendar_field(x, able) for x in passed)
    if _kinds(*front) and not all(looks.is_key(x, able) for x in passed):
        return False
    if rival[0].name is None and (rival[0] is front[0] or could_be_ends(*rival)):
        return rival[0].wordy or not any(x.whole for x in passed)
    if rival[0].wordy and all(x.numeric for x in passed) and rival[0] is front[0]:
        return True
    return all(
        looks.is_calendar_field(x, able)
        or ((x.title or x.wordy) and looks.is_key(x, able))
        or ((rival[0].wordy or x.wordy) and looks.is_category(x, able))
        for x in passed
    )


def _is_edge_list(able: list[Column], likely: list[Column], hidden: int) -> bool:
    """Whether nothing after the first two columns could take the place of one."""
    first, second, *later = able
    if first.name is None or not any(x.title for x in able):
        # Without a header the ends come first by custom, unless they would make a few stars.
        return not (looks.is_key(first, able) and looks.is_category(second, able))
    sound = all(end in likely or (end.grouped and not end.distinct) for end in (first, second))
    others = [x for x in later if x in likely or not sound]
    named = any(x.wordy or vocabulary.names_an_id(x.title) for x in others)
    named |= not sound and any(overlap(*pair) for pair in combinations(others, 2))
    calendar = any(looks.is_calendar_field(end, able) for end in (first, second))
    return not (named or calendar) and (len(others) + hidden < 3 or (first.wordy and second.wordy))


def _likeliest(able: list[Column], likely: list[Column]) -> Sequence[Column]:
    pairs = [*combinations(likely, 2), *combinations(able, 2)]
    return next((x for test in (_are_twins, _kinds, _kin) for x in pairs if test(*x)), pairs[0])


def _unclear(reason: str, table: list[Column], *candidates: Sequence[Column]) -> InputError:
    titles = [column.title for column in table]

    def offer(ends: Sequence[Column]) -> str:
        once = all(titles.count(end.title) == 1 for end in ends)
        flags = option("columns", tuple(end.flag if once else end.position + 1 for end in ends))
        example = " to ".join(repr(cell[:20]) for end in ends for cell in end.cells[:1])
        return f"{flags} ({example})"

    def shown(column: Column) -> str:
        values = [shortened(one_line(x), 16) for x in dict.fromkeys(column.cells) if x]
        return f"{column} ({', '.join(values[:3])}{', …' if len(values) > 3 else ''})"

    return InputError(
        f"which columns are the ends is not clear, since {reason}: give "
        f"{' or '.join(map(offer, candidates))}. The columns are "
        f"{'; '.join(map(shown, table[:_SHOWN]))}{' and more' if len(table) > _SHOWN else ''}"
    )
