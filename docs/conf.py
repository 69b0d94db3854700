"""Sphinx's settings, for `make site`."""

from typing import Any

project = "dsdbench"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
default_role = "code"  # as the docstrings use backticks
myst_heading_anchors = 3
autodoc_typehints = "none"
suppress_warnings = ["misc.highlighting_failure"]  # there is no lexer for CSV


def _escape_bars(*event: Any) -> None:
    """|S| is the size of a set, and no substitution. The docstring's lines come last."""
    event[-1][:] = [line.replace("|", r"\|") for line in event[-1]]


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _escape_bars)
