"""How far a set is beyond chance.

Degrees alone lead one to expect e edges in a set. With o there, its *surprise* is
o·ln(o/e) − o + e, which is about minus the logarithm of their chance. Among so many sets some are
surprising by luck, so a set must also pay for *naming* its members: the logarithm of the number of
sets of its size.
"""

import math
from typing import NamedTuple

from dsdbench.kernels.jit import Array, inline


class Told(NamedTuple):
    merit: float
    vertices: Array


def merit(excess: float, lift: float, inside: float) -> float:
    """Its surprise beyond its naming would favour a large, loose crowd. So its lift counts too, and
    the share of its members' edges that stay inside."""
    return excess * math.log(lift) * inside


@inline
def surprise(found: float, expected: float) -> float:
    return found * math.log(found / expected) - found + expected if found > expected > 0 else 0.0


@inline
def naming(members: float, among: float) -> float:
    """By Stirling's formula."""
    if not 0 < members < among:
        return 0.0
    others = among - members
    entropy = members * math.log(among / members) + others * math.log(among / others)
    return entropy - math.log(2 * math.pi * members * others / among) / 2
