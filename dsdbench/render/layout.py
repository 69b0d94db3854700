"""Rows of text, laid out for a terminal or a notebook."""

from collections.abc import Sequence
from html import escape

from dsdbench.spelling import in_python

Grid = Sequence[Sequence[str]]


def as_lines(rows: Grid) -> str:
    """Names, and their texts beside them."""
    width = max(10, *(len(name) for name, _ in rows))
    return "\n".join(f"{name:<{width}} {text}" for name, text in rows)


def as_columns(rows: Grid, note: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join([*("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), note])


def as_html(rows: Grid, note: str | None = None) -> str:
    """The names are in the first column or, in a table with a `note`, in the first row."""

    def cell(text: str, name: bool) -> str:
        tag = "th" if name else "td"
        return f'<{tag} style="text-align: left">{escape(in_python(text))}</{tag}>'

    lines = (
        "".join(cell(text, (j if note is None else i) == 0) for j, text in enumerate(row))
        for i, row in enumerate(rows)
    )
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    # The classes keep a notebook from setting what lies between two $ as a formula.
    table = f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>' if rows else ""
    return table if note is None else f"{table}<p>{escape(in_python(note))}</p>"
