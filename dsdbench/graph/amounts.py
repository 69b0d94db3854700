"""Weights and costs: as they were typed, and as the whole numbers that kernels work with."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array, frozen

MOST_UNITS = 1 << 60  # in all: twice that, and a little more, still fits a kernel's integers
_CACHED = 1 << 15  # amounts to work on at a time
_POWERS = 10 ** np.arange(19, dtype=np.int64)


class Scaled(NamedTuple):
    """Amounts as multiples of one unit."""

    units: Array  # int64
    unit: Fraction
    exact: bool  # or else some were rounded up


@dataclass(frozen=True, eq=False)
class Amounts:
    """Exact numbers, none of them negative: `digits[i]` × 10^`exponents[i]` / `divisor`."""

    digits: Array  # int64, or Python's integers where those are too small
    exponents: Array  # int16
    divisor: int = 1  # for fractions that no decimal equals

    @staticmethod
    def of(units: Array, unit: Fraction = Fraction(1)) -> "Amounts":
        """Whole multiples of a unit, which is 1 or one that `scaled` gave."""
        power = next(k for k in count() if 10**k % unit.numerator == 0)
        divisor = unit.denominator * 10**power // unit.numerator
        while divisor % 10 == 0:
            power, divisor = power - 1, divisor // 10
        exponents = np.full(len(units), power, np.int16)
        return Amounts(units.astype(np.int64, copy=False), exponents, divisor)

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, chosen: Any) -> "Amounts":
        return Amounts(self.digits[chosen], self.exponents[chosen], self.divisor)

    def sums(self, groups: Array, size: int) -> list[Fraction]:
        """The exact sum of each group, where amount i is in the group `groups[i]`."""
        least, totals = int(self.exponents.min(initial=0)), np.zeros(size, object)
        for exponent in (np.flatnonzero(np.bincount(self.exponents - least)) + least).tolist():
            chosen = self.exponents == exponent
            digits, where = self.digits[chosen], groups[chosen]
            for shift, half in ((0, digits & 0x7FFFFFFF), (31, digits >> 31)):  # cannot overflow
                part = np.zeros(size, half.dtype)
                np.add.at(part, where, half)
                totals += part.astype(object) * (10 ** (exponent - least) << shift)
        return [Fraction(total, 10**-least * self.divisor) for total in totals.tolist()]

    def total(self) -> Fraction:
        return self.sums(np.zeros(len(self), np.intp), 1)[0]

    def fractions(self) -> list[Fraction]:
        return self.sums(np.arange(len(self)), len(self))

    def ranks(self) -> Array:
        """Whole numbers that compare as the amounts do, exactly."""
        if (scaled := self.scaled()).exact:
            return scaled.units
        if self.digits.dtype == object:
            return np.unique(np.array(self.fractions()), return_inverse=True)[1]
        lengths = np.searchsorted(_POWERS, self.digits, "right")
        sizes = np.where(lengths > 0, self.exponents + lengths, np.iinfo(np.int16).min)
        leading = self.digits.astype(np.uint64) * _POWERS.take(19 - lengths, mode="clip").view("u8")
        order = np.lexsort((leading, sizes))
        steps = (np.diff(leading[order]) != 0) | (np.diff(sizes[order]) != 0)
        return np.append(0, np.cumsum(steps))[np.argsort(order)]

    def heaviest(self, groups: Array) -> Array:
        """The place of the greatest amount of each group, in the order of the groups."""
        order = np.lexsort((self.ranks(), groups))
        return order[np.append(np.diff(groups[order]) != 0, True)[: len(order)]]

    def floats(self) -> Array:
        """Each within a few units in the last place."""
        if self.digits.dtype == object or self.divisor != 1:
            return np.array(self.fractions(), float)
        own = self.exponents if np.diff(self.exponents).any() else self.exponents[:1]
        up, down = (np.maximum(e, 0).astype(float) for e in (own, -own))
        first = np.minimum(down, 300)  # a float holds no power of ten far beyond
        return self.digits * 10**up / 10**first / 10 ** (down - first)

    def scaled(self, most: int = MOST_UNITS) -> Scaled:
        """In the largest power of ten that is exact, or else the least that keeps the sum small."""
        if not self.digits.any():
            return Scaled(np.zeros(len(self), np.int64), Fraction(1), True)
        low, high = int(self.exponents.min()), int(self.exponents.max())
        if self.digits.dtype == object:
            total = self.total() * self.divisor
            size = math.log10(total.numerator) - math.log10(total.denominator)
        elif self.digits.sum(dtype=np.float64) * 10.0 ** min(high - low, 19) < most:
            return self.at(low)
        else:
            sums = np.bincount(self.exponents - low, self.digits)
            used = np.flatnonzero(sums)
            size = math.log10(sums[used] @ 10.0 ** (used - used[-1])) + used[-1] + low
        return self.at(max(low, math.ceil(size - math.log10(most))))

    def at(self, power: int) -> Scaled:
        """In units of 10^`power` / `divisor`, rounded up. The caller knows that they fit."""
        low, high = (int(pick(self.exponents)) if len(self) else power for pick in (np.min, np.max))
        unit = Fraction(10) ** power / self.divisor
        if power == low == high:
            return Scaled(self.digits.astype(np.int64), unit, True)
        if power <= low and self.digits.dtype != object:
            units = np.empty(len(self), np.int64)
            for part in (slice(at, at + _CACHED) for at in range(0, len(self), _CACHED)):
                factors = _POWERS.take(self.exponents[part] - power, mode="clip")
                np.multiply(self.digits[part], factors, out=units[part])
            return Scaled(units, unit, True)
        shift = self.exponents.astype(np.int32) - power
        if self.digits.dtype == object:
            up, down = (10 ** np.maximum(s, 0).astype(object) for s in (shift, -shift))
            units, rest = self.digits * up // down, self.digits * up % down
        else:
            up, down = (_POWERS.take(s, mode="clip") for s in (shift, -shift))
            units, rest = np.divmod(self.digits * up, down)
            units[shift < -18], rest[shift < -18] = 0, self.digits[shift < -18]
        return Scaled((units + (rest > 0)).astype(np.int64), unit, not rest.any())


def as_floats(units: Array, unit: Fraction) -> Array:
    if unit < 1e-300:  # a float would lose its digits
        return frozen(units * float(unit * 10**300) / 1e300)
    return frozen(units / float(1 / unit) if 1e-22 <= unit < 1 else units * float(unit))


def whole_if_exact(floats: Array) -> Array:
    whole = (floats == np.floor(floats)).all() and floats.max(initial=0) < 2**53
    return floats.astype(np.int64) if whole else floats
