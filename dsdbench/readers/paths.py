"""The files that a source stands for."""

import glob
import os
import re
from pathlib import Path
from typing import Any

from dsdbench.errors import InputError

BESIDE_DATA = re.compile(r"\..*|(readme|licen[cs]e|citing)\b.*", re.IGNORECASE)


def source_path(source: Any) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


def paths_of(source: Any) -> list[str]:
    """The files of a path, a folder, a pattern or a list of those. An object has none."""
    if isinstance(source, list | tuple) and source and all(map(source_path, source)):
        if isinstance(source[0], os.PathLike) or os.path.exists(source[0]):
            return [path for each in source for path in parts_named(os.fspath(each))]
        return []
    path = source_path(source)
    several = os.path.isdir(path) or (glob.has_magic(path) and not os.path.exists(path))
    return parts_named(path) if several else [path] if path else []


def parts_named(pattern: str) -> list[str]:
    found = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))
    if not found:  # a [ may be a part of a folder's name
        found = sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True))
    paths = []
    for path in map(Path, found):
        inside = [x for x in sorted(path.rglob("*")) if _is_part(x.relative_to(path))]
        if path.is_dir():
            paths += inside
        elif found == [pattern] or _is_part(Path(path.name)):
            paths.append(path)
    if not (files := [os.path.abspath(path) for path in paths if path.is_file()]):
        raise InputError(f"{pattern}: no file matches")
    return list(dict.fromkeys(files))


def _is_part(path: Path) -> bool:
    """Spark and Hive leave markers and checksums beside the parts."""
    return not any((x[0] == "_" and "=" not in x) or BESIDE_DATA.fullmatch(x) for x in path.parts)
