"""Groups or windows as one web page, which needs no network."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2
import numpy as np

from dsdbench import numbers
from dsdbench.graph.csr import network_of
from dsdbench.kernels.jit import Array
from dsdbench.results import summary
from dsdbench.results.cutout import Cutout
from dsdbench.results.origins import at_hand
from dsdbench.results.portrait import darkest, portrait_of
from dsdbench.spelling import as_flags
from dsdbench.text import one_line

if TYPE_CHECKING:
    from dsdbench.results.result import Result

_LINKED = 20_000  # edges of a group whose page can list a member's neighbours
_WINDOW_LINKED = 2_000  # the same for a window, of which a page has hundreds
_CELLS = 120  # along a side of a matrix
_POINTS = 2_000  # of a curve


class Window(NamedTuple):
    place: int  # among all windows
    found: Result
    before: Result | None  # in the window before it


def cutout_page(cutout: Cutout) -> bytes:
    name, title = (
        network_of(at_hand(cutout.origin, "a page").graph).provenance.title,
        "the subgraph found",
    )
    if cutout.ranked:
        title = summary.ranking_title(cutout.results, cutout.local)
    groups = [
        _group(found, f"Group {found.group:,}" if cutout.ranked else "Subgraph", _LINKED)
        for found in cutout.results
    ]
    data: dict[str, Any] = {"groups": groups, "listed": [*range(len(groups))]}
    data["refined"] = cutout.objective.question.refine
    return _page(
        summary.titled(name, title),
        cutout.note or "",
        cutout.results,
        data | {"notes": [*map(as_flags, cutout.origin.notes)]},
    )


def levels_page(name: str, levels: Sequence[Result], count: int) -> bytes:
    """Each of the first `levels` has its value for a density. `count` is that of all."""
    groups = [_group(x, f"Level {i:,}", _WINDOW_LINKED) for i, x in enumerate(levels, 1)]
    for group, level in zip(groups, levels, strict=True):
        group["facts"] = [("value", numbers.with_fraction(level.density)), ("size", group["size"])]
    note = "A level's value counts its edges to earlier levels too. Only those within it are drawn."
    note += f" This page holds the first {len(levels):,}." * (len(levels) < count)
    title = summary.titled(
        name, f"the dense decomposition, in {numbers.counted(count, 'level', 'levels')}"
    )
    return _page(title, note, levels, {"groups": groups, "listed": [*range(len(groups))]})


def timeline_page(
    name: str,
    density: Array,
    windows: Sequence[Window],
    top: list[int],
    ticks: dict[int, Any],
    changes: bool,
) -> bytes:
    """`density` is that of every window, `top` are the places of those to list, and `ticks` the
    starts of some. With `changes`, it tells who joined and left each window."""
    times = summary.moments(*(time for x in windows for time in (x.found.start, x.found.end)))
    groups = [
        _group(x.found, f"{start} to {end}", _WINDOW_LINKED)
        | (_changes(x) if changes else {})
        | {"start": start, "place": x.place}
        for x, start, end in zip(windows, times[::2], times[1::2], strict=True)
    ]
    firsts = np.unique(np.linspace(0, len(density), _POINTS, endpoint=False).astype(int))
    places = [window.place for window in windows]
    data = {"groups": groups, "listed": [*map(places.index, top)], "windows": len(density)}
    data["curve"] = [
        *zip(firsts.tolist(), _short(np.maximum.reduceat(density, firsts)), strict=True)
    ]
    data["ticks"] = [*zip(ticks, summary.moments(*ticks.values()), strict=True)]
    count = numbers.counted(len(density), "window", "windows")
    note = "A window holds its start, and not its end. Click the curve to pick one, or use ← and →."
    if len(windows) < len(density):
        which = "the densest of each stretch of time" if changes else "the densest"
        note += f" This page holds {len(windows):,} of them: {which}."
    title = summary.titled(name, f"the densest subgraph of each of {count}")
    return _page(title, note, [window.found for window in windows], data)


def _changes(window: Window) -> dict[str, Any]:
    now, before = (_keys(found) if found else {} for found in (window.found, window.before))
    joined, left = ([key for key in x if key not in y] for x, y in ((now, before), (before, now)))
    return {"joined": joined, "left": left}


def _keys(found: Result) -> dict[tuple[int, str], None]:
    """Each member's side and name."""
    sides = enumerate(found._origin.labels[part.numbers].tolist() for part in found._parts)
    return {(side, str(label)): None for side, labels in sides for label in labels}


def _page(title: str, note: str, results: Sequence[Result], data: dict[str, Any]) -> bytes:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "web")
    templates = jinja2.Environment(loader=loader, autoescape=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    for first in results[:1]:
        sides = [one_line(part.name) for part in first._parts] if len(first._parts) == 2 else None
        roles, links = first._objective.roles or sides, numbers.weight_name(first._origin.weighted)
        data |= {"sides": sides, "roles": roles, "measure": summary.noun(first), "links": links}
        data.setdefault("notes", [*map(as_flags, first._origin.notes)])
    page = templates.get_template("page.html").render(title=title, note=note, data=data)
    return page.encode(errors="backslashreplace")


def _group(found: Result, title: str, linked: int) -> dict[str, Any]:
    """What page.js knows of a group. Its size is bounded but for the list of members."""
    portrait = portrait_of(found)
    group = {
        "title": title,
        "density": float(found.density),
        "rounded": numbers.rounded(found.density),
        "size": summary.size(found),
        "facts": summary.measures(found),
        "names": portrait.names,
        "degrees": _short(portrait.degrees),
        "border": portrait.axes[1].start,
    }
    size = max(1, len(portrait.names))
    pairs, rows = np.unique(portrait.tails * size + portrait.heads, return_inverse=True)
    if len(pairs) <= linked:
        weights = _short(np.bincount(rows, portrait.weights))
        group["edges"] = [
            [*divmod(x, size), w] for x, w in zip(pairs.tolist(), weights, strict=True)
        ]
    if not portrait.sparse:
        matrix = portrait.matrix(_CELLS)
        cells = np.flatnonzero(matrix)
        group["matrix"] = {
            "shape": matrix.shape,
            "darkest": darkest(matrix),
            "cells": cells.tolist(),
            "values": _short(matrix.flat[cells], 4),
        }
    return group


def _short(values: Any, digits: int = 10) -> list[int | float]:
    return [int(x) if x.is_integer() else float(f"{x:.{digits}g}") for x in map(float, values)]
