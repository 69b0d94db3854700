"""A run of `reproduce` or `bench`: what is measured on each graph, and where it is kept.

Results grow in results/.unfinished, and a graph's file is copied among the stored results once it
is complete. So an interrupted run damages nothing, and the next run of the same code takes it up.
"""

import hashlib
import json
import logging
import math
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench import provenance, storage
from dsdbench.bench.contestants.registry import resolve, split
from dsdbench.bench.records import UNSUPPORTED, Case, Failure, Kind, Record
from dsdbench.bench.runner import ServerDied, Session, Sheet, session
from dsdbench.bench.subjects import Subject
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.limits import available_cores

log = logging.getLogger("dsdbench")

_LARGE = 1_000_000  # edges
_ROUNDS = 3
_WORSE = 1.2  # times
_SAME = attrgetter("source", "machine", "libraries", "experiment", "time_limit")


def core_counts() -> list[int]:
    most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


def _past_its_best(record: Record | None, swept: Sequence[str], method: str) -> bool:
    """Whether the option before this one failed, or was slower than noise can explain."""
    tried = swept[: swept.index(method)]
    times = [(record and record.value("time_solve", earlier)) or math.inf for earlier in tried]
    return len(times) > 1 and times[-1] >= _WORSE * min(times)


class Experiment:
    def __init__(self, kind: Kind, out: Path, fresh: bool, time_limit: float) -> None:
        self._out, self._drafts, self._race = out, out / "results/.unfinished", kind is Kind.RACE
        earlier = storage.read_all(out)
        if any(record.run.experiment != kind for record in earlier):
            raise InputError(f"{out} holds the results of another command: choose another --out")
        self._stored = {(record.machine, record.name) for record in earlier}
        self._sheets: dict[str, Sheet] = {}
        self._began, self._run = time.monotonic(), provenance.this_run(kind, time_limit)
        mark = self._drafts / "run.json"
        if mark.exists() and not fresh:
            before = storage.run_of(json.loads(mark.read_bytes()))
            if _SAME(before) == _SAME(self._run):
                log.info("resuming the run of %s (--fresh starts again)", before.run)
                self._run = before
                return
        shutil.rmtree(self._drafts, ignore_errors=True)
        write_text(mark, json.dumps(storage.to_json(self._run)))

    def answer(self, subject: Subject) -> Record:
        """Find the untimed answers, which is all that the paper's tables need."""
        return self._measure(subject, "answers", self._answer)

    def sweep(self, subject: Subject) -> Record:
        """Time every method on every number of cores."""
        return self._measure(subject, "timing", self._sweep)

    def finish(self) -> None:
        shutil.rmtree(self._drafts)

    def _measure(
        self, subject: Subject, doing: str, work: Callable[[Session, Subject], None]
    ) -> Record:
        sheet = self._sheet(subject)
        record = sheet.record
        if not record.complete:
            minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
            log.info("[%d:%02d] %s: %s", minutes, seconds, record.label, doing)
            try:
                with session(self._plan(subject), sheet) as asv:
                    self._list_benchmarks(asv)
                    self._count(asv, subject)
                    work(asv, subject)
            except ServerDied as error:
                log.warning("%s: %s. What was measured is kept", record.label, error)
                for method in record.methods[record.timed :] if work == self._sweep else ():
                    cause = Failure("not measured", str(error))
                    record.failures.setdefault(Case(method, record.reading), cause)
            self._store(sheet)
            sheet.record = storage.read(sheet.path) or record  # with asv's numbers
        return sheet.record

    @staticmethod
    def _count(asv: Session, subject: Subject) -> None:
        for reading in subject.readings:
            for fact in ("vertices", "edges", "fingerprint"):
                asv.run(f"Dataset.track_{fact}", Case("", reading))
            if asv.record.failure("", reading):
                raise InputError(f"the suites could not load {asv.record.name}")

    def _answer(self, asv: Session, subject: Subject) -> None:
        for case in subject.extras:
            if case.method and case not in asv.record.scores:
                self._track(asv, case)

    def _sweep(self, asv: Session, subject: Subject) -> None:
        record = asv.record
        for method in record.methods[record.timed :]:
            progress = f"  {method} ({record.timed + 1} of {len(record.methods)})"
            if sys.stderr.isatty():
                print(f"\x1b[K{progress}", end="\r", file=sys.stderr, flush=True)
            elif subject.edges > _LARGE and not self._race:
                log.info(progress)
            self._time(asv, subject, Case(method, record.reading))
            if failure := record.failure(method):
                log.warning("%s on %s: %s: %s", method, record.label, *failure)
            record.timed += 1
            asv.sheet.save()
        self._answer(asv, subject)
        record.complete = True

    def _time(self, asv: Session, subject: Subject, case: Case) -> None:
        contestant = resolve(case.method)
        teams = core_counts() if contestant.threaded else [1]
        if subject.once:
            asv.run("Solve.time_solve", case, teams[-1], repeat=1, min_run_count=1, warmup_time=0)
            asv.run("Solve.peakmem_solve", case, teams[-1])
            return
        if case.method in subject.swept:
            teams = teams[-1:]
            if _past_its_best(storage.read(asv.sheet.path), subject.swept, case.method):
                return
        rounds, repeat = 1, (1, 10, 1.0)  # the least and most samples, and the seconds to spend
        if self._race:
            repeat = (3, 25, 0.3) if contestant.compiles else (1, 9, 0.3)
        elif contestant.compiles:
            rounds, repeat = _ROUNDS, (2, 8, 0.5 if subject.edges > _LARGE else 0.05)
        sampling = {"repeat": repeat, "min_run_count": 1 + contestant.compiles}
        for cores in teams * rounds:  # taking turns, so that noise falls on all alike
            asv.run("Solve.time_solve", case, cores, **sampling)
        watched = case.method in subject.watched
        if watched or not (self._race or contestant.external or case.method == "goldberg"):
            for cores in teams[-1:] if self._race else teams:
                asv.run("Solve.peakmem_solve", case, cores)
        for metric in ("serial_seconds", "extra_bytes") * watched:
            asv.run(f"Usage.track_{metric}", case, teams[-1])
        if not self._race:
            self._track(asv, case)

    @staticmethod
    def _track(asv: Session, case: Case) -> None:
        metrics = "density", "size", "upper_bound", "digest", "passes"
        for metric in metrics[: None if case.method.startswith("bahmani") else -1]:
            asv.run(f"Answer.track_{metric}", case)

    def _plan(self, subject: Subject) -> dict[str, object]:
        methods = [entrant.method for entrant in subject.entrants]
        methods = [*filter(None, dict.fromkeys(methods + [c.method for c in subject.extras]))]
        return {
            "datasets": [subject.graph.name],
            "readings": [*map(storage.spelled, subject.readings)],
            "methods": methods,
            "cores": core_counts(),
            "foreign": [method for method in methods if split(method)[0] not in ALGORITHMS],
            "libraries": [*filter(None, (resolve(method).library for method in methods))],
            "stored": subject.stored and str(subject.stored),
            "time_limit": self._run.time_limit * (10 if subject.once else 1),
        }

    def _sheet(self, subject: Subject) -> Sheet:
        graph = subject.graph._replace(place=len(self._sheets))
        record = Record(self._run, graph, subject.reading, subject.entrants)
        for method, why in subject.refusals.items():
            record.failures[Case(method, subject.reading)] = Failure(UNSUPPORTED, why)
        # Other content, or another set of methods, is another file: neither replaces this one.
        asked = graph.name, graph.fingerprint, storage.spelled(record.reading), record.methods
        digest = hashlib.sha256((repr(asked) + graph.part).encode()).hexdigest()[:8]
        name = (
            f"{(self._run.commit or self._run.source)[:8]}-{provenance.slug(graph.name)}-{digest}"
        )
        if name not in self._sheets:
            self._sheets[name] = Sheet(self._drafts / f"{name}.json", record)
        return self._sheets[name]

    def _store(self, sheet: Sheet) -> None:
        """An unfinished record is stored only where it replaces nothing."""
        sheet.save()
        machine, record = self._run.machine, sheet.record
        home = storage.folder(self._out) / machine.machine
        described = json.dumps(machine._asdict() | {"version": 1}, indent=1)
        write_text(home / "machine.json", described + "\n")
        if record.complete or (record.machine, record.name) not in self._stored:
            sheet.save(home / sheet.path.name)

    def _list_benchmarks(self, asv: Session) -> None:
        """Keep asv's index of suites, with every parameter that any graph was run with."""
        path = storage.folder(self._out) / "benchmarks.json"
        known = json.loads(path.read_bytes()) if path.exists() else {}
        for name, benchmark in asv.benchmarks.items():
            before = known.get(name, benchmark)["params"]
            both = zip(before, benchmark["params"], strict=True)
            known[name] = benchmark | {"params": [list(dict.fromkeys(a + b)) for a, b in both]}
        write_text(path, json.dumps(known | {"version": 2}, indent=1, sort_keys=True) + "\n")
