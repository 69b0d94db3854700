"""What `decompose` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench import numbers
from dsdbench.engine import pkc
from dsdbench.engine.answer import Answer
from dsdbench.engine.levels import Levels
from dsdbench.files import StrPath
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.lookup import BothSides
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.objectives.base import objective_of
from dsdbench.options import check_threads
from dsdbench.question import Question
from dsdbench.render import files, layout, summary
from dsdbench.render.record import Record
from dsdbench.results import records, tables
from dsdbench.results.found import Found
from dsdbench.results.mappings import ByVertex
from dsdbench.results.origins import Here, labels_of, parts_of
from dsdbench.text import one_line

_PAGED = 500  # levels on a page


@dataclass(frozen=True, repr=False)
class Level:
    """The vertices that share one value."""

    value: Fraction
    vertices: list[Any]

    @property
    def density(self) -> Fraction:
        """Its value, which counts its edges to earlier levels as well as its own."""
        return self.value

    @property
    def left(self) -> list[Any] | None:
        return self.vertices.parts[0] if isinstance(self.vertices, BothSides) else None

    @property
    def right(self) -> list[Any] | None:
        return self.vertices.parts[1] if isinstance(self.vertices, BothSides) else None

    def __repr__(self) -> str:
        size = numbers.counted(len(self.vertices), "vertex", "vertices")
        return f"<Level of {size}: value {numbers.with_fraction(self.value)}>"


class Decomposition(ByVertex[Fraction]):
    """A read-only mapping from each label to its value in the dense decomposition.

    `exact` is False where weights had to be rounded: levels of nearly equal value may then be
    confused.
    """

    def __init__(self, graph: Graph, levels: Levels, seconds: float, question: Question) -> None:
        super().__init__(graph)
        self._levels, self._question = levels, question
        self.exact = levels.exact
        self.seconds = seconds  # of solving, without reading

    @cached_property
    def levels(self) -> list[Level]:
        """Densest first. The first is the largest densest subgraph."""
        origin, values = Here(self._graph), self._levels.values
        return [Level(value, labels_of(origin, self._members(i))) for i, value in enumerate(values)]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the graph."""
        return self._graph.notes

    def to_dataframe(self, threads: int | None = None) -> Any:
        """A pandas DataFrame of vertex, side (if there are two), value, level and core.

        The densest level comes first, as level 1. Values are floats here, and core numbers ignore
        weights.
        """
        import pandas as pd

        network, order = network_of(self._graph), self._order
        level = self._levels.level[order].astype(np.int64)
        columns = {"vertex": network.labels[order]}
        if network.sides:
            columns |= tables.side_column(network, None, network.sides.side_of(order))
        columns["value"] = np.array(self._levels.values, float)[level]
        columns["level"] = level + 1
        if "hyperedges" not in network.words:
            cores = pkc.core_numbers(network.plain or network, self._threads(threads))
            columns["core"] = cores[order].astype(np.int64)
        return pd.DataFrame(columns)

    def plot(self) -> Any:
        """A Matplotlib figure of the values, against the number of vertices."""
        from dsdbench.render.picture import plot_levels

        level, costs = self._levels.level, network_of(self._graph).float_costs()
        values = np.array(self._levels.values, float)
        return plot_levels(self._record(0), values, np.bincount(level), np.bincount(level, costs))

    def save(self, path: StrPath) -> None:
        """Write its table (.csv, .tsv, .parquet), levels (.json), its plot or a page (.html)."""
        writers = files.tables(self.to_dataframe) | files.as_json(self._json)
        writers |= files.pages(self._page) | files.images(self.plot)
        files.save(path, writers, network_of(self._graph).provenance.files)

    def _record(self, most: int) -> Record:
        """Of the first levels, each with its value for a density."""
        values, origin = self._levels.values, Here(self._graph)
        answers = (Answer(self._members(i), x, x) for i, x in enumerate(values[:most]))
        levels = [Found(self._question, answer, 0, origin) for answer in answers]
        title = f"the dense decomposition, in {numbers.counted(len(values), 'level', 'levels')}"
        note = (
            "A level's value counts its edges to earlier levels too. Only those within it "
            "are drawn."
        )
        if len(levels) < len(values):
            note += f" This page holds the first {len(levels):,}."
        return records.record(origin, objective_of(self._question), levels, title, note)

    def _page(self) -> bytes:
        from dsdbench.render.page import levels_page

        return levels_page(self._record(_PAGED))

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write a proof of every value, which `verify` checks."""
        from dsdbench.results.certificates import write_decomposition

        network = network_of(self._graph)
        write_decomposition(self._question, network, self._levels, path, self._threads(threads))

    def _threads(self, threads: int | None) -> int:
        """Those that it was found with, unless the caller says."""
        return self._question.settings.threads if threads is None else check_threads(threads)

    def _of_vertex(self, vertex: int) -> Fraction:
        return self._levels.values[self._levels.level[vertex]]

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self._levels.level, kind="stable")

    @cached_property
    def _starts(self) -> Array:
        return np.append(0, np.cumsum(np.bincount(self._levels.level)))

    def _members(self, level: int) -> Array:
        return self._order[self._starts[level] : self._starts[level + 1]]

    def _table(self) -> layout.Grid:
        """The first levels, under a header."""
        origin, degrees = Here(self._graph), network_of(self._graph).degrees().astype(np.int64)
        names = [one_line(part.name) for part in parts_of(origin, self._order[:0])]
        rows = [["level", "value", *names, "members"]]
        for i, value in enumerate(self._levels.values[: summary.SHOWN]):
            parts = parts_of(origin, self._members(i))
            sizes = (f"{len(part.numbers):,}" for part in parts)
            strongest = (x.numbers[np.argsort(-degrees[x.numbers], kind="stable")] for x in parts)
            members = summary.first_members([origin.labels[x] for x in strongest])
            rows.append([str(i + 1), numbers.with_fraction(value), *sizes, members])
        return rows

    def _headline(self) -> str:
        size = numbers.counted(len(self), "vertex", "vertices")
        levels = numbers.counted(len(self._levels.values), "level", "levels")
        unit = objective_of(self._question).suffix(network_of(self._graph))
        levels += f" of{unit}" if unit else ""
        return f"{size} in {levels}{'' if self.exact else ', from rounded weights'}"

    def _footer(self) -> str:
        values, more = self._levels.values, len(self._levels.values) - summary.SHOWN
        rest = f" ({more:,} more, down to {numbers.rounded(values[-1])})" if more > 0 else ""
        return f"{self._headline()}{rest}, {self.seconds:.3g} s"

    def __repr__(self) -> str:
        return f"<Decomposition of {self._headline()}>"

    def _text(self) -> str:
        return layout.as_columns(self._table(), self._footer())

    __str__ = _text

    def _repr_html_(self) -> str:
        return layout.as_html(self._table(), self._footer())

    def _json(self) -> dict[str, Any]:
        levels = [
            records.given(
                level=number,
                value=float(level.value),
                fraction=str(level.value),
                vertices=level.vertices,
                left=level.left,
                right=level.right,
            )
            for number, level in enumerate(self.levels, 1)
        ]
        whole = {"levels": levels, "exact": self.exact, "seconds": self.seconds}
        return records.with_notes(whole, network_of(self._graph).notes)
