"""The role of each column of a table.

The ends are the columns that the caller names, or else those that `ends` finds evidence for.
"""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request
from dsdbench.readers.roles import looks, vocabulary
from dsdbench.readers.roles.ends import Ends, choose_ends, usually_named
from dsdbench.readers.sample import Column, Sample, loops, overlap
from dsdbench.readers.sides import UNNAMED, two_sided
from dsdbench.readers.table import Table
from dsdbench.spelling import option


class Roles(NamedTuple):
    first: Column
    second: Column
    weight: Column | None
    sides: tuple[str, str] | None  # their names, if there are two
    time: tuple[Column, ...] = ()  # one column, or those of a date and a clock


def assign(table: Table, request: Request) -> Roles:
    sample, wanted = table.sample, request.hints.columns or table.traits.ends
    if table.traits.lookalike and not wanted:
        raise InputError(table.traits.lookalike)
    if not sample.named and table.traits.mark and not sample.columns[0].cells:  # it is empty
        first, second, *rest = sample.columns
        return Roles(first, second, rest[0] if request.hints.weight else None, None)
    weight = find_weight(sample, request.hints.weight)
    # In a wider table without a header, "weight" could be the third column only by mistake.
    presumed = request.hints.weight == "weight" and not sample.named and sample.columns[3:]
    time = find_time(sample, request)
    if weight in time:
        raise InputError(f"{weight} cannot be both the time and the weight")
    if wanted is not None:
        first, second = _given(sample, wanted)
    else:
        first, second = _source_first(*_guess(sample, None if presumed else weight, time))
    for flag, column in ((option("weight"), weight), *((option("time"), x) for x in time)):
        if column in (first, second):
            raise InputError(f"{column} is an end of the edges: {flag} must name another column")
    roles = Roles(first, second, weight, _sides(first, second, request, table.traits.sides), time)
    request.notes.extend(_describe(sample, roles, request, bool(table.traits.ends)))
    return roles


def _source_first(first: Column, second: Column) -> Ends:
    """In dst_ip, src_ip the edges run from the second to the first."""
    backwards = vocabulary.are_twins(second.title, first.title)
    either = vocabulary.are_twins(first.title, second.title)  # as head and tail are
    return (second, first) if backwards and not either else (first, second)


def find_weight(sample: Sample, wanted: Hashable) -> Column | None:
    if wanted != "weight" or sample.named:
        return None if wanted is None else sample.find(wanted)
    if len(sample.columns) < 3:
        raise InputError(
            f"there is no third column to hold the weights: leave out {option('weight')}"
        )
    return sample.columns[2]


def find_time(sample: Sample, request: Request) -> tuple[Column, ...]:
    hints = request.hints
    whole = [x for x in sample.columns if x.title and x.title == hints.time]
    time = tuple(whole if len(whole) == 1 else map(sample.find, hints.times))
    if hints.time is not None and len(time) not in (1, 2):
        raise InputError(f"{option('time')} names one column, or two: the date and the clock")
    hourly = hints.spans and hints.spans.dated and not hints.spans.whole_days
    if hourly and len(time) == 1 and not any(":" in cell for cell in time[0].cells):
        for clock in (x for x in sample.columns if x.clocked and time[0].dated):
            both = option("time", (time[0].flag, clock.flag))
            raise InputError(f"{time[0]} has no time of day, and {clock} may hold it: give {both}")
    return time


def _sides(
    first: Column, second: Column, request: Request, evidence: str | None
) -> tuple[str, str] | None:
    if vocabulary.are_different_kinds(first.title, second.title):
        evidence = evidence or f"{first} and {second} are different kinds of thing"
    if not two_sided(request, evidence):
        if request.hints.bipartite is None and (cause := _numbered_apart(first, second)):
            raise InputError(
                f"{first} and {second} may each number things of their own, since {cause}: "
                f"{option('bipartite', True)} keeps their ids apart, and "
                f"{option('bipartite', False)} reads one kind of vertex"
            )
        return None
    names = first.title, second.title
    return names if all(names) and first.title != second.title else UNNAMED


def _numbered_apart(first: Column, second: Column) -> str | None:
    """Why the same number in two columns may be two vertices. Their names say nothing of it."""
    ends = first, second
    if not all(x.whole and x.title[1:] for x in ends) or vocabulary.are_alike(
        first.title, second.title
    ):
        return None
    if max(min(x.numbers) for x in ends) > (lesser := min(max(x.numbers) for x in ends)):
        return None
    if any(vocabulary.names_a_party(x.title) for x in ends):
        return "their names differ"
    if loops(first, second):
        return "some row has one number twice"
    unsorted = len(first.cells) >= looks.MANY and not (first.grouped or second.grouped)
    return (
        "their ranges differ"
        if unsorted and max(first.numbers + second.numbers) > 2 * lesser
        else None
    )


def _given(sample: Sample, wanted: Sequence[Hashable]) -> Ends:
    if isinstance(wanted, str) or len(wanted) != 2:
        more = (
            f" ({option('hyperedges', True)} takes more)"
            if not isinstance(wanted, str) and len(wanted) > 2
            else ""
        )
        raise InputError(f"columns must be two names or positions, not {wanted!r}{more}")
    first, second = map(sample.find, wanted)
    if first is second:
        raise InputError(f"columns must be two different columns, not {wanted!r}")
    return first, second


def _guess(sample: Sample, weight: Column | None, time: Sequence[Column]) -> Ends:
    """A timeline has the ends that its table has without one, unless that takes a time for one."""
    if time:
        with suppress(InputError):
            if not set(ends := _guess(sample, weight, ())) & set(time):
                return ends
    levels = [level for level in sample.index if level.name is not None and level not in time]
    columns = [column for column in sample.columns if column not in (weight, *time)]
    if len(levels) + len(columns) < 2:
        raise InputError(f"an edge list needs two columns, and this has {len(columns)}")
    if named := usually_named([*levels, *columns]):
        return named
    measures = vocabulary.WEIGHT.fullmatch, vocabulary.TIME.fullmatch
    alone = sum(not any(looks.is_called(x, name) for name in measures) for x in columns) < 2
    if levels[1:] or alone:  # as groupby and set_index leave the ends
        columns = [*levels, *columns]
    return choose_ends(
        columns, weight is not None, sum(not looks.is_time(x, sample.columns) for x in time)
    )


def _describe(sample: Sample, roles: Roles, request: Request, ends_known: bool) -> list[str]:
    """A note on what was left out, and on a choice of sides that the names do not settle."""
    first, second, weight, sides, time = roles
    others = [column for column in sample.columns if column not in (first, second, weight, *time)]
    open_question = sides is None and request.hints.bipartite is None
    unsure = open_question and _may_have_two_sides(first, second)
    if (request.hints.columns or ends_known) and not sample.named:
        return []
    if not others and not (unsure and min(len(first.title), len(second.title)) > 1):
        return []
    note = f"read edges from {first} and {second} ({option('columns')} chooses)"
    if unsure:
        note += f", as one kind of vertex ({option('bipartite', True)} keeps their labels apart)"
    if others:
        note += (
            f"; ignored {', '.join(map(str, others[:6]))}{' and more' if len(others) > 6 else ''}"
        )
    numbers = [x for x in others if x.numeric and x.name != "" and min(x.numbers) >= 0]
    numbers.sort(key=lambda x: (not looks.is_called(x, vocabulary.WEIGHT.fullmatch), x.counts_rows))
    if numbers and weight is None:
        note += f" ({option('weight', numbers[0].flag)} reads it as weights)"
    return [note]


def _may_have_two_sides(first: Column, second: Column) -> bool:
    if vocabulary.are_alike(first.title, second.title):
        return False
    if first.whole and second.whole:  # the first rows may share none of the ids that later ones do
        return True
    return overlap(first, second) > 0
