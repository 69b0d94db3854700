"""Records on disk: asv's result format 2, with one more key, "dsdbench", which asv ignores.

docs/reproducing.md lists its fields. Format 1 had no exact answers, only asv's floats.
"""

import ast
import itertools
import json
import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench import records
from dsdbench.bench.records import Case, Entrant, Failure, Measured, Record, Run, Score
from dsdbench.errors import InputError
from dsdbench.limits import Limits
from dsdbench.options import Reading

VERSION = 2
KEY = "dsdbench"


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


def fields_of(record: Record) -> dict[str, Any]:
    def by_case(values: dict[Case, Any]) -> dict[str, Any]:
        return {f"{spelled(c.reading)} {c.method}": to_json(value) for c, value in values.items()}

    return to_json(record.run) | {
        "format_version": VERSION,
        "dataset": to_json(record.graph),
        "reading": spelled(record.reading),
        "methods": record.methods,
        "entrants": [*map(to_json, record.entrants)],
        "failures": by_case(record.failures),
        "answers": by_case(record.scores),
        "timed": record.timed,
        "complete": record.complete,
    }


def run_of(fields: dict[str, Any]) -> Run:
    known = {name: fields[name] for name in Run._fields if name in fields}
    known["container"] = Limits(**fields.get("container", {"cores": None, "memory": None}))
    known["machine"] = records.Machine(**fields["machine"])
    known["experiment"] = records.Kind(fields["experiment"])
    return Run(**known)


def score_of(fields: dict[str, Any]) -> Score:
    density, bound = (
        fields[name] and Fraction(fields[name]) for name in ("density", "upper_bound")
    )
    return Score(density, fields["size"], bound, fields["passes"], fields["self_reported"])


def _record(stored: dict[str, Any]) -> Record:
    fields = stored[KEY]
    graph = records.About(**fields["dataset"])
    record = Record(run_of(fields), graph, _case(fields["reading"]).reading, [])
    record.timed, record.complete = fields.get("timed", 0), fields["complete"]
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
    record.scores = {_case(*k.split(" ", 1)): score_of(v) for k, v in fields["answers"].items()}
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
        if (version := stored[KEY]["format_version"]) in (1, VERSION):
            return _record(stored)
    except (ValueError, LookupError, TypeError, AttributeError, SyntaxError, ArithmeticError):
        raise InputError(f"{path} is damaged: move it away, and measure that graph again") from None
    raise InputError(f"{path} has format version {version}, which needs a newer dsdbench")


def read_all(out: Path) -> list[Record]:
    """Every record under a folder, oldest first."""
    found = filter(None, map(read, sorted(folder(out).glob("*/*.json"))))
    return sorted(found, key=lambda record: (record.run.run, record.graph.place))
