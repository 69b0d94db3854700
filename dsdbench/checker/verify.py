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

from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dsdbench.checker import cliques, hyperedges
from dsdbench.checker.claims import Claim, Terms, claim_of, members_of, terms_of
from dsdbench.checker.fields import (
    MOST,
    Fields,
    Proven,
    field,
    fraction,
    numbers,
    only,
    only_of_its_kind,
    require,
)
from dsdbench.checker.limits import bound_within, most_surplus, near
from dsdbench.checker.splits import check_split, loads_of
from dsdbench.errors import CertificateError, InputError
from dsdbench.graph.build import induced, simplified
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.lookup import Lookup
from dsdbench.graph.network import Network

_LEVELS = "decomposition", "hyperedge levels"
_EVIDENCE = {"rounds", "units", "shares", "lines", "order", "sharing", "depth", "carried"}


class Checked(NamedTuple):
    """All that may be told of a certificate."""

    claims: list[Claim]
    first: int | None = None  # the rank of the first, if they are groups
    without: int = 0  # vertices, of the groups before it


def check(graph: Graph, proof: Fields) -> Proven:
    """What a certificate proves for this graph (with direction, the squares). Raises if nothing.

    Of several groups, that is what it proves for the first, once all are checked.
    """
    claim = checked(graph, proof).claims[0]
    return Proven(claim.value, claim.bound)


def checked(graph: Graph, proof: Fields) -> Checked:
    network = network_of(graph)
    reading = proof["loops"], proof["repeats"]
    require(reading == (graph.loops, graph.repeats), "it reads loops or repeats another way")
    said = {"weight": proof["weight"] is not None, "cost": proof["costs"]}
    for word, wanted in (
        said | {x: proof[x] for x in ("bipartite", "directed", "hyperedges")}
    ).items():
        given = word in (network.plain if network.plain and word == "weight" else network).words
        require(
            wanted == given, f"it is for a graph that is read with{'out' if given else ''} --{word}"
        )
    require(proof["reweight"] == network.reweight, "it is for another --reweight")
    try:
        if proof["kind"] == "groups":
            return _groups(network, proof)
        if proof["kind"] in _LEVELS:
            return Checked([_decomposition(network, proof)[0]])
        _check_bound(network, proof, claim := claim_of(network, Lookup(network), proof))
        return Checked([claim])
    except CertificateError:
        raise
    except InputError as error:
        raise CertificateError(f"the certificate is rejected: {error}") from None


def _groups(network: Network, proof: Fields) -> Checked:
    """A group needs evidence only for the vertices that are still in doubt.

    None are if an earlier group had a bound as low, since removing vertices makes no set denser.
    A group may also bring the even `split` of all that is left. From then on, a vertex whose value
    there is within a bound is not in doubt, since it carries its edges to all of higher value.
    """
    lookup, left, claims = Lookup(network), np.ones(network.size, np.bool_), list[Claim]()
    without, first = field(proof, "without", dict), field(proof, "first", int)
    only(without, ("sources", "targets") if proof["directed"] else ("vertices", "left", "more"))
    left[gone := members_of(network, lookup, without)] = False
    require(min(1, len(gone)) < first <= 1 + len(gone), "its first group is misnumbered")
    require(fraction(proof.get("unit"), "unit"), "it has no unit")
    split = None
    for group in field(proof, "groups", list):
        only_of_its_kind(group, ("local", "split"))
        require(group["kind"] not in ("groups", *_LEVELS), "a group is of no kind that is a set")
        claim = claim_of(network, lookup, group)
        require(left[claim.members].all(), "a group has a vertex of an earlier one")
        require(not len(claim.seeds), "a group has seeds")
        require(not claims or claim.terms == claims[0].terms, "its groups differ in kind")
        if "split" in group:
            split = _EvenSplit(network, np.flatnonzero(left), group["split"], claim.terms)
        level = claim.bound if group.get("local") else claim.value
        if "unit" in group:
            doubtful = split.above(level, left) if split else np.flatnonzero(left)
            _check_bound(induced(network, doubtful), group, claim)
        else:
            only(group, group.keys() - _EVIDENCE)
            tied = claims and claim.bound >= claims[-1].bound
            require(tied or (split and not len(split.above(level, left))), "a group has no proof")
        left[claim.members] = False
        claims.append(claim)
    require(claims, "it has no group")
    return Checked(claims, first, len(gone))


class _EvenSplit:
    """The checked decomposition of some vertices."""

    def __init__(self, network: Network, vertices: Any, proof: Any, terms: Terms) -> None:
        only_of_its_kind(proof)
        suits = terms.kind in ("densest", "cliques", "hyperedges") and proof["kind"] in _LEVELS
        require(suits, "its even split does not suit its groups")
        claim, self._values, levels = _decomposition(induced(network, vertices), proof)
        require(claim.terms.clique == terms.clique, "its even split counts other cliques")
        order = np.argsort(levels, kind="stable")
        self._vertices, self._levels = vertices[order], levels[order]
        self._kept, self._taken = vertices[:0], 0

    def above(self, bound: Fraction, left: Any) -> Any:
        """Those that are `left`, of a value above this bound or an earlier one."""
        count = bisect_left(self._values, True, key=bound.__ge__)
        stop = max(self._taken, int(np.searchsorted(self._levels, count)))
        high = np.append(self._kept, self._vertices[self._taken : stop])
        self._kept, self._taken = np.sort(high[left[high]]), stop
        return self._kept


def _check_bound(network: Network, proof: Fields, claim: Claim) -> None:
    network, terms, seeds = _in_unit(network, proof), claim.terms, claim.seeds
    proven = claim.bound
    if terms.kind == "densest":
        check_split(network, proof, claim.bound, None)
    elif terms.kind == "cliques":
        cliques.check_split(network, proof, claim.bound)
    elif terms.kind == "directed":
        _check_lines(network, proof, claim.bound)
    elif terms.kind == "hyperedges":
        proven = hyperedges.bound_of(network, proof, seeds)
    elif terms.alpha:
        density = bound_within(simplified(network), proof, seeds, terms.hops)
        most = int(near(network, seeds, terms.hops).sum())
        proven = most_surplus(density, terms.alpha, len(seeds), most)
    else:
        proven = bound_within(network, proof, seeds, terms.hops, terms.min_size, terms.max_size)
    require(proven <= claim.bound, "its split does not give its bound")


def _in_unit(network: Network, proof: Fields) -> Network:
    """The same weights in the certificate's unit, which depends on how they were written."""
    if (unit := fraction(proof.get("unit"), "unit")) == network.unit:
        return network
    other = "it is for other weights"
    require(
        unit and network.weighted and not network.rounded and isinstance(network, Network), other
    )
    s = network.structure
    times, per = (network.unit / unit).as_integer_ratio()
    scaled = {x: getattr(s, x) for x in ("weights", "loop_weights") if getattr(s, x) is not None}
    for name, units in scaled.items():
        fits = max(per, times * (1 + int(units.sum()))) < MOST
        require(fits and not (units % per).any(), other)
        scaled[name] = units // per * times
    return replace(network, structure=replace(s, **scaled), unit=unit)


def _check_lines(network: Network, proof: Fields, bound: Fraction) -> None:
    assert network.sides is not None
    left, lines = network.sides.left, []
    for line in field(proof, "lines", list):
        a = field(line, "a", int)
        b = field(line, "b", int)
        only(line, ("a", "b", "level", "rounds", "units", "shares"))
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
        require(allowed <= bound, "its lines leave room for a denser pair")


def _decomposition(network: Network, proof: Fields) -> tuple[Claim, list[Fraction], Any]:
    """With the values, and each vertex's level."""
    network, terms = _in_unit(network, proof), terms_of(network, proof)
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
    return Claim(terms, np.arange(network.size), levels[:0], top, top, len(values)), values, levels
