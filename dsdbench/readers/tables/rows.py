"""Reading the rows of a text file, once it is known how they are written.

Threads parse blocks side by side, as small integers if they can and else as names. Only a quoted
field that spans two blocks has the file read again, by one thread.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.graph.labels import number_small
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import together, worth
from dsdbench.readers.blanks import leave_out
from dsdbench.readers.hints import Request
from dsdbench.readers.names.interning import Interner
from dsdbench.readers.names.labelling import MOST_TABLES, gather, label_ends, unguarded
from dsdbench.readers.sides import ends_apart
from dsdbench.readers.source import Source, fault
from dsdbench.readers.tables import tokens
from dsdbench.readers.tables.blocks import LONGEST_ROW, Blocks
from dsdbench.readers.tables.parsing import NOT_SMALL, Body, Fault, Parser
from dsdbench.readers.tables.roles import Roles
from dsdbench.readers.weights.written import Wording, settle

_TOO_LONG = -2
_FAULTS = {
    tokens.MISSING: "an edge needs two fields, and this row lacks one",
    tokens.RAGGED: "this row has more or fewer fields than the others, as in an adjacency list or "
    "where a name holds the separator (if it is an edge list, --columns says which to read)",
    tokens.OPEN_QUOTE: "a quote opens here and never closes",
    tokens.BAD_QUOTE: "a quoted label holds a line break, or text follows a closing quote",
    tokens.BINARY: "a zero byte, so the file is damaged or is not text",
    _TOO_LONG: "a row or a quoted field runs on for more than 64 MB",
}


class TableRows(NamedTuple):
    edges: Edges
    comments: dict[bytes, int]  # as `Parser` keeps them


def read_rows(
    source: Source, body: Body, request: Request, roles: Roles | None = None
) -> TableRows:
    size, named, sides = worth(request.threads, source.size // 4), False, roles and roles.sides
    asked = body
    if body.tabbed:  # a run of tabs would hide an empty cell, and move the later ones up
        body = body._replace(dialect=body.dialect._replace(least=body.width))
    while True:
        tables = [Interner() for _ in range(size * named)]
        parsers = [Parser(body, tables[me] if named else None) for me in range(size)]
        first = _parse(source, body.start, parsers)
        if first and first.kind == NOT_SMALL:
            size, named = min(size, MOST_TABLES), True
        elif first and first.kind == tokens.OPEN_QUOTE and size > 1:
            size = 1
        elif first and first.kind in (tokens.MISSING, tokens.RAGGED) and body.tabbed:
            even = source.locate(first.offset)[1].splitlines()[0].count(b"\t") == body.width - 1
            dialect = asked.dialect._replace(delimiter=ord("\t" if even else " "))
            body = asked._replace(dialect=dialect, tabbed=False)
        else:
            break
    if first:
        line, text = source.locate(first.offset)
        hint = " (--skip-rows skips a title or a count)" * (first == (0, tokens.MISSING))
        raise fault(line, _FAULTS[first.kind] + hint, text)

    pairs, shares = _join([parser.take_pairs() for parser in parsers])
    if roles:
        _note_blanks(source, parsers, len(pairs), roles, request)
    if named:
        found = gather(tables, pairs, shares)
        edges = label_ends(
            found if body.dialect.delimiter == ord(" ") else unguarded(found), sides, request
        )
    else:
        edges = number_small(pairs, request.threads)
        edges = ends_apart(edges, sides) if sides else edges
    if body.dialect.weight != tokens.NO_COLUMN:
        wording = Wording(
            lambda offset: f"line {source.locate(offset)[0]}",
            request.hints.decimal,
            continental=body.dialect.delimiter == ord(";"),
            partial=request.partial,
        )
        edges = replace(edges, weights=settle([w for p in parsers for w in p.weights], wording))
    if roles and roles.time:
        edges = _with_times(edges, source, parsers, roles, request)
    comments = sorted(
        (item for parser in parsers for item in parser.comments.items()), reverse=True
    )
    return TableRows(edges, dict(comments))


def _note_blanks(
    source: Source, parsers: list[Parser], kept: int, roles: Roles, request: Request
) -> None:
    marks = [found for parser in parsers for found in parser.blanks]
    offsets, ends = np.divmod(np.concatenate([np.empty(0, np.int64), *marks]), 4)
    if (ends == 0).any():
        line = source.locate(int(offsets[ends == 0].min()))[0]
        request.notes.append(f"skipped line {line} and any like it: it has no ends")
    if count := int(np.count_nonzero(ends)):
        first = f"line {source.locate(int(offsets[ends > 0].min()))[0]}"
        empty = [str(x) for x, has in ((roles.first, 2), (roles.second, 1)) if has in ends]
        leave_out(count, count + kept, first, f"no value in {' or '.join(empty)}", request)


def _with_times(
    edges: Edges, source: Source, parsers: list[Parser], roles: Roles, request: Request
) -> Edges:
    import pyarrow as pa

    from dsdbench.readers.times.cells import NAMED
    from dsdbench.readers.times.column import with_times

    columns = [*zip(*(block for parser in parsers for block in parser.times), strict=True)] or [()]
    texts = [pa.chunked_array([text for text, _ in x], pa.large_binary()) for x in columns]
    offsets = np.concatenate([np.empty(0, np.int64), *(offsets for _, offsets in columns[0])])
    if any(len(column) != len(edges.pairs) for column in texts):
        raise InputError("some rows end before the column of the time")

    def place(bad: Array) -> list[tuple[int, str]]:
        rows = bad[np.argsort(offsets[bad])[:NAMED]].tolist()
        return [(row, f"line {source.locate(int(offsets[row]))[0]}") for row in rows]

    return with_times(edges, texts, " and ".join(map(str, roles.time)), place, request)


def _parse(source: Source, start: int, parsers: list[Parser]) -> Fault | None:
    """Share the blocks among the parsers. Returns the first fault in the file."""
    faults: list[Fault] = []

    def work(me: int) -> None:
        for block in blocks:
            too_long = Fault(block.offset, _TOO_LONG) if block.size > LONGEST_ROW else None
            if (found := too_long or parsers[me].parse(block)) is None:
                continue
            if found.kind == tokens.OPEN_QUOTE and len(parsers) == 1 and not block.last:
                blocks.give_back(block, found.offset - block.offset)
            else:
                faults.append(found)
                blocks.stop()

    with source.progress() as advance, source.text() as stream:
        stream.read(start)
        blocks = Blocks(stream, start, advance)
        together(len(parsers), work, blocks.stop)
    return min(faults, default=None)


def _join(slabs: list[list[Array]]) -> tuple[Array, list[Array]]:
    """All pairs, and a view of each thread's. The slabs are let go as they are copied."""
    ends = np.cumsum([sum(map(len, own)) for own in slabs])
    pairs = np.empty(ends[-1], np.uint64)
    shares = np.split(pairs, ends[:-1])

    def copy(me: int) -> None:
        at = 0
        while slabs[me]:
            slab = slabs[me].pop(0)
            shares[me][at : at + len(slab)] = slab
            at += len(slab)

    together(len(slabs), copy)
    return pairs, shares
