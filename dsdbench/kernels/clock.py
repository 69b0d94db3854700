"""A clock that stands still while Numba compiles a kernel or loads one from its cache."""

import threading
import time
from typing import Any

from numba.core import event


class _ThisThread(threading.local):
    depth = 0
    since = 0.0
    spent = 0.0


class _Listener(event.Listener):
    def on_start(self, _: Any) -> None:
        if not _compiling.depth:
            _compiling.since = time.perf_counter()
        _compiling.depth += 1

    def on_end(self, _: Any) -> None:
        _compiling.depth -= 1
        if not _compiling.depth:
            _compiling.spent += time.perf_counter() - _compiling.since


_compiling = _ThisThread()
event.register("numba:compiler_lock", _Listener())


def clock() -> float:
    """Seconds since some moment in the past."""
    return time.perf_counter() - _compiling.spent
