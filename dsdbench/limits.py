"""The cores and the memory that this process may use. Imports nothing slow.

A container sees its host's processors and memory, and is held to less by Linux's control groups,
of version 1 or 2 or a mixture. A limit on any group above the process binds it too.
"""

import math
import os
import re
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

ROOT = Path("/")
_FRESH_SECONDS = 10  # a running container's limits can be changed
_UNLIMITED = 1 << 62  # version 1 has no word for it, and writes nearly 2⁶³


class Limits(NamedTuple):
    """What control groups allow. None is no limit."""

    cores: float | None  # a share of time, so it need not be whole
    memory: int | None  # in bytes


def container() -> Limits:
    """The tightest limits of this process's control groups."""
    return _limits(ROOT, time.monotonic() // _FRESH_SECONDS)


def available_cores() -> int:
    """The threads that can run without pause. A quota is rounded down, since ours spin."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return max(1, min(cores, math.floor(container().cores or cores)))


def total_memory() -> int:
    """In bytes."""
    import psutil

    total = psutil.virtual_memory().total
    return min(total, container().memory or total)


def free_memory() -> int:
    """The bytes that this process could still take."""
    import psutil

    free = psutil.virtual_memory().available
    for group in _groups(ROOT, "memory"):
        if limit := _memory_limit(group):
            free = min(free, max(0, limit - _memory_used(group)))
    return free


@lru_cache(maxsize=1)
def _limits(root: Path, _period: float) -> Limits:
    return Limits(
        min(filter(None, map(_quota, _groups(root, "cpu"))), default=None),
        min(filter(None, map(_memory_limit, _groups(root, "memory"))), default=None),
    )


def _quota(group: Path) -> float | None:
    names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
    match [word for name in names for word in _text(group / name).split()]:
        case [quota, period] if _amount(quota) and _amount(period):  # not "max", nor -1
            return int(quota) / int(period)
    return None


def _memory_limit(group: Path) -> int | None:
    stated = [_amount(_text(group / name)) for name in ("memory.max", "memory.limit_in_bytes")]
    inherited = _statistics(group).get("hierarchical_memory_limit")  # from groups out of sight
    return min(filter(None, [*stated, inherited]), default=None)


def _memory_used(group: Path) -> int:
    """Without the page cache, which is given up before a process is killed."""
    used = _amount(_text(group / "memory.current") or _text(group / "memory.usage_in_bytes"))
    counts = _statistics(group)
    cache = (counts.get(f"total_{x}", counts.get(x, 0)) for x in ("active_file", "inactive_file"))
    return max(0, used - sum(cache))


def _statistics(group: Path) -> dict[str, int]:
    rows = (line.partition(" ") for line in _text(group / "memory.stat").splitlines())
    return {name: _amount(value) for name, _, value in rows}


def _groups(root: Path, controller: str) -> list[Path]:
    """The folders of this process's group for a controller, and of those above it."""
    memberships = re.findall(r"^\d+:([^:\n]*):(.*)$", _text(root / "proc/self/cgroup"), re.M)
    paths = {name: path for names, path in memberships for name in names.split(",")}
    hierarchy = controller if controller in paths else ""  # version 2's has no name
    if hierarchy not in paths:
        return []
    own, mounts = PurePosixPath(paths[hierarchy]), list(_mounts(root, hierarchy))
    for top, folder in mounts:
        if own.is_relative_to(top) and ".." not in own.relative_to(top).parts:
            below = own.relative_to(top)
            return [folder / group for group in (below, *below.parents)]
    return [folder for _, folder in mounts[:1]]  # a container's own group, under another name


def _mounts(root: Path, hierarchy: str) -> Iterator[tuple[str, Path]]:
    """The group at the top of each mount of a hierarchy, and its folder."""
    pattern = r"^\S+ \S+ \S+ (\S+) /(\S*) .* - (cgroup2?) \S* (\S+)$"
    for top, folder, kind, options in re.findall(
        pattern, _text(root / "proc/self/mountinfo"), re.M
    ):
        if hierarchy in (options.split(",") if kind == "cgroup" else [""]):
            yield _unescaped(top), root / _unescaped(folder)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _amount(text: str) -> int:
    """Zero for whatever is not a number, or stands for no limit."""
    return int(text) if text.strip().isdecimal() and int(text) < _UNLIMITED else 0


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
