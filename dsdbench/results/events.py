"""What `bursts` and `episodes` return: groups that each have a span of time."""

from fractions import Fraction
from typing import Any, Self

import numpy as np

from dsdbench import numbers
from dsdbench.files import StrPath
from dsdbench.graph.log import Log, Stretch
from dsdbench.graph.within import as_read
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.render import files, layout, summary
from dsdbench.render.record import Activity, Record
from dsdbench.results import records, tables
from dsdbench.results.origins import Excerpt, Here
from dsdbench.results.result import Result
from dsdbench.results.rows import rows
from dsdbench.search.chance import SIGNIFICANT
from dsdbench.spelling import in_python

_BINS = 400  # of the curve of the log's rows against time


class Events(list[Result]):
    _kind: str
    _note: str
    _log: Log
    _times: Any  # a pandas Index, of the log's rows
    _origin: Excerpt
    _question: Question
    seconds: float  # of solving, without reading

    @classmethod
    def _of(
        cls,
        question: Question,
        found: list[Any],
        seconds: float,
        log: Log,
        times: Any,
        notes: list[str],
    ) -> Self:
        made = cls(
            Result(question, answer, seconds, origin, i, span)
            for i, (answer, origin, span) in enumerate(found, 1)
        )
        whole = Here(log.numbered)
        made._origin = Excerpt(
            whole.labels, whole.sides, log.edges.weights is not None, Stretch(log, 0, 0)
        )
        for origin in (made._origin, *(origin for _, origin, _ in found)):
            origin.provenance, origin.notes = log.provenance, (*notes,)
        made._log, made._times, made._question, made.seconds = log, times, question, seconds
        return made

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the table."""
        return tuple(map(in_python, self._origin.notes))

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each. Its densities are floats."""
        columns = {name: [getattr(x, name) for x in self] for name in ("group", "start", "end")}
        columns["density"] = [float(x.density) for x in self]
        columns["vertices"] = [len(x.vertices) for x in self]
        columns["weight"] = [float(x._weight) for x in self]
        return tables.frame(
            columns | ({"p_value": [x.p_value for x in self]} if isinstance(self, Bursts) else {})
        )

    def members(self) -> Any:
        """The tables of `Result.members` in one, after each one's group, start and end."""
        own = tables.members(self._origin, objective_of(self._question), self)
        return tables.frame(
            {x: tables.each_member(self, x) for x in ("group", "start", "end")} | own
        )

    def rows(self) -> Any:
        """As `Result.rows`, with each one's `group` and `start`."""
        return rows(self._origin, self, "group", "start")

    def plot(self) -> Any:
        """A Matplotlib figure of the log's rows against time, with their spans marked."""
        from dsdbench.render.picture import plot_events

        return plot_events(self._record, self._activity)

    def save(self, path: StrPath) -> None:
        """Write their table (.csv, .tsv, .parquet), their answers (.json), their plot or a page."""
        writers = files.tables(self.to_dataframe) | files.as_json(self._json)
        files.save(
            path,
            writers | files.pages(self._page) | files.images(self.plot),
            self._log.provenance.files,
        )

    @property
    def _record(self) -> Record:
        title = numbers.counted(len(self), self._kind, f"{self._kind}s")
        return records.record(self._origin, objective_of(self._question), self, title, self._note)

    @property
    def _activity(self) -> Activity:
        import pandas as pd

        times = self._times if len(self._times) else pd.Index([0])
        first, length = times[0], times[-1] - times[0]
        shares = np.asarray((times - first) / length) if length else np.zeros(len(times))
        counts = np.bincount(np.minimum(shares * _BINS, _BINS - 1).astype(int), minlength=_BINS)
        starts = pd.Index([first + length * (i / _BINS) for i in range(_BINS)])
        spans = [(x._origin.build.start, x._origin.build.stop) for x in self]  # type: ignore[attr-defined]
        return Activity(
            starts,
            counts,
            [(shares[a] * (_BINS - 1), shares[b - 1] * (_BINS - 1)) for a, b in spans],
        )

    def _page(self) -> bytes:
        from dsdbench.render.page import events_page

        counting, record = as_read(self._log.edges, self._log.reading), self._record
        ends, before = counting.rows.members.reshape(-1, 2), []
        for found in self:
            stretch, cutout = found._origin.build, found._cutout  # type: ignore[attr-defined]
            own = found._origin.in_log(found._answer.vertices)[cutout.order]  # type: ignore[attr-defined]
            parts = np.split(ends, np.searchsorted(counting.places, [stretch.start, stretch.stop]))
            before.append(
                [np.bincount(x.ravel(), minlength=len(counting.rows.labels))[own] for x in parts]
            )
        return events_page(record, self._activity, before)

    def _json(self) -> dict[str, Any]:
        whole = {f"{self._kind}s": [*map(records.fields, self)], "seconds": self.seconds}
        return records.with_notes(whole | self._fields(), self._origin.notes)

    def _fields(self) -> dict[str, Any]:
        return {}

    def _text(self) -> str:
        return layout.as_columns(summary.ranking(self._record), self._note)

    def __str__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return layout.as_html(summary.ranking(self._record), self._note)


class Bursts(Events):
    """A list of results, most telling first. Each has a `start`, an `end` and a `p_value`."""

    _kind = "burst"

    @property
    def _note(self) -> str:  # type: ignore[override]
        if not self:
            return "No group dealt with one another much more than its usual activity explains."
        if all((x.p_value or 0) >= SIGNIFICANT for x in self):
            return "This is the nearest to a burst, but chance could explain it."
        return (
            "The most telling is first, and each lasts until just before its end. p is at most the "
            f"chance of so good a burst if the times were shuffled. Above {SIGNIFICANT}, doubt it."
        )


class Episodes(Events):
    """A list of results in the order of time, each the densest subgraph of its span."""

    _kind, _bound = "episode", 0.0

    @property
    def total(self) -> Any:
        """The sum of their densities."""
        return sum((found.density for found in self), Fraction(0))

    @property
    def optimal(self) -> bool:
        """Whether no other runs of steps have a greater sum."""
        return not self._bound and all(found.optimal for found in self)

    @property
    def upper_bound(self) -> Any:
        """Proven, of that sum. It is within 1% of `total`."""
        return self._bound or sum((found.upper_bound for found in self), Fraction(0))

    @property
    def _note(self) -> str:  # type: ignore[override]
        gap = Fraction(1 - self.total / (self.upper_bound or 1))
        claim = "optimal" if self.optimal else f"within {numbers.percent_up(gap)} of optimal"
        return f"The sum of their densities is {float(self.total):.8g}, which is {claim}."

    def _fields(self) -> dict[str, Any]:
        return {
            "total": float(self.total),
            "upper_bound": float(self.upper_bound),
            "optimal": self.optimal,
        }
