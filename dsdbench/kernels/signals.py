"""Letting Python handle a signal, such as Ctrl-C, in the middle of a kernel."""

from typing import Any

from dsdbench.kernels.intrinsics import I32, call
from dsdbench.kernels.jit import instruction, types


@instruction
def handler_raised(_: Any) -> Any:
    """Take the GIL, and run the handler of any signal that came. Only the main thread has any."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        status = call(builder, "PyErr_CheckSignals", I32)
        python.gil_release(gil)
        return builder.icmp_signed("<", status, I32(0))

    return types.boolean(), emit


@instruction
def reraise_if(_: Any, raised: Any) -> Any:
    """Leave the kernel, and its callers, with the exception that a handler raised."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        with builder.if_then(args[0], likely=False):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.void(types.boolean), emit
