"""The cells of a column of times, and how a fault among them is told."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request

NO_TIME = np.iinfo(np.int64).min  # in place of microseconds since 1970; NumPy's NaT
SECOND = 10**6
DAY = 86_400 * SECOND
NAMED = 5  # rows in a refusal

# Of some rows: the first NAMED in the file's order, and where each is.
Place = Callable[[Array], list[tuple[int, str]]]


class TimeCells(NamedTuple):
    name: str  # of the column
    texts: Any  # an Arrow array; of numbers, if they never were text
    place: Place
    request: Request

    def refuse(self, bad: Array, cause: str, advice: str = "") -> None:
        """If any cell is marked. `cause` has a {} for the first."""
        if not len(rows := np.flatnonzero(bad)):
            return
        (row, where), *others = self.place(rows)
        text = f"{where}: {cause.format(self.shown(row))}, in {self.name}"
        if others:
            more = f" and {len(rows) - NAMED:,} more" * (len(rows) > NAMED)
            text += f" (also {', '.join(where for _, where in others)}{more})"
        advice = advice or f"correct or empty {'those cells' if others else 'that cell'}"
        raise InputError(f"{text}: {advice}{' (--header skips a header)' * (where == 'line 1')}")

    def doubt(self, row: int, cause: str, *flags: str) -> InputError:
        """Two readings remain. `cause` has a {} for a cell on which they disagree."""
        where, shown = self.place(np.array([row]))[0][1], cause.format(self.shown(row))
        return InputError(f"{where}: {shown}, in {self.name}: give {' or '.join(flags)}")

    def shown(self, row: int) -> str:
        return repr(str(self.texts[row].as_py())[:40])

    def note(self, text: str) -> None:
        self.request.notes.append(text)
