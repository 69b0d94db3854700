"""Cells that list several ends, as a message's recipients do."""

import re
from dataclasses import replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, pack_pairs, unpack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names.labelling import label_texts
from dsdbench.readers.names.strings import Strings
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.tables.roles import Roles

_ADDRESS = re.compile(r"(?:[^<>@]*<)?[^\s@<>]+@[^\s@<>]+>?")
_MARKS = "[;|,]|@.*@"
_TRIED = 1000  # labels with a mark in them


def parts_of(cell: object, mark: str) -> list[str]:
    """Without the brackets and quotes of a list as Python prints it."""
    text = str(cell).strip()
    listed = text[:1] + text[-1:] in ("[]", "{}")
    parts = (x.strip(" \t" + "'\"" * listed) for x in (text[1:-1] if listed else text).split(mark))
    return [*filter(None, parts)] or [text]


def one_end_each(edges: Edges, roles: Roles, request: Request) -> Edges:
    """With a row for each pair that a row lists, if a separator is given. If not, refuse lists."""
    mark = request.hints.separator
    if mark is None:
        refuse_lists(edges, roles)
    if mark in (None, "none") or edges.labels.dtype != object:
        return edges
    parts = [parts_of(label, mark or "") for label in edges.labels.tolist()]
    labels, numbers = label_texts([part for own in parts for part in own])
    counts = np.array([*map(len, parts)], np.int64)
    starts, (tails, heads) = np.cumsum(counts) - counts, unpack_pairs(edges.pairs)
    each = counts[tails] * counts[heads]
    rows = np.repeat(np.arange(len(each)), each)
    i, j = np.divmod(np.arange(len(rows)) - (np.cumsum(each) - each)[rows], counts[heads][rows])
    pairs = pack_pairs(numbers[starts[tails][rows] + i], numbers[starts[heads][rows] + j])
    found = Edges(pairs, labels, edges.weights and edges.weights[rows])
    found = ends_apart(found, edges.sides.names) if edges.sides else found
    return found if edges.times is None else replace(found, times=edges.times.take(rows))


def refuse_lists(edges: Edges, roles: Roles) -> None:
    """A cell is a list if its parts are addresses, or are labels by themselves too."""
    if edges.labels.dtype != object or not len(marked := _marked(edges.labels)):
        return
    known, lists = set(map(str, edges.labels.tolist())), []
    for v, label in zip(marked.tolist(), edges.labels[marked].tolist(), strict=True):
        for mark in ";|, ":
            if len(parts := parts_of(label, mark)) > 1:
                sure = all(map(_ADDRESS.fullmatch, parts))
                alone = sum(part in known for part in parts)
                if sure or (mark != " " and alone >= (len(parts) if mark == "," else 1)):
                    lists += [(v, label, mark)] * (1 + (sure or (alone > 1 and mark != ",")))
                break
    if lists[1:]:  # one such name, as "Paris, Texas" beside both, proves nothing
        v, label, mark = lists[0]
        column = roles.second if v in unpack_pairs(edges.pairs)[1] else roles.first
        raise InputError(
            f"{column} seems to list several ends in a cell, as in {label[:60]!r}: --separator "
            f"{mark!r} makes an edge of each, and --separator none keeps such a cell as one name"
        )


def _marked(labels: Array) -> Array:
    """Some labels that have a separator, or two addresses."""
    if isinstance(labels, Strings):
        found = labels.matching(_MARKS)
    else:
        found = np.flatnonzero([isinstance(x, str) and bool(re.search(_MARKS, x)) for x in labels])
    return found[:: len(found) // _TRIED + 1]
