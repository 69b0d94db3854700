"""The machine instructions that Numba has no words for: atomics, prefetches, bit counts.

Each is portable LLVM IR, which checks no bounds.
"""

import sys
from typing import Any

from llvmlite import ir

from dsdbench.kernels.jit import cgutils, instruction, types

I1, I8, I32, I64, I128 = (ir.IntType(bits) for bits in (1, 8, 32, 64, 128))
F64 = ir.DoubleType()


def address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """IR for the address of `array[index]`."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def call(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    """IR for a call of an LLVM or C function."""
    kind = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _atomic(operation: str) -> Any:
    @instruction
    def update(_: Any, array: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            at = address(context, builder, array, *args[:2])
            return builder.atomic_rmw(operation, at, args[2], "acq_rel")

        return array.dtype(array, types.int64, array.dtype), emit

    return update


# Each changes `array[index]` atomically, and returns what it held before.
fetch_add = _atomic("add")
fetch_sub = _atomic("sub")
fetch_max = _atomic("max")
fetch_xor = _atomic("xor")
exchange = _atomic("xchg")


@instruction
def load_acquire(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, with everything that its writer did before writing it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(
            address(context, builder, array, *args), "acquire", array.dtype.bitwidth // 8
        )

    return array.dtype(array, types.int64), emit


def _prefetch(write: int) -> Any:
    @instruction
    def fetch(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            at = builder.bitcast(address(context, builder, array, *args), I8.as_pointer())
            call(builder, "llvm.prefetch.p0", ir.VoidType(), at, I32(write), I32(3), I32(1))
            return context.get_dummy_value()

        return types.void(array, types.int64), emit

    return fetch


# Hints, which are harmless at any index.
prefetch = _prefetch(0)
prefetch_to_write = _prefetch(1)


@instruction
def trailing_zeros(_: Any, word: Any) -> Any:
    """The position of the lowest set bit, or 64."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], I1(0))

    return types.int64(types.uint64), emit


@instruction
def popcount(_: Any, word: Any) -> Any:
    """The number of set bits."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), emit


@instruction
def product_less(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Whether a·b < c·d, in 128 bits, so that fractions compare without overflow."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = [builder.sext(arg, I128) for arg in args]
        return builder.icmp_signed("<", builder.mul(*wide[:2]), builder.mul(*wide[2:]))

    return types.boolean(*[types.int64] * 4), emit


@instruction
def product_shifted(_: Any, a: Any, b: Any, bits: Any) -> Any:
    """⌊a·b / 2^bits⌋, where the product may need 128 bits."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        a, b, bits = (builder.sext(arg, I128) for arg in args)
        return builder.trunc(builder.ashr(builder.mul(a, b), bits), I64)

    return types.int64(*[types.int64] * 3), emit


_ONE, _OCTAVE = 1023 << 52, float(1 << 52)  # in the bits of a float


@instruction
def rough_power(_: Any, x: Any) -> Any:
    """2^x at whole x, and a straight line in between, for |x| < 1000."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.fptosi(builder.fmul(args[0], F64(_OCTAVE)), I64)
        return builder.bitcast(builder.add(bits, I64(_ONE)), F64)

    return types.float64(types.float64), emit


@instruction
def rough_log(_: Any, x: Any) -> Any:
    """The inverse of `rough_power`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.sub(builder.bitcast(args[0], I64), I64(_ONE))
        return builder.fmul(builder.sitofp(bits, F64), F64(1 / _OCTAVE))

    return types.float64(types.float64), emit


@instruction
def load_word(_: Any, data: Any, index: Any) -> Any:
    """The eight bytes from `data[index]` on, as a little-endian word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        at = builder.bitcast(address(context, builder, data, *args), I64.as_pointer())
        word = builder.load(at, align=1)
        return word if sys.byteorder == "little" else builder.bswap(word)

    return types.uint64(data, types.int64), emit
