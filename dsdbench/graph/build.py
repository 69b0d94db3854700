"""From rows to a graph: direction, weights, costs, and notes on what the reading did."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.base import AnyNetwork, Costs, Rows
from dsdbench.graph.compress import compress
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges, Hyperedges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.hyper import hyper_network
from dsdbench.graph.labels import joined, label_objects, translate
from dsdbench.graph.network import Network, Structure
from dsdbench.kernels.jit import Array
from dsdbench.numbers import counted
from dsdbench.options import LOOPS, Reading
from dsdbench.spelling import option

N = TypeVar("N", bound=AnyNetwork)
ROUNDED = "the weights have too many digits to solve exactly, so bounds allow for rounding"
_LEAST_ROUNDED_COST = 10**7  # units, so that rounding changes none by more than a part in as many
_MOST_DENSITY = 2 * 10**305  # so that densities and their bounds can be shown as floats


def build_graph(
    edges: Edges | Hyperedges, reading: Reading, threads: int, notes: tuple[str, ...] = ()
) -> Graph:
    """The graph of these rows, whose pairs are overwritten, with a note of what the reading did."""
    doubled, loops = reading.directed and edges.sides is None, 0
    if doubled and isinstance(edges, Edges):
        edges, loops = _double(edges, reading)
    network = assemble(edges, reading, threads)
    notes += network.notes + told(loops, 0, False, reading, None)
    if isinstance(network, Network):
        notes += reading_notes(network.structure, reading, network.sides)
    if network.rounded is not None:
        notes += (ROUNDED,)
    return Graph(replace(network, notes=notes, doubled=doubled))


def induced(network: N, numbers: Array, threads: int = 1) -> N:
    """The subgraph on some ascending vertices. Rounded weights are rounded anew, to suit it."""
    inner = assemble(network.edges(numbers), network.reading, threads)
    inner = replace(inner, doubled=network.doubled, provenance=network.provenance)
    if network.plain:
        plain = induced(network.plain, numbers, threads)
        inner = replace(inner, plain=plain, reweight=network.reweight)
    return with_costs(inner, network.costs.true[numbers]) if network.costs else inner


def simplified(network: Network, threads: int = 1) -> Network:
    """A graph without weights, less its loops and repeats."""
    if network.structure.multiplicity <= 1 and not len(network.loops):
        return network
    return assemble(network.edges(), Reading(), threads)


def relabelled(network: N, labels: Array) -> N:
    """Under these labels, and numbered as a graph that was read with them would be."""
    borders = network.sides.borders if network.sides else ()
    sides, ranks = zip(*(label_objects(x.tolist()) for x in np.split(labels, borders)), strict=True)
    places = np.concatenate([*map(np.add, ranks, (0, *borders))]).astype(np.uint32)
    translate((edges := network.edges()).members, places)
    fresh = assemble(replace(edges, labels=reduce(joined, sides)), network.reading, 1)
    kept = {x: getattr(network, x) for x in ("notes", "doubled", "reweight", "provenance")}
    fresh = replace(fresh, **kept, plain=network.plain and relabelled(network.plain, labels))
    return with_costs(fresh, network.costs.true[np.argsort(places)]) if network.costs else fresh


def remainder(network: Network, numbers: Array, threads: int) -> Network:
    """Like `induced`, but an edge to any other vertex stays, as a loop."""
    rows = network.edges()
    place = np.full(network.size, -1)
    place[numbers] = np.arange(len(numbers))
    u, v = (place[side] for side in unpack_pairs(rows.pairs))
    kept = np.flatnonzero(np.maximum(u, v) >= 0)
    u, v = u[kept], v[kept]
    weights = Amounts.of(np.ones(len(kept))) if rows.weights is None else rows.weights[kept]
    halves = np.where(u == v, LOOPS[network.reading.loops], 2)
    weights = Amounts(
        weights.digits.astype(object) * halves, weights.exponents, 2 * weights.divisor
    )
    edges = Edges(pack_pairs(np.where(u < 0, v, u), np.where(v < 0, u, v)), numbers, weights)
    rest = assemble(edges, Reading("count", "count"), threads)
    return with_costs(rest, network.costs.true[numbers]) if network.costs else rest


def with_costs(network: N, costs: Amounts) -> N:
    """The same graph with a positive cost for each vertex."""
    scaled = costs.scaled()
    if not scaled.exact and scaled.units.min() < _LEAST_ROUNDED_COST:
        raise InputError(
            f"the cost of {network.keys[scaled.units.argmin()]!r} is too small beside the sum of "
            "all costs: round them to fewer digits, or keep the sum under 10^10 times the least"
        )
    if network.degree_sum:
        least = int(scaled.units.min()) * scaled.unit
        if network.degree_sum * network.unit > _MOST_DENSITY * least:
            raise InputError("the weights are over 10^305 times the least cost: use larger units")
    return replace(network, costs=Costs(costs, scaled))


def _double(edges: Edges, reading: Reading) -> tuple[Edges, int]:
    """Arcs from source copies to target copies, and the number of loops that were dropped."""
    pairs, weights, n = edges.pairs, edges.weights, len(edges.labels)
    tails, heads = unpack_pairs(pairs)
    proper = tails != heads
    loops = 0 if LOOPS[reading.loops] else len(pairs) - int(np.count_nonzero(proper))
    if loops:
        pairs, weights = pairs[proper], weights and weights[proper]
    if edges.symmetric:
        tails, heads = unpack_pairs(pairs)
        back = np.flatnonzero(tails != heads)
        weights = weights and weights[np.concatenate([np.arange(len(pairs)), back])]
        pairs = np.concatenate([pairs, pack_pairs(heads[back], tails[back])])
    pairs += np.uint64(n)
    labels = np.concatenate([edges.labels, edges.labels])
    return Edges(pairs, labels, weights, Sides(n, ("sources", "targets"))), loops


def assemble(edges: Edges | Hyperedges, reading: Reading, threads: int) -> Any:
    """The graph of some rows as they are, whose pairs are overwritten."""
    if isinstance(edges, Hyperedges):
        return hyper_network(edges, reading)
    pairs, weights, merge = edges.pairs, edges.weights, reading.repeats == "merge"
    units, unit, rounded = None, Fraction(1), None
    if weights is not None:
        if not LOOPS[reading.loops]:  # or a heavy one would set the unit for all
            tails, heads = unpack_pairs(pairs)
            if (loops := tails == heads).any():
                weights = replace(weights, digits=np.where(loops, 0, weights.digits))
        units, unit, exact = weights.scaled()
        if not exact:
            rounded = _rows_that_count(pairs, weights, units, merge)
    structure = compress(pairs, len(edges.labels), merge, threads, units)
    return Network(
        structure,
        labels=edges.labels,
        reading=reading,
        sides=edges.sides,
        unit=unit,
        rounded=rounded,
    )


def _rows_that_count(pairs: Array, weights: Amounts, units: Array, merge: bool) -> Rows:
    tails, heads = unpack_pairs(pairs)
    pairs, kept = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads)), units > 0
    if merge:
        kept &= np.isin(np.arange(len(pairs)), weights.heaviest(pairs))
    return Rows(pairs, weights) if kept.all() else Rows(pairs[kept], weights[kept])


def reading_notes(
    structure: Structure, reading: Reading, sides: Sides | None = None
) -> tuple[str, ...]:
    if not len(structure.neighbors) and not len(structure.loop_rows):
        return ()
    loops, weighted = int(structure.loop_rows.sum()), structure.weights is not None
    merged = structure.rows - loops - len(structure.neighbors) // 2
    if reading.loops != "drop" and (reading.repeats == "merge" or weighted):
        merged += loops - int(np.count_nonzero(structure.loop_rows))
    return told(loops, merged, weighted, reading, sides)


def told(
    loops: int, merged: int, weighted: bool, reading: Reading, sides: Sides | None
) -> tuple[str, ...]:
    """The notes on so many rows that were loops, and so many that were merged into others."""
    notes = []
    if loops and reading.loops == "drop":
        keeping = (
            option("loops", "count")
            if reading.directed
            else f"{option('loops', 'half')} or {option('loops', 'count')}"
        )
        notes.append(f"dropped {counted(loops, 'loop', 'loops')} ({keeping} keeps them)")
    kind = "repeated" if sides else "repeated or reversed"
    rows = counted(merged, f"{kind} row", f"{kind} rows")
    if merged and not weighted:
        notes.append(f"merged {rows} ({option('repeats', 'count')} makes each an edge)")
    elif merged and reading.repeats == "merge":
        notes.append(
            f"kept the largest weight where {rows} gave more ({option('repeats', 'count')} "
            "adds them)"
        )
    elif merged:
        notes.append(
            f"added the weights of {rows} ({option('repeats', 'merge')} keeps the largest)"
        )
    return tuple(notes)
