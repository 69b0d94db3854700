"""Rows and links that say of themselves that they have no direction."""

import re
from collections.abc import Iterable
from functools import lru_cache

from dsdbench.errors import InputError
from dsdbench.readers.tables.sample import Column, Sample
from dsdbench.readers.tables.vocabulary import plain

MUTUAL = "undirected|mutual|bi-?directional|bidirected|reciprocal|symmetric|two[- ]?way|<->|↔"
_ABOUT_DIRECTION = re.compile("(edge|link)?(type|direction|directionality|dir|orientation)")


@lru_cache(1024)
def mutual_values(name: str) -> re.Pattern[str] | None:
    """What a column or an attribute of this name holds for an edge that goes both ways."""
    name = plain(name).removeprefix("is")
    if name in ("directed", "oneway"):
        return re.compile(f"(?i)false|no|n|f|0|0\\.0|{MUTUAL}")
    if re.fullmatch(MUTUAL, name):
        return re.compile(r"(?i)true|yes|y|t|1|1\.0")
    others = "" if name.endswith("type") else "|both|none|--"
    return re.compile(f"(?i){MUTUAL}{others}") if _ABOUT_DIRECTION.fullmatch(name) else None


def is_mutual(name: str, value: object) -> bool:
    return bool((pattern := mutual_values(name)) and pattern.fullmatch(str(value)))


def markers(sample: Sample, ends: tuple[Column, Column]) -> dict[Column, re.Pattern[str]]:
    """The columns that tell each row's direction, with what they hold for a row without one."""
    found = {}
    for column in sample.columns:
        values = {value.casefold() for value in column.labels}
        telling = values & {"directed", "undirected", "->", "<->", "--", "→", "↔"}
        pattern = mutual_values("direction" if telling else column.title)
        if pattern and column not in ends:
            found[column] = pattern
    return found


def refuse_mutual(
    column: Column, values: Iterable[object], pattern: re.Pattern[str], ends: tuple[Column, Column]
) -> None:
    if any(pattern.fullmatch(str(value)) for value in values):
        raise InputError(
            f"{column} says that some rows are undirected: add them in reverse, and give "
            f"--columns {ends[0].flag},{ends[1].flag} to read each row as one arc"
        )
