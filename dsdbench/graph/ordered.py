"""Lists that lie one after another in an array."""

import numpy as np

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


def distinct(values: Array) -> Array:
    """`np.unique`, which hashes since NumPy 2.3, and is then many times slower than a sort.

    It may sort `values` in place, which spares a copy of the largest edge lists.
    """
    values = values.ravel()
    values.sort()
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def spans(starts: Array, lengths: Array) -> Array:
    """The places of all entries of some lists."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def ranges(offsets: Array, chosen: Array) -> Array:
    """The same, where list i runs from `offsets[i]` to `offsets[i + 1]`."""
    return spans(offsets[chosen], offsets[chosen + 1] - offsets[chosen])
