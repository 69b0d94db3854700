"""The decorators that make kernels.

Kernels release the GIL and allocate nothing: their callers hand them every array. That lets them
run without Numba's reference counting, whose atomic counters threads would fight over.

A kernel that is called with new types of arguments is loaded from the cache (`cache.py`). If it is
not there, it runs as Python while its arrays are tiny (`interpreter.py`), or else is compiled.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from dsdbench.kernels import cache, clock, interpreter
from dsdbench.kernels.loader import LOCK
from dsdbench.kernels.settings import DISABLED
from dsdbench.kernels.twins import Twins
from dsdbench.lazy import module

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# For the code of an `instruction`, which runs only once Numba is there.
types, cgutils = module("numba.core.types"), module("numba.core.cgutils")

KERNELS: list["Kernel"] = []  # all that have been imported
Watcher = Callable[["Kernel", tuple[Any, ...], bool], Any]
_watchers: list[Watcher] = []

# Once glibc has seen a block this large freed, it reuses the memory of smaller ones. Otherwise
# each step would wait for fresh pages, which takes as long as filling them.
np.empty(31 << 20, np.uint8)


# Indexing by an unsigned number spares Numba its test for a negative index.
unsigned: Any = Twins(lambda x: int(x) % (1 << 64), lambda: np.uint64)
# A variable that starts as a constant, or as a narrower number, would be typed twice.
signed: Any = Twins(lambda x: (int(x) + (1 << 63)) % (1 << 64) - (1 << 63), lambda: np.int64)
flag: Any = Twins(bool, lambda: np.bool_)
narrow: Any = Twins(lambda x: (int(x) + (1 << 31)) % (1 << 32) - (1 << 31), lambda: np.int32)
low_half: Any = Twins(lambda x: int(x) % (1 << 32), lambda: np.uint32)


class Kernel:
    """A function that Python calls, with its machine code for each set of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.python = function
        self.loaded: dict[str, Callable[..., Any]] = {}  # by `cache.types_of`
        self._met: dict[Any, Callable[..., Any]] = {}  # the same by `_kinds`, which is quicker

    def __call__(self, *args: Any) -> Any:
        return (self._met.get(_kinds(args)) or self._meet(args))(*args)

    def __reduce__(self) -> str:
        return self.python.__qualname__  # as a function is pickled

    def _meet(self, args: tuple[Any, ...]) -> Callable[..., Any]:
        tiny, spelled = interpreter.suits(args), cache.types_of(args)
        with clock.stopped():
            if not self._load(spelled):
                for watcher in _watchers:
                    watcher(self, args, tiny)
                if tiny:
                    return partial(interpreter.run, self.python)
                self.compile(args)
        return self._met.setdefault(_kinds(args), self.loaded[spelled])

    def _load(self, spelled: str) -> bool:
        with LOCK:
            if spelled not in self.loaded and (entry := cache.load(self.python, spelled)):
                self.loaded[spelled] = entry
        return spelled in self.loaded

    def compile(self, args: tuple[Any, ...]) -> None:
        """Unless another thread or process has done so by now."""
        spelled = cache.types_of(args)
        with LOCK:
            compiler = cache.compiler()  # first, as Numba has the last word on its settings
            if not self._load(spelled):
                compiled = compiler.kernel(self.python, args)
                self.loaded[spelled] = compiled.entry_point
                cache.save(self.python, spelled, compiled)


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


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """It is told each kernel that the cache lacks, its arguments, and if it will be interpreted."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache the machine code."""
    if DISABLED:
        return cast(F, update_wrapper(partial(interpreter.run, function), function))
    KERNELS.append(made := Kernel(function))
    return cast(F, made)


def step(function: F, **options: Any) -> F:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return cast(F, Twins(function, lambda: cache.compiler().step(function, **options)))


def inline(function: F) -> F:
    """A `step` so small, or so hot, that it must be inlined."""
    return step(function, forceinline=True)


def instruction(python: Any, literal: bool = False) -> Callable[[Any], Any]:
    """Decorate a Numba intrinsic with the Python function that means the same.

    With `literal`, it is shown the values of its constant arguments.
    """
    return lambda definition: Twins(
        python, lambda: cache.compiler().instruction(definition, literal)
    )


def frozen(array: Array) -> Array:
    """A read-only view. Numba would compile a kernel again for a writable array."""
    view = np.asarray(array)
    if view.flags.writeable:
        view = view.view()
        view.setflags(write=False)
    return view
