"""What `timeline` returns."""

import sys
from collections.abc import Sequence
from typing import Any, Protocol, overload

import numpy as np

from dsdbench import numbers
from dsdbench.engine.answer import Answer
from dsdbench.files import StrPath
from dsdbench.graph.provenance import Provenance
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.options import check_count
from dsdbench.question import Question
from dsdbench.render import files, layout, summary
from dsdbench.render.record import Record
from dsdbench.results import records, tables
from dsdbench.results.origins import Excerpt
from dsdbench.results.result import Result
from dsdbench.results.rows import rows
from dsdbench.spelling import in_python

TOP = 5  # windows that are shown unless the caller says
_PAGED = 200  # windows that a page can show besides those; each takes some 30 kB


class Solved(Protocol):
    """The answers of all windows."""

    question: Question
    apart: int  # the fewest steps between two windows that do not overlap

    def spans(self) -> list[Any]:
        """An array of their starts, and one of their ends."""

    def figures(self) -> dict[str, Array]: ...

    def found(self, window: int) -> tuple[Answer, Excerpt]: ...


class Timeline(Sequence[Result]):
    """A sequence of results, one for each window, in the order of time."""

    def __init__(
        self, solved: Solved, seconds: float, provenance: Provenance, notes: tuple[str, ...]
    ) -> None:
        self._provenance, self._notes = provenance, notes
        self._solved, self._figures = solved, solved.figures()
        self.seconds = seconds  # of solving all windows, without reading

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the table. Repeats are counted over all of it."""
        return tuple(map(in_python, self._notes))

    def __len__(self) -> int:
        return len(self._figures["density"])

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> list[Result]: ...

    def __getitem__(self, index: int | slice) -> Result | list[Result]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        answer, origin = self._solved.found(range(len(self))[index])
        origin.provenance, origin.notes = self._provenance, self._notes
        span = self._spans[0][index], self._spans[1][index]
        return Result(self._solved.question, answer, self.seconds / len(self), origin, span=span)

    def top(self, k: int = TOP) -> list[Result]:
        """Up to `k` windows that do not overlap: the densest, then the densest of the rest."""
        return [self[i] for i in self._top(k)]

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each window. Its densities are floats."""
        import pandas as pd

        return pd.DataFrame(
            dict(zip(("start", "end"), self._solved.spans(), strict=True)) | self._figures
        )

    def members(self, top: int | None = None) -> Any:
        """The tables of `Result.members` in one, after each window's start and end.

        With `top`, they are only those of so many densest windows that do not overlap.
        """
        first, *_ = windows = [self[i] for i in self._named(top) or [0]]
        spans = {name: tables.each_member(windows, name) for name in ("start", "end")}
        return tables.frame(spans | tables.members(first._origin, first._objective, windows))

    def rows(self, top: int | None = None) -> Any:
        """As `Result.rows`, for the same windows. A row comes once for each that holds it."""
        windows = [self[i] for i in self._named(top) or [0]]
        return rows(windows[0]._origin, windows, "start")

    def plot(self, top: int = TOP) -> Any:
        """A Matplotlib figure of the density against time, with the `top` windows marked."""
        from dsdbench.render.picture import plot_timeline

        marked = self._record([])._replace(entries=[*map(records.entry, self.top(top))])
        return plot_timeline(marked, self._solved.spans()[0], self._figures["density"])

    def save(self, path: StrPath, top: int | None = None) -> None:
        """Write its table (.csv, .tsv, .parquet), all its answers (.json), its plot or a page.

        With `top`, the file names only the members of so many densest windows.
        """
        writers = files.tables(self.to_dataframe) | files.as_json(lambda: self._json(top))
        writers |= files.pages(lambda: self._page(top))
        writers |= files.images(lambda: self.plot(top or TOP))
        files.save(path, writers, self._provenance.files)

    @cached_property
    def _spans(self) -> list[list[Any]]:
        return [x.tolist() for x in self._solved.spans()]

    def _named(self, top: int | None) -> list[int]:
        """The windows whose members a file names."""
        every = np.flatnonzero(self._figures["vertices"]).tolist()
        return every if top is None else sorted(self._top(top))

    def _top(self, k: int) -> list[int]:
        k = check_count("top", k, sys.maxsize)
        density = self._figures["density"]
        apart = self._solved.apart
        free, chosen = density > 0, []
        for i in np.argsort(-density, kind="stable").tolist():
            if free[i]:
                chosen.append(i)
                free[max(0, i - apart + 1) : i + apart] = False
                if len(chosen) == k:
                    break
        return chosen

    def _record(self, places: list[int], note: str = "") -> Record:
        title, first = f"the densest subgraph of each of {self._count}", self[0]
        windows = [self[i] for i in places]
        return records.record(first._origin, first._objective, windows, title, note)

    @property
    def _count(self) -> str:
        return numbers.counted(len(self), "window", "windows")

    def _table(self, k: int) -> tuple[layout.Grid, str]:
        if not (best := self._top(k)):
            return [], f"None of the {self._count} has a group."
        proven = "optimal" if self._figures["optimal"].all() else "the best found"
        sets = summary.among(records.limits(self[best[0]]))
        note = f"The densest {len(best):,} of {self._count}, without overlap."
        return summary.ranking(self._record(best)), f"{note} Each answer is {proven}{sets}."

    def _page(self, top: int | None) -> bytes:
        from dsdbench.render.page import timeline_page

        density, best = self._figures["density"], self._top(top or TOP)
        stretches = np.array_split(np.arange(len(self)), min(len(self), _PAGED))
        places = sorted({*best, *(int(x[density[x].argmax()]) for x in stretches)})
        ticks, before = {i: self._spans[0][i] for i in places}, None
        if top is None:
            before = [self[i - 1]._sides if i else [] for i in places]
        else:
            places = sorted(best) or [0]
        note = (
            "A window holds its start, and not its end. Click the curve to pick one, or use "
            "← and →."
        )
        if len(places) < len(self):
            which = "the densest of each stretch of time" if top is None else "the densest"
            note += f" This page holds {len(places):,} of them: {which}."
        return timeline_page(self._record(places, note), density, places, best, ticks, before)

    def _json(self, top: int | None) -> dict[str, Any]:
        named, sizes = set(self._named(top)), self._figures["vertices"].tolist()
        windows = [records.fields(x) | {"size": size} for x, size in zip(self, sizes, strict=True)]
        for window in (x for i, x in enumerate(windows) if top is not None and i not in named):
            for key in records.NAMING:
                window.pop(key, None)
        whole = {"windows": windows, "top": self._top(top or TOP), "seconds": self.seconds}
        return records.with_notes(whole, self._notes)

    def _text(self, top: int | None = None) -> str:
        return layout.as_columns(*self._table(top or TOP))

    def __repr__(self) -> str:
        greatest = numbers.rounded(self._figures["density"].max())
        return f"<Timeline of {self._count}, density up to {greatest}>"

    def __str__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return layout.as_html(*self._table(TOP))
