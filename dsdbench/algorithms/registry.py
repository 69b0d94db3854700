"""Every algorithm, by name. Each is imported when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass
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

    def load(self) -> Callable[..., Any]:
        return getattr(import_module(f"dsdbench.algorithms.{self.module}"), self.function)


ALGORITHMS = {
    "exact": Algorithm("exact", "exact"),
    "bahmani": Algorithm("bahmani", "bahmani", option="epsilon"),
    "densest-core": Algorithm("densest_core", "densest_core"),
    "cbds": Algorithm("cbds", "cbds"),
    "cbds++": Algorithm("cbds", "cbds_plus_plus"),
    "charikar": Algorithm("greedy", "charikar", parallel=False),
    "greedy++": Algorithm("greedy", "greedy_plus_plus", option="iterations"),
    "goldberg": Algorithm("goldberg", "goldberg", parallel=False),
}


def lookup(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"unknown algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]


def settle(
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
