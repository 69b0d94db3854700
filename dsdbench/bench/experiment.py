"""A run of `reproduce` or `bench`: what is measured on each graph, and where it is kept.

Results grow in results/.unfinished, and a graph's file is copied among the stored results once it
is complete. So an interrupted run damages nothing, and the next run of the same code takes it up.
"""

import hashlib
import json
import logging
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from dsdbench.bench import provenance, records
from dsdbench.bench.contestants import is_ours, is_threaded
from dsdbench.bench.records import Record
from dsdbench.bench.runner import Session, Sheet, session
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.limits import available_cores

log = logging.getLogger("dsdbench")

_LARGE = 1_000_000  # edges
_ROUNDS = 3
_ANSWER = ("density", "size", "upper_bound", "digest", "passes")


@dataclass(frozen=True)
class Subject:
    """A graph, and what to run on it."""

    name: str
    label: str
    kind: str  # real, synthetic or file
    fingerprint: str
    edges: int
    reading: str  # under which `methods` are timed
    methods: list[str]
    extras: list[tuple[str, str]] = field(
        default_factory=list
    )  # untimed: a reading, a method or ""
    stored: Path | None = None  # if it is no dataset


def core_counts() -> list[int]:
    most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


class Experiment:
    def __init__(self, kind: str, out: Path, fresh: bool, time_limit: float) -> None:
        self._out, self._limit = out, time_limit
        self._drafts = out / "results" / ".unfinished"
        earlier = records.read_all(out)
        if any(record.about["experiment"] != kind for record in earlier):
            raise InputError(f"{out} holds the results of another command: choose another --out")
        self._stored = {(record.machine, record.name) for record in earlier}
        self._sheets: dict[str, Sheet] = {}
        self._began = time.monotonic()
        self._about = provenance.environment()
        self._about.update(experiment=kind, time_limit=time_limit)

        mark = self._drafts / "run.json"
        before = json.loads(mark.read_bytes()) if mark.exists() and not fresh else {}
        same = ("source", "machine", "libraries", "experiment", "time_limit")
        if all(before.get(name) == self._about[name] for name in same):
            log.info("resuming the run of %s (--fresh starts again)", before["run"])
            self._about = before
            return
        shutil.rmtree(self._drafts, ignore_errors=True)
        self._about["run"] = datetime.now(UTC).isoformat(timespec="milliseconds")
        self._about["date"] = 1000 * int(provenance.git("log", "-1", "--format=%ct") or time.time())
        write_text(mark, json.dumps(self._about))

    def answer(self, subject: Subject) -> Record:
        """Find the untimed answers, which is all that the paper's tables need."""
        sheet = self._sheet(subject)
        if not sheet.about.get("answered"):
            with self._session(subject, "answers") as asv:
                self._answer(asv, subject, sheet)
            if (self._about["machine"]["machine"], subject.name) not in self._stored:
                self._store(sheet, asv)
        return self._record(sheet)

    def sweep(self, subject: Subject) -> Record:
        """Time every method on every number of cores."""
        sheet = self._sheet(subject)
        if not sheet.about["complete"]:
            with self._session(subject, "timing") as asv:
                for number, method in enumerate(subject.methods, 1):
                    if number <= sheet.about.get("timed", 0):
                        continue
                    self._progress(subject, f"{method} ({number} of {len(subject.methods)})")
                    self._time(asv, subject, sheet, method)
                    sheet.about["timed"] = number
                    sheet.save()
                self._answer(asv, subject, sheet)
                sheet.about["complete"] = True
                self._store(sheet, asv)
                sheet.save()
        return self._record(sheet)

    def finish(self) -> None:
        shutil.rmtree(self._drafts)

    def _answer(self, asv: Session, subject: Subject, sheet: Sheet) -> None:
        for reading in self._readings(subject):
            for fact in ("vertices", "edges", "fingerprint"):
                if not asv.run(sheet, f"sweep.Dataset.track_{fact}", (subject.name, reading)):
                    raise InputError(f"the suites could not load {subject.name}")
        for reading, method in subject.extras:
            if method:
                self._track(asv, sheet, (subject.name, reading, method))
        sheet.about["answered"] = True
        sheet.save()

    def _time(self, asv: Session, subject: Subject, sheet: Sheet, method: str) -> None:
        case = subject.name, subject.reading, method
        teams = core_counts() if is_threaded(method) else [1]
        large = subject.edges > _LARGE
        # A contestant may compile on its first call. Our slow ones need not be called twice.
        slow = is_ours(method) and not is_threaded(method)
        repeat = (1, 10, 1.0) if slow else (2, 8, 0.5 if large else 0.05)
        for _ in range(1 if slow else _ROUNDS):  # taking turns, so that noise falls on all alike
            for cores in teams:
                sampling = {"repeat": repeat, "min_run_count": 1 if slow else 2, "rounds": 1}
                asv.run(sheet, "sweep.Solve.time_solve", (*case, cores), more=True, **sampling)
        for cores in teams if method != "goldberg" else []:
            asv.run(sheet, "sweep.Solve.peakmem_solve", (*case, cores))
        self._track(asv, sheet, case)
        if failure := sheet.about["failures"].get(f"{subject.reading} {method}"):
            log.warning(
                "%s on %s: %s: %s", method, subject.label, failure["status"], failure["message"]
            )

    @staticmethod
    def _track(asv: Session, sheet: Sheet, case: tuple[str, str, str]) -> None:
        for metric in _ANSWER[: None if case[2].startswith("bahmani") else -1]:
            asv.run(sheet, f"sweep.Answer.track_{metric}", case)

    @staticmethod
    def _readings(subject: Subject) -> list[str]:
        return sorted({subject.reading, *(reading for reading, _ in subject.extras)})

    @contextmanager
    def _session(self, subject: Subject, doing: str) -> Iterator[Session]:
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        log.info("[%d:%02d] %s: %s", minutes, seconds, subject.label, doing)
        methods = list(dict.fromkeys([*subject.methods, *(m for _, m in subject.extras if m)]))
        plan = {
            "datasets": [subject.name],
            "readings": self._readings(subject),
            "methods": methods,
            "cores": core_counts(),
            "foreign": [method for method in methods if not is_ours(method)],
            "stored": subject.stored and str(subject.stored),
            "time_limit": self._limit,
        }
        with session(plan) as asv:
            yield asv

    @staticmethod
    def _progress(subject: Subject, text: str) -> None:
        if sys.stderr.isatty():
            print(f"\x1b[K  {text}", end="\r", file=sys.stderr, flush=True)
        elif subject.edges > _LARGE:
            log.info("  %s", text)

    def _sheet(self, subject: Subject) -> Sheet:
        if subject.name not in self._sheets:
            # Other content, or another set of methods, is another file: neither replaces this one.
            asked = repr((subject.name, subject.fingerprint, subject.reading, subject.methods))
            env_name = (
                f"{provenance.slug(subject.name)}-{hashlib.sha256(asked.encode()).hexdigest()[:8]}"
            )
            commit = self._about["commit"] or self._about["source"]
            dataset = {
                name: getattr(subject, name) for name in ("name", "label", "kind", "fingerprint")
            }
            about: dict[str, Any] = self._about | {
                "format_version": records.VERSION,
                "dataset": dataset | {"place": len(self._sheets)},
                "reading": subject.reading,
                "methods": subject.methods,
                "failures": {},
                "complete": False,
            }
            path = self._drafts / f"{commit[:8]}-{env_name}.json"
            self._sheets[subject.name] = Sheet(path, about, env_name)
        return self._sheets[subject.name]

    def _store(self, sheet: Sheet, asv: Session) -> None:
        machine = self._about["machine"]
        home = records.folder(self._out) / machine["machine"]
        write_text(home / "machine.json", json.dumps(machine | {"version": 1}, indent=1) + "\n")
        sheet.save(home / sheet.path.name)
        self._list_benchmarks(asv.benchmarks)

    def _list_benchmarks(self, found: dict[str, Any]) -> None:
        """Keep asv's index of suites, with every parameter that any graph was run with."""
        path = records.folder(self._out) / "benchmarks.json"
        known = json.loads(path.read_bytes()) if path.exists() else {}
        for name, benchmark in found.items():
            before = known.get(name, benchmark)["params"]
            both = zip(before, benchmark["params"], strict=True)
            known[name] = benchmark | {"params": [list(dict.fromkeys(a + b)) for a, b in both]}
        write_text(path, json.dumps(known | {"version": 2}, indent=1, sort_keys=True) + "\n")

    @staticmethod
    def _record(sheet: Sheet) -> Record:
        record = records.read(sheet.path)
        assert record is not None
        return record
