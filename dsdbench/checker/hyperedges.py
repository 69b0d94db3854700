"""Checking a split of hyperedges, or of cliques that are listed here one by one.

Each is shared out among its members that may carry it: all but the seeds, or in a decomposition
those of its last level. A set then carries at least the hyperedges that lie within it.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.checker.cliques import each_clique
from dsdbench.checker.fields import Fields, field, numbers, require
from dsdbench.checker.limits import least_costs, most_carried, near
from dsdbench.graph.hyper import HyperNetwork
from dsdbench.graph.network import Network

_MOST = 1 << 62


def _listed(network: Any, proof: Fields, vertices: Any) -> Iterator[tuple[list[int], int]]:
    """The members and the weight of each one among some ascending vertices, in order."""
    if isinstance(network, HyperNetwork):
        joins, kept, members = (
            network.joins,
            network.within(vertices),
            network.joins.members.tolist(),
        )
        rows = (x[kept].tolist() for x in (joins.starts, joins.sizes, network.units))
        return ((members[at : at + size], units) for at, size, units in zip(*rows, strict=True))
    return ((clique, 1) for clique in each_clique(network, vertices, field(proof, "clique", int)))


def _carry(carriers: list[int], owed: int, shares: Iterator[int], loads: Any) -> None:
    for v in carriers:
        loads[v] += (share := next(shares, 0))
        owed -= share
    require(owed <= 0, "a part of some hyperedge is carried by no vertex")


def bound_of(network: Network, proof: Fields, seeds: Any) -> Fraction:
    """What the split proves about the sets that hold the seeds, and lie near them."""
    units, free = field(proof, "units", int), near(network, seeds, field(proof, "hops", int))
    require(units > 0, "its units are not a positive number")
    shares, loads = iter(numbers(proof, "shares", _MOST).tolist()), np.zeros(network.size, object)
    fixed, inner = set(seeds.tolist()), 0
    for members, weight in _listed(network, proof, np.flatnonzero(free)):
        if carriers := [v for v in members if v not in fixed]:
            _carry(carriers, units * weight, shares, loads)
        else:
            inner += units * weight
    free[seeds], (costs, unit) = False, least_costs(network)
    most = most_carried((inner, int(costs[seeds].sum())), loads[free], costs[free], 0, network.size)
    return most * unit / units


def loads_by_level(network: Network, proof: Fields, levels: Any, units: Any) -> Any:
    """What each vertex carries, in its level's units. No hyperedge is carried more than once."""
    rows = field(proof, "shares", list)
    loads = np.zeros(network.size, object)
    level = levels.tolist()
    require(len(rows) == len(units), "a level has no shares")
    shares, owed = [iter(numbers({"shares": row}, "shares", _MOST).tolist()) for row in rows], 0
    for members, weight in _listed(network, proof, np.arange(network.size)):
        last = max(level[v] for v in members)
        whole = int(units[last]) * weight
        _carry([v for v in members if level[v] == last], whole, shares[last], loads)
        owed += whole
    require(loads.sum() == owed, "a part of some hyperedge is carried twice")
    return loads
