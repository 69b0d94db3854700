"""The one problem that all others come down to: the largest set with the most weight for its cost.

It lies inside the core of any density already seen, and `guesses.py` finds one near the optimum.
Then comes Dinkelbach's method. If no flow leaves every vertex with at most the guess, the source
side of the cut is denser, and its density is the next guess. The flow is kept; if the cut was a
minimum one, the graph also shrinks to that side, which contains the answer.

Hochbaum, "Flow is Best, Fast and Scalable: The Incremental Parametric Cut for Maximum Density and
Other Ratio Subgraph Problems", 2024.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine import flow as flows
from dsdbench.engine.components import components
from dsdbench.engine.cuts import Start, minimum_cut
from dsdbench.engine.flow import Capacities
from dsdbench.engine.guesses import Prepared, prepare
from dsdbench.engine.locality import Kind, localised
from dsdbench.engine.passes import prune
from dsdbench.engine.stars import prune_stars, trials
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array

_SLACK = Fraction(1, 1 << 40)  # hides how much was rounded, which depends on the way taken
_SAMPLE = 0.5  # the share of a graph that is worth solving for the sake of a guess
_SMALLER = 0.8  # the share of the vertices that is worth copying out


class Densest(NamedTuple):
    """In units of weight and cost."""

    vertices: Array  # by their numbers in the whole graph, ascending; none if all fall short
    density: Fraction
    bound: Fraction  # the density or the floor, unless a flow needed a larger scale than fits


def densest(graph: Subgraph, floor: Fraction, threads: int) -> Densest:
    """The largest densest subgraph of a pruned graph, if its density is at least `floor`."""
    if not graph.size:
        return Densest(np.empty(0, np.uint32), Fraction(0), floor)
    if graph.degree_sum < 2 * graph.size and (trees := _largest_trees(graph, floor)):
        return trees
    if _is_regular(graph) and graph.density >= floor:
        return Densest(graph.original(np.arange(graph.size)), graph.density, graph.density)
    prepared = prepare(graph, floor, threads)
    if prepared.kind is Kind.THIN:
        return _through_stars(prepared.graph, prepared.guess, threads)
    if prepared.kind is not Kind.SMALL_WORLD:
        prepared = prepared._replace(graph=localised(prepared.graph))
    return dinkelbach(prepared, threads)


def _through_stars(graph: Subgraph, guess: Fraction, threads: int) -> Densest:
    """Prune by too high a density, and solve what is left. That gives a guess to prune by."""

    def solve(left: Subgraph, guess: Fraction) -> Densest:
        left = localised(prune_stars(left, guess, threads))
        return dinkelbach(Prepared(left, max(guess, left.density), Kind.THIN), threads)

    stages = trials(graph, guess, threads)
    density, left = stages[-1]
    if left.size < _SAMPLE * graph.size:
        best = solve(left, guess)
        if len(best.vertices) and best.density >= density:  # then the pruning lost nothing
            return best
        guess = max(guess, best.density)
    return solve([left for density, left in stages if density <= guess][-1], guess)


def dinkelbach(prepared: Prepared, threads: int) -> Densest:
    graph, guess, kind, potentials = prepared
    if not graph.size:
        return Densest(np.empty(0, np.uint32), Fraction(0), guess)
    capacities, start = Capacities.at(graph, guess), Start.of(potentials, kind)
    flow = flows.from_potentials(graph, potentials, capacities, threads)
    while True:
        # Stuck excess proves a denser set only if the sinks are exact. In a thin graph the minimum
        # cut is worth waiting for, since its side is so small.
        any_cut = not capacities.fraction and kind not in (Kind.THIN, Kind.CHAINS)
        side, minimum, start = minimum_cut(graph, flow, start, any_cut, threads)
        stuck = _total(flow.excess[side])
        if not stuck and not capacities.fraction:
            density = guess if side.any() else Fraction(0)
            break
        if (density := graph.density_of(side, threads)) <= guess:
            break
        if minimum and np.count_nonzero(side) < _SMALLER * graph.size:
            (graph, flow), start = flows.induced(graph, flow, side, threads), start.induced(side)
        guess, capacities = density, Capacities.at(graph, density)
        flow = flows.rescaled(graph, flow, capacities, threads)
    if stuck:  # only because the sinks were rounded down
        least = 1 if graph.lists.cost is None else int(graph.lists.cost.min())
        guess += max(guess * _SLACK, Fraction(stuck, 2 * flow.scale * least))
    return Densest(np.sort(graph.original(side.nonzero()[0])), density, guess)


def densest_beside(graph: Subgraph, degree_sum: int, cost: int, threads: int) -> Densest:
    """The largest set that is densest together with a fixed part, which has this sum and cost.

    Only a minimum cut tells anything here, and each holds the next.
    """
    guess, bound = Fraction(degree_sum, 2 * cost), Fraction(0)
    while graph.size:
        guess = max(guess, Fraction(degree_sum + graph.degree_sum, 2 * (cost + graph.cost)))
        core = prune(graph, guess, threads) if guess else graph
        if core.size == graph.size:
            simple = graph.without_repeats()
            flow = flows.from_potentials(simple, None, Capacities.at(simple, guess), threads)
            side = minimum_cut(simple, flow, Start.of(None, Kind.SMALL_WORLD), False, threads)[0]
            stuck = Fraction(_total(flow.excess[side]), 2 * flow.scale)  # no set has more to spare
            bound, core = (Fraction(degree_sum, 2) + stuck) / cost, graph.induced(side, threads)
            if Fraction(degree_sum + core.degree_sum, 2 * (cost + core.cost)) <= guess:
                graph = core
                break
        graph, bound = core, Fraction(0)
    density = Fraction(degree_sum + graph.degree_sum, 2 * (cost + graph.cost))
    return Densest(graph.original(np.arange(graph.size)), density, max(guess, density, bound))


def _total(values: Array) -> int:
    """A sum that may not fit 64 bits."""
    if not values.any():
        return 0
    return (int((values >> 31).sum()) << 31) + int((values & 0x7FFFFFFF).sum())


def _is_regular(graph: Subgraph) -> bool:
    """Whether halving each edge of a plain graph is an even split, as in a clique."""
    g = graph.lists
    if graph.degree_sum % graph.size or g.weight is not None or g.cost is not None or len(g.loops):
        return False
    return int(graph.lengths.max()) * graph.size == graph.degree_sum


def _largest_trees(graph: Subgraph, floor: Fraction) -> Densest | None:
    """The answer for a plain forest, which needs no flow. None for any other graph."""
    g = graph.lists
    if g.weight is not None or g.cost is not None or len(g.loops):
        return None
    roots = components(graph)
    sizes = np.bincount(roots) if roots.any() else np.array([graph.size])
    if graph.degree_sum // 2 + np.count_nonzero(sizes) > graph.size:
        return None
    density = 1 - Fraction(1, int(sizes.max()))
    members = (
        np.flatnonzero((sizes == sizes.max())[roots]) if len(sizes) > 1 else np.arange(graph.size)
    )
    members = members[: None if density >= floor else 0]
    return Densest(graph.original(members), density, max(density, floor))
