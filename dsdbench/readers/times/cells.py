"""The cells of a column of times, and how a fault among them is told."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.spelling import option

NO_TIME = np.iinfo(np.int64).min  # in place of microseconds since 1970; NumPy's NaT
SECOND = 10**6
DAY = 86_400 * SECOND
NAMED = 5  # rows in a refusal


class TimeCells(NamedTuple):
    name: str  # of the column
    texts: Any  # an Arrow array; of numbers, if they never were text
    place: Callable[[int], str]  # of a row
    request: Request

    def refuse(self, bad: Array, cause: str, advice: str = "") -> None:
        """If any cell is marked. `cause` has a {} for the first."""
        if not len(rows := np.flatnonzero(bad)):
            return
        row, (where, *others) = int(rows[0]), map(self.place, rows[:NAMED].tolist())
        text = f"{where}: {cause.format(self.shown(row))}, in {self.name}"
        if others:
            more = f" and {len(rows) - NAMED:,} more" if len(rows) > NAMED else ""
            text += f" (also {', '.join(others)}{more})"
        advice = advice or f"correct or empty {'those cells' if others else 'that cell'}"
        if where == "line 1":
            advice += f" ({option('header', True)} skips a header)"
        raise InputError(f"{text}: {advice}")

    def doubt(self, row: int, cause: str, *flags: str) -> InputError:
        """Two readings remain. `cause` has a {} for a cell on which they disagree."""
        where, shown = self.place(int(row)), cause.format(self.shown(row))
        return InputError(f"{where}: {shown}, in {self.name}: give {' or '.join(flags)}")

    def shown(self, row: int) -> str:
        return repr(str(self.texts[row].as_py())[:40])

    def note(self, text: str) -> None:
        self.request.notes.append(text)
