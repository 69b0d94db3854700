"""Our own contestants: every algorithm, and our entries for the other problems."""

import sys
import tempfile
from functools import partial
from typing import Any

import dsdbench
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench.contestants import process
from dsdbench.bench.contestants.handover import FileLayout, edge_file, table
from dsdbench.bench.contestants.libraries import BACKEND, check_iterations
from dsdbench.bench.contestants.protocol import QUESTIONS, Call, Contestant, Feature, Job, each
from dsdbench.options import check_epsilon
from dsdbench.question import OBJECTIVES

_CHECKS: dict[str | None, Any] = {"epsilon": check_epsilon, "iterations": check_iterations}
_COUNTED = frozenset({Feature.LOOPS, Feature.REPEATS})
_WEIGHTED = frozenset({Feature.WEIGHTS, Feature.COSTS})
_ours = partial(Contestant, threaded=True, ours=True, compiles=True)


def _algorithm(name: str) -> Contestant:
    algorithm, takes = ALGORITHMS[name], set(_COUNTED)
    check = _CHECKS.get(algorithm.option)

    def prepare(job: Job) -> Call:
        options = {str(algorithm.option): check(job.option)} if check and job.option else {}
        options |= job.asked
        run = partial(dsdbench.densest_subgraph, job.graph, name, threads=job.threads, **options)
        return Call(run, lambda result: result)

    if algorithm.weighted:
        takes |= _WEIGHTED
    if name in OBJECTIVES["directed"].algorithms:
        takes.add(Feature.DIRECTION)
    if name in OBJECTIVES["hyperedges"].algorithms:
        takes.add(Feature.HYPEREDGES)
    answers = frozenset(QUESTIONS if name == "exact" else ()) - {"size"}
    sweep = check and each(check)
    return _ours(
        prepare, threaded=algorithm.parallel, takes=frozenset(takes), sweep=sweep, answers=answers
    )


def _cores(job: Job) -> Call:
    return Call(partial(dsdbench.core_numbers, job.graph, job.threads))


def _decompose(job: Job) -> Call:
    run = partial(dsdbench.decompose, job.graph, threads=job.threads)
    return Call(run, lambda found: float(found._levels.values[0]))


def _reader(names: bool = False, frame: bool = False) -> Contestant:
    def prepare(job: Job) -> Call:
        layout = FileLayout(shuffled=True, names=names)
        weight = "weight" if job.graph.weighted else None
        source = table(job.graph, layout).to_pandas() if frame else edge_file(job, layout)
        run = partial(dsdbench.as_graph, source, threads=job.threads, weight=weight)
        return Call(run, lambda graph: float(graph.num_edges))

    return _ours(prepare, "read", takes=frozenset({Feature.WEIGHTS}))


def _command(first: bool) -> Contestant:
    """All of `dsdbench solve`. A first run has no compiled kernels."""

    def prepare(job: Job) -> Call:
        path, runs = edge_file(job, FileLayout()), list[process.Ended]()

        def run() -> None:
            cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=job.folder)} if first else {}
            command = [sys.executable, "-m", "dsdbench", "solve", str(path)]
            runs.append(process.run(command, cache, path, False))

        return Call(
            run, clock=lambda: sum(x.seconds for x in runs), peak_bytes=lambda: runs[-1].peak_bytes
        )

    return _ours(prepare, "start", threaded=False, compiles=not first)


OURS = {name: _algorithm(name) for name in ALGORITHMS} | {
    "backend": BACKEND,
    "core-numbers": _ours(_cores, "cores", takes=_COUNTED),
    "decompose": _ours(_decompose, "decompose", takes=_COUNTED | _WEIGHTED),
    "read": _reader(),
    "read-names": _reader(names=True),
    "read-frame": _reader(frame=True),
    "read-frame-names": _reader(names=True, frame=True),
    "first-run": _command(first=True),
    "later-run": _command(first=False),
}
