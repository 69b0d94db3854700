"""What lets a kernel run both as Python and as machine code."""

from collections.abc import Callable
from functools import cache
from typing import Any


class Twins:
    """A function in two forms: one that Python calls, and one that compiled code does.

    The second is made only when a kernel is compiled, so a run that loads its kernels makes none.
    """

    def __init__(self, python: Callable[..., Any], make_compiled: Callable[[], Any]) -> None:
        self.python, self.compiled = python, cache(make_compiled)

    def __call__(self, *args: Any) -> Any:
        return self.python(*args)
