"""A Python function as a contestant: `module:function`, or an entry point."""

import ast
import inspect
import os
import pkgutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.metadata import EntryPoints, entry_points
from typing import Any

from dsdbench.bench.contestants.protocol import QUESTIONS, Call, Contestant, Feature, Job, spelled
from dsdbench.errors import InputError


def offered() -> EntryPoints:
    return entry_points(group="dsdbench.algorithms")


def load(name: str) -> Contestant:
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        function = pkgutil.resolve_name(name) if ":" in name else offered()[name].load()
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {name}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    try:
        parameters = [*inspect.signature(function).parameters][1:]
    except ValueError:  # a compiled function may not say
        parameters = []
    threaded, options = "threads" in parameters, [x for x in parameters if x != "threads"]
    answers = frozenset(options) & {*QUESTIONS}
    options = [name for name in options if name not in answers]
    return Contestant(
        partial(_prepare, function, threaded, options, answers),
        threaded=threaded,
        takes=frozenset(Feature),
        compiles=True,
        check=partial(_keywords, options) if options else None,
        answers=answers,
    )


def _keywords(parameters: list[str], option: str) -> dict[str, Any]:
    """`0.1` is for the first parameter, and `k=3,mode=fast` names them. Numbers become numbers."""
    keywords: dict[str, Any] = {}
    for part in option.split(",") if option else ():
        name, _, text = part.rpartition("=")
        if (name := name or parameters[0]) not in parameters:
            raise InputError(
                f"the function has no parameter {name!r}, only {', '.join(parameters)}"
            )
        keywords[name] = text
        with suppress(ValueError, SyntaxError):
            keywords[name] = ast.literal_eval(text)
    return keywords


def _prepare(
    function: Callable[..., Any],
    threaded: bool,
    options: list[str],
    answers: frozenset[str],
    job: Job,
) -> Call:
    keywords = _keywords(options, job.option) | ({"threads": job.threads} if threaded else {})
    keywords |= {name: spelled(job)[name] for name in answers}

    def run() -> Any:
        returned = function(job.graph, **keywords)
        return list(returned) if hasattr(returned, "__next__") else returned  # lazy work counts too

    def vertices(returned: Any) -> Any:
        if isinstance(returned, str | bytes) or not hasattr(returned, "__iter__"):
            raise InputError(f"it returned {type(returned).__name__}, not vertices")
        return returned

    return Call(run, vertices)
