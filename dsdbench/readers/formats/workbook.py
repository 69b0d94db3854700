"""Spreadsheets, by calamine. A sheet is written out as text, to be read like any other table."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.hints import Request, choose
from dsdbench.readers.source import Source
from dsdbench.readers.tables.text import read_table


def recognise(source: Source) -> bool:
    packaged = "[Content_Types].xml" in source.zipped or "mimetype" in source.zipped
    return packaged or source.start.startswith(b"\xd0\xcf\x11\xe0")


def read(source: Source, request: Request) -> Edges:
    with as_text(source, request) as text:
        return read_table(text, replace(request, hints=replace(request.hints, delimiter="\t")))


@contextmanager
def as_text(source: Source, request: Request) -> Iterator[Source]:
    """A sheet with tabs between its cells, and a line for each of its rows."""
    rows, hints = _rows(source, request), request.hints
    margin = min((i for row in rows for i, cell in enumerate(row) if cell != ""), default=0)
    mark = (hints.decimal or ".") if hints.weight is not None else None
    with tempfile.TemporaryFile() as file:
        for row in rows:
            file.write("\t".join([_cell(cell, mark) for cell in row[margin:]]).encode() + b"\n")
        file.flush()
        yield Source(file, source.name, skip=hints.skip_rows)


def _rows(source: Source, request: Request) -> list[list[Any]]:
    from python_calamine import CalamineError, CalamineWorkbook

    with source.binary(unzip=False) as stream:
        try:
            stream.seek(0)
            book = CalamineWorkbook.from_filelike(stream)
            return book.get_sheet_by_name(_sheet(book, request)).to_python(skip_empty_area=False)
        except CalamineError as error:
            cause = " ".join(str(error).split())
            raise InputError(
                f"this is no spreadsheet, or a damaged or locked one ({cause})"
            ) from None


def _sheet(book: Any, request: Request) -> str:
    """The one that is asked for, the one called Edges, or the only one with two columns."""
    names, wanted = book.sheet_names, request.hints.sheet
    if wanted is None and names[1:]:
        titled = [name for name in names if re.fullmatch(r"(?i)edges?( ?list)?|links", name)]
        likely = titled or [name for name in names if book.get_sheet_by_name(name).width > 1]
        if len(likely) == 1:
            request.notes.append(f"read the sheet {likely[0]!r} (--sheet chooses)")
            return likely[0]
    return names[choose(names, wanted, "sheet", "--sheet")]


def _cell(value: Any, mark: str | None) -> str:
    """`mark` is the decimal mark of the cells that hold text, if any are to be read as numbers."""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        if mark is None:
            return repr(value)
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)).replace(".", mark)  # not thousands
    text = re.sub(r"[\r\n]+", " ", str(value)).strip()
    plain = not re.search(r'^([#%]\S|\{)|["\t]', text)
    return text if plain else '"' + text.replace('"', '""') + '"'
