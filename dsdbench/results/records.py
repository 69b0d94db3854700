"""Answers as JSON."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from dsdbench.graph.network import SIDES
from dsdbench.results.cutout import Cutout
from dsdbench.spelling import as_flags

if TYPE_CHECKING:
    from dsdbench.results.result import Result


NAMING = "vertices", "left", "right", "sources", "targets", "kinds", "seeds"  # keys with labels


def cutout_json(cutout: Cutout) -> str:
    answers = [record(found) for found in cutout.results]
    whole = {"groups": answers, "local": cutout.local} if cutout.ranked else answers[0]
    return json.dumps(whole | {"notes": [*map(as_flags, cutout.origin.notes)]})


def record_json(found: Result) -> str:
    return json.dumps(record(found) | {"notes": [*map(as_flags, found._origin.notes)]})


def record(found: Result) -> dict[str, Any]:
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
        vertices=found.vertices,
        **sides,
        seconds=found.seconds,
        passes=found.passes,
        core=found.core,
        min_size=question.min_size,
        max_size=question.max_size,
        hops=question.hops or None,
        seeds=seeds or None,
        **({} if found.start is not None else _against_chance(found)),  # which would build a graph
    )


def _against_chance(found: Result) -> dict[str, float]:
    values = {
        x: getattr(found, x) for x in ("expected_weight", "lift", "plain_edges", "plain_weight")
    }
    return {name: float(value) for name, value in values.items() if value is not None}


def given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}
