"""Ctrl-C, and threads that fail."""

import itertools
import random
import signal
import sys
import threading
import time
from contextlib import contextmanager, suppress
from traceback import walk_stack

import numpy as np
import pytest
import tqdm  # noqa: F401  so that the painter does not wait for it

import dsdbench
from dsdbench import progress
from dsdbench.bench.shapes import shape
from dsdbench.kernels import board, team, threads
from dsdbench.kernels.intrinsics import fetch_add
from dsdbench.kernels.jit import step
from dsdbench.kernels.team import alone, poll
from helpers import answer, skewed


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
    assert is_free()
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
    assert is_free()


def is_free():
    """Whether no call has the board, and no helper is inside a loop."""
    shared = team._helpers.board
    return not shared[board._TAKEN] and not shared[board._STATE] & board._OPEN


@step
def visit(first, last, visits, fatal):
    for i in range(first, last):
        visits[i] += 1
        if i == fatal:
            raise ValueError
    return last - first, (first + last - 1) * (last - first) // 2


@pytest.mark.parametrize("size", [1, 2, 5, 64])
def test_a_loop_visits_every_item_once(size):
    for count in (0, 1, 2, 63, 1000, 100_001):
        visits, members = np.zeros(count, np.int64), team.team_for(size, 10**9)
        sums = team.run(members, visit, count, 10**6, visits, -1)
        assert sums == (count, sum(range(count))) and (visits == 1).all()


@pytest.mark.parametrize("fatal", [0, 99_999])
def test_a_body_that_fails_releases_the_board(fatal):
    with pytest.raises(RuntimeError, match="parallel loop"):
        team.run(team.team_for(3, 10**9), visit, 10**5, 10**6, np.zeros(10**5, np.int64), fatal)
    assert is_free()


@step
def meet(first, last, members, arrived, wanted):
    """It ends only if so many threads are inside at once, or by an interrupt."""
    own = alone(members)
    fetch_add(arrived, 0, 1)
    while fetch_add(arrived, 0, 0) < wanted:
        poll(own, 64)


def gather(size, wanted):
    members, arrived = team.team_for(size, 10**9), np.zeros(1, np.int64)
    team.run(members, meet, size, 10**9, members, arrived, wanted)
    return arrived[0]


def test_every_helper_comes_even_after_sleeping_and_idles_for_free():
    gather(1, 1)
    for _ in range(2):
        with interrupt_after(60):
            assert gather(5, 5) == 5
        time.sleep(0.5)
    began = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - began < 0.1  # spinning would take all of it


def test_helpers_in_an_endless_task_hear_the_interrupt():
    gather(3, 1)
    with pytest.raises(KeyboardInterrupt), interrupt_after(0.2):
        gather(3, 4)
    assert is_free()
    with interrupt_after(60):
        assert gather(3, 3) == 3


def test_a_loop_needs_no_helper(monkeypatch):
    monkeypatch.setattr(team, "_helpers", team._Helpers())
    monkeypatch.setattr(team, "start_new_thread", lambda *_: None)
    visits = np.zeros(10**5, np.int64)
    assert team.run(team.team_for(4, 10**9), visit, 10**5, 10**6, visits, -1)[0] == visits.sum()


def test_a_thread_that_fails_releases_the_others():
    stop = threading.Event()
    with pytest.raises(ZeroDivisionError):
        threads.together(3, lambda me: 1 / 0 if me == 1 else stop.wait(), stop.set)
    assert not threads_at_work()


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
