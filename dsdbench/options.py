"""The options that callers pass, checked in one place. Imports nothing slow."""

import numbers
import os
import re
import reprlib
import sys
from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from dsdbench.errors import InputError, QuestionError
from dsdbench.limits import available_cores

REWEIGHTS = "overlap", "rarity"
# What one loop adds to its vertex's degree: twice its weight.
LOOPS = {"drop": 0, "half": 1, "count": 2}
REPEATS = ("merge", "count")
DEFAULT_EPSILON = Fraction(1, 20)
DEFAULT_ITERATIONS = 10
MAX_ITERATIONS = 1_000_000
SHARE_DIGITS = 30  # two graphs' shares of their pairs differ before that
MAX_THREADS = max(256, os.cpu_count() or 1)

Epsilon = float | int | str | Fraction | Decimal


@dataclass(frozen=True)
class Reading:
    """What the loops, the repeated rows and the order of the ends mean in an edge list."""

    loops: str = "drop"
    repeats: str = "merge"
    directed: bool = False

    @staticmethod
    def of(loops: str | None, repeats: str | None, weighted: bool, directed: bool) -> "Reading":
        """With the defaults filled in: repeated weights add up, as payments do."""
        repeats = ("count" if weighted else "merge") if repeats is None else repeats
        return Reading("drop" if loops is None else loops, repeats, bool(directed))

    def __post_init__(self) -> None:
        if self.loops not in LOOPS:
            raise InputError(f"loops must be drop, half or count, not {self.loops!r}")
        if self.repeats not in REPEATS:
            raise InputError(f"repeats must be merge or count, not {self.repeats!r}")
        if self.directed and self.loops == "half":
            raise InputError("with direction a loop is an arc or nothing: loops is drop or count")

    def __str__(self) -> str:
        return f"{'directed, ' if self.directed else ''}repeats {self.repeats}, loops {self.loops}"


@dataclass(frozen=True)
class Settings:
    """What an algorithm is told besides the graph."""

    threads: int
    epsilon: Fraction
    iterations: int


def check_share(name: str, value: Any) -> Fraction:
    """Strictly between 0 and 1. A float is the simplest fraction that rounds to it."""
    refusal = QuestionError(
        f"{name} must be a share between 0 and 1 of at most {SHARE_DIGITS} digits, such as 1/3, "
        f"not {reprlib.repr(value)}"
    )
    try:
        if re.search(r"[eE][-+]?[0_]*[1-9][\d_]{3}", str(value)):  # which takes long to expand
            raise ValueError
        share = Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise refusal from None

    def fits(most: int) -> bool:
        return bool(type(value)(float(share.limit_denominator(most))) == value)

    if not 0 < share < 1 or share < Fraction(1, 10**SHARE_DIGITS):
        raise refusal
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        most = min(share.denominator, sys.maxsize)
        if fits(most):
            share = share.limit_denominator(bisect_left(range(1, most), True, key=fits) + 1)
    if share.denominator > 10**SHARE_DIGITS:
        raise refusal
    return share


def check_count(name: str, value: object, most: int) -> int:
    """`value` as a whole number from 1 to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not 1 <= int(value) <= most:
        raise InputError(f"{name} must be from 1 to {most:,}, not {value}")
    return int(value)


def check_threads(threads: int | None) -> int:
    """The number of threads to use: every available core, unless the caller says."""
    return available_cores() if threads is None else check_count("threads", threads, MAX_THREADS)


def check_epsilon(epsilon: Epsilon) -> Fraction:
    """ε as the decimal that was typed: 0.05 is 1/20, not the nearest binary float."""
    value = Fraction(-1)
    if isinstance(epsilon, Fraction):
        value = epsilon
    else:
        try:
            typed = Decimal(str(epsilon))
        except InvalidOperation:
            typed = Decimal("nan")
        if typed.is_finite() and typed >= 0:
            # No graph tells values beyond these apart, and 1e-999999999 would take hours to expand.
            value = Fraction(0 if typed < Decimal("1e-30") else min(typed, Decimal("1e30")))
    if value < 0:
        raise InputError(f"epsilon must be a number, zero or more, not {epsilon}")
    return value
