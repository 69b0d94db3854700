"""Graphs too large for one machine, on Dask. Nothing else in the package imports Dask."""

from importlib.util import find_spec

from dsdbench.errors import InputError

if find_spec("dask") is None or find_spec("distributed") is None:
    raise InputError(
        "this needs Dask: install the extra with `pip install '.[dask]'` in the source"
    )
