"""What `dense_groups` returns."""

from html import escape
from typing import Any

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.results import exports, saving, summary
from dsdbench.results.cutout import Cutout
from dsdbench.results.members import members_table
from dsdbench.results.origins import Origin
from dsdbench.results.result import Result
from dsdbench.spelling import in_python


class Groups(list[Result]):
    """A list of results, densest first, which can also be shown and saved as a whole."""

    _origin: Origin | None = None  # for a list that is empty
    _asked, _local, _refined = 0, False, False

    @staticmethod
    def _of(
        question: Question, found: list[Answer], seconds: float, origin: Origin, k: int, local: bool
    ) -> "Groups":
        groups = Groups(Result(question, x, seconds, origin, i) for i, x in enumerate(found, 1))
        groups._origin, groups._asked, groups._local = origin, k, local
        groups._refined = question.refine
        every = [answer.vertices for answer in found]
        for result in groups:
            result._earlier = every
        return groups

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided while reading the graph."""
        return tuple(map(in_python, (self._origin or self[0]._origin).notes))

    def members(self) -> Any:
        """The tables of `Result.members` in one, with a first column for the group."""
        cutout = self._cutout
        return members_table(self, cutout.origin, cutout.objective, True)

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each group. Its densities are floats."""
        import pandas as pd

        cutout = self._cutout
        columns = {
            "group": [x.group for x in self],
            "density": [float(x.density) for x in self],
            "upper_bound": [float(x.upper_bound) for x in self],
            "optimal": [x.optimal for x in self],
            "vertices": [len(x.vertices) for x in self],
        }
        sizes = {}
        if cutout.origin.sides:
            names = ("sources", "targets") if cutout.objective.roles else cutout.origin.sides.keys
            for side, name in enumerate(names):
                sizes[name] = [len(x._sides[side]) for x in self]
        figures = {cutout.objective.column: [float(x._weight) for x in self]}
        more = ["pair_share"]
        if self and (self[0]._plain or self[0]._question.refine):
            more += ["plain_edges", "plain_weight"] * bool(self[0]._plain) + [
                "expected_weight",
                "lift",
            ]
        more += ["surplus", "surplus_bound"] * bool(self and self[0].quasi_clique)
        figures |= {x: [float(getattr(y, x)) for y in self] for x in more}
        sizes = {f"{x} vertices" if x in columns | figures else x: n for x, n in sizes.items()}
        return pd.DataFrame(columns | sizes | figures)

    def memberships(self) -> Any:
        """A pandas DataFrame with one row for each vertex, as Cytoscape and Gephi import them.

        `id` is its label, `group` its first group, and `groups` lists all with | between.
        Where sides share a label, `id` starts with the side, as in a saved GraphML.
        """
        import pandas as pd

        cutout = self._cutout
        network, groups = cutout.network, cutout.groups
        columns: dict[str, Any] = {"id": network.labels}
        if sides := network.sides:
            names = np.array(cutout.objective.roles or sides.names, object)
            side = sides.side_of(np.arange(network.size))
            columns["kind" if sides.more else "side"] = names[side]
            if cutout.ambiguous or (
                network.doubled and len(set(network.labels.tolist())) < len(side)
            ):
                marks = np.array(cutout.objective.roles or sides.keys, object)[side]
                columns["id"] = [*map("{}:{}".format, marks, network.labels.tolist())]
        columns["group"] = np.array([own[0] for own in groups], np.int64)
        columns["groups"] = np.array(["|".join(map(str, own)) for own in groups], object)
        return pd.DataFrame(columns)

    def plot(self) -> Any:
        """A Matplotlib figure of all their densities, and of the first six groups."""
        from dsdbench.results.picture import plot_groups

        return plot_groups(self._cutout)

    def save(self, path: StrPath) -> None:
        """As `Result.save`, with each vertex's or edge's group."""
        cutout = self._cutout
        saving.save(path, self.plot, exports.writers(cutout), cutout.origin.provenance.files)

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write one proof for them all, which `verify` checks given the whole graph."""
        from dsdbench.results.certificates import write_certificate

        first = (self[0].group or 1) if self else 0
        if not self or [x.group for x in self] != [*range(first, first + len(self))]:
            raise InputError("a certificate needs one group or more, which follow each other")
        write_certificate(self, path, threads)

    @property
    def _cutout(self) -> Cutout:
        origin = self._origin or self[0]._origin
        question = self[0]._question if self else Question.of()
        note = summary.ranking_note(self, self._local, self._asked, self._refined)
        return Cutout(origin, objective_of(question), self, note, self._local)

    def _repr_html_(self) -> str:
        table = summary.as_html(summary.ranking(self), header=True) if self else ""
        return f"{table}<p>{escape(self._cutout.note or '')}</p>"
