"""Writing certificates. `fields` describes the file, and `verify` why it is a proof."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.algorithms import directed
from dsdbench.algorithms.cliques.solve import densest_by_cliques
from dsdbench.algorithms.limited import choice_of
from dsdbench.algorithms.problem import Limits, Problem
from dsdbench.algorithms.proofs import Proof, even_split, split_under
from dsdbench.algorithms.units import density_unit, true_bound
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.graph.csr import Graph, network_of
from dsdbench.results.certificate.fields import FORMAT
from dsdbench.results.certificate.verify import bound_within
from dsdbench.results.decomposition import Decomposition, levels_of
from dsdbench.results.result import Result, answer_of

_ROUNDING = 1 + Fraction(1, 10**6)


def write_certificate(
    graph: Graph, result: Result, path: StrPath, threads: int, weight: Any = "weight"
) -> None:
    """`weight` is the column that the weights came from, which `verify` then reads too."""
    network, answer = network_of(graph), answer_of(result)
    if answer.limits:
        return _write(
            path, _heading(graph, weight) | _limited(graph, result, answer.limits, threads)
        )
    if answer.clique:
        return _write(path, _heading(graph, weight) | _cliques(graph, answer.clique, threads))
    if graph.directed:
        claim: dict[str, Any] = {
            "kind": "directed",
            "sources": result.sources,
            "targets": result.targets,
        }
        bound, proof = _lines(graph, threads)
    else:
        claim = {"kind": "densest", "vertices": result.vertices}
        claim |= {"left": len(result.left or ())} if graph.bipartite else {}
        split = split_under(
            Subgraph.of(network), answer.upper_bound / density_unit(network), threads
        )
        bound, proof = true_bound(network, split.level), _split(split)
    if bound > answer.density * _ROUNDING**2 or (bound > answer.upper_bound and result.optimal):
        raise InputError(f"{result.density} is not the greatest density, so it has no proof")
    claim |= {"density": str(answer.density), "upper_bound": str(bound)}
    if graph.weighted or network.costs or network.sides or bound != answer.density:
        _write(path, _heading(graph, weight) | claim | proof)
    else:  # format 1 holds all that a plain graph needs, and every release can check it
        plain = {"format": FORMAT, "version": 1, "loops": graph.loops, "repeats": graph.repeats}
        _write(path, plain | {name: claim[name] for name in ("density", "vertices")} | proof)


def write_decomposition(
    graph: Graph, decomposition: Decomposition, path: StrPath, threads: int, weight: Any = "weight"
) -> None:
    levels = levels_of(decomposition)
    if not levels.exact:
        raise InputError(
            "these weights or costs have too many digits for exact levels, so there is no "
            "certificate: round them to fewer"
        )
    units, shares = even_split(Subgraph.of(network_of(graph)), threads)
    claim = {"kind": "decomposition", "values": [str(value) for value in levels.values]}
    proof = {"levels": levels.level.tolist(), "units": units, "shares": shares.tolist()}
    _write(path, _heading(graph, weight) | claim | proof)


def _limited(graph: Graph, result: Result, limits: Limits, threads: int) -> dict[str, Any]:
    network, answer = network_of(graph), answer_of(result)
    free = choice_of(network, limits).graph
    split = split_under(free.detached(), answer.price or Fraction(0), threads)
    claim: dict[str, Any] = {"version": 3, "kind": "limited", "vertices": result.vertices}
    claim |= {"left": len(result.left or ()), "density": str(answer.density)}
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
    claim |= {"vertices": network.labels[answer.vertices].tolist()}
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


def _heading(graph: Graph, weight: Any) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": 2,
        "loops": graph.loops,
        "repeats": graph.repeats,
        "bipartite": graph.bipartite,
        "weight": str(weight) if graph.weighted else None,
        "unit": str(network_of(graph).unit),
        "costs": network_of(graph).costs is not None,
    }


def _write(path: StrPath, proof: dict[str, Any]) -> None:
    with atomic(path) as stream:
        stream.write(json.dumps(proof, separators=(",", ":")).encode() + b"\n")
