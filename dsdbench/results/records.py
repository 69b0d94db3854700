"""Answers as JSON."""

import json
from typing import Any

from dsdbench.graph.network import SIDES
from dsdbench.results.finding import Finding, labels_of
from dsdbench.results.outcome import Outcome


def outcome_json(outcome: Outcome) -> str:
    answers = [record(found) for found in outcome.findings]
    return json.dumps({"groups": answers, "local": outcome.local} if outcome.ranked else answers[0])


def record(found: Finding) -> dict[str, Any]:
    answer, origin = found.answer, found.origin
    sides: dict[str, list[Any]] = {}
    if origin.sides:
        labels = [origin.labels[part.numbers].tolist() for part in found.parts]
        if not origin.doubled:
            sides.update(zip(SIDES, labels, strict=True))
        if answer.squared:
            sides.update(zip(("sources", "targets"), labels, strict=True))
    span: Any = found.span or (None, None)
    start, end = (x.isoformat() if hasattr(x, "isoformat") else x for x in span)
    return given(
        start=start,
        end=end,
        algorithm=found.algorithm,
        group=answer.group,
        density=float(found.density),
        fraction=None if answer.squared else str(answer.density),
        squared_density=str(answer.density) if answer.squared else None,
        upper_bound=float(found.upper_bound),
        squared_upper_bound=str(answer.upper_bound) if answer.squared else None,
        optimal=found.optimal,
        vertices=labels_of(origin, answer.vertices),
        **sides,
        seconds=found.seconds,
        passes=answer.passes,
        core=answer.core,
        clique=answer.clique,
        min_size=answer.limits and answer.limits.min_size,
        max_size=answer.limits and answer.limits.max_size,
        hops=(answer.limits and answer.limits.hops) or None,
        seeds=[{"label": x, "weight": float(weight)} for x, weight in found.seed_weights] or None,
    )


def given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}
