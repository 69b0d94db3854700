"""Waiting in compiled code. Its locks are CPython's own, which need no GIL and work everywhere."""

import ctypes
import platform
import sys
import time
from typing import Any

from llvmlite import ir

from dsdbench.kernels.intrinsics import I8, I32, I64, call
from dsdbench.kernels.jit import cgutils, instruction, types


def new_lock() -> int:
    """The address of a lock that is held, and is never freed."""
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThread_allocate_lock", ctypes.pythonapi))()
    taking = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int)
    taking(("PyThread_acquire_lock", ctypes.pythonapi))(address, 0)
    return address


@instruction
def acquire(_: Any, lock: Any, microseconds: Any) -> Any:
    """Sleep until the lock is released, or for that long at most. -1 is for ever."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.inttoptr(args[0], I8.as_pointer())
        return call(builder, "PyThread_acquire_lock_timed", I32, address, args[1], I32(0))

    return types.int32(types.int64, types.int64), emit


@instruction
def release(_: Any, lock: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.inttoptr(args[0], I8.as_pointer())
        call(builder, "PyThread_release_lock", ir.VoidType(), address)
        return context.get_dummy_value()

    return types.void(types.int64), emit


@instruction
def pause(_: Any) -> Any:
    """Tell the processor that this is a waiting loop."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if platform.machine().lower() in ("x86_64", "amd64"):
            call(builder, "llvm.x86.sse2.pause", ir.VoidType())
        return context.get_dummy_value()

    return types.void(), emit


@instruction
def yield_core(_: Any) -> Any:
    """Let the operating system run another thread."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call(builder, "SwitchToThread" if sys.platform == "win32" else "sched_yield", I32)

    return types.int32(), emit


@instruction
def nanoseconds(_: Any) -> Any:
    """A monotonic clock, for the bench. It stands at 0 on Windows, where the bench does not run."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if sys.platform == "win32":
            return I64(0)
        moment = cgutils.alloca_once(builder, I64, 2)
        call(builder, "clock_gettime", I32, I32(time.CLOCK_MONOTONIC), moment)
        whole, part = (builder.load(builder.gep(moment, [I32(i)])) for i in range(2))
        return builder.add(builder.mul(whole, I64(10**9)), part)

    return types.int64(), emit
