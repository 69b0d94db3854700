"""Arrays that may be None, as weights and costs are.

Each of these is decided when a kernel is compiled, so a plain graph pays nothing for them.
"""

from typing import Any

from numba import types
from numba.core.typing import signature
from numba.extending import intrinsic

from dsdbench.kernels.intrinsics import I1, I64, address


@intrinsic
def present(_: Any, array: Any) -> Any:
    """Whether it is an array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return I1(array != types.none)

    return types.boolean(array), emit


@intrinsic
def amount(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` of an int64 array, or 1 if there is none."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array == types.none:
            return I64(1)
        return builder.load(address(context, builder, array, *args))

    return types.int64(array, types.int64), emit


@intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Set `array[index]` of an int64 array, if there is one."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array != types.none:
            builder.store(args[2], address(context, builder, array, *args[:2]))
        return context.get_dummy_value()

    return types.void(array, types.int64, types.int64), emit


@intrinsic
def onward(_: Any, array: Any, start: Any) -> Any:
    """`array[start:]` for `amount` and `put`, which never ask its length. None stays None."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if array == types.none:
            return args[0]
        view = context.make_array(array)(context, builder, args[0])
        view.data = builder.gep(view.data, [args[1]])
        return view._getvalue()

    return signature(array, array, types.int64), emit
