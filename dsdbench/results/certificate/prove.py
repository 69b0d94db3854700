"""Writing certificates. docs/formats.md describes the file, and `verify` why it is a proof."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.algorithms import directed
from dsdbench.algorithms.cliques.solve import densest_by_cliques
from dsdbench.algorithms.limited import choice_of
from dsdbench.algorithms.problem import Answer, Levels, Limits, Problem
from dsdbench.algorithms.proofs import Proof, even_split, split_under
from dsdbench.algorithms.units import density_unit, true_bound
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.graph.csr import Graph, network_of
from dsdbench.options import check_threads
from dsdbench.results.certificate.fields import FORMAT
from dsdbench.results.certificate.verify import bound_within
from dsdbench.results.finding import Finding, whole_graph

_ROUNDING = 1 + Fraction(1, 10**6)


def write_certificate(found: Finding, path: StrPath, threads: int | None) -> None:
    graph, threads = whole_graph(found.origin, "a certificate"), check_threads(threads)
    network, answer = network_of(graph), found.answer
    sides = [found.origin.labels[part.numbers].tolist() for part in found.parts]
    if not all(isinstance(label, str | int | float) for side in sides for label in side):
        raise InputError("a certificate names its vertices, so labels must be text or numbers")
    if (answer.group or 1) > 1 or (answer.group and not (found.optimal or answer.limits)):
        raise InputError("a certificate is about the whole graph, so only the first group has one")
    named = {"vertices": [label for side in sides for label in side], "left": len(sides[0])}
    if answer.limits:
        return _write(
            path, _heading(graph) | named | _limited(graph, answer, answer.limits, threads)
        )
    if answer.clique:
        return _write(path, _heading(graph) | named | _cliques(graph, answer.clique, threads))
    if graph.directed:
        claim: dict[str, Any] = {"kind": "directed", "sources": sides[0], "targets": sides[1]}
        bound, proof = _lines(graph, threads)
    else:
        claim = {"kind": "densest"} | named
        split = split_under(
            Subgraph.of(network), answer.upper_bound / density_unit(network), threads
        )
        bound, proof = true_bound(network, split.level), _split(split)
    if bound > answer.density * _ROUNDING**2 or (bound > answer.upper_bound and found.optimal):
        raise InputError(f"{found.density} is not the greatest density, so it has no proof")
    claim |= {"density": str(answer.density), "upper_bound": str(bound)}
    if graph.weighted or network.costs or network.sides or bound != answer.density:
        _write(path, _heading(graph) | claim | proof)
    else:  # format 1 holds all that a plain graph needs, and every release can check it
        plain = {"format": FORMAT, "version": 1, "loops": graph.loops, "repeats": graph.repeats}
        _write(path, plain | {name: claim[name] for name in ("density", "vertices")} | proof)


def write_decomposition(graph: Graph, levels: Levels, path: StrPath, threads: int | None) -> None:
    if not levels.exact:
        raise InputError(
            "these weights or costs have too many digits for exact levels, so there is no "
            "certificate: round them to fewer"
        )
    units, shares = even_split(Subgraph.of(network_of(graph)), check_threads(threads))
    claim = {"kind": "decomposition", "values": [str(value) for value in levels.values]}
    proof = {"levels": levels.level.tolist(), "units": units, "shares": shares.tolist()}
    _write(path, _heading(graph) | claim | proof)


def _limited(graph: Graph, answer: Answer, limits: Limits, threads: int) -> dict[str, Any]:
    network = network_of(graph)
    free = choice_of(network, limits).graph
    price = answer.upper_bound / density_unit(network) if answer.price is None else answer.price
    split = split_under(free.detached(), price, threads)
    claim: dict[str, Any] = {"version": 3, "kind": "limited", "density": str(answer.density)}
    claim |= {"min_size": limits.min_size or 0, "max_size": limits.max_size or 0}
    claim |= {"seeds": np.searchsorted(answer.vertices, limits.seeds).tolist(), "hops": limits.hops}
    claim |= _split(split) | {"unit": str(network.unit)}
    return claim | {"upper_bound": str(bound_within(network, claim, np.array(limits.seeds, int)))}


def _cliques(graph: Graph, k: int, threads: int) -> dict[str, Any]:
    network = network_of(graph)
    answer, trace, turns, relaxed = densest_by_cliques(network, k, threads)
    passes = trace.removal_passes()
    pruned = np.argsort(passes, kind="stable")[np.count_nonzero(passes == 0) :]
    claim: dict[str, Any] = {"version": 3, "kind": "cliques", "clique": k}
    claim |= dict.fromkeys(("density", "upper_bound"), str(answer.density))
    claim |= {"order": np.concatenate([pruned, *turns]).tolist()}
    if relaxed is None:
        return claim | {"sharing": 0, "depth": 1, "units": 1, "shares": [], "carried": []}
    units, shares, carried = relaxed.split(answer.density)
    claim |= {"sharing": len(turns[-1]), "depth": relaxed.heads.depth, "units": units}
    return claim | {"shares": shares.tolist(), "carried": carried.tolist()}


def _lines(graph: Graph, threads: int) -> tuple[Fraction, dict[str, Any]]:
    network = network_of(graph)
    if not network.degree_sum:
        return Fraction(0), {"lines": []}
    problem, lines, rows = Problem.of(network, threads), [], []
    for line in directed.exact_lines(problem, threads)[1]:
        row = {"a": line.a, "b": line.b}
        if line.a and line.b:  # the other two are the greatest degrees, which need no split
            proof = split_under(directed.priced(problem, line.a, line.b), line.level, threads)
            line = line._replace(level=proof.level)
            rows.append(row | {"level": str(line.level * network.unit)} | _split(proof))
        lines.append(line)
    return directed.allowed(lines) * network.unit**2, {"lines": rows}


def _split(proof: Proof) -> dict[str, Any]:
    return {"rounds": proof.rounds.tolist(), "units": proof.units, "shares": proof.shares.tolist()}


def _heading(graph: Graph) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": 2,
        "loops": graph.loops,
        "repeats": graph.repeats,
        "bipartite": graph.bipartite,
        "weight": network_of(graph).weight_column if graph.weighted else None,
        "unit": str(network_of(graph).unit),
        "costs": network_of(graph).costs is not None,
    }


def _write(path: StrPath, proof: dict[str, Any]) -> None:
    with atomic(path) as stream:
        stream.write(json.dumps(proof, separators=(",", ":")).encode() + b"\n")
