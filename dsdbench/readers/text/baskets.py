"""Hyperedges that a text lists one to a line: baskets, gene sets in GMT, and hMETIS."""

import re
from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Hyperedges, Lineage
from dsdbench.graph.ordered import spans
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.sample import Column, Row, Sample
from dsdbench.readers.source import Source
from dsdbench.readers.table import Traits
from dsdbench.readers.tables import lists
from dsdbench.readers.text.layout import Opening, opening_of, text_table
from dsdbench.readers.text.table import Body, TextTable
from dsdbench.readers.text.tokens import Lines
from dsdbench.readers.weights.written import is_number
from dsdbench.spelling import option

LEADING = {"baskets": 0, "named-baskets": 1, "gmt": 2, "hmetis": 0}  # cells that are no members
_MANY = 8  # rows, among which a pattern is no chance


def any_table(source: Source, request: Request) -> TextTable:
    hints = request.hints
    if hints.hyperedges:
        if source.content and all(
            lists.is_printed(x.decode(errors="replace")) for x in source.content
        ):
            whole_lines = replace(hints, delimiter="\x1f", header=False)  # a mark that no text has
            return text_table(source, replace(request, hints=whole_lines))
        return (
            text_table(source, request)
            if _has_columns(source, request)
            else Baskets(source, request)
        )
    if hints.format in LEADING or any(
        map(source.has_suffix, (".gmt", ".hgr")) if not hints.format else ()
    ):
        raise InputError(f"this lists hyperedges: give {option('hyperedges', True)}")
    return text_table(source, request)


def _has_columns(source: Source, request: Request) -> bool:
    """Whether its lines are rows under a header, or each one cell that lists members."""
    hints = request.hints
    if hints.format in LEADING or source.has_suffix(".gmt") or source.has_suffix(".hgr"):
        return False
    if hints.columns is not None or hints.time is not None or hints.where:
        return True
    rows = [row.fields for row in opening_of(source, request, baskets=True).rows]
    if (
        rows
        and all(len(row) == 1 for row in rows)
        and any(re.search(r"[,;|\[ ]", x) for (x,) in rows)
    ):
        return True
    marks = all(re.fullmatch(r"(?i)[01](\.0)?|true|false|", x) for row in rows[1:] for x in row[1:])
    return bool(rows[1:] and rows[0][2:] and marks and not any(map(is_number, rows[0])))


class Baskets(TextTable):
    """A table whose rows have any number of cells."""

    def __init__(self, source: Source, request: Request) -> None:
        hints, opening = request.hints, opening_of(source, request, baskets=True)
        mark, rows, start = opening.mark, opening.rows, opening.start
        if hints.separator and not hints.delimiter:
            if mark != " ":
                raise InputError(
                    f"this looks like a table: {option('columns')} names the cells that "
                    "list members"
                )
            mark = hints.separator
        elif not hints.delimiter and (odd := _rare_mark(mark, [row.fields for row in rows])):
            raise InputError(
                f"only some lines have {odd!r}: give {option('delimiter', odd)} or "
                f"{option('delimiter', 'space')}"
            )
        if hints.header and rows:
            start, rows = rows[0].line, rows[1:]
        self.format = (
            hints.format
            if hints.format in LEADING
            else _format(source, opening._replace(rows=rows), request)
        )
        mark = "\t" if self.format == "gmt" and not hints.delimiter else mark
        body = Body(source.offset_of(start), mark, tags=hints.comments is False)
        super().__init__(source, body, Sample([], opening.whole), Traits(mark=mark))
        self._first = rows[0].line if rows else 0

    def frame(self, rows: Array) -> Any:
        import pandas as pd

        parts = self.scan_lines(lambda lines: lines, 1)
        starts = np.cumsum([0, *(len(lines.counts) for lines in parts)])
        blocks = np.searchsorted(starts, rows, "right") - 1
        lines = (parts[i].fields(row - starts[i]) for i, row in zip(blocks, rows, strict=True))
        return pd.DataFrame([{f"column {i}": x for i, x in enumerate(own, 1)} for own in lines])

    def hyperedges(self, request: Request) -> Hyperedges:
        if self.format == "hmetis":
            return _hmetis(self, request)
        if request.hints.weight is not None:
            raise InputError(
                f"{option('weight')} names a column, so {option('columns')} must name those of "
                "the members"
            )
        lead = LEADING[self.format]

        def members(lines: Lines) -> tuple[Array, Any]:
            lengths = np.maximum(lines.widths - lead, 0)
            return lengths, lines.cells.take(spans(lines.firsts + lead, lengths))

        parts = self.scan_lines(members, request.threads)
        if request.hints.comments is None and any(
            int(x[5:]) > self._first for x, _ in self.doubtful
        ):
            raise InputError(
                f"some lines start with a #tag: {option('comments', True)} skips them, and "
                f"{option('comments', False)} reads them"
            )
        lengths = np.concatenate([np.empty(0, np.int64), *(lengths for lengths, _ in parts)])
        found = lists.members_of(lengths, [cells for _, cells in parts], False, request)
        return Hyperedges(*found, lineage=Lineage(None))


def _rare_mark(mark: str, rows: list[list[str]]) -> str | None:
    """One that parts the members of some lines, where spaces could part those of most."""
    if mark == " ":
        return next((x for x in lists.MARKS if any(x in cell for cell in chain(*rows))), None)
    return mark if 2 * sum(len(row) == 1 and " " in row[0] for row in rows) > len(rows) else None


def _format(source: Source, opening: Opening, request: Request) -> str:
    """Leading cells are members, unless they stand apart from all that follow."""
    rows = [row.fields for row in opening.rows]
    if source.has_suffix(".hgr") or (rows[1:] and _counts_the_rest(opening.rows[0], source)):
        return "hmetis"
    described = rows and all(row[1:] and re.match(r"(?i)https?://|na$", row[1]) for row in rows)
    if source.has_suffix(".gmt") or (described and opening.mark == "\t"):
        return "gmt"
    if not rows[2:]:
        return "baskets"
    if request.hints.header is None and _is_header(
        rows, source.sample[0][opening.rows[0].line - 1 :], opening
    ):
        raise InputError(
            f"the first line, {opening.mark.join(rows[0])[:60]!r}, may be a header: "
            f"{option('columns')} reads "
            f"a table, {option('header', True)} skips that line, and {option('header', False)} "
            "reads it as a hyperedge"
        )
    firsts, rest = Column(0, None, [row[0] for row in rows]), [x for row in rows for x in row[1:]]
    apart, recur = firsts.labels.isdisjoint(rest), 2 * len(set(rest)) <= len(rest)
    if (
        firsts.whole
        and firsts.distinct
        and set(firsts.steps) == {1}
        and not any(map(is_number, rest))
    ):
        request.notes.append(
            f"the first cell numbers the rows, and is no member ({option('format', 'baskets')} "
            "keeps it)"
        )
        return "named-baskets"
    if len(rows) >= _MANY and recur and (firsts.counts_rows or (firsts.distinct and apart)):
        raise InputError(
            f"the first cell of each line may name it: {option('format', 'named-baskets')} leaves "
            "it out, and "
            f"{option('format', 'baskets')} reads it as a member"
        )
    if (
        len(rows) >= _MANY
        and apart
        and firsts.grouped
        and not firsts.distinct
        and {*map(len, rows)} == {2}
    ):
        raise InputError(
            f"each row may be a hyperedge's name and one member: {option('columns', (1, 2))} reads "
            "them so, and "
            f"{option('format', 'baskets')} reads each row as a pair"
        )
    return "baskets"


def _is_header(rows: list[list[str]], lines: list[bytes], opening: Opening) -> bool:
    """Words above a column of numbers, or words that never recur above even rows that do."""
    if any(map(is_number, rows[0])):
        return False
    if any(Column(0, None, [x[i] for x in rows[1:] if x[i:]]).numeric for i in range(len(rows[0]))):
        return True
    even = (
        len({len(row) for row in rows}) == 1
        or len({x.strip().count(opening.mark.encode()) for x in lines}) == 1
    )
    counts = Counter(chain.from_iterable(rows if even else ()))
    return len(counts) < counts.total() and all(counts[word] == 1 for word in rows[0])


def _counts_the_rest(first: Row, source: Source) -> bool:
    """As hMETIS starts: with the hyperedges, the vertices and perhaps a code."""
    if not re.fullmatch(r"\d{1,18} \d{1,18}( (0|1|10|11))?", " ".join(first.fields)):
        return False
    hyperedges, vertices, *code = map(int, first.fields)
    below = sum(line.strip()[:1] not in b"%#" for line in source.lines()) - 1
    return below == hyperedges + (vertices if code and code[0] >= 10 else 0)


def _hmetis(table: Baskets, request: Request) -> Hyperedges:
    lengths, values = table.integers(request.threads, "hMETIS")
    count, size, code = [*values[: lengths[0] if len(lengths) else 0], 0, 0, 0][:3]
    if not len(lengths) or lengths[0] not in (2, 3) or code not in (0, 1, 10, 11):
        raise InputError("an hMETIS file starts with the numbers of hyperedges and vertices")
    if len(lengths) - 1 != count + size * (code >= 10) or size > 10_000_000 + 100 * len(values):
        raise InputError(
            f"the first line promises {count:,} hyperedges of {size:,} vertices, and "
            f"{len(lengths) - 1:,} lines follow"
        )
    starts, weighted = np.cumsum(lengths)[:count], int(code % 10)
    sizes = lengths[1 : count + 1] - weighted
    members = values[spans(starts + weighted, sizes)] - 1
    if len(members) and not 0 <= members.min() <= members.max() < size:
        raise InputError(f"in this hMETIS file a vertex must be a number from 1 to {size:,}")
    if code >= 10:
        request.notes.append("ignored the vertices' weights")
    weights = (
        Amounts.of(values[starts])
        if request.wants_value("this hMETIS file", bool(weighted))
        else None
    )
    lineage = Lineage(np.arange(1, count + 1))
    return Hyperedges(
        sizes, members.astype(np.uint32), np.arange(1, size + 1), weights, lineage=lineage
    )
