"""What separates the cells of a text.

A general sniffer will not do: in a graph's file, runs of spaces, titles, and commas within names or
amounts are all common.
"""

import re

from dsdbench.readers.hints import Hints
from dsdbench.readers.sample import ROWS, TITLES
from dsdbench.readers.weights.written import is_amount, is_number

_PLAIN = re.compile(rb"(?:#[^\r\n]*+\r?\n)*+(?:\d++[ \t]\d++\r?\n)++")
_QUOTED = re.compile(r'(?<![^\s,;|:\x01])"(?:[^"]|"")*"(?![^\s,;|:\x01])')
_AFTER = re.compile(r"(?<=\S)[ \t]+(\{.*\}|# .*)\s*$")  # NetworkX's attributes, or a comment
_COLONS = re.compile(r"[^\s:]+::[^\s:]+(::|\s*$)")  # and not "std::map std::set"


def is_plain(lines: list[bytes]) -> bool:
    """Whether these are pairs of numbers and nothing else, below any # comments: the usual case."""
    return bool(_PLAIN.fullmatch(b"".join(lines[:ROWS])))


def find_separator(lines: list[str], hints: Hints) -> str:
    """The one that nearly all of some lines have, outside their quotes."""
    text, inner = "\n".join(lines), hints.separator or ""
    if inner in (",", ";", "|") and not any(inner in quoted for quoted in _QUOTED.findall(text)):
        text = text.replace(inner, "x")  # it is between the cells too only if those are in quotes
    lines = [_AFTER.sub("", line) for line in _QUOTED.sub("q", text).split("\n")]
    lines = [line for line in lines if line.strip(" \t,;\u00a0\ufeff")]
    if mark := _evenly_parted(lines):
        return mark
    mark = _usual(
        body := lines[min(TITLES, len(lines) // 2) :]
    )  # titles would outvote a short list
    if mark == "," and _has_commas_only_in_amounts(lines, hints):
        return " "
    # Single tabs are taken as they are, so that an empty cell moves no other.
    widths = {len(line.split()) for line in body}
    tabbed = [line.count("\t") == len(line.split()) - 1 for line in lines]
    even = len(widths) == 1 and widths != {1} and all(tabbed[-len(body) :])
    titled = all(
        own or "\t" in x or {len(x.split())} != widths for x, own in zip(lines, tabbed, strict=True)
    )
    return "\t" if mark == " " and even and titled else mark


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


def _usual(lines: list[str]) -> str:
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
    for mark in "\x01\t;,|":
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


def _has_commas_only_in_amounts(lines: list[str], hints: Hints) -> bool:
    """As in "Ana Bo 1,5". It could be a name and a number, unless weights or the labels tell."""
    rows = [line.split() for line in lines]
    if any(len(row) != 3 or "," in row[0] + row[1] for row in rows):
        return False
    if not all(is_amount(row[2]) for row in rows[bool(rows) and "," not in rows[0][2] :]):
        return False
    shared = {row[0] for row in rows} & {row[1] for row in rows}
    return hints.weight is not None or len(shared) > 1
