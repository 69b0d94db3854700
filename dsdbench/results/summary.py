"""Results in words, for a terminal and for a notebook."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from dsdbench import numbers
from dsdbench.graph.csr import network_of
from dsdbench.kernels.jit import Array
from dsdbench.results.origins import Here, Part
from dsdbench.spelling import option
from dsdbench.text import one_line, shortened

if TYPE_CHECKING:
    from dsdbench.results.result import Result

SHOWN = 10  # labels in a summary
_LISTED = 60  # characters of labels in a row of a table
_CROWD = 1000  # members: too many to look into

Grid = Sequence[Sequence[str]]


def quality(found: Result) -> str:
    """How far from the densest it can be, and in which graph."""
    if found._question.refine:
        return "refined by a heuristic"
    text, earlier = "optimal", (found.group or 1) - 1
    if not found.optimal:
        text = f"within {numbers.percent_up(found._objective.gap(found._answer))} of optimal"
    text += limits_of(found)
    groups = "group 1" if earlier == 1 else f"groups 1 to {earlier:,}"
    return f"{text} in the graph without {groups}" if earlier else text


def limits_of(found: Result) -> str:
    question = found._question
    seeds = len(found._answer.seeds) or len(question.around)
    return among(question.min_size, question.max_size, seeds, question.hops)


def among(least: int | None, most: int | None, seeds: int, hops: int) -> str:
    """Which sets a bound is for."""
    sizes = f"at least {least:,}" if least else f"at most {most or 0:,}"
    if least and most:
        sizes = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    near = f" within {numbers.counted(hops, 'hop', 'hops')} of the seed{'s' * (seeds > 1)}"
    limits = f" of {sizes} vertices" * bool(least or most) + near * bool(seeds)
    return limits and f" among sets{limits}"


def size(found: Result) -> str:
    if found._origin.sides is None:
        return numbers.counted(len(found._answer.vertices), "vertex", "vertices")
    sign = " → " if found._objective.roles else " + "
    return sign.join(f"{len(part.numbers):,}" for part in found._parts) + " vertices"


def headline(found: Result) -> str:
    density = found._objective.text(found._answer, short=True) + suffix(found)
    group = f", group {found.group:,}" if found.group else ""
    group += (
        ", {} to {}".format(*moments(found.start, found.end)) if found.start is not None else ""
    )
    value = f"{found._objective.measure} {density}, {quality(found)}"
    return f"{found.algorithm}{group}: {size(found)}, {value}"


def suffix(found: Result) -> str:
    return found._objective.suffix(found._origin)


def noun(found: Result) -> str:
    return found._objective.noun(found._origin.weighted)


def facts(found: Result) -> Grid:
    """The rows of a summary: a name and a text."""
    sides = zip(found._parts, _strongest(found), _graph_sizes(found), strict=True)
    rows = [
        ("window", None if found.start is None else " to ".join(moments(found.start, found.end))),
        ("group", found.group),
        (found._objective.measure, _verdict(found)),
        *((one_line(part.name), _members(labels, among)) for part, labels, among in sides),
        *_totals(found),
        *_pairs(found),
        *_seeds(found),
        ("algorithm", f"{found.algorithm}, {found.seconds:.3g} s"),
        ("passes", found.passes),
        ("core", found.core),
        ("hint", hint(found)),
    ]
    return [(name, str(text)) for name, text in rows if text is not None]


def _graph_sizes(found: Result) -> list[int]:
    """Of each side."""
    whole = network_of(found._origin.graph) if isinstance(found._origin, Here) else found._origin
    borders = [0, *(whole.sides.borders if whole.sides else ()), len(whole.labels)]
    return [stop - start for start, stop in pairwise(borders)]


def _countable(found: Result) -> bool:
    """Whether it has edges, and they are not on a cluster, which may be gone."""
    return isinstance(found._origin, Here) and bool(found.density)


def measures(found: Result) -> Grid:
    """The rows of a summary that stands beside the members."""
    rest = *_sizes(found._parts), *_totals(found), *_pairs(found), *_seeds(found)
    return [(found._objective.measure, _verdict(found)), *rest]


def _pairs(found: Result) -> list[tuple[str, str]]:
    if not _countable(found):
        return []
    share, expected = numbers.percent(found._members.pair_share), found.expected_weight
    lift = f"{_brief(found.lift)} times the {_brief(expected)} that degrees lead one to expect"
    return [("pairs", f"{share} of those possible are edges"), ("lift", lift)]


def _brief(value: Any) -> str:
    return f"{round(value):,}" if 1000 <= value < 1e15 else f"{float(value):.3g}"


def hint(found: Result) -> str | None:
    """Where a size limit would give something more useful."""
    question, size = found._question, len(found._answer.vertices)
    if question.limited or not _countable(found) or not question.allows("max_size"):
        return None
    if size >= _CROWD:
        return f"{option('max_size', 50)} finds a group that is small enough to look into"
    if size == 2 and found._origin.weighted and sum(_graph_sizes(found)) > 10:
        return f"this is one heavy edge; {option('min_size', 10)} finds a larger group"
    return None


def _seeds(found: Result) -> list[tuple[str, str]]:
    """The weakest first, since a far cluster may have won without them."""
    unit = "" if found._origin.weighted else f" {noun(found)}"
    texts = [
        f"{one_line(str(key))} has {'weight ' * (not unit)}{numbers.amount(weight)}"
        f"{unit[: -1 if weight == 1 else None]} into the group"
        for key, weight in sorted((found.seeds or {}).items(), key=lambda seed: seed[1])[:SHOWN]
    ]
    return [("seed", text) for text in texts]


def _verdict(found: Result) -> str:
    proven = found.optimal or found._question.refine
    bound = "" if proven else f" ({found._objective.limit(found._answer)})"
    return f"{_density(found)}{suffix(found)}, {quality(found)}{bound}"


def _sizes(parts: list[Part]) -> list[tuple[str, str]]:
    return [(one_line(part.name), f"{len(part.numbers):,}") for part in parts]


def _totals(found: Result) -> list[tuple[str, str]]:
    totals = {noun(found): found._weight, "cost": found._origin.costs and found._cost}
    totals["plain edges"] = found.plain_edges
    totals["plain weight"] = (found._plain and found._plain.weighted and found.plain_weight) or None
    return [(name, numbers.amount(x)) for name, x in totals.items() if x is not None]


def _density(found: Result) -> str:
    return found._objective.text(found._answer)


def _strongest(found: Result) -> list[Array]:
    """The labels of each side, strongest first if their edges are at hand."""
    if not _countable(found):
        return [found._origin.labels[part.numbers] for part in found._parts]
    members, order = found._members, found._members.strongest
    return [members.labels[order[members.side[order] == i]] for i in range(len(found._parts))]


def _shown(labels: Array) -> list[str]:
    return [x if x.isprintable() else repr(x) for x in map(str, labels[:SHOWN].tolist())]


def _members(labels: Array, among: int) -> str:
    count = len(labels)
    more = f", and {count - SHOWN:,} more" if count > SHOWN else ""
    return f"{count:,} of {among:,}{': ' * bool(count)}{', '.join(_shown(labels))}{more}"


def first_members(sides: list[Array]) -> str:
    """As many labels as fit a row of a table."""
    texts = (", ".join(_shown(labels) + ["…"] * (len(labels) > SHOWN)) for labels in sides)
    return " | ".join(shortened(text, _LISTED // len(sides)) for text in texts)


def ranking(groups: Sequence[Result], names: Grid | None = None) -> Grid:
    """A table of one or more groups, under its header. `names` are other first columns."""
    refined = groups[0]._question.refine
    proven = refined or all(found.optimal for found in groups)

    def cells(found: Result) -> list[tuple[str, str]]:
        return [
            (suffix(found).strip() or found._objective.measure, _density(found)),
            *(
                []
                if proven
                else [("bound", numbers.rounded_up(found.surplus_bound or found.upper_bound))]
            ),
            *_sizes(found._parts),
            *_totals(found),
            *([("lift", _brief(found.lift))] if refined or found._plain else []),
            ("members", first_members(_strongest(found))),
        ]

    names = names or [["group"], *([str(found.group)] for found in groups)]
    rows = [[name for name, _ in cells(groups[0])], *([x for _, x in cells(g)] for g in groups)]
    return [[*first, *rest] for first, rest in zip(names, rows, strict=True)]


def ranking_title(groups: Sequence[Result], local: bool) -> str:
    kind = "locally densest subgraph" if local else "dense group"
    return numbers.counted(len(groups), kind, f"{kind}s")


def ranking_note(groups: Sequence[Result], local: bool, asked: int, refined: bool) -> str:
    """What is proven of the groups, and why there are no more."""
    if not groups and refined:
        return (
            "Refining left no group: chance could explain each, as it often can in a small graph."
        )
    if not groups:
        return "The graph has no dense group: it has none of the edges or cliques asked for."
    if refined:
        return (
            "These groups were refined by a heuristic, and may overlap. The most telling is first."
        )
    kind = "These are locally densest subgraphs. " * local
    sets = limits_of(groups[0])
    claim = (
        "group is optimal{} in" if all(x.optimal for x in groups) else "group's bound holds{} for"
    )
    fewer = (
        f" There {'are' if groups[1:] else 'is'} only {len(groups):,} of the {asked:,} asked for."
    )
    text = f"{kind}Each {claim.format(sets)} the graph without the groups before it."
    return text + fewer * (len(groups) < asked < sys.maxsize)


def groups_text(groups: Sequence[Result], note: str) -> str:
    if not groups:
        return note
    advice = hint(groups[0])
    return f"{as_columns(ranking(groups))}\n{note}" + (f"\nHint: {advice}." if advice else "")


def titled(name: str, text: str) -> str:
    """After the name of a file, if there is one."""
    return f"{one_line(name)}: {text}" if name else text[:1].upper() + text[1:]


def moments(*times: Any) -> list[str]:
    """Numbers or dates, without the seconds or the clock if all do without."""
    if not hasattr(times[0], "normalize"):
        return [f"{time:.15g}" if isinstance(time, float) else str(time) for time in times]
    if any(time.second or time.microsecond for time in times):
        return [str(time.tz_localize(None)) for time in times]
    clock = " %H:%M" * any(time.hour or time.minute for time in times)
    return [time.strftime(f"%Y-%m-%d{clock}") for time in times]


def as_lines(rows: Grid) -> str:
    """Names, and their texts beside them."""
    width = max(10, *(len(name) for name, _ in rows))
    return "\n".join(f"{name:<{width}} {text}" for name, text in rows)


def as_columns(rows: Grid) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_html(rows: Grid, header: bool = False) -> str:
    """A table whose first row or first column holds the names."""

    def cell(text: str, name: bool) -> str:
        tag = "th" if name else "td"
        return f'<{tag} style="text-align: left">{escape(text)}</{tag}>'

    lines = (
        "".join(cell(text, (i if header else j) == 0) for j, text in enumerate(row))
        for i, row in enumerate(rows)
    )
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    # The classes keep a notebook from setting what lies between two $ as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>'
