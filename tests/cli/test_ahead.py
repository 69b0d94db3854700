"""The process that compiles beside a command."""

import subprocess
import sys

import psutil

from dsdbench.cli import ahead
from dsdbench.question import Question
from dsdbench.readers.hints import Hints

REHEARSAL = """
from dsdbench.cli.ahead import *
from dsdbench.cli.ahead import _rehearsed
print(*(kernel.__name__ for kernel, _ in _rehearsed(Question.of(), Hints(), False)))
"""


def test_a_rehearsal_meets_the_large_kernels_and_compiles_none(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    names = subprocess.check_output([sys.executable, "-c", REHEARSAL], text=True).split()
    assert names.index("_passes") < names.index("_push_relabel")
    assert not (tmp_path / "numba").exists()


def test_no_helper_outlives_its_command(monkeypatch):
    from dsdbench.engine.cuts import _push_relabel

    monkeypatch.setattr(ahead, "available_cores", lambda: 2)
    monkeypatch.setattr(ahead.cache, "unsaved", [])
    before = {*psutil.Process().children()}
    with ahead.helped(Question.of(threads=2), Hints(), False):
        ahead.jit.WATCHERS[0](_push_relabel, (), False)
        (helper,) = {*psutil.Process().children()} - before
    assert not helper.is_running() and not ahead.jit.WATCHERS
