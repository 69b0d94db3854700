"""Figures of one machine's records. Draw them inside `style.styled`."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator

from dsdbench.bench.contestants.registry import split
from dsdbench.bench.records import Record
from dsdbench.bench.report.comparison import depends_on_cores, method_name
from dsdbench.render.style import MARKERS, look
from dsdbench.text import one_line

_LINES = ("-", "--", ":", "-.")
# Where a logarithmic axis may have ticks in each decade, from the sparsest choice on.
_TICKS = ((1,), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), np.arange(1, 10, 0.5), np.arange(1, 10, 0.1))
_SPREAD = "Medians, with quartiles as bars and each sample as a dot."


@dataclass(frozen=True)
class Drawing:
    name: str  # of its files
    title: str
    figure: Figure


class Looks:
    """A contestant has one colour and marker in all figures. Its options differ in their lines."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._options: dict[str, list[str]] = {}
        for method in methods_of(records):
            self._options.setdefault(split(method)[0], []).append(method)

    def __call__(self, method: str) -> dict[str, Any]:
        options = self._options[name := split(method)[0]]
        line = _LINES[options.index(method) % len(_LINES)] if method in options else "-"
        return look([*self._options].index(name)) | {"linestyle": line}

    def apart(self, method: str) -> dict[str, Any]:
        """For lines that cross: each option of a contestant has its own shade and marker too."""
        options, style = self._options[split(method)[0]], self(method)
        if not (place := options.index(method)):
            return style
        towards, share = ("black", "white")[place % 2 == 0], 0.3 + 0.2 * (place > 2)
        shade = np.average([to_rgb(style["color"]), to_rgb(towards)], 0, [1 - share, share])
        return style | {"color": tuple(shade), "marker": MARKERS[-1 - (place - 1) % len(MARKERS)]}


def _short(text: str, most: int = 36) -> str:
    text = one_line(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 2 :]}"


def begin(title: str, records: Sequence[Record], size: tuple[float, float], note: str) -> Figure:
    figure = Figure(size)
    synthetic = [record.synthetic for record in records]
    mark = " (synthetic data)" if all(synthetic) else " (partly synthetic data)"
    mark *= any(synthetic) and "synthetic" not in title
    figure.suptitle(_short(title, 70) + mark, fontsize=10)
    footer = f"{note} Machine: {records[0].run.machine}."
    figure.supxlabel(textwrap.fill(footer, int(size[0] * 18)), fontsize=7, color="#444444")
    return figure


def logarithmic(axis: Any, most: int = 7) -> None:
    """Label an axis whose limits are set, with at least three ticks if it has room for them."""
    low, high = axis.get_view_interval()
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.log10(high) + 1)
    for steps in _TICKS:
        if len(ticks := [x for x in np.outer(decades, steps).flat if low <= x <= high]) >= 3:
            break
    axis.set_ticks(ticks[:: len(ticks) // most + 1])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _cores_axis(axes: Axes, cores: set[int]) -> None:
    axes.set_xscale("log", base=2)
    axes.set_xticks(sorted(cores), [str(count) for count in sorted(cores)])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set(xlabel="cores", xlim=(0.85, max(cores) / 0.85))
    axes.grid(axis="y")


def _curve(axes: Axes, cores: Sequence[int], samples: Sequence[Any], style: dict[str, Any]) -> Any:
    low, middle, high = np.array([np.quantile(row, (0.25, 0.5, 0.75)) for row in samples]).T
    for count, row in zip(cores, samples, strict=True):
        axes.plot([count] * len(row), row, ".", color=style["color"], alpha=0.25, markersize=3)
    bars = (middle - low, high - middle)
    return axes.errorbar(cores, middle, bars, capsize=3, markersize=4.5, linewidth=1.2, **style)


def _legend(axes: Axes, curves: dict[str, Any]) -> None:
    axes.legend(
        curves.values(), [f" {name}" for name in curves], loc="upper left", bbox_to_anchor=(1, 1)
    )


def time_against_cores(
    name: str, title: str, records: Sequence[Record], methods: Sequence[str], looks: Looks
) -> list[Drawing]:
    """A curve for each graph, or for each method if there are several."""
    series = [(r, m, rows) for r in records for m in methods if (rows := r.times(m))]
    if not any(len(rows) > 1 for _, _, rows in series):
        return []
    shown = [record for record, _, _ in series]
    figure = begin(title, shown, (6.4, 3.6), _SPREAD)
    axes = figure.subplots()
    curves = {}
    for index, (record, method, rows) in enumerate(series):
        samples = [1e3 * np.array(row.samples) for row in rows]
        label = _short(method_name(method) if len(methods) > 1 else record.label)
        curves[label + " " * index * (label in curves)] = _curve(
            axes,
            [row.cores for row in rows],
            samples,
            looks(method) if methods[1:] else look(index),
        )
    _cores_axis(axes, {row.cores for _, _, rows in series for row in rows})
    axes.set_ylabel("running time (ms)")
    low, high = axes.dataLim.intervaly
    if high > 20 * low > 0:
        axes.set_yscale("log")
        logarithmic(axes.yaxis)
    else:
        axes.set_ylim(0, 1.08 * high)
    _legend(axes, curves)
    return [Drawing(name, title, figure)]


def panels(title: str, records: Sequence[Record], note: str) -> tuple[Figure, list[Axes]]:
    across = min(3, len(records))
    down = math.ceil(len(records) / across)
    figure = begin(title, records, (2.7 * across + 2.6, 2.3 * down + 1.2), note)
    grid = [figure.add_subplot(down, across, i + 1) for i in range(len(records))]
    for axes, record in zip(grid, records, strict=True):
        axes.set_title(_short(record.label, 30), fontsize=9)
    return figure, grid


def shared_legend(figure: Figure, curves: dict[str, Any]) -> None:
    # A leading space, because Matplotlib hides a name that starts with an underscore.
    names = [f" {_short(method_name(method), 28)}" for method in curves]
    figure.legend(curves.values(), names, loc="outside right center")


def methods_of(records: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(method for record in records for method in record.methods))


def speed_up(records: Sequence[Record], looks: Looks) -> list[Drawing]:
    methods, title = methods_of(records), "Speed-up against cores"
    records = [r for r in records if any(map(r.scaling, methods))]
    if not records:
        return []
    unsteady = [m for m in methods if any(depends_on_cores(r, m) for r in records)]
    note = f" The answers of {', '.join(unsteady)} differ between cores." if unsteady else ""
    figure, grid = panels(title, records, _SPREAD + note)
    curves = {}
    for axes, record in zip(grid, records, strict=True):
        cores = {1}
        for method in methods:
            if rows := record.scaling(method):
                gains = [rows[0].value / np.array(row.samples) for row in rows]
                curves[method] = _curve(axes, [x.cores for x in rows], gains, looks.apart(method))
                cores.update(row.cores for row in rows)
        (ideal,) = axes.plot(sorted(cores), sorted(cores), ":", color="grey")
        _cores_axis(axes, cores)
        axes.set(ylabel="speed-up", ylim=(0, None))
    shared_legend(figure, curves | {"ideal": ideal})
    return [Drawing("speed-up", title, figure)]
