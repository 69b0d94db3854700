"""Python threads that run long jobs side by side, as the readers have. `team.py` is for short ones.

Numba's own threading layers are left alone: depending on the one installed, they abort the
process after a fork or when two threads call at once, and they cannot exceed the core count.
Nor will `threading.Thread` do, or a pool of them: Ctrl-C inside its `start` can come out as a
RuntimeError about a lock.
"""

import os
import threading
from _thread import start_new_thread
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from queue import SimpleQueue
from typing import Any, TypeVar

import numpy as np

from dsdbench import progress

T = TypeVar("T")

# The least work, in entries of the edge array, that pays for waking one more thread.
GRAIN = 1 << 18
_PIECE = 1 << 25  # the most in one job, so that Ctrl-C need not wait long

_idle: list[SimpleQueue[Any]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # a child has none of its parent's threads


def worth(threads: int, work: int) -> int:
    """How many of the threads this much work can keep busy."""
    return max(1, min(threads, work // GRAIN))


class Abandoned(Exception):
    """Another thread of the same call has left by an exception."""


class _Task:
    """One thread's part of a call. Waiting for it can be interrupted, and begun again."""

    def __init__(
        self, job: Callable[[int], object], me: int, release: Callable[[], object]
    ) -> None:
        self.job: Callable[[int], object] | None = job
        self.me, self.release = me, release
        self.failure: BaseException | None = None
        self.cancelled = False
        self.busy = threading.Lock()
        self.busy.acquire()

    def wait(self) -> None:
        while self.job is not None:
            self.busy.acquire()


class _Helper(threading.local):
    task: _Task | None = None


_helper = _Helper()


def leave_if_abandoned() -> None:
    if _helper.task and _helper.task.cancelled:
        raise Abandoned


def _serve(inbox: SimpleQueue[_Task]) -> None:
    while True:
        _helper.task = task = inbox.get()
        try:
            assert task.job is not None
            task.job(task.me)
        except BaseException as error:
            task.failure = error
            task.release()
        _idle.append(inbox)
        busy, task.job, _helper.task = task.busy, None, None
        del task  # or its arrays would live until the next job
        busy.release()


def _hire() -> SimpleQueue[_Task]:
    with suppress(IndexError):
        return _idle.pop()
    inbox: SimpleQueue[_Task] = SimpleQueue()
    start_new_thread(_serve, (inbox,))
    return inbox


def together(size: int, job: Callable[[int], T], release: Callable[[], object] = bool) -> T:
    """Run job(0) here and job(1) … job(size-1) on threads of their own. Return the first's.

    If one leaves by an exception, at whatever moment, `release` is called to make the others stop.
    """
    if size == 1:
        return job(0)
    tasks = []
    try:
        for me in range(1, size):
            _hire().put(task := _Task(job, me, release))
            tasks.append(task)
        result = job(0)
        for task in tasks:
            task.wait()
    except BaseException as error:
        release()
        for task in tasks:
            task.cancelled = True
        for task in tasks:
            task.wait()
        if not isinstance(error, Abandoned):
            raise
    failures = [task.failure for task in tasks if task.failure]
    if failures:
        raise min(failures, key=lambda failure: isinstance(failure, Abandoned))
    return result


def for_each(size: int, job: Callable[[T], object], items: Iterable[T]) -> None:
    """Call `job` on every item, each thread taking the next when it is free."""
    waiting = deque(items)  # whose popleft is atomic, even without the GIL; an iterator is not

    def work(_: int) -> None:
        while True:
            try:
                item = waiting.popleft()
            except IndexError:
                return
            job(item)

    together(size, work, waiting.clear)


def each(threads: int, work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """The result for each item, in order."""
    results: dict[int, T] = {}
    progress.report(done := np.zeros((), np.int64), len(items))

    def job(i: int) -> None:
        results[i] = work(items[i])
        np.add(done, 1, out=done)

    for_each(min(threads, len(items)) or 1, job, range(len(items)))
    return [results[i] for i in range(len(items))]


def share_out(
    threads: int, work: Any, loop: Callable[..., object], room: Callable[[], T], *args: Any
) -> list[T]:
    """Run the kernel `loop(first, last, *args, *room())` over items that each take so much `work`.

    Each thread has a room of its own, and those are returned.
    """
    done = np.cumsum(work + 1)
    total = int(done[-1]) if len(done) else 0
    size, rooms = worth(threads, total), dict[int, Any]()
    pieces = max(total // _PIECE + 1, 8 * size if size > 1 else 1)
    cuts = np.unique(
        [0, *np.searchsorted(done, np.arange(1, pieces) * (total / pieces)), len(done)]
    )

    def job(span: tuple[int, int]) -> None:
        if (me := threading.get_ident()) not in rooms:
            rooms[me] = room()
        loop(*span, *args, *rooms[me])

    each(size, job, [*pairwise(cuts.tolist())])
    return [*rooms.values()] or [room()]
