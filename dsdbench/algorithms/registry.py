"""Every algorithm, by name. Each is imported when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from dsdbench.errors import InputError


@dataclass(frozen=True)
class Algorithm:
    """A function from a `Ratio` and `Settings` to an `Answer`, in a module of this package."""

    module: str
    function: str
    option: str | None = None  # the setting that it reads besides `threads`
    parallel: bool = True
    weighted: bool = True  # it takes weights and costs
    clustered: bool = True  # it needs only a core on one machine

    def load(self) -> Callable[..., Any]:
        return getattr(_module(self.module), self.function)


ALGORITHMS = {
    "exact": Algorithm("exact", "exact"),
    "bahmani": Algorithm("bahmani", "bahmani", option="epsilon"),
    "densest-core": Algorithm("densest_core", "densest_core", weighted=False),
    "cbds": Algorithm("cbds", "cbds", weighted=False),
    "cbds++": Algorithm("cbds", "cbds_plus_plus", weighted=False),
    "charikar": Algorithm("greedy", "charikar", parallel=False, clustered=False),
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
