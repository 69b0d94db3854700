"""The paper's Tables 1 to 3: our values, and a comparison of each with the printed one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from dsdbench.bench import paper
from dsdbench.bench.paper import Cell
from dsdbench.bench.records import Record
from dsdbench.bench.report.table import Entry, Table
from dsdbench.bench.storage import spelled
from dsdbench.datasets.catalogue import label_of

MATCHES, DIFFERS, NOT_RUN, NEW = "matches", "differs", "not run", "blank in the paper"
_TONES = {MATCHES: "good", DIFFERS: "bad", NOT_RUN: "faint", NEW: ""}
_TITLES = {1: "Dataset details", 2: "Reference data", 3: "Density comparison"}
_NOTES = {
    1: "count/count makes |E| the rows of the file.",
    2: "A half in |E| is rounded down. ρ* is under merge/count. "
    "Each ratio is that ρ* over P-Bahmani's density under merge/half.",
    3: "Where two readings are shown, the second is P-Bahmani's. Those of "
    "Skitter, LJ and Orkut are "
    "guesses, which have not been checked against the real graphs.",
}


@dataclass(frozen=True)
class Verdict:
    cell: Cell
    ours: str
    status: str
    why: str = ""


def _compute(cell: Cell, record: Record) -> str:
    """Our value, rounded to the digits that the paper prints. Empty if it was not measured."""
    if cell.quantity in ("vertices", "edges"):
        count = record.value(cell.quantity, reading=cell.reading)
        return "" if count is None else f"{int(count):,}"
    value = record.score(cell.quantity, cell.reading).density
    if cell.over:
        best = record.score("exact", cell.over).density
        value = best / value if best and value else None
    digits = len(cell.printed.partition(".")[2]) if cell.printed else 3
    return "" if value is None else f"{float(round(Fraction(value), digits)):.{digits}f}"


def _explain(cell: Cell, record: Record) -> str:
    if other := paper.MISLABELLED.get(cell.quantity):
        value = _compute(replace(cell, quantity=other), record)
        if value == cell.printed:
            return f"the printed value is what ε = {other.partition('@')[2]} gives ({value})"
    if cell.table == 3 and cell.dataset in paper.UNCHECKED:
        return "the paper may have read this graph's loops or repeats another way"
    return "the cause is not known"


def judge(records: Sequence[Record]) -> list[Verdict]:
    """A verdict on every cell. A stand-in has another name, so it is never compared."""
    real = {record.name: record for record in records}
    verdicts = []
    for cell in paper.CELLS:
        record = real.get(cell.dataset)
        ours = _compute(cell, record) if record else ""
        if record is None or not ours:
            why = "it was not measured" if record else "the real graph was not part of the run"
            verdicts.append(Verdict(cell, "", NOT_RUN, why))
        elif cell.printed in (None, ours):
            verdicts.append(Verdict(cell, ours, MATCHES if cell.printed else NEW))
        else:
            verdicts.append(Verdict(cell, ours, DIFFERS, _explain(cell, record)))
    return verdicts


def summary(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(verdict.status for verdict in verdicts if verdict.cell.printed)
    return (
        f"Of the paper's {counts.total()} printed cells, {counts[MATCHES]} matched, "
        f"{counts[DIFFERS]} differed and {counts[NOT_RUN]} were not run."
    )


def tables(records: Sequence[Record]) -> list[Table]:
    """As the paper prints them, with our values. Only a difference is marked."""
    verdicts = judge(records)
    return [_table(n, [v for v in verdicts if v.cell.table == n]) for n in _TITLES]


def comparisons(records: Sequence[Record]) -> list[Table]:
    """A row for each cell."""
    columns = ["dataset", "column", "reading", "ours", "paper", "verdict", "why"]
    verdicts = judge(records)
    return [
        Table(
            f"table{n}-comparison",
            f"Table {n} against the paper",
            columns,
            [_compared(v) for v in verdicts if v.cell.table == n],
        )
        for n in _TITLES
    ]


def _compared(verdict: Verdict) -> list[Entry]:
    cell = verdict.cell
    reading = " over ".join(map(spelled, filter(None, (cell.over, cell.reading))))
    values = (text.replace(",", "") for text in (verdict.ours, cell.printed or ""))
    status = Entry(verdict.status, tone=_TONES[verdict.status])
    return [*map(Entry, (cell.dataset, cell.column, reading, *values)), status, Entry(verdict.why)]


def _table(number: int, verdicts: list[Verdict]) -> Table:
    reading = (
        "A reading is repeats/loops: repeated rows merge or count; a loop weighs 0 (drop), ½ or 1."
    )
    rows, notes = [], [reading, _NOTES[number]]
    for name in dict.fromkeys(verdict.cell.dataset for verdict in verdicts):
        own = [verdict for verdict in verdicts if verdict.cell.dataset == name]
        readings = dict.fromkeys(spelled(v.cell.reading) for v in own[: 2 if number == 2 else None])
        rows.append([Entry(label_of(name)), *map(_entry, own), Entry(", ".join(readings))])
        differing = (v for v in own if v.status == DIFFERS)
        notes += (f"{label_of(name)}, {v.cell.column}, differs: {v.why}." for v in differing)
    if any(verdict.status == NOT_RUN for verdict in verdicts):
        notes.append("Not run: the real graph was missing or left out.")
    columns = ["Dataset", *dict.fromkeys(verdict.cell.column for verdict in verdicts)]
    columns.append("Counts read as" if number == 2 else "Read as")
    return Table(f"table{number}", f"Table {number}. {_TITLES[number]}", columns, rows, notes)


def _entry(verdict: Verdict) -> Entry:
    if verdict.status == DIFFERS:
        return Entry(verdict.ours, f"paper {verdict.cell.printed}", "bad")
    return Entry(verdict.ours) if verdict.ours else Entry(NOT_RUN, tone="faint")
