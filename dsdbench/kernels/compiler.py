"""Numba, and its options. Only a process that has a kernel to compile imports this."""

import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic, typeof_impl

from dsdbench.kernels.loader import MachineCode
from dsdbench.kernels.threads import leave_if_abandoned
from dsdbench.kernels.twins import Twins

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_STEP_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
# The shortcuts and the loader count on Numba's internals, so any other Numba goes without them.
_TESTED = (0, 61) <= numba.version_info.short <= (0, 68)
if _TESTED:
    from dsdbench.kernels import shortcuts

    _OPTIONS |= {"pipeline_class": shortcuts.KernelCompiler}
    _STEP_OPTIONS |= {"pipeline_class": shortcuts.StepCompiler}


class _NoNeedToCompile(event.Listener):
    """Only the main thread hears Ctrl-C, so another would take over the compiling that it left."""

    def on_start(self, _: Any) -> None:
        leave_if_abandoned()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:run_pass", _NoNeedToCompile())


@typeof_impl.register(Twins)
def _type_of_twins(twins: Twins, _: Any) -> Any:
    return cpu_target.typing_context.resolve_value_type(twins.compiled())


def step(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = numba.njit(**_STEP_OPTIONS, **options)(function)
    if _TESTED:
        shortcuts.ignore_constants(dispatcher)
    return dispatcher


def instruction(definition: Callable[..., Any], literal: bool) -> Any:
    made = intrinsic(prefer_literal=literal)(definition)
    cpu_target.typing_context.refresh()  # which is at work by now, and must learn of it
    return made


def kernel(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Compile it for the types of these arguments. The result's `entry_point` takes them."""
    dispatcher, signature = numba.njit(**_OPTIONS)(function), (*map(_type_of, args),)
    dispatcher.compile(signature)
    return dispatcher.overloads[signature]


def _type_of(value: Any) -> Any:
    if isinstance(value, tuple):
        return numba.types.BaseTuple.from_types([*map(_type_of, value)], type(value))
    return numba.int64 if type(value) is int else numba.typeof(value)  # whatever its size


def machine_code(compiled: Any) -> MachineCode | None:
    """What `loader.py` needs, where that is known to work."""
    if not _TESTED or sys.platform != "linux" or compiled.environment.consts:
        return None
    library, names = compiled.library, compiled.fndesc
    called = [x.name for x in library._final_module.functions if x.is_declaration]
    needs = [name for name in called if not name.startswith("llvm.")]
    object_file = library._get_compiled_object()
    return MachineCode(object_file, names.llvm_cpython_wrapper_name, names.env_name, needs)


def pickled(compiled: Any) -> bytes:
    """The form that Numba's own cache keeps."""
    from numba.core.serialize import dumps

    if compiled.library.has_dynamic_globals:
        raise ValueError("the code holds an address of this process")
    return dumps(compiled._reduce())


def unpickled(code: bytes) -> Callable[..., Any]:
    from numba.core.compiler import CompileResult

    with global_compiler_lock:
        cpu_target.target_context.refresh()
        return CompileResult._rebuild(cpu_target.target_context, *pickle.loads(code)).entry_point
