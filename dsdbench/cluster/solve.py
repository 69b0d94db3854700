"""The algorithms on a cluster. Only the passes run there; their rules come from `algorithms`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from dsdbench.algorithms.problem import SCOUTING, Answer, edgeless
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.algorithms.units import true_answer
from dsdbench.cluster.graph import ClusterGraph, Spread, memory_for_core
from dsdbench.cluster.parts import Parts, frame_parts, read_parts
from dsdbench.engine.bounds import order_bound
from dsdbench.engine.passes import Rule, limit_of, prune
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import frozen
from dsdbench.options import Reading, Settings
from dsdbench.readers.hints import Hints
from dsdbench.results.result import Result

WEIGHTED = ("bahmani", "exact")


def solve_parts(
    pattern: str, algorithm: str, settings: Settings, reading: Reading, hints: Hints
) -> Result:
    """Solve the graph in the files that match, on the current client."""
    _check(algorithm, reading, hints)
    return _solve(read_parts(pattern, hints), algorithm, settings, reading)


def solve_frame(
    frame: Any, algorithm: str, settings: Settings, reading: Reading, hints: Hints
) -> Result:
    """Solve the graph in a Dask DataFrame."""
    _check(algorithm, reading, hints)
    return _solve(frame_parts(frame, hints), algorithm, settings, reading)


def _check(algorithm: str, reading: Reading, hints: Hints) -> None:
    if reading.directed:
        raise InputError("direction needs the graph on one machine, not on a cluster")
    if hints.weight is not None and algorithm not in WEIGHTED:
        raise InputError(f"on a cluster, {' and '.join(WEIGHTED)} take weights, not {algorithm}")
    if algorithm == "charikar":
        raise InputError("charikar peels the whole graph one vertex at a time: not on a cluster")


def _solve(parts: Parts, algorithm: str, settings: Settings, reading: Reading) -> Result:
    began = clock()
    graph = ClusterGraph(parts, reading, settings.threads)
    if not graph.whole.degree_sum:
        answer = edgeless(algorithm, len(graph.labels))
    elif algorithm == "bahmani":
        answer = _bahmani(graph, settings.epsilon)
    else:
        answer = ALGORITHMS[algorithm].load()(_Pruner(graph), settings)
    return Result(algorithm, true_answer(graph, answer), clock() - began, graph)


def _passes(graph: Spread, rule: Rule) -> Iterator[tuple[Spread, int]]:
    """The graph before each pass, and the greatest degree that the pass removes, or -1."""
    while len(graph.ids):
        members = graph.degree > limit_of(rule, graph.degree_sum, len(graph.ids))
        yield graph, int(graph.degree[~members].max(initial=-1))
        if members.all() or not members.any():
            return
        graph = graph.restrict(members)


def _bahmani(graph: ClusterGraph, epsilon: Fraction) -> Answer:
    best, vertices, passes = Fraction(-1), graph.whole.ids, 0
    tops: list[tuple[int, int]] = []
    for left, top in _passes(graph.whole, Rule.bahmani(epsilon, graph.whole.degree_sum)):
        passes += 1
        if (density := Fraction(left.degree_sum, 2 * len(left.ids))) > best:
            best, vertices = density, left.ids
        if not tops or top > tops[-1][0]:
            tops.append((top, len(left.ids)))
    return Answer(vertices, best, order_bound(tops, graph.shape), passes=passes)


class _Pruner:
    """A `Prunable` that prunes on the cluster."""

    small = False

    def __init__(self, graph: ClusterGraph) -> None:
        self._graph, self.shape = graph, graph.shape

    def lower_bound(self) -> Fraction:
        return _bahmani(self._graph, SCOUTING).density

    def core(self, density: Fraction | int) -> Subgraph:
        k = math.ceil(density)
        left, threads = self._graph.whole, self._graph.threads
        for left, _ in _passes(self._graph.whole, Rule(k - 1)) if k > 0 else ():
            # The last of many passes remove next to nothing, and cost far less on one machine.
            nearly = 50 * int(left.degree[left.degree < k].sum()) < left.degree_sum
            if (
                nearly
                and left is not self._graph.whole
                and left.bytes_to_collect <= memory_for_core()
            ):
                break
        local = left.network("the core" if left.weighted else f"the {k}-core", threads)
        return prune(replace(Subgraph.of(local), ids=frozen(left.ids)), k, threads)
