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
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np

from dsdbench.files import atomic, user_cache

log = logging.getLogger("dsdbench")

# The settings of Numba that change the machine code, besides those that name the processor.
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_CHECKSUM = hashlib.sha256().digest_size


def folder() -> Path:
    """Where kernels are kept. Raises OSError if there is no such place."""
    chosen = numba.config.CACHE_DIR
    return Path(chosen, "dsdbench") if chosen else user_cache() / "kernels"


class KernelCache:
    """What a Numba dispatcher asks of its cache."""

    def __init__(self, function: Callable[..., Any], lean: bool = False) -> None:
        """`lean` loads code without first setting up the compiler, which is a third of a run."""
        self._function, self._lean = function, lean
        self.cache_path = None  # which `dispatcher.stats` shows

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None."""
        try:
            from numba.core.compiler import CompileResult

            if (code := self._read(signature, context)) is None:
                return None
            if not self._lean:
                context.refresh()
            return CompileResult._rebuild(context, *pickle.loads(code))
        except Exception:
            log.debug("a cached kernel did not load", exc_info=True)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            from numba.core.serialize import dumps

            if compiled.library.has_dynamic_globals:
                raise ValueError("the code holds an address of this process")
            key, code = self._key(signature, compiled.target_context), dumps(compiled._reduce())
            folder().mkdir(parents=True, exist_ok=True)
            with atomic(self._path(key)) as stream:
                stream.write(hashlib.sha256(key + code).digest() + code)
        except Exception as error:
            unsaved.append(getattr(error, "strerror", None) or str(error))
            if len(unsaved) == 1:
                log.warning(
                    "compiled kernels cannot be saved (%s), so later runs will compile them again; "
                    "NUMBA_CACHE_DIR names another folder",
                    unsaved[0],
                )

    def holds(self, signature: Any, context: Any) -> bool:
        return self._read(signature, context) is not None

    def _read(self, signature: Any, context: Any) -> bytes | None:
        """The stored code, if it is there, whole, and meant for these types."""
        try:
            key = self._key(signature, context)
            stored = self._path(key).read_bytes()
        except Exception:
            return None
        checksum, code = stored[:_CHECKSUM], stored[_CHECKSUM:]
        return code if checksum == hashlib.sha256(key + code).digest() else None

    def _key(self, signature: Any, context: Any) -> bytes:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        machine = context.codegen().magic_tuple()
        source = _shared_source(), [*_everything_in(self._function, set())]
        facts = versions, settings, machine, source, [*map(_spelled, signature)]
        return hashlib.sha256(repr(facts).encode()).digest()

    def _path(self, key: bytes) -> Path:
        return folder() / f"{self._function.__name__.strip('_')}-{key.hex()[:24]}"


unsaved: list[str] = []  # the cause, for each kernel that this process could not save


@cache
def _shared_source() -> str:
    """A digest of this package, which holds the compiler's options and the intrinsics."""
    paths = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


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


def _spelled(kind: Any) -> Any:
    """A Numba type in full: its own name leaves out the fields of a named tuple."""
    if isinstance(kind, numba.types.BaseTuple):
        named = getattr(kind, "instance_class", tuple)
        return named.__module__, kind.name, getattr(named, "_fields", ()), [*map(_spelled, kind)]
    return kind.name
