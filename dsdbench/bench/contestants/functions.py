"""A Python function as a contestant: `module:function`, or an entry point."""

import ast
import inspect
import os
import pkgutil
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from importlib.metadata import EntryPoints, entry_points
from itertools import product
from pathlib import Path
from typing import Any

from dsdbench.bench.contestants.protocol import (
    QUESTIONS,
    Call,
    Contestant,
    Feature,
    Job,
    spelled,
)
from dsdbench.bench.records import Claim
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
    options = [name for name in parameters if name not in ("threads", *QUESTIONS)]
    module = name.partition(":")[0] if ":" in name else offered()[name].module
    return Contestant(
        partial(_prepare, function, parameters, options),
        threaded="threads" in parameters,
        takes=frozenset(Feature),
        compiles=True,
        sweep=partial(_sweep, options) if options else None,
        answers=frozenset(parameters) & {*QUESTIONS},
        files=partial(files_of, module),
    )


def files_of(name: str) -> list[Path]:
    """All code of a module's package; or a lone module, and what it imports from beside it."""
    top = sys.modules[name.partition(".")[0]]
    if folders := getattr(top, "__path__", None):
        found = (path for folder in folders for path in sorted(Path(folder).rglob("*")))
        return [path for path in found if path.suffix in (".py", ".so", ".pyd")]
    used = [top, *map(inspect.getmodule, vars(top).values())]
    paths = [Path(module.__file__) for module in used if getattr(module, "__file__", None)]  # type: ignore[union-attr, arg-type]
    return [path for path in dict.fromkeys(paths) if path.parent == paths[0].parent]


def _sweep(parameters: list[str], option: str) -> list[str]:
    """`0.1,0.5` are two values of the first parameter, and `k=3,4,mode=fast` two of k."""
    name, values = parameters[0], dict[str, list[str]]()
    for part in option.split(","):
        if (name := part.rpartition("=")[0] or name) not in parameters:
            raise InputError(
                f"the function has no parameter {name!r}, only {', '.join(parameters)}"
            )
        named = "=" in part or any("=" in earlier for earlier in values.get(name, ()))
        values.setdefault(name, []).append((f"{name}=" if named else "") + part.rpartition("=")[2])
    return [",".join(chosen) for chosen in product(*values.values())]


def _keywords(parameters: list[str], option: str) -> dict[str, Any]:
    """Of one option of a sweep. Numbers become numbers."""
    keywords: dict[str, Any] = {}
    for part in option.split(",") if option else ():
        name, _, text = part.rpartition("=")
        keywords[name := name or parameters[0]] = text
        with suppress(ValueError, SyntaxError):
            keywords[name] = ast.literal_eval(text)
    return keywords


def _prepare(
    function: Callable[..., Any], parameters: list[str], options: list[str], job: Job
) -> Call:
    fixed, known = _keywords(options, job.option), spelled(job) | {"threads": job.threads}
    keywords = fixed | {name: known[name] for name in parameters if name in known}

    def reseed(seed: int) -> int | None:
        if "seed" in parameters and "seed" not in fixed:
            keywords["seed"] = seed
        return keywords["seed"] if isinstance(keywords.get("seed"), int) else None

    def run() -> Any:
        returned = function(job.graph, **keywords)
        if isinstance(returned, Mapping) and returned.keys() & {"vertices", "sources"}:
            return {name: _whole(value) for name, value in returned.items()}
        return _whole(returned)

    return Call(run, _answer, reseed=reseed)


def _whole(returned: Any) -> Any:
    """Lazy work counts too."""
    return list(returned) if hasattr(returned, "__next__") else returned


def _answer(returned: Any) -> Claim:
    """A mapping without a list of vertices or sources is a collection of labels, like any other."""
    claim = Claim(returned)
    if isinstance(returned, Mapping):
        bound, passes = returned.get("bound", returned.get("upper_bound")), returned.get("passes")
        if _is_collection(returned.get("sources")):
            claim = Claim([returned["sources"], returned.get("targets")], bound, passes)
        elif _is_collection(returned.get("vertices")):
            claim = Claim(returned["vertices"], bound, passes)
    if not _is_collection(claim.vertices):
        raise InputError(f"it returned {type(returned).__name__}, not vertices")
    return claim


def _is_collection(value: Any) -> bool:
    return hasattr(value, "__iter__") and not isinstance(value, str | bytes)
