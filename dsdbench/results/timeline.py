"""What `timeline` returns."""

import json
import sys
from collections.abc import Sequence
from typing import IO, Any, Protocol, overload

import numpy as np

from dsdbench import numbers
from dsdbench.engine.answer import Answer
from dsdbench.files import StrPath
from dsdbench.graph.provenance import Provenance
from dsdbench.kernels.jit import Array
from dsdbench.lazy import cached_property
from dsdbench.options import check_count
from dsdbench.question import Question
from dsdbench.results import exports, saving, summary
from dsdbench.results.origins import Excerpt
from dsdbench.results.records import NAMING, record
from dsdbench.results.result import Result
from dsdbench.spelling import as_flags, in_python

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
        import pandas as pd

        windows = [self[i] for i in self._named(top) or [0]]
        tables = [x.members().assign(start=x.start, end=x.end) for x in windows]
        return pd.concat(tables).set_index(["start", "end"]).reset_index()

    def plot(self, top: int = TOP) -> Any:
        """A Matplotlib figure of the density against time, with the `top` windows marked."""
        from dsdbench.results.picture import plot_timeline

        return plot_timeline(
            self.to_dataframe(), self._top(top), self._provenance.title, self._unit
        )

    def save(self, path: StrPath, top: int | None = None) -> None:
        """Write its table (.csv, .tsv, .parquet), all its answers (.json), its plot or a page.

        With `top`, the file names only the members of so many densest windows.
        """

        def page(stream: IO[bytes]) -> None:
            from dsdbench.results.page import Window, timeline_page

            density, best = self._figures["density"], self._top(top or TOP)
            stretches = np.array_split(np.arange(len(self)), min(len(self), _PAGED))
            places = sorted({*best, *(int(x[density[x].argmax()]) for x in stretches)})
            if top is None:
                windows = [Window(i, self[i], self[i - 1] if i else None) for i in places]
            else:
                windows = [Window(i, self[i], None) for i in sorted(best) or [0]]
            ticks = {i: self._spans[0][i] for i in places}
            stream.write(
                timeline_page(self._provenance.title, density, windows, best, ticks, top is None)
            )

        writers = exports.table_writers(self.to_dataframe) | dict.fromkeys(saving.PAGES, page)
        writers |= exports.json_writer(lambda: timeline_json(self, top))
        saving.save(path, lambda: self.plot(top or TOP), writers, self._provenance.files)

    @cached_property
    def _spans(self) -> list[list[Any]]:
        return [x.tolist() for x in self._solved.spans()]

    @property
    def _unit(self) -> str:
        return self[0]._objective.unit(self[0]._origin)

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

    def _table(self, k: int) -> tuple[summary.Grid, str]:
        best, count = self.top(k), numbers.counted(len(self), "window", "windows")
        if not best:
            return [], f"None of the {count} has a group."
        times = summary.moments(*(time for x in best for time in (x.start, x.end)))
        names = [("start", "end"), *zip(times[::2], times[1::2], strict=True)]
        proven = "optimal" if self._figures["optimal"].all() else "the best found"
        sets = summary.limits_of(best[0])
        note = (
            f"The densest {len(best):,} of {count}, without overlap. Each answer is {proven}{sets}."
        )
        return summary.ranking(best, names), note

    def __repr__(self) -> str:
        greatest = numbers.rounded(self._figures["density"].max())
        count = numbers.counted(len(self), "window", "windows")
        return f"<Timeline of {count}, density up to {greatest}>"

    def __str__(self) -> str:
        return timeline_text(self, TOP)

    def _repr_html_(self) -> str:
        rows, note = self._table(TOP)
        return f"{summary.as_html(rows, header=True)}<p>{note}</p>"


def timeline_text(timeline: Timeline, top: int | None) -> str:
    rows, note = timeline._table(top or TOP)
    return f"{summary.as_columns(rows)}\n{note}" if rows else note


def timeline_json(timeline: Timeline, top: int | None) -> str:
    named, sizes = set(timeline._named(top)), timeline._figures["vertices"].tolist()
    windows = [
        record(result) | {"size": size} for result, size in zip(timeline, sizes, strict=True)
    ]
    for window in (x for i, x in enumerate(windows) if top is not None and i not in named):
        for key in NAMING:
            window.pop(key, None)
    whole = {"windows": windows, "top": timeline._top(top or TOP), "seconds": timeline.seconds}
    return json.dumps(whole | {"notes": [*map(as_flags, timeline._notes)]})
