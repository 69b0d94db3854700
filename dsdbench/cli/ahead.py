"""Compiling a command's kernels on a second core.

When a command first has to compile, it starts a *helper* process. That rehearses the question on a
tiny graph, as Python, to learn which kernels are to come. It compiles them into the cache from the
last one back, while the command goes on from the first. The command waits only for the kernel that
the helper is at, and ends the helper when it ends itself. A helper that fails only costs time.
"""

import gc
import logging
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from random import Random
from typing import Any

from dsdbench import answering
from dsdbench.kernels import cache, interpreter, jit
from dsdbench.limits import available_cores
from dsdbench.question import Question
from dsdbench.readers.hints import Hints

_PATIENCE = 60  # seconds, for one kernel of the helper's: the largest takes under ten
_REHEARSAL = 1.5  # seconds from its first kernel: as Python, a search for a size takes minutes
_SIZE = 60  # vertices of the rehearsal, which is quick as Python and still has a core to cut


class _Helper:
    def __init__(self, plan: tuple[Question, Hints, str]) -> None:
        self._plan, self._turn = plan, threading.Condition()
        self._process: subprocess.Popen[bytes] | None = None
        self._at = b""  # the kernel that it is compiling

    def missed(self, kernel: jit.Kernel, args: Any, interpreted: bool) -> None:
        if interpreted or cache.unsaved:
            return
        with self._turn, suppress(OSError):
            self._process = self._process or self._started()
            self._turn.wait_for(lambda: self._at != _name(kernel, args), _PATIENCE)

    def _started(self) -> subprocess.Popen[bytes]:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        threading.Thread(target=self._listen, args=(process.stdout,), daemon=True).start()
        assert process.stdin is not None
        pickle.dump(self._plan, process.stdin)
        process.stdin.flush()
        return process

    def _listen(self, lines: Any) -> None:
        while True:
            line = lines.readline()
            with self._turn:
                self._at = line
                self._turn.notify_all()
            if not line:
                return lines.close()

    def end(self) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()
            self._process.kill()
            self._process.wait()


def _name(kernel: jit.Kernel, args: Any) -> bytes:
    return f"{kernel.__module__} {kernel.python.__name__} {cache.types_of(args)}\n".encode()


@contextmanager
def helped(question: Question, hints: Hints, search: str) -> Iterator[None]:
    """A context in which a helper shares any compiling, if there is a core for it.

    `search` names the function of `answering` that the command calls.
    """
    costs = None if hints.cost is None else {v: 1 + v % 2 for v in range(_SIZE)}
    meaning = Hints(loops=hints.loops, repeats=hints.repeats, directed=hints.directed, cost=costs)
    meaning = replace(meaning, weight=hints.weight and "weight", reweight=hints.reweight)
    brief = replace(question.settings, iterations=1)
    helper = _Helper(
        (replace(question, settings=brief, around=question.around and (0,)), meaning, search)
    )
    alone = min(available_cores(), question.settings.threads) == 1
    try:
        with nullcontext() if alone else jit.watched(helper.missed):
            yield
    finally:
        helper.end()


def _rehearsed(question: Question, hints: Hints, search: str) -> dict[bytes, tuple[Any, Any]]:
    """The kernels that the cache lacks, with arguments, in the order of their first calls."""
    calls, random = dict[bytes, tuple[Any, Any]](), Random(0)
    timer = threading.Timer(_REHEARSAL, interrupt_main)

    def note(kernel: jit.Kernel, args: Any, _: bool) -> None:
        if not calls:
            timer.start()
        calls[_name(kernel, args)] = kernel, args

    interpreter.allowance, interpreter.TINY = math.inf, sys.maxsize
    rows = [(v, int(_SIZE * random.random() ** 2), 1 + v % 7) for v in [*range(_SIZE)] * 6]
    source: list[Any] = [row if hints.weight else row[:2] for row in rows]
    more: dict[str, Any] = {"groups": (2, False), "timeline": (None,)}
    if search == "timeline":
        from dsdbench.readers.times.spans import Spans

        source = [(*row, at % 3) for at, row in enumerate(source)]
        hints = replace(hints, time=len(source[0]), spans=Spans.of(2, None, list))
    with jit.watched(note), suppress(ValueError, KeyboardInterrupt):  # its limits may not suit
        getattr(answering, search)(source, question, *more.get(search, ()), hints, list)
    timer.cancel()
    return calls


def _serve() -> None:
    plan = pickle.load(sys.stdin.buffer)
    # Its input ends with the command, even if that is killed.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
    logging.disable()
    gc.disable()  # the compiler makes millions of objects, and this process is brief
    signal.signal(signal.SIGINT, signal.default_int_handler)  # which a background job ignores
    for name, (kernel, args) in reversed(_rehearsed(*plan).items()):
        os.write(1, name)
        kernel.compile(args)
    os._exit(0)


if __name__ == "__main__":
    _serve()
