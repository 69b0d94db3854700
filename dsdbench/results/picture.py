"""Figures of one answer, of the top groups, of a decomposition and of a timeline."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from dsdbench import numbers
from dsdbench.algorithms.greedy import rounds
from dsdbench.engine.levels import Levels
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import network_of
from dsdbench.graph.network import Network
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.question import Question
from dsdbench.results import summary
from dsdbench.results.cutout import Cutout
from dsdbench.results.drawing import draw
from dsdbench.results.origins import at_hand
from dsdbench.results.portrait import portrait_of
from dsdbench.results.style import COLOURS, Picture, styled
from dsdbench.text import shortened

if TYPE_CHECKING:
    from dsdbench.results.result import Result

_POINTS = 2000  # of a curve
_PANELS, _ACROSS = 6, 3  # groups that are drawn, in all and in a row
_BARS = 30  # more groups than this are shown as one outline


def plot_answer(found: Result) -> Figure:
    with styled():
        return _answer(network_of(at_hand(found._origin, "a plot").graph), found)


def plot_groups(cutout: Cutout) -> Figure:
    with styled():
        return _groups(network_of(at_hand(cutout.origin, "a plot").graph), cutout)


def plot_levels(network: Network, levels: Levels, unit: str) -> Figure:
    with styled():
        count = numbers.counted(len(levels.values), "level", "levels")
        figure = _sheet((7, 4.8), network.provenance.title, f"the dense decomposition, in {count}")
        axes = figure.subplots()
        axes.set(xlabel="vertices, densest level first", ylabel=unit)
        if network.size:
            _levels(axes, network, levels)
        return figure


def plot_timeline(frame: Any, top: list[int], name: str, unit: str) -> Figure:
    """`frame` has a row for each window, and `top` are the places of those to mark."""
    with styled():
        count = numbers.counted(len(frame), "window", "windows")
        figure = _sheet((10, 4), name, f"the densest subgraph of each of {count}")
        axes, label, density = figure.subplots(), "start of the window", frame["density"].to_numpy()
        starts, ends = frame["start"], frame["end"]
        if starts.dtype.kind == "M":
            label += f" ({starts.dt.tz})" if starts.dt.tz else ""
            starts, ends = starts.dt.tz_localize(None), ends.dt.tz_localize(None)
            axes.xaxis.set_major_locator(ticks := AutoDateLocator())
            axes.xaxis.set_major_formatter(ConciseDateFormatter(ticks))
        axes.plot(starts, density, color=COLOURS[0], linewidth=1, marker="." * (len(frame) < 99))
        for rank, i in enumerate(top[:_BARS], 1):
            axes.plot([starts[i], ends[i]], [density[i]] * 2, "o-", color=COLOURS[1], markevery=[0])
            place = starts[i], density[i]
            axes.annotate(str(rank), place, (0, 6), textcoords="offset points", ha="center")
        if top:
            axes.lines[-1].set_label("the densest windows that do not overlap, and their length")
            axes.legend(loc="upper right")
        axes.set(xlabel=label, ylabel=unit, ylim=(0, 1.25 * density.max() or 1))
        axes.grid()
        return figure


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


def _answer(network: Network, found: Result) -> Figure:
    per = summary.suffix(found)
    value = numbers.rounded(found.density if found.surplus is None else found.surplus)
    title = f"{found._objective.measure} {value}{per}, {summary.quality(found)}"
    if "hyperedges" in network.words:  # which has no peeling by edges to show
        axes = (figure := _sheet((7, 6.5), network.provenance.title, title)).subplots()
        axes.set_title(f"{summary.size(found)}, and the pairs that share a hyperedge")
        draw(axes, portrait_of(found))
        return figure
    figure = _sheet((10, 4.8), network.provenance.title, title)
    left, right = figure.subplots(1, 2)
    objective = found._objective if found._objective.peels else objective_of(Question.of())
    counted = "sources and targets" if objective.roles else "vertices"
    left.set(
        title="Peeling, least degree first",
        xlabel=f"{counted} left",
        ylabel=objective.unit(network),
    )
    if network.size:
        _peeling(left, network, found, objective)
    right.set_title(f"The subgraph found: {summary.size(found)}")
    draw(right, portrait_of(found))
    return figure


def _peeling(axes: Axes, network: Network, found: Result, objective: Objective) -> None:
    """`objective` is the curve's. If the result has another, it is marked by the curve's."""
    first, n = next(rounds(Subgraph.of(network))), network.size
    order = first.order[::-1]
    weight = np.cumsum(first.taken[::-1]) * float(network.unit / first.unit)
    density = objective.curve(network, order, weight)
    left = np.geomspace(1, n, _POINTS).round().astype(int)
    left = np.unique(np.append(left, density.argmax() + 1))
    axes.plot(left, density[left - 1], color=COLOURS[0], label="density of what is left")
    if objective is not found._objective:
        vertices = at_hand(found._origin, "a plot").locate(found._answer.vertices)
        own = top = float(objective.value(network, vertices))
        label = f"the best by {summary.noun(found)}"
    else:
        own, top = float(found.density), float(found.upper_bound)
        label = f"found by {found.algorithm}"
    axes.plot(
        max(1, len(found._answer.vertices)), own, "o", color=COLOURS[1], label=label, zorder=3
    )
    if objective is found._objective:
        label = "proven upper bound" + (" within the limits" if found._question.limited else "")
        axes.axhline(top, color="grey", linestyle=":", label=label)
    _against_vertices(axes, n, max(top, density.max()))
    axes.invert_xaxis()


def _groups(network: Network, cutout: Cutout) -> Figure:
    drawn = [*map(portrait_of, cutout.results[:_PANELS])]
    rows, across = math.ceil(len(drawn) / _ACROSS), min(_ACROSS, max(1, len(drawn)))
    title = summary.ranking_title(cutout.results, cutout.local)
    figure = _sheet((max(8, 4.2 * across), 2.6 + 3.9 * rows), network.provenance.title, title)
    grid = figure.add_gridspec(1 + rows, across, height_ratios=[1] + [1.9] * rows)
    figure.set_layout_engine("constrained", w_pad=0.15)
    _ranking(figure.add_subplot(grid[0, :]), network, cutout)
    for i, portrait in enumerate(drawn):
        axes, found = figure.add_subplot(grid[1 + i // across, i % across]), portrait.found
        density = numbers.rounded(found.density)
        axes.set_title(f"Group {found.group}: {summary.size(found)}, density {density}")
        draw(axes, portrait)
    return figure


def _ranking(axes: Axes, network: Network, cutout: Cutout) -> None:
    densities = [float(found.density) for found in cutout.results]
    if not densities:
        axes.text(0.5, 0.5, cutout.note or "", ha="center", va="center")
        axes.set_axis_off()
        return
    if len(densities) > _BARS:
        axes.stairs(densities, np.arange(len(densities) + 1) + 0.5, fill=True, color=COLOURS[0])
    else:
        bars = axes.bar(np.arange(len(densities)) + 1, densities, 0.6, color=COLOURS[0])
        axes.bar_label(bars, fmt="{:.4g}", size=8)
        axes.margins(y=0.15)
    unit = cutout.objective.unit(network)
    axes.set(xlabel="group", ylabel=unit, xlim=(0.4, len(densities) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def _levels(axes: Axes, network: Network, levels: Levels) -> None:
    values, sizes = np.array(levels.values, float), np.cumsum(np.bincount(levels.level))
    costs = np.bincount(levels.level, network.float_costs())
    together = np.cumsum(values * costs) / np.cumsum(costs)
    label = "density of the levels so far"
    axes.plot(sizes, together, color=COLOURS[1], marker="o", markersize=3, label=label, zorder=3)
    borders = np.append(sizes[0] / 2, sizes)  # a logarithmic axis has no 0 to start from
    axes.stairs(values, borders, baseline=None, color=COLOURS[0], label="value of each vertex")
    _against_vertices(axes, network.size, values[0])
