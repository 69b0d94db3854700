"""Loading a kernel's machine code without importing Numba, which would be a third of a command.

It takes LLVM's linker, and the two C extensions of Numba's that compiled code calls.
"""

import builtins
import ctypes
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any, NamedTuple

from dsdbench.lazy import module

llvm = module("llvmlite.binding")
LOCK = threading.RLock()  # one thread at a time loads or compiles
_held: list[Any] = []


def _hold_locks() -> None:
    """A fork's child would wait for ever for one that a thread held: ours, or Numba's."""
    LOCK.acquire()
    _held.append(LOCK)
    if numbas := getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None):
        numbas.acquire()
        _held.append(numbas)


def _release_locks() -> None:
    for _ in range(len(_held)):
        _held.pop().release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_hold_locks, after_in_parent=_release_locks, after_in_child=_release_locks
    )


class MachineCode(NamedTuple):
    object_file: bytes
    entry: str  # the symbol of the function that Python calls
    environment: str  # that of a pointer which the entry checks, and has no other use for
    needs: list[str]  # those of the process that it calls


def numba_folder() -> Path:
    spec = find_spec("numba")
    assert spec and spec.origin
    return Path(spec.origin).parent


@cache
def processor() -> tuple[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them on every system
        features = ""
    return llvm.get_host_cpu_name(), features


def linked(code: MachineCode, name: str) -> Callable[..., Any] | None:
    """None if the process lacks a symbol, at which LLVM would abort."""
    functions = _runtime()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    if not all(map(llvm.address_of_symbol, code.needs)):
        return None
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    entry, slot = map(engine.get_global_value_address, (code.entry, code.environment))
    if not entry or not slot:
        return None
    engine.detach()  # so it is never freed: at exit, helper threads are still in its code
    environment = functions.Environment({})
    ctypes.c_void_p.from_address(slot).value = id(environment)
    return functions.make_function(sys.modules[__name__], name, "", entry, environment, engine)


@cache
def _runtime() -> Any:
    """Tell LLVM what Numba would. Returns the extension that makes functions of addresses."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    helpers, functions = _extension("numba._helperlib"), _extension("numba._dynfunc")
    symbols = {f"numba_{x}": at for x, at in (helpers.c_helpers | functions.c_helpers).items()}
    for name, value in vars(builtins).items():
        if isinstance(value, type) and issubclass(value, BaseException):
            symbols[f"PyExc_{name}"] = id(value)
    for name, address in symbols.items():
        llvm.add_symbol(name, address)
    return functions


def _extension(name: str) -> Any:
    if name in sys.modules:
        return sys.modules[name]
    spec = PathFinder.find_spec(name, [str(numba_folder())])
    assert spec and spec.loader
    spec.loader.exec_module(extension := module_from_spec(spec))
    sys.modules.pop(name, None)  # so that Numba, if it comes, imports it as its own
    return extension
