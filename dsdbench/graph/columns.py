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
_NUMBERED = re.compile(rf"((?:{_NOUNS}|numeric)+)([12ab])((?:{_NOUNS})*)")
_NOT_ENDS = re.compile("weight|weights|value|amount|count|time|timestamp|date|year|type|edgeid")
_INDEX = re.compile(r"|unnamed0|index|indexlevel\d+")


def _plain(name: Hashable) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


def recognise(names: Sequence[Hashable]) -> tuple[int, int] | None:
    """The positions of two names that are usual for the ends of an edge."""
    plain = [_plain(name) for name in names]
    for roles in _ROLES:
        patterns = [re.compile(f"(?:{_NOUNS})?{role}(?:{_NOUNS})*") for role in roles]
        found = [[i for i, name in enumerate(plain) if p.fullmatch(name)] for p in patterns]
        if found[0] and found[1]:
            return found[0][0], found[1][0]
    for i, name in enumerate(plain):
        if (match := _NUMBERED.fullmatch(name)) and match[2] in "1a":
            partner = match[1] + ("2" if match[2] == "1" else "b") + match[3]
            if partner in plain:
                return i, plain.index(partner)
    return None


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
    if len(likely) > 2 and (_INDEX.fullmatch(plain[0]) or plain[0] == "id"):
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
