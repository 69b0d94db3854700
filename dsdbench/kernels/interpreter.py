"""Kernels as plain Python, so that a tiny graph waits for no compiler and a debugger can step in.

Arrays are wrapped so that their entries are Python's own numbers, which never wrap around. A kernel
that counts on wrapping, as a hash does, says so with `unsigned`. It then means the same both ways.
"""

import os
import time
from collections.abc import Callable
from typing import Any

import numpy as np

# The entries of a kernel's largest array. Python scans this many in about a fiftieth of a second.
TINY = 1 << 12
# The seconds that a process may spend here, before compiling pays: that takes some ten.
allowance = 0.0 if os.environ.get("DSDBENCH_ALWAYS_COMPILE") == "1" else 2.0


def suits(args: tuple[Any, ...]) -> bool:
    """Whether to interpret this call. After one large call, none is: more like it will follow."""
    global allowance
    if _largest(args) > TINY:
        allowance = 0.0
    return allowance > 0


def run(function: Callable[..., Any], *args: Any) -> Any:
    """Call a kernel's Python function."""
    global allowance
    began = time.perf_counter()
    try:
        return function(*map(plain, args))
    finally:
        allowance -= time.perf_counter() - began


def plain(value: Any) -> Any:
    """An argument, or an entry of an array, as an interpreted kernel sees it."""
    if isinstance(value, np.ndarray):
        return value.view(_PlainArray)
    if isinstance(value, np.void):
        return _PlainRecord(value)
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(plain, value))
    return value.item() if isinstance(value, np.generic) else value


def _largest(value: Any) -> int:
    if isinstance(value, tuple):
        return max(map(_largest, value), default=0)
    return value.size if isinstance(value, np.ndarray) else 0


def _fitted(value: Any, kind: np.dtype[Any]) -> Any:
    """Machine code keeps the low bits of an integer that does not fit."""
    return np.uint64(value % (1 << 64)).astype(kind) if kind.kind in "iu" else value


class _PlainArray(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        return plain(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            super().__setitem__(index, value)
        except OverflowError:
            super().__setitem__(index, _fitted(value, self.dtype))


class _PlainRecord:
    def __init__(self, record: np.void) -> None:
        vars(self)["_record"] = record

    def __getattr__(self, field: str) -> Any:
        return self._record[field].item()

    def __setattr__(self, field: str, value: Any) -> None:
        self._record[field] = _fitted(value, self._record.dtype[field])
