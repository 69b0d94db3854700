"""From the labels that a user types to vertices, or to an error with the nearest spellings."""

import difflib
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from dsdbench.errors import InputError, QuestionError
from dsdbench.graph.csr import Graph, lookup_of, network_of
from dsdbench.kernels.jit import Array
from dsdbench.spelling import option

_SUGGESTED = 3


def seeds_of(graph: Graph, labels: Iterable[Any], max_size: int | None = None) -> Array:
    """Distinct and ascending."""
    seeds = sorted({_vertex(graph, label) for label in labels})
    if max_size and len(seeds) > max_size:
        raise QuestionError(
            f"{option('max_size')} is {max_size:,}, but {option('around')} has "
            f"{len(seeds):,} labels"
        )
    return np.array(seeds, np.int64)


def _vertex(graph: Graph, label: Any) -> int:
    sides = network_of(graph).sides
    found = _matches(graph, label)
    if not found and sides:
        pair = label.split(":", 1) if isinstance(label, str) else label
        if isinstance(pair, tuple | list) and len(pair) == 2:
            meant = [i for i, x in enumerate(sides.names) if pair[0] in (sides.keys[i], x)]
            found = [v for v in _matches(graph, pair[1]) if sides.side_of(v) in meant]
    if found[1:] and sides:
        first, second = (f"{sides.names[sides.side_of(v)]}:{label}" for v in found[:2])
        raise InputError(f"{label!r} is on both sides: write {first!r} or {second!r}")
    if not found:
        raise InputError(f"the graph has no vertex {label!r}{_nearest(graph, label)}")
    return found[0]


def _matches(graph: Graph, label: Hashable) -> list[int]:
    """Text may spell an integer, since a command line has nothing else."""
    labels, sides = network_of(graph).labels, network_of(graph).sides
    number = isinstance(label, str) and re.fullmatch(r"0|-?[1-9][0-9]{0,999}", label)
    keys = [label, int(number[0])] if number else [label]
    if labels.dtype == np.int64 and not sides and isinstance(keys[-1], int | np.integer):
        at = int(np.searchsorted(labels, keys[-1]))  # which spares a table of all labels
        return [at] if at < len(labels) and labels[at] == keys[-1] else []
    tables = [side.table for side in lookup_of(graph).sides]
    return [v for x in tables for v in [x[key] for key in keys if key in x][:1]]


def _nearest(graph: Graph, label: Hashable) -> str:
    text = str(label[-1] if isinstance(label, tuple) and label else label).casefold()
    known = {str(x).casefold(): x for x in network_of(graph).labels.tolist()}
    # A slip leaves the start or the end of a word, which spares comparing it with all.
    half = len(text) // 3 if len(known) > 10_000 else 0
    likely = [x for x in known if x.startswith(text[:half]) or x.endswith(text[-half:])]
    close = difflib.get_close_matches(text, likely, _SUGGESTED, 0.5)
    return f"; the nearest: {', '.join(repr(known[x]) for x in close)}" if close else ""
