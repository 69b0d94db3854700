"""From names to labels: integers if all are written as integers, and strings otherwise."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.labels import renumber, sorted_labels, translate
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names import spellings
from dsdbench.readers.names.numbering import Named
from dsdbench.readers.names.strings import Strings
from dsdbench.readers.table import Traits


def labelled(
    named: Named, kept: Array | None, traits: Traits, request: Request
) -> tuple[Array, Array]:
    """The numbers in the rows that are `kept`, and their sorted labels."""
    numbers, names, notes = (
        named.numbers if kept is None else named.numbers[kept],
        named.names,
        request.notes,
    )
    if kept is not None or named.is_text:
        used = renumber(numbers.reshape(-1), request.threads)
        names = names.take(used) if len(used) < len(names) else names
    if not named.is_text:
        return numbers, _one_type(numbers, names) if names.dtype == object else names
    if traits.mark not in ("", " "):  # as we write tables that a spreadsheet may open
        names = _respelled(numbers, names, spellings.unguarded(names))
    if twins := spellings.hexadecimal_twins(names):
        notes.append(
            f"read addresses such as {names[min(twins)]} as one vertex, whatever their case"
        )
        names = _respelled(numbers, names, twins)
    plain = spellings.integers(names)
    if not traits.typed and not plain.all() and (usual := spellings.whole_numbers(names, plain)):
        example, before = next(iter(usual)), numbers.copy()
        fewer = _respelled(numbers, names, usual)
        if (np.diff(numbers) == 0)[np.diff(before) != 0].any():  # a row joins 1 and 1.0
            numbers = before
        else:
            notes.append(f"read ids like {names[example]} as whole numbers, like {usual[example]}")
            names, plain = fewer, spellings.integers(fewer)
    if not traits.typed and plain.all():
        labels, ranks = _as_integers(names)
        translate(numbers, ranks)
        return numbers, labels
    labels = cast(Array, Strings(names))  # type: ignore[abstract]  # NumPy converts it
    notes += spellings.doubts(names, labels, plain, traits.typed)
    return numbers, labels


def _one_type(numbers: Array, objects: Array) -> Array:
    """Python's own labels, of which one must not pass for another."""
    labels, ranks = sorted_labels(objects)
    translate(numbers, ranks.astype(np.uint32))
    known = set(labels.tolist())
    if twins := [label for label in known if type(label) is int and str(label) in known]:
        raise InputError(f"both {min(twins)} and '{min(twins)}' occur: give the ids one type")
    return labels


def _respelled(numbers: Array, names: Any, changes: dict[int, str]) -> Any:
    """The names, once those at some places have changed. The `numbers` follow them."""
    import pyarrow as pa

    if not changes:
        return names
    fewer, places = label_texts([changes.get(i, x) for i, x in enumerate(names.to_pylist())], True)
    translate(numbers, places)
    return pa.array(fewer, pa.large_string())


def label_texts(texts: Sequence[str], typed: bool = False) -> tuple[Array, Array]:
    """The sorted labels of the vertices that a file lists, and the number of each text."""
    import pyarrow as pa

    names, numbers = np.unique(np.array(texts, object), return_inverse=True)
    column = pa.array([name.encode(errors="replace") for name in names], pa.large_string())
    if typed or not spellings.integers(column).all():
        return names, numbers.astype(np.uint32)
    labels, table = _as_integers(column)
    return labels, table[numbers]


def _as_integers(names: Any) -> tuple[Array, Array]:
    import pyarrow as pa

    try:
        values = names.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        values = np.array([int(name) for name in names.to_pylist()], object)
    labels, numbers = np.unique(values, return_inverse=True)
    return labels, numbers.astype(np.uint32)
