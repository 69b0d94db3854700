"""The best set of a size that can be found, and the best bound that can be proven.

If the densest set is too small, the answer lies near two prefixes of the decomposition. If too
large, local searches shrink it, and grow others from promising vertices.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from dsdbench.algorithms.around import Choice
from dsdbench.algorithms.problem import Answer
from dsdbench.algorithms.sized import bounds, complete
from dsdbench.algorithms.sized.search import Found, Search, spelled_out
from dsdbench.engine.passes import prune
from dsdbench.engine.subgraph import Subgraph
from dsdbench.options import Settings


def within(
    choice: Choice, free: Answer, sizes: range, two_sided: bool, settings: Settings
) -> Answer:
    """`free` is the answer without limits, and `sizes` count the vertices besides the seeds."""
    graph, threads = choice.graph, settings.threads
    densest = np.setdiff1d(free.vertices, choice.seeds, assume_unique=True)
    if len(densest) in sizes:
        return free
    if not sizes[-1] or not graph.degree_sum:
        first = graph.original(np.arange(sizes[0] if choice.degree_sum else sizes[-1]))
        density = choice.density(0, len(first))
        return replace(choice.answer(first, density, density), price=Fraction(0))
    whole, growing = spelled_out(graph), len(densest) < sizes[0]
    aim, bound, price = sizes[0] if growing else sizes[-1], free.upper_bound, free.upper_bound
    starts = [densest]
    if growing or len(choice.seeds):
        line = bounds.line_at(graph, aim, free.density, threads)
        step = 1 if (whole.lists.loops & 1).any() else 2
        bound, price = min(bound, line.bound(choice, sizes, step)), line.value
        starts = [line.outer, line.inner]
    bound = min(bound, bounds.by_degrees(choice, whole, sizes, two_sided))
    # A vertex that brings under half of what is usual is seldom worth a place. That proves nothing.
    ground = _core(graph, price / 2, aim, threads) if growing else whole
    search = Search(choice, ground, sizes, aim)
    best = max(search.improve(start) for start in starts)
    if growing and len(line.outer) in sizes:
        density = choice.density(int(line.degree_sum_at(len(line.outer))), len(line.outer))
        if density >= best.density:
            larger = Search(choice, ground, sizes, len(line.outer))
            best = max(best, larger.improve(line.outer))
    if not growing and best.density < bound:
        ground = _core(graph, best.density * 3 / 4, aim, threads)
        search = Search(choice, ground, sizes, aim)
    if best.density < bound:
        best = search.explore(best, bound, settings.iterations, threads)
    if best.density < bound:
        best, proven = _complete(choice, whole, sizes, best, settings)
        bound = best.density if proven else bound
    found = choice.answer(np.array(best.vertices, np.int64), best.density, bound)
    return replace(found, price=price)


def _core(graph: Subgraph, density: Fraction, size: int, threads: int) -> Subgraph:
    """The core of a density, if that leaves room to choose a set of the size."""
    core = prune(graph, density, threads) if density else graph
    return spelled_out(core if core.size > max(2 * size, complete.MOST) else graph)


def _complete(
    choice: Choice, graph: Subgraph, sizes: range, best: Found, settings: Settings
) -> tuple[Found, bool]:
    if sizes[0] + choice.cost <= max(1, choice.cost) and best.density:
        # With no lower limit, a set would gain by dropping a vertex that brings less.
        graph = spelled_out(prune(choice.graph, best.density, settings.threads))
    if graph.size > complete.MOST:
        return best, False
    return complete.search_all(choice, graph, sizes, best, settings.iterations)
