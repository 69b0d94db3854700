"""Numba's options, in one place.

Kernels release the GIL and allocate nothing: their callers hand them every array. That lets them
run without Numba's reference counting, whose atomic counters threads would fight over.
"""

import hashlib
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from dsdbench.files import PACKAGE, user_cache

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# Indexing by an unsigned number spares Numba its test for a negative index.
unsigned: Any = np.uint64
# A constant argument would have the function compiled once more, for that value alone.
signed: Any = np.int64
flag: Any = np.bool_

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_lock = threading.Lock()


def _cache_folder() -> str:
    """A folder named after all kernel sources.

    Numba notices a change to a kernel's own file, but not to the files of the kernels it calls.
    """
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if any(mark in source for mark in (b"@kernel", b"@step", b"@intrinsic")):
            digest.update(source)
    base = numba.config.CACHE_DIR or user_cache() / "kernels"
    return os.path.join(base, digest.hexdigest()[:16])


_CACHE = _cache_folder()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache the machine code."""
    with _lock:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE
        try:
            return numba.njit(cache=True, **_OPTIONS)(function)
        except RuntimeError:  # nowhere to write: compile in every process
            return numba.njit(**_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = theirs


def step(function: F) -> F:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inline(function: F) -> F:
    """A `step` so small, or so hot, that it must be inlined."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def frozen(array: Array) -> Array:
    """A read-only view. Numba would compile a kernel again for a writable array."""
    view = np.asarray(array).view()
    view.flags.writeable = False
    return view
