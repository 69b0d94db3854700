"""One algorithm on one graph: calling it, and recounting what it answers."""

import hashlib
import json
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import dsdbench

from .plan import PLAN

SERIAL = ("charikar", "goldberg")


class WrongAnswer(Exception):
    """An answer that does not survive the recount."""


class Facts(NamedTuple):
    """A recounted answer. Fractions are "p/q", and are squares if the graph is directed."""

    density: str | None
    size: int | None
    upper_bound: str | None
    passes: int | None
    self_reported: bool = False
    digest: int | None = None


def digest(text: str) -> int:
    """A hash that asv can store as a number."""
    return int(hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12], 16)


@cache
def graph_of(dataset: str, reading: str) -> Any:
    repeats, loops = reading.split("/")
    if PLAN.stored:
        with open(PLAN.stored, "rb") as stream:
            return pickle.load(stream)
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
        self._memo = PLAN.scratch and Path(PLAN.scratch, f"{digest(reading + method)}.json")
        self._recounted: tuple[Any, Fraction] = None, Fraction(0)
        if self._foreign:
            from dsdbench.bench.contestants.protocol import Heat
            from dsdbench.bench.contestants.registry import resolve, split

            heat = Heat(self.graph, cores, split(method)[1], Path(str(PLAN.scratch)))
            with self._explained():
                contestant = resolve(method)
                self.call, self._reply, self.clock = contestant.prepare(heat)
            self._task = contestant.task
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

    def check(self, answer: Any) -> Facts:
        """Recount an answer, and leave it for the harness."""
        with self._explained():
            try:
                facts = self._theirs(answer) if self._foreign else self._ours(answer)
            except ValueError as error:
                raise WrongAnswer(str(error)) from None
            if self._memo and not self._memo.exists():
                self._memo.write_text(json.dumps(facts._asdict()))
                self._memo.with_name("answer.json").write_text(json.dumps(facts._asdict()))
            elif self._memo and self.facts().digest != facts.digest:
                raise WrongAnswer("it found other vertices on another call")
            return facts

    def facts(self) -> Facts:
        """The recounted answer: the one that was timed, if this run has timed it."""
        if self._memo and self._memo.exists():
            return Facts(**json.loads(self._memo.read_text()))
        return self.check(self.run())

    def _theirs(self, answer: Any) -> Facts:
        from dsdbench.bench.judge import score
        from dsdbench.bench.storage import to_json

        return Facts(**to_json(score(self._task, self.graph, self._reply(answer))))

    def _ours(self, answer: Any) -> Facts:
        if getattr(self.graph, "directed", False):
            found, recount = (answer.sources, answer.targets), self.graph.squared_density
            claimed, bound = answer.squared_density, answer.squared_upper_bound
        else:
            found, recount = (answer.vertices,), self.graph.density  # type: ignore[assignment]
            claimed, bound = answer.density, answer.upper_bound
        if found != self._recounted[0]:
            self._recounted = found, recount(*found)
        if not (density := self._recounted[1]) == claimed <= bound:
            raise WrongAnswer(f"it claims {claimed}, and its vertices have {density}")
        mark = digest("".join(repr(sorted(set(map(str, part)))) for part in found))
        return Facts(str(density), sum(map(len, found)), str(bound), answer.passes, digest=mark)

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
    for method in {m.partition("@")[0] for m in {*PLAN.methods} - {*PLAN.foreign, "goldberg"}}:
        try:
            ours(method, 1)(graph)
        except NotImplementedError:
            continue
    if PLAN.foreign:
        for module in ("dsdbench.bench.judge", "dsdbench.bench.storage", *PLAN.libraries):
            import_module(module)
