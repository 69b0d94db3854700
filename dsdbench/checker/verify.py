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
- `limits` says what a split proves under size limits or around seeds, and `cliques` and
  `hyperedges` what it does for those.
- Each of some groups is proven in the graph without the vertices of the earlier ones.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from dsdbench.checker import cliques, hyperedges
from dsdbench.checker.fields import MOST, SLACK, Fields, Proven, field, fraction, numbers, require
from dsdbench.checker.limits import bound_within, most_surplus, near
from dsdbench.checker.splits import check_split, loads_of
from dsdbench.errors import CertificateError, InputError
from dsdbench.graph.build import induced, simplified
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.lookup import BothSides, Lookup
from dsdbench.graph.network import Network


def check(graph: Graph, proof: Fields) -> Proven:
    """What a certificate proves for this graph (with direction, the squares). Raises if nothing.

    Of several groups, that is what it proves for the first, once all are checked.
    """
    network = network_of(graph)
    reading = proof["loops"], proof["repeats"]
    require(reading == (graph.loops, graph.repeats), "it reads loops or repeats another way")
    said = {"weight": proof["weight"] is not None, "cost": proof["costs"]}
    for word, wanted in (
        said | {x: proof[x] for x in ("bipartite", "directed", "hyperedges")}
    ).items():
        given = word in (network.plain if network.plain and word == "weight" else network).words
        require(wanted == given, f"it is for a graph that is read with{'out' * given} --{word}")
    require(proof["reweight"] == network.reweight, "it is for another --reweight")
    try:
        return _groups(network, proof) if proof["kind"] == "groups" else _one(network, proof)
    except CertificateError:
        raise
    except InputError as error:
        raise CertificateError(f"the certificate is rejected: {error}") from None


def _one(network: Network, proof: Fields) -> Proven:
    require((kind := field(proof, "kind", str)) in _KINDS, f"it is of an unknown kind, {kind!r}")
    require((kind == "directed") == network.reading.directed, "its kind does not suit the graph")
    require(not network.joins or kind.startswith("hyperedge"), "its kind does not suit hyperedges")
    return _KINDS[kind](_in_unit(network, fraction(proof.get("unit"), "unit")), proof)


def _groups(network: Network, proof: Fields) -> Proven:
    left, proven = np.ones(network.size, np.bool_), []
    left[_members(network, field(proof, "without", dict))] = False
    require((field(proof, "first", int) == 1) == left.all(), "its first group is misnumbered")
    for group in field(proof, "groups", list):
        members = _members(network, group)
        proven.append(_one(induced(network, np.flatnonzero(left)), group))
        left[members] = False
    require(proven, "it has no group")
    return proven[0]


def _members(network: Network, proof: Fields) -> Any:
    """The distinct numbers of the vertices that it names, ascending."""
    if network.reading.directed:
        labels: list[Any] = BothSides(field(proof, "sources", list), field(proof, "targets", list))
    elif network.sides:
        labels, left = field(proof, "vertices", list), field(proof, "left", int)
        borders = [0, left, *(numbers(proof, "more", len(labels)) if network.joins else ()), None]
        require(len(borders) == len(network.sides.names) + 1, "it has other kinds of vertex")
        labels = BothSides(*(labels[start:stop] for start, stop in pairwise(borders)))
    else:
        labels = field(proof, "vertices", list)
    return Lookup(network).numbers(labels)


def _in_unit(network: Network, unit: Fraction) -> Network:
    """The same weights in the certificate's unit, which depends on how they were written."""
    if unit == network.unit:
        return network
    s, other = network.structure, "it is for other weights"
    require(unit and network.weighted and not (network.rounded or network.joins), other)
    times, per = (network.unit / unit).as_integer_ratio()
    scaled = {x: getattr(s, x) for x in ("weights", "loop_weights") if getattr(s, x) is not None}
    for name, units in scaled.items():
        fits = max(per, times * (1 + int(units.sum()))) < MOST
        require(fits and not (units % per).any(), other)
        scaled[name] = units // per * times
    return replace(network, structure=replace(s, **scaled), unit=unit)


def _densest(network: Network, proof: Fields) -> Proven:
    claim = _claim(proof, network.density_of(_members(network, proof)))
    check_split(network, proof, claim.upper_bound, None)
    return claim


def _directed(network: Network, proof: Fields) -> Proven:
    claim = _claim(proof, network.squared_density_of(_members(network, proof)))
    assert network.sides is not None
    left, lines = network.sides.left, []
    for line in field(proof, "lines", list):
        a = field(line, "a", int)
        b = field(line, "b", int)
        level = fraction(line.get("level"), "level")
        require(level > 0 and 0 < a < 2**62 and 0 < b < 2**62, "a line has no level or no costs")
        check_split(network, line, level, np.repeat([a, b], [left, network.size - left]))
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


def _decomposition(network: Network, proof: Fields) -> Proven:
    values = [fraction(text, "value") for text in field(proof, "values", list)]
    levels = numbers(proof, "levels", len(values) - 1, network.size)
    units = numbers(proof, "units", MOST)
    require(network.exact, "the graph's weights or costs are rounded")
    require(all(high > low for high, low in pairwise(values)), "its values do not fall")
    require(len(np.unique(levels)) == len(values) == len(units), "a level is empty or has no units")
    require((units > 0).all(), "its units are not positive")
    if proof["kind"] == "decomposition":
        loads = loads_of(network, proof, -levels, np.ones(network.size, np.bool_), units[levels])
    else:
        loads = hyperedges.loads_by_level(network, proof, levels, units)
    costs = network.costs.scaled if network.costs else None
    each = np.ones(network.size, np.int64) if costs is None else costs.units
    unit = network.unit / (1 if costs is None else costs.unit)
    for level, load, cost in set(zip(levels.tolist(), loads.tolist(), each.tolist(), strict=True)):
        carried = unit * load / (int(units[level]) * cost)
        require(carried == values[level], f"a vertex of value {values[level]} carries {carried}")
    top = max(values, default=Fraction(0))
    return Proven(top, top)


def _seeds(network: Network, proof: Fields, members: Any) -> Any:
    in_order = network.labels[members].tolist() == proof["vertices"]
    require(in_order, "its vertices are not distinct and in order")
    seeds = np.unique(members[numbers(proof, "seeds", len(members) - 1)])
    reached = near(network, seeds, field(proof, "hops", int))
    require(reached[members].all(), "a vertex is too far from the seeds")
    return seeds


def _limited(network: Network, proof: Fields) -> Proven:
    members = _members(network, proof)
    seeds, claim = _seeds(network, proof, members), _claim(proof, network.density_of(members), True)
    least, most = field(proof, "min_size", int), field(proof, "max_size", int)
    require(0 <= least <= len(members) <= (most or len(members)), "its set is not of its size")
    proven = bound_within(network, proof, seeds)
    require(proven <= claim.upper_bound, "its split does not give its bound")
    return claim


def _clique_density(network: Network, proof: Fields, members: Any) -> Fraction:
    if network.joins:
        return network.density_of(members)
    k = field(proof, "clique", int)
    require(k > 2 and not network.weighted, "it is for no plain graph's cliques")
    return cliques.count_cliques(network, members, k) / (network.cost_of(members) or Fraction(1))


def _cliques(network: Network, proof: Fields) -> Proven:
    claim = _claim(proof, _clique_density(network, proof, _members(network, proof)))
    cliques.check_split(network, proof, claim.upper_bound)
    return claim


def _hyperedges(network: Network, proof: Fields) -> Proven:
    members = _members(network, proof)
    claim = _claim(proof, _clique_density(network, proof, members))
    proven = hyperedges.bound_of(network, proof, _seeds(network, proof, members))
    require(proven <= claim.upper_bound, "its split does not give its bound")
    return claim


def _quasi_clique(network: Network, proof: Fields) -> Proven:
    """Its `density` and its `upper_bound` are surpluses."""
    require(not network.words, "it is for a plain graph")
    network, members = simplified(network), _members(network, proof)
    seeds, alpha = _seeds(network, proof, members), fraction(proof.get("alpha"), "share")
    require(0 < alpha < 1, "its share is not between 0 and 1")
    surplus, bound = (fraction(proof.get(x), "surplus", "-?") for x in ("density", "upper_bound"))
    found = network.weight_of(members) - alpha * (len(members) * (len(members) - 1) // 2)
    require(found == surplus, f"its vertices have the surplus {found}, not {surplus}")
    density = bound_within(network, proof | {"min_size": 0, "max_size": 0}, seeds)
    most = int(near(network, seeds, proof["hops"]).sum())
    proven = most_surplus(density, alpha, len(seeds), most)
    require(proven <= bound < 10**306, "its split does not give its bound")
    return Proven(surplus, bound)


_KINDS = {
    "quasi-clique": _quasi_clique,
    "hyperedges": _hyperedges,
    "hyperedge levels": _decomposition,
    "cliques": _cliques,
    "densest": _densest,
    "directed": _directed,
    "decomposition": _decomposition,
    "limited": _limited,
}


def _claim(proof: Fields, found: Fraction, loose: bool = False) -> Proven:
    """Unless it is `loose`, or says that it is only locally densest, it claims an optimum."""
    density, square = fraction(proof.get("density"), "density"), proof["kind"] == "directed"
    what = "the squared density" if square else "density"
    require(found == density, f"its vertices have {what} {found}, not {density}")
    bound = fraction(proof.get("upper_bound"), "upper bound")
    require(density <= bound < 10**612, "its bound is below its density, or beyond all weights")
    loose |= proof.get("local") is True
    require(bound <= density * SLACK or (loose and bound < 10**306), "its bound is not its density")
    return Proven(density, bound)
