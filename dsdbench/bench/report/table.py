"""A table, and its forms: plain text, Markdown, CSV and LaTeX."""

import csv
import io
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from dsdbench.files import write_text
from dsdbench.text import for_latex, for_markdown, for_spreadsheet, one_line

_WIDTH = 100  # of a note in a terminal


def _stacked(lines: list[str]) -> str:
    body = r"\\".join(lines)
    return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{body}\end{{tabular}}" if lines[1:] else body


@dataclass(frozen=True)
class Entry:
    """A cell with a remark, which is set below it where there is room."""

    text: str
    remark: str = ""
    tone: str = ""  # good, bad or faint
    link: str = ""  # the name of a table that has the evidence

    def __str__(self) -> str:
        return f"{self.text} ({self.remark})" if self.remark else self.text


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    columns: list[str]
    rows: list[list[Entry]]
    notes: list[str] = field(default_factory=list)
    footer: int = 0  # the last rows, which sum up the others

    def plain(self) -> str:
        cells = [self.columns, *([one_line(str(entry)) for entry in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        notes = (textwrap.fill(one_line(note), _WIDTH) for note in self.notes)
        return "\n".join([self.title, *lines, *notes, ""])

    def markdown(self) -> str:
        rows = [
            [for_markdown(str(x)) + (f" [Evidence]({x.link}.md)" if x.link else "") for x in row]
            for row in [[*map(Entry, self.columns)], *self.rows]
        ]
        rows.insert(1, ["---"] * len(self.columns))
        lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        heading = [f"### {for_markdown(self.title)}"] if self.title else []
        parts = [*heading, lines, *map(for_markdown, self.notes)]
        return "\n\n".join(parts) + "\n"

    def csv(self) -> str:
        rows = [self.columns, *([str(entry) for entry in row] for row in self.rows)]
        out = io.StringIO()
        cells = ([for_spreadsheet(one_line(cell)) for cell in row] for row in rows)
        csv.writer(out, lineterminator="\n").writerows(cells)
        return out.getvalue()

    def latex(self) -> str:
        """A float that shrinks to the page, or a longtable if it is too long for one."""

        def cell(entry: Entry) -> str:
            text, remark = for_latex(entry.text), for_latex(entry.remark)
            return _stacked([text, rf"\scriptsize {remark}"]) if remark else text

        long = len(self.rows) > 24
        words = (name.split() if long else [name] for name in self.columns)
        head = " & ".join(_stacked([*map(for_latex, lines)]) for lines in words) + r" \\ \midrule"
        body = [" & ".join(map(cell, row)) + r" \\" for row in self.rows] + [r"\bottomrule"]
        body[len(self.rows) - self.footer : -1 - self.footer] = [r"\midrule"] if self.footer else []
        prose = [any(row[i].link for row in self.rows) for i in range(len(self.columns))]
        shape = "".join(r"p{0.6\linewidth}" if wide else "l" for wide in prose)
        caption = (
            rf"\caption{{{for_latex(self.title.split('. ', 1)[-1])}}}\label{{tab:{self.name}}}"
        )
        notes = [
            rf"\par\smallskip\noindent{{\footnotesize {for_latex(note)}\par}}"
            for note in self.notes
        ]
        if long:
            opening = [r"{\tiny\setlength{\tabcolsep}{2pt}", rf"\begin{{longtable}}{{{shape}}}"]
            lines = [*opening, caption + r" \\ \toprule", head + r" \endhead", *body]
            lines += [r"\end{longtable}}", *notes]
        else:
            fit = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
            lines = [
                r"\begin{table}",
                caption,
                fit,
                rf"\begin{{tabular}}{{{shape}}} \toprule",
                head,
            ]
            lines += [*body, r"\end{tabular}}", *notes, r"\end{table}"]
        return "\n".join(["% Needs the packages booktabs, graphicx and longtable.", *lines, ""])

    def write(self, folder: Path) -> None:
        for ending, text in (("md", self.markdown()), ("csv", self.csv()), ("tex", self.latex())):
            write_text(folder / f"{self.name}.{ending}", text)
