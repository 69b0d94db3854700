"""The kernels and their arguments' types, as `signatures.txt` lists them."""

import ast
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from dsdbench.kernels.jit import Kernel
from dsdbench.kernels.team import kernel_of

LIST = Path(__file__).with_name("signatures.txt")


def listed() -> list[str]:
    return LIST.read_text("utf-8").splitlines()


def example(signature: str) -> tuple[Any, tuple[Any, ...]]:
    """The kernel's Python function, and arguments of those types."""
    name, _, kinds = signature.partition(" ")
    found = resolve_name(name)
    kernel = found if isinstance(found, Kernel) else kernel_of(found)
    return kernel.python, (*map(_value_of, ast.literal_eval(kinds)),)


def _value_of(kind: Any) -> Any:
    if kind is None:
        return None
    if isinstance(kind, tuple):
        items = map(_value_of, kind[1:])
        return resolve_name(kind[0])(*items) if kind[0] else (*items,)
    name, _, layout = kind.rpartition(" ")
    if not name:
        return np.dtype(kind).type(0)
    dtype = ast.literal_eval(name) if name[0] in "[{" else name
    array = np.empty((4,) * int(layout[0]), dtype, "F" if layout[1] == "F" else "C")
    return array[..., ::2] if layout[1] == "A" else array
