"""Cells that list several labels, as a message's recipients or a basket's items do."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, Lineage, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import as_text
from dsdbench.readers.hints import Request
from dsdbench.readers.names import missing
from dsdbench.readers.names.labelling import labelled
from dsdbench.readers.names.numbering import Numbering
from dsdbench.readers.names.strings import Strings, matching
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.table import Traits
from dsdbench.spelling import option

MARKS = ";|,"  # in this order, since a comma may lie within a name that the others part
_ADDRESS = re.compile(r"(?:[^<>@]*<)?[^\s@<>]+@[^\s@<>]+>?")
_PRINTED = re.compile(
    r"""(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^\s,()'"][^,()]*))\)?"""
)
_TRIED = 1000  # labels with a mark in them


def is_printed(text: str) -> bool:
    """As Python, JSON or a database prints a list."""
    return text[:1] + text[-1:] in ("[]", "{}") or (text[:1] + text[-1:] == "()" and "," in text)


def parts_of(text: str, mark: str) -> list[str]:
    """A mark in quotes parts nothing."""
    if is_printed(text := text.strip()):
        inner = (
            text[1:-1]
            if "," in text or re.search("['\"]", text)
            else re.sub(r"[;|\s]+", ",", text[1:-1])
        )
        return [_unescaped(a or b) or bare.strip() for a, b, bare in _PRINTED.findall(inner)]
    parts = re.findall(rf'(?s)(?:"[^"]*"|(?!{re.escape(mark)}).)+', text)
    return [" ".join(part.split()) if "\n" in part else part.strip() for part in parts]


def _unescaped(text: str) -> str:
    return (
        text.encode("latin-1", "backslashreplace").decode("unicode_escape", "replace")
        if "\\" in text
        else text
    )


def split(cells: Any, mark: str) -> tuple[Array, Any]:
    """The number of labels that each cell of an Arrow array lists, and all those labels."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if not pa.types.is_nested(cells.type):
        cells = as_text(cells)
        if pc.any(pc.match_substring_regex(cells, r'^\s*[\[{(]|["\n]')).as_py():
            cells = pa.array(
                [parts_of(x, mark) for x in cells.to_pylist()], pa.list_(pa.large_string())
            )
        else:
            cells = pc.split_pattern(cells, mark)
            return np.asarray(pc.list_value_length(cells)), pc.utf8_trim_whitespace(cells.flatten())
    return np.asarray(pc.list_value_length(cells).fill_null(0)), pc.list_flatten(cells)


def members_of(
    lengths: Array, parts: list[Any], typed: bool, request: Request
) -> tuple[Array, Array, Array]:
    """Lists without what only pads them: their lengths, their members' numbers, and the labels."""
    numbering = Numbering(typed, mixes=False)
    named = numbering.finish([[*map(numbering.take, parts)]], request.threads)
    gaps, words = missing.gaps_in(named, typed, request, lengths)
    if words:
        request.notes.append(
            f"left out {', '.join(map(repr, words))}, for no member ({option('missing', False)} "
            "keeps it)"
        )
    kept = None if gaps is None else np.flatnonzero(~gaps[:, 0])
    numbers, labels = labelled(named, kept, Traits(typed), request)
    if kept is not None:
        lengths = np.diff(np.searchsorted(kept, np.append(0, np.cumsum(lengths))))
    return lengths, numbers[:, 0], labels


def one_end_each(edges: Edges, request: Request) -> Edges:
    """With an edge for each pair that a row lists."""
    if edges.labels.dtype != object:
        return edges
    lengths, parts = split(as_text(np.asarray(edges.labels)), str(request.hints.separator))
    counts, numbers, labels = members_of(lengths, [parts], False, request)
    starts, (tails, heads) = np.cumsum(counts) - counts, unpack_pairs(edges.pairs)
    each = counts[tails] * counts[heads]
    rows = np.repeat(np.arange(len(each)), each)
    i, j = np.divmod(np.arange(len(rows)) - (np.cumsum(each) - each)[rows], counts[heads][rows])
    pairs = pack_pairs(numbers[starts[tails][rows] + i], numbers[starts[heads][rows] + j])
    found = Edges(pairs, labels, edges.weights and edges.weights[rows])
    found = ends_apart(found, edges.sides.names) if edges.sides else found
    assert edges.lineage is not None
    times = None if edges.times is None else edges.times.take(rows)
    return replace(found, times=times, lineage=Lineage(edges.lineage.rows_of(rows)[1]))


def refuse_lists(labels: Array, column_of: Callable[[int], object]) -> None:
    """A cell is a list if it is printed as one, or its parts are addresses, or labels too."""
    if not isinstance(labels, Strings) and labels.dtype != object:
        return
    names = labels.names if isinstance(labels, Strings) else as_text(labels)
    if not len(marked := matching(names, "[;|,]|@.*@")):
        return
    known, lists = set(map(str, labels.tolist())), []
    for v in marked[:: len(marked) // _TRIED + 1].tolist():
        label = labels[v]
        for mark in f"{MARKS} " if isinstance(label, str) else "":
            if len(parts := parts_of(label, mark)) > 1:
                sure = label[0] == "[" or all(map(_ADDRESS.fullmatch, parts))
                alone = sum(part in known for part in parts)
                if sure or (mark != " " and alone >= (len(parts) if mark == "," else 1)):
                    lists += [(v, label, mark)] * (2 if sure or (alone > 1 and mark != ",") else 1)
                break
    if lists[1:]:  # one such name, as "Paris, Texas" beside both, proves nothing
        v, label, mark = lists[0]
        raise InputError(
            f"{column_of(v)} seems to list several ends in a cell, as in {label[:60]!r}: "
            f"{option('separator', mark)} reads each, and {option('separator', 'none')} keeps such "
            "a cell as one name"
        )
