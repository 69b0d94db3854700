"""`solve --scheduler`: reaching a cluster, and reading a graph's parts on its workers."""

import glob
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from distributed import Client, KilledWorker, LocalCluster

from dsdbench.errors import InputError
from dsdbench.options import check_threads
from dsdbench.readers.formats import detect
from dsdbench.readers.hints import Hints
from dsdbench.readers.source import open_source
from dsdbench.readers.tables import columns
from dsdbench.readers.tables.layout import find_layout
from dsdbench.readers.tables.rows import NotUtf8, read_rows

log = logging.getLogger("dsdbench")


@contextmanager
def connected(address: str, workers: int | None, **options: Any) -> Iterator[Any]:
    """A client of the scheduler at `address`, or of worker processes started here if "local"."""
    with ExitStack() as stack:
        logging.getLogger("distributed.shuffle").setLevel(logging.ERROR)  # it warns of every start
        target = address
        if address == "local":
            options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", **options}
            target = stack.enter_context(
                LocalCluster(n_workers=check_threads(workers), threads_per_worker=1, **options)
            )
        try:
            client = stack.enter_context(Client(target, timeout=10))
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        try:
            yield client
        except KilledWorker:
            raise InputError(
                "workers keep dying: give them more memory, or smaller parts"
            ) from None


def read_parts(pattern: str, hints: Hints) -> Any:
    """A lazy frame of the edges in the files that match. Workers must see the same paths."""
    wanted = os.path.join(glob.escape(pattern), "[!_]*") if os.path.isdir(pattern) else pattern
    found = [pattern] if os.path.isfile(pattern) else sorted(glob.glob(wanted))
    paths = [os.path.abspath(path) for path in found if os.path.isfile(path)]
    if not paths:
        raise InputError(f"{pattern}: no file matches")
    with open_source(paths[0]) as source:
        if hints.format == "parquet" or detect.is_parquet(source):
            return _read_parquet(paths, hints)
        source = replace(source.decoded(hints.encoding), skip=hints.skip_rows)
        if (kind := hints.format or detect.text_format(source)) not in ("edges", "metis"):
            raise InputError(f"a cluster reads edge lists and Parquet, not {kind}")
        layout = find_layout(*source.sample, hints)
    for note in layout.notes:
        log.warning(note)
    if hints.columns or (layout.dialect.first, layout.dialect.second) != (0, 1):
        # Later parts may lack the header that chose these.
        hints = replace(hints, columns=(layout.dialect.first + 1, layout.dialect.second + 1))
    meta = pd.DataFrame({"source": np.empty(0, np.int64), "target": np.empty(0, np.int64)})
    return dd.from_map(_read_text, paths, meta=meta, args=[hints])


def _read_parquet(paths: list[str], hints: Hints) -> Any:
    import pyarrow.parquet as pq

    for path in paths:
        try:
            pq.read_metadata(path)
        except (ValueError, OSError):
            raise InputError(f"{path}: the Parquet file is cut short or damaged") from None
    frame = dd.read_parquet(paths, index=False)
    names = list(frame.columns)
    chosen = columns.choose(names, hints.columns)
    for note in columns.describe(names, chosen):
        log.warning(note)
    return frame[[names[i] for i in chosen]]


def _read_text(path: str, hints: Hints) -> Any:
    """One part. Its first row is never taken for counts, which only a whole file could bear out."""
    try:
        with open_source(path) as source:
            source = replace(source.decoded(hints.encoding), skip=hints.skip_rows)
            lines, whole = source.sample
            layout = find_layout(lines, whole, hints)
            edges = read_rows(source, lines[: layout.skip], layout.dialect, 1)
            pairs, labels = edges.pairs, edges.labels
        if labels.dtype != np.int64:
            raise NotUtf8
    except NotUtf8:
        raise InputError(f"{path}: on a cluster, ids must be 64-bit integers") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    sides = labels[pairs.view(np.uint32)].reshape(-1, 2)
    return pd.DataFrame({"source": sides[:, 0], "target": sides[:, 1]})
