"""What a contestant is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from dsdbench.graph.csr import Graph, network_of


class Task(StrEnum):
    DENSEST = "densest"
    CORES = "cores"
    READ = "read"
    DECOMPOSE = "decompose"
    START = "start"


class Feature(StrEnum):
    """What a graph may have that a simple one lacks. Two sides only change the numbering."""

    WEIGHTS = "weights"
    COSTS = "costs"
    DIRECTION = "direction"
    LOOPS = "loops"
    REPEATS = "repeats"


class Heat(NamedTuple):
    graph: Graph
    threads: int
    option: str  # what follows @ in the contestant's name
    folder: Path  # for files, which every contestant on this graph shares


class Reply(NamedTuple):
    """An answer. With neither field, only its time is known."""

    vertices: Any = None  # labels; with direction, the sources and the targets
    figure: float | None = None  # the greatest density or core number, or the edges read


class Attempt(NamedTuple):
    """`call` is timed by `clock`. `reply` makes sense of what it returned, and is not timed."""

    call: Callable[[], Any]
    reply: Callable[[Any], Reply] = lambda _: Reply()
    clock: Callable[[], float] = perf_counter


@dataclass(frozen=True)
class Contestant:
    prepare: Callable[[Heat], Attempt]
    task: Task = Task.DENSEST
    threaded: bool = False
    takes: frozenset[Feature] = frozenset()
    needs: frozenset[Feature] = frozenset()
    compiles: bool = False  # then its first call is never a sample, however long it takes
    external: bool = False  # it runs in another process, whose memory we do not see
    library: str | None = None  # that must be installed
    check: Callable[[str], object] | None = None  # refuses a bad option; None if it takes none


def features(graph: Graph) -> frozenset[Feature]:
    network = network_of(graph)
    present = {
        Feature.WEIGHTS: graph.weighted,
        Feature.COSTS: network.costs is not None,
        Feature.DIRECTION: graph.directed,
        Feature.LOOPS: len(network.loops) > 0,
        Feature.REPEATS: not graph.weighted and network.structure.multiplicity > 1,
    }
    return frozenset(feature for feature, there in present.items() if there)
