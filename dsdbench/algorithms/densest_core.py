"""The densest of all k-cores, and the largest where several tie. Its density is at least ρ*/2.

The low levels hold most of the work and rarely the answer, so they are skipped. A vertex below
level k brings at most k - 1 edges: if some core from level k up is denser than k - 1, every lower
core is less dense than it. A large graph is first pruned to a level k that a scouting suggests. If
no core is that dense, we start again from a level for which it holds.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from dsdbench.engine.answer import Answer
from dsdbench.engine.bounds import order_bound
from dsdbench.engine.pkc import decompose
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels.jit import Array
from dsdbench.options import Settings


@dataclass(frozen=True)
class DensestCore:
    """The densest core, inside a pruned graph that holds every vertex that could improve it."""

    pruned: Subgraph
    numbers: Array  # core numbers in the pruned graph, or at most its density where they are lower
    level: int
    density: Fraction
    upper_bound: Fraction

    @property
    def members(self) -> Array:
        return (self.numbers >= self.level).nonzero()[0]


def densest_from(ratio: Ratio, k: int, threads: int) -> DensestCore:
    """The densest core from level k up, for k ≤ ⌈ρ*⌉."""
    pruned = ratio.core(k)
    cores = decompose(pruned, threads, dense_only=True)
    levels = cores.levels.tolist()
    level, size, total = levels[0]
    for row in levels:
        if row[2] * size > total * row[1]:
            level, size, total = row
    bound = order_bound([row[:2] for row in levels], ratio.shape)
    return DensestCore(pruned, cores.numbers, level, Fraction(total, 2 * size), bound)


def find(ratio: Ratio, threads: int) -> DensestCore:
    k = ratio.level_to_prune()
    best = densest_from(ratio, k, threads)
    return best if best.density > k - 1 else densest_from(ratio, math.ceil(best.density), threads)


def densest_core(ratio: Ratio, settings: Settings) -> Answer:
    best = find(ratio, settings.threads)
    vertices = best.pruned.original(best.members)
    return Answer(vertices, best.density, best.upper_bound, core=best.level)
