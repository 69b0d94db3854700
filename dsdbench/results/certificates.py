"""Writing certificates. docs/formats.md describes the file, and `checker` why it is a proof."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any

import numpy as np

from dsdbench.checker.fields import FORMAT, SLACK, Fields
from dsdbench.engine.levels import Levels
from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.graph.build import induced
from dsdbench.graph.csr import network_of
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.options import check_threads
from dsdbench.question import Question
from dsdbench.results.origins import at_hand, parts_of

if TYPE_CHECKING:
    from dsdbench.results.result import Result

_FORMAT_1 = "loops", "repeats", "density", "vertices", "rounds", "units", "shares"


def write_certificate(results: Sequence["Result"], path: StrPath, threads: int | None) -> None:
    """Of one answer, or of groups that follow each other."""
    (first := results[0])._question.check(*["certificate"] * first._question.refine)
    origin, objective = at_hand(first._origin, "a certificate"), _on(first._question, threads)
    network, earlier = network_of(origin.graph), first._earlier[: (first.group or 1) - 1]
    if len(earlier) < (first.group or 1) - 1:
        raise InputError("this group was stored without the groups before it: find them again")
    if not earlier and len(results) == 1:
        proof = _heading(network) | _claim(objective, network, np.arange(network.size), first)
        plain = proof["version"] == 2 and not (
            network.words or proof["upper_bound"] != proof["density"]
        )
        if plain:  # format 1 holds all that it needs, and every release can check that
            proof = {"format": FORMAT, "version": 1} | {name: proof[name] for name in _FORMAT_1}
        return _write(path, proof)
    left, claims = np.ones(network.size, np.bool_), []
    left[np.concatenate([np.empty(0, np.int64), *earlier])] = False
    without = _named(network, np.flatnonzero(~left))
    for result in results:
        rest = induced(network, ids := np.flatnonzero(left), objective.threads)
        claims.append({"unit": str(rest.unit)} | _claim(objective, rest, ids, result))
        left[result._answer.vertices] = False
    groups = {"version": 4, "kind": "groups", "first": first.group, "without": without}
    _write(
        path, _heading(network) | groups | {"directed": network.reading.directed, "groups": claims}
    )


def write_decomposition(
    question: Question, network: Network, levels: Levels, path: StrPath, threads: int | None
) -> None:
    if not levels.exact:
        raise InputError(
            "these weights or costs have too many digits for exact levels, so there is no "
            "certificate: round them to fewer"
        )
    claim = {"values": [str(value) for value in levels.values], "levels": levels.level.tolist()}
    _write(path, _heading(network) | claim | _on(question, threads).prove_levels(network, levels))


def _on(question: Question, threads: int | None) -> Objective:
    settings = replace(question.settings, threads=check_threads(threads))
    return objective_of(replace(question, settings=settings))


def _claim(objective: Objective, network: Network, ids: Array, result: "Result") -> Fields:
    """`network` has the vertices `ids` of the result's graph."""
    answer, locate = result._answer, at_hand(result._origin, "a certificate").locate
    vertices, seeds = (np.searchsorted(ids, locate(x)) for x in (answer.vertices, answer.seeds))
    claim: Fields = _named(network, vertices) | {"density": str(answer.density)}
    claim |= {"seeds": np.searchsorted(vertices, seeds).tolist()}
    claim |= objective.prove(network, answer._replace(vertices=vertices, seeds=seeds))
    bound: Any = claim["upper_bound"]
    if not objective.is_exact or bound <= answer.density * (1 if result.optimal else SLACK):
        return claim | {"upper_bound": str(bound)}
    if result.group:  # a locally densest one, which something denser may lie beside
        return claim | {"upper_bound": str(bound), "local": True}
    raise InputError(f"{result.density} is not the greatest density, so it has no proof")


def _named(network: Network, numbers: Array) -> Fields:
    sides = [network.labels[part.numbers].tolist() for part in parts_of(network, numbers)]
    if not all(isinstance(label, str | int | float) for side in sides for label in side):
        raise InputError("a certificate names its vertices, so labels must be text or numbers")
    if network.reading.directed:
        return {"sources": sides[0], "targets": sides[1]}
    left, *more = accumulate(map(len, sides[:-1] or sides))
    return {"vertices": [*chain(*sides)], "left": left} | ({"more": more} if more else {})


def _heading(network: Network) -> Fields:
    """The options that releases before format 4 lacked are named only if they are used."""
    newer = {"reweight": network.reweight, "hyperedges": network.joins and True}
    return {name: value for name, value in newer.items() if value} | {
        "format": FORMAT,
        "version": 2,
        "loops": network.reading.loops,
        "repeats": network.reading.repeats,
        "bipartite": "bipartite" in network.words,
        "weight": network.weight_column if (network.plain or network).weighted else None,
        "unit": str(network.unit),
        "costs": network.costs is not None,
    }


def _write(path: StrPath, proof: dict[str, Any]) -> None:
    proof |= {"version": 4} if "reweight" in proof else {}
    with atomic(path) as stream:
        stream.write(json.dumps(proof, separators=(",", ":")).encode() + b"\n")
