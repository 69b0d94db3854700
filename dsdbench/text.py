"""Users' text stays text, wherever it is written."""

import re

_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "ε": r"$\varepsilon$",
    "ρ": r"$\rho$",
    "½": r"$\frac12$",
    "×": r"$\times$",
    "µ": r"$\mu$",
    "≤": r"$\le$",
}


def one_line(text: str) -> str:
    """With control characters and undecodable bytes spelled out."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def for_spreadsheet(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, unless an apostrophe leads.

    One that has apostrophes already gets another, so that no two texts become the same.
    """
    formula = text.lstrip("' ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{text}" if formula and not re.fullmatch(r"-?\d+(\.\d+)?", text) else text


def for_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$@]|:(?=//))", r"\\\1", one_line(text))


def for_latex(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in one_line(text))
