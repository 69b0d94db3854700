"""One algorithm on one graph: calling it, and recounting what it answers."""

import hashlib
import json
import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import dsdbench

from .plan import PLAN

SERIAL = ("charikar", "goldberg")


class WrongAnswer(Exception):
    """An answer that does not survive the recount."""


def digest(text: str) -> int:
    """A hash that asv can store as a number."""
    return int(hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12], 16)


@cache
def graph_of(dataset: str, reading: str) -> Any:
    repeats, loops = reading.split("/")
    if PLAN.stored:
        from dsdbench.graph.store import load
        from dsdbench.options import Reading

        return load(Path(PLAN.stored), Reading(loops, repeats))
    if not hasattr(dsdbench, "load_dataset"):
        raise NotImplementedError("this commit has no datasets")  # which makes asv skip
    try:
        return dsdbench.load_dataset(dataset, loops=loops, repeats=repeats)
    except ValueError as error:
        raise NotImplementedError(str(error)) from None


def ours(method: str, cores: int) -> Callable[[Any], Any]:
    name, _, option = method.partition("@")
    options: dict[str, Any] = {"algorithm": name, "threads": cores}
    if option:
        options |= {"epsilon": option} if name == "bahmani" else {"iterations": int(option)}
    solve = getattr(dsdbench, "densest_subgraph", None)
    if solve is None:
        raise NotImplementedError("this commit solves nothing")
    try:
        solve([(0, 1), (1, 2), (0, 2), (2, 3)], **options)
    except ValueError as error:
        if "unknown algorithm" in str(error):
            raise NotImplementedError(f"this commit has no {name}") from None
        raise
    return lambda graph: solve(graph, **options)


class Case:
    """Made once in a process, since asv runs `setup` before every call."""

    def __init__(self, dataset: str, reading: str, method: str, cores: int) -> None:
        if method in SERIAL and cores > 1:
            raise NotImplementedError(f"{method} is serial")
        self.graph = graph_of(dataset, reading)
        self.clock: Callable[[], float] = time.perf_counter
        self._foreign = method in PLAN.foreign
        self._memo = (
            Path(PLAN.scratch, f"{digest(reading + method)}.json") if PLAN.scratch else None
        )
        self._recounted: tuple[list[Any], Fraction] = [], Fraction(0)
        if self._foreign:
            from dsdbench.bench.contestants import resolve

            with self._explained():
                self.call = resolve(method).prepare(self.graph, cores)
            self.clock = getattr(self.call, "clock", self.clock)
        else:
            solve = ours(method, cores)
            self.call = lambda: solve(self.graph)

    def run(self) -> Any:
        """Call the algorithm. Past the time limit, the alarm's default action ends the process."""
        if not PLAN.time_limit:
            return self.call()
        signal.setitimer(signal.ITIMER_REAL, PLAN.time_limit)
        try:
            with self._explained():
                return self.call()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def check(self, answer: Any) -> dict[str, float]:
        """Recount an answer from its vertex set, and describe it."""
        with self._explained():
            vertices = answer if self._foreign else answer.vertices
            if isinstance(vertices, str | bytes) or not hasattr(vertices, "__iter__"):
                raise WrongAnswer(f"it returned {type(vertices).__name__}, not vertices")
            vertices = list(vertices)
            try:
                if self._foreign or vertices != self._recounted[0]:
                    self._recounted = vertices, self.graph.density(vertices)
            except ValueError as error:
                raise WrongAnswer(str(error)) from None
            density = self._recounted[1]
            if not self._foreign and not density == answer.density <= answer.upper_bound:
                raise WrongAnswer(f"it claims {answer.density}, and its vertices have {density}")
            facts = {
                "density": float(density),
                "size": len(set(vertices)),
                "passes": math.nan if self._foreign or answer.passes is None else answer.passes,
                "upper_bound": math.nan if self._foreign else float(answer.upper_bound),
                "digest": digest(repr(sorted(set(map(str, vertices))))),
            }
            if self._memo and not self._memo.exists():
                self._memo.write_text(json.dumps(facts))
            elif self._memo and not self._foreign and self.facts()["digest"] != facts["digest"]:
                raise WrongAnswer("it found other vertices on another call")
            return facts

    def facts(self) -> dict[str, float]:
        """The recounted answer: the one that was timed, if this run has timed it."""
        if self._memo and self._memo.exists():
            return json.loads(self._memo.read_text())
        return self.check(self.run())

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Leave the cause of a failure for the harness; asv keeps only that there was one."""
        try:
            yield
        except BaseException as error:
            wrong = isinstance(error, WrongAnswer)
            cause = {"status": "invalid answer" if wrong else "crashed"}
            cause["message"] = (str(error) if wrong else f"{type(error).__name__}: {error}")[:300]
            if PLAN.scratch:
                Path(PLAN.scratch, "failure.json").write_text(json.dumps(cause))
            if isinstance(error, Exception) and not isinstance(error, NotImplementedError):
                raise
            raise RuntimeError(cause["message"]) from error  # asv takes these for a skip or success


case_of = cache(Case)


def warm_up() -> None:
    """Load every kernel, compiling if need be, so that no measured process has to."""
    if not hasattr(dsdbench, "densest_subgraph"):
        return
    import numpy as np

    # Large enough to be compacted, and with a tail that takes a second cut.
    pairs = np.random.default_rng(0).integers(20_000, size=(2, 60_000)) ** 2 // 20_000
    graph = dsdbench.as_graph(np.unique(np.sort(pairs.T[pairs[0] != pairs[1]]), axis=0), threads=1)
    for method in {*PLAN.methods} - {*PLAN.foreign, "goldberg"}:
        try:
            ours(method, 1)(graph)
        except NotImplementedError:
            continue
