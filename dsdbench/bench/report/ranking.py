"""Figures that rank contestants: the gap against time, and a performance profile."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dsdbench.bench.contestants.registry import split
from dsdbench.bench.records import Record
from dsdbench.bench.report import figures
from dsdbench.bench.report.comparison import accuracy, timing
from dsdbench.bench.report.figures import Drawing, Looks

_NEAR = 0.999  # of the optimum
_LEAST_GAP = 1e-4  # per cent


def _points(record: Record) -> dict[str, list[tuple[float, float]]]:
    """For each algorithm, the milliseconds and the gap in per cent at each of its options."""
    points: dict[str, list[tuple[float, float]]] = {}
    for method in sorted(record.methods, key=_option):
        share, timed = accuracy(record, method), timing(record, method)
        if share is not None and timed:
            gap = max(100 * float(1 - share), _LEAST_GAP * (share < 1))
            points.setdefault(split(method)[0], []).append((1e3 * timed.value, gap))
    return points


def _option(method: str) -> float:
    try:
        return float(split(method)[1] or 10)  # the default number of iterations
    except ValueError:
        return 0


def _gap_axis(axes: Axes, gaps: Sequence[float]) -> float:
    """A log scale has no zero, so optimal answers get a line below it. Returns its height."""
    powers = [math.log10(gap) for gap in gaps if gap] or [0]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    ticks, margin = 10.0 ** np.arange(low, high + 1), 10 ** (0.12 * (high - low))
    floor = ticks[0] / margin**2
    axes.set(yscale="log", ylabel="gap to the optimum (%)")
    axes.set_ylim(floor / margin**1.5, ticks[-1] * margin**0.5)
    axes.set_yticks([floor, *ticks], ["none", *(f"{tick:g}" for tick in ticks)])
    axes.set_yticks([], minor=True)
    axes.axhspan(floor / margin**1.5, floor * margin, color="#EEF5FA", zorder=0)
    return floor


def _name_ends(axes: Axes, record: Record, times: Any, gaps: Any, colour: str) -> None:
    """The least and the greatest ε, which are all that a panel has room for."""
    timed = (m for m in record.methods if timing(record, m) and split(m)[0] == "bahmani")
    options = sorted(map(_option, timed))
    for i in (-1, 0)[: len(options)]:
        upper = gaps[i] > gaps[-1 - i] or (gaps[0] == gaps[-1] and i)
        offset = 6 if upper else -10
        place, text = (times[i], gaps[i]), f"ε = {options[i]:g}"
        axes.annotate(
            text, place, (0, offset), textcoords="offset points", ha="center", size=7, color=colour
        )


def gap_against_time(records: Sequence[Record], looks: Looks) -> list[Drawing]:
    title, records = "Gap to the optimum against time", [r for r in records if _points(r)]
    if not records:
        return []
    note = "Median times. A line joins one algorithm's options, such as ε or iterations."
    figure, panels = figures.panels(title, records, note)
    names = list(dict.fromkeys(split(method)[0] for method in figures.methods_of(records)))
    curves = {}
    for axes, record in zip(panels, records, strict=True):
        points = _points(record)
        floor = _gap_axis(axes, [gap for row in points.values() for _, gap in row])
        for name, row in points.items():
            times, gaps = np.array(row).T
            style: dict[str, Any] = looks(name) | {"markerfacecolor": "none", "linestyle": "-"}
            (curves[name],) = axes.plot(times, np.maximum(gaps, floor), linewidth=0.8, **style)
            if name == "bahmani":
                _name_ends(axes, record, times, np.maximum(gaps, floor), style["color"])
        low, high = axes.dataLim.intervalx
        axes.set(xscale="log", xlabel="time (ms)", xlim=(low / 3, high * 2))
        figures.logarithmic(axes.xaxis, most=5)
        axes.grid()
    figures.shared_legend(figure, {name: curves[name] for name in names if name in curves})
    return [Drawing("accuracy", title, figure)]


def slowdowns(records: Sequence[Record], methods: Sequence[str], least: float) -> Any:
    """By graph and method, the time over the fastest's. Infinite below `least` of the optimum."""
    seconds = np.full((len(records), len(methods)), np.inf)
    for (i, j), _ in np.ndenumerate(seconds):
        share, timed = accuracy(records[i], methods[j]), timing(records[i], methods[j])
        if timed and share is not None and share >= least:
            seconds[i, j] = timed.value
    return seconds / seconds.min(axis=1, keepdims=True, initial=1e9)


def profile(records: Sequence[Record], looks: Looks) -> list[Drawing]:
    """Dolan and Moré's performance profile."""
    methods = [m for m in figures.methods_of(records) if all(m in r.methods for r in records)]
    methods = [m for m in methods if any(accuracy(r, m) is not None for r in records)]
    if not records or len(methods) < 2:
        return []
    title = f"Performance profile over {len(records)} graph{'s' if len(records) > 1 else ''}"
    note = "A curve gives the share of graphs on which a contestant is within that factor of the "
    figure = figures.begin(title, records, (9, 3.8), note + "fastest. Higher is better.")
    ratios = [slowdowns(records, methods, least) for least in (0, _NEAR)]
    end, curves = 2 * max(x[np.isfinite(x)].max(initial=1) for x in ratios), {}
    headings = "Time to any answer", f"Time to {_NEAR:.1%} of the optimum"
    for axes, table, heading in zip(figure.subplots(1, 2), ratios, headings, strict=True):
        for method, column in zip(methods, table.T, strict=True):
            steps = np.array([1, *np.unique(column[np.isfinite(column)]), end])
            shares = 100 * (column <= steps[:, None]).mean(axis=1)
            style = looks.apart(method) | {"markevery": slice(1, -1), "markerfacecolor": "none"}
            (curves[method],) = axes.step(steps, shares, where="post", markersize=4, **style)
        axes.set(title=heading, xscale="log", xlim=(0.9, end), ylim=(-3, 103))
        axes.set(xlabel="times the fastest", ylabel="% of the graphs")
        figures.logarithmic(axes.xaxis)
        axes.grid()
    figures.shared_legend(figure, curves)
    return [Drawing("profile", title, figure)]
