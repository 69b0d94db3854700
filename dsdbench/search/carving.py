"""Rounds of groups under an upper size limit, each of which searches only where it has to.

Dropping a vertex never breaks that limit. So a best set lies in the core of its own density, and
within one component of that core. Each *region* of the core is searched only when it could hold
the next group, and again only when it has lost one.
"""

import heapq
from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.engine.components import components
from dsdbench.engine.passes import prune
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.search.levels import ranked

_FLOOR = Fraction(9, 10)  # of the last group's density; a lower one leaves larger regions to search


class _Region(NamedTuple):
    """The least is the next to look at."""

    key: Fraction  # minus the density of its groups, or until it is searched, minus its bound
    unsearched: bool
    turn: int
    vertices: Array
    groups: list[Answer]


class Carving:
    def __init__(
        self,
        network: Network,
        max_size: int,
        threads: int,
        search: Callable[[Array, int], list[Answer]],
    ) -> None:
        """`search` is a round that knows nothing of the ones before it."""
        self._network, self._whole, self._search = network, Subgraph.of(network), search
        self._max_size, self._threads, self._turns = max_size, threads, count()
        self._regions: list[_Region] = []
        self._unproven: dict[int, Fraction] = {}  # the bounds that a region's groups fall short of
        self._floor = Fraction(0)  # the regions hold every best set that is at least as dense
        self._last: Answer | None = None

    def next_round(self, left: Array, most: int) -> list[Answer]:
        if not self._last or not self._network.exact:  # rounded weights are rounded anew each time
            found = self._search(left, most)
        elif not (found := self._from_regions(left, most)):
            self._regions, self._unproven = [], {}
            self._floor = _FLOOR * min(self._last.value, self._floor or self._last.value)
            self._divide(left, self._last.upper_bound)
            found = self._from_regions(left, most) or self._search(left, most)
        self._last = found[0] if found else None
        return found

    def _from_regions(self, left: Array, most: int) -> list[Answer]:
        """Nothing, if no region has a group that reaches the floor."""
        while self._regions and -self._regions[0].key >= self._floor:
            key, unsearched, turn, vertices, groups = heapq.heappop(self._regions)
            own = np.zeros(len(left), np.bool_)
            own[vertices] = True
            if unsearched:
                self._examine(own, turn, vertices, most)
                continue
            bound = max(self._unproven.values(), default=-key)
            own[np.concatenate([group.vertices for group in groups])] = False
            self._divide(own, self._unproven.pop(turn, -key))
            return [x._replace(upper_bound=max(bound, -key), price=None) for x in groups]
        return []

    def _examine(self, own: Array, turn: int, vertices: Array, most: int) -> None:
        if groups := self._search(own, most):
            heapq.heappush(self._regions, _Region(-groups[0].value, False, turn, vertices, groups))
            if groups[0].upper_bound > groups[0].value:
                self._unproven[turn] = groups[0].upper_bound

    def _divide(self, chosen: Array, bound: Fraction) -> None:
        """Add the regions of some vertices. Components that keep to the limit are one together."""
        graph = self._whole.induced(chosen, self._threads)
        core = prune(graph, self._floor / self._network.density_unit, self._threads)
        if not core.degree_sum:
            return
        roots = components(core)
        small = np.bincount(roots)[roots] <= self._max_size
        roots[small] = roots[small.argmax()]
        for members in ranked(roots, np.zeros(core.size, np.int32), core.size)[0]:
            region = _Region(-bound, True, next(self._turns), core.ids[members], [])
            heapq.heappush(self._regions, region)
