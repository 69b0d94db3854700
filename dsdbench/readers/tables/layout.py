"""Working out from its first lines how an edge list is written: separator, header and columns."""

import re
from dataclasses import dataclass, field

from dsdbench.readers.hints import Hints
from dsdbench.readers.tables import columns
from dsdbench.readers.tables.fields import (
    ROWS,
    SPACES,
    TITLES,
    Row,
    find_delimiter,
    is_number,
    is_plain,
    split,
)
from dsdbench.readers.tables.header import find_header
from dsdbench.readers.tables.lookalikes import refuse_other_shapes
from dsdbench.readers.tables.tokens import Dialect

ANY_WIDTH = 1 << 30


@dataclass
class Layout:
    dialect: Dialect
    skip: int  # lines before the data
    rows: list[Row]  # a sample of the data
    header: Row | None = None
    notes: list[str] = field(default_factory=list)


def find_layout(sample: list[bytes], whole: bool, hints: Hints) -> Layout:
    if not hints.skip_rows and is_plain(sample):  # a few rows tell as much as many
        enough = next(i for i, line in enumerate(sample) if line[:1] != b"#") + 3
        sample, whole = sample[:enough], whole and len(sample) <= enough
    texts = [line.decode(errors="replace").rstrip("\r\n") for line in sample]
    numbered = list(enumerate(texts, 1))[hints.skip_rows :]
    content = [(i, text) for i, text in numbered if text.strip(SPACES)[:1] not in "#%"]
    whole, content = whole and len(content) <= ROWS, content[:ROWS]
    delimiter = hints.delimiter
    if content and (stated := re.fullmatch(r'"?sep=([^\w"])"?', content[0][1])):  # Excel's way
        delimiter, content = delimiter or stated[1], content[1:]
    if delimiter is None:
        delimiter = find_delimiter([text for _, text in content])
        if delimiter == " " and content and _has_tabbed_header(content):
            delimiter = "\t"
    rows = [row for i, text in content if (row := Row(i, split(text, delimiter))).fields]
    if not rows:
        return Layout(Dialect(ord(delimiter), 0, 1, 2, 2), len(sample) if whole else 0, [])

    notes: list[str] = []
    header, data = find_header(rows, hints, notes)
    start = data[0].line - 1 if data else rows[-1].line
    if header is None and hints.header is None:  # a header may be written as a comment
        for text in texts[hints.skip_rows : rows[0].line - 1][-TITLES:]:
            above = split(text if text[:2] in ("#,", "#;") else text.lstrip("#% \t"), delimiter)
            if len(above) == len(rows[0].fields) > 2 and (
                above[0] == "#" or columns.recognise(above)
            ):
                header = Row(0, above)
    width = len(data[min(1, len(data) - 1)].fields) if data else 2
    if data and not may_be_counts(data[0]):
        width = len(data[0].fields)
    names: list[str | None] = [None] * max(2, width)
    if header:
        unnamed = width == len(header.fields) + 1 and _is_index([row.fields[0] for row in data])
        names = [*[""] * unnamed, *header.fields]  # R writes no name above its row numbers
    if hints.columns is not None:
        names += [None] * (max(len(row.fields) for row in rows) - len(names))
    chosen = columns.choose(names, hints.columns)
    least = 2 if header else len(names)
    if hints.columns is None and header is None and len(data) > 1:
        chosen = _unnamed_ends(data) or chosen
        if delimiter in ",;" and {texts[row.line - 1].count(delimiter) for row in data} == {2}:
            widest = max(len(row.fields) for row in data)
            least, names = 2, [None] * max(2, widest)  # the third cell may be empty
    if hints.columns is None:
        refuse_other_shapes(header, data, whole)
        notes += columns.describe(names, chosen)
    least, most = (2, ANY_WIDTH) if hints.columns else (least, len(names))
    return Layout(Dialect(ord(delimiter), *chosen, least, most), start, data, header, notes)


def _has_tabbed_header(content: list[tuple[int, str]]) -> bool:
    """Whether numbers are under a header with a name that has spaces, or with none."""
    cells = content[-1][1].strip().split("\t")
    headers = [text.rstrip().split("\t") for _, text in content[:TITLES]]
    named = [
        row
        for row in headers
        if len(row) == len(cells) > 1 and not (row[0] and is_number(row[-1].strip()))
    ]
    return all(cells) and any(not row[0] or " " in "".join(row).strip() for row in named)


def may_be_counts(row: Row) -> bool:
    """Whether a row is "n m", "m n" or "n n m" in form."""
    whole = all(re.fullmatch("[0-9]{1,30}", text) for text in row.fields)
    return whole and (
        len(row.fields) == 2 or (len(row.fields) == 3 and row.fields[0] == row.fields[1])
    )


def _unnamed_ends(data: list[Row]) -> tuple[int, int] | None:
    """The ends in "a -> b", and in rows of names after row numbers."""
    if any(len(row.fields) < 3 for row in data):
        return None
    if all(row.fields[1] in ("->", "--", "<->", "=>", "→") for row in data):
        return 0, 2
    named = not any(is_number(text) for row in data for text in row.fields[1:3])
    return (1, 2) if named and _is_index([row.fields[0] for row in data]) else None


def _is_index(values: list[str]) -> bool:
    return any(values == [str(i + first) for i in range(len(values))] for first in (0, 1))
