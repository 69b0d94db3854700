"""What every solver returns."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array

CLOSE = 1 + Fraction(1, 10**7)  # where rounded weights are further from the true, solve again
SAFETY = 1 - 1e-12  # of a density that floats prune by, so that they keep all that they must
NOBODY = np.empty(0, np.int64)


class Finder(NamedTuple):
    """A method that seeks something else than the optimum of an objective."""

    name: str
    claim: str  # what its answers are, in words


class Answer(NamedTuple):
    """A set, its objective's exact value for it, and a proven bound on that of any other."""

    vertices: Array  # by their numbers in the whole graph, ascending
    value: Fraction  # a density or, as the objective has it, its square or a surplus
    upper_bound: Fraction
    passes: int | None = None
    core: int | None = None
    seeds: Array = NOBODY  # those of its vertices that it had to contain
    price: Fraction | None = None  # under size limits: the level whose split bounds them best
    finder: Finder | None = None
    p_value: float | None = None  # a bound on the chance of any set this good in random data
    margin: float | None = None  # of a `value` that is an estimate

    def renumbered(self, numbers: Array) -> "Answer":
        """For a graph in which vertex v has the number `numbers[v]`."""
        return self._replace(vertices=numbers[self.vertices], seeds=numbers[self.seeds])

    def times(self, unit: Any) -> "Answer":
        price = self.price and self.price * unit
        return self._replace(
            value=self.value * unit, upper_bound=self.upper_bound * unit, price=price
        )


def edgeless(algorithm: str, vertices: int) -> Answer:
    """With no edges, every set has density 0, and the largest is all of them."""
    passes = min(vertices, 1) if algorithm == "bahmani" else None
    core = 0 if algorithm in ("densest-core", "cbds", "cbds++") else None
    return Answer(np.arange(vertices), Fraction(0), Fraction(0), passes, core)
