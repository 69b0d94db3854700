"""The guesses about a text table that can be checked only once all of it is read."""

from bisect import bisect_left

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.names.spellings import holds
from dsdbench.readers.source import Source, fault
from dsdbench.readers.tables.layout import Layout
from dsdbench.readers.tables.parsing import resembles_row
from dsdbench.readers.tables.rows import TableRows
from dsdbench.readers.tables.tokens import Dialect


def check(
    source: Source, layout: Layout, dialect: Dialect, rows: TableRows, request: Request
) -> None:
    names = _names_by_side(rows.edges)
    if request.hints.header is None:
        _check_header(layout, dialect, names)
    comments = rows.comments | _comments_above(source, layout, dialect, request.hints.skip_rows)
    for kind, offset in sorted(comments.items(), key=lambda item: item[1]):
        if kind != b"#N/A" and not names:
            continue
        line, text = source.locate(offset)
        if any(_has_prefix(side, kind[:1].decode()) for side in names) and kind != b"#N/A":
            cause = "a comment or an edge? Some labels start the same way, so quote it or remove it"
            raise fault(line, cause, text)
        what = "an error like #N/A is no id" if kind == b"#N/A" else "quote a label that starts so"
        request.notes.append(f"skipped line {line} as a comment, and any like it; {what}")
    spread = (name for side in names for name in side[:: len(side) // 10_000 + 1])
    if commented := next((name for name in spread if " # " in name), None):
        request.notes.append(f"read {commented!r} as one label: here a comment needs its own line")


def _names_by_side(edges: Edges) -> list[Array]:
    """The sorted labels of each side that has names."""
    sides = np.split(edges.labels, [edges.sides.left]) if edges.sides else [edges.labels]
    return [side for side in sides if len(side) and isinstance(side[0], str)]


def _has_prefix(names: Array, prefix: str) -> bool:
    at = bisect_left(names, prefix)
    return at < len(names) and names[at].startswith(prefix)


def _check_header(layout: Layout, dialect: Dialect, names: list[Array]) -> None:
    """Files that were joined end to end bring their headers along."""
    header = layout.header
    if not header or not header.line:
        return
    titles = [layout.sample.columns[end].title for end in (dialect.first, dialect.second)]
    if all(any(holds(side, title) for side in names) for title in titles):
        raise InputError(
            f"line {header.line} looks like a header, but {', '.join(titles)!r} comes again "
            "further down. Remove any repeated header; otherwise --header or --no-header settles it"
        )


def _comments_above(
    source: Source, layout: Layout, dialect: Dialect, skip: int
) -> dict[bytes, int]:
    """The first comment of each kind that resembles a row, among the lines before the data."""
    found: dict[bytes, int] = {}
    if layout.header:
        skip = layout.header.line or layout.skip
    for i, line in enumerate(source.sample[0][skip : layout.skip], skip):
        text = line.strip()
        marked = text[:1] in (b"#", b"%") and text[1:2].strip() not in (b"", text[:1])
        if marked and (kind := resembles_row(text, dialect)) and kind not in found:
            found[kind] = source.offset_of(i)
    return found
