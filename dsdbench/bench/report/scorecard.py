"""A table with a row for each graph, in which each figure is judged against its target."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean
from typing import NamedTuple

from dsdbench.bench.records import Record
from dsdbench.bench.report.comparison import failed
from dsdbench.bench.report.headline import figure
from dsdbench.bench.report.table import Entry, Table

Value = Callable[[Record], float | None]


class Goal(NamedTuple):
    least: float = 0
    most: float = float("inf")

    def __str__(self) -> str:
        return f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}"


class Column(NamedTuple):
    heading: str
    value: Value
    each: Goal | None = None
    mean: Goal | None = None  # geometric
    method: str = ""  # whose failure explains a blank
    against: Callable[[float, float], float] | None = None  # combines it with the baseline's
    exempt: tuple[str, Goal] | None = None  # a graph that has another goal


class Scorecard(NamedTuple):
    name: str
    part: str
    title: str
    columns: Sequence[Column]
    note: str = ""
    synthetic: bool | None = None  # only such graphs
    baselines: bool = True  # whether they have rows of their own


def _value(column: Column, record: Record, records: Sequence[Record]) -> float | None:
    own = column.value(record)
    if column.against is None:
        return own
    other = next((column.value(r) for r in records if r.name == record.graph.baseline), None)
    return column.against(own, other) if own and other else None


def _judged(value: float, goal: Goal | None) -> Entry:
    missed = goal is not None and not goal.least <= value <= goal.most
    return Entry(figure(value), "missed" * missed, "bad" * missed)


def _cell(column: Column, record: Record, value: float | None) -> Entry:
    if value is not None:
        exempt = column.exempt and column.exempt[0] == record.name
        return _judged(value, column.exempt[1] if column.exempt and exempt else column.each)
    methods = (m for m in record.methods if column.method in (m, m.partition("@")[0]))
    return next((failed(f) for method in methods if (f := record.failure(method))), Entry(""))


def _target(column: Column) -> Entry:
    parts = [f"each {column.each}"] * bool(column.each) + [f"mean {column.mean}"] * bool(
        column.mean
    )
    return Entry(", ".join(parts), "{} {}".format(*column.exempt) if column.exempt else "")


def fill(card: Scorecard, records: Sequence[Record]) -> Table:
    shown = [r for r in records if card.synthetic in (None, r.synthetic)]
    shown = [record for record in shown if card.baselines or record.graph.baseline]
    values = [[_value(column, record, records) for column in card.columns] for record in shown]
    rows = [
        [
            Entry(record.label),
            *(_cell(c, record, x) for c, x in zip(card.columns, row, strict=True)),
        ]
        for record, row in zip(shown, values, strict=True)
    ]
    if rows and any(column.mean for column in card.columns):
        rows.append([Entry("Geometric mean")])
        for column, found in zip(card.columns, zip(*values, strict=True), strict=True):
            known = [*filter(None, found)]
            rows[-1].append(_judged(geometric_mean(known), column.mean) if known else Entry(""))
    if rows and any(column.each or column.mean for column in card.columns):
        rows.append([Entry("Target"), *map(_target, card.columns)])
    headings = ["Graph", *(column.heading for column in card.columns)]
    return Table(card.name, card.title, headings, rows, [card.note] * bool(card.note))
