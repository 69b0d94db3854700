"""The front door: the public functions."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dsdbench import answering
from dsdbench.checker.fields import Proven, read_certificate
from dsdbench.files import StrPath
from dsdbench.graph.csr import Graph
from dsdbench.notes import tell
from dsdbench.numbers import root, root_above
from dsdbench.options import Epsilon, check_count
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.results.decomposition import Decomposition
from dsdbench.results.events import Bursts, Episodes
from dsdbench.results.groups import Groups
from dsdbench.results.result import Result
from dsdbench.results.timeline import Timeline
from dsdbench.sources import open_certified, open_dataset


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
    **options: Any,
) -> Graph:
    """Read a graph from a file, a dataset of that name, or standard input if `path` is "-".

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
    the decimal mark. `separator` parts several ends in one cell.

    `reweight` multiplies each weight by how far the edge's ends share their neighbours ("overlap"),
    or by how few they have ("rarity"). With `hyperedges`, a row joins any number of vertices.

    What was decided is logged as a warning and kept in `Graph.notes`. Raises `InputError` for a
    file that is missing, malformed or ambiguous.
    """
    options |= {"format": format, "header": header, "skip_rows": skip_rows, "sheet": sheet}
    options |= {"delimiter": delimiter, "encoding": encoding, "network": network}
    return as_graph(
        path,
        loops=loops,
        repeats=repeats,
        columns=columns,
        threads=threads,
        weight=weight,
        cost=cost,
        bipartite=bipartite,
        directed=directed,
        decimal=decimal,
        **options,
    )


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
    **options: Any,
) -> Graph:
    """Convert a source once, to solve it several times. The source is not changed.

    It may be a file, a dataset, a NetworkX graph, a SciPy sparse matrix, a DataFrame, an Arrow
    table, an (m, 2) array or an iterable of pairs. The options are those of `read_graph`, and
    `cost` may also name an attribute of NetworkX's nodes. A `Graph` keeps its own options, but can
    be given costs.

    >>> as_graph([("a", "b"), ("b", "c")])
    <Graph: 3 vertices, 2 edges; repeats merge, loops drop>
    """
    hints = Hints.of(
        "as_graph",
        loops=loops,
        repeats=repeats,
        columns=columns,
        threads=threads,
        weight=weight,
        cost=cost,
        bipartite=bipartite,
        directed=directed,
        decimal=decimal,
        **options,
    )
    return answering.opened(source, hints, tell)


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
    return open_dataset(name, Hints(loops=loops, repeats=repeats, weight=weight, directed=directed))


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
    quasi_clique: Any = None,
    sample: int | None = None,
    **options: Any,
) -> Result:
    """Find the vertex set with the most edges per vertex.

    `graph` is anything that `as_graph` takes, or a Dask DataFrame of integer ids. `options` are
    the others of `read_graph`.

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

    With `clique=k`, density is the number of k-cliques per vertex: 3 counts triangles. With
    `quasi_clique=α`, the set has the greatest `surplus` found: its edges, less α times its pairs.

    With `sample`, the source is read once, and at most so many edges are kept. Unless that is all
    of them, `density` is an estimate, and the true one is within `margin` of it 19 times in 20.

    The answer is the same for any number of `threads` (default: all cores).

    >>> result = densest_subgraph([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)])
    >>> result.density, result.vertices, result.optimal
    (Fraction(3, 2), [1, 2, 3, 4], True)
    """
    question = Question.of(
        algorithm,
        epsilon=epsilon,
        iterations=iterations,
        threads=threads,
        min_size=min_size,
        max_size=max_size,
        around=around,
        hops=hops,
        clique=clique,
        quasi_clique=quasi_clique,
        sample=sample,
    )
    hints = Hints.of(
        "densest_subgraph",
        loops=loops,
        repeats=repeats,
        columns=columns,
        threads=threads,
        weight=weight,
        cost=cost,
        bipartite=bipartite,
        directed=directed,
        decimal=decimal,
        **options,
    )
    return answering.densest(graph, question, hints, tell)


def dense_groups(
    graph: Any,
    k: int | None,
    *,
    local: bool = False,
    refine: bool = False,
    threads: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    iterations: int | None = None,
    clique: int | None = None,
    quasi_clique: Any = None,
    **options: Any,
) -> Groups:
    """Up to `k` disjoint, connected groups, densest first. `options` are those of `read_graph`.

    Each is a densest subgraph of what the earlier ones leave. With `local` they are the locally
    densest subgraphs instead, which have no edge to anything denser. Either way, a group's
    `upper_bound` and `optimal` are about the graph without the vertices of the earlier groups.
    With the size limits of `densest_subgraph`, a group is in pieces if it needs them for its size.
    With `directed`, each is a pair, and a source of one may come back as a target of another.

    `k=None` goes on until no edge of positive weight is left. `refine` is a heuristic step after
    the exact one: it splits, trims and extends groups, lets them overlap, drops those that chance
    explains, gives each a `p_value`, and puts the most telling first.

    >>> edges = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6), (5, 7), (6, 7)]
    >>> [(group.vertices, str(group.density)) for group in dense_groups(edges, 5)]
    [([1, 2, 3, 4], '3/2'), ([5, 6, 7], '1')]
    """
    question = Question.of(
        iterations=iterations,
        threads=threads,
        min_size=min_size,
        max_size=max_size,
        clique=clique,
        quasi_clique=quasi_clique,
        refine=refine,
    )
    hints = Hints.of("dense_groups", threads=threads, **options)
    k = sys.maxsize if k is None else check_count("k", k, sys.maxsize)
    return answering.groups(graph, question, k, local, hints, tell)


def timeline(
    table: Any,
    *,
    time: Any,
    window: Any,
    step: Any = None,
    start: Any = None,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    around: Any = None,
    hops: int | None = None,
    clique: int | None = None,
    quasi_clique: Any = None,
    iterations: int | None = None,
    threads: int | None = None,
    **options: Any,
) -> Timeline:
    """The densest subgraph of each window of time. `options` are those of `read_graph`.

    `table` is a file, a DataFrame or a list of rows, and `time` is its column of numbers or dates,
    or two columns, of the date and the clock.
    A window holds the rows with start ≤ time < start + `window`. Starts are `step` apart (default:
    the window), from `start` (default: the earliest number, or the midnight before the earliest
    date). `window` and `step` are plain numbers, in the unit of the times, or durations like "7d".
    `dayfirst` says whether 03/04/2024 is in April. `time_format` settles any other doubt: it is
    strftime's codes, or a unit: "s", "ms", "us" or "ns" since 1970, or "excel". The sizes, seeds
    and cliques are as in `densest_subgraph`. A window without such a set has no vertices.

    >>> rows = [("a", "b", 1), ("b", "c", 12), ("c", "d", 13), ("d", "b", 17), ("a", "d", 25)]
    >>> [(x.start, x.vertices) for x in timeline(rows, time=3, window=10)]
    [(1, ['a', 'b']), (11, ['b', 'c', 'd']), (21, ['a', 'd'])]
    """
    from dsdbench.readers.times.spans import Spans

    question = Question.of(
        iterations=iterations,
        threads=threads,
        min_size=min_size,
        max_size=max_size,
        around=around,
        hops=hops,
        clique=clique,
        quasi_clique=quasi_clique,
    )
    hints = Hints.of("timeline", threads=threads, **options)
    spans = Spans.of(window, step, tell)
    hints = replace(hints, time=time, dayfirst=dayfirst, time_format=time_format, spans=spans)
    return answering.timeline(table, question, start, hints, tell)


def bursts(
    table: Any,
    k: int = 5,
    *,
    time: Any,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> Bursts:
    """Up to `k` groups that dealt with one another far more than their usual activity explains.

    Each has a span of any length, from `start` to before `end`, and a `p_value`: a bound on the
    chance that the same rows with shuffled times have any burst this good. With `weight`, partners
    who suddenly deal far more are a burst too. The options are as for `timeline`.

    >>> rows = [(v % 97, v % 89, v) for v in range(2000)]
    >>> rows += [(u, v, 700) for u in range(100, 106) for v in range(100, u)]
    >>> (first,) = bursts(rows, 1, time=3, columns=(1, 2))
    >>> first.vertices, first.start, first.end
    ([100, 101, 102, 103, 104, 105], 700, 701)
    """
    from dsdbench.readers.times.spans import Spans

    hints, spans = Hints.of("bursts", threads=threads, **options), Spans.of_any_length()
    hints = replace(hints, time=time, dayfirst=dayfirst, time_format=time_format, spans=spans)
    return answering.events(
        "bursts", table, Question.of(threads=threads), hints, tell, check_count("k", k, sys.maxsize)
    )


def episodes(
    table: Any,
    k: int = 5,
    *,
    time: Any,
    step: Any,
    start: Any = None,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> Episodes:
    """Up to `k` runs of whole steps that do not overlap, with the greatest sum of densities.

    The sum is `optimal`, or with more than 5,000 steps that have rows, proven to be within 1%. Each
    run is the shortest that has its density. The options are as for `timeline`.

    >>> rows = [("a", "b", 1), ("b", "c", 12), ("c", "d", 13), ("d", "b", 17), ("a", "d", 25)]
    >>> [(x.start, x.end, str(x.density)) for x in episodes(rows, 3, time=3, step=10)]
    [(1, 11, '1/2'), (11, 21, '1'), (21, 31, '1/2')]
    """
    from dsdbench.readers.times.spans import Spans

    hints, spans = Hints.of("episodes", threads=threads, **options), Spans.of(step, step, tell)
    hints = replace(hints, time=time, dayfirst=dayfirst, time_format=time_format, spans=spans)
    asked = check_count("k", k, sys.maxsize), start
    return answering.events("episodes", table, Question.of(threads=threads), hints, tell, *asked)


def verify(source: Any, path: StrPath, **options: Any) -> Proven:
    """Check the certificate at `path`, and return the `density` and `upper_bound` that it proves.

    The graph is read as the certificate says, unless `options` of `read_graph` say otherwise.
    Raises `InputError` if it does not prove its claim. The check shares no code with the solvers.
    """
    from dsdbench.checker.verify import check

    proof = read_certificate(path)
    graph = open_certified(source, proof, Hints.of("verify", **options))
    proven = check(graph, proof)
    return Proven(root(proven[0]), root_above(proven[1])) if graph.directed else proven


def decompose(
    graph: Any, *, threads: int | None = None, clique: int | None = None, **options: Any
) -> Decomposition:
    """Each vertex's value: its load when the edges are shared out as evenly as they can be.

    Vertices of one value are a level, and the first level is the largest densest subgraph.
    With `clique`, it is the cliques that are shared out. `options` are those of `read_graph`.

    >>> values = decompose([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)])
    >>> values[1], values[5], len(values.levels)
    (Fraction(3, 2), Fraction(1, 1), 2)
    """
    hints = Hints.of("decompose", threads=threads, **options)
    return answering.levels(graph, Question.of(threads=threads, clique=clique), hints, tell)
