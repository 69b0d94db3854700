"""The groups of all levels, which nest.

A model gives a number to each of its *items*: vertices, edges or triangles. It also gives *links*,
each of which joins two items at every level up to its own. A group is a connected piece.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dsdbench.graph.ordered import distinct
from dsdbench.kernels.jit import Array, inline, kernel


class Links(NamedTuple):
    first: Array
    second: Array
    level: Array


class Numbered(NamedTuple):
    """What a model finds."""

    numbers: Array
    vertices: Callable[[], Array]  # a row for each item
    links: Callable[[int], Links]  # those from some level up, and perhaps others


class Forest(NamedTuple):
    """A node for each distinct group, at the highest level that it has. Children come first."""

    level: Array
    parent: Array  # or -1
    start: Array  # its items are `items[start:stop]`
    stop: Array
    items: Array

    @staticmethod
    def of(numbers: Array, links: Links) -> "Forest":
        levels = distinct(np.append(numbers, links.level))
        item_ranks, link_ranks = (np.searchsorted(levels, x) for x in (numbers, links.level))
        small = np.min_scalar_type(len(levels))  # which sorts in linear time
        items, order = (
            np.argsort(x.astype(small), kind="stable") for x in (item_ranks, link_ranks)
        )
        starts = (
            np.append(0, np.cumsum(np.bincount(x, minlength=len(levels))))
            for x in (item_ranks, link_ranks)
        )
        nodes, home = np.empty((5, 2 * len(numbers)), np.int64), np.empty(len(numbers), np.int64)
        room = (
            np.arange(len(numbers)),
            np.full(len(numbers), -1),
            np.empty((len(numbers), 2), np.int64),
        )
        ends = (x[order].astype(np.int64) for x in links[:2])
        count = _grow(items, *ends, *starts, *room, home, nodes)  # type: ignore[call-arg]
        rank, parent, start, stop = nodes[:4, :count]
        return Forest(levels[rank], parent, start, stop, np.argsort(start[home], kind="stable"))

    @staticmethod
    def of_top(found: Numbered) -> "Forest":
        """Only the groups of the highest level, which takes far less."""
        top = found.numbers.max(initial=0)
        kept, links = np.flatnonzero(found.numbers == top), found.links(top)
        first, second, level = (x[links.level == top] for x in links)
        among = Links(np.searchsorted(kept, first), np.searchsorted(kept, second), level)
        forest = Forest.of(found.numbers[kept], among)
        return forest._replace(items=kept[forest.items])

    def at(self, level: object) -> Array:
        """The nodes that are the groups at a level."""
        able = self.level >= level
        return np.flatnonzero(able & ((self.parent < 0) | ~able[self.parent]))


@inline
def find(leader: Array, v: int) -> int:
    """The root of v's set. The path to it is halved."""
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


@kernel
def _grow(
    items: Array,
    first: Array,
    second: Array,
    item_starts: Array,
    link_starts: Array,
    leader: Array,
    node_of: Array,
    merged: Array,
    home: Array,
    nodes: Array,
) -> int:
    """From the highest level down. Returns the number of nodes."""
    rank, parent, start, stop, count = nodes[0], nodes[1], nodes[2], nodes[3], 0
    for level in range(len(item_starts) - 2, -1, -1):
        own, waiting = items[item_starts[level] : item_starts[level + 1]], 0
        for link in range(link_starts[level], link_starts[level + 1]):
            a, b = find(leader, first[link]), find(leader, second[link])
            for root in (a, b):
                if a != b and node_of[root] >= 0:
                    merged[waiting, 0], merged[waiting, 1] = root, node_of[root]
                    waiting, node_of[root] = waiting + 1, -1
            leader[max(a, b)] = min(a, b)
        for i in range(len(own) + waiting):
            root = find(leader, own[i] if i < len(own) else merged[i - len(own), 0])
            if node_of[root] < 0:
                node_of[root], rank[count], parent[count], stop[count] = count, level, -1, 0
                count += 1
            if i < len(own):
                home[own[i]] = node_of[root]
                stop[node_of[root]] += 1
            else:
                parent[merged[i - len(own), 1]] = node_of[root]
                stop[node_of[root]] += stop[merged[i - len(own), 1]]
    end, free = len(items), nodes[4]  # each parent gives its children the end of its own range
    for node in range(count - 1, -1, -1):
        size, above = stop[node], parent[node]
        stop[node] = end if above < 0 else free[above]
        start[node], free[node] = stop[node] - size, stop[node]
        if above < 0:
            end -= size
        else:
            free[above] -= size
    return count
