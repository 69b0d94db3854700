"""What each vertex carries under a split of the edges."""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.checker.fields import MOST, Fields, field, numbers, require
from dsdbench.graph.network import Network

_BLOCK = 1 << 16  # vertices at a time, to save memory


def check_split(network: Network, split: Fields, level: Fraction, prices: Any) -> None:
    """No vertex may carry more than `level` for its price, or else for its cost in the graph."""
    n, units = network.size, field(split, "units", int)
    require(0 < units <= MOST, "its units are not a positive number below 2^63")
    rounds = numbers(split, "rounds", n, n)
    kept = rounds == 0
    parts = np.where(kept, units, 2)
    loads = loads_of(network, split, np.where(kept, n + 1, rounds), kept, parts)
    costs = network.costs
    about = costs.scaled.units if costs else np.ones(n, np.int64) if prices is None else prices
    ratios = loads / parts / about
    heavy = np.flatnonzero(ratios >= 0.999 * ratios.max(initial=0))  # floats pick; fractions decide
    exact = costs.true[heavy].fractions() if costs else about[heavy].tolist()
    for load, part, cost in set(
        zip(loads[heavy].tolist(), parts[heavy].tolist(), exact, strict=True)
    ):
        carried = network.unit * load / (part * cost)
        require(carried <= level, f"a vertex carries {carried}, which is more than {level}")


def loads_of(network: Network, split: Fields, turn: Any, sharing: Any, parts: Any) -> Any:
    """What each vertex carries, in its own `parts` to a unit of weight.

    An edge goes whole to the end whose `turn` is first. On a tie it goes to the lower end, unless
    they are `sharing`: then the next of the shares is the lower end's, and the rest the other's.
    """
    s, n, shares = network.structure, network.size, numbers(split, "shares", MOST)
    require((parts > 0).all() and not (parts % 2).any(), "its units are not even numbers")
    loops = network.loops.astype(np.int64) if len(network.loops) else np.zeros(n, np.int64)
    load, reach, used = loops * (parts // 2), loops * (parts / 2), 0
    for first in range(0, n, _BLOCK):
        offsets = s.offsets[first : first + _BLOCK + 1]
        u = first + np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        v = s.neighbors[offsets[0] : offsets[-1]]
        weight = (
            np.ones(len(v), np.int64) if s.weights is None else s.weights[offsets[0] : offsets[-1]]
        )
        u, v, weight = u[u < v], v[u < v], weight[u < v]
        shared = np.flatnonzero((turn[u] == turn[v]) & sharing[u])
        require(used + len(shared) <= len(shares), "it has no share for some edges")
        own, other = (turn[u] <= turn[v]) * weight, (turn[u] > turn[v]) * weight
        other[shared] = weight[shared]
        for end, carried in ((u, own), (v, other)):  # in floats, which cannot overflow
            np.add.at(reach, end, carried * parts[end].astype(float))
        own, other, given = own * parts[u], other * parts[v], shares[used : used + len(shared)]
        require(reach[u[shared]].max(initial=0) <= MOST, "its units are too fine for these weights")
        require((given <= own[shared]).all(), "its shares are not all within their edges")
        own[shared], other[shared], used = given, other[shared] - given, used + len(shared)
        np.add.at(load, u, own)
        np.add.at(load, v, other)
    require(reach.max(initial=0) <= MOST, "its units are too fine for these weights")
    require(used == len(shares), "it has shares for edges that the graph lacks")
    return load
