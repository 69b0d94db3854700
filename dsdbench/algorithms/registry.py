"""Every algorithm, by name. Each is imported when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from dsdbench import options
from dsdbench.errors import InputError
from dsdbench.options import Epsilon, Settings, check_threads


@dataclass(frozen=True)
class Algorithm:
    """A function from a `Problem` and `Settings` to an `Answer`, in a module of this package."""

    module: str
    function: str
    option: str | None = None  # the setting that it reads besides `threads`
    parallel: bool = True
    weighted: bool = True  # it takes weights and costs
    directed: bool = False  # `directed.py` has a function of the same name

    def load(self, directed: bool = False) -> Callable[..., Any]:
        module = "directed" if directed else self.module
        return getattr(_module(module), self.function)


ALGORITHMS = {
    "exact": Algorithm("exact", "exact", directed=True),
    "bahmani": Algorithm("bahmani", "bahmani", option="epsilon", directed=True),
    "densest-core": Algorithm("densest_core", "densest_core", weighted=False),
    "cbds": Algorithm("cbds", "cbds", weighted=False),
    "cbds++": Algorithm("cbds", "cbds_plus_plus", weighted=False),
    "charikar": Algorithm("greedy", "charikar", parallel=False),
    "greedy++": Algorithm("greedy", "greedy_plus_plus", option="iterations"),
    "fista": Algorithm("fista", "fista", option="iterations"),
    "goldberg": Algorithm("goldberg", "goldberg", parallel=False),
}


@cache
def _module(name: str) -> object:
    return import_module(f"dsdbench.algorithms.{name}")


def lookup(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"unknown algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]


@cache
def check_fit(name: str, weighted: bool, directed: bool) -> None:
    """Refuse an algorithm that cannot take such a graph, and name those that can."""
    able = [
        other
        for other, algorithm in ALGORITHMS.items()
        if algorithm.weighted >= weighted and algorithm.directed >= directed
    ]
    if name not in able:
        what = "direction" if directed else "weights or costs"
        raise InputError(f"{name} cannot take {what}; choose from {', '.join(able)}")


def settings_of(
    algorithm: str, epsilon: Epsilon | None, iterations: int | None, threads: int | None
) -> Settings:
    """Check the options of a call, and fill in the defaults."""
    lookup(algorithm)
    rounds = options.DEFAULT_ITERATIONS if iterations is None else iterations
    return Settings(
        check_threads(threads),
        options.DEFAULT_EPSILON if epsilon is None else options.check_epsilon(epsilon),
        options.check_count("iterations", rounds, options.MAX_ITERATIONS),
    )
