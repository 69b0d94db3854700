"""The user's own rows that lie within what was found."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.csr import network_of
from dsdbench.graph.ordered import distinct
from dsdbench.graph.within import Sets, as_read, within
from dsdbench.kernels.jit import Array
from dsdbench.results.found import Found, in_log, log_of
from dsdbench.results.origins import Here, Origin


def rows(origin: Origin, results: Sequence[Any], *names: str) -> Any:
    """A pandas DataFrame, after whose own columns come the results' attributes of these names."""
    import pandas as pd

    if not isinstance(origin, Here) or any(
        x.start is not None and not log_of(x) for x in results[:1]
    ):
        raise InputError("rows need the table on one machine; on a cluster, save the edges")
    if origin.provenance.table is None:
        tables = [x.to_dataframe() for x in results]
        table = pd.concat(tables or [pd.DataFrame(columns=["source", "target"])], ignore_index=True)
        owners = np.repeat(np.arange(len(tables)), [*map(len, tables)])
    else:
        table, owners = _read_again(origin, results)
    for name in names:
        values = [x.group or 1 if name == "group" else getattr(x, name) for x in results]
        column = pd.Index(values, None if values else np.int64)[owners]
        while name in (str(x).casefold() for x in (*table, *table.index.names)):
            name = f"dsdbench_{name}"
        table.insert(table.shape[1], name, column.array)
    return table


def _read_again(origin: Here, results: Sequence[Found]) -> tuple[Any, Array]:
    """Each row as often as results hold it, and the place of each of those results."""
    owners = [np.empty(0, np.int64)]

    def choose(edges: Any) -> Array:
        if not results:
            return owners[0]
        if log := log_of(results[0]):
            places, done = [], 0
            for sets, inner, own in in_log(log, results):
                places.append(inner.places)
                owners.append(done + inner.owners(sets))
                done += len(own)
            return np.concatenate(places)
        if len(edges.labels) * (1 + origin.doubled) != len(origin.labels):
            raise InputError("the whole table has other labels than its pieces had: solve it whole")
        counting = as_read(edges, network_of(origin.graph).reading)
        inner = within(counting.rows, sets := Sets.of([x._answer.vertices for x in results]))
        owners.append(inner.owners(sets))
        return counting.places[inner.places]

    table, (row, chosen) = origin.provenance.table.rows(choose)
    count = max(1, len(results))
    row, owner = np.divmod(distinct(row * count + np.concatenate(owners)[chosen]), count)
    return table.take(row), owner
