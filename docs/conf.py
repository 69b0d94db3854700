"""Sphinx's settings, for `make site`."""

project = "dsdbench"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
default_role = "code"  # as the docstrings use backticks
myst_heading_anchors = 3
autodoc_typehints = "none"
rst_prolog = "".join(f".. |{x}| replace:: \\|{x}\\|\n" for x in "EST")  # sizes of sets, as in |S|
suppress_warnings = ["misc.highlighting_failure"]  # there is no lexer for CSV
