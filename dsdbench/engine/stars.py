"""Pruning by stars, for sparse graphs such as roads, whose cores keep most of them. This is ours.

A neighbour of low degree can carry all of its other edges, and still have some of the density ρ to
spare for its edge to v. If such neighbours leave v with less than ρ, then the star carries every
edge that touches it with no load above ρ. A densest set that held v would be denser without the
star, so v is in none. For ρ > 3/2 this removes two adjacent vertices of degree 2, and for ρ > 5/3
a path of the degrees 2, 3 and 2.
"""

from fractions import Fraction

import numpy as np

from dsdbench.engine.lists import Lists, arcs_of, loop_degree
from dsdbench.engine.passes import prune
from dsdbench.engine.subgraph import Subgraph, has_shrunk
from dsdbench.kernels.jit import Array, step, unsigned
from dsdbench.kernels.optional import amount
from dsdbench.kernels.team import run

_SAFETY = 1 - 1e-9  # of the density, which covers the rounding of floats a million times over
_RAISE = Fraction(23, 20)  # from one trial to the next: a road network takes three or four
_FEWEST = 1 << 12  # vertices that a trial must leave; fewer give a poor guess


def trials(graph: Subgraph, guess: Fraction, threads: int) -> list[tuple[Fraction, Subgraph]]:
    """Ever higher densities, and what pruning by each leaves, for as long as that goes well."""
    found = [(guess, graph)]
    while True:
        density, graph = found[-1]
        smaller = _prune_once(graph, _RAISE * density, threads)
        if smaller.size <= _FEWEST or smaller is graph:
            return found
        found.append((_RAISE * density, smaller))


def prune_stars(graph: Subgraph, density: Fraction, threads: int) -> Subgraph:
    """A subgraph that holds the densest set, if that has at least this density."""
    while True:
        before, graph = graph.size, _prune_once(graph, density, threads)
        if not 0 < graph.size < before:
            return prune(graph, density, threads)


def _prune_once(graph: Subgraph, density: Fraction, threads: int) -> Subgraph:
    keep, degrees = np.empty(graph.size, np.bool_), graph.degrees(threads)
    args = graph.lists, degrees, float(density) * _SAFETY, keep
    kept = run(graph.team(threads), _test_stars, graph.size, graph.work, *args)
    return graph.induced(keep, threads) if has_shrunk(kept, graph.size) else graph


@step
def _test_stars(
    first: int, last: int, g: Lists, degrees: Array, density: float, keep: Array
) -> int:
    kept = 0
    for v in range(unsigned(first), unsigned(last)):
        load = loop_degree(g, v) / 2
        for e in arcs_of(g, v):
            u, weight = g.adjacent[e], amount(g.weight, e)
            spare = density * amount(g.cost, u) - (degrees[u] - weight)
            load += max(0.0, weight - max(0.0, spare))
        keep[v] = load >= density * amount(g.cost, v)
        kept += keep[v]
    return kept
