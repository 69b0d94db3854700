"""Tables that compare algorithms on any graphs, and say where the numbers came from."""

import math
from collections.abc import Sequence
from fractions import Fraction

from dsdbench.bench.records import PRINTED, UNSUPPORTED, Failure, Measured, Record
from dsdbench.bench.report.table import Entry, Table
from dsdbench.datasets.catalogue import DATASETS, STAND_IN


def method_name(method: str) -> str:
    name, _, option = method.partition("@")
    if option and name in ("bahmani", "greedy++", "fista"):
        rounds = f"{option} round{'s' * (option != '1')}"
        return f"bahmani, ε = {option}" if name == "bahmani" else f"{name}, {rounds}"
    return method


def timing(record: Record, method: str) -> Measured | None:
    """On its fastest number of cores. In a preset ours get no such choice, and have them all."""
    rows = record.times(method)
    if record.graph.part and any(e.ours and e.method == method for e in record.entrants):
        rows = rows[-1:]
    return min(rows, key=lambda row: row.value, default=None)


def accuracy(record: Record, method: str) -> Fraction | float | None:
    """Its density as a share of the optimum. A printed one is optimal if its digits allow that."""
    score, best = record.score(method), record.score("exact").density
    if score.density is None or best is None:
        return None
    share = _density(record, score.density / best if best else Fraction(1))
    return 1 if score.self_reported and share and share > 1 - PRINTED / 10 else share


def _density(record: Record, stored: Fraction | None) -> Fraction | float | None:
    return math.sqrt(stored) if stored and "direction" in record.graph.features else stored


def _number(value: float | Fraction | None, form: str, scale: float = 1) -> str:
    return "" if value is None else format(float(value) * scale, form)


def _share(value: Fraction | float | None) -> str:
    """Rounded down, so that only the optimum shows as 100."""
    return "" if value is None else f"{int(100_000 * value) / 1000:.3f}"


def failed(failure: Failure, remark: bool = False) -> Entry:
    tone = "faint" if failure.status == UNSUPPORTED else "bad"
    return Entry(failure.status, failure.message * remark, tone)


def _density_row(record: Record, methods: Sequence[str]) -> list[Entry]:
    counts = (_number(record.value(x), ",.1f").removesuffix(".0") for x in ("vertices", "edges"))
    row = [Entry(text) for text in (record.label, _reading(record), *counts)]
    for method in methods:
        score, failure = record.score(method), record.failure(method)
        text = _number(_density(record, score.density), ".3f")
        text = text or ("no density" if record.times(method) else "not run")
        row.append(
            failed(failure) if failure else Entry(text, "self-reported" * score.self_reported)
        )
    return row


def _reading(record: Record) -> str:
    """What the graph has that a simple one lacks."""
    return ", ".join(record.graph.features) or "simple"


def densities(records: Sequence[Record], methods: Sequence[str], title: str) -> Table:
    columns = ["Graph", "Read as", "|V|", "|E|", *map(method_name, methods)]
    rows = [_density_row(record, methods) for record in records]
    note = "Each density is recounted from its vertex set, unless it is marked as self-reported."
    return Table("densities", title, columns, rows, [note])


def stand_ins(records: Sequence[Record], methods: Sequence[str]) -> Table:
    columns = ["Graph", "Read as", "|V|", "|E|", "Planted density", *map(method_name, methods)]
    rows = [_density_row(record, methods) for record in records]
    for record, row in zip(records, rows, strict=True):
        row.insert(4, Entry(str(DATASETS[record.name.removeprefix(STAND_IN)].density)))
    note = (
        "These graphs are generated. Each was given the real graph's numbers of vertices and rows, "
        "and a community whose density was planted to be near the real graph's. So a value "
        "close to the paper's reproduces nothing."
    )
    return Table("stand-ins", "Synthetic stand-ins", columns, rows, [note])


def accuracy_and_time(records: Sequence[Record]) -> Table:
    columns = ["Graph", "Algorithm", "Density", "% of optimum", "Upper bound", "Passes", "Cores"]
    columns += ["Median ms", "Samples", "Peak MB", "Outcome"]
    rows = []
    for record in records:
        for method in record.methods:
            timed, score = timing(record, method), record.score(method)
            texts = [
                ", ".join([record.label, *filter(None, [record.graph.part])]),
                method_name(method),
                _number(_density(record, score.density), ".3f"),
                _share(accuracy(record, method)),
                _number(_density(record, score.upper_bound), ".3f"),
                _number(score.passes, ".0f"),
                _number(timed and timed.cores, ".0f"),
                _number(timed and timed.value, ".2f", 1e3),
                _number(timed and len(timed.samples), ".0f"),
                _number(record.value("peakmem_solve", method), ".0f", 1e-6),
            ]
            outcome = Entry("ok" if timed else "not timed", "self-reported" * said(record, method))
            if failure := record.failure(method):
                outcome = failed(failure, remark=True)
            rows.append([*map(Entry, texts), outcome])
    notes = [
        "Times leave out loading and compiling. Peak memory is the whole process's, with Python "
        "and the graph; that of a separate program is not measured."
    ]
    return Table("accuracy", "Accuracy against time", columns, rows, notes)


def said(record: Record, method: str) -> bool:
    """Whether a peer gave a time, but no vertices to recount."""
    theirs = any(e.method == method and not e.ours and e.task != "read" for e in record.entrants)
    return theirs and bool(timing(record, method)) and record.score(method).size is None


def provenance(records: Sequence[Record]) -> Table:
    columns = ["Graph", "Kind", "Fingerprint", "Read as", "Commit", "Source digest", "Run"]
    rows, notes = [], []
    for record in records:
        run, graph = record.run, record.graph
        state = {True: " (dirty)", False: " (clean)", None: ""}[run.dirty]
        code = (run.commit or "unknown")[:10] + state, run.source, run.run[:19]
        texts = record.label, graph.kind, graph.fingerprint, _reading(record), *code
        rows.append([*map(Entry, texts)])
        versions = ", ".join(f"{name} {version}" for name, version in run.libraries.items())
        notes += [f"Machine {record.machine}: {run.machine}.", f"Libraries: {versions}."]
        notes.append(f"Threading layer: {run.threading_layer}.")
        if cores := run.container.cores:
            notes.append(f"Its container allowed {cores:g} cores.")
        if memory := run.container.memory:
            notes.append(f"Its container allowed {memory / 2**30:.1f} GiB.")
    return Table("provenance", "Provenance", columns, rows, list(dict.fromkeys(notes)))
