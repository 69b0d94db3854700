"""A record as one web page, which needs no network. `web/page.js` shows it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from dsdbench import numbers
from dsdbench.graph.amounts import whole_if_exact
from dsdbench.kernels.jit import Array
from dsdbench.render import summary
from dsdbench.render.portrait import Portrait, darkest, link_weight
from dsdbench.render.record import Activity, Entry, Record, Terms
from dsdbench.spelling import as_flags
from dsdbench.text import one_line

_LINKED = 20_000  # edges of a group whose page can list a member's neighbours
_WINDOW_LINKED = 2_000  # the same for a window or a level, of which a page has hundreds
_CELLS = 120  # along a side of a matrix
_DETAILED, _LATE_LINKED, _LATE_CELLS = 100, 300, 12  # the same for groups after the first
_DIGITS = 5  # at least, of a cell of a matrix
_POINTS = 2_000  # of a curve
Data = dict[str, Any]


def groups_page(record: Record) -> bytes:
    groups = [
        _group(x, record.terms, f"Group {x.rank:,}" if x.rank else "Subgraph", *_detail(i))
        for i, x in enumerate(record.entries)
    ]
    telling = any(x.p_value is not None for x in record.entries)
    return _page(record, groups, order="Most telling first" if telling else "Densest first")


def _detail(place: int) -> tuple[int, int]:
    """The edges and the cells of a matrix that a group may have, so that thousands stay light."""
    return (_LINKED, _CELLS) if place < _DETAILED else (_LATE_LINKED, _LATE_CELLS)


def levels_page(record: Record) -> bytes:
    entries = enumerate(record.entries, 1)
    groups = [_group(x, record.terms, f"Level {i:,}", _WINDOW_LINKED) for i, x in entries]
    for group, level in zip(groups, record.entries, strict=True):
        group["facts"] = [("value", level.value), ("size", group["size"])]
    return _page(record, groups)


def nested_page(record: Record, titles: list[str], parents: list[int | None]) -> bytes:
    groups = [
        _group(entry, record.terms, title, _WINDOW_LINKED) | {"parent": parent}
        for entry, title, parent in zip(record.entries, titles, parents, strict=True)
    ]
    return _page(record, groups, order="Largest first", nested=True)


def timeline_page(
    record: Record,
    density: Array,
    places: list[int],
    top: list[int],
    ticks: dict[int, Any],
    before: Sequence[Sequence[list[Any]]] | None,
) -> bytes:
    """`density` is that of every window, and the entries are those at some `places`.

    `top` are the places of those to list, and `ticks` the starts of some. To tell who joined and
    left, `before` has the labels on each side of the window before each entry.
    """
    groups = _spans(record, _WINDOW_LINKED)
    for i, (group, entry) in enumerate(zip(groups, record.entries, strict=True)):
        group["place"] = places[i]
        if before is not None:
            sides = np.repeat(range(len(entry.sizes)), entry.sizes).tolist()
            now = [*zip(sides, group["labels"], strict=True)]
            then = [(side, str(x)) for side, labels in enumerate(before[i]) for x in labels]
            group["joined"], group["left"] = sorted({*now} - {*then}), sorted({*then} - {*now})
    listed, remark = [*map(places.index, top)], "Without the windows that overlap a denser one"
    return _page(record, groups, listed=listed, time=_time(density, ticks), remark=remark)


def events_page(record: Record, activity: Activity, rows: Sequence[Sequence[Array]]) -> bytes:
    """`rows` are those of each entry's members before its span, within it and after it."""
    groups = _spans(record, _LINKED)
    for group, (first, last), own in zip(groups, activity.spans, rows, strict=True):
        group |= {"place": first, "stop": last, "activity": [*map(_short, own)]}
    starts = activity.starts
    if starts.dtype.kind == "M":
        starts = starts.floor(
            "D" if (starts[-1] - starts[0]).days > 9 else "s",
            ambiguous=False,
            nonexistent="shift_forward",
        )
    time = _time(activity.rows, dict(enumerate(starts.tolist()))) | {
        "spans": "All rows, against time"
    }
    telling = any(x.p_value is not None for x in record.entries)
    return _page(
        record,
        groups,
        order="Most telling first" if telling else "In the order of time",
        time=time,
        activity="rows",
    )


def _spans(record: Record, linked: int) -> list[Data]:
    ends = [time for x in record.entries for time in (x.start, x.end)]
    times = summary.moments(*ends) if ends else []
    return [
        _group(entry, record.terms, f"{start} to {end}", linked) | {"start": start}
        for entry, start, end in zip(record.entries, times[::2], times[1::2], strict=True)
    ]


def _time(values: Array, ticks: dict[int, Any]) -> Data:
    """A curve, which keeps its peaks."""
    firsts = np.unique(np.linspace(0, len(values), _POINTS, endpoint=False).astype(int))
    return {
        "steps": len(values),
        "curve": [*zip(firsts.tolist(), _short(np.maximum.reduceat(values, firsts)), strict=True)],
        "ticks": [*zip(ticks, summary.moments(*ticks.values()), strict=True)],
    }


def _page(record: Record, groups: list[Data], **more: Any) -> bytes:
    terms, sides = record.terms, [*map(one_line, record.terms.sides)]
    data = {"groups": groups, "listed": [*range(len(groups))], "order": "Densest first"} | more
    data |= {"sides": sides, "roles": terms.roles or sides, "links": link_weight(terms)}
    data["measure"] = link_weight(terms) if terms.noun == "weight" else terms.noun
    data["cells"] = _CELLS
    data["plain"] = terms.reweight and numbers.weight_name(terms.weighted)
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "web")
    templates = jinja2.Environment(loader=loader, autoescape=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = templates.get_template("page.html").render(
        title=summary.titled(record.name, record.title),
        note=as_flags(record.note),
        notes=[*map(as_flags, record.notes)],
        data=data,
    )
    return page.encode(errors="backslashreplace")


def _group(entry: Entry, terms: Terms, title: str, linked: int, bands: int = _CELLS) -> Data:
    """What page.js knows of a group. Its size is bounded but for the list of members."""
    assert entry.members is not None
    portrait, (labels, strength, plain) = Portrait.of(entry, terms), entry.members
    group = {
        "title": title,
        "density": entry.density,
        "rounded": numbers.rounded(entry.density),
        "size": summary.size(entry, terms),
        "facts": summary.measures(entry, terms),
        "sizes": entry.sizes,
        "labels": [*map(str, labels.tolist())],
        "degrees": _short(strength),
        "plain": _short(plain),
    }
    sizes, members, weights, plain = portrait.links
    if len(members) <= 2 * linked:
        group["links"] = [_short(x) for x in (sizes, members, weights, plain)]
    group["sparse"] = "links" in group and portrait.sparse
    if "links" not in group or not (sizes is None or group["sparse"]):  # or the page makes it
        cells = np.flatnonzero(matrix := portrait.matrix(bands))
        group["matrix"] = {
            "shape": matrix.shape,
            "darkest": darkest(matrix),
            "cells": cells.tolist(),
            "values": _short(_shown(matrix.flat[cells])),
        }
    return group


def _shown(values: Any) -> Any:
    """Without the digits that nobody sees, which would be a quarter of the page."""
    places = _DIGITS - math.floor(math.log10(values.min(initial=1)))
    return values.round(places) if places < 20 and values.max(initial=0) < 1e15 else values


def _short(values: Any) -> Any:
    """As JSON is to have them."""
    if values is None:
        return None
    return (whole_if_exact(values) if values.dtype.kind == "f" else values).tolist()
