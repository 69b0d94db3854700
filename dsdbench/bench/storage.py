"""Records on disk: asv's result format 2, with one more key, "dsdbench", which asv ignores.

docs/formats.md lists its fields. Format 1 had no exact answers, only asv's floats. Format 2 had one
answer for all of a method's calls, and the peak memory of the whole process.
"""

import ast
import hashlib
import itertools
import json
import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench import records
from dsdbench.bench.provenance import slug
from dsdbench.bench.records import About, Case, Entrant, Failure, Measured, Record, Run, Score
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.limits import Limits
from dsdbench.options import Reading

VERSION = 3
KEY = "dsdbench"
_AXES = ("dataset", "reading", "algorithm", "cores")
# For each metric: its benchmark's name for asv, its unit, and how many of the axes it has.
_BENCHMARKS = {
    "time_solve": ("sweep.Solve.time_solve", "seconds", 4),
    "peak_bytes": ("sweep.Usage.track_peak_bytes", "bytes", 4),
    "serial_seconds": ("sweep.Usage.track_serial_seconds", "seconds", 4),
    "vertices": ("sweep.Dataset.track_vertices", "unit", 2),
    "edges": ("sweep.Dataset.track_edges", "unit", 2),
}


def folder(out: Path) -> Path:
    return out / "results" / "asv"


def spelled(reading: Reading) -> str:
    """As a parameter of asv's, and in tables."""
    return f"{reading.repeats}/{reading.loops}"


def _case(reading: str, method: str = "") -> Case:
    repeats, loops = reading.split("/")
    return Case(method, Reading(loops, repeats))


def measurements(stored: dict[str, Any]) -> Iterator[tuple[str, tuple[str, ...], Any, Any]]:
    """Each benchmark, parameters, value and samples in a result file of asv's.

    A value of None is a failure; what was skipped is left out.
    """
    for benchmark, columns in stored["results"].items():
        entry = dict(zip(stored["result_columns"], columns, strict=False))
        for i, params in enumerate(itertools.product(*entry["params"])):
            value = entry["result"][i] if entry["result"] else None
            if value is None or not math.isnan(value):
                samples = entry["samples"][i] if entry.get("samples") else None
                yield benchmark, params, value, samples


def to_json(value: Any) -> Any:
    """A typed value as JSON: its fields by name, and a fraction as "p/q"."""
    if hasattr(value, "_asdict"):
        return {name: to_json(item) for name, item in value._asdict().items()}
    return str(value) if isinstance(value, Fraction) else value


def path_of(out: Path, record: Record) -> Path:
    """Other content, or another set of methods, is another file: neither replaces this one."""
    graph, run = record.graph, record.run
    methods = [] if graph.part else record.methods  # a preset drops a peer's slower options
    asked = graph.name, graph.fingerprint, spelled(record.reading), methods
    digest = hashlib.sha256((repr(asked) + graph.part).encode()).hexdigest()[:8]
    name = f"{(run.commit or run.source)[:8]}-{slug(graph.name)}-{digest}.json"
    return folder(out) / record.machine / name


def write(out: Path, record: Record) -> None:
    """Also keeps asv's description of the machine, and its index of benchmarks."""
    run, path, index = record.run, path_of(out, record), folder(out) / "benchmarks.json"
    known, results = json.loads(index.read_bytes()) if index.exists() else {}, {}
    for metric, (name, unit, axes) in _BENCHMARKS.items():
        cells = {
            tuple(map(repr, (record.name, spelled(case.reading), case.method, row.cores)))[
                :axes
            ]: row
            for (measured, case), rows in record.numbers.items()
            for row in rows
            if measured == metric
        }
        if params := [list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True)]:
            grid = [cells.get(key, Measured(0, math.nan, [])) for key in itertools.product(*params)]
            results[name] = [
                [x.value for x in grid],
                params,
                "1",
                [x.samples or None for x in grid],
            ]
            both = zip(known.get(name, {}).get("params", params), params, strict=True)
            known[name] = {"name": name, "type": name.split(".")[2].split("_")[0], "unit": unit}
            known[name] |= {"code": "", "version": "1", "param_names": _AXES[:axes]}
            known[name]["params"] = [list(dict.fromkeys(a + b)) for a, b in both]
    machine, python = run.machine._asdict(), run.libraries["python"]
    stored = {"commit_hash": run.commit or run.source, "env_name": path.stem[9:], "date": run.date}
    stored |= {"params": machine | {"python": python}, "python": python, "requirements": {}}
    stored |= {"env_vars": {}, "durations": {}, "version": 2, KEY: _fields_of(record)}
    stored |= {"result_columns": ["result", "params", "version", "samples"], "results": results}
    write_text(index, json.dumps(known | {"version": 2}, indent=1, sort_keys=True) + "\n")
    write_text(
        path.with_name("machine.json"), json.dumps(machine | {"version": 1}, indent=1) + "\n"
    )
    write_text(path, json.dumps(stored) + "\n")


def _fields_of(record: Record) -> dict[str, Any]:
    def by_case(values: dict[Case, Any]) -> dict[str, Any]:
        return {f"{spelled(c.reading)} {c.method}": to_json(value) for c, value in values.items()}

    times = {
        case: rows for (metric, case), rows in record.numbers.items() if metric == "time_solve"
    }
    return to_json(record.run) | {
        "format_version": VERSION,
        "dataset": to_json(record.graph),
        "reading": spelled(record.reading),
        "methods": record.methods,
        "entrants": [*map(to_json, record.entrants)],
        "failures": by_case(record.failures),
        "answers": by_case(record.scores),
        "calls": by_case({case: _calls(rows) for case, rows in times.items()}),
        "complete": record.complete,
    }


def _calls(rows: list[Measured]) -> dict[str, Any]:
    """The distinct answers, and by cores the place among them of each sample's."""
    places = {x: i for i, x in enumerate(dict.fromkeys(x for row in rows for x in row.answers))}
    by_cores = {str(row.cores): [places[x] for x in row.answers] for row in rows}
    return {"answers": [*map(to_json, places)], "cores": by_cores}


def run_of(fields: dict[str, Any]) -> Run:
    known = {name: fields[name] for name in Run._fields if name in fields}
    known["container"] = Limits(**fields.get("container", {"cores": None, "memory": None}))
    known["machine"] = records.Machine(**fields["machine"])
    known["experiment"] = records.Experiment(fields["experiment"])
    return Run(**known)


def _score_of(fields: dict[str, Any]) -> Score:
    density, bound = (
        fields[name] and Fraction(fields[name]) for name in ("density", "upper_bound")
    )
    return Score(**fields)._replace(density=density, upper_bound=bound)


def _record(stored: dict[str, Any]) -> Record:
    fields = stored[KEY]
    graph = About(**{k: v for k, v in fields["dataset"].items() if k in About._fields})
    record = Record(run_of(fields), graph, _case(fields["reading"]).reading)
    record.complete = fields["complete"]
    record.failures = {_case(*k.split(" ", 1)): Failure(**v) for k, v in fields["failures"].items()}
    for benchmark, params, value, samples in measurements(stored):
        if value is not None:
            _, *axes = map(ast.literal_eval, params)
            key = benchmark.rpartition(".")[2].removeprefix("track_"), _case(*axes[:2])
            found = Measured(axes[2] if axes[2:] else 0, value, samples or [])
            record.numbers.setdefault(key, []).append(found)
    if fields["format_version"] == 1:
        return _from_format_1(record, fields["methods"])
    record.entrants = [Entrant(**entrant) for entrant in fields["entrants"]]
    record.scores = {_case(*k.split(" ", 1)): _score_of(v) for k, v in fields["answers"].items()}
    for key, calls in fields.get("calls", {}).items():
        case, answers = _case(*key.split(" ", 1)), [*map(_score_of, calls["answers"])]
        record.numbers["time_solve", case] = [
            row._replace(answers=[answers[i] for i in calls["cores"][str(row.cores)]])
            for row in record.numbers["time_solve", case]
        ]
    return record


def _from_format_1(record: Record, methods: list[str]) -> Record:
    """Its graphs had no weights, so twice the edges of a set is a whole number."""
    record.entrants = [Entrant(m, ours=m.partition("@")[0] in ALGORITHMS) for m in methods]
    for case in {case for _, case in record.numbers}:
        density, size, bound, passes = (record.value(name, *case) for name in Score._fields[:4])
        if density is not None and size is not None:
            exact = Fraction(round(2 * density * size), 2 * int(size) or 1)
            proven = None if bound is None else Fraction(bound)
            record.scores[case] = Score(exact, int(size), proven, int(passes) if passes else None)
    return record


def read(path: Path) -> Record | None:
    """A result file, or None for one of asv's that the harness did not write."""
    try:
        stored = json.loads(path.read_bytes())
        if KEY not in stored:
            return None
        if (version := stored[KEY]["format_version"]) in (1, 2, VERSION):
            return _record(stored)
    except (ValueError, LookupError, TypeError, AttributeError, SyntaxError, ArithmeticError):
        raise InputError(f"{path} is damaged: move it away, and measure that graph again") from None
    raise InputError(f"{path} has format version {version}, which needs a newer dsdbench")


def read_all(out: Path) -> list[Record]:
    """Every record under a folder, oldest first."""
    found = filter(None, map(read, sorted(folder(out).glob("*/*.json"))))
    return sorted(found, key=lambda record: (record.run.run, record.graph.place))
