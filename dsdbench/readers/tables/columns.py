"""Which two columns of a table hold the ends of its edges."""

import re
from collections.abc import Hashable, Sequence

from dsdbench.errors import InputError

_ROLES = [
    pair.split("/")
    for pair in [
        "source/target",
        "source/destination",
        "source/dest",
        "source/sink",
        "src/dst",
        "src/dest",
        "src/tgt",
        "src/trg",
        "src/target",
        "from/to",
        "start/end",
        "head/tail",
        "origin/destination",
        "origin/dest",
        "sender/receiver",
        "sender/recipient",
        "payer/payee",
        "parent/child",
        "caller/callee",
        "buyer/seller",
        "follower/followee",
        "follower/followed",
        "citing/cited",
        "left/right",
        "first/second",
        "ego/alter",
        "u/v",
        "i/j",
    ]
]
_NOUNS = "id|node|vertex|user|name|account|label|person|author|protein|gene|address|page|v|n"
_AFFIX = f"((?:{_NOUNS}|no|number|numeric)*)"
_ROLE_PATTERNS = [(re.compile(f"{_AFFIX}{a}{_AFFIX}"), a, b) for a, b in _ROLES]
_NUMBERED = [(re.compile(f"((?:{_NOUNS}|numeric)+){a}{_AFFIX}"), a, b) for a, b in ("12", "ab")]
# The surest first: beside node1 and node2, start and end are times.
_PATTERNS = [_ROLE_PATTERNS[0], *_NUMBERED, *_ROLE_PATTERNS[1:]]
_NOT_ENDS = re.compile(
    "weight|weights|value|amount|count|time|timestamp|date|datetime|year|type|edgeid"
)
_INDEX = re.compile(r"|id|unnamed0\d*|index|indexlevel\d+")


def _plain(name: Hashable) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


def recognise(names: Sequence[Hashable]) -> tuple[int, int] | None:
    """The positions of two names that are usual for the ends of an edge."""
    plain = [_plain(name) for name in names]
    found = []
    for rank, (pattern, first, second) in enumerate(_PATTERNS):
        for i, name in enumerate(plain):
            if first in name and (match := pattern.fullmatch(name)):
                partner = match[1] + second + match[2]
                if partner in plain:
                    found.append((rank, len(name), i, plain.index(partner)))
    return min(found)[2:] if found else None


def choose(names: Sequence[Hashable], wanted: Sequence[Hashable] | None) -> tuple[int, int]:
    """The positions of the wanted columns, or else of the likeliest two."""
    if wanted is not None:
        if isinstance(wanted, str) or len(wanted) != 2:
            raise InputError(f"columns must be two names or positions, not {wanted!r}")
        first, second = (_position(names, column) for column in wanted)
        if first == second:
            raise InputError(f"columns must be two different columns, not {wanted!r}")
        return first, second
    if len(names) < 2:
        raise InputError(f"an edge list needs two columns, and this has {len(names)}")
    plain = [_plain(name) for name in names]
    likely = [i for i, name in enumerate(plain) if not _NOT_ENDS.fullmatch(name)]
    while len(likely) > 2 and _INDEX.fullmatch(plain[likely[0]]):
        likely = likely[1:]
    return recognise(names) or ((likely[0], likely[1]) if len(likely) > 1 else (0, 1))


def _position(names: Sequence[Hashable], column: Hashable) -> int:
    if column in names:
        return list(names).index(column)
    folded = [str(name).casefold() for name in names]
    if isinstance(column, str) and column.casefold() in folded:
        return folded.index(column.casefold())
    if str(column).isascii() and str(column).isdigit() and 1 <= int(str(column)) <= len(names):
        return int(str(column)) - 1
    known = ", ".join(repr(name) for name in names[:12] if name is not None)
    choices = f"a position from 1 to {len(names)}" + (f" or one of {known}" if known else "")
    raise InputError(f"there is no column {column!r}: give {choices}")


def describe(names: Sequence[Hashable], chosen: tuple[int, int]) -> list[str]:
    """A note on the columns that were left out, if any were."""
    shown = [
        f"column {i + 1}" if name in (None, "") else repr(name) for i, name in enumerate(names)
    ]
    others = [name for i, name in enumerate(shown) if i not in chosen]
    if not others:
        return []
    return [
        f"read edges from {shown[chosen[0]]} and {shown[chosen[1]]} (--columns chooses); ignored "
        f"{', '.join(others[:6])}{' and more' * (len(others) > 6)}: edges have no weights here"
    ]
