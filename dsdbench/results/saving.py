"""Saving anything as the kind of file that its extension names."""

from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import IO, Any

from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic

IMAGES = (".png", ".pdf", ".svg")
PAGES = (".html",)
TABLES = (".csv", ".tsv", ".parquet")
Writer = Callable[[IO[bytes]], object]


def ending_of(path: StrPath, known: Collection[str]) -> str:
    if (ending := Path(path).suffix.lower()) not in known:
        raise InputError(f"{path}: the extension must be one of {', '.join(filter(None, known))}")
    return ending


def save(
    path: StrPath, plot: Callable[[], Any], writers: Mapping[str, Writer], inputs: Iterable[str]
) -> None:
    """As an image of what `plot` returns, or by the writer of its extension."""
    ending = ending_of(path, [*writers, *IMAGES])
    with atomic(path, inputs) as stream:
        if ending in IMAGES:
            from dsdbench.results import style

            with style.styled():
                style.render(plot(), stream, ending[1:])
        else:
            writers[ending](stream)
