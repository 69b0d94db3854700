"""NumPy's arrays of edges, and SciPy's sparse matrices. Nothing is unpickled."""

import io

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request
from dsdbench.readers.matrices import from_scipy
from dsdbench.readers.objects import edges_of
from dsdbench.readers.source import Source


def is_npy(source: Source) -> bool:
    return source.start.startswith(b"\x93NUMPY")


def is_npz(source: Source) -> bool:
    return "format.npy" in source.zipped


def npy(source: Source, request: Request) -> Edges:
    try:
        array = np.lib.format.read_array(io.BytesIO(source.data))
    except Exception as error:  # NumPy lets many kinds through on bad input
        raise InputError(f"not a valid NumPy array: {error}") from None
    return edges_of(array, request)


def npz(source: Source, request: Request) -> Edges:
    from scipy import sparse

    try:
        matrix = sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except Exception as error:  # and so does SciPy
        raise InputError(f"not a valid sparse matrix: {error}") from None
    if max(matrix.shape) > 10_000_000 + 100 * matrix.nnz:
        raise InputError(f"the matrix is {matrix.shape}, which is absurd for its entries")
    return from_scipy(matrix, request)
