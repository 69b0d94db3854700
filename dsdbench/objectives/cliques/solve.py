"""The largest set with the most k-cliques for its cost.

The top core gives a guess, which prunes by degrees and then by counts of cliques. What is left is
put in the order of its counts, and `relaxed` bounds every set from above. Its answer is the true
one if it is a set of last vertices. If not, that set is moved to the end, for as long as this
lowers the bound. Then the heads are made longer, and the longest ones are always exact.

Tsourakakis, "The K-clique Densest Subgraph Problem", 2015.
Fang, Yu, Cheng, Lakshmanan and Lin, "Efficient Algorithms for Densest Subgraph Discovery", 2019.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.engine.answer import SAFETY, Answer
from dsdbench.engine.locality import Kind, kind_of
from dsdbench.engine.passes import Rule, Trace, peel
from dsdbench.engine.pkc import decompose
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import Subgraph, has_shrunk
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.cliques.heads import Heads, Ordered, deeper, first_heads, ordered
from dsdbench.objectives.cliques.refusals import too_many
from dsdbench.objectives.cliques.relaxed import Relaxed

_MOVES = 16  # orders to try for each length of the heads; real graphs need up to ten
_FEW = 4  # cliques for each arc, at most, for the longest heads to cost less than trying orders


class Route(NamedTuple):
    """An answer, and the way to it, which is its proof."""

    answer: Answer
    by_degree: Trace
    turns: list[Array]  # the vertices that each count pruned, and then those of the flow
    relaxed: Relaxed | None


def densest_by_cliques(network: Network, k: int, threads: int) -> Route:
    """In whole units of cost."""
    costs = network.costs.scaled.units if network.costs else np.ones(network.size, np.int64)
    whole = Subgraph.of(replace(network, costs=None) if network.costs else network)
    guess = _guess(whole, costs, k, threads)
    # Any vertex of the answer is in some clique, and in as many as the guess asks of the cheapest.
    fewest = max(guess * int(costs.min(initial=1 << 62)), 1)
    least = bisect_left(range(whole.size + 1), fewest, key=lambda d: math.comb(d, k - 1))
    trace = peel(whole, Rule.below(max(1, least), False), threads)
    core, turns = trace.survivors(threads), list[Array]()
    costs = costs[core.original(np.arange(core.size))]
    graph, settled = ordered(core, np.argsort(core.lengths, kind="stable")), False
    while len(graph.order):
        heads, own = first_heads(graph, k, threads), costs[graph.order]
        guess = max(guess, _best_suffix(heads, own))
        if settled:
            graph, relaxed, best = _finish(core, costs, graph, heads, guess, k, threads)
            if best.upper_bound != best.value and not network.costs:
                raise too_many(k)
            return Route(best, trace, [*turns, core.original(graph.order)], relaxed)
        brought = heads.by_vertex(len(own)) / own
        short = np.count_nonzero((brought < float(guess) * SAFETY) | (brought == 0))
        pruned, kept = np.split(graph.order[np.argsort(brought, kind="stable")], [short])
        turns.append(core.original(pruned))
        graph, settled = ordered(core, kept), not has_shrunk(len(kept), len(own))
    return Route(Answer(np.arange(whole.size), Fraction(0), Fraction(0)), trace, turns, None)


def _guess(whole: Subgraph, costs: Array, k: int, threads: int) -> Fraction:
    if not whole.degree_sum:
        return Fraction(0)
    ratio = Ratio(whole, threads)
    dense = ratio.core(ratio.lower_bound())
    numbers = decompose(dense, threads, dense_only=True).numbers
    top = dense.induced(numbers == numbers.max(), threads)
    graph = ordered(top, np.argsort(top.lengths, kind="stable"))
    return _best_suffix(first_heads(graph, k, threads), costs[top.original(graph.order)])


def _best_suffix(heads: Heads, costs: Array) -> Fraction:
    """The density of the best set of last vertices, whose cliques are those of its heads."""
    if not len(heads.totals):
        return Fraction(0)
    cliques, spent = (np.cumsum(x[::-1])[::-1] for x in (heads.totals, costs))
    best = np.argmax(cliques / spent[heads.members[:, 0]])
    return Fraction(int(cliques[best]), int(spent[heads.members[best, 0]]))


def _finish(
    core: Subgraph,
    costs: Array,
    graph: Ordered,
    first: Heads,
    guess: Fraction,
    k: int,
    threads: int,
) -> tuple[Ordered, Relaxed, Answer]:
    size, depth, bounds, even = len(graph.order), 1, list[Fraction](), (costs == 1).all()
    if kind_of(core) is not Kind.SMALL_WORLD and first.totals.sum() < _FEW * core.degree_sum:
        depth = k - 1  # no order suits a mesh, and its cliques are few
    while True:
        heads = first
        while heads.depth < depth:
            heads = deeper(graph, heads, k, threads)
        relaxed = Relaxed(heads, size, None if even else costs[graph.order], k, threads)
        best, inside = relaxed.densest(guess), np.zeros(size, np.bool_)
        inside[best.vertices] = True
        if depth == k - 1 or inside[inside.argmax() :].all():
            return (
                graph,
                relaxed,
                best._replace(vertices=np.sort(core.original(graph.order[inside]))),
            )
        stalled = len(bounds) == _MOVES or any(best.value >= earlier for earlier in bounds)
        depth, bounds = (depth + 1, []) if stalled else (depth, [*bounds, best.value])
        graph = ordered(core, graph.order[np.argsort(inside, kind="stable")])
        first = first_heads(graph, k, threads)
        guess = max(guess, _best_suffix(first, costs[graph.order]))
