"""`solve --plot`: how the density rises as the graph is peeled, beside the subgraph found."""

from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from dsdbench.algorithms.greedy import rounds
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import Graph, graph_of, network_of
from dsdbench.graph.export import edge_list
from dsdbench.results.result import Result, finding_of
from dsdbench.results.style import COLOURS, save, styled
from dsdbench.results.summary import quality
from dsdbench.text import one_line

_DRAWN = 40  # vertices; more would be a hairball, so they are shown as a matrix
_CELLS = 250  # along a side of the matrix


def plot(graph: Graph, result: Result, name: str, path: Path) -> None:
    with styled():
        figure = Figure((10, 4.8))
        left, right = figure.subplots(1, 2)
        figure.suptitle(
            f"{one_line(name)}: density {float(result.density):.6g}, {quality(finding_of(result))}"
        )
        _peeling(left, graph, result)
        found = graph_of(finding_of(result).subgraph())
        right.set_title(f"The subgraph found: {found.num_vertices:,} vertices")
        (_network if found.num_vertices <= _DRAWN else _matrix)(right, found)
        save(figure, path)


def _peeling(axes: Axes, graph: Graph, result: Result) -> None:
    axes.set(title="Peeling, least degree first", xlabel="vertices left", ylabel="edges per vertex")
    if not graph.num_vertices:
        return
    first = next(rounds(Subgraph.of(network_of(graph))))
    n = graph.num_vertices
    edges = np.cumsum(first.taken[::-1]) / first.unit
    left = np.unique(np.append(np.geomspace(1, n, 2000).round().astype(int), n - first.best_start))
    axes.plot(left, edges[left - 1] / left, color=COLOURS[0], label="density of what is left")
    size = len(result.vertices)
    label = f"found by {result.algorithm}"
    axes.plot(size, float(result.density), "o", color=COLOURS[1], label=label, zorder=3)
    axes.axhline(float(result.upper_bound), color="grey", linestyle=":", label="proven upper bound")
    axes.set(xscale="log", ylim=(0, 1.3 * float(result.upper_bound) or 1))
    axes.invert_xaxis()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if n < 1000 else (1,)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    axes.legend(loc="upper right")


def _network(axes: Axes, found: Graph) -> None:
    network = nx.empty_graph(found.num_vertices)
    network.add_edges_from(
        zip(*(side.tolist() for side in edge_list(network_of(found))[:2]), strict=True)
    )
    # On a circle no name hides another, and neighbours stay close in this order.
    places = nx.circular_layout(list(nx.utils.cuthill_mckee_ordering(network)))
    nx.draw_networkx_edges(network, places, ax=axes, edge_color=COLOURS[0], alpha=0.45, width=0.7)
    for v, (x, y) in places.items():
        name = one_line(str(found.labels[v]))
        axes.plot(x, y, "o", color=COLOURS[1])
        axes.text(
            1.07 * x,
            1.07 * y,
            name[:17] + "…" if len(name) > 18 else name,
            rotation=np.degrees(np.arctan2(y, x)) + 180 * (x < 0),
            rotation_mode="anchor",
            ha="right" if x < 0 else "left",
            va="center",
            fontsize=8,
        )
    reach = 1.15 + 0.05 * min(18, max((len(str(x)) for x in found.labels.tolist()), default=0))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()


def _matrix(axes: Axes, found: Graph) -> None:
    n = found.num_vertices
    rank = np.empty(n, np.int64)
    rank[next(rounds(Subgraph.of(network_of(found)))).order[::-1]] = np.arange(n)
    cells = min(n, _CELLS)
    cell = rank * cells // n
    tails, heads = edge_list(network_of(found))[:2]
    counts = np.bincount(cell[tails] * cells + cell[heads], minlength=cells**2).reshape(
        cells, cells
    )
    sizes = np.bincount(cell)
    share = (counts + counts.T) / np.outer(sizes, sizes)
    top = np.quantile(share[share > 0], 0.99) if share.any() else 1
    image = axes.imshow(
        share, "Blues", vmin=0, vmax=top, extent=(0, n, n, 0), interpolation="nearest"
    )
    axes.set(xlabel="vertices, last peeled first", ylabel="vertices, last peeled first")
    axes.figure.colorbar(image, ax=axes, shrink=0.8, label="edges per pair of vertices")
