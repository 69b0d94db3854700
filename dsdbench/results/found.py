"""The figures of one result, and cutting several out of their graph."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.graph.build import assemble
from dsdbench.graph.log import Log, Stretch
from dsdbench.graph.within import Inner, Sets
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.results.cutout import Cutout
from dsdbench.results.origins import Here, Origin, Part, labels_of, parts_of
from dsdbench.spelling import in_python

_AT_ONCE = 1 << 23  # rows of a log that are searched together, which bounds the memory


class Found:
    """What `Result` holds."""

    density: Any
    upper_bound: Any  # proven: no subgraph is denser
    squared_density: Fraction | None = None
    squared_upper_bound: Fraction | None = None
    clique: int | None = None  # the size of the cliques that `density` counts
    quasi_clique: Fraction | None = None  # the share α
    surplus: Fraction | None = None  # its edges, less that share of its pairs
    surplus_bound: Fraction | None = None  # proven; `upper_bound` is then for sets of its size
    _earlier: Sequence[Array] = ()  # the vertices of each group, at least up to this one

    def __init__(
        self,
        question: Question,
        answer: Answer,
        seconds: float,
        origin: Origin,
        group: int | None = None,
        span: tuple[Any, Any] | None = None,
        objective: Any = None,
    ) -> None:
        # The other modules of `results` read these. They are private only to callers.
        self._question, self._answer, self._origin = question, answer, origin
        self._objective = objective or objective_of(question)
        vars(self).update(self._objective.attributes(answer))
        self.algorithm = answer.finder.name if answer.finder else question.algorithm
        self.optimal = answer.value == answer.upper_bound and not answer.finder
        self.p_value = answer.p_value  # of a refined group or a burst: see docs/finding.md
        self.margin = answer.margin  # with `sample`: how far off `density` may be, 19 times in 20
        self.seconds = seconds  # of solving, without reading
        self.passes = answer.passes  # of bahmani, until no vertex was left
        self.core = answer.core  # the least degree in the densest core, for those that use it
        self.group = group  # from 1
        # Of its window, which leaves out its end: numbers, or pandas Timestamps.
        self.start: Any = span and span[0]
        self.end: Any = span and span[1]

    @cached_property
    def vertices(self) -> list[Any]:
        """The labels of the subgraph's vertices, sorted. Of two sides, `left` and then `right`."""
        return labels_of(self._origin, self._answer.vertices)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading its graph, or the table of its timeline."""
        return tuple(map(in_python, self._origin.notes))

    @property
    def left(self) -> list[Any] | None:
        """Its labels on the first side, if the graph has two."""
        return self._sides[0] if len(self._sides) == 2 and not self._origin.doubled else None

    @property
    def right(self) -> list[Any] | None:
        """Its labels on the second side, if the graph has two."""
        return None if self.left is None else self._sides[1]

    @property
    def sources(self) -> list[Any] | None:
        """The labels that its edges leave, if the graph is directed."""
        return self._objective.roles and self._sides[0]

    @property
    def targets(self) -> list[Any] | None:
        """The labels that its edges reach, if the graph is directed. Some may be sources too."""
        return self._objective.roles and self._sides[1]

    @cached_property
    def seeds(self) -> dict[Any, Fraction] | None:
        """For each label in `around`, what the subgraph would lose without it."""
        if not len(self._answer.seeds):
            return None
        inner, count = self._origin.subgraph(self._answer.vertices), self._objective.count
        places = np.searchsorted(self._answer.vertices, self._answer.seeds)
        every = np.arange(inner.size)
        whole = count(inner, every)
        return {inner.keys[v]: whole - count(inner, np.delete(every, v)) for v in places.tolist()}

    @property
    def pair_share(self) -> Fraction:
        """The share of its possible pairs that are edges: 1 for a clique."""
        return self._cutout.pair_shares[0]

    @cached_property
    def expected_weight(self) -> Fraction:
        """The weight of edges that its members' degrees would lead one to expect within it."""
        return self._origin.expected_weights(Sets.of([self._answer.vertices]))[0]

    @cached_property
    def lift(self) -> Fraction:
        """The weight of its edges, over `expected_weight`. A graph's busy core has little."""
        known, numbers = self._objective.weighs, self._answer.vertices
        weight = self._weight if known else self._origin.weight_of(numbers)
        return weight / (self.expected_weight or 1)

    @property
    def plain_edges(self) -> Fraction | None:
        """With `reweight`, the number of its edges as they were read."""
        cutout = self._cutout
        return cutout.edge_counts(cutout.as_read)[0] if self._origin.reweight else None

    @property
    def plain_weight(self) -> Fraction | None:
        """With `reweight`, their weight as it was read."""
        cutout = self._cutout
        return cutout.as_read.set_weights(cutout.sets)[0] if self._origin.reweight else None

    @cached_property
    def _cutout(self) -> Cutout:
        return Cutout(self._origin, self._objective, Sets.of([self._answer.vertices]))

    @property
    def _parts(self) -> list[Part]:
        return parts_of(self._origin, self._answer.vertices)

    @property
    def _sizes(self) -> list[int]:
        if self._origin.sides is None:
            return [len(self._answer.vertices)]
        return [len(part.numbers) for part in self._parts]

    @cached_property
    def _sides(self) -> list[list[Any]]:
        return [self._origin.labels[part.numbers].tolist() for part in self._parts]

    @property
    def _cost(self) -> Any:
        costs, numbers = self._origin.costs, self._answer.vertices
        return costs.true[numbers].total() if costs else len(numbers)

    @cached_property
    def _weight(self) -> Fraction:
        return self._objective.weight(self._answer, self._cost, self._sizes)


class Figures(NamedTuple):
    """Those of a result that its graph must be asked for, by their names in `Found`."""

    pair_share: Fraction
    expected_weight: Fraction
    lift: Fraction
    plain_edges: Fraction | None
    plain_weight: Fraction | None


def figures(cutout: Cutout, results: Sequence[Found]) -> list[Figures]:
    """For all at once, since each alone would cost a scan of the graph."""
    none = [None] * len(results)
    weighs = cutout.objective.weighs
    weights = [x._weight for x in results] if weighs else cutout.network.set_weights(cutout.sets)
    expected = cutout.origin.expected_weights(cutout.sets)
    lifts = [weight / (x or 1) for weight, x in zip(weights, expected, strict=True)]
    counts = cutout.edge_counts(cutout.as_read) if cutout.origin.reweight else none
    plain = cutout.as_read.set_weights(cutout.sets) if cutout.origin.reweight else none
    return [*map(Figures, cutout.pair_shares, expected, lifts, counts, plain)]


def cutouts(results: Sequence[Found]) -> Iterator[tuple[Cutout, list[Found]]]:
    """Those that follow each other in one graph are cut out together."""
    for _, run in groupby(results, lambda found: (id(found._origin), found._objective.question)):
        first, *rest = own = [*run]
        sets = Sets.of([found._answer.vertices for found in own])
        yield Cutout(first._origin, first._objective, sets) if rest else first._cutout, own


def log_of(found: Found) -> Log | None:
    """The one that its graph is a stretch of."""
    stretch = getattr(found._origin, "build", None)
    return stretch.log if isinstance(stretch, Stretch) else None


def in_log(log: Log, results: Sequence[Any]) -> Iterator[tuple[Sets, Inner, Sequence[Found]]]:
    """The rows within results that are all of one log, for some of them at a time."""
    spans = np.array(
        [(x._origin.build.start, x._origin.build.stop) for x in results], np.int64
    ).reshape(-1, 2)
    turns = np.cumsum(np.diff(spans)) // _AT_ONCE
    for places in np.split(np.arange(len(results)), np.flatnonzero(np.diff(turns)) + 1):
        own = [results[i] for i in places]
        sets = Sets.of([x._origin.in_log(x._answer.vertices) for x in own])
        yield sets, log.within(sets, *spans[places].T.copy()), own


def quick_cutouts(results: Sequence[Found]) -> Iterator[tuple[Cutout, Sequence[Found]]]:
    """As `cutouts`, but windows' graphs are not built. These know nothing outside their sets."""
    log = log_of(results[0]) if results else None
    if log is None or log.reweight:
        yield from cutouts(results)
        return
    objective = results[0]._objective
    for sets, inner, own in in_log(log, results):
        cut = partial(assemble, inner.rows, log.reading, objective.threads)
        yield Cutout(Here(log.numbered), objective, sets, cut), own
