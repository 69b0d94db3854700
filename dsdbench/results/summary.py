"""Findings in words, for a terminal and for a notebook."""

from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import Any

from dsdbench.algorithms.problem import Limits
from dsdbench.kernels.jit import Array
from dsdbench.results import numbers
from dsdbench.results.finding import Finding, Part
from dsdbench.text import one_line, shortened

SHOWN = 10  # labels in a summary
_LISTED = 60  # characters of labels in a row of a table
_CROWD = 1000  # members: too many to look into

Rows = Sequence[Sequence[str]]


def quality(found: Finding) -> str:
    """How far from the densest it can be, and in which graph."""
    text, earlier = "optimal", (found.answer.group or 1) - 1
    if not found.optimal:
        share = Fraction(found.density) / Fraction(found.upper_bound)
        text = f"within {numbers.percent_up(1 - share)} of optimal"
    text += among(found.answer.limits)
    groups = "group 1" if earlier == 1 else f"groups 1 to {earlier:,}"
    return f"{text} in the graph without {groups}" if earlier else text


def among(limits: Limits | None) -> str:
    """Which sets a bound is for."""
    if limits is None:
        return ""
    least, most = limits.min_size, limits.max_size
    sizes = f"at least {least:,}" if least else f"at most {most or 0:,}"
    if least and most:
        sizes = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    seeds = "the seed" if len(limits.seeds) == 1 else "the seeds"
    near = f" within {numbers.counted(limits.hops, 'hop', 'hops')} of {seeds}"
    return f" among sets{f' of {sizes} vertices' * limits.sized}{near * bool(limits.seeds)}"


def size(found: Finding) -> str:
    if found.origin.sides is None:
        return numbers.counted(len(found.answer.vertices), "vertex", "vertices")
    sign = " → " if found.answer.squared else " + "
    return sign.join(f"{len(part.numbers):,}" for part in found.parts) + " vertices"


def headline(found: Finding) -> str:
    exact, density = found.answer.density, numbers.rounded(found.density)
    if numbers.readable(exact) and found.density % 1:
        density = f"{f'√({exact})' if found.answer.squared else exact} ≈ {density}"
    density += per_vertex(found)
    group = f", group {found.answer.group:,}" if found.answer.group else ""
    group += ", {} to {}".format(*moments(*found.span)) if found.span else ""
    return f"{found.algorithm}{group}: {size(found)}, density {density}, {quality(found)}"


def per_vertex(found: Finding) -> str:
    """What follows a density that counts cliques."""
    return f" {found.measure} per vertex" if found.answer.clique else ""


def facts(found: Finding) -> Rows:
    """The rows of a summary: a name and a text."""
    answer = found.answer
    sides = zip(found.parts, _strongest(found), found.among, strict=True)
    rows = [
        ("window", found.span and " to ".join(moments(*found.span))),
        ("group", answer.group),
        ("density", _verdict(found)),
        *((one_line(part.name), _members(labels, among)) for part, labels, among in sides),
        *_totals(found),
        *_pairs(found),
        *_seeds(found),
        ("algorithm", f"{found.algorithm}, {found.seconds:.3g} s"),
        ("passes", answer.passes),
        ("core", answer.core),
        ("hint", hint(found)),
    ]
    return [(name, str(text)) for name, text in rows if text is not None]


def measures(found: Finding) -> Rows:
    """The rows of a summary that stands beside the members."""
    rest = *_sizes(found.parts), *_totals(found), *_pairs(found), *_seeds(found)
    return [("density", _verdict(found)), *rest]


def _pairs(found: Finding) -> list[tuple[str, str]]:
    if found.remote or not found.answer.density:
        return []
    return [("pairs", f"{numbers.percent(found.members.pair_share)} of those possible are edges")]


def hint(found: Finding) -> str | None:
    """Where a size limit would give something more useful."""
    answer, size = found.answer, len(found.answer.vertices)
    if answer.limits or answer.squared or answer.clique or found.origin.costs or found.remote:
        return None
    if size >= _CROWD and answer.density:
        return "--max-size 50 finds a group that is small enough to look into"
    if size == 2 and found.origin.weighted and sum(found.among) > 10:
        return "this is one heavy edge; --min-size 10 finds a larger group"
    return None


def _seeds(found: Finding) -> list[tuple[str, str]]:
    """The weakest first, since a far cluster may have won without them."""
    unit = "" if found.origin.weighted else " edges"
    texts = [
        f"{one_line(str(key))} has {'weight ' * (not unit)}{numbers.amount(weight)}"
        f"{unit[: -1 if weight == 1 else None]} into the group"
        for key, weight in sorted(found.seed_weights, key=lambda seed: seed[1])[:SHOWN]
    ]
    return [("seed", text) for text in texts]


def _verdict(found: Finding) -> str:
    bound = (
        "" if found.optimal else f" (none is denser than {numbers.rounded_up(found.upper_bound)})"
    )
    return f"{_density(found)}{per_vertex(found)}, {quality(found)}{bound}"


def _sizes(parts: list[Part]) -> list[tuple[str, str]]:
    return [(one_line(part.name), f"{len(part.numbers):,}") for part in parts]


def _totals(found: Finding) -> list[tuple[str, str]]:
    weight = (found.measure, numbers.amount(found.weight))
    return [weight, ("cost", numbers.amount(found.cost))] if found.origin.costs else [weight]


def _density(found: Finding) -> str:
    exact = found.answer.density
    if not found.answer.squared:
        return numbers.with_fraction(exact)
    telling = numbers.readable(exact) and bool(found.density % 1)
    return numbers.rounded(found.density) + f" (the root of {exact})" * telling


def _strongest(found: Finding) -> list[Array]:
    """The labels of each side, strongest first if their edges are at hand."""
    if found.remote or not found.answer.density:
        return [found.origin.labels[part.numbers] for part in found.parts]
    members, order = found.members, found.members.strongest
    return [members.labels[order[members.side[order] == i]] for i in range(len(found.parts))]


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


def ranking(groups: Sequence[Finding], names: Rows | None = None) -> Rows:
    """A table of one or more groups, under its header. `names` are other first columns."""
    proven = all(found.optimal for found in groups)

    def cells(found: Finding) -> list[tuple[str, str]]:
        return [
            (per_vertex(found).strip() or "density", _density(found)),
            *([] if proven else [("bound", numbers.rounded_up(found.upper_bound))]),
            *_sizes(found.parts),
            *_totals(found),
            ("members", first_members(_strongest(found))),
        ]

    names = names or [["group"], *([str(found.answer.group)] for found in groups)]
    rows = [[name for name, _ in cells(groups[0])], *([x for _, x in cells(g)] for g in groups)]
    return [[*first, *rest] for first, rest in zip(names, rows, strict=True)]


def ranking_title(groups: Sequence[Finding], local: bool) -> str:
    kind = "locally densest subgraph" if local else "dense group"
    return numbers.counted(len(groups), kind, f"{kind}s")


def ranking_note(groups: Sequence[Finding], local: bool, asked: int) -> str:
    """What is proven of the groups, and why there are no more."""
    if not groups:
        return "The graph has no dense group: it has no edge, or none of the cliques asked for."
    kind = "These are locally densest subgraphs. " * local
    sets = among(groups[0].answer.limits)
    claim = (
        "group is optimal{} in" if all(x.optimal for x in groups) else "group's bound holds{} for"
    )
    fewer = (
        f" There {'are' if groups[1:] else 'is'} only {len(groups):,} of the {asked:,} asked for."
    )
    text = f"{kind}Each {claim.format(sets)} the graph without the groups before it."
    return text + fewer * (len(groups) < asked)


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


def as_lines(rows: Rows) -> str:
    """Names, and their texts beside them."""
    width = max(10, *(len(name) for name, _ in rows))
    return "\n".join(f"{name:<{width}} {text}" for name, text in rows)


def as_columns(rows: Rows) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_html(rows: Rows, header: bool = False) -> str:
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
