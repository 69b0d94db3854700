"""Searching a sorted list from a known place on."""

from dsdbench.kernels.jit import Array, inline


@inline
def gallop(values: Array, at: int, stop: int, wanted: int) -> int:
    """The first place from `at` on whose value is not below `wanted`."""
    stride = 1
    while at + stride <= stop and values[at + stride - 1] < wanted:
        at, stride = at + stride, 2 * stride
    while stride > 1:
        stride >>= 1
        if at + stride <= stop and values[at + stride - 1] < wanted:
            at += stride
    return at
