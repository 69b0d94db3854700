"""Best-of-several timing, and the peak memory of one call."""

import ctypes
import math
import re
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from dsdbench.bench.report.table import Entry, Table

K = TypeVar("K")


def timed(call: Callable[[], Any]) -> Callable[[], float]:
    """A function that makes the call and returns its seconds, before its result is freed."""

    def measure() -> float:
        began = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - began
        del result
        return seconds

    return measure


def best(
    measures: Mapping[K, Callable[[], float]], budget: float = 6, most: int = 25
) -> dict[K, float]:
    """Each one's least time. They take turns, so that noise falls on all alike.

    Each is run `most` times, or until it has used `budget` seconds. A first run, which may import
    or compile, stands alone only if it is too long for that to matter.
    """
    least, spent = dict.fromkeys(measures, math.inf), dict.fromkeys(measures, 0.0)
    for turn in range(most):
        for key, measure in measures.items():
            if spent[key] < (max(budget, 20) if turn == 1 else budget):
                began = time.perf_counter()
                least[key] = min(least[key], measure())
                spent[key] += time.perf_counter() - began
    return least


def resident(field: str = "VmHWM") -> int:
    """This process's peak, or with VmRSS its present, memory in bytes. Linux only."""
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    assert found is not None
    return 1024 * int(found[1])


def extra_memory(call: Callable[[], Any]) -> int:
    """By how many bytes a call raises the process's memory at its peak. Linux only."""
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    call()
    return resident() - before


def milliseconds(seconds: float) -> str:
    return f"{1e3 * seconds:,.0f}" if seconds >= 0.1 else f"{1e3 * seconds:.3g}"


def against(ratio: float, target: float) -> Entry:
    """A ratio that should be at least the target."""
    text = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.1f}×" if ratio >= 2 else f"{ratio:.2f}×"
    return Entry(text, "" if ratio >= target else "missed")


def table(name: str, title: str, columns: list[str], rows: list[list[Any]], *notes: str) -> Table:
    cells = [
        [cell if isinstance(cell, Entry) else Entry(str(cell)) for cell in row] for row in rows
    ]
    return Table(name, title, columns, cells, list(notes))
