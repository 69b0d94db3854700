"""Opening a certificate, and taking its fields without trusting them. The docs list them.

This is the only place that knows of versions. Each is the one before with more kinds or fields,
and format 1 is read as the same claim in format 2.
"""

import json
import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import CertificateError
from dsdbench.files import StrPath
from dsdbench.options import REWEIGHTS

FORMAT = "dsdbench-certificate"
SLACK = (1 + Fraction(1, 10**6)) ** 2  # the most that rounding puts between a density and its bound
MOST = (1 << 62) + (1 << 61)  # parts in a load, well short of overflow
Fields = dict[str, Any]

_PLAIN = {
    "format",
    "version",
    "loops",
    "repeats",
    "density",
    "vertices",
    "rounds",
    "units",
    "shares",
}
_HEADING = {"format", "loops", "repeats", "bipartite", "weight", "costs", "reweight", "hyperedges"}
_SET = "vertices left more density upper_bound seeds"
# The format that first has each kind, and the fields that it may have.
_KINDS = {
    "densest": (2, f"{_SET} rounds units shares"),
    "directed": (2, "sources targets density upper_bound seeds lines"),
    "decomposition": (2, "values levels units shares"),
    "limited": (3, f"{_SET} min_size max_size hops rounds units shares"),
    "cliques": (3, f"{_SET} clique order sharing depth units shares carried"),
    "hyperedges": (4, f"{_SET} clique hops units shares"),
    "hyperedge levels": (4, "clique values levels units shares"),
    "quasi-clique": (4, f"{_SET} alpha hops rounds units shares"),
    "groups": (4, "first without directed groups"),
}
LATEST = 5


class Proven(NamedTuple):
    """The density of the set that a certificate names, and a bound on all that it speaks of."""

    density: Any
    upper_bound: Any


def read_certificate(path: StrPath) -> Fields:
    with open(path, "rb") as stream:
        try:
            proof = json.load(stream, object_pairs_hook=_once_each)
        except CertificateError:
            raise
        except (ValueError, RecursionError):
            proof = None
    require(isinstance(proof, dict), "it is cut short, or is not JSON")
    require(proof.get("format") == FORMAT, "it is not a dsdbench certificate")
    version = proof.get("version")
    known = type(version) is int and 1 <= version <= LATEST
    require(known, f"its format version, {reprlib.repr(version)}, is not one of 1 to {LATEST}")
    if version == 1:
        only(proof, _PLAIN)
        proof |= {"kind": "densest", "upper_bound": proof.get("density"), "unit": "1"}
        proof |= {"bipartite": False, "weight": None, "costs": False}
    only_of_its_kind(proof, _HEADING)
    for name, kind in {
        "loops": str,
        "repeats": str,
        "kind": str,
        "bipartite": bool,
        "costs": bool,
    }.items():
        field(proof, name, kind)
    require(type(proof.get("weight", 0)) in (str, type(None)), "its field 'weight' is malformed")
    proof.setdefault("directed", proof["kind"] == "directed")
    proof.setdefault("hyperedges", False)
    for name in ("directed", "hyperedges"):
        field(proof, name, bool)
    require(proof.setdefault("reweight", None) in (None, *REWEIGHTS), "its reweight is unknown")
    return proof


def written(proof: Fields) -> Fields:
    """A certificate in the oldest format that holds it, so that the most releases can check it."""
    plain = not (proof["bipartite"] or proof["weight"] or proof["costs"] or "reweight" in proof)
    if plain and proof["kind"] == "densest" and proof["density"] == proof["upper_bound"]:
        return {"format": FORMAT, "version": 1} | {x: proof[x] for x in proof if x in _PLAIN}
    version = _KINDS[proof["kind"]][0]
    if "reweight" in proof or (proof["kind"] == "cliques" and proof["costs"]):
        version = 4
    if any("unit" not in group or "split" in group for group in proof.get("groups", ())):
        version = 5
    return {"format": FORMAT, "version": version} | proof


def _once_each(pairs: list[tuple[str, Any]]) -> Fields:
    require(len(fields := dict(pairs)) == len(pairs), "it has a field twice")
    return fields


def only(proof: Fields, known: Iterable[str]) -> None:
    for name in sorted(proof.keys() - known):
        require(False, f"it has a field that does not belong there, {reprlib.repr(name)}")


def only_of_its_kind(proof: Fields, besides: Iterable[str] = ()) -> None:
    kind = field(proof, "kind", str)
    require(kind in _KINDS, f"it is of an unknown kind, {reprlib.repr(kind)}")
    require(proof.get("version", 1) in range(1, LATEST + 1), "its version is malformed")
    only(proof, {"kind", "unit", "version", *_KINDS[kind][1].split(), *besides})


def field(proof: Any, name: str, kind: type) -> Any:
    sound = isinstance(proof, dict) and type(proof.get(name)) is kind
    require(sound, f"its field {name!r} is missing or malformed")
    return proof[name]


def fraction(text: Any, name: str, sign: str = "") -> Fraction:
    sound = type(text) is str and re.fullmatch(sign + r"[0-9]{1,2000}(/[1-9][0-9]{0,1999})?", text)
    require(sound, f"bad {name}")
    return Fraction(text)


def numbers(proof: Fields, name: str, most: int, length: int | None = None) -> Any:
    values = field(proof, name, list)
    require(
        length in (None, len(values)), f"it is for {len(values):,} vertices, not {length or 0:,}"
    )
    if {*map(type, values)} <= {int}:
        with suppress(OverflowError):
            found = np.fromiter(values, np.int64, len(values))
            if not len(found) or 0 <= found.min() <= found.max() <= most:
                return found
    require(False, f"its {name} are not all whole numbers from 0 to {most}")


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise CertificateError(f"the certificate is rejected: {otherwise}")
