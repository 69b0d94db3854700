"""Tables that compare algorithms on any graphs, and say where the numbers came from."""

from collections.abc import Sequence
from fractions import Fraction

from dsdbench.bench.provenance import describe
from dsdbench.bench.records import Record
from dsdbench.bench.report.table import Entry, Table


def method_name(method: str) -> str:
    name, _, option = method.partition("@")
    if option and name in ("bahmani", "greedy++"):
        return f"bahmani, ε = {option}" if name == "bahmani" else f"greedy++, {option} rounds"
    return method


def accuracy(record: Record, method: str) -> Fraction | None:
    """The recounted density, as a share of the proven optimum."""
    density, best = record.density(method), record.density("exact")
    if density is None or best is None:
        return None
    return density / best if best else Fraction(1)


def _number(value: float | Fraction | None, form: str, scale: float = 1) -> str:
    return "" if value is None else format(float(value) * scale, form)


def _share(value: Fraction | None) -> str:
    """Rounded down, so that only the optimum shows as 100."""
    return "" if value is None else f"{int(100_000 * value) / 1000:.3f}"


def densities(records: Sequence[Record], methods: Sequence[str], title: str) -> Table:
    rows = []
    for record in records:
        counts = [
            _number(record.value(count), ",.1f").removesuffix(".0")
            for count in ("vertices", "edges")
        ]
        row = [Entry(text) for text in (record.label, record.reading, *counts)]
        for method in methods:
            if failure := record.failure(method):
                row.append(Entry(failure["status"], tone="bad"))
            else:
                row.append(Entry(_number(record.density(method), ".3f") or "not run"))
        rows.append(row)
    columns = ["Graph", "Reading", "|V|", "|E|", *map(method_name, methods)]
    return Table(
        "densities", title, columns, rows, ["Each density is recounted from its vertex set."]
    )


def accuracy_and_time(records: Sequence[Record]) -> Table:
    columns = ["Graph", "Algorithm", "Density", "% of optimum", "Upper bound", "Passes", "Cores"]
    columns += ["Median ms", "Samples", "Peak MB", "Outcome"]
    rows = []
    for record in records:
        for method in record.about["methods"]:
            timed, failure = record.rows("time_solve", method), record.failure(method)
            last = timed.iloc[-1] if len(timed) else None
            texts = [
                record.label,
                method_name(method),
                _number(record.density(method), ".3f"),
                _share(accuracy(record, method)),
                _number(record.value("upper_bound", method), ".3f"),
                _number(record.value("passes", method), ".0f"),
                "" if last is None else str(last.cores),
                _number(record.value("time_solve", method), ".2f", 1e3),
                "" if last is None else str(len(last.samples)),
                _number(record.value("peakmem_solve", method), ".0f", 1e-6),
            ]
            outcome = Entry("not timed" if last is None else "ok")
            if failure:
                outcome = Entry(failure["status"], failure["message"], "bad")
            rows.append([*map(Entry, texts), outcome])
    notes = [
        "Times leave out loading and compiling. Peak memory is the whole "
        "process's, with Python and "
        "the parts of the graph that were read."
    ]
    return Table("accuracy", "Accuracy against time", columns, rows, notes)


def provenance(records: Sequence[Record]) -> Table:
    columns = ["Graph", "Kind", "Fingerprint", "Reading", "Commit", "Source digest", "Run"]
    rows, notes = [], []
    for record in records:
        about = record.about
        state = {True: " (dirty)", False: " (clean)", None: ""}[about["dirty"]]
        commit = (about["commit"] or "unknown")[:10] + state
        kind, digest = about["dataset"]["kind"], about["dataset"]["fingerprint"]
        texts = (
            record.label,
            kind,
            digest,
            record.reading,
            commit,
            about["source"],
            about["run"][:19],
        )
        rows.append([Entry(text) for text in texts])
        versions = ", ".join(f"{name} {version}" for name, version in about["libraries"].items())
        notes += [f"Machine {record.machine}: {describe(about['machine'])}."]
        notes += [f"Libraries: {versions}.", f"Threading layer: {about['threading_layer']}."]
    return Table("provenance", "Provenance", columns, rows, list(dict.fromkeys(notes)))
