"""What `dense_groups` returns."""

from html import escape
from typing import Any

from dsdbench.algorithms.problem import Answer
from dsdbench.files import StrPath
from dsdbench.results import exports, saving, summary
from dsdbench.results.finding import Origin
from dsdbench.results.outcome import Outcome
from dsdbench.results.result import Result, finding_of


class Groups(list[Result]):
    """A list of results, densest first, which can also be shown and saved as a whole."""

    _origin: Origin | None = None  # for a list that is empty
    _asked, _local = 0, False

    def members(self) -> Any:
        """The tables of `Result.members` in one, with a first column for the group."""
        return groups_outcome(self).members()

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each group. Its densities are floats."""
        import pandas as pd

        total = "cliques" if any(x.clique for x in self) else "weight"
        columns = {
            "group": [x.group for x in self],
            "density": [float(x.density) for x in self],
            "upper_bound": [float(x.upper_bound) for x in self],
            "optimal": [x.optimal for x in self],
            "vertices": [len(x.vertices) for x in self],
            total: [float(finding_of(x).weight) for x in self],
            "pair_share": [float(x.pair_share) for x in self],
        }
        frame = pd.DataFrame(columns)
        if groups_outcome(self).origin.sides:
            frame.insert(5, "left", [len(x.left or ()) for x in self])
            frame.insert(6, "right", frame["vertices"] - frame["left"])
        return frame

    def plot(self) -> Any:
        """A Matplotlib figure of all their densities, and of the first six groups."""
        from dsdbench.results.picture import plot

        return plot(groups_outcome(self))

    def save(self, path: StrPath) -> None:
        """As `Result.save`, with each vertex's or edge's group."""
        saving.save(path, self.plot, exports.outcome_writers(groups_outcome(self)))

    def _repr_html_(self) -> str:
        outcome = groups_outcome(self)
        table = summary.as_html(summary.ranking(outcome.findings), header=True) if self else ""
        return f"{table}<p>{escape(outcome.note)}</p>"


def groups_of(answers: list[Answer], seconds: float, origin: Origin, k: int, local: bool) -> Groups:
    groups = Groups(Result("exact", answer, seconds, origin) for answer in answers)
    groups._origin, groups._asked, groups._local = origin, k, local
    return groups


def groups_outcome(groups: Groups) -> Outcome:
    findings = [*map(finding_of, groups)]
    origin = groups._origin or findings[0].origin
    return Outcome(origin, findings, True, groups._local, groups._asked)
