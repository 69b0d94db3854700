"""From a name to a contestant: ours, a peer, a TOML file, `module:function` or an entry point."""

import logging
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench.contestants import functions, programs
from dsdbench.bench.contestants.libraries import LIBRARIES
from dsdbench.bench.contestants.ours import OURS
from dsdbench.bench.contestants.protocol import Contestant
from dsdbench.errors import InputError

log = logging.getLogger("dsdbench")

EPSILONS = ("0", "0.005", "0.05", "0.5")  # the paper's
_ITERATIONS = (3, 30, 100)  # besides the default, to draw a curve


def split(method: str) -> tuple[str, str]:
    """A name, and the option after its @."""
    name, at, option = method.rpartition("@")
    return (name, option) if at and not method.endswith(".toml") else (method, "")


def line_up(wanted: Iterable[str]) -> dict[str, str]:
    """From each name in the tables to its method. An absent peer is left out, with a note."""
    field: dict[str, str] = {}
    for text in wanted:
        named = None if os.path.isfile(split(text)[0]) else re.fullmatch(r"([^=@:]+)=(.+)", text)
        name, method = (named[1].strip(), named[2]) if named else ("", text)
        if name and (method == "all" or name in (OURS | LIBRARIES | programs.PEERS)):
            raise InputError(f"{name!r} cannot name {method}: choose a new name for one contestant")
        try:
            methods = expand(method)
        except programs.Absent as error:
            log.warning("%s is left out: %s", split(method)[0], error)
            continue
        for each in methods:
            shown = f"{name}@{split(each)[1]}" if name and methods[1:] else name or each
            if field.setdefault(shown, each) != each:
                raise InputError(f"{shown!r} names both {field[shown]} and {each}")
    return field


def expand(method: str) -> list[str]:
    """The methods that a name stands for, once it is known to be usable."""
    if method == "all":  # but goldberg, which is a slow reference
        methods = [each for name in ALGORITHMS if name != "goldberg" for each in expand(name)]
        iterative = [name for name, known in ALGORITHMS.items() if known.option == "iterations"]
        return methods + [f"{name}@{count}" for name in iterative for count in _ITERATIONS]
    name, option = split(method)
    sweep = resolve(name).sweep
    if name == method:
        return [f"{name}@{epsilon}" for epsilon in EPSILONS] if name == "bahmani" else [method]
    if sweep is None:
        raise InputError(f"{name} takes no option, so {method!r} means nothing")
    return [f"{name}@{each}" for each in dict.fromkeys(sweep(option))]


def resolve(method: str) -> Contestant:
    name = split(method)[0]
    if known := (OURS | LIBRARIES).get(name):
        if known.library and not find_spec(known.library):
            how = "`pip install '.[peers]'` in the source adds it"
            how = "put the folder of its code on PYTHONPATH" if known.answers else how
            raise programs.Absent(f"{known.library} is not installed: {how}")
        if (library := known.library) and not known.ours:
            return replace(known, files=lambda: functions.files_of(import_module(library).__name__))
        return known
    if name in programs.PEERS or name.endswith(".toml"):
        return programs.load(programs.PEERS.get(name) or Path(name).absolute())
    if ":" in name or name in functions.offered().names:
        return functions.load(name)
    names = ", ".join(["all", *OURS, *LIBRARIES, *programs.PEERS, *functions.offered().names])
    raise InputError(
        f"unknown algorithm {name!r}; give module:function, a TOML file or one of {names}"
    )
