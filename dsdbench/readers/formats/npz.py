"""SciPy's sparse matrices, as `save_npz` writes them. Nothing is unpickled."""

from collections.abc import Mapping

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.compress import check_size
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import from_entries
from dsdbench.readers.source import Source


def recognise(source: Source) -> bool:
    return any(name.endswith(".npy") for name in source.zipped)


def read(source: Source, request: Request) -> Edges:
    if "format.npy" not in source.zipped:
        raise InputError("this is no sparse matrix as scipy.sparse.save_npz writes one")
    with source.binary(unzip=False) as stream:
        try:
            with np.load(stream, allow_pickle=False) as arrays:
                height, width = map(int, arrays["shape"])
                rows, columns, values = _entries(arrays, height, width)
        except (LookupError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"not a valid sparse matrix: {error}") from None
    if max(height, width) > 10_000_000 + 100 * len(values):
        raise InputError(f"the matrix is {height:,} by {width:,}, which is absurd for its entries")
    check_size(max(height, width))
    return from_entries(pack_pairs(rows, columns), values, (height, width), request)


def _entries(arrays: Mapping[str, Array], height: int, width: int) -> tuple[Array, Array, Array]:
    form, values = arrays["format"].astype(str).item(), arrays["data"]
    if form == "coo":
        rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    elif form in ("csr", "csc", "bsr"):
        lengths = np.diff(arrays["indptr"])
        if lengths.sum() != len(values):
            raise ValueError("its index does not match its values")
        rows, columns = np.repeat(np.arange(len(lengths)), lengths), arrays["indices"]
        if form == "csc":
            rows, columns = columns, rows
        elif form == "bsr":
            (_, tall, wide), (block, i, j) = values.shape, np.nonzero(values)
            rows = rows[block] * tall + i
            columns = columns[block] * wide + j
            values = values[block, i, j]
    elif form == "dia":
        diagonal, columns = np.nonzero(values[:, :width])
        rows = columns - arrays["offsets"][diagonal]
        inside = (rows >= 0) & (rows < height)
        rows, columns, values = rows[inside], columns[inside], values[diagonal, columns][inside]
    else:
        raise ValueError(f"the layout {form!r} is unknown")
    if values.dtype.kind not in "biufc" or min(height, width) < 0:
        raise ValueError("its values or its shape are no numbers")
    for end, limit in ((rows, height), (columns, width)):
        if (
            end.shape != values.shape
            or end.dtype.kind not in "iu"
            or ((end < 0) | (end >= limit)).any()
        ):
            raise ValueError("some entries lie outside it")
    return rows, columns, values
