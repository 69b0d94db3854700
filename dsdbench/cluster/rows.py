"""What a worker does to rows, from a part of the input to a block of edges."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dsdbench.engine.blocks import EdgeBlock
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import network_of
from dsdbench.graph.edges import Edges, pack_pairs, unpack_pairs
from dsdbench.graph.ordered import distinct
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading
from dsdbench.readers.roles import checks


class Census(NamedTuple):
    """What must be known of all rows before any is numbered."""

    rows: int
    loops: int
    imbalance: int  # as `checks.mirror` gives it
    ids: tuple[Array, ...]  # distinct and sorted, for each side or for the only one
    weights: dict[int, int]  # the sum of the digits that have each exponent

    @property
    def power(self) -> int:
        """Of ten: the unit that one machine would choose, which depends on these sums alone."""
        digits = np.array(list(self.weights.values()), object)
        unit = Amounts(digits, np.array(list(self.weights), np.int16)).scaled().unit
        return len(str(unit.numerator)) - len(str(unit.denominator))


def counting(part: Any, drop_loops: bool) -> Any:
    """A weighted part in which a dropped loop weighs nothing, or a heavy one would set the unit."""
    if not drop_loops:
        return part
    return part.assign(digits=part["digits"].where(part["source"] != part["target"], 0))


def without_loops(part: Any) -> Any:
    return part[part["source"] != part["target"]]


def doubled(counted: Census) -> Census:
    """With every vertex as a source and as a target."""
    return counted._replace(ids=counted.ids * 2)


def census(part: Any, two_sided: bool) -> Census:
    ids = tuple(part[end].to_numpy() for end in ("source", "target"))
    weights, imbalance = {}, 0
    if amounts := weights_of(part):
        imbalance = checks.mirror(ids[0], ids[1], amounts)[1]
        exponents, groups = np.unique(part["exponents"].to_numpy(), return_inverse=True)
        digits = Amounts.of(part["digits"].to_numpy()).sums(groups, len(exponents))
        weights = dict(zip(exponents.tolist(), map(int, digits), strict=True))
    return join_censuses(
        Census(
            len(part),
            0 if two_sided else int((ids[0] == ids[1]).sum()),
            imbalance,
            ids if two_sided else (np.concatenate(ids),),
            weights,
        )
    )


def join_censuses(*parts: Census) -> Census:
    sides = (np.concatenate(side) for side in zip(*(part.ids for part in parts), strict=True))
    weights: dict[int, int] = {}
    for exponent, digits in (item for part in parts for item in part.weights.items()):
        weights[exponent] = weights.get(exponent, 0) + digits
    return Census(
        sum(part.rows for part in parts),
        sum(part.loops for part in parts),
        sum(part.imbalance for part in parts),
        tuple(map(distinct, sides)),
        weights,
    )


def numbered(pairs: Array, weights: Amounts | None) -> Any:
    """Rows in the form that is shuffled."""
    beside = {} if weights is None else {"digits": weights.digits, "exponents": weights.exponents}
    return pd.DataFrame({"pair": pairs, **beside})


def number(part: Any, counted: Census) -> Any:
    """A part's pairs have the lower end first, so that repeats are equal."""
    u = _places(part["source"].to_numpy(), counted.ids[0])
    v = _places(part["target"].to_numpy(), counted.ids[-1])
    if len(counted.ids) > 1:
        v += len(counted.ids[0])
    return numbered(pack_pairs(np.minimum(u, v), np.maximum(u, v)), weights_of(part))


def pairs_of(rows: Any) -> Array:
    """A copy, which may be overwritten."""
    return rows["pair"].to_numpy(np.uint64, copy=True)


def weights_of(rows: Any) -> Amounts | None:
    if "digits" not in rows:
        return None
    return Amounts(rows["digits"].to_numpy(np.int64), rows["exponents"].to_numpy(np.int16))


def in_units(rows: Any, reading: Reading, power: int) -> EdgeBlock:
    """The sorted block of a shuffled partition, which has every copy of its pairs."""
    pairs, weights = pairs_of(rows), weights_of(rows)
    merge = reading.repeats == "merge"

    def merged(ordered: Array) -> int:
        tails, heads = unpack_pairs(ordered[~_firsts(ordered)])
        return int(np.count_nonzero((tails != heads) | (reading.loops != "drop")))

    if weights is None:
        pairs.sort()
        return EdgeBlock(pairs[_firsts(pairs)], merged=merged(pairs)) if merge else EdgeBlock(pairs)
    units, _, exact = weights.at(power)
    order = np.argsort(pairs)
    pairs, units = pairs[order], units[order]
    starts = np.flatnonzero(_firsts(pairs))
    return EdgeBlock(
        pairs[starts],
        (np.maximum if merge else np.add).reduceat(units, starts),
        exact,
        merged(pairs[units > 0]),
    )


def among(rows: Any, members: Array) -> Any:
    """The rows within some ascending vertices, which are numbered afresh."""
    ends = unpack_pairs(pairs_of(rows))
    inside = rows[np.isin(ends[0], members) & np.isin(ends[1], members)]
    ends = unpack_pairs(pairs_of(inside))
    return inside.assign(pair=pack_pairs(*(np.searchsorted(members, end) for end in ends)))


def total_weight(rows: Any, vertices: int, reading: Reading) -> Fraction:
    """A shuffled partition has every copy of its pairs, so it is read as one machine would."""
    numbers = np.arange(vertices)
    edges = Edges(pairs_of(rows), numbers, weights_of(rows))
    return network_of(build_graph(edges, reading, 1)).weight_of(numbers)


def volume(rows: Any, members: Array, vertices: int, reading: Reading) -> Fraction:
    """A shuffled partition's part of the sum of some vertices' degrees."""
    edges = Edges(pairs_of(rows), np.arange(vertices), weights_of(rows))
    return network_of(build_graph(edges, reading, 1)).volume(members)


def _places(ids: Array, labels: Array) -> Array:
    gapless = int(labels[-1]) - int(labels[0]) + 1 == len(labels)
    return ids - labels[0] if gapless else np.searchsorted(labels, ids)


def _firsts(ordered: Array) -> Array:
    """Which values differ from the one before."""
    first = np.ones(len(ordered), np.bool_)
    first[1:] = ordered[1:] != ordered[:-1]
    return first
