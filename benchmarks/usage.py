"""What a call uses besides time. Only the harness asks, so this may look inside the package."""

import ctypes
import math
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path

_BUDGET = 0.3  # seconds


def serial_seconds(call: Callable[[], object]) -> float:
    """The median time of a call during which one thread works alone."""
    from dsdbench.kernels import team

    samples: list[float] = []
    until = time.perf_counter() + _BUDGET
    while not samples or time.perf_counter() < until:
        began, shared = time.perf_counter(), team.shared_seconds()
        call()
        samples.append(time.perf_counter() - began - (team.shared_seconds() - shared))
    return statistics.median(samples[1:] or samples)  # the first may load kernels


def extra_bytes(call: Callable[[], object]) -> float:
    """By how much a call raises the process's memory at its peak. Needs Linux and glibc."""
    try:
        ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be reused unseen
        Path("/proc/self/clear_refs").write_text("5")
    except (AttributeError, OSError):
        return math.nan
    before = _resident("VmRSS")
    call()
    return _resident("VmHWM") - before


def _resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])
