"""A bar on the terminal for work that takes more than two seconds."""

import sys
import threading
import time
from _thread import LockType, start_new_thread
from collections.abc import Iterator
from contextlib import contextmanager
from typing import SupportsInt

DELAY = 2.0
_REDRAW = 0.25


class _Work(threading.local):
    """How much of the calling thread's work is done, and how much there is, if that is known."""

    def __init__(self) -> None:
        self.counts: list[SupportsInt] = [0, 0]


_work = _Work()


def report(done: SupportsInt, total: int) -> None:
    """`done` may be an array of no dimensions, which a kernel goes on raising."""
    _work.counts[:] = done, total


@contextmanager
def shown(what: str, wanted: bool = True) -> Iterator[None]:
    """A thread of its own draws the bar, so that it moves while a long kernel runs."""
    if not (wanted and sys.stderr and sys.stderr.isatty()):
        yield
        return
    report(0, 0)
    # Bare locks and a bare thread, since Ctrl-C can break an Event or a Thread halfway.
    working, painting = threading.Lock(), threading.Lock()

    def paint(counts: list[SupportsInt]) -> None:
        with painting:
            _paint(what, counts, working)

    try:
        with working:
            start_new_thread(paint, (_work.counts,))
            yield
    finally:
        with painting:  # until the bar is wiped
            pass


def _paint(what: str, counts: list[SupportsInt], working: LockType) -> None:
    began = time.monotonic()
    if working.acquire(timeout=DELAY):
        return
    from tqdm import tqdm

    with tqdm(desc=what, leave=False, bar_format="{desc}") as bar:
        while True:
            bar.n, bar.total = map(int, counts)
            share = " {percentage:3.0f}%|{bar}|" if bar.total else ""
            bar.bar_format = f"{{desc}}{share} {time.monotonic() - began:.0f} s"
            bar.refresh()
            if working.acquire(timeout=_REDRAW):
                break
