"""Writing certificates. docs/formats.md describes the file, and `checker` why it is a proof."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any

import numpy as np

from dsdbench.checker.fields import SLACK, Fields, written
from dsdbench.engine.answer import Answer
from dsdbench.engine.levels import Levels
from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.graph.build import induced
from dsdbench.graph.csr import network_of
from dsdbench.graph.network import Network
from dsdbench.graph.ordered import places_of_each
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.options import check_threads
from dsdbench.question import Question
from dsdbench.results.found import Found
from dsdbench.results.origins import at_hand, parts_of
from dsdbench.search.levels import decompose

_TERMS = "kind", "upper_bound", "clique", "alpha", "min_size", "max_size", "hops"
_FEW = 8  # groups, whose own splits are together no larger than an even one


def write_certificate(results: Sequence[Found], path: StrPath, threads: int | None) -> None:
    """Of one answer, or of groups that follow each other."""
    if finder := (first := results[0])._answer.finder:
        raise InputError(f"{finder.name} seeks no optimum of density, so it has no certificate")
    origin, objective = at_hand(first._origin, "a certificate"), _on(first._question, threads)
    network, earlier = network_of(origin.graph), first._earlier[: (first.group or 1) - 1]
    if not earlier and len(results) == 1:
        answer = _located(first)
        return _write(path, first._origin, network, _claim(objective, network, first, answer))
    left = np.ones(network.size, np.bool_)
    left[np.concatenate([np.empty(0, np.int64), *earlier])] = False
    groups: Fields = {"kind": "groups", "first": first.group, "directed": network.reading.directed}
    groups["without"] = _named(network, np.flatnonzero(~left))
    _write(
        path, origin, network, groups | {"groups": [*_claims(objective, network, results, left)]}
    )


def _claims(
    objective: Objective, network: Network, results: Sequence[Found], left: Array
) -> Iterator[Fields]:
    """Of groups. Each has evidence only for the vertices in doubt, as the checker defines them.

    An even split of all that is left clears most of them. It is as large as the graph, so a new
    one is made only when the evidence since the last has grown as large too.
    """
    degrees, claim = np.maximum(network.degrees(), 1), Fields()
    remaining, spent, before = int(degrees[left].sum()), 0, None
    values, waiting, doubtful = list[Fraction](), list[Array](), np.flatnonzero(left)
    splits = objective.is_exact and objective.question.allows("decompose") and network.exact
    for rank, result in enumerate(results):
        answer, split = _located(result), {}
        terms = {name: claim[name] for name in _TERMS if name in claim}
        if before != (answer.upper_bound, answer.price):
            if splits and spent >= remaining and len(results) - rank > _FEW:
                rest = induced(network, ids := np.flatnonzero(left), objective.threads)
                if splits := (levels := decompose(objective, rest)).exact:
                    split["split"] = _levels(objective, rest, levels)
                    waiting = [ids[own] for own in reversed(places_of_each(levels.level))]
                    values, doubtful, spent = levels.values[::-1], ids[:0], 0
            higher = [doubtful]
            while values and values[-1] > answer.upper_bound:
                higher.append(waiting.pop())
                values.pop()
            doubtful = np.sort((every := np.concatenate(higher))[left[every]])
            spent += int(degrees[doubtful].sum())
            if len(doubtful):
                claim = _claim(objective, network, result, answer, doubtful) | split
            else:
                terms["upper_bound"] = answer.upper_bound
                claim = _stated(objective, network, result, answer, terms) | split
        else:  # the bound of the one before holds here too
            claim = _stated(objective, network, result, answer, terms)
        yield claim
        left[answer.vertices], before = False, (answer.upper_bound, answer.price)
        remaining -= int(degrees[answer.vertices].sum())


def write_decomposition(
    question: Question, network: Network, levels: Levels, path: StrPath, threads: int | None
) -> None:
    if not levels.exact:
        raise InputError(
            "these weights or costs have too many digits for exact levels, so there is no "
            "certificate: round them to fewer"
        )
    _write(path, network, network, _levels(_on(question, threads), network, levels))


def _levels(objective: Objective, network: Network, levels: Levels) -> Fields:
    claim = {"values": [str(value) for value in levels.values], "levels": levels.level.tolist()}
    return claim | {"unit": str(network.unit)} | objective.prove_levels(network, levels)


def _on(question: Question, threads: int | None) -> Objective:
    settings = replace(question.settings, threads=check_threads(threads))
    return objective_of(replace(question, settings=settings))


def _located(result: Found) -> Answer:
    """By the numbers of its graph."""
    answer, locate = result._answer, at_hand(result._origin, "a certificate").locate
    return answer._replace(vertices=locate(answer.vertices), seeds=locate(answer.seeds))


def _claim(
    objective: Objective,
    network: Network,
    result: Found,
    answer: Answer,
    within: Array | None = None,
) -> Fields:
    """With the evidence for its bound: in the whole graph, or `within` some vertices."""
    rest = network if within is None else induced(network, within, objective.threads)
    evidence = {"unit": str(rest.unit)} | objective.prove(rest, answer)
    if within is not None and objective.is_exact and network.exact:  # it is in the others too
        evidence["upper_bound"] = max(evidence["upper_bound"], answer.upper_bound)
    return _stated(objective, network, result, answer, evidence)


def _stated(
    objective: Objective, network: Network, result: Found, answer: Answer, evidence: Fields
) -> Fields:
    claim = _named(network, answer.vertices) | {"density": str(answer.value)} | evidence
    claim["seeds"] = np.searchsorted(answer.vertices, answer.seeds).tolist()
    bound = Fraction(claim["upper_bound"])
    if not objective.is_exact or bound <= answer.value * (1 if result.optimal else SLACK):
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
    newer = {"reweight": network.reweight, "hyperedges": "hyperedges" in network.words}
    return {name: value for name, value in newer.items() if value} | {
        "loops": network.reading.loops,
        "repeats": network.reading.repeats,
        "bipartite": "bipartite" in network.words,
        "weight": network.provenance.weight_column if (network.plain or network).weighted else None,
        "unit": str(network.unit),
        "costs": network.costs is not None,
    }


def _write(path: StrPath, origin: Any, network: Network, claim: Fields) -> None:
    proof = written(_heading(network) | claim)
    with atomic(path, origin.provenance.files) as stream:
        stream.write(json.dumps(proof, separators=(",", ":")).encode() + b"\n")
