"""The densest subgraph of a sample from one pass, with an estimate of its true density.

A set that is chosen for its edges in a sample has more there than its share. So a part of the
sample is held back from the solver, and the estimate comes from that part alone.

McGregor, Tench, Vorotnikova and Vu, "Densest Subgraph in Dynamic Graph Streams", 2015.
"""

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench import progress
from dsdbench.engine.answer import Answer, Finder
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, Sides, unpack_pairs
from dsdbench.graph.labels import joined, label_objects, translate
from dsdbench.graph.provenance import Provenance
from dsdbench.graph.sample import Sample, weights_of
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import objective_of
from dsdbench.options import LOOPS
from dsdbench.question import Question
from dsdbench.readers.again import Again, Gone
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.paths import paths_of, source_path
from dsdbench.readers.stream import pieces
from dsdbench.results.origins import Here
from dsdbench.results.result import Result
from dsdbench.sources import dataset_named, files_of, open_graph

_HELD = 1 / 8  # of the sample: more would narrow the estimate, and cost the group
_Z = 1.96  # standard errors, for 19 times in 20


class _Labels:
    """Those of all pieces, numbered as they come. A file's are text until the end."""

    def __init__(self, texts: bool) -> None:
        self._texts, self._sides = texts, (dict[Any, int](), dict[Any, int]())
        self.degrees: Array = np.zeros(0)  # which count every repeat
        self.names: tuple[str, ...] | None = None  # of the sides

    def add(self, rows: Edges) -> Edges:
        self.names = rows.sides.names if rows.sides else None
        left, numbers = rows.sides.left if rows.sides else len(rows.labels), []
        labels = [*map(str, rows.labels.tolist())] if self._texts else rows.labels.tolist()
        for own, other, part in (
            (*self._sides, labels[:left]),
            (*self._sides[::-1], labels[left:]),
        ):
            numbers += [own.setdefault(x, len(own) + len(other)) for x in part]
        translate(rows.pairs, np.array(numbers, np.uint32))
        size = sum(map(len, self._sides))
        added = np.bincount(rows.members, weights_of(rows).repeat(2), size)
        self.degrees = added + np.pad(self.degrees, (0, size - len(self.degrees)))
        return Edges(rows.pairs, np.arange(size), rows.weights)

    def sorted(self, rows: Edges) -> Edges:
        """Some rows under all labels, as one reading of the whole would number them."""
        label = label_texts if self._texts else label_objects
        (left, first), (right, second) = (label([*side]) for side in self._sides)
        table = np.empty(len(self.degrees), np.uint32)
        table[[*self._sides[0].values(), *self._sides[1].values()]] = np.append(
            first, second + len(left)
        )
        translate(rows.pairs, table)
        if self.names is None:
            return replace(rows, labels=left)
        return replace(rows, labels=joined(left, right), sides=Sides(len(left), self.names))


def densest(
    source: Any, question: Question, hints: Hints, tell: Callable[[Iterable[str]], None]
) -> Result:
    request, threads = Request(hints, question.settings.threads), question.settings.threads
    paths, reading = paths_of(source) if not dataset_named(source) else [], hints.reading
    labels = _Labels(texts=bool(paths) and not paths[0].lower().endswith(".parquet"))
    sample, whole = (
        Sample(question.sample or 0, reading),
        isinstance(source, Graph) or dataset_named(source),
    )
    with progress.shown("reading"):
        for piece in (
            [network_of(open_graph(source, hints)).edges()] if whole else pieces(source, request)
        ):
            own = labels.add(piece)
            sample.add(
                own if LOOPS[reading.loops] else own.take(np.not_equal(*unpack_pairs(own.pairs)))
            )
    began, rows = clock(), labels.sorted(sample.rows)
    table = (
        (Again.after_one_pass(source, hints) if all(map(os.path.isfile, paths)) else Gone())
        if paths
        else None
    )
    provenance = Provenance(
        os.path.basename(source_path(source)), str(hints.weight), files_of(*paths), table
    )

    def solved(edges: Edges, **changed: Any) -> tuple[Answer, Here]:
        graph = build_graph(edges, replace(reading, **changed), threads)
        network = replace(network_of(graph), provenance=provenance, notes=(*request.notes,))
        return objective_of(question).solve(network), Here(Graph(network))

    if not sample.threshold:
        answer, origin = solved(rows)
    else:
        request.notes.append(f"kept {len(rows):,} edges, so all figures and weights are estimates")
        weights, chance = weights_of(rows), np.minimum(1, weights_of(rows) / sample.threshold)
        held = (np.random.default_rng(1).random(len(rows)) < _HELD) & (chance < 1)
        scaled = np.where(chance < 1, sample.threshold / (1 - _HELD), weights)[~held]
        answer, origin = solved(
            replace(rows.take(~held), weights=_rounded(scaled)), repeats="count"
        )
        answer = _estimated(
            answer,
            rows,
            np.where(chance < 1, held * sample.threshold / _HELD, weights),
            held,
            sample.threshold,
            LOOPS[reading.loops] / 2,
        )
        answer = answer._replace(
            upper_bound=max(answer.value, Fraction(labels.degrees.max() * (0.5 + 1e-9)))
        )
    tell(request.notes)
    return Result(question, answer, clock() - began, origin)


def _rounded(weights: Array) -> Amounts:
    """To six digits each."""
    exponents = np.floor(np.log10(weights)) - 5
    return Amounts(np.rint(weights / 10**exponents).astype(np.int64), exponents.astype(np.int16))


def _estimated(
    answer: Answer, rows: Edges, stands_for: Array, held: Array, threshold: float, loop: float
) -> Answer:
    """From what each row `stands_for`. The margin is Wilson's, which allows for few rows."""
    inside, size = np.zeros(len(rows.labels), np.bool_), max(1, len(answer.vertices))
    inside[answer.vertices] = True
    inner, unit = rows.over_members(np.logical_and, inside), threshold / _HELD
    weight = stands_for[inner] @ np.where(np.equal(*unpack_pairs(rows.pairs[inner])), loop, 1)
    margin = unit * (_Z * math.sqrt(np.count_nonzero(inner & held) + _Z**2 / 4) + _Z**2 / 2) / size
    finder = Finder(
        "sample", f"an estimate from a sample: within {margin:.3g} of that 19 times in 20"
    )
    return answer._replace(value=Fraction(f"{weight / size:.4g}"), finder=finder, margin=margin)
