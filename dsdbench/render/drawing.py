"""One group on a figure: as a network if it is small and sparse, and else as a matrix."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from dsdbench.render.portrait import Portrait, darkest, link_weight
from dsdbench.render.style import COLOURS
from dsdbench.text import one_line, shortened

_TICKS = 40  # names along a side of a matrix
_CELLS = 250  # along a side of a matrix
_LETTERS = 18  # of a name


def draw(axes: Axes, portrait: Portrait) -> None:
    if not len(portrait.labels):
        axes.set_axis_off()
    elif portrait.two_sided or not portrait.sparse:
        _matrix(axes, portrait)
    else:
        _circle(axes, portrait)


def _short(name: str) -> str:
    return shortened(one_line(name), _LETTERS)


def _circle(axes: Axes, portrait: Portrait) -> None:
    names = [_short(name) for name in portrait.names]
    network, (tails, heads, weights) = nx.empty_graph(len(names)), portrait.pairs()
    network.add_edges_from(zip(tails.tolist(), heads.tolist(), strict=True))
    # On a circle no name hides another, and neighbours stay close in this order.
    angles = np.argsort(list(nx.utils.cuthill_mckee_ordering(network))) * 2 * np.pi / len(names)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    heaviest, widths = weights.max(initial=0), np.full(len(weights), 0.7)
    if (weights != heaviest).any():
        widths = 0.2 + 3 * weights / heaviest
        key = f"a line's width shows its {link_weight(portrait.terms)}, up to {heaviest:.4g}"
        axes.text(0.5, 0, key, transform=axes.transAxes, ha="center", va="top", color="#555555")
    lines = list(np.stack([places[tails], places[heads]], axis=1))
    axes.add_collection(LineCollection(lines, colors=COLOURS[0], alpha=0.45, linewidths=widths))
    looped = places[tails[tails == heads]]
    axes.plot(*(0.92 * looped).T, "o", color=COLOURS[0], markersize=13, fillstyle="none")
    axes.plot(*places.T, "o", color=COLOURS[1])
    for name, angle, (x, y) in zip(names, np.degrees(angles), 1.09 * places, strict=True):
        turn, end = (angle + 180, "right") if x < 0 else (angle, "left")
        axes.text(x, y, name, rotation=turn, rotation_mode="anchor", ha=end, va="center", size=8)
    reach = 1.15 + 0.08 * max(map(len, names))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()


def _matrix(axes: Axes, portrait: Portrait) -> None:
    (rows, columns), matrix = portrait.axes, portrait.matrix(_CELLS)
    if not matrix.size:
        axes.set_axis_off()
        return
    extent = (0, len(columns), len(rows), 0)
    image = axes.imshow(
        matrix, "Blues", vmin=0, vmax=darkest(matrix), extent=extent, interpolation="nearest"
    )
    axes.set(aspect="auto", box_aspect=1)
    down, across = portrait.terms.sides if portrait.two_sided else ("vertices", "vertices")
    _name(axes.yaxis, down, portrait, rows)
    _name(axes.xaxis, across, portrait, columns)
    unit = f"{link_weight(portrait.terms)} per pair of vertices"
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0.1, 0.04, 0.8)), label=unit)


def _name(axis: Axis, side: str, portrait: Portrait, members: range) -> None:
    title = shortened(one_line(side), 2 * _LETTERS)
    if len(members) > _TICKS:
        axis.set_label_text(f"{title}, strongest first")
        axis.set_major_locator(MaxNLocator(5, integer=True))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        return
    axis.set_label_text(title)
    names = [*map(_short, portrait.names[members.start : members.stop])]
    upright = axis is axis.axes.xaxis and sum(map(len, names)) > 30
    axis.set_ticks(np.arange(len(names)) + 0.5, names, size=7, rotation=90 if upright else 0)
    axis.set_ticks(range(len(names)), minor=True)
    axis.set_tick_params(which="both", length=0)
    axis.grid(True, "minor", color="white", linewidth=1)
