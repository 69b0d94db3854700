"""What a certificate says of one set, recounted in the graph."""

from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dsdbench.checker.cliques import count_cliques
from dsdbench.checker.fields import SLACK, Fields, field, fraction, numbers, require
from dsdbench.checker.limits import near
from dsdbench.graph.lookup import BothSides, Lookup
from dsdbench.graph.network import Network

_HUGE = 10**306  # beyond every density, and still a float


class Terms(NamedTuple):
    """What is counted, and in which sets. A limit of 0 is none."""

    kind: str
    clique: int | None = None
    alpha: Fraction | None = None
    min_size: int = 0
    max_size: int = 0
    hops: int = 0


class Claim(NamedTuple):
    """With direction its values are squares, and of a quasi-clique surpluses."""

    terms: Terms
    members: Any  # distinct numbers, ascending
    seeds: Any
    value: Fraction
    bound: Fraction
    levels: int | None = None  # of a decomposition, whose highest is `value`


def terms_of(network: Network, proof: Fields) -> Terms:
    kind = proof["kind"]
    listed, hyper = kind.startswith("hyperedge"), "hyperedges" in network.words
    require((kind == "directed") == network.reading.directed, "its kind does not suit the graph")
    require(listed or not hyper, "its kind does not suit hyperedges")
    terms = Terms(kind)
    if kind == "cliques" or (listed and not hyper):
        terms = terms._replace(clique=(k := field(proof, "clique", int)))
        require(2 < k < 1 << 63 and not network.weighted, "it is for no plain graph's cliques")
    require(terms.clique or "clique" not in proof, "hyperedges have no field 'clique'")
    if kind == "quasi-clique":
        terms = terms._replace(alpha=(alpha := fraction(proof.get("alpha"), "share")))
        require(0 < alpha < 1, "its share is not between 0 and 1")
        require(not network.words, "it is for a plain graph")
    limits = ["min_size", "max_size"] if kind == "limited" else []
    for name in [*limits, "hops"] if kind in ("limited", "hyperedges", "quasi-clique") else []:
        require(0 <= field(proof, name, int) < 1 << 63, f"its field {name!r} is out of range")
        terms = terms._replace(**{name: proof[name]})
    return terms


def members_of(network: Network, lookup: Lookup, proof: Fields) -> Any:
    """The distinct numbers of the vertices that it names, ascending."""
    if network.reading.directed:
        labels: list[Any] = BothSides(field(proof, "sources", list), field(proof, "targets", list))
    else:
        labels = field(proof, "vertices", list)
        more = numbers(proof, "more", len(labels)).tolist() if "more" in proof else []
        left = field(proof, "left", int) if network.sides or "left" in proof else 0
        borders = [0, *([left] if network.sides else []), *more, len(labels)]
        kinds = len(network.sides.names) if network.sides else 1
        fits = len(borders) == kinds + 1 and borders == sorted(borders)
        require(fits, "it has other kinds of vertex")
        if network.sides:
            labels = BothSides(*(labels[start:stop] for start, stop in pairwise(borders)))
    members = lookup.numbers(labels)
    require(len(members) == len(labels), "it names a vertex twice")
    return members


def claim_of(network: Network, lookup: Lookup, proof: Fields) -> Claim:
    """All is checked but its bound."""
    terms, members = terms_of(network, proof), members_of(network, lookup, proof)
    seeds = _seeds(network, proof, terms, members)
    size = len(members)
    require(terms.min_size <= size <= (terms.max_size or size), "its set is not of its size")
    sign = "-?" if terms.alpha else ""
    value, found = fraction(proof.get("density"), "density", sign), _value(network, terms, members)
    what = "the squared density" if terms.kind == "directed" else "density"
    what = "the surplus" if terms.alpha else what
    require(found == value, f"its vertices have {what} {found}, not {value}")
    bound = fraction(proof.get("upper_bound"), "upper bound", sign)
    most = _HUGE**2 if terms.kind == "directed" else _HUGE
    require(value <= bound < most, "its bound is below its density, or beyond all weights")
    # Unless it says that it is only locally densest, these kinds claim an optimum.
    loose = terms.kind in ("limited", "quasi-clique") or proof.get("local") is True
    require(loose or bound <= value * SLACK, "its bound is not its density")
    return Claim(terms, members, seeds, value, bound)


def _seeds(network: Network, proof: Fields, terms: Terms, members: Any) -> Any:
    if proof.get("seeds", []) == []:
        return members[:0]
    require("hops" in proof, "its kind has no seeds")
    in_order = network.labels[members].tolist() == proof["vertices"]
    require(in_order, "its vertices are not in order")
    seeds = np.unique(members[numbers(proof, "seeds", len(members) - 1)])
    require(near(network, seeds, terms.hops)[members].all(), "a vertex is too far from the seeds")
    return seeds


def _value(network: Network, terms: Terms, members: Any) -> Fraction:
    if terms.kind == "directed":
        return network.squared_density_of(members)
    if terms.alpha:
        pairs = len(members) * (len(members) - 1) // 2
        return Fraction(int(network.partners(members).sum()), 2) - terms.alpha * pairs
    if terms.clique:
        cliques = count_cliques(network, members, terms.clique)
        return cliques / (network.cost_of(members) or Fraction(1))
    return network.density_of(members)
