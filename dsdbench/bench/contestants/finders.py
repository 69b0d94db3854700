"""Contestants that return several groups: ours, a Python function, or a file of stored groups."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dsdbench.api import dense_groups
from dsdbench.bench import known
from dsdbench.bench.contestants import functions
from dsdbench.bench.contestants.protocol import Call, Contestant, Feature, Job
from dsdbench.errors import InputError
from dsdbench.options import REWEIGHTS

_STEPS = {*REWEIGHTS, "refine", "local"}


def ours(graph_has_sides: bool) -> list[str]:
    how = "rarity" if graph_has_sides else "overlap"
    return ["groups", f"groups@{how}", f"groups@{how}+refine"]


def finder(method: str, k: int | None, labels: set[str]) -> Contestant:
    """Ours look for `k` groups, or for all. An answer is from `known.named`."""
    name, _, option = method.rpartition("@") if "@" in method else (method, "", "")
    if os.path.isfile(method):
        stored = [group for _, group in known.read_groups(method, labels)]
        return Contestant(lambda _: Call(lambda: stored, list), "stored", takes=frozenset(Feature))
    if name != "groups":
        if ":" not in name and name not in functions.offered().names:
            raise InputError(f"{name!r} is no file of groups, no module:function, and not groups")
        loaded = functions.load(name)
        return replace(
            loaded, prepare=lambda job: _many(loaded.prepare(job._replace(option=option)))
        )
    steps = set(filter(None, option.split("+")))
    if not steps <= _STEPS or steps >= {*REWEIGHTS}:
        raise InputError(f"groups takes overlap or rarity, refine and local, not {option!r}")
    options: dict[str, Any] = {x: x in steps for x in ("refine", "local")}
    options["reweight"] = min(steps & {*REWEIGHTS}, default=None)
    find: Callable[..., Any] = partial(dense_groups, k=k, **options)

    def prepare(job: Job) -> Call:
        return _many(Call(partial(find, job.graph, threads=job.threads, **job.asked)))

    return Contestant(prepare, threaded=True, ours=True, compiles=True)


def _many(call: Call) -> Call:
    return call._replace(answer=known.named)
