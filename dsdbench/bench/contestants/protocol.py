"""What a contestant is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from time import perf_counter
from types import MappingProxyType
from typing import Any, NamedTuple

from dsdbench.graph.csr import Graph, network_of

QUESTIONS = ("min_size", "max_size", "size", "clique", "quasi_clique")  # size: two equal limits


class Feature(StrEnum):
    """What a graph may have that a simple one lacks. Two sides only change the numbering."""

    WEIGHTS = "weights"
    COSTS = "costs"
    DIRECTION = "direction"
    LOOPS = "loops"
    REPEATS = "repeats"
    HYPEREDGES = "hyperedges"


class Job(NamedTuple):
    graph: Graph
    threads: int
    option: str  # what follows @ in the contestant's name
    folder: Path  # for files, which every contestant on this graph shares
    asked: Mapping[str, int] = MappingProxyType({})  # as in `About`


def spelled(job: Job) -> dict[str, Any]:
    """Each of `QUESTIONS` for a job, with the value that asks nothing where it is not asked."""
    most = job.asked.get("max_size", job.graph.num_vertices)
    share = Fraction(x) if (x := job.asked.get("quasi_clique")) else None
    asked = {"min_size": 1, "max_size": most, "size": most, "clique": 2} | dict(job.asked)
    return asked | {"quasi_clique": share}


class Call(NamedTuple):
    """`run` is timed by `clock`. `answer` makes sense of what it returned, and is not timed.

    An answer is a `Result`; a `Claim`, or just its vertices; a float, such as a density that a
    program printed; or None.
    """

    run: Callable[[], Any]
    answer: Callable[[Any], Any] = lambda _: None
    clock: Callable[[], float] = perf_counter
    reseed: Callable[[int], int | None] = lambda _: None  # returns the seed of the next run
    peak_bytes: Callable[[], int] | None = None  # of the last run, if that was another process


@dataclass(frozen=True)
class Contestant:
    prepare: Callable[[Job], Call]
    problem: str = "densest"  # one of `problems.PROBLEMS`
    threaded: bool = False
    takes: frozenset[Feature] = frozenset()
    needs: frozenset[Feature] = frozenset()
    ours: bool = False
    compiles: bool = False  # then its first call is never a sample, however long it takes
    library: str | None = None  # that must be installed
    sweep: Callable[[str], list[str]] | None = None  # checks a list of options, and parts it
    answers: frozenset[str] = frozenset()  # those of `QUESTIONS` that it can be asked
    files: Callable[[], list[Path]] = list  # that hold its code, unless that is ours

    def refusal(self, graph: Graph, asked: Mapping[str, int]) -> str | None:
        """Why it cannot take this kind of graph, or this question."""
        exact = asked.get("min_size") == asked.get("max_size", 0) and "size" in self.answers
        if "size" in self.answers and not exact:
            return "it needs one size, as both the least and the greatest"
        if unknown := set(asked) - self.answers - ({"min_size", "max_size"} if exact else set()):
            return f"it takes no {' or '.join(sorted(unknown))}"
        if lacking := features(graph) - self.takes:
            return f"it takes no {' or '.join(sorted(lacking))}"
        if wanted := self.needs - features(graph):
            return f"it needs {' and '.join(sorted(wanted))}"
        return None


def each(check: Callable[[str], object]) -> Callable[[str], list[str]]:
    """The `sweep` of a contestant whose option is one value."""

    def sweep(option: str) -> list[str]:
        for value in option.split(","):
            check(value)
        return option.split(",")

    return sweep


def features(graph: Graph) -> frozenset[Feature]:
    pairs = "hyperedges" not in (network := network_of(graph)).words
    present = {
        Feature.WEIGHTS: graph.weighted,
        Feature.COSTS: network.costs is not None,
        Feature.DIRECTION: graph.directed,
        Feature.LOOPS: pairs and len(network.loops) > 0,
        Feature.REPEATS: pairs and not graph.weighted and network.structure.multiplicity > 1,
        Feature.HYPEREDGES: not pairs,
    }
    return frozenset(feature for feature, there in present.items() if there)
