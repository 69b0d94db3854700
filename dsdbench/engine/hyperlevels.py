"""The dense decomposition of a hypergraph, by way of ordinary graphs. This method is ours.

`hypergraph.py` gives each hyperedge a free vertex, which is exact but makes flows slow. Here a
hyperedge becomes a *star*: edges from one member, its *centre*, to the others, which share its
weight. No set loses weight by that, and the stars' edges merge into few. Sweeps that even out the
loads tell which member is likely to be in the last level, and how to share the weight.

Then the graph of the stars is decomposed. A centre is *wrong* if another member is in a later
level. Where no such hyperedge spans the border between two levels, the levels before it have their
true weight, so no set beats them in the hypergraph either. The levels around the other borders are
decomposed again, with a free vertex for each hyperedge whose centre was wrong.
"""

import numpy as np

from dsdbench.engine.flow import MOST_LOAD
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.engine.levels import Levels, find_pieces, ranked_values
from dsdbench.engine.locality import Kind, kind_of
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.edges import pair_of
from dsdbench.kernels.jit import Array, kernel, unsigned

_SWEEPS = 10  # they leave most loads right to a part in a thousand
_PARTS = 64  # of a unit of weight, in which a star's edges are measured


def decompose(graph: Hypergraph, threads: int) -> Levels:
    """The levels of a whole hypergraph, whose `ids` are therefore 0, 1, 2…"""
    room = MOST_LOAD // (4 * graph.ends_weight * int(graph.costs.sum()) or 1)
    parts, exact = max(1, min(_PARTS, room)), True
    terms, free = np.empty((len(graph.ids), 2), np.int64), np.zeros(len(graph.sizes), np.bool_)
    shares = np.zeros(len(graph.members))
    while len(graph.ids):
        stars, centres = _stars(graph, shares, free, parts, threads)
        pieces = find_pieces(stars, threads)
        levels, size = pieces.levels(), len(graph.ids)
        terms[graph.ids], exact = pieces.values[pieces.piece[:size]], exact and levels.exact
        level, count = levels.level[:size], len(levels.values)
        first, last = level[centres], graph.joins.over_members(np.maximum, level)
        wrong = (first < last) & (graph.sizes > 2) & ~free
        opened, closed = (np.bincount(x[wrong], minlength=count) for x in (first, last))
        false_border = np.cumsum(opened - closed) > 0  # after each level
        # Levels with only false borders between them are one run, which is a problem of its own.
        run: Array = np.cumsum(~false_border) - ~false_border
        if kind_of(stars) is not Kind.SMALL_WORLD:  # sweeps would never even out a mesh
            wrong[:] = True
        graph, kept, stays = graph.in_last(run[level], (false_border | (closed > 0))[level])
        free, shares = (free | wrong)[kept] & (graph.sizes > 2), shares[stays]
    ranks, values = ranked_values(terms)
    return Levels(ranks, [value / parts for value in values], exact)


def _stars(
    graph: Hypergraph, shares: Array, free: Array, parts: int, threads: int
) -> tuple[Subgraph, Array]:
    """The graph of the stars, with its weights times `parts`, and each hyperedge's centre.

    The hyperedges that are `free` get a free vertex instead. The sweeps go on from `shares`.
    """
    sizes, members, weights = graph.arrays
    loads, costs = np.zeros(len(graph.ids)), graph.costs.astype(float)
    np.add.at(loads, members, shares)
    for _ in range(_SWEEPS):
        _even_out(sizes, members, weights, costs, loads, shares)
    pairs, units = np.empty(len(members), np.uint64), np.empty(len(members), np.int64)
    centres = np.empty(len(sizes), np.uint32)
    count = _replace(sizes, members, parts * weights, free, loads, shares, centres, pairs, units)
    whole = Hypergraph(
        sizes[free], members[free.repeat(sizes)], parts * weights[free], graph.costs, graph.ids
    )
    return whole.as_graph(threads, pairs[:count], units[:count]).detached(), centres


@kernel
def _even_out(
    sizes: Array, members: Array, weights: Array, costs: Array, loads: Array, shares: Array
) -> None:
    """Each hyperedge takes back its shares, and fills up its lightest members, as water would.

    A load is for a unit of cost, and so is a share.
    """
    stop = unsigned(0)
    for i in range(len(sizes)):
        start, stop = stop, stop + unsigned(sizes[i])
        for e in range(start, stop):
            loads[members[e]] -= shares[e]
        height, before = np.inf, -1.0
        for _ in range(sizes[i]):  # each turn leaves out those above the water
            total, cost = float(weights[i]), 0.0
            for e in range(start, stop):
                under = costs[members[e]] * (loads[members[e]] <= height)
                total, cost = total + under * loads[members[e]], cost + under
            if cost == before or not cost:
                break
            height, before = total / cost, cost
        for e in range(start, stop):
            shares[e] = max(0.0, height - loads[members[e]])
            loads[members[e]] += shares[e]


@kernel
def _replace(
    sizes: Array,
    members: Array,
    weights: Array,
    free: Array,
    loads: Array,
    shares: Array,
    centres: Array,
    pairs: Array,
    units: Array,
) -> int:
    """An edge has its outer end's share, and a part of the centre's. Returns the number of edges.

    The star of a single member is a loop.
    """
    stop = count = 0
    for i in range(len(sizes)):
        start, stop, total = stop, stop + sizes[i], 1e-300
        centre = start
        for e in range(start, stop):
            centre = e if loads[members[e]] < loads[members[centre]] else centre
            total += shares[e]
        centres[i], left, spokes = members[centre], weights[i] * (not free[i]), max(1, sizes[i] - 1)
        extra = shares[centre] / spokes
        for e in range(start, stop):
            if e != centre or sizes[i] == 1:
                own, spokes = int(weights[i] * (shares[e] + extra) / total + 0.5), spokes - 1
                units[count] = own = min(left, max(0, own)) if spokes else left
                pairs[count] = pair_of(members[centre], members[e])
                count, left = count + (own > 0), left - own
    return count
