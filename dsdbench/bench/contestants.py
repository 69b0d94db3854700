"""Algorithms that are not ours: peers, `module:function`, and other packages' entry points."""

import inspect
import os
import pkgutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph
from dsdbench.options import MAX_ITERATIONS, check_count, check_epsilon

GROUP = "dsdbench.algorithms"
EPSILONS = ("0", "0.005", "0.05", "0.5")


@dataclass(frozen=True)
class Contestant:
    """`prepare(graph, threads)` converts the graph, and returns the call that is timed."""

    prepare: Callable[[Graph, int], Callable[[], Any]]
    threaded: bool


def is_ours(method: str) -> bool:
    return method.partition("@")[0] in ALGORITHMS


def is_threaded(method: str) -> bool:
    return (
        ALGORITHMS[method.partition("@")[0]].parallel
        if is_ours(method)
        else resolve(method).threaded
    )


def expand(name: str) -> list[str]:
    """The methods that a name stands for, once it is known to be usable."""
    if not is_ours(name):
        resolve(name)
        return [name]
    algorithm, at, option = name.partition("@")
    takes = ALGORITHMS[algorithm].option
    if not at:
        return [f"{name}@{epsilon}" for epsilon in EPSILONS] if takes == "epsilon" else [name]
    if takes is None:
        raise InputError(f"{algorithm} takes no option, so {name!r} means nothing")
    if takes == "epsilon":
        check_epsilon(option)
    else:
        check_count("iterations", int(option) if option.isdecimal() else option, MAX_ITERATIONS)
    return [name]


def resolve(name: str) -> Contestant:
    from dsdbench.bench.race.peers import CONTESTANTS, SILENT

    if name in CONTESTANTS:
        check, prepare, threaded = CONTESTANTS[name]
        check()
        return Contestant(prepare, threaded)
    if name in SILENT:
        raise InputError(
            f"{name} prints no vertices, so it cannot be scored; `make peers` races it"
        )
    function = _load(name)
    try:
        threaded = "threads" in inspect.signature(function).parameters
    except ValueError:  # a compiled function may not say
        threaded = False

    def prepare_call(graph: Graph, threads: int) -> Callable[[], Any]:
        def call() -> Any:
            answer = function(graph, threads=threads) if threaded else function(graph)
            return list(answer) if hasattr(answer, "__next__") else answer  # time the lazy work too

        return call

    return Contestant(prepare_call, threaded)


def _load(name: str) -> Callable[..., Any]:
    home = os.environ.setdefault("DSDBENCH_STARTED_IN", os.getcwd())  # asv runs in other folders
    if home not in sys.path:
        sys.path.append(home)
    offered = entry_points(group=GROUP)
    if name not in offered.names and ":" not in name:
        from dsdbench.bench.race.peers import CONTESTANTS

        known = ", ".join([*ALGORITHMS, *CONTESTANTS, *sorted(offered.names)])
        raise InputError(f"unknown algorithm {name!r}; give module:function or one of {known}")
    try:
        function = offered[name].load() if name in offered.names else pkgutil.resolve_name(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {name}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return function
