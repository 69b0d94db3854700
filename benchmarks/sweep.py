"""Time, memory and answer of each algorithm, by dataset, reading, option and cores."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

os.environ["DSDBENCH_ALWAYS_COMPILE"] = "1"  # earlier commits would interpret a tiny graph

import dsdbench

# Each combination is a process of its own, and those that asv forks then share the imports.
getattr(dsdbench, "densest_subgraph", None)

# Synthetic, so that nothing is downloaded: one that fits the cache, and one that does not.
DATASETS = os.environ.get("DSDBENCH_DATASETS") or "synthetic-ca-AstroPh,synthetic-as-skitter"
GRAPHS = ([name.strip() for name in DATASETS.split(",")], ["merge/drop"])  # repeats/loops
METHODS = [f"bahmani@{epsilon}" for epsilon in ("0", "0.005", "0.05", "0.5")]
METHODS += ["densest-core", "cbds", "cbds++", "exact", "greedy++", "charikar", "fista"]


def core_counts() -> list[int]:
    """1, 2, 4 and so on, up to what the machine or its container allows."""
    try:
        from dsdbench.limits import available_cores
    except ImportError:  # an older commit
        most = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    else:
        most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


@cache
def graph_of(dataset: str, reading: str) -> Any:
    repeats, loops = reading.split("/")
    if not hasattr(dsdbench, "load_dataset"):
        raise NotImplementedError("this commit has no datasets")  # which makes asv skip
    try:
        return dsdbench.load_dataset(dataset, loops=loops, repeats=repeats)
    except ValueError as error:
        raise NotImplementedError(str(error)) from None


@cache  # asv runs `setup` before every call
def warmed(dataset: str, reading: str, method: str, cores: int) -> tuple[Callable[[], Any], Any]:
    """A call and its recounted answer. It has run once, so not even --quick times compiling."""
    name, _, epsilon = method.partition("@")
    if name == "charikar" and cores > 1:
        raise NotImplementedError("charikar is serial")
    graph, options = graph_of(dataset, reading), {"epsilon": epsilon} if epsilon else {}
    call = partial(dsdbench.densest_subgraph, graph, name, threads=cores, **options)  # type: ignore[arg-type]
    try:
        answer = call()
    except ValueError as error:
        if "unknown algorithm" in str(error):
            raise NotImplementedError(f"this commit has no {name}") from None
        raise
    if not graph.density(answer.vertices) == answer.density <= answer.upper_bound:
        raise AssertionError(f"its vertices do not have the density {answer.density}")
    return call, answer


def digest(text: str) -> int:
    """A hash that asv can store as a number."""
    return int(hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12], 16)


class Solve:
    """Every timed answer is compared with the recounted one in `teardown`, outside the timing."""

    version = "1"
    params = (*GRAPHS, METHODS, core_counts())
    param_names = ("dataset", "reading", "algorithm", "cores")
    number = 1
    repeat = (2, 20, 0.5)
    warmup_time = 0
    timeout = 600
    answer: Any = None  # asv tears down even after a setup that skipped

    def setup(self, *params: Any) -> None:
        self.call, self.expected = warmed(*params)

    def teardown(self, *params: Any) -> None:
        if self.answer is not None and self.answer.vertices != self.expected.vertices:
            raise AssertionError("it found other vertices on another call")

    def time_solve(self, *params: Any) -> None:
        self.answer = self.call()

    def peakmem_solve(self, *params: Any) -> None:
        self.answer = self.call()


class Answer:
    """What was found, which must not depend on the cores."""

    version = "1"
    params = (*GRAPHS, METHODS)
    param_names = ("dataset", "reading", "algorithm")
    timeout = 600

    def setup(self, *params: Any) -> None:
        self.answer = warmed(*params, 1)[1]

    def track_density(self, *params: Any) -> float:
        return float(self.answer.density)

    def track_size(self, *params: Any) -> float:
        return float(len(self.answer.vertices))

    def track_passes(self, *params: Any) -> float:
        return float("nan" if self.answer.passes is None else self.answer.passes)  # NaN is a skip

    def track_upper_bound(self, *params: Any) -> float:
        return float(self.answer.upper_bound)

    def track_digest(self, *params: Any) -> float:
        return float(digest(repr(sorted(set(map(str, self.answer.vertices))))))


class Dataset:
    """Which graph it was."""

    version = "1"
    params = GRAPHS
    param_names = ("dataset", "reading")
    timeout = 600

    def setup(self, *params: Any) -> None:
        self.graph = graph_of(*params)

    def track_vertices(self, *params: Any) -> int:
        return self.graph.num_vertices

    def track_edges(self, *params: Any) -> float:
        return float(self.graph.num_edges)

    def track_fingerprint(self, *params: Any) -> int:
        content = hashlib.sha256(self.graph.offsets.data)
        content.update(self.graph.neighbors.data)
        content.update(self.graph.loop_degrees.data)
        return digest(content.hexdigest())
