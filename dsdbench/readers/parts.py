"""The files that a folder or a pattern stands for."""

import glob
import os
from pathlib import Path

from dsdbench.errors import InputError
from dsdbench.readers.source import BESIDE_DATA


def parts_named(pattern: str) -> list[str]:
    found = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))
    if not found:  # a [ may be a part of a folder's name
        found = sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True))
    paths = []
    for path in map(Path, found):
        inside = [x for x in sorted(path.rglob("*")) if _is_part(x.relative_to(path))]
        paths += (
            inside if path.is_dir() else [path] * (found == [pattern] or _is_part(Path(path.name)))
        )
    if not (files := [os.path.abspath(path) for path in paths if path.is_file()]):
        raise InputError(f"{pattern}: no file matches")
    return list(dict.fromkeys(files))


def _is_part(path: Path) -> bool:
    """Spark and Hive leave markers and checksums beside the parts."""
    return not any((x[0] == "_" and "=" not in x) or BESIDE_DATA.fullmatch(x) for x in path.parts)
