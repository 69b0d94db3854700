"""Users' text stays text, wherever it is written."""

import re

_FORMULA = re.compile(r"[' ]*[-=+@\t\r]")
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

    One that has apostrophes already gets another, so that `from_spreadsheet` can undo this. A sign
    and digits, as in a phone number, can run nothing.
    """
    harmless = re.fullmatch(r"[-+][\d ]*\d(\.\d+)?", text)
    return f"'{text}" if _FORMULA.match(text) and not harmless else text


def from_spreadsheet(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def for_xml(text: str) -> str:
    """With the characters that XML cannot hold spelled out."""
    return re.sub("[\0-\b\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]", lambda x: one_line(x[0]), text)


def for_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$@]|:(?=//))", r"\\\1", one_line(text))


def for_latex(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in one_line(text))
