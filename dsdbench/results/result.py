"""What `densest_subgraph` and `dense_groups` return."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.files import StrPath
from dsdbench.graph import export
from dsdbench.graph.build import induced
from dsdbench.graph.csr import network_of
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.results import exports, saving, summary
from dsdbench.results.cutout import Cutout
from dsdbench.results.members import Members, members_table
from dsdbench.results.origins import Here, Origin, Part, labels_of, parts_of
from dsdbench.spelling import in_python


class Result:
    """A dense subgraph, and how far from the densest it can be.

    `density` and `upper_bound` are exact fractions. With direction they are square roots, so they
    are floats, and `squared_density` and `squared_upper_bound` are exact.

    One of `dense_groups` has its rank in `group`. Its `upper_bound` and `optimal` are about the
    graph without the vertices of the groups before it. With size limits or seeds, they are about
    the sets that keep to those. One of a `timeline` has the `start` and `end` of its window.
    What does not apply is None.
    """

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
    ) -> None:
        # The other modules of `results` read these. They are private only to callers.
        self._question, self._answer, self._origin = question, answer, origin
        self._objective = objective_of(question)
        vars(self).update(self._objective.attributes(answer))
        self.algorithm = "refine" if question.refine else question.algorithm
        self.optimal = answer.density == answer.upper_bound and not question.refine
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
        return self._members.pair_share

    @cached_property
    def expected_weight(self) -> Fraction:
        """The weight of edges that its members' degrees would lead one to expect within it."""
        return self._origin.expected_weight(self._answer.vertices)

    @cached_property
    def lift(self) -> Fraction:
        """The weight of its edges, over `expected_weight`. A graph's busy core has little."""
        known, numbers = self._objective.peels, self._answer.vertices
        weight = self._weight if known else self._origin.weight_of(numbers)
        return weight / (self.expected_weight or 1)

    @property
    def plain_edges(self) -> Fraction | None:
        """With `reweight`, the number of its edges as they were read."""
        return self._plain and self._plain.num_edges

    @property
    def plain_weight(self) -> Fraction | None:
        """With `reweight`, their weight as it was read."""
        return self._plain and self._plain.weight_of(np.arange(self._plain.size))

    def members(self) -> Any:
        """A pandas DataFrame of vertex, side or role, and weight into the group, strongest first.

        Without weights that is a number of edges. With `clique` the last column counts cliques.
        """
        return members_table([self], self._origin, self._objective, False)

    def plot(self) -> Any:
        """A Matplotlib figure of the subgraph, beside a peeling of the whole graph."""
        from dsdbench.results.picture import plot_answer

        return plot_answer(self)

    def save(self, path: StrPath) -> None:
        """Write what the extension names.

        That is its vertices (.txt), its figures (.json), its edges (.csv, .tsv, .edges, .parquet,
        .graphml, .gml), its plot (.png, .pdf, .svg) or a page to explore (.html).
        """
        writers = exports.writers(Cutout(self._origin, self._objective, [self]))
        saving.save(path, self.plot, writers, self._origin.provenance.files)

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write a proof of its density and its bound, which `verify` checks."""
        from dsdbench.results.certificates import write_certificate

        write_certificate([self], path, threads)

    def to_networkx(self) -> Any:
        """The subgraph, as `Graph.to_networkx` gives one. Arcs run from `sources` to `targets`."""
        return export.to_networkx(self._origin.subgraph(self._answer.vertices))

    def to_dataframe(self) -> Any:
        """The subgraph's edges as a pandas DataFrame of source, target and any weight."""
        return export.to_dataframe(self._origin.subgraph(self._answer.vertices))

    @property
    def _parts(self) -> list[Part]:
        return parts_of(self._origin, self._answer.vertices)

    @cached_property
    def _plain(self) -> Any:
        origin = self._origin
        if isinstance(origin, Here) and (plain := network_of(origin.graph).plain):
            return induced(plain, origin.locate(self._answer.vertices))
        return None

    @cached_property
    def _sides(self) -> list[list[Any]]:
        return [self._origin.labels[part.numbers].tolist() for part in self._parts]

    @cached_property
    def _members(self) -> Members:
        origin, numbers = self._origin, self._answer.vertices
        if type(origin) is Here and not network_of(origin.graph).rounded:
            return Members.of(self._objective, network_of(origin.graph), numbers)
        return Members.of(self._objective, origin.subgraph(numbers), np.arange(len(numbers)))

    @property
    def _cost(self) -> Fraction:
        costs, numbers = self._origin.costs, self._answer.vertices
        return costs.true[numbers].total() if costs else Fraction(len(numbers))

    @property
    def _weight(self) -> Fraction:
        sizes = [len(part.numbers) for part in self._parts]
        return self._objective.weight(self._answer, self._cost, sizes)

    def _facts(self) -> summary.Grid:
        facts = summary.facts(self)
        return [(name, in_python(text) if name == "hint" else text) for name, text in facts]

    def __repr__(self) -> str:
        return f"<Result of {summary.headline(self)}>"

    def __str__(self) -> str:
        return summary.as_lines(self._facts())

    def _repr_html_(self) -> str:
        return summary.as_html(self._facts())
