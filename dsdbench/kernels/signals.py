"""Letting Python handle a signal, such as Ctrl-C, in the middle of a kernel."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from dsdbench.kernels.intrinsics import I32, I64, call

# Edges between two looks: a few tenths of a second where every one misses the cache. A look takes
# the GIL, which another busy thread gives up only every 5 ms.
PATIENCE = 1 << 22


@intrinsic
def attend(_: Any, patience: Any) -> Any:
    """Count down: `patience = attend(patience - work)`. Below zero, run any signal's handler.

    If the handler raises, so do the kernel and its callers.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        spent = builder.icmp_signed("<", args[0], I64(0))
        with builder.if_then(spent, likely=False):
            python = context.get_python_api(builder)
            gil = python.gil_ensure()
            status = call(builder, "PyErr_CheckSignals", I32)
            python.gil_release(gil)
            with builder.if_then(builder.icmp_signed("<", status, I32(0))):
                context.call_conv.return_exc(builder)
        return builder.select(spent, I64(PATIENCE), args[0])

    return types.int64(types.int64), emit
