"""All kernels in one library: compiled on every core, and linked by the system's `cc`."""

import ctypes
import os
import platform
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from dsdbench.building.signatures import example, listed
from dsdbench.kernels import library
from dsdbench.limits import available_cores

_X86 = platform.machine().lower() in ("x86_64", "amd64")
PROCESSORS = ["x86-64", "haswell"] if _X86 else ["generic"]  # Haswell was the first with AVX2
_MOST_WORKERS = 8  # each compiles the shared steps again, and takes some hundred megabytes


def linker() -> str | None:
    return None if sys.platform == "win32" else shutil.which(os.environ.get("CC", "cc"))


def build(target: Path, objects: Path) -> None:
    """`objects` is a folder, in which those of kernels that have not changed are reused."""
    keys = {signature: library.key(*example(signature)) for signature in listed()}
    paths = {
        x: [objects / f"{key}_{i}.o" for i in range(len(PROCESSORS))] for x, key in keys.items()
    }
    due = [(x, key, objects, PROCESSORS) for x, key in keys.items() if not paths[x][-1].exists()]
    workers = min(available_cores(), _MOST_WORKERS)
    with ProcessPoolExecutor(workers, get_context("spawn"), _aim) as pool:
        [*pool.map(_emit, due, chunksize=4)]  # neighbours share most of their steps
    wanted, draft = [path for own in paths.values() for path in own], objects / f"{os.getpid()}.so"
    flags = ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else ["-s"]
    shim = Path(__file__).with_name("shim.c")
    command = [str(linker()), "-shared", "-fPIC", "-O2", *flags, shim, *wanted, "-lm", "-o", draft]
    subprocess.run([*map(str, command)], check=True)
    ctypes.PyDLL(str(draft))  # which fails if the shim lacks something
    shutil.move(draft, target)
    for stale in {*objects.glob("*.o")} - {*wanted}:
        stale.unlink()


def _aim() -> None:
    """Before Numba is imported."""
    os.environ.update(NUMBA_CPU_NAME=PROCESSORS[-1], NUMBA_CPU_FEATURES="")


def _emit(job: Any) -> None:
    from dsdbench.building.emitting import emit

    emit(*job)
