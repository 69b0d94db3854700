"""Compiled kernels on disk. Nothing that happens to these files changes an answer or fails a call.

Each kernel has one file for each set of argument types, named after a *key*: a digest of all that
its machine code depends on. The file is written atomically, and starts with a checksum of the key
and the code. So there is no index for two processes to race over, and a file that is cut, swapped
or made by another Numba is only a miss.

Numba's own cache has none of these guards, and does not notice a change to a function that a
kernel calls.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import llvmlite
import numpy as np

from dsdbench.files import atomic, user_cache
from dsdbench.kernels import loader, settings
from dsdbench.kernels.threads import together

log = logging.getLogger("dsdbench")

_CHECKSUM = hashlib.sha256().digest_size
unsaved: list[str] = []  # the cause, for each kernel that this process could not save


def folder() -> Path:
    """Where kernels are kept. Raises OSError if there is no such place."""
    chosen = settings.cache_folder()
    return Path(chosen, "dsdbench") if chosen else user_cache() / "kernels"


@cache
def compiler() -> Any:
    """That module. Another thread imports it, since Ctrl-C would leave Numba broken for good."""
    name = "dsdbench.kernels.compiler"
    together(2, lambda me: me and import_module(name))
    return sys.modules[name]


def load(function: Callable[..., Any], types: str) -> Callable[..., Any] | None:
    """The compiled kernel, if it is there, whole, and meant for these types."""
    try:
        key = _key(function, types)
        stored = _path(function, key).read_bytes()
        checksum, code = stored[:_CHECKSUM], stored[_CHECKSUM:]
        if checksum != hashlib.sha256(key + code).digest():
            return None
        bare, numbas = pickle.loads(code)
        return (bare and loader.linked(bare, function.__name__)) or compiler().unpickled(numbas)
    except Exception:
        log.debug("a cached kernel did not load", exc_info=True)
        return None


def save(function: Callable[..., Any], types: str, compiled: Any) -> None:
    try:
        key = _key(function, types)
        code = pickle.dumps((compiler().machine_code(compiled), compiler().pickled(compiled)))
        folder().mkdir(parents=True, exist_ok=True)
        with atomic(_path(function, key)) as stream:
            stream.write(hashlib.sha256(key + code).digest() + code)
    except Exception as error:
        unsaved.append(getattr(error, "strerror", None) or str(error))
        if len(unsaved) == 1:
            log.warning(
                "compiled kernels cannot be saved (%s), so later runs will compile them again; "
                "NUMBA_CACHE_DIR names another folder",
                unsaved[0],
            )


def types_of(value: Any) -> str:
    """All that decides the type that Numba gives to an argument, or to a tuple of them."""
    if isinstance(value, tuple):
        name = f"{type(value).__module__}.{type(value).__name__}{getattr(value, '_fields', '')}"
        return f"{name}({', '.join(map(types_of, value))})"
    if isinstance(value, np.ndarray):
        order = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        return f"{value.dtype}[{value.ndim}{order}{'w' * value.flags.writeable}]"
    number = isinstance(value, int | float | np.number | np.bool_)
    return str(np.dtype(type(value)) if number else type(value))


def _key(function: Callable[..., Any], types: str) -> bytes:
    chosen = settings.unusual()
    host = None if {"CPU_NAME", "CPU_FEATURES"} <= chosen.keys() else loader.processor()
    facts = _toolchain(), chosen, host, [*_everything_in(function, set())], types
    return hashlib.sha256(repr(facts).encode()).digest()


def _path(function: Callable[..., Any], key: bytes) -> Path:
    return folder() / f"{function.__name__.strip('_')}-{key.hex()[:24]}"


@cache
def _toolchain() -> tuple[str, ...]:
    """The versions, the system, and this package, with its options and its intrinsics."""
    paths = [loader.numba_folder() / "_version.py", *sorted(Path(__file__).parent.glob("*.py"))]
    source = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
    return (
        sys.version,
        llvmlite.__version__,
        np.__version__,
        source,
        loader.llvm.get_process_triple(),
    )


def _everything_in(value: Any, seen: set[Any]) -> Iterator[Any]:
    """A function's bytecode, and that of all it calls, with the constants that they name."""
    value = getattr(value, "python", value)
    if isinstance(value, FunctionType):
        if value not in seen:
            seen.add(value)
            code: CodeType = value.__code__
            yield value.__module__, value.__qualname__, code.co_code, code.co_names
            yield [x for x in code.co_consts if not isinstance(x, CodeType)]
            for name in code.co_names:
                yield from _everything_in(value.__globals__.get(name), seen)
            for cell in value.__closure__ or ():
                yield from _everything_in(cell.cell_contents, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tolist()
    elif isinstance(value, type):
        yield value.__qualname__, getattr(value, "_fields", None)
    elif isinstance(value, int | float | tuple | np.generic | np.dtype):
        yield value
