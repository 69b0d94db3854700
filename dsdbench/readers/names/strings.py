"""Labels that stay in Arrow until they are asked for, since most answers name only a few.

Making a Python string of every name would take a sixth of the time of reading, on one thread.
"""

from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property


class Strings(NDArrayOperatorsMixin):
    """Stands for an array of objects, and makes it for anything but a small selection."""

    dtype = np.dtype(object)

    def __init__(self, names: Any) -> None:
        self.names = names

    @cached_property
    def _array(self) -> Array:
        return _objects(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, key: Any) -> Any:
        if "_array" not in vars(self):
            if type(key) is int:
                return self.names[key].as_py()
            few = np.arange(*key.indices(len(self))) if type(key) is slice else np.asarray(key)
            if few.dtype.kind in "iu" and few.ndim == 1 and 8 * len(few) < len(self):
                return _objects(self.names.take(_as_arrow(few % len(self))))
        return self._array[key]

    def __iter__(self) -> Any:
        return iter(self._array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._array, dtype, copy=copy)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._array, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self._array,)


def matching(names: Any, pattern: str) -> Array:
    """The places in an Arrow array at which a regular expression is found."""
    import pyarrow.compute as pc

    return np.array(pc.indices_nonzero(pc.match_substring_regex(names, pattern)).to_pylist(), int)


# Arrow's own ways to and from NumPy import pandas, which is a quarter of a short command's time.


def _objects(names: Any) -> Array:
    return np.fromiter(names.to_pylist(), object, len(names))


def _as_arrow(places: Array) -> Any:
    import pyarrow as pa

    return pa.Array.from_buffers(pa.int64(), len(places), [None, pa.py_buffer(places.astype("i8"))])
