"""Numba's JIT, for the kernels that no library has. Only a process that meets one imports this."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import FunctionType
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import intrinsic, typeof_impl

from dsdbench.kernels.jit import Step
from dsdbench.kernels.threads import leave_if_abandoned

log = logging.getLogger("dsdbench")

OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_dispatchers: list[Any] = []  # which own the machine code


class _Compiling(event.Listener):
    def on_start(self, _: Any) -> None:
        leave_if_abandoned()  # only the main thread hears Ctrl-C
        _announce()

    def on_end(self, _: Any) -> None:
        pass


@cache
def _announce() -> None:
    log.warning("compiling kernels that this install lacks (`dsdbench compile` does all ahead)")


@typeof_impl.register(Step)
def _type_of_step(own: Step, _: Any) -> Any:
    return cpu_target.typing_context.resolve_value_type(own.compiled())


def step(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(**OPTIONS, no_cpython_wrapper=True, **options)(function)


def instruction(definition: Callable[..., Any], literal: bool) -> Any:
    made = intrinsic(prefer_literal=literal)(definition)
    cpu_target.typing_context.refresh()  # which is at work by now, and must learn of it
    return made


def kernel(function: Any, args: tuple[Any, ...], key: str) -> Any:
    """Numba's cache goes by the name, and would miss a change to a step, so the key is in that."""
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{key}"
    with without_branches(), event.install_listener("numba:run_pass", _Compiling()):
        with suppress(Exception):  # the cache may be damaged, or have no folder
            return _compiled(named, args, cache=True)
        return _compiled(named, args)


def _compiled(function: Any, args: tuple[Any, ...], **options: Any) -> Any:
    _dispatchers.append(dispatcher := numba.njit(**OPTIONS, **options)(function))
    return dispatcher.compile((*map(type_of, args),))


def type_of(value: Any) -> Any:
    if isinstance(value, tuple):
        return numba.types.BaseTuple.from_types([*map(type_of, value)], type(value))
    found = numba.int64 if type(value) is int else numba.typeof(value)  # whatever its size
    return found.copy(readonly=False) if isinstance(found, numba.types.Array) else found


@contextmanager
def without_branches() -> Iterator[None]:
    """On x86, LLVM would turn conditional moves into branches, which a graph makes random."""
    x86 = llvm.get_process_triple().startswith("x86_64")  # elsewhere it would exit at the option
    try:
        if x86:
            llvm.set_option("dsdbench", "-x86-cmov-converter=0")
        yield
    finally:
        if x86:
            llvm.set_option("dsdbench", "-x86-cmov-converter=1")  # as the user's functions expect
