"""Vertex sets as bitmaps, which stay in the cache when an array of flags would not.

Vertex v is bit v % 64 of the uint64 word v // 64.
"""

from typing import Any

import numpy as np
from llvmlite import ir

from dsdbench.kernels.intrinsics import I32, I64, address
from dsdbench.kernels.jit import Array, inline, instruction, signed, types, unsigned
from dsdbench.kernels.optional import amount, put

SLACK = 1


def pack(flags: Array) -> Array:
    """The bitmap of an array of booleans."""
    words = np.zeros((len(flags) + 63) // 64, "<u8")
    words.view(np.uint8)[: (len(flags) + 7) // 8] = np.packbits(flags, bitorder="little")
    return words.astype(np.uint64, copy=False)


def unpack(bits: Array) -> Array:
    """The booleans of a bitmap, 64 to a word."""
    return np.unpackbits(bits.astype("<u8").view(np.uint8), bitorder="little").view(np.bool_)


@inline
def bit(v: int) -> Any:
    return unsigned(1) << unsigned(v & 63)


@inline
def has(bits: Array, v: int) -> Any:
    """1 or 0, to be added: a branch on it would be mispredicted half the time."""
    return signed((bits[unsigned(v >> 6)] >> unsigned(v & 63)) & unsigned(1))


@inline
def without_lowest(word: Any) -> Any:
    return word & (word - unsigned(1))


@inline
def count_members(bits: Array, vertices: Array, weights: Any, start: int, stop: int) -> int:
    """How many of `vertices[start:stop]` are in the set, or their weight if they have any."""
    count = 0
    for e in range(unsigned(start), unsigned(stop)):
        count += has(bits, vertices[e]) * amount(weights, e)
    return count


@inline
def copy_members(
    bits: Array,
    vertices: Array,
    weights: Any,
    start: int,
    stop: int,
    out: Array,
    beside: Any,
    at: int,
) -> int:
    """Append the members among `vertices[start:stop]` at `out[at]`, and return the new end.

    Any weights go `beside` them. Up to SLACK entries beyond the new end may be overwritten.
    """
    for e in range(unsigned(start), unsigned(stop)):
        v = vertices[e]
        out[unsigned(at)] = v
        put(beside, at, amount(weights, e))
        at += has(bits, v)
    return at


def _splat(builder: Any, value: Any, lanes: int) -> Any:
    vector = ir.VectorType(value.type, lanes)
    one = builder.insert_element(vector(None), value, I32(0))
    return builder.shuffle_vector(one, one, ir.VectorType(I32, lanes)(None))


@instruction
def below(_: Any, values: Any, w: Any, limit: Any) -> Any:
    """Word w of the set {v: values[v] < limit}, in one vector comparison."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        at = address(context, builder, values, args[0], builder.shl(args[1], I64(6)))
        block = builder.load(
            builder.bitcast(at, ir.VectorType(args[2].type, 64).as_pointer()), align=4
        )
        return builder.bitcast(builder.icmp_unsigned("<", block, _splat(builder, args[2], 64)), I64)

    return types.uint64(values, types.int64, values.dtype), emit
