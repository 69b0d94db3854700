"""Finding the cells of a text table from its first lines: the separator, the header, the width."""

import re
from dataclasses import dataclass
from itertools import pairwise

from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.tables import vocabulary
from dsdbench.readers.tables.counts import may_be_counts
from dsdbench.readers.tables.fields import (
    ROWS,
    SPACES,
    TITLES,
    Row,
    find_delimiter,
    is_amount,
    is_number,
    is_plain,
    split,
)
from dsdbench.readers.tables.header import find_header
from dsdbench.readers.tables.sample import COLUMNS, Column, Sample

Lines = list[tuple[int, str]]  # each with its number


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: Row | None  # its line is 0 if it is written as a comment
    rows: list[Row]  # the first of the data
    skip: int  # lines before the data
    least: int  # the fewest fields of a row
    sample: Sample


def find_layout(lines: list[bytes], whole: bool, request: Request) -> Layout:
    hints = request.hints
    texts = _first_lines(lines, hints)
    content = [(i, text) for i, text in texts if text.strip(SPACES)[:1] not in "#%"]
    whole = whole and len(texts) + hints.skip_rows >= len(lines) and len(content) <= ROWS
    delimiter, content = _separate(content[:ROWS], hints)
    rows = [row for i, text in content if (row := Row(i, split(text, delimiter))).fields]
    if not rows:
        return Layout(
            delimiter, None, [], len(lines) if whole else 0, 2, _sample([None] * 3, [], whole)
        )
    header, data = find_header(rows, hints, request.notes)
    if header is None and hints.header is None:
        header = _commented_header([x for x in texts if x[0] < rows[0].line], delimiter, rows[0])
    uneven = data[1:] and may_be_counts(data[0]) and len(data[0].fields) != len(data[1].fields)
    usual = data[1:] if uneven else data
    names = _names(header, usual)
    least = 2 if header else len(names)
    if hints.columns is not None or _has_optional_third(dict(content), data, delimiter):
        least, names = 2, names + [None] * (max(len(row.fields) for row in rows) - len(names))
    skip = data[0].line - 1 if data else rows[-1].line
    return Layout(delimiter, header, data, skip, least, _sample(names, usual, whole))


def _first_lines(lines: list[bytes], hints: Hints) -> Lines:
    if not hints.skip_rows and is_plain(lines):  # a few rows tell as much as many
        lines = lines[: next(i for i, line in enumerate(lines) if line[:1] != b"#") + 3]
    texts = (line.decode(errors="replace").rstrip("\r\n") for line in lines)
    return list(enumerate(texts, 1))[hints.skip_rows :]


def _separate(content: Lines, hints: Hints) -> tuple[str, Lines]:
    """The delimiter, and the lines without the one in which Excel may state it."""
    if content and (stated := re.fullmatch(r'"?sep=([^\w"])"?', content[0][1], re.ASCII)):
        return hints.delimiter or stated[1], content[1:]
    if hints.delimiter:
        return hints.delimiter, content
    # The separator is within the cells. It is between them too only if those are in quotes.
    inner, texts = hints.separator or "", [text for _, text in content]
    if inner in (",", ";", "|") and not any(inner in "".join(x.split('"')[1::2]) for x in texts):
        texts = [text.replace(inner, "x") for text in texts]
    delimiter = find_delimiter(texts)
    if delimiter == "," and _has_commas_only_in_amounts(content, hints):
        return " ", content
    tabbed = delimiter == " " and content and _has_tabbed_header(content)
    return "\t" if tabbed else delimiter, content


def _has_commas_only_in_amounts(content: Lines, hints: Hints) -> bool:
    """As in "Ana Bo 1,5". It could be a name and a number, unless weights or the labels tell."""
    rows = [text.split() for _, text in content]
    if any(len(row) != 3 or "," in row[0] + row[1] for row in rows):
        return False
    if not all(is_amount(row[2]) for row in rows[bool(rows) and "," not in rows[0][2] :]):
        return False
    shared = {row[0] for row in rows} & {row[1] for row in rows}
    return hints.weight is not None or len(shared) > 1


def _has_tabbed_header(content: Lines) -> bool:
    """Whether numbers are under a header with a name that has spaces, or with none."""
    cells = content[-1][1].strip().split("\t")
    headers = [text.rstrip().split("\t") for _, text in content[:TITLES]]
    named = [
        row
        for row in headers
        if len(row) == len(cells) > 1 and not (row[0] and is_number(row[-1].strip()))
    ]
    return all(cells) and any(not row[0] or " " in "".join(row).strip() for row in named)


def _commented_header(above: Lines, delimiter: str, first: Row) -> Row | None:
    """The last comment that has a name for each column, if its names tell anything."""
    for _, text in reversed(above[-TITLES:]):
        bare = text if text[:2] in ("#,", "#;") else text.lstrip("#% \t")
        for names in (split(bare, "\t" if delimiter == " " else delimiter), split(bare, delimiter)):
            if len(names) == len(first.fields) > 1 and _are_telling(names):
                return Row(0, names)
    return None


def _are_telling(names: list[str]) -> bool:
    pairs = list(pairwise(names))
    if any(vocabulary.are_different_kinds(*pair) for pair in pairs):
        return not any(map(is_number, names))
    twins = any(vocabulary.are_twins(*pair) for pair in pairs)
    return len(names) > 2 and bool(names[0] == "#" or twins or vocabulary.usual_pairs(names))


def _names(header: Row | None, data: list[Row]) -> list[str | None]:
    width = len(data[0].fields) if data else 2
    if header is None:
        return [None] * max(2, width)
    firsts = Column(0, None, [row.fields[0] for row in data])
    longer = all(len(row.fields) == len(header.fields) + 1 for row in data)
    matrix = all(is_number(cell) for row in data for cell in row.fields[1:]) and firsts.wordy
    unnamed = data and longer and (firsts.counts_rows or matrix)  # R names no column of row labels
    return [*[""] * bool(unnamed), *header.fields]


def _has_optional_third(texts: dict[int, str], data: list[Row], delimiter: str) -> bool:
    marks = {texts[row.line].count(delimiter) for row in data}
    return delimiter in ",;" and len(data) > 1 and marks == {2}


def _sample(names: list[str | None], data: list[Row], whole: bool) -> Sample:
    def cells(i: int) -> list[str]:
        return (
            [row.fields[i] if i < len(row.fields) else "" for row in data] if i <= COLUMNS else []
        )

    return Sample([Column(i, name, cells(i)) for i, name in enumerate(names)], whole)
