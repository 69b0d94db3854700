"""What other columns, or all the rows together, say against the roles that were assigned."""

import re
from functools import lru_cache

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.roles.assign import Roles
from dsdbench.readers.roles.vocabulary import plain, words
from dsdbench.readers.sample import NO_VALUE, Column
from dsdbench.readers.table import Table
from dsdbench.readers.weights.written import is_currency
from dsdbench.spelling import option

MUTUAL = "undirected|mutual|bi-?directional|bidirected|reciprocal|symmetric|two[- ]?way|<->|↔"
_ABOUT_DIRECTION = re.compile("(edge|link)?(type|direction|directionality|dir|orientation)")
_DIRECTION = re.compile("(?i)(un)?directed|<?->|--|→|↔")
_BOTH_WAYS = 6  # rows: three pairs, which do not all match by chance
_ODD, _OTHER = 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F  # with evenly mixed bits, for hashing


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


def checked(table: Table, roles: Roles, request: Request) -> Roles:
    hints = request.hints
    named = [
        table.sample.find(x) for x in hints.columns or () if not isinstance(hints.columns, str)
    ]
    others = [x for x in table.sample.columns if x not in (*roles[:3], *roles.time, *named)]
    for column in others if hints.directed and hints.columns is None else ():
        telling = any(map(_DIRECTION.fullmatch, column.labels))
        pattern = mutual_values("direction" if telling else column.title)
        if pattern and any(map(pattern.fullmatch, table.distinct(column, request.threads))):
            raise InputError(
                f"{column} says that some rows are undirected: add them in reverse, and give "
                f"{option('columns', (roles.first.flag, roles.second.flag))} to read each row "
                "as one arc"
            )
    if roles.weight and (currency := _currency_of(roles.weight, others)):
        cells = table.distinct(currency, request.threads)
        found = {x.upper(): x for x in cells if not NO_VALUE.fullmatch(x)}
        if (codes := sorted(found.values()))[1:]:
            raise InputError(
                f"the amounts are in more than one currency, {codes[0]} and {codes[1]}, and "
                "cannot be "
                f"added: convert them, or give {option('where', f'{currency.flag} == {codes[0]}')}"
            )
    return roles


def _currency_of(weight: Column, others: list[Column]) -> Column | None:
    """The nearest column of currencies, unless the weight's name says that it is converted."""
    if any(is_currency(word.upper()) and word[2:] for word in words(weight.title)):
        return None
    named = (
        x for x in others if re.search("currency|ccy|währung", plain(x.title)) and not x.numeric
    )
    coded = (x for x in others if x.labels and all(is_currency(code) for code in x.labels))
    return min(
        [*named] or coded, key=lambda x: abs(x.position - weight.position - 0.5), default=None
    )


def may_double(request: Request) -> bool:
    """Whether a row and its reverse would add up, and nobody has said that they should."""
    hints = request.hints
    return not (hints.repeats or hints.directed or hints.time is not None or request.partial)


def mirror(first: Array, second: Array, weights: Amounts) -> tuple[int, int]:
    """The rows that are no loops, and a sum of them that is 0 if each has its equal in reverse.

    Those of several parts add up, modulo 2⁶⁴.
    """
    if weights.digits.dtype == object:
        weights = Amounts(weights.digits.astype(float).view(np.int64), weights.exponents)
    u, v = first.astype(np.uint64), second.astype(np.uint64)
    mixed = ((u + v) * _ODD + u * v + weights.digits.astype(np.uint64) * _OTHER) * _ODD
    return int(np.count_nonzero(u != v)), int((u - v) @ (mixed ^ mixed >> 29))


def refuse_both_ways(rows: int, imbalance: int) -> None:
    if rows >= _BOTH_WAYS and not imbalance % 2**64:
        raise InputError(
            "every pair is listed in both directions with the same weight, so adding them would "
            f"double it: {option('repeats', 'merge')} reads each once, and "
            f"{option('repeats', 'count')} adds them"
        )
