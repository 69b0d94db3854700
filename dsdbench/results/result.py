"""What `densest_subgraph` returns."""

from typing import Any

from dsdbench.files import StrPath
from dsdbench.graph import export
from dsdbench.render import files, layout, summary
from dsdbench.render.record import Record
from dsdbench.results import records, tables
from dsdbench.results.found import Found
from dsdbench.results.origins import at_hand
from dsdbench.results.rows import rows
from dsdbench.spelling import in_python


class Result(Found):
    """A dense subgraph, and how far from the densest it can be.

    `density` and `upper_bound` are exact fractions. With direction they are square roots, so they
    are floats, and `squared_density` and `squared_upper_bound` are exact.

    One of `dense_groups` has its rank in `group`. Its `upper_bound` and `optimal` are about the
    graph without the vertices of the groups before it. With size limits or seeds, they are about
    the sets that keep to those. One of a `timeline` has the `start` and `end` of its window.
    What does not apply is None.
    """

    def members(self) -> Any:
        """A pandas DataFrame of vertex, side or role, and weight into the group, strongest first.

        Without weights that is a number of edges. With `clique` the last column counts cliques.
        """
        return tables.frame(tables.members(self._origin, self._objective, [self]))

    def rows(self) -> Any:
        """A pandas DataFrame of the table's own rows that lie within it, in their order.

        It has every column as it was typed, and then `group`, or a window's `start`. A file is read
        again for this, and must not have changed. A source that is no table gives its edges.
        """
        return rows(self._origin, [self], "group" if self.group or self.start is None else "start")

    def plot(self) -> Any:
        """A Matplotlib figure of the subgraph, beside a peeling of the whole graph."""
        from dsdbench.render.picture import plot_answer
        from dsdbench.results.peeling import peeling

        return plot_answer(self._record("a plot"), peeling(self))

    def save(self, path: StrPath) -> None:
        """Write what the extension names.

        That is its vertices (.txt), its figures (.json), its edges (.csv, .tsv, .edges, .parquet,
        .graphml, .gml), its plot (.png, .pdf, .svg) or a page to explore (.html).
        """
        writers = tables.Tables(self._cutout, ranked=False).writers() | files.as_json(self._json)
        writers |= files.pages(self._page) | files.images(self.plot)
        files.save(path, writers, self._origin.provenance.files)

    def save_certificate(self, path: StrPath, threads: int | None = None) -> None:
        """Write a proof of its density and its bound, which `verify` checks."""
        from dsdbench.results.certificates import write_certificate

        write_certificate([self], path, threads)

    def to_networkx(self) -> Any:
        """The subgraph, as `Graph.to_networkx` gives one. Arcs run from `sources` to `targets`."""
        return export.to_networkx(self._origin.subgraph(self._answer.vertices))

    def to_dataframe(self) -> Any:
        """The subgraph's edges as a pandas DataFrame of source, target and any weight."""
        return export.to_dataframe(self._origin.subgraph(self._answer.vertices))

    def _record(self, purpose: str) -> Record:
        origin = at_hand(self._origin, purpose)
        return records.record(origin, self._objective, [self], "the subgraph found")

    def _page(self) -> bytes:
        from dsdbench.render.page import groups_page

        return groups_page(self._record("a page"))

    def _json(self) -> dict[str, Any]:
        own = records.all_fields([self])[0] if self.start is None else records.fields(self)
        return records.with_notes(own, self._origin.notes)

    def _text(self) -> str:
        return layout.as_lines(records.summary(self))

    def __repr__(self) -> str:
        terms = records.terms(self._origin, self._objective)
        value = self._objective.text(self._answer, short=True)
        return f"<Result of {summary.headline(records.entry(self), terms, self.algorithm, value)}>"

    def __str__(self) -> str:
        return in_python(self._text())

    def _repr_html_(self) -> str:
        return layout.as_html(records.summary(self))
