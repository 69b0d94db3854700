"""A clock that stands still while a kernel is compiled or loaded."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _ThisThread(threading.local):
    spent = 0.0


_stood = _ThisThread()


def clock() -> float:
    """Seconds since some moment in the past."""
    return time.perf_counter() - _stood.spent


@contextmanager
def stopped() -> Iterator[None]:
    began = time.perf_counter()
    try:
        yield
    finally:
        _stood.spent += time.perf_counter() - began
