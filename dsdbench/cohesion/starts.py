"""Tight sets that a local search for a size, or for a surplus, may well start from."""

import numpy as np

from dsdbench.cohesion.cliques import largest_clique
from dsdbench.cohesion.forest import Forest
from dsdbench.cohesion.order import induced, peeled
from dsdbench.cohesion.trusses import truss_numbers
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Structure
from dsdbench.graph.ordered import distinct, spans
from dsdbench.kernels.jit import Array

_TRUSSES = 4  # the tightest that hold no tighter one
_TRIANGLE_WORK = 8  # of a pair of edges that could be in one, in arcs scanned


def tight_sets(graph: Subgraph, work: int, threads: int, enough: int | None = None) -> list[Array]:
    """A maximum clique, or `enough` of one, and the top trusses. The graph has no repeats."""
    g, lengths = graph.lists, graph.lengths.astype(np.int64)
    arcs, longest = (
        g.adjacent[spans(g.start.astype(np.int64), lengths)],
        int(lengths.max(initial=0)),
    )
    whole = Structure(np.append(0, np.cumsum(lengths)), arcs, arcs[:0], len(arcs) // 2, 1, longest)
    found = [largest_clique(whole, peeling := peeled(whole), work, enough).vertices[:enough]]
    if len(found[0]) != enough:  # among the highest cores, as far as the work goes
        costs = np.cumsum(peeling.later[::-1] ** 2) * (_TRIANGLE_WORK // 2)
        kept = peeling.order[len(costs) - np.searchsorted(costs, work) :]
        trusses = truss_numbers(induced(whole, kept, threads), threads)
        forest, ends = Forest.of(trusses.numbers, trusses.links(0)), trusses.vertices()
        leaves = np.setdiff1d(np.arange(len(forest.level)), forest.parent)[:_TRUSSES]
        found += [
            kept[distinct(ends[forest.items[forest.start[i] : forest.stop[i]]])] for i in leaves
        ]
    return [np.sort(graph.original(own)) for own in found if len(own)]
