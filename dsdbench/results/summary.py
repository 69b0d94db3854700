"""Findings in words, for a terminal and for a notebook."""

from collections.abc import Sequence
from fractions import Fraction
from html import escape

from dsdbench.algorithms.problem import Limits
from dsdbench.results import numbers
from dsdbench.results.finding import Finding, Origin, Part
from dsdbench.text import one_line, shortened

SHOWN = 10  # labels in a summary
_LISTED = 60  # characters of labels in a row of a table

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


def weight_name(origin: Origin) -> str:
    return "weight" if origin.weighted else "edges"


def headline(found: Finding) -> str:
    exact, density = found.answer.density, numbers.rounded(found.density)
    if numbers.readable(exact):
        density = f"{f'√({exact})' if found.answer.squared else exact} ≈ {density}"
    group = f", group {found.answer.group:,}" if found.answer.group else ""
    return f"{found.algorithm}{group}: {size(found)}, density {density}, {quality(found)}"


def facts(found: Finding) -> Rows:
    """The rows of a summary: a name and a text."""
    answer, origin = found.answer, found.origin
    rows = [
        ("group", answer.group),
        ("density", _verdict(found)),
        *((one_line(part.name), _members(origin, part)) for part in found.parts),
        *_totals(found),
        *_seeds(found),
        ("algorithm", f"{found.algorithm}, {found.seconds:.3g} s"),
        ("passes", answer.passes),
        ("core", answer.core),
    ]
    return [(name, str(text)) for name, text in rows if text is not None]


def measures(found: Finding) -> Rows:
    """The rows of a summary that stands beside the members."""
    return [("density", _verdict(found)), *_sizes(found.parts), *_totals(found), *_seeds(found)]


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
    return f"{_density(found)}, {quality(found)}{bound}"


def _sizes(parts: list[Part]) -> list[tuple[str, str]]:
    return [(one_line(part.name), f"{len(part.numbers):,}") for part in parts]


def _totals(found: Finding) -> list[tuple[str, str]]:
    weight = (weight_name(found.origin), numbers.amount(found.weight))
    return [weight, ("cost", numbers.amount(found.cost))] if found.origin.costs else [weight]


def _density(found: Finding) -> str:
    exact = found.answer.density
    if not found.answer.squared:
        return numbers.with_fraction(exact)
    return numbers.rounded(found.density) + f" (the root of {exact})" * numbers.readable(exact)


def _shown(origin: Origin, part: Part) -> list[str]:
    labels = map(str, origin.labels[part.numbers[:SHOWN]].tolist())
    return [label if label.isprintable() else repr(label) for label in labels]


def _members(origin: Origin, part: Part) -> str:
    count = len(part.numbers)
    more = f", and {count - SHOWN:,} more" if count > SHOWN else ""
    return f"{count:,} of {part.among:,}{': ' * bool(count)}{', '.join(_shown(origin, part))}{more}"


def first_members(origin: Origin, parts: list[Part]) -> str:
    """As many labels as fit a row of a table."""
    texts = (
        ", ".join(_shown(origin, part) + ["…"] * (len(part.numbers) > SHOWN)) for part in parts
    )
    return " | ".join(shortened(text, _LISTED // len(parts)) for text in texts)


def ranking(groups: Sequence[Finding]) -> Rows:
    """A table of one or more groups, under its header."""
    proven = all(found.optimal for found in groups)

    def cells(found: Finding) -> list[tuple[str, str]]:
        return [
            ("group", str(found.answer.group)),
            ("density", _density(found)),
            *([] if proven else [("bound", numbers.rounded_up(found.upper_bound))]),
            *_sizes(found.parts),
            *_totals(found),
            ("members", first_members(found.origin, found.parts)),
        ]

    header = [name for name, _ in cells(groups[0])]
    return [header, *([text for _, text in cells(found)] for found in groups)]


def ranking_title(groups: Sequence[Finding], local: bool) -> str:
    kind = "locally densest subgraph" if local else "dense group"
    return numbers.counted(len(groups), kind, f"{kind}s")


def ranking_note(groups: Sequence[Finding], local: bool) -> str:
    """What is proven of the groups."""
    if not groups:
        return "The graph has no edge of any weight, so it has no dense group."
    kind = "These are locally densest subgraphs. " * local
    sets = among(groups[0].answer.limits)
    if all(found.optimal for found in groups):
        return f"{kind}Each group is optimal{sets} in the graph without the groups before it."
    return f"{kind}Each group's bound holds{sets} for the graph without the groups before it."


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
