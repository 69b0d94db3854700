"""Checking a certificate. Imports nothing from the algorithms.

Each kind rests on a split: every edge is shared out between its ends, and a vertex carries its own
loops. The edges inside a set are all carried by that set, so if no vertex carries more than ρ for
its cost, no set is denser than ρ. Weights that had to be rounded were rounded up, so that holds for
the true ones too.

- A densest subgraph has the density claimed, and one split bounds all others.
- For a directed graph, a split with costs a on sources and b on targets shows that every pair has
  w ≤ ρa·|S| + ρb·|T|. Together these lines must leave no shape |S| / |T| room for a denser pair.
- In a decomposition each vertex carries exactly its value, and nothing of an edge to a lower level.
  No load can then move to a lighter vertex, so the split is the most even one.
- `limits` says what a split proves under size limits or around seeds, and `cliques` for those.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from dsdbench.errors import CertificateError, InputError
from dsdbench.graph.csr import Graph, graph_of, lookup_of, network_of
from dsdbench.graph.lookup import BothSides
from dsdbench.graph.network import Network
from dsdbench.results.certificate import cliques
from dsdbench.results.certificate.fields import Fields, Proven, field, fraction, numbers, require
from dsdbench.results.certificate.limits import most_carried, near

_BLOCK = 1 << 16  # vertices at a time, to save memory
_MOST = (1 << 62) + (1 << 61)  # parts in a load, well short of overflow
_SLACK = (
    1 + Fraction(1, 10**6)
) ** 2  # the most that rounding puts between a density and its bound


def check(graph: Graph, proof: Fields) -> Proven:
    """What a certificate proves for this graph (with direction, the squares). Raises if nothing."""
    network, kind = network_of(graph), proof["kind"]
    require(kind in _KINDS, f"it is of an unknown kind, {kind!r}")
    reading = proof["loops"], proof["repeats"]
    require(reading == (graph.loops, graph.repeats), "it reads loops or repeats another way")
    for flag, wanted, given in (
        ("--weight", proof["weight"] is not None, graph.weighted),
        ("--cost", proof["costs"], network.costs is not None),
        ("--bipartite", proof["bipartite"], graph.bipartite),
        ("--directed", kind == "directed", graph.directed),
    ):
        require(wanted == given, f"it is for a graph that is read with{'out' * given} {flag}")
    try:
        return _KINDS[kind](_in_unit(graph, fraction(proof.get("unit"), "unit")), proof)
    except CertificateError:
        raise
    except InputError as error:
        raise CertificateError(f"the certificate is rejected: {error}") from None


def _in_unit(graph: Graph, unit: Fraction) -> Graph:
    """The same weights in the certificate's unit, which depends on how they were written."""
    network = network_of(graph)
    if unit == network.unit:
        return graph
    s, other = network.structure, "it is for other weights"
    require(unit and graph.weighted and not network.rounded, other)
    times, per = (network.unit / unit).as_integer_ratio()
    scaled = {x: getattr(s, x) for x in ("weights", "loop_weights") if getattr(s, x) is not None}
    for name, units in scaled.items():
        fits = max(per, times * (1 + int(units.sum()))) < _MOST
        require(fits and not (units % per).any(), other)
        scaled[name] = units // per * times
    return graph_of(replace(network, structure=replace(s, **scaled), unit=unit))


def _densest(graph: Graph, proof: Fields) -> Proven:
    vertices, network = field(proof, "vertices", list), network_of(graph)
    if graph.bipartite:
        left = field(proof, "left", int)
        vertices = BothSides(vertices[:left], vertices[left:])
    claim = _claim(proof, graph.density(vertices))
    _check_split(network, proof, claim.upper_bound, None)
    return claim


def _directed(graph: Graph, proof: Fields) -> Proven:
    sides = field(proof, "sources", list), field(proof, "targets", list)
    claim, network = _claim(proof, graph.squared_density(*sides)), network_of(graph)
    assert network.sides is not None
    left, lines = network.sides.left, []
    for line in field(proof, "lines", list):
        a, b, level = (
            field(line, "a", int),
            field(line, "b", int),
            fraction(line.get("level"), "level"),
        )
        require(level > 0 and 0 < a < 2**62 and 0 < b < 2**62, "a line has no level or no costs")
        _check_split(network, line, level, np.repeat([a, b], [left, network.size - left]))
        lines.append((a * level, b * level))
    degrees = network.degrees()
    most_out, most_in = (int(x.max(initial=0)) * network.unit for x in np.split(degrees, [left]))
    lines = [
        (most_out, Fraction(0)),
        *sorted(lines, key=lambda x: x[1] / x[0]),
        (Fraction(0), most_in),
    ]
    for (a1, b1), (a2, b2) in pairwise(lines):
        # At the shape t a line allows the square (at + b)² / t, which is least at t = b / a.
        # Between their shapes, the lesser of two lines is greatest at an end or where they cross.
        allowed = 4 * a1 * b1
        if a1 > a2 and b2 > b1 and (t := (b2 - b1) / (a1 - a2)) * a1 > b1 and t * a2 < b2:
            allowed = max(allowed, (a1 * t + b1) ** 2 / t)
        require(allowed <= claim.upper_bound, "its lines leave room for a denser pair")
    return claim


def _decomposition(graph: Graph, proof: Fields) -> Proven:
    network = network_of(graph)
    values = [fraction(text, "value") for text in field(proof, "values", list)]
    levels = numbers(proof, "levels", len(values) - 1, network.size)
    units = numbers(proof, "units", _MOST)
    require(network.exact, "the graph's weights or costs are rounded")
    require(all(high > low for high, low in pairwise(values)), "its values do not fall")
    require(len(np.unique(levels)) == len(values) == len(units), "a level is empty or has no units")
    loads = _loads(network, proof, -levels, np.ones(network.size, np.bool_), units[levels])
    costs = network.costs.scaled if network.costs else None
    each = np.ones(network.size, np.int64) if costs is None else costs.units
    unit = network.unit / (1 if costs is None else costs.unit)
    for level, load, cost in set(zip(levels.tolist(), loads.tolist(), each.tolist(), strict=True)):
        carried = unit * load / (int(units[level]) * cost)
        require(carried == values[level], f"a vertex of value {values[level]} carries {carried}")
    top = max(values, default=Fraction(0))
    return Proven(top, top)


def _limited(graph: Graph, proof: Fields) -> Proven:
    network, vertices = network_of(graph), field(proof, "vertices", list)
    left = field(proof, "left", int)
    members = lookup_of(graph).numbers(
        BothSides(vertices[:left], vertices[left:]) if graph.bipartite else vertices
    )
    in_order = network.labels[members].tolist() == vertices
    require(in_order, "its vertices are not distinct and in order")
    seeds = np.unique(members[numbers(proof, "seeds", len(members) - 1)])
    least, most, hops = (field(proof, name, int) for name in ("min_size", "max_size", "hops"))
    require(0 <= least <= len(members) <= (most or len(members)), "its set is not of its size")
    require(near(network, seeds, hops)[members].all(), "a vertex is too far from the seeds")
    density, found = fraction(proof.get("density"), "density"), network.density_of(members)
    require(found == density, f"its vertices have density {found}, not {density}")
    bound = fraction(proof.get("upper_bound"), "upper bound")
    require(density <= bound < 10**306, "its bound is below its density, or beyond all weights")
    require(bound_within(network, proof, seeds) <= bound, "its split does not give its bound")
    return Proven(density, bound)


def bound_within(network: Network, proof: Fields, seeds: Any) -> Fraction:
    """Far vertices carry their edges first, and the seeds last. The split is of all others."""
    n, units, free = network.size, field(proof, "units", int), near(network, seeds, proof["hops"])
    require(0 < units <= _MOST and not units % 2, "its units are not an even number below 2^63")
    free[seeds], turn = False, np.zeros(n, np.int64)
    rounds = numbers(proof, "rounds", n, int(np.count_nonzero(free)))
    turn[free], turn[seeds] = np.where(rounds == 0, n + 1, rounds), n + 2
    parts = np.where(turn == n + 1, units, 2)
    loads = _loads(network, proof, turn, turn == n + 1, parts).astype(object)
    loads *= units // parts
    costs, unit = np.ones(n, np.int64), network.unit / units
    if network.costs:
        scaled = network.costs.scaled  # if they were rounded up, it was by less than a unit
        costs, unit = scaled.units - (not scaled.exact), unit / scaled.unit
    fixed = loads[seeds].sum(), int(costs[seeds].sum())
    least, most = max(proof["min_size"], 1) - len(seeds), (proof["max_size"] or n) - len(seeds)
    return unit * most_carried(fixed, loads[free], costs[free], max(least, 0), most)


def _cliques(graph: Graph, proof: Fields) -> Proven:
    network, k = network_of(graph), field(proof, "clique", int)
    require(k > 2 and not (graph.weighted or network.costs), "it is for no plain graph's cliques")
    members = lookup_of(graph).numbers(field(proof, "vertices", list))
    claim = _claim(proof, Fraction(cliques.count_cliques(network, members, k), len(members) or 1))
    cliques.check_split(network, proof, claim.upper_bound)
    return claim


_KINDS = {
    "cliques": _cliques,
    "densest": _densest,
    "directed": _directed,
    "decomposition": _decomposition,
    "limited": _limited,
}


def _claim(proof: Fields, found: Fraction) -> Proven:
    density, square = fraction(proof.get("density"), "density"), proof["kind"] == "directed"
    what = "the squared density" if square else "density"
    require(found == density, f"its vertices have {what} {found}, not {density}")
    bound = fraction(proof.get("upper_bound"), "upper bound")
    require(density <= bound <= density * _SLACK, "its bound is not its density, within rounding")
    return Proven(density, bound)


def _check_split(network: Network, split: Fields, level: Fraction, prices: Any) -> None:
    """No vertex may carry more than `level` for its price, or else for its cost in the graph."""
    n, units = network.size, field(split, "units", int)
    require(0 < units <= _MOST, "its units are not a positive number below 2^63")
    rounds = numbers(split, "rounds", n, n)
    kept = rounds == 0
    parts = np.where(kept, units, 2)
    loads = _loads(network, split, np.where(kept, n + 1, rounds), kept, parts)
    costs = network.costs
    about = costs.scaled.units if costs else np.ones(n, np.int64) if prices is None else prices
    ratios = loads / parts / about
    heavy = np.flatnonzero(ratios >= 0.999 * ratios.max(initial=0))  # floats pick; fractions decide
    exact = costs.true[heavy].fractions() if costs else about[heavy].tolist()
    for load, part, cost in set(
        zip(loads[heavy].tolist(), parts[heavy].tolist(), exact, strict=True)
    ):
        carried = network.unit * load / (part * cost)
        require(carried <= level, f"a vertex carries {carried}, which is more than {level}")


def _loads(network: Network, split: Fields, turn: Any, sharing: Any, parts: Any) -> Any:
    """What each vertex carries, in its own `parts` to a unit of weight.

    An edge goes whole to the end whose `turn` is first. On a tie it goes to the lower end, unless
    they are `sharing`: then the next of the shares is the lower end's, and the rest the other's.
    """
    s, n, shares = network.structure, network.size, numbers(split, "shares", _MOST)
    require((parts > 0).all() and not (parts % 2).any(), "its units are not even numbers")
    loops = network.loops.astype(np.int64) if len(network.loops) else np.zeros(n, np.int64)
    load, reach, used = loops * (parts // 2), loops * (parts / 2), 0
    for first in range(0, n, _BLOCK):
        offsets = s.offsets[first : first + _BLOCK + 1]
        u = first + np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        v = s.neighbors[offsets[0] : offsets[-1]]
        weight = (
            np.ones(len(v), np.int64) if s.weights is None else s.weights[offsets[0] : offsets[-1]]
        )
        u, v, weight = u[u < v], v[u < v], weight[u < v]
        shared = np.flatnonzero((turn[u] == turn[v]) & sharing[u])
        require(used + len(shared) <= len(shares), "it has no share for some edges")
        own, other = (turn[u] <= turn[v]) * weight, (turn[u] > turn[v]) * weight
        other[shared] = weight[shared]
        for end, carried in ((u, own), (v, other)):  # in floats, which cannot overflow
            np.add.at(reach, end, carried * parts[end].astype(float))
        own, other, given = own * parts[u], other * parts[v], shares[used : used + len(shared)]
        require(
            reach[u[shared]].max(initial=0) <= _MOST, "its units are too fine for these weights"
        )
        require((given <= own[shared]).all(), "its shares are not all within their edges")
        own[shared], other[shared], used = given, other[shared] - given, used + len(shared)
        np.add.at(load, u, own)
        np.add.at(load, v, other)
    require(reach.max(initial=0) <= _MOST, "its units are too fine for these weights")
    require(used == len(shares), "it has shares for edges that the graph lacks")
    return load
