"""Opening a certificate, and taking its fields without trusting them. The docs list them.

Format 1 is a plain graph's optimum, and is read as the same claim in format 2. Format 3 adds
only the kinds "limited" and "cliques", and format 4 those of groups and of listed hyperedges.
"""

import json
import re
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


class Proven(NamedTuple):
    """The density of the set that a certificate names, and a bound on all that it speaks of."""

    density: Any
    upper_bound: Any


def read_certificate(path: StrPath) -> Fields:
    with open(path, "rb") as stream:
        try:
            proof = json.load(stream)
        except (ValueError, RecursionError):
            proof = None
    require(isinstance(proof, dict), "it is cut short, or is not JSON")
    require(proof.get("format") == FORMAT, "it is not a dsdbench certificate")
    version = proof.get("version")
    require(version in (1, 2, 3, 4), f"its format version, {version}, is not one of 1 to 4")
    if version == 1:
        proof |= {"kind": "densest", "upper_bound": proof.get("density"), "unit": "1"}
        proof |= {"bipartite": False, "weight": None, "costs": False}
    for name, kind in {
        "loops": str,
        "repeats": str,
        "kind": str,
        "bipartite": bool,
        "costs": bool,
    }.items():
        field(proof, name, kind)
    require(type(proof.get("weight", 0)) in (str, type(None)), "its field 'weight' is malformed")
    proof["directed"] = proof["kind"] == "directed" or proof.get("directed") is True
    proof["hyperedges"] = proof.get("hyperedges") is True
    require(proof.setdefault("reweight", None) in (None, *REWEIGHTS), "its reweight is unknown")
    return proof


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
    sound = all(type(value) is int and 0 <= value <= most for value in values)
    require(sound, f"its {name} are not all whole numbers from 0 to {most}")
    return np.array(values, np.int64)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise CertificateError(f"the certificate is rejected: {otherwise}")
