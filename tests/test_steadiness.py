"""Ctrl-C, threads that fail, and a kernel cache that cannot be written."""

import itertools
import os
import random
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from traceback import walk_stack

import numpy as np
import pytest
import tqdm  # noqa: F401  so that the painter does not wait for it
from test_algorithms import answer, skewed

import dsdbench
from dsdbench import progress
from dsdbench.bench.shapes import shape
from dsdbench.engine import passes
from dsdbench.kernels import team, threads


@contextmanager
def interrupt_after(seconds):
    """An alarm that does what Ctrl-C does. Yields the frames in which it rang."""
    frames = []

    def ring(_, frame):
        frames.append(frame.f_code.co_name)
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield frames
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def threads_at_work(patience=500):
    """Those of ours that are inside a job, once any that was told to stop has had its chance."""
    for _ in range(patience):
        callers = (list(walk_stack(frame))[1:] for frame in sys._current_frames().values())
        serving = threads._serve.__code__
        if not (
            busy := [frame for stack in callers for frame, _ in stack if frame.f_code is serving]
        ):
            break
        time.sleep(0.01)
    return busy


CALLS = {
    "bahmani": lambda graph: answer(dsdbench.densest_subgraph(graph, "bahmani", threads=2)),
    "exact": lambda graph: answer(dsdbench.densest_subgraph(graph, threads=2)),
    "decompose": lambda graph: dict(dsdbench.decompose(graph, threads=3)),
}


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", CALLS)
def test_an_interrupt_at_any_moment_strands_no_thread(eager, name):
    graph, rng = dsdbench.as_graph(skewed(4, 1000, 12_000)), random.Random(0)
    expected, rang = CALLS[name](graph), []
    for _ in range(300):
        with suppress(KeyboardInterrupt), interrupt_after(rng.uniform(1e-5, 2e-3)) as frames:
            CALLS[name](graph)
        rang += frames
    assert rang
    assert not threads_at_work()
    assert CALLS[name](graph) == expected


def interrupted_at_line(number, call):
    """Whether the call got as far as that line, counting those of all Python that it runs."""
    lines, before = itertools.count(), sys.gettrace()

    def trace(frame, event, _):
        if event == "line" and next(lines) == number:
            raise KeyboardInterrupt
        return trace

    try:
        sys.settrace(trace)
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


def test_an_interrupt_while_a_thread_starts_is_still_an_interrupt(monkeypatch):
    for line in itertools.count():
        monkeypatch.setattr(threads, "_idle", [])
        if not interrupted_at_line(line, lambda: threads.together(2, str)):
            break
    assert line > 10
    assert not threads_at_work()


def test_a_thread_inside_a_job_is_seen_at_work():
    gate = threading.Barrier(2)

    def job(me):
        gate.wait()
        seen = me or threads_at_work(patience=1)
        gate.wait()
        return seen

    assert threads.together(2, job)


@pytest.mark.parametrize("count", [1, 2])
def test_a_kernel_that_would_run_for_days_hears_the_interrupt(eager, count):
    from dsdbench.algorithms import fista

    graph = shape("grid", 20_000)
    dsdbench.densest_subgraph(graph, "fista")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fista, "_BATCH", 10**18)
        patch.setattr("dsdbench.options.MAX_ITERATIONS", 10**12)
        with pytest.raises(KeyboardInterrupt), interrupt_after(0.2):
            dsdbench.densest_subgraph(graph, "fista", iterations=10**10, threads=count)
    assert not threads_at_work()


@pytest.mark.parametrize("failing", [0, 1])
def test_a_member_that_fails_releases_its_team(eager, monkeypatch, failing):
    graph, kernel = dsdbench.as_graph(skewed(4, 1000, 12_000)), passes._passes

    def flawed(member, *args):
        if member.me == failing:
            raise MemoryError
        return kernel(member, *args)

    monkeypatch.setattr(passes, "_passes", flawed)
    with pytest.raises(MemoryError):
        dsdbench.densest_subgraph(graph, "bahmani", threads=3)
    assert not threads_at_work()


def test_a_sweep_over_cores_runs_exactly_that_many_threads(monkeypatch):
    sizes, run = set(), team.run
    monkeypatch.setattr(team, "run", lambda size, *args: sizes.add(size) or run(size, *args))
    graph = dsdbench.load_dataset("les-miserables")
    for insist, expected in ((False, {1}), (True, {3})):
        sizes.clear()
        monkeypatch.setattr(threads, "INSIST", insist)
        for name in ("bahmani", "cbds", "exact"):
            dsdbench.densest_subgraph(graph, name, threads=3)
        assert sizes == expected


def test_kernels_are_never_cached_beside_the_source():
    Path("file").touch()
    code = (
        "from dsdbench.kernels import bitmap; import numpy as np;"
        "print(bitmap.ranks(np.ones(2, np.uint64))[1], bitmap._ranks.stats.cache_path)"
    )
    variables = os.environ | {"NUMBA_CACHE_DIR": "file/below"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=variables, capture_output=True, text=True
    )
    assert done.stdout == "2 None\n"
    assert done.stderr.count("cannot be written") == 1


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_progress_only_on_a_terminal(capsys, monkeypatch, terminal):
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda _: terminal, raising=False)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "_REDRAW", 0.01)
    report = progress.report
    monkeypatch.setattr(progress, "report", lambda *counts: report(*counts) or time.sleep(0.15))
    dsdbench.decompose(np.random.default_rng(0).integers(3000, size=(60_000, 2)))
    drawn = capsys.readouterr().err
    assert ("decomposing" in drawn, "%|" in drawn) == (terminal, terminal)
