"""A process that times one contestant on one graph, so that a crash or a hang costs only that."""

import multiprocessing
import os
import resource
import signal
import sys
import sysconfig
import traceback
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from dsdbench.bench.contestants.protocol import Call, Job
from dsdbench.bench.contestants.registry import resolve
from dsdbench.bench.problems import score
from dsdbench.bench.records import Failure, Score
from dsdbench.files import PACKAGE
from dsdbench.kernels.team import shared_seconds

_COMPILING = 300  # seconds beyond the limit, for the first call of one of our own
# A call this short is repeated in a turn, after one that brings its data back to the cache.
_SHORT, _REPEATS = 0.02, 3


class Turn(NamedTuple):
    seconds: list[float]
    serial_seconds: list[float]  # of each call, outside loops that our helpers could join
    score: Score
    peak_bytes: int


class Worker:
    """It is forked, so it shares the graph with the race."""

    def __init__(self, method: str, job: Job, time_limit: float) -> None:
        self._limit = time_limit
        self._line, theirs = multiprocessing.Pipe()
        args = theirs, self._line, method, job, time_limit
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
        if (code := self._process.exitcode) in (None, -signal.SIGALRM):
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


def _serve(line: Connection, other_end: Connection, method: str, job: Job, limit: float) -> None:
    os.setpgid(0, 0)
    other_end.close()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # which ends the process, even in compiled code
    contestant = resolve(method)
    prepared = cache(lambda cores: contestant.prepare(job._replace(threads=cores)))
    known: list[Any] = []  # the last answer that was recounted, and its score

    def timed(call: Call, allowed: float) -> tuple[float, float, Any]:
        signal.setitimer(signal.ITIMER_REAL, allowed)
        shared, began = shared_seconds(), call.clock()
        returned = call.run()
        seconds = call.clock() - began
        signal.setitimer(signal.ITIMER_REAL, 0)
        return seconds, seconds - (shared_seconds() - shared), returned

    def judged(call: Call, returned: Any) -> Score:
        try:
            answer = call.answer(returned)
            mark = getattr(answer, "vertices", None)  # one of ours
            if not known or mark is None or mark != known[0]:
                if known and mark is not None:
                    raise ValueError("it found other vertices on another call")
                known[:] = mark, score(contestant.problem, job.graph, answer, job.asked)
        except ValueError as error:
            raise _Invalid(error) from None
        return known[1]

    def turn(call: Call) -> Turn:
        if contestant.compiles and not known:
            judged(call, timed(call, limit + _COMPILING * contestant.ours)[2])
        calls = [timed(call, limit)]
        if calls[0][0] < _SHORT and not contestant.external:
            calls = [timed(call, limit) for _ in range(_REPEATS)]
        seconds, serial, returned = map(list, zip(*calls, strict=True))
        scores = [judged(call, each) for each in returned]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return Turn(seconds, serial, scores[0], peak if sys.platform == "darwin" else 1024 * peak)

    with suppress(EOFError):
        while cores := line.recv():
            try:
                line.send(turn(prepared(cores)))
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
