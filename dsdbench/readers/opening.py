"""From any source to its rows. All that reads a file, a folder or an object starts here."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench import progress
from dsdbench.errors import InputError, naming
from dsdbench.graph.edges import Edges, Hyperedges
from dsdbench.readers import hypergraphs, objects
from dsdbench.readers.formats.registry import read_source
from dsdbench.readers.hints import TIMED, Request
from dsdbench.readers.paths import paths_of, source_path
from dsdbench.readers.source import Source
from dsdbench.readers.table import Table
from dsdbench.readers.tables.edges import read_edges
from dsdbench.readers.tables.hyperedges import read_hyperedges
from dsdbench.readers.tables.parts import Parts
from dsdbench.readers.tables.where import Where
from dsdbench.readers.text.baskets import Baskets
from dsdbench.readers.unpacking import unpack
from dsdbench.spelling import option

_OF_TABLES = {"columns", "separator", "where", "missing", *TIMED}  # the hints that an object takes


def read(source: Any, request: Request) -> Edges | Hyperedges:
    with opened(source, request) as found:
        return rows_in(found, request)


def rows_in(found: Any, request: Request) -> Edges | Hyperedges:
    """Of what `opened` gave."""
    if isinstance(found, Baskets):
        return found.hyperedges(request)
    if isinstance(found, Table):
        return (read_hyperedges if request.hints.hyperedges else read_edges)(found, request)
    return found


@contextmanager
def opened(source: Any, request: Request) -> Iterator[Any]:
    """A `Table`, or else the edges or hyperedges. Any error within starts with a file's name."""
    paths = paths_of(source)
    one = isinstance(source, Source) or (len(paths) == 1 and paths[0] == source_path(source))
    name = source.name if isinstance(source, Source) else source_path(source)
    with (
        naming("standard input" if name == "-" else name) if one else nullcontext(),
        progress.shown("reading", bool(paths)),
    ):
        if one:
            own = source if isinstance(source, Source) else unpack(source, request.hints.network)
            found = read_source(own, request)
        else:
            found = Parts(paths, request, open_part) if paths else _of_object(source, request)
        yield Where(found, request) if request.hints.where else found


def open_part(path: str, request: Request) -> Table:
    found = read_source(unpack(path), request)
    if not isinstance(found, Table) or isinstance(found, Baskets):
        kind = "".join(
            f", not {note.split()[3]}" for note in request.notes if note.startswith("read it as")
        )
        raise InputError(
            f"several files or a cluster's must be tables with columns{kind} "
            f"({option('format', 'edges')} reads a row as an edge)"
        )
    return found


def steady(source: Any) -> Any:
    """A source that can be read twice, and that its owner's later changes leave be."""
    path = source_path(source)
    if path == "-" or (os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))):
        with naming("standard input" if path == "-" else path):
            return replace(unpack(path), name=path)
    if objects.is_instance(source, "polars", "LazyFrame"):
        return source.collect()
    if objects.is_instance(source, "pandas", "DataFrame"):
        return source.copy(deep=False)
    if objects.is_instance(source, "pyarrow", "RecordBatchReader"):
        return source.read_all()
    return source


def _of_object(source: Any, request: Request) -> Any:
    hints, kind = request.hints, type(source).__name__
    if unfit := set(hints.layout) - _OF_TABLES:
        raise InputError(f"{min(unfit)} is for a file, not for a {kind}")
    tabular = hints.where or hints.time is not None or hints.columns is not None
    if tabular and isinstance(source, list | tuple | np.ndarray):
        import pandas as pd

        source = pd.DataFrame(source, dtype=None if isinstance(source, np.ndarray) else object)
        source = source.apply(lambda x: x if x.hasnans else x.infer_objects())  # or ids are floats
        if all(isinstance(name, int) for name in source):  # so that a number is a position
            source.columns = pd.Index([None] * source.shape[1], object)
    pandas = objects.is_instance(source, "pandas", "DataFrame")
    if pandas or (hasattr(source, "__arrow_c_stream__") and not kind.endswith(("Series", "Array"))):
        from dsdbench.readers.tables.frames import Pandas, of_stream

        return Pandas(source) if pandas else of_stream(source)
    if tabular:
        raise InputError(f"columns can be chosen only from a file or a table, not from a {kind}")
    return (hypergraphs.hyperedges_of if hints.hyperedges else objects.edges_of)(source, request)
