"""From the first lines of a text to its table: the separator, the header and the width."""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

from dsdbench.errors import InputError
from dsdbench.readers.cells import padded
from dsdbench.readers.hints import Request
from dsdbench.readers.roles import vocabulary
from dsdbench.readers.sample import COLUMNS, ROWS, TITLES, Column, Row, Sample
from dsdbench.readers.source import Source
from dsdbench.readers.table import Traits
from dsdbench.readers.tables.counts import may_be_counts
from dsdbench.readers.text import tokens
from dsdbench.readers.text.header import find_header
from dsdbench.readers.text.lookalikes import other_shape, refuse_split_cells
from dsdbench.readers.text.separators import find_separator, is_plain
from dsdbench.readers.text.table import Body, TextTable
from dsdbench.readers.text.tokens import NEVER
from dsdbench.readers.weights.written import is_number
from dsdbench.spelling import option

_BRACES = re.compile(rb"[ \t,;]\{['}]")  # NetworkX's attributes


class Opening(NamedTuple):
    """The first lines of a text."""

    mark: str
    rows: list[Row]
    tagged: list[Row]  # those that start like #tag
    start: int  # the lines before them
    whole: bool


def opening_of(source: Source, request: Request, baskets: bool = False) -> Opening:
    (lines, whole), skip = source.sample, request.hints.skip_rows
    if skip and skip >= len(lines):
        raise InputError(f"{option('skip_rows')} leaves nothing to read, or is too many")
    content = [i for i, x in enumerate(lines[skip:], skip) if x.strip()[:1] not in b"#%"]
    if not baskets and not skip and is_plain(lines):  # a few rows tell as much as many
        content = content[:4]
        whole = whole and content[-1] + 1 == len(lines)
        lines = lines[: content[-1] + 1]
    elif content[ROWS:]:
        content, lines, whole = content[:ROWS], lines[: content[ROWS]], False
    texts = [lines[i].decode(errors="replace").rstrip("\r\n") for i in content]
    mark = request.hints.delimiter
    if texts and (stated := re.fullmatch(r'"?sep=([^\w"])"?', texts[0], re.ASCII)):  # by Excel
        mark, skip = mark or stated[1], content[0] + 1
    if len(texts) < 2:
        texts += [
            x.decode(errors="replace").rstrip() for x in lines[skip:] if re.match(rb"#\w", x)
        ][-ROWS:]
    mark = mark or find_separator(texts, request.hints)
    rows, tagged = _rows(lines, skip, Body(0, mark, 0 if baskets else 2))
    return Opening(mark, rows, tagged, skip, whole)


def _rows(lines: list[bytes], skip: int, body: Body) -> tuple[list[Row], list[Row]]:
    """A line with a fault is taken for one cell, since it may be a title."""
    rows: tuple[list[Row], list[Row]] = [], []
    while lines[skip:]:
        ends = [*accumulate(map(len, lines[skip:]))]
        found, fault, at = tokens.split(padded(b"".join(lines[skip:])), ends[-1], body.dialect())
        for i in found.widths.nonzero()[0].tolist():
            line = skip + bisect_right(ends, found.offsets[i]) + 1
            rows[bool(found.tagged[i])].append(Row(line, found.fields(i)))
        skip += bisect_right(ends, at) + 1
        if fault == tokens.OPEN_QUOTE and rows[0]:
            break
        if fault:
            rows[0].append(Row(skip, [lines[skip - 1].decode(errors="replace").strip()]))
    return rows


def text_table(source: Source, request: Request, traits: Traits = Traits()) -> TextTable:  # noqa: B008
    hints, lines = request.hints, source.sample[0]
    mark, rows, tagged, start, whole = opening_of(source, request)
    if hints.comments is False:
        rows, tagged = sorted([*rows, *tagged], key=lambda row: row.line), []
    header, data = find_header(rows, hints, request.notes, tagged) if rows else (None, [])
    tags = hints.comments is False or (bool(header) and mark != " " and not hints.comments)
    if header and tags:
        own = [x for x in tagged if x.line > header.line and len(x.fields) == len(header.fields)]
        data = sorted([*data, *own], key=lambda row: row.line)
    if header is None and hints.header is None and rows:
        header = _commented_header(lines[start : rows[0].line - 1], mark, rows[0])
    open_question = data[1:] and hints.header is None and not header
    counts = data[0] if open_question and may_be_counts(data[0]) else None
    if counts and len(counts.fields) != len(data[1].fields):
        gapped = lines[counts.line - 1].count(mark.encode()) == len(data[1].fields) - 1
        counts, data = (None, data) if gapped and mark != " " else (counts, data[1:])
    names: list[str | None] = _names(header, data) if rows else [None] * 3
    least = len(names) if not header else 2
    if (
        hints.columns
        or traits.ends
        or (mark in ",;" and {lines[x.line - 1].count(mark.encode()) for x in data} == {2})
    ):
        least, names = (
            2,
            names + [None] * (max((len(x.fields) for x in data), default=0) - len(names)),
        )
    if hints.names and not header:  # a later part has the columns of the first
        names = [None] * max(len(hints.names), len(names) if hints.columns else 0)
        least = 2 if hints.columns or hints.names[0] else len(names)
    if (
        hints.hyperedges
        and all(len(row.fields) == 1 for row in data)
        and len(names) < 3
        and not (header and header.fields[1:])
    ):
        least, names = 1, names[:1]
    sample = _sample(names, data, whole)
    # A weight with the separator in it would be cut short, so rows with weights must be even.
    uneven = (
        (hints.columns or traits.ends)
        and hints.weight is None
        and hints.time is None
        and not hints.hyperedges
    )
    first = data[0].line - 1 if data else rows[-1].line if rows else len(lines) if whole else start
    body = Body(source.offset_of(first), mark, least, NEVER if uneven else len(names), tags)
    body = body._replace(
        loose=mark == "\t" and not hints.delimiter and all(x.numeric for x in data)
    )
    if data and (braces := _BRACES.search(lines[data[0].line - 1])):
        if hints.weight is not None:
            body = body._replace(attribute=str(hints.weight))
            sample = replace(
                sample, columns=[*sample.columns, Column(len(names), str(hints.weight), ())]
            )
        elif braces[0].endswith(b"'"):
            request.notes.append(
                f"ignored the attributes after each pair ({option('weight')} names one to use)"
            )
    refuse_split_cells(header, data, mark, sample, hints)
    traits = traits._replace(lookalike=other_shape(header, data, whole))
    guessed = header.line if header and hints.header is None else 0
    table = TextTable(
        source, body, sample, traits._replace(mark=mark, header=guessed, counts=counts)
    )
    above = [x for x in tagged if x.line <= first and len(x.fields) == len(names)]
    table.above = [(f"line {x.line}", x.fields) for x in above[:TITLES] if not header]
    if not rows and table.above and hints.comments is None:
        raise InputError(
            f"every line starts like a comment: {option('comments', False)} reads them as rows"
        )
    return table


def _commented_header(above: list[bytes], mark: str, first: Row) -> Row | None:
    """The last comment that has a name for each column, if its names tell anything.

    A word may stand before them, as Zeek's #fields does.
    """
    for line in reversed(above[-TITLES:]):
        bare = b"_" + line[1:] if line[:2] in (b"#,", b"#;") else line.lstrip(b"#% \t")
        for own in dict.fromkeys(
            ("\t" if mark == " " else mark, mark, " " if mark == "\t" else mark)
        ):
            for row in _rows([bare], 0, Body(0, own))[0]:
                names = (
                    row.fields[1:]
                    if len(row.fields) == len(first.fields) + 1 and line[1:2].isalpha()
                    else row.fields
                )
                if len(names) == len(first.fields) > 1 and _are_telling(names):
                    return Row(0, names)
    return None


def _are_telling(names: list[str]) -> bool:
    pairs = list(pairwise(names))
    if any(vocabulary.are_different_kinds(*pair) for pair in pairs):
        return not any(map(is_number, names))
    twins = any(vocabulary.are_twins(*pair) for pair in combinations(names[:COLUMNS], 2))
    return len(names) > 2 and bool(names[0] == "_" or twins or vocabulary.usual_pairs(names))


def _names(header: Row | None, data: list[Row]) -> list[str | None]:
    width = len(data[0].fields) if data else 2
    if header is None:
        return [None] * max(2, width)
    firsts = Column(0, None, [row.fields[0] for row in data])
    longer = all(len(row.fields) == len(header.fields) + 1 for row in data)
    matrix = all(is_number(cell) for row in data for cell in row.fields[1:]) and firsts.wordy
    unnamed = data and longer and (firsts.counts_rows or matrix)  # R names no column of row labels
    return [*([""] if unnamed else []), *header.fields]


def _sample(names: list[str | None], data: list[Row], whole: bool) -> Sample:
    def cells(i: int) -> list[str]:
        return (
            [row.fields[i] if i < len(row.fields) else "" for row in data] if i <= COLUMNS else []
        )

    return Sample([Column(i, name, cells(i)) for i, name in enumerate(names)], whole)
