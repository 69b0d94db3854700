"""The decorators that make kernels, and Numba's options, in one place.

Kernels release the GIL and allocate nothing: their callers hand them every array. That lets them
run without Numba's reference counting, whose atomic counters threads would fight over.

A kernel that is called with new types of arguments is loaded from the cache (`cache.py`). If it is
not there, it runs as Python while its arrays are tiny (`interpreter.py`), or else is compiled.
"""

import os
from collections.abc import Callable
from functools import cache, partial, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic, typeof_impl
from numpy.typing import NDArray

from dsdbench.kernels import interpreter
from dsdbench.kernels.cache import KernelCache

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_STEP_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
# The shortcuts override the compiler's internals, so any other Numba compiles without them.
_TESTED = (0, 61) <= numba.version_info.short <= (0, 68)
if _TESTED:
    from dsdbench.kernels import shortcuts

    _OPTIONS |= {"pipeline_class": shortcuts.KernelCompiler}
    _STEP_OPTIONS |= {"pipeline_class": shortcuts.StepCompiler}

DISABLED = bool(numba.config.DISABLE_JIT)  # then every kernel is interpreted
KERNELS: list[Any] = []  # all that have been imported
# Each is told of a kernel that the cache lacks, of its types, and whether it is to be interpreted.
WATCHERS: list[Callable[[Any, Any, bool], Any]] = []

# Once glibc has seen a block this large freed, it reuses the memory of smaller ones. Otherwise
# each step would wait for fresh pages, which takes as long as filling them.
np.empty(31 << 20, np.uint8)

if hasattr(os, "register_at_fork"):  # a child would wait for ever for a lock that a thread held
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


class Twins:
    """A function in two forms: one that Python calls, and one that compiled code does.

    The second is made only when a kernel is compiled, so a run that loads its kernels makes none.
    """

    def __init__(self, python: Callable[..., Any], make_compiled: Callable[[], Any]) -> None:
        self.python, self.compiled = python, cache(make_compiled)

    def __call__(self, *args: Any) -> Any:
        return self.python(*args)


@typeof_impl.register(Twins)
def _type_of_twins(twins: Twins, _: Any) -> Any:
    return cpu_target.typing_context.resolve_value_type(twins.compiled())


# Indexing by an unsigned number spares Numba its test for a negative index.
unsigned: Any = Twins(lambda x: int(x) % (1 << 64), lambda: np.uint64)
# A variable that starts as a constant, or as a narrower number, would be typed twice.
signed: Any = Twins(lambda x: (int(x) + (1 << 63)) % (1 << 64) - (1 << 63), lambda: np.int64)
flag: Any = Twins(bool, lambda: np.bool_)
narrow: Any = Twins(lambda x: (int(x) + (1 << 31)) % (1 << 32) - (1 << 31), lambda: np.int32)
low_half: Any = Twins(lambda x: int(x) % (1 << 32), lambda: np.uint32)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache the machine code."""
    interpreted = partial(interpreter.run, function)
    if DISABLED:
        return cast(F, update_wrapper(interpreted, function))
    dispatcher = numba.njit(**_OPTIONS)(function)
    # These two attributes are Numba's own. If it renames one, the kernel is simply compiled.
    dispatcher._cache = stored = KernelCache(function, _TESTED)
    load_or_compile = getattr(dispatcher, "_compile_for_args", None)

    def choose(*args: Any) -> Any:
        if (tiny := interpreter.suits(args)) or WATCHERS:
            signature = (*map(numba.typeof, args),)
            if not stored.holds(signature, dispatcher.targetctx):
                for watcher in WATCHERS:
                    watcher(dispatcher, signature, tiny)
                if tiny:
                    return interpreted
        return load_or_compile(*args)  # type: ignore[misc]

    dispatcher._compile_for_args = choose
    KERNELS.append(dispatcher)
    return dispatcher


def step(function: F, **options: Any) -> F:
    """Compile a function that only kernels call. It is cached as a part of them."""

    def compiled() -> Any:
        dispatcher = numba.njit(**_STEP_OPTIONS, **options)(function)
        if _TESTED:
            shortcuts.ignore_constants(dispatcher)
        return dispatcher

    return cast(F, Twins(function, compiled))


def inline(function: F) -> F:
    """A `step` so small, or so hot, that it must be inlined."""
    return step(function, forceinline=True)


def instruction(python: Any, literal: bool = False) -> Callable[[Any], Any]:
    """Decorate a Numba intrinsic with the Python function that means the same.

    With `literal`, it is shown the values of its constant arguments.
    """

    def compiled(definition: Any) -> Any:
        made = intrinsic(prefer_literal=literal)(definition)
        cpu_target.typing_context.refresh()  # which is at work by now, and must learn of it
        return made

    return lambda definition: Twins(python, partial(compiled, definition))


def frozen(array: Array) -> Array:
    """A read-only view. Numba would compile a kernel again for a writable array."""
    view = np.asarray(array)
    if view.flags.writeable:
        view = view.view()
        view.setflags(write=False)
    return view
