"""The limits that a caller asks for, checked before any graph is read."""

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

from dsdbench.algorithms.problem import Limits
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.seeds import seeds_of
from dsdbench.options import check_count


class Asked(NamedTuple):
    min_size: int | None
    max_size: int | None
    around: list[Any] | None
    hops: int | None

    @staticmethod
    def of(min_size: Any, max_size: Any, around: Any, hops: Any) -> "Asked":
        min_size, max_size, hops = (
            None if value is None else check_count(name, value, sys.maxsize)
            for name, value in (("min_size", min_size), ("max_size", max_size), ("hops", hops))
        )
        if min_size and max_size and min_size > max_size:
            raise InputError(f"min_size is {min_size:,}, which is more than max_size, {max_size:,}")
        if around is None and hops:
            raise InputError("hops needs around, the labels to start from")
        if around is not None:
            several = isinstance(around, Iterable) and not isinstance(around, str | bytes)
            if not (around := list(around) if several else [around]):
                raise InputError("around needs at least one label")
            _check_room(len(set(map(repr, around))), max_size)
        return Asked(min_size, max_size, around, hops)

    def check_fit(self, algorithm: str, **others: Any) -> None:
        """`others` are the options that go with no limit. Only a cost goes with seeds."""
        for name in ("min_size", "max_size", "around"):
            if getattr(self, name) and algorithm != "exact":
                raise InputError(f"{name} needs the algorithm exact, not {algorithm}")
            for other, given in others.items():
                if getattr(self, name) and given and (name, other) != ("around", "cost"):
                    raise InputError(f"{name} does not go with {_NAMES[other]}")

    def limits_in(self, graph: Graph) -> Limits | None:
        if not any(self):
            return None
        self.check_fit("exact", directed=graph.directed, cost=network_of(graph).costs is not None)
        seeds = seeds_of(graph, self.around or ())
        _check_room(len(seeds), self.max_size)
        hops = self.hops or 1 + graph.bipartite  # one step from a user reaches only products
        return Limits(self.min_size, self.max_size, seeds, hops if seeds else 0)


_NAMES = {
    "directed": "directed: it is defined without direction",
    "cost": "cost: a size counts vertices",
    "cluster": "a Dask cluster (scheduler): it needs the graph on one machine",
    "local": "local: those groups have no choice of size",
}


def _check_room(seeds: int, max_size: int | None) -> None:
    if max_size and seeds > max_size:
        raise InputError(f"max_size is {max_size:,}, but around has {seeds:,} labels")
