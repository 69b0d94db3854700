"""The classes that the pickles of earlier releases name, and what they are today.

`dsdbench/__init__.py` sends here every import of a module that has since gone.
"""

from typing import Any, NamedTuple

import numpy as np

from dsdbench.engine import answer
from dsdbench.engine.levels import Levels
from dsdbench.graph.csr import Graph
from dsdbench.question import Question
from dsdbench.results.origins import Excerpt, Here

__all__ = ["Excerpt", "Here", "Levels"]


def __getattr__(name: str) -> Any:
    if name not in ("Result", "CoreNumbers"):
        raise AttributeError(name)
    return getattr(__import__("dsdbench"), name)


class Limits(NamedTuple):
    min_size: int | None = None
    max_size: int | None = None
    seeds: tuple[int, ...] = ()
    hops: int = 0


class Answer:
    """It held its question too. Later releases added the fields that have defaults."""

    vertices: Any
    density: Any
    upper_bound: Any
    passes = core = group = limits = price = clique = None
    squared = False

    def today(self, unit: Any = 1) -> answer.Answer:
        """`unit` is that of its price."""
        seeds = np.array((self.limits or Limits()).seeds, np.int64)
        price = self.price and self.price * unit
        own = self.vertices, self.density, self.upper_bound, self.passes, self.core
        return answer.Answer(*own, seeds, price)

    def question(self, algorithm: str) -> Question:
        least, most, seeds, hops = self.limits or Limits()
        limits = {
            "min_size": least,
            "max_size": most,
            "around": seeds or None,
            "hops": hops or None,
        }
        question = Question.of(algorithm, clique=self.clique, **limits)  # type: ignore[arg-type]
        return question.about(*["directed"] * self.squared)


class _Finding(NamedTuple):
    algorithm: str
    answer: Answer
    seconds: float
    origin: Any


class Finding(_Finding):
    span = None


class Solved(NamedTuple):
    degree_sums: Any
    offsets: Any
    vertices: Any


class Pool:
    """It is made again when it is needed."""


_GappedFlow = Pool


def arguments(state: dict[str, Any]) -> tuple[Any, ...]:
    """Those of a `Result`, from the attributes of an old one."""
    found = state.get("_found") or Finding(
        state["algorithm"], state["_answer"], state["seconds"], state["_origin"]
    )
    old = found.answer
    origin = Here(found.origin) if isinstance(found.origin, Graph) else found.origin
    unit = origin.graph._network.density_unit if old.price else 1
    return (
        old.question(found.algorithm),
        old.today(unit),
        found.seconds,
        origin,
        old.group,
        found.span,
    )
