"""The process that compiles beside a command."""

import subprocess
import sys

import psutil
import pytest

from dsdbench.cli import ahead
from dsdbench.question import Question
from dsdbench.readers.hints import Hints

REHEARSAL = """
from dsdbench.cli.ahead import *
from dsdbench.cli import ahead
ahead._REHEARSAL = 5  # for a busy machine
print(*(kernel.__name__ for kernel, _ in ahead._rehearsed({}).values()))
"""


@pytest.mark.parametrize(
    ("plan", "first", "later"),
    [
        ("Question.of(), Hints(), 'densest'", "_passes", "_push_relabel"),
        ("Question.of(max_size=9), Hints(), 'groups'", "_sort", "_passes"),  # it is cut short
        ("Question.of(), Hints(), 'levels'", "_relax", "_decompose"),
        ("Question.of(), Hints(weight='weight'), 'timeline'", "_windows", "_windows"),
    ],
)
def test_a_rehearsal_meets_the_large_kernels_and_compiles_none(
    plan, first, later, monkeypatch, tmp_path
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    command = [sys.executable, "-c", REHEARSAL.format(plan)]
    names = subprocess.check_output(command, text=True, timeout=100).split()
    assert names.index(first) <= names.index(later)
    assert not (tmp_path / "numba").exists()


def test_no_helper_outlives_its_command(monkeypatch):
    from dsdbench.engine.cuts import _push_relabel

    monkeypatch.setattr(ahead, "available_cores", lambda: 2)
    monkeypatch.setattr(ahead.cache, "unsaved", [])
    before = {*psutil.Process().children()}
    with ahead.helped(Question.of(threads=2), Hints(), "densest"):
        ahead.jit._watchers[0](_push_relabel, (), False)
        (helper,) = {*psutil.Process().children()} - before
    assert not helper.is_running() and not ahead.jit._watchers
