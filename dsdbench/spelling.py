"""An option is a flag on the command line, and a keyword in Python.

A message names one through `option`, which gives both spellings, and whoever shows the message
keeps one of them.
"""

import re
import shlex
from typing import Any

_OPEN, _OR, _CLOSE = "\ufdd0\ufdd1\ufdd2"  # Unicode keeps these for a program's own use
_BOTH = re.compile(f"{_OPEN}([^{_OPEN}]*?){_OR}(.*?){_CLOSE}")


def option(name: str, value: Any = None) -> str:
    """`value` is True or False for a switch, and a tuple for a list."""
    flag, keyword = f"--{name.replace('_', '-')}", f"{name}={'' if value is None else repr(value)}"
    if value is False:
        flag = f"--no-{flag[2:]}"
    elif value not in (None, True) or type(value) is int:
        text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
        flag += f" {shlex.quote(text) if text.strip(',') else repr(text)}"
    return f"{_OPEN}{flag}{_OR}{keyword}{_CLOSE}"


def as_flags(message: str) -> str:
    return _BOTH.sub(r"\1", message)


def in_python(message: str) -> str:
    return _BOTH.sub(r"\2", message)


def keywords_for(message: str) -> list[str]:
    return list(dict.fromkeys(keyword for _, keyword in _BOTH.findall(message)))
