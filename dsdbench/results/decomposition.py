"""What `decompose` returns."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, Any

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
from dsdbench.results import exports, saving, summary
from dsdbench.results.mappings import ByVertex
from dsdbench.results.origins import Here, labels_of, parts_of
from dsdbench.results.records import given
from dsdbench.results.result import Result
from dsdbench.text import one_line

_PAGED = 500  # levels: each costs a scan of the graph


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
            columns["side"] = np.array(network.sides.keys)[network.sides.side_of(order)]
        columns["value"] = np.array(self._levels.values, float)[level]
        columns["level"] = level + 1
        if "hyperedges" not in network.words:
            cores = pkc.core_numbers(network.plain or network, self._threads(threads))
            columns["core"] = cores[order].astype(np.int64)
        return pd.DataFrame(columns)

    def plot(self) -> Any:
        """A Matplotlib figure of the values, against the number of vertices."""
        from dsdbench.results.picture import plot_levels

        network = network_of(self._graph)
        return plot_levels(network, self._levels, objective_of(self._question).unit(network))

    def save(self, path: StrPath) -> None:
        """Write its table (.csv, .tsv, .parquet), levels (.json), its plot or a page (.html)."""
        writers = exports.table_writers(self.to_dataframe) | dict.fromkeys(saving.PAGES, self._page)
        writers |= exports.json_writer(lambda: decomposition_json(self))
        saving.save(path, self.plot, writers, network_of(self._graph).provenance.files)

    def _page(self, stream: IO[bytes]) -> None:
        from dsdbench.results.page import levels_page

        values, origin = self._levels.values, Here(self._graph)
        answers = (Answer(self._members(i), x, x) for i, x in enumerate(values[:_PAGED]))
        levels = [Result(self._question, answer, 0, origin) for answer in answers]
        stream.write(levels_page(network_of(self._graph).provenance.title, levels, len(values)))

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write a proof of every value, which `verify` checks."""
        from dsdbench.results.certificates import write_decomposition

        network = network_of(self._graph)
        write_decomposition(self._question, network, self._levels, path, self._threads(threads))

    def _threads(self, threads: int | None) -> int:
        """Those that it was found with, unless the caller says."""
        return self._question.settings.threads if threads is None else check_threads(threads)

    def _value(self, vertex: int) -> Fraction:
        return self._levels.values[self._levels.level[vertex]]

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self._levels.level, kind="stable")

    @cached_property
    def _starts(self) -> Array:
        return np.append(0, np.cumsum(np.bincount(self._levels.level)))

    def _members(self, level: int) -> Array:
        return self._order[self._starts[level] : self._starts[level + 1]]

    def _table(self) -> summary.Grid:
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
        levels += f" of{unit}" * bool(unit)
        return f"{size} in {levels}{'' if self.exact else ', from rounded weights'}"

    def _footer(self) -> str:
        values, more = self._levels.values, len(self._levels.values) - summary.SHOWN
        rest = f" ({more:,} more, down to {numbers.rounded(values[-1])})" if more > 0 else ""
        return f"{self._headline()}{rest}, {self.seconds:.3g} s"

    def __repr__(self) -> str:
        return f"<Decomposition of {self._headline()}>"

    def __str__(self) -> str:
        return f"{summary.as_columns(self._table())}\n{self._footer()}"

    def _repr_html_(self) -> str:
        return f"{summary.as_html(self._table(), header=True)}<p>{self._footer()}</p>"


def decomposition_json(decomposition: Decomposition) -> str:
    levels = [
        given(
            level=number,
            value=float(level.value),
            fraction=str(level.value),
            vertices=level.vertices,
            left=level.left,
            right=level.right,
        )
        for number, level in enumerate(decomposition.levels, 1)
    ]
    whole = {x: getattr(decomposition, x) for x in ("exact", "seconds", "notes")}
    return json.dumps({"levels": levels} | whole)
