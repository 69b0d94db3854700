"""Labels that stand for none, and would otherwise become a hub."""

import re

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names import spellings
from dsdbench.readers.names.numbering import Named
from dsdbench.spelling import option

# What programs write for no value, and nobody is called.
_MARKS = {"-", "--", "\u2013", "\u2014", "?", "\\N", "NULL", "None", "<NA>", "N/A", "n/a"}
_MARKS |= {"(blank)", "(null)", "(empty)"}
_WORDS = {  # the same, but these can be names
    spell(word)
    for word in ("na", "null", "none", "nan", "unknown", "undefined")
    for spell in (str, str.upper, str.title)
} | {"NaN"}
_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")  # of a spreadsheet
_HUB = 3  # rows, with fewer of which no vertex is one


def gaps_in(
    named: Named, typed: bool, request: Request, lengths: Array | None = None
) -> tuple[Array | None, list[str]]:
    """Which cells have no label, if any, and the words that stood in them.

    With `lengths`, the cells are the members of so long lists, which a word may pad.
    """
    asked, places = request.hints.missing, dict[str, int]()
    if not named.is_text and named.names.dtype != object and not asked:
        return named.nulls, []
    sure = set() if asked is False else {*_MARKS, *(asked or ())}
    if named.is_text:
        errors = [
            x for x in spellings.starting(named.names, "#")[:99].to_pylist() if _ERROR.fullmatch(x)
        ]
        sure |= set() if asked is False else {*errors}
        places = {
            x: i
            for x in {"", *sure, *_WORDS}
            if (i := spellings.place_of(named.names, x)) is not None
        }
    else:
        texts = (
            x if isinstance(x, str) or (asked and type(x) is int) else None
            for x in named.names.tolist()
        )
        places = {
            str(x): i for i, x in enumerate(texts) if x is not None and str(x) in (sure | _WORDS)
        }
    gone = {x: i for x, i in places.items() if not x or x in sure}
    for word in sorted(places.keys() - gone.keys()) if asked is not False else ():
        own = named.numbers == places[word]
        if (lengths is not None and _pads(own.ravel(), lengths)) or _among_numbers(named, places):
            gone[word] = places[word]
            continue
        counts = np.bincount(named.numbers.ravel(), minlength=len(named.names))
        counts[[*gone.values(), places[word]]] = 0
        if own.sum() >= max(_HUB, counts.max() + 1):
            raise InputError(
                f"{word!r} is the busiest vertex, and may stand for a missing name: "
                f"{option('missing', word)} leaves it out, and {option('missing', False)} keeps it"
            )
        request.notes.append(f"read {word!r} as a name ({option('missing', word)} leaves it out)")
    if not gone:
        return named.nulls, []
    marks = np.zeros(len(named.names), np.bool_)
    marks[[*gone.values()]] = True
    gaps = marks[named.numbers]
    return gaps if named.nulls is None else gaps | named.nulls, sorted(filter(None, gone))


def quoted(words: list[str]) -> str:
    """As they were typed, which `repr` would not keep."""
    return f" but {' or '.join(f'“{word}”' for word in words)}" if words else ""


def _among_numbers(named: Named, words: dict[str, int]) -> bool:
    if named.is_text:
        numbers = spellings.integers(named.names) | spellings.pointed(named.names)
    else:
        numbers = np.array([not isinstance(label, str) for label in named.names])
    return 0 < numbers.sum() == len(numbers) - len(words)


def _pads(own: Array, lengths: Array) -> bool:
    """Whether a word comes twice in a list, or only ever ends lists that are all as long."""
    lists = np.searchsorted(np.cumsum(lengths), places := np.flatnonzero(own), "right")
    last = np.isin(places + 1, np.cumsum(lengths)).all() and (lengths == lengths[0]).all()
    return bool((np.diff(lists) == 0).any() or last)
