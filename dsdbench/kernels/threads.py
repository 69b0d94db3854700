"""Python threads that run kernels side by side.

Numba's own threading layers are left alone: depending on the one installed, they abort the
process after a fork or when two threads call at once, and they cannot exceed the core count.
A general pool will not do either, since kernels that wait for each other must all be running.
"""

import os
import threading
import time
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")

LAYER = "Python threads over nogil kernels"
# The least work, in entries of the edge array, that pays for waking one more thread.
GRAIN = 1 << 18
# A sweep over cores asks what that many threads do, even where fewer would be faster.
INSIST = os.environ.get("DSDBENCH_EXACT_THREADS") == "1"
shared_seconds = 0.0  # that this process has spent with several threads at work, for the bench

_idle: list[SimpleQueue[Any]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # a child has none of its parent's threads


def worth(threads: int, work: int) -> int:
    """How many of the threads this much work can keep busy."""
    return threads if INSIST else max(1, min(threads, work // GRAIN))


def _serve(inbox: SimpleQueue[Any]) -> None:
    while True:
        job, me, outbox = inbox.get()
        failure = None
        try:
            job(me)
        except BaseException as error:
            failure = error
        del job  # or its arrays would live until the next job
        _idle.append(inbox)
        outbox.put(failure)


def _hire() -> SimpleQueue[Any]:
    try:
        return _idle.pop()
    except IndexError:
        inbox: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=_serve, args=(inbox,), name="dsdbench", daemon=True).start()
        return inbox


def together(size: int, job: Callable[[int], T]) -> T:
    """Run job(0) here and job(1) … job(size-1) on threads of their own. Return the first's."""
    global shared_seconds
    began = time.perf_counter()
    outbox: SimpleQueue[BaseException | None] = SimpleQueue()
    for me, inbox in enumerate([_hire() for _ in range(1, size)], 1):
        inbox.put((job, me, outbox))
    try:
        result = job(0)
    finally:
        failures = [outbox.get() for _ in range(1, size)]
    shared_seconds += (time.perf_counter() - began) * (size > 1)
    for failure in failures:
        if failure is not None:
            raise failure
    return result


def for_each(size: int, job: Callable[[T], object], items: Iterable[T]) -> None:
    """Call `job` on every item, each thread taking the next when it is free."""
    pending = iter(list(items))

    def work(_: int) -> None:
        for item in pending:
            job(item)

    together(size, work)
