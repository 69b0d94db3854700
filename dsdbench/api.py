"""The front door: the public functions."""

import logging
import os
import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from dsdbench import progress
from dsdbench.algorithms.asked import Asked
from dsdbench.algorithms.problem import Problem, edgeless
from dsdbench.algorithms.registry import ALGORITHMS, check_fit, settle
from dsdbench.algorithms.units import true_answer, true_pair
from dsdbench.engine import pkc
from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.csr import Graph, network_of
from dsdbench.kernels.clock import clock
from dsdbench.options import Epsilon, Reading, check_count, check_threads
from dsdbench.readers.hints import Hints
from dsdbench.results.decomposition import Decomposition
from dsdbench.results.mappings import CoreNumbers
from dsdbench.results.result import Here, Result

log = logging.getLogger("dsdbench")


def read_graph(
    path: StrPath,
    loops: str = "drop",
    repeats: str | None = None,
    *,
    format: str | None = None,
    columns: Sequence[int | str] | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    delimiter: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    weight: int | str | None = None,
    cost: Any = None,
    bipartite: bool | None = None,
    directed: bool = False,
    sheet: int | str | None = None,
    network: int | str | None = None,
    decimal: str | None = None,
) -> Graph:
    """Read a graph from a file, or from standard input if `path` is "-".

    Weights and direction are used only when asked for. `weight` is a column or an attribute of the
    edges, and "weight" also stands for the one value that a format gives an edge. `cost` maps each
    label to a positive cost, or is a file of two columns. `bipartite` keeps the labels of the two
    ends apart, which is the default where the file says that it has two sides.

    A loop counts 0, ½ or 1 times as `loops` is "drop", "half" or "count". A pair listed several
    times is one edge ("merge"), or as many ("count"). With weights the default is "count", which
    adds them up, and "merge" keeps the largest.

    The other options override what is told from the content. `columns` are two header names, or
    two positions counted from 1. `header` says whether the first row, after `skip_rows` lines, is
    to be skipped. `sheet` and `network` choose a part of a file that has several, and `decimal` is
    the decimal mark. What was decided is logged as a warning and kept in `Graph.notes`.
    Raises `InputError` for a file that is missing, malformed or ambiguous.
    """
    from dsdbench.readers.files import read

    _check_weight(weight)
    layout = format, columns, header, skip_rows, delimiter, encoding
    hints = Hints(*layout, weight, bipartite, sheet, network, decimal)
    reading = Reading.of(loops, repeats, weight is not None, directed)
    return _costed(_told(read(path, reading, hints, check_threads(threads))), cost, path, decimal)


def as_graph(
    source: Any,
    loops: str | None = None,
    repeats: str | None = None,
    *,
    columns: Sequence[Any] | None = None,
    threads: int | None = None,
    weight: Any = None,
    cost: Any = None,
    bipartite: bool | None = None,
    directed: bool | None = None,
    decimal: str | None = None,
) -> Graph:
    """Convert a path or an object once, to solve it several times. The source is not changed.

    It may be a NetworkX graph, a SciPy sparse matrix, a pandas DataFrame, an (m, 2) array or an
    iterable of pairs. The options are those of `read_graph`, and `cost` may also name an attribute
    of NetworkX's nodes. A `Graph` keeps its own options, but can be given costs.

    >>> as_graph([("a", "b"), ("b", "c")])
    <Graph: 3 vertices, 2 edges; repeats merge, loops drop>
    """
    _check_weight(weight)
    if isinstance(source, Graph):
        asked = loops, repeats, bipartite, directed, None if weight is None else True
        own = source.loops, source.repeats, source.bipartite, source.directed, source.weighted
        if columns or any(x not in (None, y) for x, y in zip(asked, own, strict=True)):
            raise InputError(
                "a Graph is already read: give loops, repeats, columns, weight, bipartite and "
                "directed to its reader"
            )
        return _costed(source, cost, source, decimal)
    reading = Reading.of(loops or None, repeats or None, weight is not None, bool(directed))
    hints = Hints(columns=columns, weight=weight, bipartite=bipartite, decimal=decimal)
    if isinstance(source, str | os.PathLike):
        from dsdbench.readers.files import read

        graph = read(source, reading, hints, check_threads(threads))
    else:
        from dsdbench.readers.objects import convert

        graph = convert(source, reading, hints, check_threads(threads))
    return _costed(_told(graph), cost, source, decimal)


def load_dataset(
    name: str,
    loops: str = "drop",
    repeats: str | None = None,
    *,
    weight: str | None = None,
    directed: bool = False,
) -> Graph:
    """A graph of the catalogue that `dsdbench datasets` lists, downloaded if need be.

    >>> load_dataset("karate").num_vertices
    34
    """
    from dsdbench.datasets.cache import load

    return load(name, Reading.of(loops, repeats, weight is not None, directed), weight)


def densest_subgraph(
    graph: Any,
    algorithm: str = "exact",
    *,
    epsilon: Epsilon | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    loops: str | None = None,
    repeats: str | None = None,
    columns: Sequence[Any] | None = None,
    weight: Any = None,
    cost: Any = None,
    bipartite: bool | None = None,
    directed: bool | None = None,
    decimal: str | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    around: Any = None,
    hops: int | None = None,
    clique: int | None = None,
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
    fista           tends to ρ* with `iterations` (default 10)
    ==============  ====================================================================

    With `weight` or `cost`, density is weight over cost; `densest-core` and the two after it take
    neither. With `directed`, `exact` and `bahmani` find the sources S and the targets T with the
    greatest w(S→T) / √(|S|·|T|).

    `min_size` and `max_size` limit the number of vertices. That is NP-hard, so the answer is the
    best that a search finds, beside a proven bound, and more `iterations` search for longer.
    `around` are labels that the set must contain. Its other vertices are within `hops` steps of
    them: by default 1, or 2 on a graph with two sides.

    With `clique=k`, density is the number of k-cliques per vertex: 3 counts triangles.

    The answer is the same for any number of `threads` (default: all cores).

    >>> result = densest_subgraph([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)])
    >>> result.density, result.vertices, result.optimal
    (Fraction(3, 2), [1, 2, 3, 4], True)
    """
    settings = settle(algorithm, epsilon, iterations, threads)
    check_fit(algorithm, weight is not None or cost is not None, bool(directed))
    asked = Asked.of(min_size, max_size, around, hops, clique)
    asked.check_fit(algorithm, directed=directed, cost=cost is not None, cluster=_is_dask(graph))
    if _is_dask(graph):
        from dsdbench.cluster.solve import solve_frame

        _check_weight(weight)
        if cost is not None or directed:
            raise InputError("costs and direction need the graph on one machine, not on Dask")
        reading = Reading.of(loops or None, repeats or None, weight is not None, False)
        hints = Hints(columns=columns, weight=weight, bipartite=bipartite, decimal=decimal)
        return solve_frame(graph, algorithm, settings, reading, hints)
    graph = as_graph(
        graph,
        loops,
        repeats,
        columns=columns,
        threads=threads,
        weight=weight,
        cost=cost,
        bipartite=bipartite,
        directed=directed,
        decimal=decimal,
    )
    network = network_of(graph)
    check_fit(algorithm, network.weighted or network.costs is not None, graph.directed)
    solver = ALGORITHMS[algorithm].load(graph.directed)
    with progress.shown("solving", _may_take_long(graph, settings.iterations)):
        began = clock()
        if limits := asked.limits_in(graph):
            from dsdbench.algorithms.limited import limited

            answer = limited(network, limits, settings)
        elif asked.clique:
            from dsdbench.algorithms.cliques.solve import densest_by_cliques

            answer = densest_by_cliques(network, asked.clique, settings.threads).answer
        elif network.degree_sum:
            problem = Problem.of(network, settings.threads)
            answer = solver(problem, settings)
            problem.check(answer)
            answer = (true_pair if graph.directed else true_answer)(network, answer)
        else:
            answer = replace(edgeless(algorithm, network.size), squared=graph.directed)
        return Result(algorithm, answer, clock() - began, Here(graph))


def dense_groups(
    graph: Any,
    k: int,
    *,
    local: bool = False,
    threads: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    iterations: int | None = None,
    clique: int | None = None,
    **options: Any,
) -> list[Result]:
    """Up to `k` disjoint, connected groups, densest first. `options` are those of `as_graph`.

    Each is a densest subgraph of what the earlier ones leave. With `local` they are the locally
    densest subgraphs instead, which have no edge to anything denser. Either way, a group's
    `upper_bound` and `optimal` are about the graph without the vertices of the earlier groups.
    With the size limits of `densest_subgraph`, a group is in pieces if it needs them for its size.

    >>> edges = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6), (5, 7), (6, 7)]
    >>> [(group.vertices, str(group.density)) for group in dense_groups(edges, 5)]
    [([1, 2, 3, 4], '3/2'), ([5, 6, 7], '1')]
    """
    from dsdbench.algorithms.groups import locally_densest, top_groups

    k, settings = check_count("k", k, sys.maxsize), settle("exact", None, iterations, threads)
    asked = Asked.of(min_size, max_size, None, None, clique)
    asked.check_fit("exact", cost=options.get("cost") is not None, local=local)
    graph = _undirected(graph, "dense_groups", settings.threads, options)
    network, find = network_of(graph), locally_densest if local else top_groups
    with progress.shown("finding groups", _may_take_long(graph, k)):
        began = clock()
        if limits := asked.limits_in(graph):
            from dsdbench.algorithms.limited import limited_groups

            answers = limited_groups(network, k, limits, settings)
        elif asked.clique:
            from dsdbench.algorithms.cliques.solve import clique_groups

            answers = clique_groups(network, k, asked.clique, settings.threads)
        else:
            answers = find(network, k, settings.threads)
        seconds, origin = clock() - began, Here(graph)
    return [Result("exact", answer, seconds, origin) for answer in answers]


def decompose(graph: Any, *, threads: int | None = None, **options: Any) -> Decomposition:
    """Each vertex's value: its load when the edges are shared out as evenly as they can be.

    Vertices of one value are a level, and the first level is the largest densest subgraph.
    `options` are those of `as_graph`.

    >>> values = decompose([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)])
    >>> values[1], values[5], len(values.levels)
    (Fraction(3, 2), Fraction(1, 1), 2)
    """
    from dsdbench.algorithms import decomposition

    threads = check_threads(threads)
    graph = _undirected(graph, "decompose", threads, options)
    with progress.shown("decomposing", _may_take_long(graph, 10)):
        began = clock()
        levels = decomposition.decompose(network_of(graph), threads)
        return Decomposition(graph, levels, clock() - began)


def core_numbers(graph: Any, threads: int | None = None) -> CoreNumbers:
    """Each vertex's core number: the greatest k for which it is in the k-core, by edges alone.

    >>> dict(core_numbers([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]))
    {'a': 2, 'b': 2, 'c': 2, 'd': 1}
    """
    graph = _undirected(graph, "core_numbers", threads, {})
    return CoreNumbers(graph, pkc.core_numbers(network_of(graph), check_threads(threads)))


def _undirected(source: Any, function: str, threads: int | None, options: dict[str, Any]) -> Graph:
    if _is_dask(source):
        raise InputError(f"{function} needs the graph on one machine, not on Dask")
    if options.get("directed") or (isinstance(source, Graph) and source.directed):
        raise InputError(f"{function} is for graphs without direction: leave out directed")
    return as_graph(source, threads=threads, **options)


def _check_weight(weight: Any) -> None:
    if callable(weight) or not isinstance(weight, Hashable):
        raise InputError(
            "weight is the name of a column or an attribute that holds the weights, "
            f"not a {type(weight).__name__}"
        )


def _is_dask(source: Any) -> bool:
    return type(source).__module__.startswith(("dask.", "dask_expr."))


def _may_take_long(graph: Graph, repeats: int) -> bool:
    return repeats * len(network_of(graph).structure.neighbors) > 1 << 20


def _costed(graph: Graph, cost: Any, source: Any, decimal: str | None) -> Graph:
    if cost is None:
        return graph
    from dsdbench.readers.costs import add_costs

    return add_costs(graph, cost, source, decimal)


def _told(graph: Graph) -> Graph:
    for note in graph.notes:
        log.warning(note)
    return graph
