"""A record in words."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from dsdbench import numbers
from dsdbench.kernels.jit import Array
from dsdbench.render.layout import Grid
from dsdbench.render.record import Entry, Limits, Record, Terms
from dsdbench.text import one_line, shortened

SHOWN = 10  # labels in a summary
_LISTED = 60  # characters of labels in a row of a table
Facts = list[tuple[str, str]]


def quality(entry: Entry) -> str:
    """How far from the densest it can be, and in which graph."""
    if entry.claim:
        return entry.claim
    text = f"within {numbers.percent_up(entry.gap)} of optimal" if entry.gap else "optimal"
    text += among(entry.limits)
    if entry.start is not None or not (earlier := (entry.rank or 1) - 1):
        return text
    groups = "group 1" if earlier == 1 else f"groups 1 to {earlier:,}"
    return f"{text} in the graph without {groups}"


def among(limits: Limits) -> str:
    least, most, seeds, hops = limits
    text = ""
    if least and most:
        text = f" of {least:,} vertices" if least == most else f" of {least:,} to {most:,} vertices"
    elif least or most:
        text = f" of at least {least:,} vertices" if least else f" of at most {most:,} vertices"
    if seeds:
        steps = numbers.counted(hops, "hop", "hops")
        text += f" within {steps} of the {'seeds' if seeds > 1 else 'seed'}"
    return text and f" among sets{text}"


def size(entry: Entry, terms: Terms) -> str:
    if len(entry.sizes) == 1:
        return numbers.counted(entry.sizes[0], "vertex", "vertices")
    sign = " → " if terms.roles else " + "
    return sign.join(f"{count:,}" for count in entry.sizes) + " vertices"


def headline(entry: Entry, terms: Terms, algorithm: str, value: str) -> str:
    names = [algorithm]
    if entry.rank:
        names.append(f"group {entry.rank:,}")
    if entry.start is not None:
        names.append(" to ".join(moments(entry.start, entry.end)))
    verdict = f"{terms.measure} {value}{terms.suffix}, {quality(entry)}"
    return f"{', '.join(names)}: {size(entry, terms)}, {verdict}"


def facts(entry: Entry, terms: Terms, whole: Sequence[int]) -> Facts:
    """A name and a text for each. `whole` are the sizes of the graph's sides."""
    rows: Facts = []
    if entry.start is not None:
        rows.append(("window", " to ".join(moments(entry.start, entry.end))))
    if entry.rank:
        rows.append(("group", str(entry.rank)))
    rows.append(_verdict(entry, terms))
    for name, labels, count in zip(terms.sides, _sides(entry), whole, strict=True):
        shown = f": {', '.join(_shown(labels))}" if len(labels) else ""
        more = f", and {len(labels) - SHOWN:,} more" if len(labels) > SHOWN else ""
        rows.append((one_line(name), f"{len(labels):,} of {count:,}{shown}{more}"))
    return [*rows, *_totals(entry), *_chance(entry), *_seeds(entry, terms)]


def measures(entry: Entry, terms: Terms) -> Facts:
    """The same, to stand beside a list of the members."""
    rest = *_sizes(entry, terms), *_totals(entry), *_chance(entry), *_seeds(entry, terms)
    return [_verdict(entry, terms), *rest]


def ranking(record: Record) -> Grid:
    """A row for each entry, under a header."""
    terms, entries = record.terms, record.entries
    bounded = any(x.gap and not x.claim for x in entries)
    timed = [time for x in entries if x.start is not None for time in (x.start, x.end)]
    times = iter(moments(*timed) if timed else ())

    def cells(entry: Entry) -> Facts:
        row = [("group", str(entry.rank))] if entry.rank else []
        if timed:
            row += [("start", next(times)), ("end", next(times))]
        row.append((terms.suffix.strip() or terms.measure, entry.value))
        if bounded:
            row.append(("bound", numbers.rounded_up(entry.bound)))
        row += [*_sizes(entry, terms), *_totals(entry)]
        if not timed and (entry.p_value is not None or terms.reweight):
            row.append(("lift", _brief(entry.chance.lift if entry.chance else 0)))
        if entry.p_value is not None:
            row.append(("p", p_text(entry.p_value)))
        return [*row, ("members", first_members(_sides(entry)))]

    rows = [*map(cells, entries)]
    return [[name for name, _ in rows[0]], *([x for _, x in row] for row in rows)] if rows else []


def p_text(p_value: float) -> str:
    return "< 1e-300" if p_value < 1e-300 else f"{p_value:.2g}"


def first_members(sides: Sequence[Array]) -> str:
    """As many labels as fit a row of a table."""
    texts = (", ".join(_shown(x)) + (", …" if len(x) > SHOWN else "") for x in sides)
    return " | ".join(shortened(text, _LISTED // len(sides)) for text in texts)


def titled(name: str, text: str) -> str:
    """After the name of a file, if there is one."""
    return f"{one_line(name)}: {text}" if name else text[:1].upper() + text[1:]


def moments(*times: Any) -> list[str]:
    """Numbers or dates, without the seconds or the clock if all do without."""
    if not hasattr(times[0], "normalize"):
        return [f"{time:.15g}" if isinstance(time, float) else str(time) for time in times]
    if any(time.second or time.microsecond for time in times):
        return [str(time.tz_localize(None)) for time in times]
    clock = " %H:%M" if any(time.hour or time.minute for time in times) else ""
    return [time.strftime(f"%Y-%m-%d{clock}") for time in times]


def _verdict(entry: Entry, terms: Terms) -> tuple[str, str]:
    bound = f" ({entry.limit})" if entry.gap and not entry.claim else ""
    return terms.measure, f"{entry.value}{terms.suffix}, {quality(entry)}{bound}"


def _sizes(entry: Entry, terms: Terms) -> Facts:
    return [(one_line(name), f"{x:,}") for name, x in zip(terms.sides, entry.sizes, strict=True)]


def _totals(entry: Entry) -> Facts:
    return [(name, numbers.amount(total)) for name, total in entry.totals.items()]


def _chance(entry: Entry) -> Facts:
    rows = []
    if entry.chance:
        share, expected, lift = entry.chance
        times = f"{_brief(lift)} times the {_brief(expected)} that degrees lead one to expect"
        rows = [("pairs", f"{numbers.percent(share)} of those possible are edges"), ("lift", times)]
    return rows if entry.p_value is None else [*rows, ("p-value", p_text(entry.p_value))]


def _brief(value: Any) -> str:
    number = float(value)
    return f"{round(number):,}" if 1000 <= number < 1e15 else f"{number:.3g}"


def _seeds(entry: Entry, terms: Terms) -> Facts:
    """The weakest first, since a far cluster may have won without them."""
    rows = []
    for key, weight in sorted(entry.seeds.items(), key=lambda seed: seed[1])[:SHOWN]:
        amount, noun = numbers.amount(weight), terms.noun[:-1] if weight == 1 else terms.noun
        held = f"weight {amount}" if terms.noun == "weight" else f"{amount} {noun}"
        rows.append(("seed", f"{one_line(str(key))} has {held} into the group"))
    return rows


def _sides(entry: Entry) -> list[Array]:
    assert entry.members is not None
    stops = zip(accumulate(entry.sizes), entry.sizes, strict=True)
    return [entry.members.labels[stop - count : stop] for stop, count in stops]


def _shown(labels: Array) -> list[str]:
    return [x if x.isprintable() else repr(x) for x in map(str, labels[:SHOWN].tolist())]
