"""`--plot` as an image: of one answer, of the top groups, or of a decomposition."""

import math
from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from dsdbench.algorithms.greedy import rounds
from dsdbench.algorithms.problem import Levels
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.results import numbers, summary
from dsdbench.results.drawing import draw
from dsdbench.results.finding import Finding
from dsdbench.results.outcome import Outcome
from dsdbench.results.portrait import portraits
from dsdbench.results.style import COLOURS, save, styled
from dsdbench.text import one_line, shortened

_POINTS = 2000  # of a curve
_PANELS, _ACROSS = 6, 3  # groups that are drawn, in all and in a row
_BARS = 30  # more groups than this are shown as one outline


def plot(network: Network, outcome: Outcome, name: str, path: Path) -> None:
    with styled():
        figure = (_groups if outcome.ranked else _answer)(network, outcome, _title(name))
        save(figure, path)


def plot_levels(network: Network, levels: Levels, name: str, path: Path) -> None:
    with styled():
        figure = Figure((7, 4.8))
        count = numbers.counted(len(levels.values), "level", "levels")
        figure.suptitle(f"{_title(name)}: the dense decomposition, in {count}")
        axes = figure.subplots()
        axes.set(xlabel="vertices, densest level first", ylabel=_unit(network))
        if network.size:
            _levels(axes, network, levels)
        save(figure, path)


def _title(name: str) -> str:
    return shortened(one_line(name), 50)


def _unit(network: Network) -> str:
    what = "weight" if network.weighted else "edges"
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


def _answer(network: Network, outcome: Outcome, name: str) -> Figure:
    figure, portrait = Figure((10, 4.8)), next(portraits(outcome))
    found = portrait.found
    figure.suptitle(f"{name}: density {numbers.rounded(found.density)}, {summary.quality(found)}")
    left, right = figure.subplots(1, 2)
    counted = "sources and targets" if network.reading.directed else "vertices"
    left.set(title="Peeling, least degree first", xlabel=f"{counted} left", ylabel=_unit(network))
    if network.size:
        _peeling(left, network, found)
    right.set_title(f"The subgraph found: {summary.size(found)}")
    draw(right, portrait)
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
    size, label = max(1, len(found.answer.vertices)), f"found by {found.algorithm}"
    axes.plot(size, float(found.density), "o", color=COLOURS[1], label=label, zorder=3)
    axes.axhline(float(found.upper_bound), color="grey", linestyle=":", label="proven upper bound")
    _against_vertices(axes, n, float(found.upper_bound))
    axes.invert_xaxis()


def _groups(network: Network, outcome: Outcome, name: str) -> Figure:
    drawn = list(islice(portraits(outcome), _PANELS))
    rows, across = math.ceil(len(drawn) / _ACROSS), min(_ACROSS, max(1, len(drawn)))
    figure = Figure((max(8, 4.2 * across), 2.6 + 3.9 * rows))
    figure.suptitle(f"{name}: {summary.ranking_title(outcome.findings, outcome.local)}")
    grid = figure.add_gridspec(1 + rows, across, height_ratios=[1] + [1.9] * rows)
    _ranking(figure.add_subplot(grid[0, :]), network, outcome)
    for i, portrait in enumerate(drawn):
        axes, found = figure.add_subplot(grid[1 + i // across, i % across]), portrait.found
        density = numbers.rounded(found.density)
        axes.set_title(f"Group {i + 1}: {summary.size(found)}, density {density}")
        draw(axes, portrait)
    return figure


def _ranking(axes: Axes, network: Network, outcome: Outcome) -> None:
    densities = [float(found.density) for found in outcome.findings]
    if not densities:
        axes.text(0.5, 0.5, summary.ranking_note([], outcome.local), ha="center", va="center")
        axes.set_axis_off()
        return
    if len(densities) > _BARS:
        axes.stairs(densities, np.arange(len(densities) + 1) + 0.5, fill=True, color=COLOURS[0])
    else:
        bars = axes.bar(np.arange(len(densities)) + 1, densities, 0.6, color=COLOURS[0])
        axes.bar_label(bars, fmt="{:.4g}", size=8)
        axes.margins(y=0.15)
    axes.set(xlabel="group", ylabel=_unit(network), xlim=(0.4, len(densities) + 0.6))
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
