"""From results to the plain record that `render` shows, and to what their JSON holds."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from dsdbench.graph.csr import network_of
from dsdbench.graph.network import SIDES
from dsdbench.objectives.base import Objective
from dsdbench.render.record import Chance, Entry, Limits, Members, Record, Terms
from dsdbench.render.summary import Facts, facts
from dsdbench.results.cutout import Cutout
from dsdbench.results.found import Figures, Found, cutouts, figures
from dsdbench.results.origins import Here, Origin
from dsdbench.spelling import as_flags, option

NAMING = "vertices", "left", "right", "sources", "targets", "kinds", "seeds"  # keys with labels
_CROWD = 1000  # members: too many to look into
_NO_GAP = Fraction(0)


def record(
    origin: Origin, objective: Objective, results: Sequence[Found], title: str, note: str = ""
) -> Record:
    entries = [x for cutout, own in cutouts(results) for x in _entries(cutout, own)]
    name = origin.provenance.title
    return Record(name, title, note, origin.notes, terms(origin, objective), entries)


def terms(origin: Origin, objective: Objective) -> Terms:
    return Terms(
        objective.measure,
        objective.suffix(origin),
        objective.unit(origin),
        objective.noun(origin.weighted),
        origin.plainly_weighted,
        origin.reweight,
        origin.sides.names if origin.sides else ("vertices",),
        objective.roles,
    )


def limits(found: Found) -> Limits:
    question = found._question
    seeds = len(found._answer.seeds) or len(question.around)
    return Limits(question.min_size, question.max_size, seeds, question.hops)


def entry(found: Found) -> Entry:
    """Without what its graph must be asked for."""
    objective, answer, origin = found._objective, found._answer, found._origin
    totals = {objective.noun(origin.weighted): found._weight}
    if origin.costs:
        totals["cost"] = found._cost
    bounded = not (found.optimal or answer.finder)
    density, by_density = float(found.density), objective.measure == "density"
    return Entry(
        found.group,
        found.start,
        found.end,
        density,
        float(found.upper_bound if by_density else answer.upper_bound),
        density if by_density else float(answer.value),
        objective.text(answer) if answer.margin is None else f"about {density:.4g}",
        objective.gap(answer) if bounded else _NO_GAP,
        objective.limit(answer) if bounded else "",
        answer.finder and answer.finder.claim,
        answer.p_value,
        limits(found),
        found._sizes,
        totals,
        {},
    )


def _entries(cutout: Cutout, results: Sequence[Found]) -> list[Entry]:
    origin = cutout.origin
    entries = [entry(found)._replace(seeds=found.seeds or {}) for found in results]
    if not isinstance(origin, Here):  # its edges are on a cluster, which may be gone
        labels = (Members(origin.labels[found._answer.vertices]) for found in results)
        return [x._replace(members=own) for x, own in zip(entries, labels, strict=True)]

    def links(i: int) -> Any:
        return cutout.links[i]

    def counted(i: int, members: Members, own: Figures) -> Entry:
        if own.plain_edges is not None:
            entries[i].totals["plain edges"] = own.plain_edges
        if own.plain_weight and origin.plainly_weighted:
            entries[i].totals["plain weight"] = own.plain_weight
        chance = Chance(*own[:3]) if entries[i].density and results[i].margin is None else None
        return entries[i]._replace(members=members, chance=chance, links=partial(links, i))

    return [*map(counted, range(len(entries)), cutout.members(), figures(cutout, results))]


def summary(found: Found) -> Facts:
    shown = record(found._origin, found._objective, [found], "")
    more = {"algorithm": f"{found.algorithm}, {found.seconds:.3g} s", "passes": found.passes}
    more |= {"core": found.core, "hint": hint(found)}
    rows = facts(shown.entries[0], shown.terms, _graph_sizes(found._origin))
    return [*rows, *((name, str(text)) for name, text in more.items() if text is not None)]


def hint(found: Found) -> str | None:
    """Where a size limit would give something more useful."""
    question, origin, size = found._question, found._origin, len(found._answer.vertices)
    if question.limited or found._answer.finder or not question.allows("max_size"):
        return None
    if not (isinstance(origin, Here) and found.density):
        return None
    if size >= _CROWD:
        return f"{option('max_size', 50)} finds a group that is small enough to look into"
    if size == 2 and origin.weighted and sum(_graph_sizes(origin)) > 10:
        return f"this is one heavy edge; {option('min_size', 10)} finds a larger group"
    return None


def _graph_sizes(origin: Origin) -> list[int]:
    """Of each side."""
    whole = network_of(origin.graph) if isinstance(origin, Here) else origin
    borders = [0, *(whole.sides.borders if whole.sides else ()), len(whole.labels)]
    return [stop - start for start, stop in pairwise(borders)]


def all_fields(results: Sequence[Found]) -> list[dict[str, Any]]:
    """With the figures for which a window would have to build its graph."""
    every: list[Any] = [*results]
    if results[1:] and isinstance(results[0]._origin, Here):
        every = [x for cutout, own in cutouts(results) for x in figures(cutout, own)]
    return [
        fields(found)
        | {name: float(x) for name in Figures._fields[1:] if (x := getattr(own, name)) is not None}
        for found, own in zip(results, every, strict=True)
    ]


def fields(found: Found) -> dict[str, Any]:
    question, sides = found._question, dict[str, Any]()
    if found.left is not None:
        sides.update(zip(SIDES, found._sides, strict=True))
    if found.sources is not None:
        sides.update(sources=found.sources, targets=found.targets)
    if found._sides[2:]:
        sides["kinds"] = {x.name: own for x, own in zip(found._parts, found._sides, strict=True)}
    start, end = (x.isoformat() if hasattr(x, "isoformat") else x for x in (found.start, found.end))
    seeds = [{"label": x, "weight": float(weight)} for x, weight in (found.seeds or {}).items()]
    return given(
        start=start,
        end=end,
        algorithm=found.algorithm,
        group=found.group,
        density=float(found.density),
        **found._objective.fields(found._answer),
        upper_bound=float(found.upper_bound),
        optimal=found.optimal,
        p_value=found.p_value,
        margin=found.margin,
        vertices=found.vertices,
        **sides,
        seconds=found.seconds,
        passes=found.passes,
        core=found.core,
        min_size=question.min_size,
        max_size=question.max_size,
        hops=question.hops or None,
        seeds=seeds or None,
    )


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def with_notes(values: dict[str, Any], notes: Sequence[str]) -> dict[str, Any]:
    return values | {"notes": [*map(as_flags, notes)]}
