"""Edge lists: a row to an edge, with the guesses that can be checked only once all is read."""

import re
import unicodedata

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Hints
from dsdbench.readers.source import Source
from dsdbench.readers.tables.fields import Row, is_number, split
from dsdbench.readers.tables.layout import Layout, find_layout, may_be_counts
from dsdbench.readers.tables.rows import read_rows


def read(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    lines, whole = source.sample
    if hints.skip_rows and hints.skip_rows >= len(lines):
        raise InputError(f"--skip-rows {hints.skip_rows} leaves nothing to read, or is too many")
    layout = find_layout(lines, whole, hints)
    notes += layout.notes
    first = layout.rows[0] if layout.rows else None
    if hints.weight is not None or hints.bipartite:
        from dataclasses import replace

        from dsdbench.readers.sides import ends_apart
        from dsdbench.readers.tables.columns import _position
        from dsdbench.readers.weights.values import from_texts
        from dsdbench.readers.weights.written import Wording

        d, names = (
            layout.dialect,
            layout.header.fields if layout.header else ["left", "right", "weight"],
        )
        edges = read_rows(source, lines[: layout.skip], d, 1)
        if hints.weight is not None:
            at = _position(names, hints.weight)
            body = [x.decode().strip() for x in source.lines()][layout.skip :]
            texts = [[*split(x, chr(d.delimiter)), ""][at] for x in body if x[:1] not in "#%"]
            edges = replace(
                edges,
                weights=from_texts(
                    texts, Wording(lambda i: f"line {i + layout.skip + 1}", hints.decimal)
                ),
            )
        return ends_apart(edges, (names[d.first], names[d.second])) if hints.bipartite else edges
    if (
        first
        and layout.rows[1:]
        and hints.header is None
        and not layout.header
        and may_be_counts(first)
    ):
        edges = _read_with_counts(source, layout, threads, notes)
    else:
        edges = read_rows(source, lines[: layout.skip], layout.dialect, threads)
    if first and any(mark in lines[first.line - 1] for mark in (b" {'", b"\t{'", b",{'")):
        notes.append("ignored the attributes after each pair: edges have no weights here")
    if edges.labels.dtype == object and isinstance(edges.labels[0], str):
        if layout.header and layout.header.line and hints.header is None:
            _check_header(layout.header, layout, edges.labels)
        notes += _doubtful_names(edges.labels) + _twin_spellings(edges.labels)
        notes += _doubtful_comments(source, layout, edges.labels)
    if not len(edges.pairs):
        notes.append("the file lists no edges")
    return edges


def _read_with_counts(source: Source, layout: Layout, threads: int, notes: list[str]) -> Edges:
    """Read a list whose first row could be "n m" or "m n". It is, if the rest bears it out."""
    lines, first = source.sample[0], layout.rows[0]
    counts = [int(text) for text in first.fields][-2:]
    could_be_edge = layout.dialect.least <= len(first.fields) <= layout.dialect.most
    if could_be_edge:
        edges = read_rows(source, lines[: layout.skip], layout.dialect, threads)
        if len(edges.pairs) - 1 not in counts:
            if _resembles_counts(counts, edges.labels):
                notes.append(
                    f"read line {first.line} as an edge; if it gives counts, they do not match the "
                    f"{len(edges.pairs) - 1:,} rows below it (--header skips it)"
                )
            return edges
    rest = read_rows(source, lines[: first.line], layout.dialect, threads)
    rows = len(rest.pairs)
    if any(m == rows and _fits(n, rest.labels) for n, m in (counts, counts[::-1])):
        shown = " ".join(first.fields)
        notes.append(f"skipped the counts {shown!r} on line {first.line} (--no-header keeps them)")
        return rest
    if could_be_edge:
        return edges
    raise InputError(
        f"line {first.line} differs from the rows below it, as in an adjacency "
        "list, and as counts it "
        f"does not match their {rows:,} edges and {len(rest.labels):,} vertices "
        "(--header skips it; --columns 1,2 with --no-header reads it as an edge)"
    )


def _fits(n: int, labels: Array) -> bool:
    """Whether n can be the number of vertices: all are there, or they run from 0 or 1 to n."""
    if labels.dtype == object:
        return n >= len(labels)
    if labels[0] >= 0 and labels[-1] <= n - (labels[0] == 0):
        return True
    return n == len(labels) and n not in labels


def _resembles_counts(counts: list[int], labels: Array) -> bool:
    """Whether the smaller is about the top of the other labels, and the larger stands apart."""
    if labels.dtype == object:
        return isinstance(labels[-1], str) and not is_number(labels[-1])
    others = labels[-3:][~np.isin(labels[-3:], counts)]
    return bool(len(others)) and 0 <= min(counts) - others[-1] <= 1 < max(counts) - min(counts)


def _check_header(header: Row, layout: Layout, labels: Array) -> None:
    """Files that were joined end to end bring their headers along."""
    ends = layout.dialect.first, layout.dialect.second
    names = [name for column in ends for name in header.fields[column : column + 1]]
    if names and all(name in labels[np.searchsorted(labels, name) :][:1] for name in names):
        raise InputError(
            f"line {header.line} looks like a header, but {', '.join(names)!r} comes again further "
            "down. Remove any repeated header; otherwise --header or --no-header settles it"
        )


def _doubtful_names(labels: Array) -> list[str]:
    """Notes on numbers that were probably not meant as names."""
    numbers = labels[np.searchsorted(labels, "0") : np.searchsorted(labels, ":")].tolist()
    if not numbers:
        return []
    known = set(numbers)
    for label in numbers:
        if re.fullmatch(r"\d+\.0+", label) and label.partition(".")[0] in known:
            return [
                f"labels stay as typed, so {label} and {label.partition('.')[0]} are two vertices"
            ]
    odd = [label for label in labels.tolist() if not label.removeprefix("-").isdigit()]
    if 0 < len(odd) <= min(8, len(labels) // 3):
        return [f"read all labels as names, since some are not whole numbers: {odd}"]
    return []


def _twin_spellings(labels: Array) -> list[str]:
    """A note if Unicode writes one name in two ways, which look the same."""
    names = [label for label in labels.tolist() if not label.isascii()]
    composed = [unicodedata.normalize("NFC", name) for name in names]
    changed = {name for name, typed in zip(composed, names, strict=True) if name != typed}
    twins = changed.intersection(names)
    if not twins:
        return []
    return [f"{min(twins)!r} is typed with both joined and separate accents, so it is two vertices"]


def _doubtful_comments(source: Source, layout: Layout, labels: Array) -> list[str]:
    """Notes on comments that could be edges, and on labels that could hold comments."""
    notes, d = [], layout.dialect
    lines = source.lines() if source.size < 1 << 24 else source.sample[0]  # this search is slow
    for number, line in enumerate(lines, 1):
        if line[:1] not in b"#%" or not line[1:2].isalnum():
            continue
        if d.least <= len(split(line.decode(errors="replace").strip(), chr(d.delimiter))) <= d.most:
            notes.append(f"skipped line {number} as a comment; quote a label that starts so")
            break
    if commented := next((label for label in labels.tolist() if " # " in label), None):
        notes.append(f"read {commented!r} as one label: here a comment needs a line of its own")
    return notes
