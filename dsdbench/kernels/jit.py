"""Numba's options, in one place.

Kernels release the GIL and allocate nothing: their callers hand them every array. That lets them
run without Numba's reference counting, whose atomic counters threads would fight over.
"""

import contextlib
import hashlib
import logging
import os
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from dsdbench.files import PACKAGE, user_cache
from dsdbench.kernels.compiling import KernelCompiler, StepCompiler, for_any_value

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# Indexing by an unsigned number spares Numba its test for a negative index.
unsigned: Any = np.uint64
# A variable that starts as a constant, or as a narrower number, would be typed twice.
signed: Any = np.int64
flag: Any = np.bool_

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_OPTIONS["pipeline_class"] = KernelCompiler
_STEP_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": StepCompiler}
_MARKS = (b"@kernel", b"@step", b"@inline")
_lock = threading.Lock()

# Once glibc has seen a block this large freed, it reuses the memory of smaller ones. Otherwise
# each step would wait for fresh pages, which takes as long as filling them.
np.empty(31 << 20, np.uint8)


def _cache_folder() -> str | None:
    """A folder named after all kernel sources, or None if it cannot be written.

    Numba notices a change to a kernel's own file, but not to the files of the kernels it calls.
    """
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if path.parent.name == "kernels" or any(mark in source for mark in _MARKS):
            digest.update(source)
    base = numba.config.CACHE_DIR or user_cache() / "kernels"
    folder = os.path.join(base, digest.hexdigest()[:16])
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError:
        return None
    return folder


CACHE = _cache_folder()


@cache
def _say_uncached() -> None:
    logging.getLogger("dsdbench").warning(
        "the folder for compiled kernels cannot be written, so every run compiles them again "
        "(NUMBA_CACHE_DIR names another)"
    )


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache the machine code."""
    with _lock:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, CACHE
        try:
            with contextlib.suppress(RuntimeError):
                compiled = numba.njit(cache=bool(CACHE), **_OPTIONS)(function)
                # Numba falls back on `__pycache__`, where no digest guards against stale code.
                if CACHE and compiled.stats.cache_path.startswith(CACHE):
                    return compiled
        finally:
            numba.config.CACHE_DIR = theirs
    _say_uncached()
    return numba.njit(**_OPTIONS)(function)


def step(function: F) -> F:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return for_any_value(numba.njit(**_STEP_OPTIONS)(function))


def inline(function: F) -> F:
    """A `step` so small, or so hot, that it must be inlined."""
    return for_any_value(numba.njit(forceinline=True, **_STEP_OPTIONS)(function))


def frozen(array: Array) -> Array:
    """A read-only view. Numba would compile a kernel again for a writable array."""
    view = np.asarray(array)
    if view.flags.writeable:
        view = view.view()
        view.setflags(write=False)
    return view
