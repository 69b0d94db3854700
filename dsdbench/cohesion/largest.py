"""A maximum clique or plex. A clique among the hubs rules out most vertices by their degrees."""

import numpy as np

from dsdbench.cohesion.cliques import Largest, largest_clique
from dsdbench.cohesion.order import induced, peeled
from dsdbench.cohesion.plexes import largest_plex
from dsdbench.graph.network import Structure

_HUBS = 64  # one vertex in so many: few enough to cost little beside peeling them all
_GLANCE = 1 << 20  # steps of searching them


def largest(graph: Structure, k: int, work: int, threads: int) -> Largest:
    degrees = np.diff(graph.offsets)
    hubs = np.flatnonzero(degrees > np.quantile(np.append(degrees, 0), 1 - 1 / _HUBS))
    among = induced(graph, hubs, threads)
    known = hubs[largest_clique(among, peeled(among), min(work, _GLANCE)).vertices]
    known = known if len(known) >= 2 * k - 1 else known[:0]
    kept = np.flatnonzero(degrees > len(known) - k)  # who can be in a larger one
    if 2 * degrees[kept].sum() < len(graph.neighbors) or 4 * len(kept) < len(degrees):
        graph = induced(graph, kept, threads)
    else:  # a copy would cost more than it saves
        kept = np.arange(len(degrees))
    if k > 1:
        found, bound = largest_plex(graph, peeled(graph), k, len(known), work, threads)
    else:
        found, bound = largest_clique(graph, peeled(graph), work)
    return Largest(max(kept[found], known, key=len), max(bound, len(known)))
