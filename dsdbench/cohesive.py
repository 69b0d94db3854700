"""The public functions for the models of cohesion. `options` are those of `read_graph`."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from dsdbench import answering, progress
from dsdbench.cohesion import cores
from dsdbench.cohesion.forest import Links, Numbered
from dsdbench.cohesion.order import simple
from dsdbench.engine.answer import Answer
from dsdbench.errors import InputError
from dsdbench.graph.build import assemble
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.kernels.clock import clock
from dsdbench.notes import tell
from dsdbench.options import check_count
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.results.cohesion import (
    ConnectivityNumbers,
    CoreNumbers,
    Nested,
    NucleusNumbers,
    TrussNumbers,
)
from dsdbench.results.origins import Here
from dsdbench.results.result import Result
from dsdbench.spelling import option

N = TypeVar("N", bound=Nested)
WORK = 20  # billions of steps, of which a core does about one a second


def core_numbers(graph: Any, threads: int | None = None, **options: Any) -> CoreNumbers:
    """Each vertex's core number: the greatest k for which it is in a subgraph of degrees k or more.

    With weights, a degree is the sum of the edges' weights, and the numbers are exact fractions.
    With `directed`, it counts the arcs of both kinds, as NetworkX does.

    >>> dict(core_numbers([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]))
    {'a': 2, 'b': 2, 'c': 2, 'd': 1}
    """
    graph, question = _opened(graph, "core_numbers", threads, options)
    began, network, own = clock(), network_of(graph), graph
    if graph.directed:
        rows, size = network.edges(), network.size // (1 + network.doubled)
        tails, heads = (x % np.uint32(max(size, 1)) for x in unpack_pairs(rows.pairs))
        rows = replace(
            rows,
            pairs=pack_pairs(tails, heads),
            labels=rows.labels[:size],
            sides=None if network.doubled else rows.sides,
        )
        both = assemble(
            rows,
            replace(network.reading, directed=False, repeats="count"),
            question.settings.threads,
        )
        own = Graph(replace(both, provenance=network.provenance, notes=network.notes))

    def wrapped(found: Numbered, unit: Fraction) -> CoreNumbers:
        return CoreNumbers(own, found, clock() - began, question, unit if graph.weighted else None)

    def one_way(first: Any, second: Any) -> CoreNumbers:
        numbers, unit = cores.by_arcs(size, first, second, rows.weights)
        links = Links(first, second, np.minimum(numbers[first], numbers[second]))
        return wrapped(Numbered(numbers, lambda: np.arange(size)[:, None], lambda _: links), unit)

    found = wrapped(*cores.core_numbers(network_of(own), question.settings.threads))
    if graph.directed:
        found.inward, found.outward = one_way(tails, heads), one_way(heads, tails)
    return found


def truss_numbers(graph: Any, threads: int | None = None, **options: Any) -> TrussNumbers:
    """Each edge's truss number: the greatest k for which it is in a subgraph whose edges are
    each in k − 2 triangles.

    >>> trusses = truss_numbers([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    >>> trusses["b", "a"], trusses["c", "d"], trusses.groups()[0].vertices
    (3, 2, ['a', 'b', 'c'])
    """
    from dsdbench.cohesion.trusses import truss_numbers as model

    return _numbered(TrussNumbers, model, graph, threads, options)


def nucleus_numbers(graph: Any, threads: int | None = None, **options: Any) -> NucleusNumbers:
    """Each triangle's nucleus number: the greatest k for which it is among triangles that are each
    in k 4-cliques of those triangles.

    >>> nucleus_numbers([(u, v) for u in range(5) for v in range(u)])[0, 1, 2]
    2
    """
    from dsdbench.cohesion.nuclei import nucleus_numbers as model

    return _numbered(NucleusNumbers, model, graph, threads, options)


def connectivity_numbers(
    graph: Any, threads: int | None = None, **options: Any
) -> ConnectivityNumbers:
    """Each vertex's connectivity number: the greatest k for which it is in a subgraph that no k − 1
    edges cut.

    >>> dict(connectivity_numbers([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]))
    {'a': 2, 'b': 2, 'c': 2, 'd': 1}
    """
    from dsdbench.cohesion.connectivity import connectivity_numbers as model

    return _numbered(ConnectivityNumbers, model, graph, threads, options)


def maximum_clique(
    graph: Any, plex: int = 1, *, work: Any = WORK, threads: int | None = None, **options: Any
) -> Result:
    """A largest set in which all are joined, or each misses at most `plex`, itself counted.

    A plex has at least 2·`plex` − 1 vertices, and is empty if there is none. Both problems are
    NP-hard, so the search stops after `work` billion steps, which take about as many seconds. The
    result is `optimal` if it had ended, and its `upper_bound` is for the number of vertices.

    >>> maximum_clique([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)], plex=2).vertices
    [1, 2, 3, 4]
    """
    from dsdbench.cohesion.largest import largest
    from dsdbench.objectives.largest import Size

    k = check_count(option("plex"), plex, 1 << 30)
    if not (isinstance(work, int | float) and work > 0):
        raise InputError(f"{option('work')} must be a number above zero, not {work!r}")
    graph, question = _opened(graph, "maximum_clique", threads, options)
    began, network = clock(), network_of(graph)
    threads, steps = question.settings.threads, int(min(work, 1e9) * 1e9)
    with progress.shown("searching"):
        best, bound = largest(simple(network, threads), k, steps, threads)
    answer = Answer(best := best.astype(np.int64), Fraction(len(best)), Fraction(bound))
    objective = Size(question, k, network.weight_of(best), network.cost_of(best))
    return Result(question, answer, clock() - began, Here(graph), objective=objective)


def _opened(
    source: Any, name: str, threads: int | None, options: dict[str, Any]
) -> tuple[Graph, Question]:
    hints = Hints.of(name, threads=threads, **options)
    graph, _ = answering.opened_for(
        source, question := Question.of(threads=threads), hints, tell, name
    )
    return graph, question


def _numbered(
    kind: type[N],
    model: Callable[..., Numbered],
    source: Any,
    threads: int | None,
    options: dict[str, Any],
) -> N:
    graph, question = _opened(source, f"{kind._model}_numbers", threads, options)
    began, threads = clock(), question.settings.threads
    with progress.shown("peeling"):
        found = model(simple(network_of(graph), threads), threads)
    return kind(graph, found, clock() - began, question)
