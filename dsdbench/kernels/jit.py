"""The decorators that make kernels.

Kernels release the GIL and allocate nothing: their callers hand them every array. That lets them
run without Numba's reference counting, whose atomic counters threads would fight over.

A kernel's machine code comes from the `library` that was built with the package. If that lacks it,
as after an edit, Numba compiles it (`compiler.py`), and only then is Numba imported.
"""

import os
import sys
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from dsdbench.kernels import clock, library
from dsdbench.kernels.threads import together
from dsdbench.lazy import module

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# For the code of an `instruction`, which runs only once Numba is there.
types, cgutils = module("numba.core.types"), module("numba.core.cgutils")
# Indexing by an unsigned number spares Numba its test for a negative index. And a variable that
# starts as a constant, or as a narrower number, would be typed twice.
_casts: Any = np.uint64, np.int64, np.bool_, np.int32, np.uint32
unsigned, signed, flag, narrow, low_half = _casts

LOADED: dict[str, Callable[..., Any]] = {}  # by `library.signature`
_loading = threading.RLock()
if hasattr(os, "register_at_fork"):  # or a child would wait for ever for a thread that it lacks
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )

# Once glibc has seen a block this large freed, it reuses the memory of smaller ones. Otherwise
# each step would wait for fresh pages, which takes as long as filling them.
np.empty(31 << 20, np.uint8)


class Kernel:
    """A function that Python calls, with its machine code for each set of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.python = function
        self._met: dict[Any, Callable[..., Any]] = {}  # by `_kinds`

    def __call__(self, *args: Any) -> Any:
        return (self._met.get(_kinds(args)) or self._meet(args))(*args)

    def __reduce__(self) -> str:
        return self.python.__qualname__  # as a function is pickled

    def _meet(self, args: tuple[Any, ...]) -> Callable[..., Any]:
        with clock.stopped(), _loading:
            if (signature := library.signature(self.python, args)) not in LOADED:
                key = library.key(self.python, args)
                LOADED[signature] = library.load(key) or compiler().kernel(self.python, args, key)
        return self._met.setdefault(_kinds(args), LOADED[signature])


def _kinds(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """Arguments that are alike in this have the same types."""
    kinds: list[Any] = []
    for value in values:
        if (kind := type(value)) is int:
            kinds.append(kind)
        elif isinstance(value, np.ndarray):
            kinds += value.dtype, value.ndim, value.flags.num
        else:
            kinds += (kind, _kinds(value)) if isinstance(value, tuple) else (kind,)
    return tuple(kinds)


class Step:
    """What kernels call. Numba's form of it is made only when one of them is compiled."""

    def __init__(self, python: Callable[..., Any], make: Callable[[], Any]) -> None:
        self.python, self.compiled = python, cache(make)

    def __call__(self, *args: Any) -> Any:
        return self.python(*args)


@cache
def compiler() -> Any:
    """That module. Another thread imports it, since Ctrl-C would leave Numba broken for good."""
    name = "dsdbench.kernels.compiler"
    together(2, lambda me: me and import_module(name))
    return sys.modules[name]


def kernel(function: F) -> F:
    """Compile a function that Python calls. `signatures.txt` must list its types."""
    return cast(F, Kernel(function))


def step(function: F, **options: Any) -> F:
    """Compile a function that only kernels call, as a part of them."""
    return cast(F, Step(function, lambda: compiler().step(function, **options)))


def inline(function: F) -> F:
    """A `step` so small, or so hot, that it must be inlined."""
    return step(function, forceinline=True)


def instruction(definition: Any, literal: bool = False) -> Any:
    """A Numba intrinsic. With `literal`, it is shown the values of its constant arguments."""
    return Step(definition, lambda: compiler().instruction(definition, literal))


def frozen(array: Array) -> Array:
    """A read-only view, of what callers may see and must not change."""
    view = np.asarray(array)
    if view.flags.writeable:
        view = view.view()
        view.setflags(write=False)
    return view
