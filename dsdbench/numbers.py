"""Exact numbers as floats and as text, with bounds never rounded down."""

import math
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

_LONGEST_FRACTION = 10**20  # numerator times denominator: nobody reads a longer one
_LEAST_GAP = Fraction(1, 10**6)


def _decimal(value: Fraction, context: Context) -> Decimal:
    return context.divide(value.numerator, value.denominator)


def root(square: Fraction) -> float:
    """The square root, even of what no float holds."""
    context = Context(prec=40)
    return float(context.sqrt(_decimal(square, context)))


def root_above(square: Fraction) -> float:
    """The least float that is not below the square root."""
    near = root(square)
    return near if Fraction(near) ** 2 >= square else math.nextafter(near, math.inf)


def _spelled_out(value: Fraction | float) -> bool:
    return 1e5 <= float(value) < 1e15


def rounded(value: Fraction | float) -> str:
    """To six digits, or to a whole number if that spares an exponent."""
    return f"{float(value):.0f}" if _spelled_out(value) else f"{float(value):.6g}"


def rounded_up(value: Fraction | float) -> str:
    if _spelled_out(value):
        return str(math.ceil(value))
    return rounded(float(_decimal(Fraction(value), Context(prec=6, rounding=ROUND_CEILING))))


def amount(value: Fraction) -> str:
    """A count or a sum, with its thousands marked. One of computed floats is cut short."""
    typed = 10**6 % value.denominator == 0 or float(value) >= 10**5
    return f"{float(value):,.{15 if typed else 6}g}"


def readable(value: Fraction) -> bool:
    return value.numerator * value.denominator < _LONGEST_FRACTION


def with_fraction(value: Fraction) -> str:
    if value.denominator == 1 and value < 10**15:
        return str(value)
    return f"{rounded(value)} ({value})" if readable(value) else rounded(value)


def percent(share: Fraction) -> str:
    """To three digits, and 100% only if it is."""
    return f"{min(100 * float(share), 100 if share == 1 else 99.9):.3g}%"


def percent_up(gap: Fraction) -> str:
    """In hundredths of a percent, or in millionths if it is less than one of those."""
    step = 100 * _LEAST_GAP if gap > 100 * _LEAST_GAP else _LEAST_GAP
    return f"{float(100 * step * max(1, math.ceil(gap / step))):g}%"


def in_full(value: Fraction) -> str:
    """Every digit of a decimal. Any other fraction is given as the nearest float."""
    if value.denominator == 1:
        return str(value.numerator)
    digits = value.numerator.bit_length() + value.denominator.bit_length()  # more than enough
    exact = _decimal(value, Context(prec=digits))
    return f"{exact:f}" if exact == value else repr(float(value))


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def clique_name(k: int) -> str:
    return "triangles" if k == 3 else f"{k}-cliques"


def weight_name(weighted: bool) -> str:
    return "weight" if weighted else "edges"


def plainly(amounts: list[Fraction]) -> Any:
    """An array of int64 if that holds every one, and else of floats."""
    import numpy as np

    whole = all(amount.denominator == 1 and amount.numerator < 1 << 63 for amount in amounts)
    return np.array(amounts, np.int64 if whole else np.float64)
