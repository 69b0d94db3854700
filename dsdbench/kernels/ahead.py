"""Compiling in a second process, on a first run, while this one compiles what it needs sooner.

Numba compiles on one thread. The two processes meet in its cache, so if the second fails or is
never started, nothing is lost but time.
"""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from numba.core.compiler_lock import global_compiler_lock

from dsdbench.kernels import jit

_running: dict[Path, subprocess.Popen[bytes]] = {}  # by the file that says it was started
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_running.clear)


def start(module: str, *args: str) -> None:
    """Run a module that compiles kernels, unless it has been run for this cache."""
    # In a program that embeds Python, the executable may be that program.
    if not jit.CACHE or not Path(sys.executable or "").name.lower().startswith("python"):
        return
    mark = Path(jit.CACHE, "-".join([module, *args, sys.implementation.cache_tag]))
    settings = {"NUMBA_CACHE_DIR": str(mark.parent.parent), "PYTHONPATH": os.pathsep.join(sys.path)}
    with suppress(OSError):
        mark.touch(exist_ok=False)
        _running[mark] = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *args],
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )


def wait() -> None:
    """Until all that was started is in the cache."""
    for mark, process in list(_running.items()):
        with global_compiler_lock:  # which stops our clock, as compiling does
            process.wait()
        _running.pop(mark, None)


@atexit.register
def _abandon() -> None:
    for mark, process in _running.items():
        if process.poll() is None:
            process.kill()
            process.wait()
            with suppress(OSError):
                mark.unlink()
