"""Work that is put off until it is needed: importing a module, and a property's value.

Python 3.11's `cached_property` has a lock for the whole class. If another thread holds it during a
fork, the child waits for it for ever. Here, two threads may both compute the value, and the first
to finish is kept.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property", "module"]


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self._name), attribute)


def module(name: str) -> Any:
    """It is imported when one of its names is first used."""
    return _Module(name)


if TYPE_CHECKING:
    from functools import cached_property  # noqa: TID251
else:

    class cached_property:
        def __init__(self, function: Callable[[Any], Any]) -> None:
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self._function.__name__, self._function(instance))
