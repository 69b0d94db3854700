"""The rows of a table that meet a condition, such as `rating < 0 and kind == 'wire'`."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import as_text
from dsdbench.readers.hints import Request
from dsdbench.readers.sample import NO_VALUE, Column
from dsdbench.readers.table import Batch, T, Table
from dsdbench.readers.weights.values import from_arrow
from dsdbench.readers.weights.written import Wording, is_number
from dsdbench.spelling import option

_TESTS = {"==": "eq", "=": "eq", "!=": "ne", "<=": "le", ">=": "ge", "<": "lt", ">": "gt"}
_TERM = r"""'[^']*'|"[^"]*"|`[^`]*`|[^'"`=!<>&|()]+?"""
_COMPARISON = re.compile(
    rf"\s*({_TERM})\s*({'|'.join(_TESTS)})\s*({_TERM})(?:\s+(and|or)\s+(?=\S)|\s*$)", re.IGNORECASE
)
_DATE = r"\d{4}-\d\d"  # dates that start so are in the order of their text


class Where(Table):
    def __init__(self, table: Table, request: Request) -> None:
        self._table, self._decimal = table, request.hints.decimal or "."
        self._partial = request.partial
        self.sample, self.traits = table.sample, table.traits._replace(counts=None)
        self._columns: list[Column] = []
        self._tests: list[tuple[str, str, str]] = []  # a sign, a value, and the word that follows
        self._kept, text = np.empty(0, np.int64), str(request.hints.where)
        while text:
            if not (found := _COMPARISON.match(text)):
                raise InputError(
                    f'{option("where")} compares columns with values, as in "rating < 0 and kind '
                    "!= 'fee'\", "
                    f"and cannot read {text!r}"
                )
            self._columns.append(table.sample.find(found[1].strip("'\"`")))
            self._tests.append((found[2], found[3], (found[4] or "or").lower()))
            text = text[found.end() :]

    def batches(self, columns: Sequence[Column], whole: bool = False) -> Iterator[Batch]:
        for batch in self._table.batches([*columns, *self._columns], whole):
            yield self._filtered(batch)[1]

    def scan(self, columns: Sequence[Column], visit: Callable[[Batch], T], threads: int) -> list[T]:
        def filtered(batch: Batch) -> tuple[Array, T]:
            meets, rest = self._filtered(batch)
            return meets, visit(rest)

        found = self._table.scan([*columns, *self._columns], filtered, threads)
        self._kept = np.flatnonzero(np.concatenate([[], *(meets for meets, _ in found)]))
        self.doubtful = self._table.doubtful
        if found and not len(self._kept) and not self._partial:
            raise InputError(f"no row meets the condition of {option('where')}")
        return [result for _, result in found]

    def place(self, row: int) -> str:
        return self._table.place(int(self._kept[row]))

    def frame(self, rows: Array) -> Any:
        return self._table.frame(self._kept[rows])

    def _filtered(self, batch: Batch) -> tuple[Array, Batch]:
        """`and` binds more tightly than `or`."""
        count = len(batch) - len(self._tests)
        meets = np.zeros(len(batch[0]), np.bool_)
        so_far = every = ~meets
        for cells, column, (sign, value, word) in zip(
            batch[count:], self._columns, self._tests, strict=True
        ):
            so_far = so_far & self._compared(as_text(cells), column, sign, value)
            if word == "or":
                meets, so_far = meets | so_far, every
        return meets, [column.take(np.flatnonzero(meets)) for column in batch[:count]]

    def _compared(self, cells: Any, column: Column, sign: str, value: str) -> Array:
        """A bare number compares as one, and then a cell without a value meets nothing."""
        import pyarrow.compute as pc

        def matching(pattern: str) -> Array:
            return np.asarray(pc.match_substring_regex(cells, pattern, ignore_case=True))

        test = getattr(operator, _TESTS[sign])
        given = ~matching(f"^(?:{NO_VALUE.pattern[4:]})$")
        if is_number(value):
            wording = Wording(
                lambda _: f"in {column}, for {option('where')}", self._decimal, "value"
            )
            signs = np.where(matching(r"^\D*-"), -1, 1)
            digits = pc.if_else(given, pc.replace_substring_regex(cells, r"^(\D*)-", r"\1"), "0")
            amounts = from_arrow([digits, [value.lstrip("-").replace(".", self._decimal)]], wording)
            ranks = amounts.ranks() + (amounts.digits != 0)  # so that only 0 is its own negative
            ranks *= np.append(signs, -1 if value[0] == "-" else 1)
            return given & test(ranks[:-1], ranks[-1])
        text = value[1:-1] if value[0] in "'\"" else value
        if _TESTS[sign] in ("eq", "ne"):
            if text.lower() in ("true", "false"):
                cells, text = pc.utf8_lower(cells), text.lower()
            return test(np.asarray(pc.equal(cells, text)), True)
        if not re.match(_DATE, text) or not matching(f"^{_DATE}")[given].all():
            raise InputError(
                f"{sign} compares numbers, or dates such as 2024-12-31, and {column} with {text!r}"
            )
        cells = pc.replace_substring(pc.utf8_slice_codeunits(cells, 0, len(text)), "T", " ")
        return given & test(np.asarray(cells), text.replace("T", " "))
