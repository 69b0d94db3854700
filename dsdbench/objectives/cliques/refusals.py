"""Finding out beforehand that a count would take too long, or too much memory.

Random paths down the search estimate its size: each node stands for all that could have been chosen
in its place.

Knuth, "Estimating the Efficiency of Backtrack Programs", 1975.
"""

import math
from collections.abc import Callable
from itertools import takewhile
from random import Random

import numpy as np

from dsdbench.engine.lists import Lists
from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.limits import free_memory
from dsdbench.objectives.cliques.counting import MOST
from dsdbench.spelling import option

MOST_STEPS = 2e10  # of one count: about a minute, and a solve counts several times
_COUNTS = 30  # of a whole solve, at most: the size that a refusal suggests should end in a minute
_PATHS = 100
_DEEP = 10  # a size, beside which counting cliques of 5 costs little
_ENTRY_BYTES = 200  # for its edge in the flow, and the arrays on the way there


def too_many(k: int, widest: int = 0) -> InputError:
    """No size overflows whose cliques would fit even if the longest list were one clique."""
    fitting = takewhile(lambda j: j * widest * math.comb(widest, j) < MOST, range(3, k))
    smaller = max(fitting, default=2)
    return InputError(
        f"the dense part has more {k}-cliques than 64 bits can hold: try {option('clique')} "
        f"{smaller}"
    )


def check_entries(entries: int, k: int) -> None:
    if (size := entries * _ENTRY_BYTES) > 1 << 28 and size > free_memory():
        raise InputError(
            f"the {k}-cliques of the dense part need a flow of {entries:,} edges, which would not "
            f"fit in memory: try {option('clique')} {k - 1}"
        )


def check_work(later: Lists, k: int, cliques_of: Callable[[int], Array]) -> None:
    """A step of the search is a clique of fewer than k vertices, or stands for many.

    `cliques_of` counts each head's cliques of a small size.
    """
    lengths = np.bincount(later.stop - later.start).tolist()
    most = (heads * math.comb(n, min(k - 2, n // 2)) for n, heads in enumerate(lengths) if heads)
    if sum(most) <= MOST_STEPS:
        return
    odds = (later.stop - later.start).astype(float) ** 3  # long lists hold most of the work
    if k >= _DEEP:  # but a deep search has it in the few lists that are also dense
        dense = (cliques_of(5) / (cliques_of(3) + 1)) ** 3
        odds = odds / odds.sum() + 4 * dense / max(1, dense.sum())
    steps, cliques = _estimate(later, k, odds)
    if steps[-1] > MOST_STEPS:
        smaller = min(k - 1, 2 + int(np.count_nonzero(steps <= MOST_STEPS / _COUNTS)))
        raise InputError(
            f"the dense part has about {cliques:.0e} cliques of {k} vertices, which would take "
            f"too long to count: try {option('clique')} {smaller}"
        )


def _estimate(g: Lists, k: int, odds: Array) -> tuple[Array, float]:
    """The steps that a search takes for each size from 3 to k, and the k-cliques.

    Paths start at each head by its `odds`, and the nearer those are to its work, the better.
    """

    def near(v: int) -> set[int]:
        return set(g.adjacent[g.start[v] : g.stop[v]].tolist())

    lengths, random = g.stop - g.start, Random(0)
    k = min(k, int(lengths.max()) + 2)
    steps, cliques, lists = np.zeros(k - 2), 0.0, dict[int, set[int]]()
    for head in random.choices(range(len(odds)), odds.tolist(), k=_PATHS):
        left, pivots, weight = near(head), 0, float(odds.sum() / odds[head]) / _PATHS
        for level in range(k - 1, 1, -1):
            steps[k - 1 - level] += weight * len(left)
            lists |= {v: near(v) for v in left - lists.keys()}
            choices = []
            for i, v in enumerate(sorted(left), 1):
                if len(common := left & lists[v]) == len(left) - i:
                    pivots += 1
                elif pivots + len(common) >= level - 1:
                    choices.append((common, pivots))
            cliques += weight * float(min(math.comb(pivots, level), 10**100))
            if not choices:
                break
            odd = [(1.0 + len(common)) ** min(level - 1, 20) for common, _ in choices]
            chosen = random.choices(range(len(odd)), odd)[0]
            (left, pivots), weight = choices[chosen], weight * sum(odd) / odd[chosen]
        else:
            cliques += weight * (pivots + len(left))
    return np.cumsum(steps), cliques
