"""Sphinx's settings, for `make site`."""

project = "dsdbench"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
default_role = "code"  # as the docstrings use backticks
myst_heading_anchors = 3
autodoc_typehints = "none"
suppress_warnings = ["misc.highlighting_failure"]  # there is no lexer for CSV
