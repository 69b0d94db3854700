"""What each vertex carries under a split of the edges."""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.checker.fields import MOST, Fields, field, numbers, require
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array, frozen, kernel, unsigned
from dsdbench.kernels.optional import amount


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
    load, reach = loops * (parts // 2), loops * (parts / 2)
    lists = frozen(s.offsets), frozen(s.neighbors), s.weights
    used, within = _carry(*lists, turn.astype(np.int64), sharing, parts, shares, load, reach)
    require(used <= len(shares), "it has no share for some edges")
    require(reach.max(initial=0) <= MOST, "its units are too fine for these weights")
    require(within, "its shares are not all within their edges")
    require(used == len(shares), "it has shares for edges that the graph lacks")
    return load


@kernel
def _carry(
    offsets: Array,
    neighbors: Array,
    weights: Array | None,
    turn: Array,
    sharing: Array,
    parts: Array,
    shares: Array,
    load: Array,
    reach: Array,
) -> tuple[int, bool]:
    """Returns how many shares it needs, and whether each is within its edge.

    `reach` is the most that a load could be, as a float, which cannot overflow.
    """
    used, within = 0, True
    for u in range(len(turn)):
        own = 0
        for e in range(unsigned(offsets[u]), unsigned(offsets[u + 1])):
            v, weight = neighbors[e], amount(weights, e)
            if v <= u:
                continue
            if sharing[u] and turn[u] == turn[v]:
                given = shares[used] if used < len(shares) else 0
                used, within = used + 1, within and given <= weight * parts[u]
                load[u] += given - weight * parts[u]
                load[v] -= given
                mine = theirs = weight
            else:
                mine = weight * (turn[u] <= turn[v])
                theirs = weight - mine
            own += mine
            load[v] += theirs * parts[v]
            reach[v] += theirs * float(parts[v])
        load[u] += own * parts[u]
        reach[u] += own * float(parts[u])
    return used, within
