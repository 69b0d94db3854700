"""Turning a loop's body into a *task*: two addresses that any thread can call, as OpenMP does.

One is of a function of fixed type. The other is of the body's arguments, on the caller's stack.
"""

from typing import Any

from llvmlite import ir

from dsdbench.kernels.intrinsics import I64
from dsdbench.kernels.jit import cgutils, instruction, types

DONE, INTERRUPTED = 0, -1  # Numba's codes for how a call ended; any other is an error


def _task_types() -> tuple[Any, tuple[Any, ...]]:
    """A task returns four sums. It takes its arguments' address, and its first and last item."""
    return types.UniTuple(types.int64, 4), (types.int64,) * 3


def outline(context: Any, builder: Any, body: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    """IR for the task that calls `body(first, last, *args)`."""
    results, parameters = _task_types()
    kind = context.call_conv.get_function_type(results, parameters)
    function = ir.Function(builder.module, kind, builder.module.get_unique_name("task"))
    function.linkage = "internal"
    inner = ir.IRBuilder(function.append_basic_block())
    address, first, last = context.call_conv.get_arguments(function)
    loaded = inner.load(inner.inttoptr(address, args.type.as_pointer()))
    values = [first, last, *cgutils.unpack_tuple(inner, loaded, len(signature.args) - 2)]
    result, returns = context.get_function(body, signature)(inner, values), signature.return_type
    if isinstance(returns, types.BaseTuple):
        parts = [*zip(cgutils.unpack_tuple(inner, result), returns, strict=True)]
    else:
        parts = [] if returns == types.none else [(result, returns)]
    sums = [context.cast(inner, value, its_type, types.int64) for value, its_type in parts]
    sums += [I64(0)] * (len(results) - len(sums))
    context.call_conv.return_value(inner, context.make_tuple(inner, results, sums))
    stored = cgutils.alloca_once_value(builder, args)
    return builder.ptrtoint(function, I64), builder.ptrtoint(stored, I64)


@instruction
def call_task(_: Any, function: Any, arguments: Any, first: Any, last: Any) -> Any:
    """Run a task on the items first..last-1. Returns how it ended, and its sums."""
    results, parameters = _task_types()
    returns = types.Tuple([types.int64, results])

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        convention = context.call_conv
        kind = convention.get_function_type(results, parameters)
        callee = builder.inttoptr(args[0], kind.as_pointer())
        status, sums = convention.call_function(builder, callee, results, parameters, args[1:])
        return context.make_tuple(builder, returns, [builder.sext(status.code, I64), sums])

    return returns(types.int64, *parameters), emit
