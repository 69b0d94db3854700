"""The limits and the cliques that a caller asks for, checked before any graph is read."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from dsdbench.algorithms.problem import Limits
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.network import MAX_VERTICES
from dsdbench.graph.seeds import seeds_of
from dsdbench.options import check_count


class Asked(NamedTuple):
    min_size: int | None
    max_size: int | None
    around: list[Any] | None
    hops: int | None
    clique: int | None  # of 3 or more vertices: a clique of two is an edge

    @staticmethod
    def of(given: Mapping[str, Any]) -> "Asked":
        """From a function's arguments or a command's."""
        around, clique = given.get("around"), given.get("clique")
        min_size, max_size, hops = (
            None if given.get(name) is None else check_count(name, given[name], sys.maxsize)
            for name in ("min_size", "max_size", "hops")
        )
        if min_size and max_size and min_size > max_size:
            raise InputError(f"min_size is {min_size:,}, which is more than max_size, {max_size:,}")
        if around is None and hops:
            raise InputError("hops needs around, the labels to start from")
        if around is not None:
            around = around.tolist() if hasattr(around, "tolist") else around
            several = isinstance(around, Iterable) and not isinstance(around, str | bytes)
            if not (around := list(around) if several else [around]):
                raise InputError("around needs at least one label")
            try:
                _check_room(len(set(around)), max_size)
            except TypeError as error:
                raise InputError(f"around takes labels, and one is of an {error}") from None
        if clique is not None and check_count("clique", clique, MAX_VERTICES) < 2:
            raise InputError("clique is the number of vertices in a clique, so it is 2 or more")
        return Asked(
            min_size, max_size, around, hops, int(clique) if clique not in (None, 2) else None
        )

    def check_fit(self, algorithm: str, others: Mapping[str, Any]) -> None:
        """`others` are more options, of which None and False are not given."""
        for name, clashes in _CLASHES.items():
            if getattr(self, name) and algorithm != "exact":
                raise InputError(f"{name} needs the algorithm exact, not {algorithm}")
            for other in clashes if getattr(self, name) else ():
                value = getattr(self, other, others.get(other))
                if value is not None and value is not False:
                    raise InputError(f"{name} does not go with {other}: {_REASONS[other]}")

    def limits_in(self, graph: Graph) -> Limits | None:
        if not any(self):
            return None
        kinds = {"weight": graph.weighted, "bipartite": graph.bipartite, "directed": graph.directed}
        self.check_fit("exact", kinds | {"cost": network_of(graph).costs})
        if self.clique:
            return None
        seeds = seeds_of(graph, self.around or ())
        _check_room(len(seeds), self.max_size)
        hops = self.hops or 1 + graph.bipartite  # one step from a user reaches only products
        return Limits(self.min_size, self.max_size, seeds, hops if seeds else 0)


_ALWAYS = "directed", "cluster", "local"
_CLASHES = {
    "clique": (*_ALWAYS, "weight", "cost", "bipartite", "min_size", "max_size", "around"),
    "min_size": (*_ALWAYS, "cost"),
    "max_size": (*_ALWAYS, "cost"),
    "around": _ALWAYS,
}
_REASONS = {
    "directed": "it is defined without direction",
    "cluster": "it needs the graph on one machine, and no Dask scheduler",
    "local": "those groups are defined by edges, and have no choice of size",
    "weight": "every clique counts once",
    "cost": "it counts every vertex once",
    "bipartite": "a graph with two sides has no triangle",
    **dict.fromkeys(("min_size", "max_size", "around"), "limits are solved for edges only"),
}


def _check_room(seeds: int, max_size: int | None) -> None:
    if max_size and seeds > max_size:
        raise InputError(f"max_size is {max_size:,}, but around has {seeds:,} labels")
