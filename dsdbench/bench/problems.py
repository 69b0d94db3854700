"""The problems that contestants can race on, and what an answer is worth."""

import math
import numbers as kinds
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dsdbench.api import densest_subgraph
from dsdbench.bench.records import PRINTED, Claim, Score
from dsdbench.cohesive import core_numbers
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.graph.lookup import BothSides
from dsdbench.objectives.base import objective_of
from dsdbench.question import OBJECTIVES, Question
from dsdbench.results.result import Result

_FLOAT = Fraction(1, 10**9)  # how far a bound that was computed in floats may fall short


class Problem(NamedTuple):
    """What a contestant's figure is checked against, if it gives one in place of vertices."""

    figure: Callable[[Graph], Any]
    scored: bool = False  # an answer is a set of vertices, which may fall short of the optimum


def _optimum(graph: Graph) -> Any:
    return densest_subgraph(graph).density


PROBLEMS = {
    "densest": Problem(_optimum, scored=True),
    "decompose": Problem(_optimum),
    "cores": Problem(lambda graph: core_numbers(graph).array.max(initial=0)),
    "read": Problem(lambda graph: graph.num_edges),
    "start": Problem(_optimum),
}


def score(problem: str, graph: Graph, answer: Any, asked: Mapping[str, int]) -> Score:
    """Recount a result or some vertices, or check a figure. Raises `ValueError` if it is wrong."""
    if answer is None:  # only its time is known
        return Score()
    if isinstance(answer, Result):
        return _checked(graph, answer, asked)
    if isinstance(answer, Claim):
        return _claimed(graph, answer, asked)
    if not isinstance(answer, float):
        return _recount(graph, answer, asked)
    counting = tuple((name, x) for name, x in asked.items() if name in OBJECTIVES)
    ours = float(_best_known(graph, counting)) if counting else _figure(problem, graph)
    scored = PROBLEMS[problem].scored
    if not (scored and 0 <= answer < ours) and not math.isclose(answer, ours, rel_tol=PRINTED):
        raise InputError(f"it reports {answer:g}, where dsdbench finds {ours:g}")
    density = Fraction(str(answer)) ** (1 + graph.directed)
    return Score(density, self_reported=True) if scored else Score()


@lru_cache(1)
def _figure(problem: str, graph: Graph) -> float:
    return float(PROBLEMS[problem].figure(graph))


@lru_cache(1)
def _best_known(graph: Graph, asked: tuple[tuple[str, Any], ...]) -> Fraction:
    """The optimum, as a `Score` holds it. Under size limits, the best that we find."""
    return densest_subgraph(graph, **dict(asked))._answer.value


def _claimed(graph: Graph, claim: Claim, asked: Mapping[str, int]) -> Score:
    counted, (_, bound, passes) = _recount(graph, claim.vertices, asked), claim
    if passes is not None and not (isinstance(passes, kinds.Integral) and int(passes) >= 0):
        raise InputError(f"its passes must be a whole number, not {passes!r}")
    counted = counted._replace(passes=None if passes is None else int(passes))
    if bound is None or (isinstance(bound, float) and bound == math.inf):
        return counted
    try:
        proven = Fraction(str(bound)) ** (1 + graph.directed) * (-1 if bound < 0 else 1)
    except (ValueError, TypeError):
        raise InputError(f"its bound must be a number, not {bound!r}") from None
    best = max(_best_known(graph, tuple(asked.items())), counted.density or Fraction(0))
    if proven < best * (1 if isinstance(bound, kinds.Rational) else 1 - _FLOAT):
        shown = float(best) ** (1 / (1 + graph.directed))
        raise InputError(f"its bound is {float(bound):.10g}, but a set has density {shown:.10g}")
    return counted._replace(upper_bound=max(proven, best))


def _checked(graph: Graph, result: Result, asked: Mapping[str, int]) -> Score:
    found = [result.sources, result.targets] if graph.directed else result.vertices
    claimed, bound = result._answer.value, result._answer.upper_bound
    counted = _recount(graph, found, asked)
    if not counted.density == claimed <= bound:
        raise InputError(f"it claims {claimed}, and its vertices have {counted.density}")
    return counted._replace(upper_bound=bound, passes=result.passes)


def _recount(graph: Graph, vertices: Any, asked: Mapping[str, int]) -> Score:
    if graph.directed:
        parts = list(vertices)
        if len(parts) != 2 or any(isinstance(x, str) or not np.iterable(x) for x in parts):
            raise InputError("with direction, an answer is two lists: the sources and the targets")
        both = BothSides(*parts)
        return Score(graph.squared_density(*both.parts), len(lookup_of(graph).numbers(both)))
    numbers = lookup_of(graph).numbers(vertices)
    if not asked.get("min_size", 0) <= len(numbers) <= asked.get("max_size", len(numbers)):
        raise InputError(f"its {len(numbers):,} vertices are outside the size limits")
    question = Question.of(**asked).about(*network_of(graph).words)  # type: ignore[arg-type]
    return Score(objective_of(question).value(network_of(graph), numbers), len(numbers))
