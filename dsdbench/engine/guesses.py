"""Before any flow: a guess close to the optimum, the core that it leaves, and potentials."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.answer import NOBODY, Answer
from dsdbench.engine.components import components
from dsdbench.engine.locality import Kind, kind_of
from dsdbench.engine.passes import prune
from dsdbench.engine.potentials import densest_level_set, level_off, relax, schedule
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array

# Nine sweeps leave a fraction of an edge out of place at each vertex, and more gain little. After
# the first three, and after the rest, there may be a better guess to prune by.
SWEEPS = schedule(9, 3)
_STAGES = SWEEPS[:4], SWEEPS[3:]
LAST_SWEEPS = level_off(3)
_TINY = 1 << 14  # arcs; then another call costs more than it saves
_BETTER = 1.02  # a guess that is worth pruning by, over the last


class Prepared(NamedTuple):
    graph: Subgraph  # without repeats; it holds the densest set, if that reaches the floor
    guess: Fraction
    kind: Kind
    potentials: Array | None = None  # they help only in a small world


def prepare(graph: Subgraph, floor: Fraction, threads: int) -> Prepared:
    """`graph` is already pruned by `floor`."""
    graph = graph.without_repeats()
    guess, potentials = max(floor, graph.density), np.empty(graph.size, np.int32)
    quota, tiny = float(graph.density), len(graph.lists.adjacent) < _TINY
    for distances in [SWEEPS] if tiny else _STAGES:
        if (kind := kind_of(graph)) is not Kind.SMALL_WORLD:
            return Prepared(graph, guess, kind)
        relax(graph, potentials, quota, distances, threads)
        guess = max(guess, densest_level_set(graph, potentials, threads))
        if tiny:
            return Prepared(graph, guess, kind, potentials)
        if float(guess) <= _BETTER * float(floor):
            break
        core, floor = prune(graph, guess, threads), guess
        if core.size < graph.size:
            kept = np.searchsorted(graph.ids, core.ids) if len(graph.ids) else core.ids
            graph, potentials = core, potentials[kept]
    relax(graph, potentials, float(guess), LAST_SWEEPS, threads)
    return Prepared(graph, guess, kind, potentials)


def without_a_flow(graph: Subgraph, floor: Fraction) -> Answer | None:
    """The answer for a core that is empty, a forest or regular."""
    if not graph.size:
        return Answer(NOBODY, Fraction(0), floor)
    if _is_regular(graph) and graph.density >= floor:
        return Answer(graph.original(np.arange(graph.size)), graph.density, graph.density)
    return _largest_trees(graph, floor) if len(graph.lists.adjacent) < 2 * graph.size else None


def _is_regular(graph: Subgraph) -> bool:
    """Whether halving each edge of a plain graph is an even split, as in a clique."""
    g = graph.lists
    if graph.degree_sum % graph.size or g.weight is not None or g.cost is not None or len(g.loops):
        return False
    return int(graph.lengths.max()) * graph.size == graph.degree_sum


def _largest_trees(graph: Subgraph, floor: Fraction) -> Answer | None:
    """The answer for a forest of equal weights, which needs no flow. None for any other graph."""
    g, weight = graph.lists, graph.degree_sum // max(1, len(graph.lists.adjacent))
    if g.cost is not None or g.loops.any() or (g.weight is not None and (g.weight != weight).any()):
        return None
    roots = components(graph)
    sizes = np.bincount(roots) if roots.any() else np.array([graph.size])
    if len(g.adjacent) // 2 + np.count_nonzero(sizes) > graph.size:
        return None
    density = weight * (1 - Fraction(1, int(sizes.max())))
    members = (
        np.flatnonzero((sizes == sizes.max())[roots]) if len(sizes) > 1 else np.arange(graph.size)
    )
    members = members[: None if density >= floor else 0]
    return Answer(graph.original(members), density, max(density, floor))
