"""What is measured beside a call's time: the memory that it adds, and the machine's other work."""

import ctypes
import gc
import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

_TICK = 0.01  # seconds; the system counts each core's work in these


def watch_memory() -> Callable[[], int | None]:
    """Returns what tells how many bytes this process has since added at its peak. Linux only."""
    gc.collect()
    with suppress(AttributeError):  # or a call would reuse, unseen, what an earlier one freed
        ctypes.CDLL(None).malloc_trim(0)
    try:
        Path("/proc/self/clear_refs").write_text("5")  # which resets the peak
        before = _resident("VmRSS")
    except (OSError, IndexError):
        return lambda: None
    return lambda: max(0, _resident("VmHWM") - before)


def _resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def watch_load() -> Callable[[], float]:
    """Returns what tells how many of our cores other work has since kept busy, on average.

    Our own work is that of this process, and of the children that it has waited for.
    """
    began, before = time.monotonic(), _others_seconds()
    rounding = 3 * _TICK
    return lambda: max(0.0, _others_seconds() - before - rounding) / (time.monotonic() - began)


def _others_seconds() -> float:
    cores = psutil.cpu_times(percpu=True)
    if hasattr(os, "sched_getaffinity"):
        cores = [times for i, times in enumerate(cores) if i in os.sched_getaffinity(0)]
    kinds = "user", "nice", "system", "steal"  # the last is a virtual machine's neighbours
    return sum(getattr(times, x, 0) for times in cores for x in kinds) - sum(os.times()[:4])
