"""Arrays that may be None, as weights and costs are.

Each of these is decided when a kernel is compiled, so a plain graph pays nothing for them.
"""

from functools import partial
from typing import Any

from dsdbench.kernels.intrinsics import I1, I64, address
from dsdbench.kernels.jit import cgutils, instruction, types


@instruction
def present(_: Any, array: Any) -> Any:
    """Whether it is an array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return I1(array != types.none)

    return types.boolean(array), emit


@instruction
def amount(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` of an int64 array, or 1 if there is none."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array == types.none:
            return I64(1)
        return builder.load(address(context, builder, array, *args))

    return types.int64(array, types.int64), emit


@instruction
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Set `array[index]` of an int64 array, if there is one."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array != types.none:
            builder.store(args[2], address(context, builder, array, *args[:2]))
        return context.get_dummy_value()

    return types.void(array, types.int64, types.int64), emit


@instruction
def part(_: Any, array: Any, start: Any, stop: Any) -> Any:
    """`array[start:stop]`, unchecked. None stays None."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array == types.none:
            return args[0]
        view = context.make_array(array)(context, builder, args[0])
        return _resized(builder, view, builder.gep(view.data, [args[1]]), builder.sub(*args[:0:-1]))

    return _signature(array, array, types.int64, types.int64), emit


@partial(instruction, literal=True)
def scratch(_: Any, like: Any, length: Any) -> Any:
    """An array like another, on this thread's stack until the step returns. None stays None.

    The length must be a constant.
    """
    if not isinstance(length, types.IntegerLiteral):
        return None
    returns = like if like == types.none else like.copy(readonly=False)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if like == types.none:
            return args[0]
        data = cgutils.alloca_once(builder, context.get_data_type(like.dtype), length.literal_value)
        view = context.make_array(like)(context, builder, args[0])
        return _resized(builder, view, data, I64(length.literal_value))

    return _signature(returns, like, length), emit


def _signature(*kinds: Any) -> Any:
    from numba.core.typing import signature  # calling an array's type would not make one

    return signature(*kinds)


def _resized(builder: Any, view: Any, data: Any, length: Any) -> Any:
    view.data, view.nitems, view.shape = data, length, cgutils.pack_array(builder, [length])
    return view._getvalue()
