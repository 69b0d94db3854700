"""Tables that compare algorithms on any graphs, and say where the numbers came from."""

import math
from collections.abc import Sequence
from fractions import Fraction
from statistics import mean

from dsdbench.bench.records import BUSY, PRINTED, UNSUPPORTED, Failure, Measured, Record, Score
from dsdbench.bench.report.table import Entry, Table
from dsdbench.datasets.catalogue import DATASETS, STAND_IN


def method_name(method: str) -> str:
    name, _, option = method.partition("@")
    if option and name in ("bahmani", "greedy++", "fista"):
        rounds = f"{option} round{'s' if option != '1' else ''}"
        return f"bahmani, ε = {option}" if name == "bahmani" else f"{name}, {rounds}"
    return method


def timing(record: Record, method: str) -> Measured | None:
    """On its fastest number of cores. In a preset ours get no such choice, and have them all."""
    rows = record.times(method)
    if record.graph.part and any(e.ours and e.method == method for e in record.entrants):
        rows = rows[-1:]
    return min(rows, key=lambda row: row.value, default=None)


def accuracy(record: Record, method: str) -> Fraction | float | None:
    """The mean share of the optimum that the calls behind `timing` reached."""
    found = shares(record, method, timing(record, method))
    return mean(found) if found else None


def shares(record: Record, method: str, row: Measured | None) -> list[Fraction]:
    """Each call's density over the optimum. A printed one is optimal if its digits allow that."""
    best, found = record.score("exact").density, []
    for score in record.answers(method, row):
        if score.density is not None and best is not None:
            ratio = Fraction(_density(record, score.density / best if best else Fraction(1)) or 0)
            found.append(Fraction(1) if score.self_reported and ratio > 1 - PRINTED / 10 else ratio)
    return found


def depends_on_cores(record: Record, method: str) -> bool:
    """Whether some number of cores gave a density that another never did."""
    rows = record.times(method)
    return len({frozenset(x.density for x in record.answers(method, row)) for row in rows}) > 1


def _densities(record: Record, answers: Sequence[Score]) -> list[float]:
    return [float(_density(record, x.density) or 0) for x in answers if x.density is not None]


def _density(record: Record, stored: Fraction | None) -> Fraction | float | None:
    return math.sqrt(stored) if stored and "direction" in record.graph.features else stored


def _number(value: float | Fraction | None, form: str, scale: float = 1) -> str:
    return "" if value is None else format(float(value) * scale, form)


def share(value: Fraction | float | None, digits: int = 3) -> str:
    """In per cent, rounded down, so that only the optimum shows as 100."""
    return "" if value is None else f"{int(10 ** (digits + 2) * value) / 10**digits:.{digits}f}"


def failed(failure: Failure, remark: bool = False) -> Entry:
    tone = "faint" if failure.status == UNSUPPORTED else "bad"
    return Entry(failure.status, failure.message * remark, tone)


def _density_row(record: Record, methods: Sequence[str]) -> list[Entry]:
    counts = (_number(record.value(x), ",.1f").removesuffix(".0") for x in ("vertices", "edges"))
    row = [Entry(text) for text in (record.label, _reading(record), *counts)]
    for method in methods:
        answers, failure = record.answers(method, timing(record, method)), record.failure(method)
        found = _densities(record, answers)
        text = (
            f"{mean(found):.3f}" if found else "no density" if record.times(method) else "not run"
        )
        remarks = ["self-reported"] * answers[0].self_reported
        remarks += [f"mean; worst {min(found):.3f}"] if len(set(found)) > 1 else []
        row.append(failed(failure) if failure else Entry(text, ", ".join(remarks)))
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
    """A row for each method, or for each of its numbers of cores if they answered differently."""
    rows = [
        _timed_row(record, method, timed)
        for record in records
        for method in record.methods
        for timed in (
            record.times(method) if depends_on_cores(record, method) else [timing(record, method)]
        )
    ]
    columns = ["Graph", "Algorithm", "Density", "% of optimum", "Worst %", "Upper bound", "Passes"]
    columns += ["Cores", "Median ms", "Samples", "Peak MB", "Outcome"]
    note = (
        "A row's answers and times are those of the same calls, without loading and compiling. "
        "Where answers vary, the density is their mean. Peak memory is what one call adds to its "
        "process, or all that a separate program takes."
    )
    return Table("accuracy", "Accuracy against time", columns, rows, [note, *warnings(records)])


def _timed_row(record: Record, method: str, timed: Measured | None) -> list[Entry]:
    answers, reached = record.answers(method, timed), shares(record, method, timed)
    found, passes = _densities(record, answers), [x.passes for x in answers if x.passes is not None]
    bounds = [x.upper_bound for x in answers if x.upper_bound is not None]
    texts = [
        ", ".join([record.label, *filter(None, [record.graph.part])]),
        method_name(method),
        _number(mean(found) if found else None, ".3f"),
        share(mean(reached) if reached else None),
        share(min(reached, default=None)),
        _number(_density(record, max(bounds, default=None)), ".3f"),
        _number(mean(passes) if passes else None, ".1f").removesuffix(".0"),
        _number(timed and timed.cores, ".0f"),
        _number(timed and timed.value, ".2f", 1e3),
        _number(timed and len(timed.samples), ".0f"),
    ]
    remarks = ["self-reported"] * said(record, method)
    if len(set(found)) > 1:
        remarks.append(f"answers vary from {min(found):.3f} to {max(found):.3f}")
    if depends_on_cores(record, method):
        remarks.append("answers differ between numbers of cores")
    outcome = Entry("ok" if timed else "not timed", "; ".join(remarks))
    if failure := record.failure(method):
        outcome = failed(failure, remark=True)
    return [*map(Entry, texts), _memory(record, method, timed), outcome]


def _memory(record: Record, method: str, timed: Measured | None) -> Entry:
    for row in record.rows("peak_bytes", method):
        if timed and row.cores == timed.cores:
            return Entry(f"{row.value / 1e6:.1f}")
    whole = record.value("peakmem_solve", method)  # as formats 1 and 2 have it
    return Entry(_number(whole, ".0f", 1e-6), ("whole process" if whole else ""))


def warnings(records: Sequence[Record]) -> list[str]:
    if not (busy := [record for record in records if record.busy > BUSY]):
        return []
    most, names = max(x.busy for x in busy), ", ".join(dict.fromkeys(x.label for x in busy))
    return [
        f"Warning: the machine was busy. Other work took up to {most:.1f} cores while these were "
        f"timed, so do not rely on their times or speed-ups: {names}."
    ]


def said(record: Record, method: str) -> bool:
    """Whether a peer gave a time, but no vertices to recount."""
    theirs = any(e.method == method and not e.ours and e.task != "read" for e in record.entrants)
    return theirs and bool(timing(record, method)) and record.score(method).size is None


def contestants(records: Sequence[Record]) -> Table:
    """Where the code of each that is not ours came from."""
    found = dict.fromkeys(
        (x.method, x.code or "", x.digest, _commit(x.commit, x.dirty))
        for record in records
        for x in record.entrants
        if x.digest
    )
    columns = ["Contestant", "Run as", "Digest of its source or binary", "Commit"]
    return Table("contestants", "Other contestants", columns, [[*map(Entry, x)] for x in found])


def _commit(commit: str | None, dirty: bool | None) -> str:
    return (commit or "unknown")[:10] + {True: " (dirty)", False: " (clean)", None: ""}[dirty]


def provenance(records: Sequence[Record]) -> Table:
    columns = ["Graph", "Kind", "Fingerprint", "Read as", "Commit", "Source digest", "Run"]
    columns.append("Other work, in cores")
    rows, notes = [], []
    for record in records:
        run, graph = record.run, record.graph
        code = _commit(run.commit, run.dirty), run.source, run.run[:19]
        texts: tuple[str, ...] = (
            record.label,
            graph.kind,
            graph.fingerprint,
            _reading(record),
            *code,
        )
        texts += (f"{record.busy:.2f}" * any(x.busy is not None for x in record.entrants),)
        rows.append([*map(Entry, texts)])
        versions = ", ".join(f"{name} {version}" for name, version in run.libraries.items())
        notes += [f"Machine {record.machine}: {run.machine}.", f"Libraries: {versions}."]
        notes.append(f"Threading layer: {run.threading_layer}.")
        if cores := run.container.cores:
            notes.append(f"Its container allowed {cores:g} cores.")
        if memory := run.container.memory:
            notes.append(f"Its container allowed {memory / 2**30:.1f} GiB.")
    return Table("provenance", "Provenance", columns, rows, list(dict.fromkeys(notes)))
