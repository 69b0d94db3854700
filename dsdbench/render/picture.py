"""Figures of one answer, of groups, of a decomposition and of what happened in time."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from dsdbench import numbers
from dsdbench.kernels.jit import Array
from dsdbench.render import summary
from dsdbench.render.drawing import draw
from dsdbench.render.portrait import Portrait
from dsdbench.render.record import Activity, Curve, Record
from dsdbench.render.style import COLOURS, Picture, styled
from dsdbench.text import shortened

_PANELS, _ACROSS = 6, 3  # groups that are drawn, in all and in a row
_BARS = 30  # more groups than this are shown as one outline


@styled()
def plot_answer(record: Record, peeling: Curve | None) -> Figure:
    (entry,), terms = record.entries, record.terms
    value = f"{terms.measure} {numbers.rounded(entry.number)}{terms.suffix}"
    title, size = f"{value}, {summary.quality(entry)}", summary.size(entry, terms)
    if peeling is None:
        axes = (figure := _sheet((7, 6.5), record.name, title)).subplots()
        axes.set_title(f"{size}, and the pairs that share a hyperedge")
    else:
        left, axes = (figure := _sheet((10, 4.8), record.name, title)).subplots(1, 2)
        _peeling(left, peeling, record)
        axes.set_title(f"The subgraph found: {size}")
    draw(axes, Portrait.of(entry, terms))
    return figure


@styled()
def plot_groups(record: Record) -> Figure:
    drawn = record.entries[:_PANELS]
    rows, across = math.ceil(len(drawn) / _ACROSS), min(_ACROSS, max(1, len(drawn)))
    figure = _sheet((max(8, 4.2 * across), 2.6 + 3.9 * rows), record.name, record.title)
    grid = figure.add_gridspec(1 + rows, across, height_ratios=[1] + [1.9] * rows)
    figure.set_layout_engine("constrained", w_pad=0.15)
    _ranking(figure.add_subplot(grid[0, :]), record)
    for i, entry in enumerate(drawn):
        axes = figure.add_subplot(grid[1 + i // across, i % across])
        size, density = summary.size(entry, record.terms), numbers.rounded(entry.density)
        axes.set_title(f"Group {entry.rank}: {size}, density {density}")
        draw(axes, Portrait.of(entry, record.terms))
    return figure


@styled()
def plot_levels(record: Record, values: Array, sizes: Array, costs: Array) -> Figure:
    """Each level has a value, a number of vertices and their cost."""
    axes = (figure := _sheet((7, 4.8), record.name, record.title)).subplots()
    axes.set(xlabel="vertices, densest level first", ylabel=record.terms.unit)
    if len(values):
        together, sizes = np.cumsum(values * costs) / np.cumsum(costs), np.cumsum(sizes)
        label = "density of the levels so far"
        axes.plot(sizes, together, "o-", color=COLOURS[1], markersize=3, label=label, zorder=3)
        borders = np.append(sizes[0] / 2, sizes)  # a logarithmic axis has no 0 to start from
        axes.stairs(values, borders, baseline=None, color=COLOURS[0], label="value of each vertex")
        _against_vertices(axes, sizes[-1], values[0])
    return figure


@styled()
def plot_timeline(record: Record, starts: Any, density: Array) -> Figure:
    """Of every window. The record's entries are marked."""
    axes = (figure := _sheet((10, 4), record.name, record.title)).subplots()
    starts = _against_time(axes, starts, "start of the window")
    axes.plot(
        starts, density, color=COLOURS[0], linewidth=1, marker="." if len(starts) < 99 else ""
    )
    for rank, entry in enumerate(record.entries[:_BARS], 1):
        span = [_naive(entry.start), _naive(entry.end)]
        axes.plot(span, [entry.density] * 2, "o-", color=COLOURS[1], markevery=[0])
        place = span[0], entry.density
        axes.annotate(str(rank), place, (0, 6), textcoords="offset points", ha="center")
    if record.entries:
        axes.lines[-1].set_label("the densest windows that do not overlap, and their length")
        axes.legend(loc="upper right")
    axes.set(ylabel=record.terms.unit, ylim=(0, 1.25 * density.max() or 1))
    return figure


@styled()
def plot_events(record: Record, activity: Activity) -> Figure:
    axes = (figure := _sheet((10, 4), record.name, record.title)).subplots()
    axes.plot(
        _against_time(axes, activity.starts, "time"), activity.rows, color=COLOURS[0], linewidth=1
    )
    for i, entry in enumerate(record.entries[:_BARS]):
        start, end = _naive(entry.start), _naive(entry.end)
        axes.axvspan(start, end, color=COLOURS[1], alpha=0.4)
        place = start + (end - start) / 2, 0.96 - 0.05 * (i % 3)
        axes.text(*place, str(entry.rank), transform=axes.get_xaxis_transform(), ha="center")
    axes.set(
        ylabel=f"rows in each of {len(activity.rows)} bins", ylim=(0, 1.2 * activity.rows.max())
    )
    return figure


def _against_time(axes: Axes, times: Any, label: str) -> Any:
    """The times as the axis takes them."""
    if times.dtype.kind == "M":
        label += f" ({times.tz})" if times.tz else ""
        axes.xaxis.set_major_locator(ticks := AutoDateLocator())
        axes.xaxis.set_major_formatter(ConciseDateFormatter(ticks))
    axes.set_xlabel(label)
    axes.grid()
    return _naive(times)


def _naive(time: Any) -> Any:
    return time.tz_localize(None) if hasattr(time, "tz") else time


def _sheet(size: tuple[float, float], name: str, title: str) -> Figure:
    figure = Picture(size)
    figure.suptitle(summary.titled(shortened(name, 50), title))
    return figure


def _against_vertices(axes: Axes, size: int, top: float) -> None:
    axes.set(xscale="log", ylim=(0, 1.3 * top or 1))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if size < 1000 else (1,)))
    axes.xaxis.set_major_formatter(lambda count, _: f"{count:,.0f}" if count >= 1 else "")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    axes.legend(loc="upper right")


def _peeling(axes: Axes, curve: Curve, record: Record) -> None:
    entry, counted = record.entries[0], "sources and targets" if record.terms.roles else "vertices"
    axes.set(title="Peeling, least degree first", xlabel=f"{counted} left", ylabel=curve.unit)
    if not len(curve.sizes):
        return
    axes.plot(curve.sizes, curve.densities, color=COLOURS[0], label="density of what is left")
    size = max(1, sum(entry.sizes))
    axes.plot(size, curve.own, "o", color=COLOURS[1], label=curve.label, zorder=3)
    if curve.bound is not None:
        label = "proven upper bound" + (" within the limits" if any(entry.limits[:3]) else "")
        axes.axhline(curve.bound, color="grey", linestyle=":", label=label)
    _against_vertices(axes, curve.sizes[-1], max(curve.bound or curve.own, curve.densities.max()))
    axes.invert_xaxis()


def _ranking(axes: Axes, record: Record) -> None:
    densities = [entry.density for entry in record.entries]
    if not densities:
        axes.text(0.5, 0.5, record.note, ha="center", va="center", wrap=True)
        axes.set_axis_off()
        return
    if len(densities) > _BARS:
        axes.stairs(densities, np.arange(len(densities) + 1) + 0.5, fill=True, color=COLOURS[0])
    else:
        bars = axes.bar(np.arange(len(densities)) + 1, densities, 0.6, color=COLOURS[0])
        axes.bar_label(bars, fmt="{:.4g}", size=8)
        axes.margins(y=0.15)
    axes.set(xlabel="group", ylabel=record.terms.unit, xlim=(0.4, len(densities) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
