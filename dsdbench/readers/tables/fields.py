"""Splitting sample lines into fields, and finding what separates them."""

import csv
import re
from dataclasses import dataclass

from dsdbench.readers.weights.written import is_written_amount

ROWS = 400  # that guesses are made from
TITLES = 10  # rows that may stand above the data
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_PLAIN = re.compile(rb"(?:#[^\r\n]*+\r?\n)*+(?:\d++[ \t]\d++\r?\n)++")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')
_COLONS = re.compile(r"[^\s:]+::[^\s:]+(::|\s*$)")  # and not "std::map std::set"
SPACES = " \t\u00a0\ufeff"


@dataclass(frozen=True)
class Row:
    line: int  # counted from 1
    fields: list[str]

    @property
    def numeric(self) -> bool:
        return all(map(is_number, self.fields))


def is_plain(lines: list[bytes]) -> bool:
    """Whether these are pairs of numbers and nothing else, below any # comments: the usual case."""
    return bool(_PLAIN.fullmatch(b"".join(lines[:ROWS])))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_amount(text: str) -> bool:
    """A number, which may have thousands separators or a currency."""
    return is_number(text) or is_written_amount(text)


def split(line: str, delimiter: str) -> list[str]:
    """A line's fields as the kernels will see them, without empty ones at the end."""
    if delimiter == " ":
        fields: list[str] = []
        for match in _WORD.finditer(line):
            if len(fields) >= 2 and match[0][0] in "{#":
                break
            fields.append(match[0].strip(SPACES) if match[1] is None else match[1])
    else:
        if delimiter[1:]:  # the csv module takes one character
            line, delimiter = line.replace(delimiter, "\x1f"), "\x1f"
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            fields = line.split(delimiter)
        fields = [text.strip(SPACES) for text in fields]
        fields = fields[: next((i for i, f in enumerate(fields) if i > 1 and f[:1] == "{"), None)]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _evenly_parted(lines: list[str]) -> str | None:
    """A mark that all rows have equally often, where spaces could be taken for the separator.

    They could if a cell is empty in some rows, or if numbers have spaces in them, as phones' do.
    """
    for mark in "\t;,":
        header, *rows = [[cell.split() for cell in line.split(mark)] for line in lines] or [[]]
        if len(widths := {len(row) for row in rows}) != 1 or widths == {1}:
            continue
        filled = [sum(map(bool, column)) for column in zip(*rows, strict=True)]
        gaps = mark == "\t" and min(filled[:2]) > 0 and any(0 < n < len(rows) for n in filled)
        spaced = 2 * sum(len(row[0]) == len(row[1]) > 1 for row in rows) > len(rows)
        named = len(header) in widths and all(len(name) == 1 for name in header)
        numeric = all(is_number(word) for row in rows for word in row[0])
        if gaps or (
            numeric and any(row[0][1:] for row in rows) and (spaced or named or mark == ";")
        ):
            return mark
    return None


def find_delimiter(lines: list[str]) -> str:
    """The separator that nearly all lines have."""
    lines = [re.sub(r"(?<=\S)[ \t]+(\{.*\}|# .*)\s*$", "", _QUOTED.sub("q", x)) for x in lines]
    lines = [line for line in lines if line.strip(SPACES + ",;")]
    if mark := _evenly_parted(lines):
        return mark
    lines = lines[min(TITLES, len(lines) // 2) :]  # titles would outvote a short list
    words = [line.split() for line in lines]
    if all(len(row) > 1 and is_number(row[0]) and is_number(row[1]) for row in words):
        # Tabs matter only to keep an empty cell or a text with spaces in its column.
        cells = [line.strip().split("\t") for line in lines]
        texts = any(not is_number(word) for row in words for word in row)
        gaps = any("" in row for row in cells) and len({len(row) for row in cells}) == 1
        tabbed = all(len(row) > 1 and is_number(row[0].strip()) and row[1] for row in cells)
        if not any(row[0].endswith(",") for row in words):
            return "\t" if lines and tabbed and (texts or gaps) else " "
    if lines and all(re.match(r"\d+::\w+::", line) for line in lines):  # commas may follow
        return "::"
    for mark in "\t;,|":
        cells = [line.strip(" ").split(mark) for line in lines]
        if 2 * sum(sum(bool(cell.strip()) for cell in row) > 1 for row in cells) >= len(lines):
            aligned = mark == "\t" and not any(" " in c.strip() for r in cells if r[1:] for c in r)
            if aligned and any(len(row) < 2 or not row[1] for row in cells):
                return " "
            return mark
    if lines and all(_COLONS.match(line) for line in lines):
        return "::"
    parted = [mark for mark in ";," if all(mark in line and " " not in line for line in lines)]
    return parted[0] if parted else " "
