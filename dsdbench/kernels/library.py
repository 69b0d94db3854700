"""The machine code that `building` made: in a wheel, or by `dsdbench compile`.

Each kernel is there under a *key*: a digest of its source, of all that it calls, of their constants
and of its arguments' types. So code that is out of date is never found.
"""

import ctypes
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from dsdbench.files import user_cache

FOLDER, NAME = Path(__file__).parent, "machine.so"


def places() -> Iterator[Path]:
    yield FOLDER / NAME
    with suppress(OSError):  # the user has no home
        yield user_cache() / "kernels" / NAME


def load(key: str) -> Callable[..., Any] | None:
    for library in filter(None, map(_opened, places())):
        if code := getattr(library, f"k{key}_{library.has_avx2()}", None):
            return library.as_function(code)
    return None


@cache
def _opened(path: Path) -> Any:
    with suppress(OSError):  # it is absent, or for another system
        library = ctypes.PyDLL(str(path))
        library.as_function.restype = ctypes.py_object
        return library
    return None


def signature(function: Callable[..., Any], args: tuple[Any, ...]) -> str:
    """A line of `signatures.txt`."""
    return f"{function.__module__}:{function.__name__} {_type_of(args)[1:]}"


def _type_of(value: Any) -> Any:
    """A read-only array has the same machine code as any other."""
    if isinstance(value, tuple):
        name = "" if type(value) is tuple else f"{type(value).__module__}:{type(value).__name__}"
        return name, *map(_type_of, value)
    if isinstance(value, np.ndarray):
        order = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        return f"{value.dtype if value.dtype.names else value.dtype.str[1:]} {value.ndim}{order}"
    return None if value is None else np.dtype(type(value)).str[1:]


def key(function: Callable[..., Any], args: tuple[Any, ...]) -> str:
    made_of = sorted({*_parts(function, set()), *_parts(args, set(), types=True)})
    facts = _toolchain(), sys.platform, signature(function, args), made_of
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


@cache
def _toolchain() -> str:
    """This folder, with Numba's options and the instructions."""
    paths = (path for path in sorted(FOLDER.glob("*.py")) if path.name != "threads.py")
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


@cache
def _lines(path: str) -> list[str]:
    return Path(path).read_text("utf-8").splitlines(keepends=True)


def _parts(value: Any, seen: set[Any], name: str = "", types: bool = False) -> Iterator[str]:
    """The source of a function and of all that it calls, and the constants that they name."""
    value = getattr(value, "python", value)
    if isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        code = value.__code__
        yield "".join(_lines(code.co_filename)[code.co_firstlineno - 1 :]).partition("\n\n\n")[0]
        for own in code.co_names if not code.co_filename.startswith(str(FOLDER)) else ("body",):
            yield from _parts(value.__globals__.get(own), seen, f"{value.__name__} {own}")
    elif types:
        yield str(getattr(value, "_fields", ""))
        for item in value if isinstance(value, tuple) else ():
            yield from _parts(item, seen, types=True)
    elif isinstance(value, type | np.ndarray | int | float | tuple | np.generic | np.dtype):
        plain = value.tolist() if isinstance(value, np.ndarray) else value
        yield f"{name} {getattr(value, '_fields', plain) if isinstance(value, type) else plain}"
