"""`--plot` as one web page, which needs no network."""

from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from dsdbench.files import write_text
from dsdbench.results import numbers, summary
from dsdbench.results.outcome import Outcome
from dsdbench.results.portrait import Portrait, darkest, portraits
from dsdbench.text import one_line

_NETWORK = 60  # members of a group that is drawn as a network
_LINKED = 20_000  # edges of a group whose page can list a member's neighbours
_CELLS = 120  # along a side of a matrix


def write_page(outcome: Outcome, name: str, path: Path) -> None:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "web")
    templates = jinja2.Environment(loader=loader, autoescape=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    title, note = "the subgraph found", ""
    if outcome.ranked:
        title = summary.ranking_title(outcome.findings, outcome.local)
        note = summary.ranking_note(outcome.findings, outcome.local)
    sides = outcome.origin.sides
    data = {
        "sides": sides and [one_line(side) for side in sides.names],
        "measure": summary.weight_name(outcome.origin),
        "groups": [_group(portrait, outcome.ranked) for portrait in portraits(outcome)],
    }
    page = templates.get_template("page.html")
    write_text(path, page.render(title=f"{one_line(name)}: {title}", note=note, data=data))


def _group(portrait: Portrait, ranked: bool) -> dict[str, Any]:
    """What page.js knows of a group. Its size is bounded but for the list of members."""
    found = portrait.found
    group = {
        "title": f"Group {found.answer.group:,}" if ranked else "Subgraph",
        "density": float(found.density),
        "rounded": numbers.rounded(found.density),
        "size": summary.size(found),
        "facts": summary.measures(found),
        "names": portrait.names,
        "degrees": _short(portrait.degrees),
        "border": portrait.axes[1].start,
    }
    small = len(portrait.names) <= _NETWORK
    if small or len(portrait.tails) <= _LINKED:
        size = max(1, len(portrait.names))
        pairs, rows = np.unique(portrait.tails * size + portrait.heads, return_inverse=True)
        weights = _short(np.bincount(rows, portrait.weights))
        group["edges"] = [
            [*divmod(x, size), w] for x, w in zip(pairs.tolist(), weights, strict=True)
        ]
    if not small:
        matrix = portrait.matrix(_CELLS)
        cells = np.flatnonzero(matrix)
        group["matrix"] = {
            "shape": matrix.shape,
            "darkest": darkest(matrix),
            "cells": cells.tolist(),
            "values": _short(matrix.flat[cells]),
        }
    return group


def _short(values: Any) -> list[int | float]:
    return [int(x) if x.is_integer() else float(f"{x:.10g}") for x in map(float, values)]
