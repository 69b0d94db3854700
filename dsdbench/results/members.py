"""The members of a set, and what ties each to it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective
from dsdbench.results.origins import Origin, parts_of

if TYPE_CHECKING:
    from dsdbench.results.result import Result


class Members(NamedTuple):
    """In the order of their numbers."""

    labels: Array
    side: Array  # 0, or 1 for the second of two
    strength: Array  # what the objective counts for it within the set
    pair_share: Fraction  # of the pairs that could be edges, those that are
    plain: Array | None = None  # with `reweight`, its edges' weight into the set, as it was read

    @staticmethod
    def of(objective: Objective, network: Network, numbers: Array) -> "Members":
        sizes = [len(part.numbers) for part in parts_of(network, numbers)]
        side = np.repeat(np.arange(len(sizes), dtype=np.int8), sizes)
        strength = objective.strengths(network, numbers) if len(numbers) else np.empty(0, np.int64)
        share = (network.plain or network).pair_share(numbers)
        plain = network.plain.ties(numbers) if network.plain else None
        return Members(network.labels[numbers], side, strength, share, plain)

    @property
    def strongest(self) -> Array:
        """Their places, strongest first."""
        return np.argsort(-self.strength, kind="stable")


def members_table(
    results: Sequence["Result"], origin: Origin, objective: Objective, ranked: bool
) -> Any:
    """A pandas DataFrame with a row for each vertex, set by set and strongest first."""
    import pandas as pd

    every = [result._members for result in results]

    def column(name: str, like: Array) -> Array:
        return np.concatenate([like[:0], *(getattr(x, name)[x.strongest] for x in every)])

    ranks = [result.group or 1 for result in results]
    columns = {"group": np.repeat(ranks, [len(x.labels) for x in every])} if ranked else {}
    columns["vertex"] = column("labels", origin.labels)
    if origin.sides:
        names = np.array(objective.roles or origin.sides.names, object)
        title = "role" if objective.roles else "kind" if origin.sides.more else "side"
        columns[title] = names[column("side", np.empty(0, int))]
    columns[objective.column] = column("strength", np.empty(0, int))
    if every and every[0].plain is not None:
        columns["plain_weight"] = column("plain", np.empty(0, int))
    return pd.DataFrame(columns)
