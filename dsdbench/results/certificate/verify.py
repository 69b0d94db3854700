"""Checking a certificate, in linear time. Imports nothing from the algorithms.

A certificate claims that `density` is ρ*. Its `vertices` have that density, so ρ* is no less. It
also shares out every edge between its ends so that no vertex carries more than `density`; the edges
inside any set are all carried by that set, so ρ* is no more.

`rounds` has a number for each vertex, in the order of their labels: when it was pruned, or 0 if it
never was. An edge is carried whole by the end that was pruned first, the lower end on a tie. For
each edge u < v with neither end pruned, in ascending order, `shares` says how many of its `units`
u carries; v carries the rest. A vertex carries its own loops.
"""

import json
import re
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.errors import CertificateError, InputError
from dsdbench.files import StrPath
from dsdbench.graph.csr import Graph

_FIELDS = {"loops": str, "repeats": str, "density": str, "units": int}
_FIELDS |= dict.fromkeys(("vertices", "rounds", "shares"), list)
_BLOCK = 1 << 16  # vertices at a time, to save memory


def read_certificate(path: StrPath) -> dict[str, Any]:
    with open(path, "rb") as stream:
        try:
            proof = json.load(stream)
        except (ValueError, RecursionError):
            proof = None
    _require(isinstance(proof, dict), "it is cut short, or is not JSON")
    _require(proof.get("format") == "dsdbench-certificate", "it is not a dsdbench certificate")
    _require(proof.get("version") == 1, f"its format version, {proof.get('version')}, is not 1")
    for name, kind in _FIELDS.items():
        _require(type(proof.get(name)) is kind, f"its field {name!r} is missing or malformed")
    _require(re.fullmatch(r"[0-9]{1,20}(/[1-9][0-9]{0,19})?", proof["density"]), "bad density")
    return proof


def verify(graph: Graph, proof: dict[str, Any]) -> Fraction:
    """Return ρ* if the certificate proves it for this graph, and raise otherwise."""
    reading = proof["loops"], proof["repeats"]
    _require(reading == (graph.loops, graph.repeats), "it reads loops or repeats another way")
    n, density, units = graph.num_vertices, Fraction(proof["density"]), proof["units"]
    _require(len(proof["rounds"]) == n, f"it is for {len(proof['rounds']):,} vertices, not {n:,}")
    try:
        found = graph.density(proof["vertices"])
    except InputError as error:
        raise CertificateError(f"the certificate is rejected: {error}") from None
    _require(found == density, f"its vertices have density {found}, not {density}")

    # Degrees are below 2³¹, so with these limits no load can overflow.
    _require(0 < units < 2**32 and units % 2 == 0, "its units are not an even number below 2^32")
    rounds, shares = _numbers(proof, "rounds", n), _numbers(proof, "shares", units)
    never = n + 1
    rounds[rounds == 0] = never
    load = np.zeros(n, np.int64)
    load[: len(graph.loop_degrees)] = graph.loop_degrees.astype(np.int64) * (units // 2)
    used = 0
    for first in range(0, n, _BLOCK):
        offsets = graph.offsets[first : first + _BLOCK + 1]
        u = first + np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        v = graph.neighbors[offsets[0] : offsets[-1]]
        u, v = u[u < v], v[u < v]
        part = np.where(rounds[u] <= rounds[v], units, 0)
        split = np.flatnonzero((rounds[u] == never) & (rounds[v] == never))
        _require(used + len(split) <= len(shares), "it has no share for some edges")
        part[split] = shares[used : used + len(split)]
        used += len(split)
        np.add.at(load, u, part)
        np.add.at(load, v, units - part)
    _require(used == len(shares), "it has shares for edges that the graph lacks")
    most = Fraction(int(load.max(initial=0)), units)
    _require(most <= density, f"a vertex carries {most}, which is more than {density}")
    return density


def _numbers(proof: dict[str, Any], name: str, most: int) -> Any:
    sound = all(type(value) is int and 0 <= value <= most for value in proof[name])
    _require(sound, f"its {name} are not all whole numbers from 0 to {most}")
    return np.array(proof[name], np.int64)


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise CertificateError(f"the certificate is rejected: {otherwise}")
