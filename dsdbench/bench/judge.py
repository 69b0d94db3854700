"""Whether a contestant can take a graph, and what its answer is worth."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.api import core_numbers, densest_subgraph
from dsdbench.bench.contestants.protocol import Feature, Heat, Reply, Task, features
from dsdbench.bench.contestants.registry import resolve, split
from dsdbench.bench.records import PRINTED, Score
from dsdbench.errors import InputError
from dsdbench.graph.build import induced
from dsdbench.graph.csr import Graph, graph_of, lookup_of, network_of
from dsdbench.graph.lookup import BothSides


def refusal(method: str, graph: Graph) -> str | None:
    """Why a contestant cannot take this kind of graph."""
    contestant, present = resolve(method), features(graph)
    if lacking := present - contestant.takes:
        return f"it takes no {' or '.join(sorted(lacking))}"
    if wanted := contestant.needs - present:
        return f"it needs {' and '.join(sorted(wanted))}"
    return None


def compile_for(method: str, graph: Graph) -> None:
    """Compile an algorithm's kernels for weights, costs or direction, outside any time limit."""
    if split(method)[0] in ALGORITHMS and features(graph) - {Feature.LOOPS, Feature.REPEATS}:
        with suppress(InputError):  # the measurement will meet it too, and record it
            resolve(method).prepare(Heat(_sample(graph), 1, "", Path())).call()


def _sample(graph: Graph) -> Graph:
    """A small graph of the same kind: the ends of some of its edges."""
    network = network_of(graph)
    offsets, heads = network.structure.offsets, network.structure.neighbors
    arcs = np.arange(0, len(heads), len(heads) // 200 + 1)
    ends = np.union1d(np.searchsorted(offsets, arcs, "right") - 1, heads[arcs])
    if network.doubled:  # both copies of each
        ends = np.union1d(ends, (ends + graph.num_vertices) % network.size)
    return graph_of(induced(network, ends))


def score(task: Task, graph: Graph, reply: Reply) -> Score:
    """Recount the vertices, or else check the figure. Raises `ValueError` if it cannot be right."""
    if reply.vertices is not None:
        return _recount(graph, reply.vertices)
    if reply.figure is None:
        return Score()
    ours = _figure(task, graph)
    approximate = task is Task.DENSEST and 0 <= reply.figure < ours
    if not approximate and not math.isclose(reply.figure, ours, rel_tol=PRINTED):
        raise InputError(f"it reports {reply.figure:g}, where dsdbench finds {ours:g}")
    if task is not Task.DENSEST:
        return Score()
    return Score(Fraction(str(reply.figure)) ** (1 + graph.directed), self_reported=True)


def _recount(graph: Graph, vertices: Any) -> Score:
    if graph.directed:
        parts = list(vertices)
        if len(parts) != 2 or any(isinstance(x, str) or not np.iterable(x) for x in parts):
            raise InputError("with direction, an answer is two lists: the sources and the targets")
        both = BothSides(*parts)
        return Score(graph.squared_density(*both.parts), len(lookup_of(graph).numbers(both)))
    numbers = lookup_of(graph).numbers(vertices)
    return Score(network_of(graph).density_of(numbers), len(numbers))


@cache
def _figure(task: Task, graph: Graph) -> float:
    if task is Task.READ:
        return float(graph.num_edges)
    if task is Task.CORES:
        return float(core_numbers(graph).array.max(initial=0))
    return float(densest_subgraph(graph).density)
