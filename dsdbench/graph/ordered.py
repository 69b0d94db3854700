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


def stable_order(values: Array) -> Array:
    """A stable `np.argsort`. Whole numbers that leave room for their places sort far sooner."""
    if values.dtype == np.int64 and len(values):
        keys = (values - values.min()).astype(np.uint64)
        used, places = int(np.bitwise_or.reduce(keys)) or 1, len(values).bit_length()
        zeros = (used & -used).bit_length() - 1  # as whole days or seconds end in
        if used.bit_length() - zeros + places <= 64:
            keys = keys >> zeros << places | np.arange(len(values), dtype=np.uint64)
            keys.sort()
            return (keys & ((1 << places) - 1)).view(np.int64)
    return np.argsort(values, kind="stable")


def places_of_each(keys: Array, count: int = 0) -> list[Array]:
    """Where each of the keys 0, 1, 2… stands, ascending. There are at least `count` lists."""
    ends = np.cumsum(np.bincount(keys, minlength=count))
    return np.split(np.argsort(keys, kind="stable"), ends)[:-1]


def spans(starts: Array, lengths: Array) -> Array:
    """The places of all entries of some lists."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def ranges(offsets: Array, chosen: Array) -> Array:
    """The same, where list i runs from `offsets[i]` to `offsets[i + 1]`."""
    return spans(offsets[chosen], offsets[chosen + 1] - offsets[chosen])
