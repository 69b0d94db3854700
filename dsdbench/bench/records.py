"""Stored results: asv's own files, one for each graph of a run, read into DataFrames.

Format 1 is asv's result format 2 with one more key, "dsdbench", which asv ignores. It holds
`format_version`, the provenance, and the cause of each failure, of which asv keeps only a null.
"""

import ast
import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from dsdbench.errors import InputError

VERSION = 1
KEY = "dsdbench"
PLAIN = "merge/drop"
_AXES = ("dataset", "reading", "method", "cores")
_NEEDED = ("experiment", "run", "machine", "dataset", "reading", "methods", "failures", "complete")


def folder(out: Path) -> Path:
    return out / "results" / "asv"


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


@dataclass(frozen=True)
class Record:
    """One graph's results from one run."""

    about: dict[str, Any]
    stored: dict[str, Any]

    @property
    def name(self) -> str:
        return self.about["dataset"]["name"]

    @property
    def label(self) -> str:
        return self.about["dataset"]["label"]

    @property
    def synthetic(self) -> bool:
        return self.about["dataset"]["kind"] == "synthetic"

    @property
    def machine(self) -> str:
        return self.about["machine"]["machine"]

    @property
    def reading(self) -> str:
        """The reading under which it was timed."""
        return self.about["reading"]

    @cached_property
    def frame(self) -> Any:
        """A row for each number that asv stored. Cores are 0 where they do not apply."""
        rows = []
        for benchmark, params, value, samples in measurements(self.stored):
            if value is not None:
                row = {"method": "", "cores": 0}
                row |= dict(zip(_AXES, map(ast.literal_eval, params), strict=False))
                row["metric"] = benchmark.rpartition(".")[2].removeprefix("track_")
                rows.append(row | {"value": value, "samples": samples})
        return pd.DataFrame(rows, columns=[*_AXES, "metric", "value", "samples"])

    def rows(self, metric: str, method: str = "", reading: str | None = None) -> Any:
        """One metric, by cores. A method that failed anywhere has none."""
        f, reading = self.frame, reading or self.reading
        rows = f[(f.metric == metric) & (f.method == method) & (f.reading == reading)]
        return rows.iloc[:0] if self.failure(method, reading) else rows.sort_values("cores")

    def value(self, metric: str, method: str = "", reading: str | None = None) -> float | None:
        """A metric, on the most cores that it was measured on."""
        rows = self.rows(metric, method, reading)
        return float(rows.value.iloc[-1]) if len(rows) else None

    def density(self, method: str, reading: str | None = None) -> Fraction | None:
        """The exact density: twice the edges of a set is a whole number."""
        density, size = (self.value(metric, method, reading) for metric in ("density", "size"))
        if density is None or size is None:
            return None
        return Fraction(round(2 * density * size), 2 * int(size)) if size else Fraction(0)

    def failure(self, method: str, reading: str | None = None) -> dict[str, str] | None:
        return self.about["failures"].get(f"{reading or self.reading} {method}")


def read(path: Path) -> Record | None:
    """A result file, or None for one of asv's that the harness did not write."""
    try:
        stored = json.loads(path.read_bytes())
        if KEY not in stored:
            return None
        version = stored[KEY]["format_version"]
        sound = version != VERSION or all(name in stored[KEY] for name in _NEEDED)
    except (ValueError, KeyError, TypeError):
        sound = False
    if not sound:
        raise InputError(f"{path} is damaged: move it away, and measure that graph again")
    if version != VERSION:
        raise InputError(f"{path} has format version {version}, which needs a newer dsdbench")
    return Record(stored[KEY], stored)


def read_all(out: Path) -> list[Record]:
    """Every record under a folder, oldest first."""
    found = filter(None, map(read, sorted(folder(out).glob("*/*.json"))))
    return sorted(found, key=lambda record: (record.about["run"], record.about["dataset"]["place"]))
