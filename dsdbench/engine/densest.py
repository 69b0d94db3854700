"""The one problem that all others come down to: the largest set with the most weight for its cost.

It lies inside the core of any density already seen. Heights give a density close to the optimum, so
little is left after pruning, and an almost even split of that. Then Dinkelbach's method: if the
edges cannot be split so that no vertex carries more than the guess, the overloaded side of the cut
is denser, and its density is the next guess. The flow is kept; if the cut was a minimum one, the
graph also shrinks to that side, which contains the answer.

Hochbaum, "Flow is Best, Fast and Scalable: The Incremental Parametric Cut for Maximum Density and
Other Ratio Subgraph Problems", 2024.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.flow import Balance, balance
from dsdbench.engine.search import components
from dsdbench.engine.split import Aim, aim_at
from dsdbench.engine.starts import head_start
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array

_SLACK = Fraction(1, 1 << 40)  # hides how much was rounded, which depends on the way taken
_SMALLER = 0.8  # the share of the vertices that is worth copying out


class Densest(NamedTuple):
    """In units of weight and cost."""

    vertices: Array  # by their numbers in the whole graph, ascending; none if all fall short
    density: Fraction
    bound: Fraction  # the density or the floor, unless a flow needed more parts than fit


def densest(graph: Subgraph, floor: Fraction, threads: int) -> Densest:
    """The largest densest subgraph of a pruned graph, if its density is at least `floor`."""
    if not graph.size:
        return Densest(np.empty(0, np.uint32), Fraction(0), floor)
    if graph.degree_sum < 2 * graph.size and (trees := _largest_trees(graph, floor)):
        return trees
    if _is_regular(graph) and graph.density >= floor:
        return Densest(graph.original(np.arange(graph.size)), graph.density, graph.density)
    split, guess = head_start(graph, floor, threads)
    while True:
        graph = split.graph
        aim = aim_at(graph, [2 * guess.numerator], [guess.denominator])
        now = balance(split, aim, threads, hasty=aim.exact)
        density, over = _density_of_full(now, aim)
        if density <= guess:
            break
        guess, split = density, now.split
        if now.maximal and np.count_nonzero(now.full) < _SMALLER * graph.size:
            split, _ = split.separated(~now.full, now.full, threads)
    if over:
        least = 1 if graph.lists.cost is None else int(graph.lists.cost.min())
        guess += max(guess * _SLACK, Fraction(over, 2 * int(aim.half[0]) * least))
    return Densest(np.sort(graph.original(now.full.nonzero()[0])), density, guess)


def _density_of_full(now: Balance, aim: Aim) -> tuple[Fraction, int]:
    """The full vertices carry just their own edges. Also returns their excess."""
    if not (cost := now.split.graph.cost_of(now.full)):
        return Fraction(0), 0
    excess = now.excess[now.full]
    over = _total(excess) if excess.any() else 0
    room = (
        int(aim.room[0]) * cost
        if now.split.graph.lists.cost is None
        else _total(aim.room[now.full])
    )
    return Fraction(over + room, 2 * int(aim.half[0]) * cost), over


def _total(values: Array) -> int:
    """A sum that may not fit 64 bits."""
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
    roots = components(graph, np.zeros(graph.size, np.uint32))
    sizes = np.bincount(roots) if roots.any() else np.array([graph.size])
    if graph.degree_sum // 2 + np.count_nonzero(sizes) > graph.size:
        return None
    density = 1 - Fraction(1, int(sizes.max()))
    members = (
        np.flatnonzero((sizes == sizes.max())[roots]) if len(sizes) > 1 else np.arange(graph.size)
    )
    members = members[: None if density >= floor else 0]
    return Densest(graph.original(members), density, max(density, floor))
