"""The best set of a size that can be found, and the best bound that can be proven.

If the densest set is too small, the answer lies near two prefixes of the decomposition. If too
large, local searches shrink it, and grow others from promising vertices.
"""

from fractions import Fraction

import numpy as np

from dsdbench.cohesion.starts import tight_sets
from dsdbench.engine.answer import CLOSE, Answer
from dsdbench.engine.levels import find_pieces
from dsdbench.engine.passes import prune
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.sized import bounds, complete
from dsdbench.engine.sized.walks import WORK, Found, SizeSearch, spelled_out
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array
from dsdbench.options import Settings

_REPRICED = 3  # times, at most, that a search with costs goes on at its own best density


def within(ratio: Ratio, free: Answer, sizes: range, two_sided: bool, settings: Settings) -> Answer:
    """`free` is the answer without limits. Like `sizes`, it leaves out any seeds."""
    graph, threads = ratio.graph, settings.threads
    if len(free.vertices) in sizes:
        return free
    if not sizes[-1] or not graph.degree_sum:
        costs = np.ones(graph.size, np.int64) if graph.lists.cost is None else graph.lists.cost
        first = np.sort(np.argsort(costs, kind="stable")[: sizes[0 if ratio.degree_sum else -1]])
        density = ratio.density(0, int(costs[first].sum()))
        return Answer(graph.original(first), density, density, price=Fraction(0))
    whole, growing = spelled_out(graph), len(free.vertices) < sizes[0]
    aim = sizes[0] if growing else sizes[-1]
    lead = _by_count if graph.lists.cost is None else _by_cost
    bound, price, starts = lead(ratio, whole, free, sizes, aim, two_sided)
    # A vertex that brings under half of what is usual is seldom worth a place. That proves nothing.
    ground = _core(graph, price / 2, aim, threads) if growing else whole
    search = SizeSearch(ratio, ground, sizes, aim, bound)
    best = max(search.improve(start) for start in starts)
    if growing and len(starts[0]) in sizes[1:]:  # a whole level more may be better than a part
        best = max(best, SizeSearch(ratio, ground, sizes, len(starts[0]), bound).improve(starts[0]))
    if not growing and best.value < bound:
        ground = _core(graph, best.value * 3 / 4, aim, threads)
    plain = (
        graph.lists.weight is None and graph.lists.cost is None and not (ratio.cost or two_sided)
    )
    if plain and not growing and best.value < bound:
        # A member of a clique that is better has more neighbours than twice the density.
        core = prune(graph, 2 * best.value, threads).without_repeats()
        for start in tight_sets(core, WORK * settings.iterations // 4, threads, aim):
            best = max(best, search.improve(start))
    for _ in range(1 if graph.lists.cost is None else _REPRICED):
        if best.value < bound:
            search = SizeSearch(ratio, ground, sizes, aim, best.value)
            best = search.explore(best, bound, settings.iterations, threads)
    if best.value < bound:
        best, proven = _complete(ratio, whole, sizes, best, settings)
        bound = best.value if proven else bound
    return Answer(np.array(best.vertices, np.int64), best.value, bound, price=price)


Lead = tuple[Fraction, Fraction, list[Array]]  # a bound, its price, and sets to start from


def _by_count(
    ratio: Ratio, whole: Subgraph, free: Answer, sizes: range, aim: int, two_sided: bool
) -> Lead:
    bound = min(free.upper_bound, bounds.by_degrees(ratio, whole, sizes, two_sided))
    if len(free.vertices) > aim and not ratio.cost:
        return bound, free.upper_bound, [free.vertices]
    line = bounds.line_at(ratio.graph, aim, free.value, ratio.threads)
    step = 1 if (whole.lists.loops & 1).any() else 2
    return min(bound, line.bound(ratio, sizes, step)), line.value, [line.outer, line.inner]


def _by_cost(ratio: Ratio, whole: Subgraph, free: Answer, sizes: range, aim: int, _: bool) -> Lead:
    """A vertex brings at most half of its heaviest edges, and at most its load in an even split."""
    costs, halves = whole.lists.cost, bounds.heaviest(whole, sizes[-1] - 1, ratio.threads) / 2
    bound = min(free.upper_bound, bounds.by_loads(ratio, halves, costs, sizes))
    if len(free.vertices) > aim:
        return bound, free.upper_bound, [free.vertices]
    levels = find_pieces(whole.detached(), ratio.threads).levels()
    loads = (
        np.array(levels.values, float)[levels.level] * costs * float(1 if levels.exact else CLOSE)
    )
    bound = min(bound, bounds.by_loads(ratio, loads, costs, sizes))
    likely = np.argsort(float(bound) * costs - loads, kind="stable")[:aim]
    return bound, levels.values[levels.level[likely].max()], [whole.ids[likely], free.vertices]


def _core(graph: Subgraph, density: Fraction, size: int, threads: int) -> Subgraph:
    """The core of a density, if that leaves room to choose a set of the size."""
    core = prune(graph, density, threads) if density else graph
    return spelled_out(core if core.size > max(2 * size, complete.MOST) else graph)


def _complete(
    ratio: Ratio, graph: Subgraph, sizes: range, best: Found, settings: Settings
) -> tuple[Found, bool]:
    if sizes[0] <= (not ratio.cost) and best.value:
        # With no lower limit, a set would gain by dropping a vertex that brings less.
        graph = spelled_out(prune(ratio.graph, best.value, settings.threads))
    if graph.size > complete.MOST:
        return best, False
    return complete.search_all(ratio, graph, sizes, best, settings.iterations)
