"""Figures of one answer, of the top groups, of a decomposition and of a timeline."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from dsdbench.algorithms.greedy import rounds
from dsdbench.algorithms.problem import Levels
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import network_of
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.results import numbers, summary
from dsdbench.results.drawing import draw
from dsdbench.results.finding import Finding, whole_graph
from dsdbench.results.outcome import Outcome
from dsdbench.results.portrait import portrait_of
from dsdbench.results.style import COLOURS, Picture, styled
from dsdbench.text import shortened

_POINTS = 2000  # of a curve
_PANELS, _ACROSS = 6, 3  # groups that are drawn, in all and in a row
_BARS = 30  # more groups than this are shown as one outline


def plot(outcome: Outcome) -> Figure:
    network = network_of(whole_graph(outcome.origin, "a plot"))
    with styled():
        return (
            _groups(network, outcome) if outcome.ranked else _answer(network, outcome.findings[0])
        )


def plot_levels(network: Network, levels: Levels) -> Figure:
    with styled():
        count = numbers.counted(len(levels.values), "level", "levels")
        figure = _sheet((7, 4.8), network.title, f"the dense decomposition, in {count}")
        axes = figure.subplots()
        axes.set(xlabel="vertices, densest level first", ylabel=_unit(network))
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


def _unit(network: Network) -> str:
    what = numbers.weight_name(network.weighted)
    if network.reading.directed:
        return f"{what} / √(sources × targets)"
    return f"{what} per {'unit of cost' if network.costs else 'vertex'}"


def _costs(network: Network) -> Array:
    if network.costs is None:
        return np.ones(network.size)
    return network.costs.scaled.units * float(network.costs.scaled.unit)


def _against_vertices(axes: Axes, size: int, top: float) -> None:
    axes.set(xscale="log", ylim=(0, 1.3 * top or 1))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if size < 1000 else (1,)))
    axes.xaxis.set_major_formatter(lambda count, _: f"{count:,.0f}" if count >= 1 else "")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    axes.legend(loc="upper right")


def _answer(network: Network, found: Finding) -> Figure:
    per = summary.per_vertex(found)
    title = f"density {numbers.rounded(found.density)}{per}, {summary.quality(found)}"
    figure = _sheet((10, 4.8), network.title, title)
    left, right = figure.subplots(1, 2)
    counted = "sources and targets" if network.reading.directed else "vertices"
    left.set(title="Peeling, least degree first", xlabel=f"{counted} left", ylabel=_unit(network))
    if network.size:
        _peeling(left, network, found)
    right.set_title(f"The subgraph found: {summary.size(found)}")
    draw(right, portrait_of(found))
    return figure


def _peeling(axes: Axes, network: Network, found: Finding) -> None:
    first, n = next(rounds(Subgraph.of(network))), network.size
    order = first.order[::-1]
    weight = np.cumsum(first.taken[::-1]) * float(network.unit / first.unit)
    if network.sides and network.reading.directed:
        sources = np.cumsum(order < network.sides.left)
        density = weight / np.sqrt(np.maximum(1, sources * (np.arange(1, n + 1) - sources)))
    else:
        density = weight / np.cumsum(_costs(network)[order])
    left = np.geomspace(1, n, _POINTS).round().astype(int)
    left = np.unique(np.append(left, density.argmax() + 1))
    axes.plot(left, density[left - 1], color=COLOURS[0], label="density of what is left")
    if found.answer.clique:  # the curve counts edges, so the mark must, and there is no bound
        own = top = float(network.density_of(found.answer.vertices))
        label = f"densest by {found.measure}"
    else:
        own, top = float(found.density), float(found.upper_bound)
        label = f"found by {found.algorithm}"
    axes.plot(max(1, len(found.answer.vertices)), own, "o", color=COLOURS[1], label=label, zorder=3)
    if not found.answer.clique:
        label = "proven upper bound" + (" within the limits" if found.answer.limits else "")
        axes.axhline(top, color="grey", linestyle=":", label=label)
    _against_vertices(axes, n, max(top, density.max()))
    axes.invert_xaxis()


def _groups(network: Network, outcome: Outcome) -> Figure:
    drawn = [*map(portrait_of, outcome.findings[:_PANELS])]
    rows, across = math.ceil(len(drawn) / _ACROSS), min(_ACROSS, max(1, len(drawn)))
    title = summary.ranking_title(outcome.findings, outcome.local)
    figure = _sheet((max(8, 4.2 * across), 2.6 + 3.9 * rows), network.title, title)
    grid = figure.add_gridspec(1 + rows, across, height_ratios=[1] + [1.9] * rows)
    figure.set_layout_engine("constrained", w_pad=0.15)
    _ranking(figure.add_subplot(grid[0, :]), network, outcome)
    for i, portrait in enumerate(drawn):
        axes, found = figure.add_subplot(grid[1 + i // across, i % across]), portrait.found
        density = numbers.rounded(found.density)
        axes.set_title(f"Group {found.answer.group}: {summary.size(found)}, density {density}")
        draw(axes, portrait)
    return figure


def _ranking(axes: Axes, network: Network, outcome: Outcome) -> None:
    densities = [float(found.density) for found in outcome.findings]
    if not densities:
        axes.text(0.5, 0.5, outcome.note, ha="center", va="center")
        axes.set_axis_off()
        return
    if len(densities) > _BARS:
        axes.stairs(densities, np.arange(len(densities) + 1) + 0.5, fill=True, color=COLOURS[0])
    else:
        bars = axes.bar(np.arange(len(densities)) + 1, densities, 0.6, color=COLOURS[0])
        axes.bar_label(bars, fmt="{:.4g}", size=8)
        axes.margins(y=0.15)
    unit = summary.per_vertex(outcome.findings[0]).strip() or _unit(network)
    axes.set(xlabel="group", ylabel=unit, xlim=(0.4, len(densities) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def _levels(axes: Axes, network: Network, levels: Levels) -> None:
    values, sizes = np.array(levels.values, float), np.cumsum(np.bincount(levels.level))
    costs = np.bincount(levels.level, _costs(network))
    together = np.cumsum(values * costs) / np.cumsum(costs)
    label = "density of the levels so far"
    axes.plot(sizes, together, color=COLOURS[1], marker="o", markersize=3, label=label, zorder=3)
    borders = np.append(sizes[0] / 2, sizes)  # a logarithmic axis has no 0 to start from
    axes.stairs(values, borders, baseline=None, color=COLOURS[0], label="value of each vertex")
    _against_vertices(axes, network.size, values[0])
