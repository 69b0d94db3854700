"""A race: every method on every number of cores, a graph at a time, by one loop.

The jobs of a graph take turns, round after round, so that the machine's noise falls on all alike.
A graph's record is stored once it is complete. So an interrupted race damages nothing, and the next
run of the same code takes it up at that graph.
"""

import json
import logging
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from operator import attrgetter
from pathlib import Path
from typing import Any

from dsdbench.api import densest_subgraph
from dsdbench.bench import provenance, storage
from dsdbench.bench.contestants.protocol import Job, features
from dsdbench.bench.contestants.registry import resolve, split
from dsdbench.bench.problems import PROBLEMS, score
from dsdbench.bench.records import UNSUPPORTED, About, Case, Failure, Kind, Measured, Record
from dsdbench.bench.worker import Turn, Worker
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.graph.csr import Graph
from dsdbench.kernels import interpreter
from dsdbench.limits import available_cores
from dsdbench.options import Reading

log = logging.getLogger("dsdbench")

ROUNDS = 5
_LONG = 10  # seconds; noise averages out within such a call, so one sample will do
_SAME = attrgetter("source", "machine", "libraries", "experiment", "time_limit")


def core_counts() -> list[int]:
    most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


class Race:
    def __init__(self, kind: Kind, out: Path, fresh: bool, time_limit: float) -> None:
        interpreter.allowance = 0  # it is the machine code that races
        self._out, self._mark = out, out / "results/.unfinished/run.json"
        if any(record.run.experiment != kind for record in storage.read_all(out)):
            raise InputError(f"{out} holds the results of another command: choose another --out")
        self._began, self._run = time.monotonic(), provenance.this_run(kind, time_limit)
        self._places: dict[tuple[str, str], int] = {}
        if self._mark.exists() and not fresh:
            before = storage.run_of(json.loads(self._mark.read_bytes()))
            if _SAME(before) == _SAME(self._run):
                log.info("resuming the run of %s (--fresh starts again)", before.run)
                self._run = before
        write_text(self._mark, json.dumps(storage.to_json(self._run)))

    def record(self, about: About, graph: Graph, methods: Sequence[str]) -> Record:
        """A record with nothing measured yet."""
        place = self._places.setdefault((about.part, about.name), len(self._places))
        mark, has = provenance.fingerprint(graph), sorted(features(graph))
        about = about._replace(fingerprint=mark, place=place, features=has)
        record = Record(self._run, about, Reading(graph.loops, graph.repeats))
        for method in methods:
            record.enter(method, (contestant := resolve(method)).problem, contestant.ours)
        count(record, graph)
        return record

    def measure(self, record: Record, graph: Graph) -> Record:
        """Time a record's methods and store it, unless this run has done that already."""
        path = storage.path_of(self._out, record)
        if path.exists() and (stored := storage.read(path)) and stored.run.run == record.run.run:
            return stored
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        log.info("[%d:%02d] %s: timing", minutes, seconds, record.label)
        if any(PROBLEMS[entrant.task].scored for entrant in record.entrants):
            answer(record, graph, "exact")  # which also leaves the kernels loaded for the workers
        with ExitStack() as stack:
            folder, workers = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
            for method, cores in self._jobs(record, graph):
                if method not in workers:
                    job = Job(graph, cores, split(method)[1], folder, record.graph.asked or {})
                    worker = Worker(method, job, record.run.time_limit)
                    workers[method] = stack.enter_context(closing(worker))
                _note(record, method, cores, workers[method].turn(cores))
        record.complete = True
        storage.write(self._out, record)
        return record

    def finish(self) -> None:
        shutil.rmtree(self._mark.parent)

    def _jobs(self, record: Record, graph: Graph) -> Iterator[tuple[str, int]]:
        """A method and a number of cores for each turn."""
        jobs = []
        for method in record.methods:
            if why := (contestant := resolve(method)).refusal(graph, record.graph.asked or {}):
                record.failures[Case(method, record.reading)] = Failure(UNSUPPORTED, why)
            jobs += [(method, cores) for cores in (core_counts() if contestant.threaded else [1])]
        for _ in range(ROUNDS):
            yield from (job for job in jobs if not record.failure(job[0]))
            if record.run.experiment is Kind.RACE:
                _keep_each_peers_best(record)
            times = {(m, x.cores): x.value for m in record.methods for x in record.times(m)}
            jobs = [job for job in jobs if times.get(job, _LONG) < _LONG]


def count(record: Record, graph: Graph) -> None:
    """Note a graph's size, under whatever reading it has."""
    case = Case("", Reading(graph.loops, graph.repeats))
    record.set("vertices", case, 0, graph.num_vertices)
    record.set("edges", case, 0, float(graph.num_edges))


def answer(record: Record, graph: Graph, method: str) -> None:
    """Note the answer of one of our algorithms, untimed. The paper's tables need only that."""
    name, epsilon = split(method)
    asked: dict[str, Any] = record.graph.asked or {}
    result = densest_subgraph(graph, name, epsilon=epsilon or None, **asked)
    record.scores[Case(method, Reading(graph.loops, graph.repeats))] = score(
        "densest", graph, result, asked
    )


def _note(record: Record, method: str, cores: int, turn: Turn | Failure) -> None:
    case = Case(method, record.reading)
    if isinstance(turn, Failure):
        record.failures[case] = turn
        log.warning("%s on %s: %s: %s", method, record.label, *turn)
        return
    record.scores.setdefault(case, turn.score)
    record.add("time_solve", case, cores, turn.seconds)
    if not (contestant := resolve(method)).external:
        record.set("peakmem_solve", case, cores, turn.peak_bytes)
    if contestant.ours and contestant.problem != "read" and cores > 1:
        record.add("serial_seconds", case, cores, turn.serial_seconds)


def _keep_each_peers_best(record: Record) -> None:
    """In a preset, a peer goes on only with the option and the cores that suit it best."""
    for peer in {split(entrant.method)[0] for entrant in record.entrants if not entrant.ours}:
        methods = [m for m in record.methods if split(m)[0] == peer and record.times(m)]
        if methods:
            row, best = min(((x, m) for m in methods for x in record.times(m)), key=_seconds)
            record.numbers["time_solve", Case(best, record.reading)] = [row]
            for method in set(methods) - {best}:
                record.withdraw(method)


def _seconds(timed: tuple[Measured, str]) -> float:
    return timed[0].value
