"""From a name to a contestant: ours, a peer, a TOML file, `module:function` or an entry point."""

import inspect
import os
import pkgutil
import sys
from collections.abc import Callable
from functools import cache, partial
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dsdbench.algorithms.registry import ALGORITHMS, Algorithm
from dsdbench.api import densest_subgraph
from dsdbench.bench.contestants import programs
from dsdbench.bench.contestants.libraries import BACKEND, LIBRARIES, check_iterations
from dsdbench.bench.contestants.protocol import Attempt, Contestant, Feature, Heat, Reply, Task
from dsdbench.bench.contestants.tasks import TASKS
from dsdbench.errors import InputError
from dsdbench.options import check_epsilon

GROUP = "dsdbench.algorithms"
EPSILONS = ("0", "0.005", "0.05", "0.5")
OURS = TASKS | {"backend": BACKEND}
_CHECKS: dict[str | None, Any] = {"epsilon": check_epsilon, "iterations": check_iterations}


def split(method: str) -> tuple[str, str]:
    """A name, and the option after its @."""
    name, at, option = method.rpartition("@")
    return (name, option) if at and not method.endswith(".toml") else (method, "")


def expand(method: str) -> list[str]:
    """The methods that a name stands for, once it is known to be usable."""
    name, option = split(method)
    check = resolve(name).check
    if name == method:
        return [f"{name}@{e}" for e in EPSILONS] if check is check_epsilon else [method]
    if check is None:
        raise InputError(f"{name} takes no option, so {method!r} means nothing")
    check(option)
    return [method]


def resolve(method: str) -> Contestant:
    name = split(method)[0]
    home = os.environ.get("DSDBENCH_STARTED_IN") or os.getcwd()  # asv runs in other folders
    if algorithm := ALGORITHMS.get(name):
        return _entered(name, algorithm)
    if known := (OURS | LIBRARIES).get(name):
        if known.library and not find_spec(known.library):
            raise programs.Absent(
                f"{known.library} is not installed: `pip install '.[peers]'` in the source adds it"
            )
        return known
    if name in programs.PEERS or name.endswith(".toml"):
        return programs.load(programs.PEERS.get(name) or Path(home, name), home)
    function = _load(name, home)
    try:
        threaded = "threads" in inspect.signature(function).parameters
    except ValueError:  # a compiled function may not say
        threaded = False
    prepare = partial(_function, function, threaded)
    return Contestant(prepare, threaded=threaded, takes=frozenset(Feature), compiles=True)


def _entered(name: str, algorithm: Algorithm) -> Contestant:
    def prepare(heat: Heat) -> Attempt:  # the suites make their own calls, as old commits need
        return Attempt(partial(densest_subgraph, heat.graph, name, threads=heat.threads))

    takes = [Feature.LOOPS, Feature.REPEATS, *[Feature.DIRECTION] * algorithm.directed]
    takes += [Feature.WEIGHTS, Feature.COSTS] * algorithm.weighted
    parallel, check = algorithm.parallel, _CHECKS.get(algorithm.option)
    return Contestant(
        prepare, Task.DENSEST, parallel, frozenset(takes), compiles=parallel, check=check
    )


def _function(function: Callable[..., Any], threaded: bool, heat: Heat) -> Attempt:
    def call() -> Any:
        answer = function(heat.graph, threads=heat.threads) if threaded else function(heat.graph)
        return list(answer) if hasattr(answer, "__next__") else answer  # time the lazy work too

    def reply(answer: Any) -> Reply:
        if isinstance(answer, str | bytes) or not hasattr(answer, "__iter__"):
            raise InputError(f"it returned {type(answer).__name__}, not vertices")
        return Reply(answer)

    return Attempt(call, reply)


@cache
def _load(name: str, home: str) -> Callable[..., Any]:
    if home not in sys.path:
        sys.path.append(home)
    offered = entry_points(group=GROUP)
    if name not in offered.names and ":" not in name:
        known = ", ".join([*ALGORITHMS, *OURS, *LIBRARIES, *programs.PEERS, *sorted(offered.names)])
        raise InputError(
            f"unknown algorithm {name!r}; give module:function, a TOML file or one of {known}"
        )
    try:
        function = offered[name].load() if name in offered.names else pkgutil.resolve_name(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {name}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return function
