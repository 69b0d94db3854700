"""The front door: the public functions."""

import logging
import os
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench import options
from dsdbench.algorithms.problem import Answer, Problem
from dsdbench.algorithms.registry import ALGORITHMS, lookup
from dsdbench.engine.pkc import decompose
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.csr import Graph
from dsdbench.kernels.clock import clock
from dsdbench.options import Epsilon, Reading, Settings, check_threads
from dsdbench.results.result import CoreNumbers, Result

log = logging.getLogger("dsdbench")


def read_graph(
    path: StrPath,
    loops: str = "drop",
    repeats: str = "merge",
    *,
    format: str | None = None,
    columns: Sequence[int | str] | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    delimiter: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
) -> Graph:
    """Read a graph from a file, or from standard input if `path` is "-".

    Direction and weights are ignored. A loop weighs 0, ½ or 1 as `loops` is "drop", "half" or
    "count". A pair listed several times is one edge, or as many if `repeats` is "count".

    The other options override what is told from the content. `columns` are two header names, or
    two positions counted from 1. `header` says whether the first row, after `skip_rows` lines, is
    to be skipped. What was decided is logged as a warning and kept in `Graph.notes`.
    Raises `InputError` for a file that is missing, malformed or ambiguous.
    """
    from dsdbench.readers import read
    from dsdbench.readers.hints import Hints

    hints = Hints(format, columns, header, skip_rows, delimiter, encoding)
    return _told(read(path, Reading(loops, repeats), hints, check_threads(threads)))


def as_graph(
    source: Any,
    loops: str | None = None,
    repeats: str | None = None,
    *,
    columns: Sequence[Hashable] | None = None,
    threads: int | None = None,
) -> Graph:
    """Convert a path or an object once, to solve it several times. The source is not changed.

    It may be a NetworkX graph, a SciPy sparse matrix, a pandas DataFrame, an (m, 2) array or an
    iterable of pairs. The options are those of `read_graph`; a `Graph` keeps its own.

    >>> as_graph([("a", "b"), ("b", "c")])
    <Graph: 3 vertices, 2 edges; repeats merge, loops drop>
    """
    if isinstance(source, Graph):
        if loops not in (None, source.loops) or repeats not in (None, source.repeats) or columns:
            raise InputError(
                "a Graph is already read: give loops, repeats and columns to its reader"
            )
        return source
    reading = Reading(loops or "drop", repeats or "merge")
    if isinstance(source, str | os.PathLike):
        names: Any = columns
        return read_graph(source, reading.loops, reading.repeats, columns=names, threads=threads)
    from dsdbench.readers.objects import convert

    return _told(convert(source, reading, columns, check_threads(threads)))


def load_dataset(name: str, loops: str = "drop", repeats: str = "merge") -> Graph:
    """A graph of the catalogue that `dsdbench datasets` lists, downloaded if need be.

    >>> load_dataset("karate").num_vertices
    34
    """
    from dsdbench.datasets.cache import load

    return load(name, Reading(loops, repeats))


def densest_subgraph(
    graph: Any,
    algorithm: str = "exact",
    *,
    epsilon: Epsilon | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    loops: str | None = None,
    repeats: str | None = None,
    columns: Sequence[Hashable] | None = None,
) -> Result:
    """Find the vertex set with the most edges per vertex.

    `graph` is anything that `as_graph` takes, or a Dask DataFrame of integer ids.

    ==============  ====================================================================
    `algorithm`     The density is
    ==============  ====================================================================
    exact           ρ*, of the largest densest subgraph
    goldberg        the same, slowly, by NetworkX's maximum flow
    bahmani         at least ρ*/(2+2ε), for `epsilon` (default 0.05)
    densest-core    at least ρ*/2
    cbds, cbds++    at least that of the one before
    charikar        at least ρ*/2
    greedy++        at least ρ*/2, and tends to ρ* with `iterations` (default 10)
    ==============  ====================================================================

    The answer is the same for any number of `threads` (default: all cores).

    >>> result = densest_subgraph([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)])
    >>> result.density, result.vertices, result.optimal
    (Fraction(3, 2), [1, 2, 3, 4], True)
    """
    settings = settle(algorithm, epsilon, iterations, threads)
    if type(graph).__module__.startswith(("dask.", "dask_expr.")):
        from dsdbench.cluster.solve import solve_frame

        reading = Reading(loops or "drop", repeats or "merge")
        return solve_frame(graph, algorithm, settings, reading, columns)
    graph = as_graph(graph, loops, repeats, columns=columns, threads=threads)
    solver = ALGORITHMS[algorithm].load()
    began = clock()
    if graph._degree_sum:
        answer = solver(Problem(graph, settings.threads), settings)
    else:
        answer = edgeless(algorithm, graph.num_vertices)
    return Result(algorithm, answer, clock() - began, graph)


def core_numbers(graph: Any, threads: int | None = None) -> CoreNumbers:
    """Each vertex's core number: the greatest k for which it is in the k-core.

    >>> dict(core_numbers([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]))
    {'a': 2, 'b': 2, 'c': 2, 'd': 1}
    """
    graph = as_graph(graph, threads=threads)
    return CoreNumbers(graph, decompose(Subgraph.of(graph), check_threads(threads)).numbers)


def settle(
    algorithm: str, epsilon: Epsilon | None, iterations: int | None, threads: int | None
) -> Settings:
    """Check the options of a call, and fill in the defaults."""
    lookup(algorithm)
    rounds = options.DEFAULT_ITERATIONS if iterations is None else iterations
    return Settings(
        check_threads(threads),
        options.DEFAULT_EPSILON if epsilon is None else options.check_epsilon(epsilon),
        options.check_count("iterations", rounds, options.MAX_ITERATIONS),
    )


def edgeless(algorithm: str, vertices: int) -> Answer:
    """With no edges, every set has density 0, and the largest is all of them."""
    passes = min(vertices, 1) if algorithm == "bahmani" else None
    core = 0 if algorithm in ("densest-core", "cbds", "cbds++") else None
    return Answer(np.arange(vertices), Fraction(0), Fraction(0), passes, core)


def _told(graph: Graph) -> Graph:
    for note in graph.notes:
        log.warning(note)
    return graph
