"""What `densest_subgraph` and `dense_groups` return."""

from fractions import Fraction
from typing import Any

from dsdbench.algorithms.problem import Answer
from dsdbench.files import StrPath
from dsdbench.graph import export
from dsdbench.graph.csr import Graph
from dsdbench.lazy import cached_property
from dsdbench.results import exports, saving, summary
from dsdbench.results.finding import Finding, Here, Origin, labels_of
from dsdbench.results.outcome import Outcome
from dsdbench.spelling import in_python

__all__ = ["Here", "Origin", "Result", "finding_of", "outcome_of"]


class Result:
    """A dense subgraph, and how far from the densest it can be.

    `density` and `upper_bound` are exact fractions. With direction they are square roots, so they
    are floats, and `squared_density` and `squared_upper_bound` are exact.

    One of `dense_groups` has its rank in `group`. Its `upper_bound` and `optimal` are about the
    graph without the vertices of the groups before it. With size limits or seeds, they are about
    the sets that keep to those. One of a `timeline` has the `start` and `end` of its window.
    What does not apply is None.
    """

    def __init__(self, algorithm: str, answer: Answer, seconds: float, origin: Origin) -> None:
        self._found = found = Finding(algorithm, answer, seconds, origin)
        self.algorithm = algorithm
        self.density: Any = found.density
        self.upper_bound: Any = found.upper_bound  # proven: no subgraph is denser
        self.squared_density: Fraction | None = answer.density if answer.squared else None
        self.squared_upper_bound: Fraction | None = answer.upper_bound if answer.squared else None
        self.seconds = seconds  # of solving, without reading
        self.passes = answer.passes  # of bahmani, until no vertex was left
        self.core = answer.core  # the least degree in the densest core, for those that use it
        self.group = answer.group  # from 1

    @cached_property
    def vertices(self) -> list[Any]:
        """The labels of the subgraph's vertices, sorted. Of two sides, `left` and then `right`."""
        return labels_of(self._found.origin, self._found.answer.vertices)

    @property
    def left(self) -> list[Any] | None:
        """Its labels on the first side, if the graph has two."""
        return None if self._found.origin.doubled else self._sides[0]

    @property
    def right(self) -> list[Any] | None:
        """Its labels on the second side, if the graph has two."""
        return None if self._found.origin.doubled else self._sides[1]

    @property
    def sources(self) -> list[Any] | None:
        """The labels that its edges leave, if the graph is directed."""
        return self._sides[0] if self._found.answer.squared else None

    @property
    def targets(self) -> list[Any] | None:
        """The labels that its edges reach, if the graph is directed. Some may be sources too."""
        return self._sides[1] if self._found.answer.squared else None

    @cached_property
    def seeds(self) -> dict[Any, Fraction] | None:
        """For each label in `around`, the weight of its edges into the subgraph."""
        return dict(self._found.seed_weights) or None

    @property
    def optimal(self) -> bool:
        """Whether the bound proves that no subgraph is denser."""
        return self._found.optimal

    @property
    def start(self) -> Any:
        """Of its window: a number, or a pandas Timestamp."""
        return self._found.span and self._found.span[0]

    @property
    def end(self) -> Any:
        """The first time that its window leaves out."""
        return self._found.span and self._found.span[1]

    @property
    def clique(self) -> int | None:
        """The size of the cliques that `density` counts, if it does not count edges."""
        return self._found.answer.clique

    @property
    def pair_share(self) -> Fraction:
        """The share of its possible pairs that are edges: 1 for a clique."""
        return self._found.members.pair_share

    def members(self) -> Any:
        """A pandas DataFrame of vertex, side or role, and weight into the group, strongest first.

        Without weights that is a number of edges. With `clique` the last column counts cliques.
        """
        return outcome_of(self).members()

    def plot(self) -> Any:
        """A Matplotlib figure of the subgraph, beside a peeling of the whole graph."""
        from dsdbench.results.picture import plot

        return plot(outcome_of(self))

    def save(self, path: StrPath) -> None:
        """Write what the extension names.

        That is its vertices (.txt), its figures (.json), its edges (.csv, .tsv, .edges, .parquet,
        .graphml, .gml), its plot (.png, .pdf, .svg) or a page to explore (.html).
        """
        saving.save(path, self.plot, exports.outcome_writers(outcome_of(self)))

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write a proof of its density and its bound, which `verify` checks."""
        from dsdbench.results.certificate.prove import write_certificate

        write_certificate(self._found, path, threads)

    def to_networkx(self) -> Any:
        """The subgraph, as `Graph.to_networkx` gives one. Arcs run from `sources` to `targets`."""
        return export.to_networkx(self._found.subgraph())

    def to_dataframe(self) -> Any:
        """The subgraph's edges as a pandas DataFrame of source, target and any weight."""
        return export.to_dataframe(self._found.subgraph())

    @cached_property
    def _sides(self) -> list[list[Any] | None]:
        origin = self._found.origin
        if origin.sides is None:
            return [None, None]
        return [origin.labels[part.numbers].tolist() for part in self._found.parts]

    def _facts(self) -> summary.Rows:
        facts = summary.facts(self._found)
        return [(name, in_python(text) if name == "hint" else text) for name, text in facts]

    def __repr__(self) -> str:
        return f"<Result of {summary.headline(self._found)}>"

    def __str__(self) -> str:
        return summary.as_lines(self._facts())

    def _repr_html_(self) -> str:
        return summary.as_html(self._facts())

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_found" not in state:  # pickled by version 0.1.0
            answer, origin = state.pop("_answer"), state.pop("_origin")
            origin = Here(origin) if isinstance(origin, Graph) else origin
            Result.__init__(self, state["algorithm"], answer, state["seconds"], origin)
        vars(self).update(state)


def finding_of(result: Result) -> Finding:
    return result._found


def outcome_of(result: Result) -> Outcome:
    return Outcome(result._found.origin, [result._found])
