"""How names are spelled, and one id in two spellings.

Every function takes an Arrow array of distinct, sorted names.
"""

import re
import unicodedata
from bisect import bisect_left
from decimal import Decimal
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.text import from_spreadsheet

_INTEGER = r"^(0|-?[1-9][0-9]{0,999})$"  # as Python prints one: 007 and +7 are names
_POINTED = r"^-?((0|[1-9][0-9]{0,99})(\.0+|,00?)|[0-9]([.,][0-9]{1,40}[eE]\+?|[eE]\+)[0-9]{1,2})$"
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u00a0\u202f]\d{3})+")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
# Bytes that can start a space or a character with a second form. Accented Latin letters, Cyrillic,
# Chinese and Korean have none, unless a combining mark follows.
_SUSPECT = np.zeros(256, np.bool_)
_SUSPECT[[*range(32), 0xC2, *range(0xCC, 0xD0), *range(0xD2, 0xE4), 0xEF, 0xF0]] = True
_MOST_STRAYS = 8
_TRIED = 250


def _before(names: Any, text: str) -> int:
    return bisect_left(names, text, key=lambda name: name.as_py())


def place_of(names: Any, name: str) -> int | None:
    at = _before(names, name)
    return at if at < len(names) and names[at].as_py() == name else None


def holds(names: Any, name: str) -> bool:
    return place_of(names, name) is not None


def starting(names: Any, prefix: str) -> Any:
    return names[_before(names, prefix) : _before(names, prefix + "\U0010ffff")]


def unguarded(names: Any) -> dict[int, str]:
    """Without the apostrophes that keep a spreadsheet from running a name."""
    marked = enumerate(starting(names, "'").to_pylist(), _before(names, "'"))
    return {i: from_spreadsheet(name) for i, name in marked if from_spreadsheet(name) != name}


def hexadecimal_twins(names: Any) -> dict[int, str]:
    """The lower case of the addresses that are there in two cases."""
    import pyarrow.compute as pc

    lower = pc.ascii_lower(own := starting(names, "0x"))
    if lower.equals(own):
        return {}
    codes = np.asarray(lower.dictionary_encode().indices)
    twins = (np.bincount(codes)[codes] > 1) & np.asarray(
        pc.match_substring_regex(lower, "^0x[0-9a-f]+$")
    )
    return dict(
        zip(
            (_before(names, "0x") + np.flatnonzero(twins)).tolist(),
            lower.filter(twins).to_pylist(),
            strict=True,
        )
    )


def _numbers(names: Any, pattern: str) -> Array:
    """Which names are numbers of some form. Only those from "-" to "9" are looked at."""
    import pyarrow.compute as pc

    start, stop = _before(names, "-"), _before(names, ":")
    found = np.zeros(len(names), np.bool_)
    if stop > start:
        matches = pc.match_substring_regex(names[start:stop], pattern)
        found[start:stop] = matches.to_numpy(zero_copy_only=False)
    return found


def integers(names: Any) -> Array:
    return _numbers(names, _INTEGER)


def pointed(names: Any) -> Array:
    return _numbers(names, _POINTED)


def whole_numbers(names: Any, plain: Array) -> dict[int, str]:
    """The usual spelling of each name like 1001.0 or 1.001E+03, if the others are numbers too."""
    if names[-1].as_py() >= ":" or not ((floats := pointed(names)) | plain).all():
        return {}
    texts = names.filter(floats).to_pylist()
    values = [Decimal(text.replace(",", ".")) for text in texts]
    if any(value != int(value) for value in values):
        return {}
    for text, value in zip(texts, values, strict=True):
        _, digits, exponent = value.as_tuple()
        if abs(value) > 2**53 or (abs(value) >= 1e11 and int(exponent) > 0 and len(digits) > 1):
            raise InputError(
                f"the id {text} was saved as a float, which may have cut its last digits and "
                "merged it with others: save the ids again, as text or integers"
            )
    return dict(zip(np.flatnonzero(floats).tolist(), map(str, map(int, values)), strict=True))


def doubts(names: Any, labels: Array, plain: Array, typed: bool) -> list[str]:
    """Notes on names that were probably not meant as they are read. `labels` are the same names."""
    odd, notes = np.flatnonzero(~plain), _twin_numbers(names, labels, plain)
    if not typed and plain.any() and len(odd) <= min(_MOST_STRAYS, len(labels) // 3):
        shown = labels[odd].tolist()
        notes.append(f"read all labels as names, since some are not whole numbers: {shown}")
    return [*notes, *_twin_names(names, labels), *_twin_cases(names, labels)]


def _twin_numbers(names: Any, labels: Array, plain: Array) -> list[str]:
    start, stop = (_before(names, "0"), _before(names, ":")) if plain.any() else (0, 0)
    for label in labels[start:stop][~plain[start:stop]].tolist():
        if re.fullmatch(_POINTED, label):
            usual = f"{Decimal(label.replace(',', '.')).normalize():f}"
        elif _GROUPED.fullmatch(label):
            usual = re.sub(r"\D", "", label)
        else:
            continue
        if holds(names, usual):
            return [f"labels stay as typed, so {label} and {usual} are two vertices"]
    return []


def _twin_names(names: Any, labels: Array) -> list[str]:
    seen: dict[str, str] = {}
    for label in labels[_suspects(names)].tolist():
        usual = " ".join(unicodedata.normalize("NFKC", label).translate(_INVISIBLE).split())
        twin = usual if usual != label and holds(names, usual) else seen.setdefault(usual, label)
        if twin != label:
            cause = "differ only by spacing or Unicode form"
            return [f"{twin!a} and {label!a} {cause}, and are two vertices"]
    return []


def _twin_cases(names: Any, labels: Array) -> list[str]:
    """Among many names, those of an even spread are tried."""
    for label in labels[:: len(labels) // _TRIED + 1].tolist():
        for twin in sorted({label.lower(), label.upper(), label.title(), f"{label}."} - {label}):
            if len(label) > 1 and holds(names, twin):
                return [f"labels stay as typed, so {label!r} and {twin!r} are two vertices"]
    return []


def _suspects(names: Any) -> Array:
    """The names that have unusual spaces, or characters that Unicode can write in two ways."""
    _, places, text = names.buffers()
    offsets = np.frombuffer(places, np.int64, len(names) + 1, 8 * names.offset)
    data = np.frombuffer(text or b"", np.uint8)[offsets[0] : offsets[-1]]
    if data.view(np.int8).min(initial=127) > ord(" "):
        return np.empty(0, np.int64)
    offsets, spaces = offsets - offsets[0], data == ord(" ")
    odd = _SUSPECT[data]
    odd[1:] |= spaces[1:] & spaces[:-1]
    for edge in (offsets[:-1].clip(max=len(data) - 1), offsets[1:] - 1):
        odd[edge] |= spaces[edge]
    return np.unique(np.searchsorted(offsets, np.flatnonzero(odd), "right") - 1)
