"""A table in pieces, read once and never whole. The first piece decides how all are read."""

import codecs
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from dsdbench.errors import InputError, naming
from dsdbench.graph.edges import Edges
from dsdbench.readers import opening
from dsdbench.readers.cells import Cells
from dsdbench.readers.formats.registry import read_source
from dsdbench.readers.hints import Request
from dsdbench.readers.paths import paths_of
from dsdbench.readers.roles import checks
from dsdbench.readers.roles.assign import Roles, assign
from dsdbench.readers.source import Source, encoding_of
from dsdbench.readers.table import Table
from dsdbench.readers.tables import counts
from dsdbench.readers.tables.edges import edges_of
from dsdbench.readers.tables.grids import find_grid
from dsdbench.readers.tables.where import Where
from dsdbench.readers.text.table import TextTable
from dsdbench.readers.unpacking import packer_of
from dsdbench.spelling import option

PIECE = 1 << 22  # bytes
_ROWS = 1 << 18  # of a piece of Parquet
_WITNESSES = 2000  # weights of the first piece, which each later one must read alike


def pieces(source: Any, request: Request) -> Iterator[Edges]:
    """Each numbers its own labels. An object is in memory already, so it is one piece."""
    if not (paths := paths_of(source)):
        yield opening.read(source, request)  # type: ignore[misc]
    roles: Roles | None = None
    later = replace(request, notes=[], partial=True)
    for path in paths:
        with naming("standard input" if path == "-" else path):
            for i, table in enumerate(_tables(path, request)):
                if not i:
                    before, roles = roles, _roles(table, request if roles is None else later)
                    if before and [x.title for x in before[:2]] != [x.title for x in roles[:2]]:
                        raise InputError("its ends are other columns than those of the file before")
                assert roles is not None
                table = Where(table, later) if request.hints.where else table
                yield edges_of(table, checks.checked(table, roles, later), later)
                if (
                    roles.weight
                    and not later.witnesses
                    and (cells := table.read([roles.weight], 1)[0])
                ):
                    later.witnesses["weight"] = [_filled(cells[:: len(cells) // _WITNESSES + 1])]
    request.notes.extend(
        dict(zip((x.split()[0] for x in later.notes), later.notes, strict=True)).values()
    )


def _filled(cells: Any) -> Any:
    own = Cells.of(cells)
    return cells.filter(own.stops > own.starts)


def _roles(table: Table, request: Request) -> Roles:
    if find_grid(table.sample, request):
        raise InputError(f"this is a matrix, and {option('sample')} reads lists of edges")
    if (first := table.traits.counts) and _could_count(first, table):
        raise InputError(
            f"line {first.line} may count the rows, which one pass cannot check: "
            f"{option('header', True)} skips it, and {option('header', False)} reads it as an edge"
        )
    return assign(table, request)


def _could_count(first: Any, table: Table) -> bool:
    """Whether its greater number lies beyond every id that is in sight."""
    ids = [x for column in table.sample.columns[:2] for x in column.numbers[1:]]
    return not counts.is_row(first, table) or (
        bool(ids) and min(counts.counts_of(first)) >= max(ids)
    )


def _tables(path: str, request: Request) -> Iterator[Table]:
    with ExitStack() as stack:
        stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        start = stream.peek(64)
        if start[:4] == b"PAR1" and path != "-":
            import pyarrow.parquet as pq

            from dsdbench.readers.tables.frames import of_stream

            yield from map(of_stream, pq.ParquetFile(stream).iter_batches(_ROWS))
            return
        if kind := packer_of(start):
            from xopen import xopen

            stream = stack.enter_context(xopen(stream, "rb", threads=0, format=kind))
        first, lines = None, 0
        for text in _texts(stream, request):
            source = Source(text, Path(path).name, earlier=lines)
            if first is None:
                first = read_source(
                    source, replace(request, hints=replace(request.hints, encoding="utf-8"))
                )
                if type(first) is not TextTable:
                    raise InputError(f"{option('sample')} reads tables, in text or in Parquet")
                yield first
            else:
                yield TextTable(source, first.body._replace(start=0), first.sample, first.traits)
            lines = source.line_at(len(text)) - 1


def _texts(stream: IO[bytes], request: Request) -> Iterator[bytes]:
    """As UTF-8, and in whole rows."""
    block, rest, decoder = _read(stream), b"", None
    while block or decoder is None:
        following = _read(stream)
        if decoder is None:
            whole = block[: block.rfind(b"\n") + 1] if following and b"\0" not in block else block
            encoding = request.hints.encoding or encoding_of(whole, request.notes)
            decoder = codecs.getincrementaldecoder(encoding)()
        try:
            text = rest + decoder.decode(block, not following).encode()
        except UnicodeError:
            raise InputError(
                f"some rows are not {encoding} text, as the first are: {option('encoding')} names "
                "the right one"
            ) from None
        end = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1 if following else len(text)
        if following and text.count(b'"', 0, end) % 2 and len(text) < 16 * PIECE:  # within quotes
            end = 0
        if end or not following:
            yield text[:end]
        block, rest = following, text[end:]


def _read(stream: IO[bytes]) -> bytes:
    try:
        return stream.read(PIECE)
    except Exception as error:  # each library has errors of its own
        raise InputError(f"the archive is cut short or damaged ({error})") from None
