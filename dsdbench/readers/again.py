"""Reading a table a second time, to give the user's own rows back. They are not kept meanwhile."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, Hyperedges
from dsdbench.kernels.jit import Array
from dsdbench.options import check_threads
from dsdbench.readers import opening
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.paths import paths_of
from dsdbench.spelling import option


class Again:
    def __init__(self, source: Any, hints: Hints) -> None:
        """`source` is `steady`."""
        self._source, self._hints, self._folder = source, replace(hints, cost=None), os.getcwd()
        self._paths = paths_of(source)

    @staticmethod
    def after_one_pass(source: Any, hints: Hints) -> "Again":
        again = Again(source, hints)
        again._stamps, again._digest = again._stamped(), None
        return again

    def first_time(self, request: Request) -> Edges | Hyperedges:
        self._stamps = self._stamped()
        edges = opening.read(self._source, request)
        self._digest = None if self._paths else _digest(edges)
        return edges

    def rows(self, choose: Callable[[Any], Array]) -> tuple[Any, tuple[Array, Array]]:
        """A pandas DataFrame of the rows of the edges that `choose` picks, in the table's order.

        Beside it: places in that frame, and the place of the edge of each among those picked.
        """
        request, paths = Request(self._hints, check_threads(self._hints.threads)), self._absolute()
        if self._source is None:
            raise InputError("the table of this answer was not pickled with it: solve it again")
        if self._stamped() != self._stamps:
            raise InputError(
                f"{self._paths[0]} has changed or gone since it was read: solve it again"
            )
        with opening.opened(
            paths if paths[1:] else paths[0] if paths else self._source, request
        ) as table:
            edges = opening.rows_in(table, request)
            if self._digest not in (None, _digest(edges)):
                raise InputError("the table has changed since it was read: solve it again")
            assert edges.lineage is not None
            places, rows = edges.lineage.rows_of(choose(edges))
            distinct, inverse = np.unique(rows, return_inverse=True)
            return table.frame(distinct), (inverse, places)

    def _absolute(self) -> list[str]:
        return [os.path.join(self._folder, path) for path in self._paths]

    def _stamped(self) -> list[tuple[int, ...] | None]:
        found = (os.stat(path) if os.path.exists(path) else None for path in self._absolute())
        return [status and (status.st_size, status.st_mtime_ns, status.st_ino) for status in found]

    def __getstate__(self) -> dict[str, Any]:
        """Without a table in memory, which may be far larger than its graph."""
        return vars(self) | {"_source": self._paths or None}


class Gone:
    """In place of a table that went by."""

    def rows(self, _: Any) -> Any:
        raise InputError(
            f"with {option('sample')}, only a file can give its rows: a pipe's are gone"
        )


def _digest(edges: Edges | Hyperedges) -> tuple[int, ...]:
    weights = int(edges.weights.digits.sum()) if edges.weights else 0
    return len(edges), len(edges.labels), int(edges.members.sum(dtype=np.uint32)), weights
