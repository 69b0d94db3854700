"""What `dense_groups` returns."""

import re
import sys
from typing import Any, NamedTuple

from dsdbench.engine.answer import Answer
from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.within import Sets
from dsdbench.numbers import counted
from dsdbench.objectives.base import Objective, objective_of
from dsdbench.question import Question
from dsdbench.render import files, layout, summary
from dsdbench.render.record import Record
from dsdbench.results import records, tables
from dsdbench.results.cutout import Cutout
from dsdbench.results.found import cutouts, figures
from dsdbench.results.origins import Origin, at_hand
from dsdbench.results.result import Result
from dsdbench.results.rows import rows
from dsdbench.spelling import in_python


class Search(NamedTuple):
    """How some groups were sought."""

    asked: int = 0
    local: bool = False
    note: str | None = None  # on what they are, if they are no optima; they may then overlap
    kind: str = "dense group"


class Groups(list[Result]):
    """A list of results, best first, which can also be shown and saved as a whole."""

    _known: tuple[Origin, Objective] | None = None  # for a list that is empty
    _search = Search()

    @staticmethod
    def _of(
        question: Question, found: list[Answer], seconds: float, origin: Origin, search: Search
    ) -> "Groups":
        objective, every = objective_of(question), [answer.vertices for answer in found]
        groups = Groups(
            Result(question, x, seconds, origin, i, None, objective) for i, x in enumerate(found, 1)
        )
        groups._known, groups._search = (origin, objective), search
        for result in groups:
            result._earlier = every
        return groups

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the graph."""
        return tuple(map(in_python, self._origin.notes))

    def members(self) -> Any:
        """The tables of `Result.members` in one, with a first column for the group."""
        own = tables.members(
            self._origin, self._objective if self else objective_of(Question.of()), self
        )
        return tables.frame({"group": tables.each_member(self, "group")} | own)

    def rows(self) -> Any:
        """As `Result.rows`. A row comes once for each group that holds it."""
        return rows(self._origin, self, "group")

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each group. Its densities are floats."""
        origin, objective = self._origin, self._objective
        columns = {
            "group": [x.group for x in self],
            "density": [float(x.density) for x in self],
            "upper_bound": [float(x.upper_bound) for x in self],
            "optimal": [x.optimal for x in self],
            "vertices": [len(x.vertices if origin.doubled else x._answer.vertices) for x in self],
        }
        more = {objective.column if self else "weight": [float(x._weight) for x in self]}
        every = [x for cutout, own in cutouts(self) for x in figures(cutout, own)]
        names = ["pair_share", "plain_edges", "plain_weight"] if origin.reweight else ["pair_share"]
        if origin.reweight or objective.question.refine:
            names += ["expected_weight", "lift"]
        more |= {name: [float(getattr(x, name)) for x in every] for name in names}
        for name in ("surplus", "surplus_bound", "p_value"):
            if self and getattr(self[0], name) is not None:
                more[name] = [float(getattr(x, name)) for x in self]
        sides = ("sources", "targets") if objective.roles else origin.sides and origin.sides.keys
        for i, name in enumerate(sides or ()):
            title = f"{name} vertices" if name in columns | more else name
            columns[title] = [x._sizes[i] for x in self]
        return tables.frame(columns | more)

    def memberships(self) -> Any:
        """A pandas DataFrame with one row for each vertex, as Cytoscape and Gephi import them.

        `id` is its label, `group` its first group, and `groups` lists all with | between.
        Where sides share a label, `node` is what a saved GraphML calls it.
        """
        return tables.frame(self._tables.memberships())

    def plot(self) -> Any:
        """A Matplotlib figure of all their densities, and of the first six groups."""
        from dsdbench.render.picture import plot_groups

        at_hand(self._origin, "a plot")
        return plot_groups(self._record)

    def save(self, path: StrPath) -> None:
        """As `Result.save`, with each vertex's or edge's group."""
        writers = self._tables.writers() | files.as_json(self._json)
        writers |= files.pages(self._page) | files.images(self.plot)
        files.save(path, writers, self._origin.provenance.files)

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write one proof for them all, which `verify` checks given the whole graph."""
        from dsdbench.results.certificates import write_certificate

        first = (self[0].group or 1) if self else 0
        if not self or [x.group for x in self] != [*range(first, first + len(self))]:
            raise InputError("a certificate needs one group or more, which follow each other")
        write_certificate(self, path, threads)

    @property
    def _origin(self) -> Origin:
        return self._known[0] if self._known else self[0]._origin

    @property
    def _objective(self) -> Objective:
        return self._known[1] if self._known else self[0]._objective

    @property
    def _tables(self) -> tables.Tables:
        sets = Sets.of([found._answer.vertices for found in self])
        overlapping = self._search.note is not None
        return tables.Tables(Cutout(self._origin, self._objective, sets), True, overlapping)

    @property
    def _record(self) -> Record:
        kind = "locally densest subgraph" if self._search.local else self._search.kind
        title = counted(len(self), kind, re.sub("(s)$", r"\1e", kind) + "s")
        return records.record(self._origin, self._objective, self, title, self._note)

    @property
    def _note(self) -> str:
        """What is proven of them, and why there are no more."""
        asked, local, note, _ = self._search
        if note is not None:
            return note
        if not self:
            return "The graph has no dense group: it has none of the edges or cliques asked for."
        sets, optimal = summary.among(records.limits(self[0])), all(x.optimal for x in self)
        claim = f"group is optimal{sets} in" if optimal else f"group's bound holds{sets} for"
        text = f"Each {claim} the graph without the groups before it."
        if len(self) < asked < sys.maxsize:
            verb = "are" if self[1:] else "is"
            text += f" There {verb} only {len(self):,} of the {asked:,} asked for."
        return f"These are locally densest subgraphs. {text}" if local else text

    def _page(self) -> bytes:
        from dsdbench.render.page import groups_page

        at_hand(self._origin, "a page")
        return groups_page(self._record)

    def _json(self) -> dict[str, Any]:
        whole = {"groups": records.all_fields(self), "local": self._search.local}
        return records.with_notes(whole | records.given(note=self._search.note), self._origin.notes)

    def _text(self) -> str:
        advice = self and records.hint(self[0])
        note = f"{self._note}\nHint: {advice}." if advice else self._note
        return layout.as_columns(summary.ranking(self._record), note)

    def _repr_html_(self) -> str:
        return layout.as_html(summary.ranking(self._record), self._note)
