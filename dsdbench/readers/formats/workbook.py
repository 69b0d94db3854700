"""Spreadsheets, by calamine. A sheet is written out as text, to be read like any other table."""

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request, choose
from dsdbench.readers.sample import TITLES
from dsdbench.readers.source import Source
from dsdbench.readers.table import Table
from dsdbench.readers.text.baskets import any_table
from dsdbench.spelling import option


def recognise(source: Source) -> bool:
    packaged = "[Content_Types].xml" in source.zipped or "mimetype" in source.zipped
    return packaged or source.start.startswith(b"\xd0\xcf\x11\xe0")


def table(source: Source, request: Request) -> Table:
    """A sheet with tabs between its cells, and a line for each of its rows."""
    rows, hints = _rows(source, request), request.hints
    margin = min((i for row in rows for i, cell in enumerate(row) if cell != ""), default=0)
    mark = (hints.decimal or ".") if hints.weight is not None else None
    lines = ("\t".join([_cell(cell, mark) for cell in row[margin:]]) + "\n" for row in rows)
    text = Source("".join(lines).encode(), source.name, hints.skip_rows)
    return any_table(text, replace(request, hints=replace(hints, delimiter="\t")))


def _rows(source: Source, request: Request) -> list[list[Any]]:
    from python_calamine import CalamineError, CalamineWorkbook

    with io.BytesIO(source.data) as stream:
        try:
            book = CalamineWorkbook.from_filelike(stream)
            sheet = book.get_sheet_by_name(_sheet(book, request))
            rows = sheet.to_python(skip_empty_area=False)
            _fill_merged(rows, sheet.merged_cell_ranges or [], request)
            if "xl/workbook.xml" in source.zipped:
                _note_lost_rows(stream, book.sheet_names.index(sheet.name), rows, request)
            return rows
        except CalamineError as error:
            cause = " ".join(str(error).split())
            raise InputError(
                f"this is no spreadsheet, or a damaged or locked one ({cause})"
            ) from None


def _fill_merged(rows: list[list[Any]], ranges: list[Any], request: Request) -> None:
    """A label that spans several rows is in each. An amount stays in one, to count once."""
    weight = str(request.hints.weight).casefold()
    for (top, left), (bottom, right) in ranges:
        if left != right or top >= len(rows) or left + 1 >= len(rows[top]):
            continue
        names = {str(row[left]).casefold() for row in rows[: min(top, TITLES)]}
        if weight not in (*names, str(left + 1)) and top:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]


def _note_lost_rows(stream: Any, place: int, rows: list[list[Any]], request: Request) -> None:
    """Calamine gives errors, and formulas that were never computed, as empty cells."""
    with zipfile.ZipFile(stream) as book, suppress(KeyError, IndexError, StopIteration):
        key = re.findall(rb'<(?:\w+:)?sheet [^>]*?:id=("[^"]*")', book.read("xl/workbook.xml"))[
            place
        ]
        link = next(x for x in book.read("xl/_rels/workbook.xml.rels").split(b"<") if key in x)
        name = re.findall(rb'Target="(?:/xl/)?([^"]*)"', link)[0].decode()
        text = book.read(f"xl/{name}")
        if b't="e"' not in text and b"<f" not in text:
            return
        cells = re.finditer(rb'<c r="[A-Z]+(\d+)"(?:[^>]*t="e"|[^>]*><f)', text)
        numbers = sorted({int(cell[1]) for cell in cells})
        if lost := [i for i in numbers if i > len(rows) or set(rows[i - 1]) <= {""}]:
            request.notes.append(
                f"skipped row {lost[0]} ({len(lost):,} in all), which holds only errors, or "
                "formulas that are empty or were never computed"
            )


def _sheet(book: Any, request: Request) -> str:
    """The one that is asked for, the one called Edges, or the only one with two columns."""
    names, wanted = book.sheet_names, request.hints.sheet
    if wanted is None and names[1:]:
        titled = [name for name in names if re.fullmatch(r"(?i)edges?( ?list)?|links", name)]
        likely = titled or [name for name in names if book.get_sheet_by_name(name).width > 1]
        if len(likely) == 1:
            request.notes.append(f"read the sheet {likely[0]!r} ({option('sheet')} chooses)")
            return likely[0]
    return names[choose(names, wanted, "sheet", "sheet")]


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
