"""The ends of edges that are given as arrays or as Python's objects."""

import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import number_integers, number_objects
from dsdbench.kernels.jit import Array


def number_arrays(first: Array, second: Array, threads: int) -> Edges:
    first, second = whole_if_possible(first), whole_if_possible(second)
    if first.dtype.kind in "iu" and second.dtype.kind in "iu":
        return number_integers(first, second, threads)
    labels = [list(side) if side.dtype.kind in "mM" else side.tolist() for side in (first, second)]
    return number_pairs(zip(*labels, strict=True))


def whole_if_possible(side: Array) -> Array:
    """Ids that became floats on the way, as `np.loadtxt` makes them, are integers again."""
    if side.dtype.kind != "f" or not (np.isfinite(side) & (side == np.floor(side))).all():
        return side
    if np.abs(side).max(initial=0) >= 2 ** (np.finfo(side.dtype).nmant + 1):
        raise InputError(f"these ids are too large for {side.dtype}, which may have merged some")
    return side.astype(np.int64)


def number_pairs(rows: Iterable[Any]) -> Edges:
    return number_objects(*checked_pairs(rows))


def checked_pairs(rows: Iterable[Any]) -> tuple[list[Any], list[Any]]:
    """The first labels, and the second."""
    first, second = [], []
    for number, row in enumerate(rows, 1):
        try:
            u, v = () if isinstance(row, str | bytes | dict) else row  # type: ignore[misc]
            hash((u, v))
            missing = u is None or v is None or bool(u != u or v != v)
        except (TypeError, ValueError):
            raise InputError(
                f"edge {number:,} is not a pair of labels: {reprlib.repr(row)}"
            ) from None
        if missing:
            raise InputError(f"edge {number:,} has a missing end: {reprlib.repr(row)}")
        first.append(u)
        second.append(v)
    return first, second
