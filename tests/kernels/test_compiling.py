"""Machine code that was built ahead, and Numba's JIT where there is none."""

import os
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import dsdbench
from dsdbench.algorithms import exact
from dsdbench.building import linking, signatures
from dsdbench.engine.answer import Answer
from dsdbench.errors import WrongAnswer
from dsdbench.kernels import board, compiler, jit, library

OFFSET = 1
WHOLE, REAL = np.arange(4), np.arange(4) / 2


@jit.inline
def shifted(value):
    return value + OFFSET


def last_plus_one(values):
    return shifted(values[3])


def test_a_constant_of_a_step_is_in_the_key(monkeypatch):
    before = library.key(last_plus_one, (WHOLE,))
    assert before != library.key(last_plus_one, (REAL,))
    monkeypatch.setitem(globals(), "OFFSET", 2)
    assert before != library.key(last_plus_one, (WHOLE,))


class Pair(NamedTuple):
    first: object
    second: object


def test_arguments_share_machine_code_just_if_numba_types_them_alike():
    table = np.zeros((4, 4))
    values = [1, 1 << 63, np.int64(1), np.int32(1), np.uint64(1), 1.0, np.float64(1), True, None]
    values += [np.True_, WHOLE, WHOLE[1:], WHOLE[::2], WHOLE.astype("u8"), jit.frozen(WHOLE), REAL]
    values += [table, table.T, table[:, ::2], table[:1], np.zeros(1, "i4,i4"), np.zeros(1, "i8,i4")]
    values += [(1, 2), (1, 2.0), Pair(1, 2), Pair(WHOLE, None), Pair(None, WHOLE), ((1,), 2)]
    for a, b in combinations(values, 2):
        alike = compiler.type_of(a) == compiler.type_of(b)
        assert (library._type_of(a) == library._type_of(b)) == alike, (a, b)
        assert alike or jit._kinds((a,)) != jit._kinds((b,)), (a, b)


def test_each_signature_is_that_of_its_example():
    assert [
        library.signature(*signatures.example(x)) for x in signatures.listed()
    ] == signatures.listed()


UNBUILT = """
from dsdbench.kernels import library
library.places = lambda users=[*library.places()][1:]: users
"""


def python(code, **variables):
    """Without any library or cache of the user's."""
    code = UNBUILT + code
    own = {"XDG_CACHE_HOME": os.path.abspath("home"), "NUMBA_CACHE_DIR": "kernels"}
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | own | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done


A_KERNEL = """
import numpy as np
from dsdbench.graph import labels
labels.translate(pairs := np.zeros(5000, np.uint64), np.ones(1, np.uint32))
print(np.count_nonzero(pairs))
"""


BUILD = """
from dsdbench.building import linking
from dsdbench.kernels import library
linking.listed = lambda own=linking.listed: [x for x in own() if ":_translate " in x]
(path := [*library.places()][-1]).parent.mkdir(parents=True)
linking.build(path, path.parent)
"""
NUMBA = "import sys; print('numba' in sys.modules)"


@pytest.mark.skipif(not linking.linker(), reason="no linker")
def test_a_built_kernel_needs_no_numba_on_any_processor():
    python(BUILD)
    old = "from dsdbench.kernels import library as x\nx._opened([*x.places()][-1]).has_avx2 = int"
    for first in ("", old):
        done = python(first + A_KERNEL + NUMBA)
        assert (done.stdout.split(), done.stderr) == (["5000", "False"], "")


def test_the_fallback_says_that_it_compiles_and_survives_a_damaged_cache():
    assert ["compiling" in python(A_KERNEL).stderr for _ in range(2)] == [True, False]
    for path in Path("kernels").rglob("*.nb?"):
        path.write_bytes(b"cut")
    assert python(A_KERNEL).stdout == "5000\n"


def test_ctrl_c_while_numba_is_imported():
    interrupted = """
import os, signal, sys, numpy as np
from dsdbench.graph import labels
signal.signal(signal.SIGINT, signal.default_int_handler)
def hook(event, args):
    if event == "import" and args[0] == "numba.core.dispatcher":
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(hook)
try:
    labels.translate(np.zeros(5000, np.uint64), np.ones(1, np.uint32))
except KeyboardInterrupt:
    print("interrupted")
"""
    assert python(interrupted + A_KERNEL).stdout.split() == ["interrupted", "5000"]


def test_a_kernel_is_pickled_by_its_name():
    assert pickle.loads(pickle.dumps(board.serve)) is board.serve


def test_a_fork_while_another_thread_compiles():
    code = """
import os, signal, threading, numpy as np
from numba.core import event
from dsdbench.graph import labels
begun = threading.Event()
class Listener(event.Listener):
    def on_start(self, _): begun.set()
    def on_end(self, _): pass
event.register("numba:compile", Listener())
threading.Thread(target=labels.renumber, args=(np.ones(5000, np.uint32), 1)).start()
assert begun.wait(60)
if not (child := os.fork()):
    signal.alarm(120)
    labels.translate(np.zeros(5000, np.uint64), np.zeros(1, np.uint32))
    os._exit(7)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    assert python(code).stdout == "7\n"


def test_an_impossible_answer_is_not_called_optimal(monkeypatch, cli):
    nothing = Answer(np.arange(2), Fraction(1, 2), Fraction(1, 2))
    monkeypatch.setattr(exact, "exact", lambda *_: nothing)
    with pytest.raises(WrongAnswer, match="39/17 exists"):
        dsdbench.densest_subgraph(dsdbench.load_dataset("karate"))
    assert cli("solve", "karate")[:2] == (1, "")
