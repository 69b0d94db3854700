"""The largest densest subgraph, proven optimal.

It lies inside the ⌈ρ⌉-core for any density ρ already seen, and CBDS++ gives a ρ close to the
optimum, so little is left after pruning. Then Dinkelbach's method: if the edges cannot be split so
that every vertex carries at most ρ, the overloaded side of the cut is denser than ρ, and its
densest component is the next guess. The flow is kept; if the cut was a minimum one, the graph also
shrinks to that side, which contains the answer.

Hochbaum, "Flow is Best, Fast and Scalable: The Incremental Parametric Cut for Maximum Density and
Other Ratio Subgraph Problems", 2024.
"""

import math
from fractions import Fraction

import numpy as np

from dsdbench.algorithms.cbds import improve
from dsdbench.algorithms.densest_core import densest_from
from dsdbench.algorithms.problem import Answer, Prunable
from dsdbench.engine.flow import Split, balance
from dsdbench.engine.subgraph import Lists, Subgraph, look_ahead, loop_degree
from dsdbench.kernels.intrinsics import product_less
from dsdbench.kernels.jit import Array, kernel, unsigned
from dsdbench.options import Settings


def candidates(problem: Prunable, threads: int) -> tuple[Subgraph, Fraction]:
    """A core that holds every densest subgraph, and the density of some subgraph of it."""
    guess = problem.lower_bound()
    core = densest_from(problem, math.ceil(guess), threads)
    guess = max(guess, improve(core, True, threads).density)
    keep = core.numbers >= math.ceil(guess)
    return core.pruned if keep.all() else core.pruned.induced(keep, threads), guess


def exact(problem: Prunable, settings: Settings) -> Answer:
    graph, guess = candidates(problem, settings.threads)
    density, order = densest_component(graph, np.ones(graph.size, np.bool_))
    guess = max(guess, density)
    now = balance(Split.even(graph), guess, order)
    while not now.fits:
        guess, _ = densest_component(now.split.graph, now.full)
        split = now.split.within(now.full, settings.threads) if now.maximal else now.split
        now = balance(split, guess)
    return Answer(now.split.graph.original(np.flatnonzero(now.full)), guess, guess)


def densest_component(graph: Subgraph, members: Array) -> tuple[Fraction, Array]:
    """The density of the densest component on `members`, and their breadth-first order."""
    order = np.empty(np.count_nonzero(members), np.uint32)
    total, size = _search(graph.lists, members, members.copy(), order)
    return Fraction(total, 2 * size), order


@kernel
def _search(g: Lists, members: Array, unseen: Array, order: Array) -> tuple[int, int]:
    best_total, best_size = 0, 1
    head = 0
    for root in range(len(members)):
        if not unseen[root]:
            continue
        unseen[root], order[head] = False, root
        first, tail, total = head, head + 1, 0
        while head < tail:
            look_ahead(g, order, head, tail)
            v = order[head]
            head += 1
            total += loop_degree(g, v)
            for e in range(unsigned(g.start[v]), unsigned(g.stop[v])):
                u = g.adjacent[e]
                total += members[u]
                if unseen[u]:
                    unseen[u], order[tail] = False, u
                    tail += 1
        if product_less(best_total, tail - first, total, best_size):
            best_total, best_size = total, tail - first
    return best_total, best_size
