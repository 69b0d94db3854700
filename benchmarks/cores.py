"""`make cores`: what a second thread gains, with the delay between the two cores beside it.

A virtual machine's cores may share a cache at one time, and be far apart at another.
"""

import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

import dsdbench as d
from benchmarks.records import arguments, store
from dsdbench.kernels.intrinsics import exchange, load_acquire
from dsdbench.kernels.jit import Array, kernel
from dsdbench.kernels.threads import together

FAMILIES = "social", "roads", "meshes", "small"
METHODS: dict[str, Callable[..., Any]] = {
    "exact": d.densest_subgraph,
    "bahmani": partial(d.densest_subgraph, algorithm="bahmani"),
    "cbds": partial(d.densest_subgraph, algorithm="cbds"),
    "core numbers": d.core_numbers,
}
_HANDOVERS = 200_000  # a few hundredths of a second, beside which starting a thread is nothing
_TURNS, _ENOUGH = range(5, 41), 1.0  # and seconds, after which the fewest turns will do


@kernel
def _hand_over(turn: Array, me: int, handovers: int) -> None:
    for mine in range(me, handovers, 2):
        while load_acquire(turn, 0) != mine:
            pass
        exchange(turn, 0, mine + 1)


def delay() -> float:
    """The nanoseconds in which one core sees what the other wrote."""
    _hand_over(turn := np.zeros(1, np.int64), 0, 0)
    began = perf_counter()
    together(2, lambda me: _hand_over(turn, me, _HANDOVERS))
    return (perf_counter() - began) / _HANDOVERS * 1e9


def in_turns(call: Callable[..., Any]) -> list[float]:
    """The median seconds on one thread and on two. Each timed call follows one like it."""
    spent: list[list[float]] = [[], []]
    while len(spent[0]) < _TURNS[0] or (len(spent[0]) < _TURNS[-1] and sum(spent[0]) < _ENOUGH):
        for threads, own in enumerate(spent, 1):
            call(threads=threads)
            began = perf_counter()
            call(threads=threads)
            own.append(perf_counter() - began)
    return [*map(median, spent)]


def measured(paths: dict[str, Path], only: list[str]) -> Iterator[dict[str, Any]]:
    presets = tomllib.loads(files("dsdbench.bench").joinpath("presets.toml").read_text("utf-8"))
    for family in FAMILIES:
        for name in (x for x in presets["families"][family] if x in paths):
            graph = d.read_graph(paths[name])
            for method, call in METHODS.items():
                if any(part in f"{family} {name} {method}" for part in only):
                    one, two = in_turns(partial(call, graph))
                    row = {"family": family, "graph": name, "method": method}
                    yield row | {"one": one, "two": two, "delay": round(delay())}


if __name__ == "__main__":
    store("cores", measured(*arguments(__doc__)), ["graph", "method"])
