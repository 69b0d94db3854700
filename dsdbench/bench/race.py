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
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from dsdbench.api import densest_subgraph
from dsdbench.bench import provenance, storage
from dsdbench.bench.contestants.protocol import Job, features
from dsdbench.bench.contestants.registry import resolve, split
from dsdbench.bench.gauges import watch_load
from dsdbench.bench.problems import PROBLEMS, score
from dsdbench.bench.records import (
    BUSY,
    ROUNDS,
    UNSUPPORTED,
    About,
    Case,
    Entrant,
    Experiment,
    Failure,
    Measured,
    Record,
)
from dsdbench.bench.worker import LONG, Turn, Worker
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.graph.csr import Graph
from dsdbench.limits import available_cores
from dsdbench.options import Reading

log = logging.getLogger("dsdbench")

_SAME = attrgetter(
    "source", "machine", "libraries", "experiment", "time_limit", "cores", "rounds", "baseline"
)
# A shared machine's speed jumps from one moment to the next, which only many turns even out. So
# where no peer would be left behind, calls of under so many seconds go on for so many rounds more.
_BRIEF, _MORE_ROUNDS = 0.005, 45


def core_counts() -> list[int]:
    most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


class Race:
    def __init__(
        self, kind: Experiment, out: Path, fresh: bool, time_limit: float, **chosen: Any
    ) -> None:
        """`chosen` are the `cores`, `rounds` and `baseline` of its `Run`."""
        self._out, self._mark = out, out / "results/.unfinished/run.json"
        if any(record.run.experiment != kind for record in storage.read_all(out)):
            raise InputError(f"{out} holds the results of another command: choose another --out")
        self._began = time.monotonic()
        self._run = provenance.this_run(kind, time_limit)._replace(**chosen)
        self._origin = cache(lambda name: provenance.origin(resolve(name).files()))
        self._places: dict[tuple[str, str], int] = {}
        if self._mark.exists() and not fresh:
            before = storage.run_of(json.loads(self._mark.read_bytes()))
            if _SAME(before) == _SAME(self._run):
                log.info("resuming the run of %s (--fresh starts again)", before.run)
                self._run = before
        write_text(self._mark, json.dumps(storage.to_json(self._run)))

    def record(self, about: About, graph: Graph, field: Mapping[str, str]) -> Record:
        """A record with nothing measured yet. `field` is from `line_up`."""
        place = self._places.setdefault((about.part, about.name), len(self._places))
        mark, has = provenance.fingerprint(graph), sorted(features(graph))
        about = about._replace(fingerprint=mark, place=place, features=has)
        record = Record(self._run, about, Reading(graph.loops, graph.repeats))
        for name, method in field.items():
            contestant, origin = resolve(method), self._origin(split(method)[0])
            entrant = Entrant(name, contestant.problem, contestant.ours, method, *origin)
            record.entrants.append(entrant._replace(run=self._run.run))
        count(record, graph)
        return record

    def measure(self, record: Record, graph: Graph, peers: Collection[str] = ()) -> Record:
        """Time a record's methods and store it, unless this run has done that already.

        Each of the `peers` goes on only with the option and the cores that suit it best.
        """
        path = storage.path_of(self._out, record)
        if path.exists() and (stored := storage.read(path)) and stored.run.run == record.run.run:
            before = {entrant._replace(busy=None) for entrant in stored.entrants}
            if before <= {*record.entrants} and {*record.methods} <= {*stored.methods, *peers}:
                return stored
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        log.info("[%d:%02d] %s: timing", minutes, seconds, record.label)
        if any(PROBLEMS[entrant.task].scored for entrant in record.entrants):
            answer(record, graph, "exact")  # which also leaves the kernels loaded for the workers
        busy = watch_load()
        with ExitStack() as stack:
            folder, workers = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
            for method, cores in self._jobs(record, graph, peers):
                if method not in workers:
                    code = record.entrant(method).code or method
                    job = Job(graph, cores, split(code)[1], folder, record.graph.asked or {})
                    worker = Worker(resolve(code), job, record.run.time_limit)
                    workers[method] = stack.enter_context(closing(worker))
                _note(record, method, cores, turn := workers[method].turn(cores))
                if isinstance(turn, Failure):  # a program that was killed would count as other work
                    busy = watch_load()
        load = round(busy(), 2)
        record.entrants = [entrant._replace(busy=load) for entrant in record.entrants]
        if load > BUSY:
            log.warning("%s: other work kept %.1f cores busy", record.label, load)
        record.complete = True
        storage.write(self._out, record)
        return record

    def finish(self) -> None:
        shutil.rmtree(self._mark.parent)

    def _jobs(
        self, record: Record, graph: Graph, peers: Collection[str]
    ) -> Iterator[tuple[str, int]]:
        """A method and a number of cores for each turn."""
        jobs, run = [], record.run
        for method in record.methods:
            contestant = resolve(record.entrant(method).code or method)
            if why := contestant.refusal(graph, record.graph.asked or {}):
                record.failures[Case(method, record.reading)] = Failure(UNSUPPORTED, why)
            counts = (run.cores or core_counts()) if contestant.threaded else [1]
            jobs += [(method, cores) for cores in counts]
        for _ in range(run.rounds or ROUNDS):
            yield from (job for job in jobs if not record.failure(job[0]))
            _keep_each_peers_best(record, peers)
            times = {(m, x.cores): x.value for m in record.methods for x in record.times(m)}
            jobs = [job for job in jobs if job in times and (run.rounds or times[job] < LONG)]
        if not run.rounds and all(entrant.ours for entrant in record.entrants):
            brief = {job[0] for job in jobs if times[job] < _BRIEF}
            for _ in range(_MORE_ROUNDS):
                yield from (job for job in jobs if job[0] in brief and not record.failure(job[0]))


def count(record: Record, graph: Graph) -> None:
    """Note a graph's size, under whatever reading it has."""
    case = Case("", Reading(graph.loops, graph.repeats))
    record.set("vertices", case, Measured(0, graph.num_vertices, []))
    record.set("edges", case, Measured(0, float(graph.num_edges), []))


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
    seconds, serial, scores, _ = map(list, zip(*turn.samples, strict=True))
    record.scores.setdefault(case, scores[0])
    record.add("time_solve", case, cores, seconds, scores)
    if turn.peak_bytes is not None:
        record.set("peak_bytes", case, Measured(cores, turn.peak_bytes, []))
    if (entrant := record.entrant(method)).ours and entrant.task != "read" and cores > 1:
        record.add("serial_seconds", case, cores, serial)


def _keep_each_peers_best(record: Record, peers: Collection[str]) -> None:
    for peer in {split(method)[0] for method in peers}:
        methods = [m for m in record.methods if m in peers and split(m)[0] == peer]
        methods = [*filter(record.times, methods)]
        if methods:
            row, best = min(((x, m) for m in methods for x in record.times(m)), key=_seconds)
            record.numbers["time_solve", Case(best, record.reading)] = [row]
            for method in set(methods) - {best}:
                record.withdraw(method)


def _seconds(timed: tuple[Measured, str]) -> float:
    return timed[0].value
