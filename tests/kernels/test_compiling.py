"""Nothing that happens to the cache of kernels changes an answer or fails a call."""

import errno
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest
from hypothesis import given, settings

import dsdbench
from dsdbench.algorithms import exact
from dsdbench.engine.answer import Answer
from dsdbench.errors import WrongAnswer
from dsdbench.kernels import board, cache, compiler, interpreter, jit, loader
from helpers import DATA, both, check_algorithms, exact_costs, exact_rows, proven, readings

OFFSET = 1
WHOLE, REAL = np.arange(4), np.arange(4) / 2
PAYMENTS = "payer,payee,amount\nAna,Bo,120\nBo,Cy,90\nCy,Ana,150\nDev,Emi,40\nCy,Dev,5\n"


@jit.inline
def shifted(value):
    return value + OFFSET


def last_plus_one(values):
    return shifted(values[3])


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "numba"))
    monkeypatch.setattr(cache, "unsaved", [])
    monkeypatch.setattr(jit, "KERNELS", [])
    return cache.folder()


def as_a_new_process():
    """Call a fresh kernel with two types, and count how many it had to compile."""
    kernel = jit.kernel(last_plus_one)
    misses = []
    with jit.watched(lambda *miss: misses.append(miss)):
        assert (kernel(WHOLE), kernel(REAL)) == (4, 2.5)
    return len(misses)


def swap(a, b):
    first, second = a.read_bytes(), b.read_bytes()
    a.write_bytes(second)
    b.write_bytes(first)


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


DAMAGE = {
    "swapped": (swap, 2),
    "emptied": (lambda a, _: a.write_bytes(b""), 1),
    "cut": (lambda a, _: a.write_bytes(a.read_bytes()[:-100]), 1),
    "flipped": (lambda a, _: flip(a), 1),
    "deleted": (lambda a, _: a.unlink(), 1),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_a_miss_and_is_mended(folder, damage):
    assert [as_a_new_process(), as_a_new_process()] == [2, 0]
    harm, misses = DAMAGE[damage]
    harm(*folder.iterdir())
    assert [as_a_new_process(), as_a_new_process()] == [misses, 0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("llvmlite.__version__", "0.0"),
        ("numba.config.BOUNDSCHECK", 1),
        ("dsdbench.kernels.loader.processor", lambda: ("another",)),
    ],
)
def test_code_from_another_compiler_is_not_used(folder, monkeypatch, name, value):
    monkeypatch.setattr(cache, "_toolchain", cache._toolchain.__wrapped__)
    with monkeypatch.context() as patch:
        patch.setattr(name, value)
        as_a_new_process()
    assert as_a_new_process() == 2


def test_code_from_another_numba_is_not_used(folder, monkeypatch, tmp_path):
    as_a_new_process()
    (tmp_path / "_version.py").write_text("0.0")
    monkeypatch.setattr(cache, "_toolchain", cache._toolchain.__wrapped__)
    monkeypatch.setattr(loader, "numba_folder", lambda: tmp_path)
    assert as_a_new_process() == 2


def test_a_constant_of_a_step_is_in_the_key(folder, monkeypatch):
    jit.kernel(last_plus_one)(WHOLE)
    assert cache.load(last_plus_one, cache.types_of((WHOLE,)))(WHOLE) == 4
    monkeypatch.setitem(globals(), "OFFSET", 2)
    assert not cache.load(last_plus_one, cache.types_of((WHOLE,)))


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
        alike = compiler._type_of(a) == compiler._type_of(b)
        assert (cache.types_of(a) == cache.types_of(b)) == alike, (a, b)
        assert alike or jit._kinds((a,)) != jit._kinds((b,)), (a, b)


@pytest.mark.parametrize(
    "lack", [{"needs": ["no_such_function"]}, {"entry": "no_such_entry"}, None], ids=str
)
def test_numba_loads_what_the_loader_cannot(folder, monkeypatch, lack):
    whole, unpickled, loads = compiler.machine_code, compiler.unpickled, []
    monkeypatch.setattr(compiler, "machine_code", lambda x: lack and whole(x)._replace(**lack))
    monkeypatch.setattr(compiler, "unpickled", lambda x: loads.append(x) or unpickled(x))
    assert [as_a_new_process(), as_a_new_process(), len(loads)] == [2, 0, 2]


def full_disk(_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_full_disk_costs_one_warning(folder, monkeypatch, caplog):
    monkeypatch.setattr(os, "fsync", full_disk)
    assert as_a_new_process() == 2
    assert caplog.text.count("No space left") == 1
    assert not [*folder.iterdir()]


def test_a_warm_cache_that_cannot_be_written_is_used(folder, monkeypatch, caplog):
    as_a_new_process()
    monkeypatch.setattr(cache, "atomic", full_disk)
    monkeypatch.setattr(Path, "mkdir", full_disk)
    assert (as_a_new_process(), caplog.text) == (0, "")


def test_an_internal_that_numba_renamed_only_costs_time(folder, monkeypatch):
    monkeypatch.setattr(compiler, "_TESTED", False)
    as_a_new_process()
    for name in ("_rebuild", "_reduce"):
        monkeypatch.delattr(f"numba.core.compiler.CompileResult.{name}")
    assert as_a_new_process() == 2


def python(code, **variables):
    """With the interpreter allowed, and a cache of its own."""
    variables = {"DSDBENCH_ALWAYS_COMPILE": "", "NUMBA_CACHE_DIR": "kernels"} | variables
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | variables,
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


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, Numba loads the kernels")
def test_a_later_run_needs_no_numba_and_leaves_it_usable():
    python(A_KERNEL)
    later = """
import sys
print([name for name in sys.modules if name.startswith("numba")])
import numba
labels.renumber(np.ones(5000, np.uint32), 1)
print(numba.njit(lambda x: x.sum())(pairs) > 0)
"""
    assert python(A_KERNEL + later).stdout.split() == ["5000", "[]", "True"]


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


def test_code_for_a_generic_processor_serves_any(folder, monkeypatch):
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    monkeypatch.setattr(numba.config, "CPU_FEATURES", "")
    as_a_new_process()
    monkeypatch.setattr(loader, "processor", lambda: ("another",))
    assert as_a_new_process() == 0


def test_a_kernel_is_pickled_by_its_name():
    assert pickle.loads(pickle.dumps(board.serve)) is board.serve


def test_another_numba_compiles_without_the_shortcuts():
    newer = "import numba, sys; numba.version_info = numba.version_info._replace(short=(9, 0))"
    done = python(newer + A_KERNEL + "print('dsdbench.kernels.shortcuts' in sys.modules)")
    assert done.stdout.split() == ["5000", "False"]


def test_a_user_without_a_home():
    homeless = "import os, pwd; del os.environ['HOME']; pwd.getpwuid = lambda uid: {}[uid]"
    done = python(homeless + A_KERNEL, NUMBA_CACHE_DIR="", XDG_CACHE_HOME="", HOME="")
    assert (done.stdout, os.listdir()) == ("5000\n", [])
    assert "no home folder" in done.stderr


def test_numbas_own_settings_are_left_alone():
    watch = """
import numba, pathlib, sys
sys.path.append(pathlib.Path("lib"))
class Frozen(type(numba.config)):
    def __setattr__(self, name, value): raise AssertionError(name)
numba.config.__class__ = Frozen
import dsdbench
print(dsdbench.densest_subgraph([(1, 2), (2, 3)], threads=2).density)
"""
    assert python(watch + A_KERNEL).stdout.split() == ["2/3", "5000"]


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
begun.wait()
if not (child := os.fork()):
    signal.alarm(120)
    labels.translate(np.zeros(5000, np.uint64), np.zeros(1, np.uint32))
    os._exit(7)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    assert python(code).stdout == "7\n"


SOLVES = """
from dsdbench.cli import main
for flags in ("--weight amount --top 2", "", "--directed"):
    assert main(["solve", "payments.csv", *flags.split()]) == 0
"""


@pytest.mark.parametrize("disabled", ["0", "1"])
def test_a_tiny_table_compiles_nothing(disabled):
    Path("payments.csv").write_text(PAYMENTS)
    done = python(SOLVES, NUMBA_DISABLE_JIT=disabled)
    assert all(density in done.stdout for density in ("120", "density    1,", "root of"))
    assert "compiling" not in done.stderr
    assert not Path("kernels").exists()


def test_what_is_compiled_is_named():
    Path("rows.txt").write_text("".join(f"{v} {v}\n" for v in range(3000)))
    done = python("from dsdbench.cli import main; main(['solve', 'rows.txt'])")
    assert "compiling the kernels that read a file" in done.stderr
    assert "solve it" not in done.stderr  # there are only loops


@pytest.fixture
def interpreted(monkeypatch):
    """Every kernel as Python, even if it is compiled already."""
    from dsdbench.algorithms import fista  # noqa: F401
    from dsdbench.objectives import direction, edges  # noqa: F401
    from dsdbench.readers import opening  # noqa: F401
    from dsdbench.search import groups  # noqa: F401

    def as_python(kernel):
        return lambda *args: interpreter.run(kernel.python, *args)

    for name, module in [*sys.modules.items()]:
        for key, value in [*vars(module).items()] if name.startswith("dsdbench.") else ():
            if any(value is kernel for kernel in jit.KERNELS):
                monkeypatch.setattr(module, key, as_python(value))
    from dsdbench.kernels import team

    monkeypatch.setattr(team, "_kernel_of", lambda body, own=team._kernel_of: as_python(own(body)))
    monkeypatch.setattr(interpreter, "allowance", 0)


@settings(max_examples=60)
@given(rows=exact_rows, reading=readings, costs=exact_costs)
def test_interpreted_kernels_against_brute_force(interpreted, rows, reading, costs):
    graph, brute = both(rows, reading, costs)
    check_algorithms(graph, brute, 2, 1)
    levels = dsdbench.decompose(graph)
    assert [(level.value, set(level.vertices)) for level in levels.levels] == brute.levels()
    assert proven(graph, levels).density == levels.levels[0].value


def contents(path):
    try:
        graph = dsdbench.read_graph(path)
    except dsdbench.InputError as error:
        return str(error)
    return graph.labels.tolist(), graph.offsets.tolist(), graph.neighbors.tolist(), graph.notes


def test_interpreted_readers_read_as_compiled_ones_do(request):
    paths = sorted(path for path in DATA.glob("inputs/*") if path.is_file())
    expected = [*map(contents, paths)]
    request.getfixturevalue("interpreted")
    assert [*map(contents, paths)] == expected


def test_an_impossible_answer_is_not_called_optimal(monkeypatch, cli):
    nothing = Answer(np.arange(2), Fraction(1, 2), Fraction(1, 2))
    monkeypatch.setattr(exact, "exact", lambda *_: nothing)
    with pytest.raises(WrongAnswer, match="39/17 exists"):
        dsdbench.densest_subgraph(dsdbench.load_dataset("karate"))
    assert cli("solve", "karate")[:2] == (1, "")


AHEAD = """
import dsdbench, numpy as np
from dsdbench.bench.shapes import log_normal, shape
from dsdbench.cli import compile
from dsdbench.kernels.jit import KERNELS
assert not any(map(compile.compile_family, compile._FAMILIES))
print("unused:", [kernel.__name__ for kernel in KERNELS if not kernel.loaded])
before = {kernel.__name__: len(kernel.loaded) for kernel in KERNELS}
for name in ("uniform random", "grid less a tenth", "ladder", "random tree", "close cliques"):
    for graph in (plain := shape(name, 100_000), log_normal(plain)):
        dsdbench.densest_subgraph(graph), dsdbench.decompose(graph), dsdbench.dense_groups(graph, 2)
    dsdbench.densest_subgraph(plain.to_networkx().to_directed(), "bahmani", directed=True)
print("late:", [k.__name__ for k in KERNELS if len(k.loaded) > before.get(k.__name__, 0)])
"""


def test_compile_says_when_nothing_can_be_saved(cli, monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", "file/below")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "file/below")
    status, _, err = cli("compile")
    assert (status, "file/below" in err) == (1, True)


def test_after_compile_no_kernel_is_new():
    shared = {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    assert python(AHEAD, **shared).stdout.splitlines()[-2:] == ["unused: []", "late: []"]
