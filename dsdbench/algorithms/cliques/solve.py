"""The largest set with the most k-cliques per vertex.

The top core gives a guess, which prunes by degrees and then by counts of cliques. What is left is
put in the order of its counts, and `relaxed` bounds every set from above. Its answer is the true
one if it is a set of last vertices. If not, that set is moved to the end, for as long as this
lowers the bound. Then the heads are made longer, and the longest ones are always exact.

Tsourakakis, "The K-clique Densest Subgraph Problem", 2015.
Fang, Yu, Cheng, Lakshmanan and Lin, "Efficient Algorithms for Densest Subgraph Discovery", 2019.
"""

import math
from bisect import bisect_left
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dsdbench.algorithms.cliques.heads import Heads, Ordered, deeper, first_heads, ordered
from dsdbench.algorithms.cliques.relaxed import Relaxed
from dsdbench.algorithms.groups import by_density, ranked
from dsdbench.algorithms.problem import Answer, Problem
from dsdbench.engine.bounds import Shape
from dsdbench.engine.components import components
from dsdbench.engine.passes import Rule, Trace, peel
from dsdbench.engine.pkc import decompose
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array

_SETTLED = 0.9  # of the vertices; where more stay, another count costs more than it saves
_MOVES = 16  # orders to try for each length of the heads; real graphs need up to ten


class Solved(NamedTuple):
    """An answer, and the way to it, from which `certificate` makes its proof."""

    answer: Answer
    by_degree: Trace
    turns: list[Array]  # the vertices that each count pruned, and then those of the flow
    relaxed: Relaxed | None


def densest_by_cliques(network: Network, k: int, threads: int) -> Solved:
    return _solve(Subgraph.of(network), Shape.of(network), k, threads)


def clique_groups(network: Network, most: int, k: int, threads: int) -> list[Answer]:
    """As in `groups`: the components of an answer all have its density."""
    rest, shape = Subgraph.of(network), Shape.of(network)
    found: list[Answer] = []
    while len(found) < most and (best := _solve(rest.detached(), shape, k, threads).answer).density:
        inside = np.isin(np.arange(rest.size), best.vertices)
        inner, rest = rest.induced(inside, threads), rest.induced(~inside, threads)
        pieces = ranked(components(inner), np.zeros(inner.size, np.int32), most - len(found))[0]
        found += [Answer(inner.ids[x], best.density, best.density, clique=k) for x in pieces]
    return by_density(found)


def _solve(whole: Subgraph, shape: Shape, k: int, threads: int) -> Solved:
    guess = _guess(whole, shape, k, threads)
    # Any vertex of the answer is in some clique, and in as many as the guess.
    least = bisect_left(range(whole.size + 1), max(guess, 1), key=lambda d: math.comb(d, k - 1))
    trace = peel(whole, Rule.below(max(1, least), False), threads)
    core, turns = trace.survivors(threads), list[Array]()
    graph, settled = ordered(core, np.argsort(core.lengths, kind="stable")), False
    while len(graph.order):
        heads, size = first_heads(graph, k, threads), len(graph.order)
        guess = max(guess, _best_suffix(heads, size))
        if settled:
            graph, relaxed, best = _finish(core, graph, heads, guess, k, threads)
            return Solved(best, trace, [*turns, core.original(graph.order)], relaxed)
        counts = heads.by_vertex(size)
        rising = np.argsort(counts, kind="stable")
        pruned, kept = np.split(
            graph.order[rising], [np.count_nonzero(counts < max(1, math.ceil(guess)))]
        )
        turns.append(core.original(pruned))
        graph, settled = ordered(core, kept), len(kept) > _SETTLED * size
    nothing = Answer(np.arange(whole.size), Fraction(0), Fraction(0), clique=k)
    return Solved(nothing, trace, turns, None)


def _guess(whole: Subgraph, shape: Shape, k: int, threads: int) -> Fraction:
    if not whole.degree_sum:
        return Fraction(0)
    problem = Problem(whole, shape, threads)
    dense = problem.core(problem.lower_bound())
    numbers = decompose(dense, threads, dense.degree_sum // (2 * dense.size)).numbers
    top = dense.induced(numbers == numbers.max(), threads)
    graph = ordered(top, np.argsort(top.lengths, kind="stable"))
    return _best_suffix(first_heads(graph, k, threads), top.size)


def _best_suffix(heads: Heads, size: int) -> Fraction:
    """The density of the best set of last vertices, whose cliques are those of its heads."""
    if not len(heads.totals):
        return Fraction(0)
    cliques, sizes = np.cumsum(heads.totals[::-1])[::-1], size - heads.members[:, 0]
    best = np.argmax(cliques / sizes)
    return Fraction(int(cliques[best]), int(sizes[best]))


def _finish(
    core: Subgraph, graph: Ordered, first: Heads, guess: Fraction, k: int, threads: int
) -> tuple[Ordered, Relaxed, Answer]:
    size, depth, bounds = len(graph.order), 1, list[Fraction]()
    while True:
        heads = first
        while heads.depth < depth:
            heads = deeper(graph, heads, k, threads)
        relaxed = Relaxed(heads, size, k, threads)
        inside, bound = relaxed.densest(guess)
        if depth == k - 1 or inside[inside.argmax() :].all():
            break
        stalled = len(bounds) == _MOVES or any(bound >= earlier for earlier in bounds)
        depth, bounds = (depth + 1, []) if stalled else (depth, [*bounds, bound])
        graph = ordered(core, graph.order[np.argsort(inside, kind="stable")])
        first = first_heads(graph, k, threads)
        guess = max(guess, _best_suffix(first, size))
    vertices = np.sort(core.original(graph.order[inside]))
    return graph, relaxed, Answer(vertices, bound, bound, clique=k)
