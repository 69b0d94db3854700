"""A process that times one contestant on one graph, so that a crash or a hang costs only that."""

import multiprocessing
import os
import signal
import sysconfig
import time
import traceback
from contextlib import suppress
from functools import cache
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from dsdbench.bench.contestants.protocol import Contestant, Job
from dsdbench.bench.gauges import watch_memory
from dsdbench.bench.problems import score
from dsdbench.bench.records import REPEATS, Failure, Score
from dsdbench.files import PACKAGE
from dsdbench.kernels.team import shared_seconds
from dsdbench.results.result import Result

_COMPILING = 300  # seconds beyond the limit, for the first call of one of our own
# A call this short is repeated in a turn, after one that brings its data back to the cache.
_SHORT = 0.02
_WARMING = 0.004  # seconds of such calls, for ours: the last turn's helpers spin for about so long
LONG = 10  # seconds; noise averages out within such a call, so one sample will do


class Timing(NamedTuple):
    """One call."""

    seconds: float
    serial_seconds: float  # outside loops that our helpers could join
    score: Score
    peak_bytes: int | None = None


class Turn(NamedTuple):
    samples: list[Timing]
    peak_bytes: int | None  # measured in the first turn on each number of cores


class Worker:
    """It is forked, so it shares the graph with the race."""

    def __init__(self, own: Contestant, job: Job, time_limit: float, judge: Any = None) -> None:
        """`judge` turns an answer into its scores, unless that is a single dense set."""
        self._limit = time_limit
        self._line, theirs = multiprocessing.Pipe()
        args = theirs, self._line, (own, time_limit, judge), job
        self._process = multiprocessing.get_context("fork").Process(target=_serve, args=args)
        self._process.start()
        theirs.close()

    def turn(self, cores: int) -> Turn | Failure:
        with suppress(EOFError, OSError):
            self._line.send(cores)
            # A backstop for a contestant that hangs outside its call, or blocks the alarm.
            if self._line.poll(4 * self._limit + 2 * _COMPILING):
                return self._line.recv()
            os.kill(self._process.pid or 0, signal.SIGALRM)
        self._process.join(1)
        code = self._process.exitcode
        self.close()  # or a program that it started would keep a core from the others' turns
        if code in (None, -signal.SIGALRM):
            return Failure("timed out", f"a call ran past {self._limit:g} s")
        how = f"signal {signal.Signals(-code).name}" if code and code < 0 else f"status {code}"
        return Failure("crashed", f"its process ended with {how} and no answer")

    def close(self) -> None:
        """End it, and any program that it started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid or 0, signal.SIGKILL)
        self._process.kill()
        self._process.join()
        self._line.close()


class _Invalid(Exception):
    """An answer that does not survive the recount."""


class _Stopwatch:
    """A contestant on one number of cores. Its samples have the seeds 0, 1, 2 and so on."""

    def __init__(
        self, own: Contestant, limit: float, judge: Any, job: Job, known: list[Any]
    ) -> None:
        """`known` holds the first answer of one of ours and its score, whatever the cores."""
        self._contestant, self._job, self._limit, self._known = own, job, limit, known
        self._judge = judge
        self._call, self._seeds, self._begun = self._contestant.prepare(job), count(), False

    def turn(self) -> Turn:
        first, self._begun, peak = not self._begun, True, None
        seed, inside = next(self._seeds), not self._call.peak_bytes
        if first and self._contestant.compiles:
            self._sample(seed, self._limit + _COMPILING * self._contestant.ours)
        sample = self._sample(seed, self._limit, weigh=first and inside)
        if first:
            peak = sample.peak_bytes
        warm = time.perf_counter() + _WARMING - sample.seconds
        while self._contestant.ours and time.perf_counter() < warm:
            self._sample(seed, self._limit)
        # The call that was weighed had to wait for fresh pages, so it is no fair sample.
        if inside and sample.seconds < (LONG if first else _SHORT):
            sample = self._sample(seed, self._limit)
        more = (REPEATS - 1) * (inside and sample.seconds < _SHORT)
        return Turn(
            [sample, *(self._sample(next(self._seeds), self._limit) for _ in range(more))], peak
        )

    def _sample(self, seed: int, allowed: float, weigh: bool = False) -> Timing:
        call = self._call
        given, peak = call.reseed(seed), watch_memory() if weigh else call.peak_bytes
        signal.setitimer(signal.ITIMER_REAL, allowed)
        shared, began = shared_seconds(), call.clock()
        returned = call.run()
        seconds = call.clock() - began
        signal.setitimer(signal.ITIMER_REAL, 0)
        serial, used = seconds - (shared_seconds() - shared), peak() if peak else None
        scores = self._judged(returned)
        return Timing(seconds, serial, scores if self._judge else scores._replace(seed=given), used)

    def _judged(self, returned: Any) -> Score:
        job, known = self._job, self._known
        try:
            answer = self._call.answer(returned)
            if self._judge:
                return self._judge(answer)
            if not isinstance(answer, Result):
                return score(self._contestant.problem, job.graph, answer, job.asked)
            if not known:
                known += answer.vertices, score("densest", job.graph, answer, job.asked)
            if answer.vertices != known[0]:
                raise ValueError("it found other vertices on another call")
        except ValueError as error:
            raise _Invalid(error) from None
        return known[1]


def _serve(
    line: Connection, other_end: Connection, entry: tuple[Contestant, float, Any], job: Job
) -> None:
    os.setpgid(0, 0)
    other_end.close()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # which ends the process, even in compiled code
    stopwatch = cache(lambda cores: _Stopwatch(*entry, job._replace(threads=cores), ours))
    ours: list[Any] = []
    with suppress(EOFError):
        while cores := line.recv():
            try:
                line.send(stopwatch(cores).turn())
            except _Invalid as error:
                line.send(Failure("invalid answer", str(error)[:300]))
            except (Exception, SystemExit) as error:
                line.send(Failure("crashed", _located(error)))


def _located(error: BaseException) -> str:
    """The error, and the innermost line of the contestant's own code that led to it."""
    libraries = str(PACKAGE), "<", *(sysconfig.get_path(name) for name in ("stdlib", "purelib"))
    frames = traceback.extract_tb(error.__traceback__)
    frames = [f for f in frames if not f.filename.startswith(libraries)] or frames  # type: ignore[assignment]
    text = f"{type(error).__name__}: {error}"[:300]
    if isinstance(error, ChildProcessError):  # a program, whose own words are all that we have
        return text
    return f"{text}, at {Path(frames[-1].filename).name}:{frames[-1].lineno} in {frames[-1].name}"
