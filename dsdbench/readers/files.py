"""From a file to a graph."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from dsdbench.errors import InputError, MissingFile
from dsdbench.files import StrPath
from dsdbench.graph.edges import Edges
from dsdbench.readers.archives import out_of_tar
from dsdbench.readers.formats.registry import REGISTRY, identify
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.source import NotUtf8, Source, open_source


def read_edges(
    path: StrPath, hints: Hints, threads: int, member: str | None = None, directed: bool = False
) -> tuple[Edges, list[str]]:
    """A file's rows, and what was decided about them."""
    with opened(path, member) as packed, out_of_tar(packed, hints.network) as source:
        if source is not packed:
            hints = replace(hints, network=None)
        request = Request(hints, threads, directed)
        name, source = identify(source, request)
        return in_any_encoding(REGISTRY[name].read, source, request), request.notes


@contextmanager
def opened(path: StrPath, member: str | None = None) -> Iterator[Source]:
    """A file's content. Any error while it is open starts with the file's name."""
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        with open_source(path, member) as source:
            yield source
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except FileNotFoundError:
        raise MissingFile(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None


def in_any_encoding(
    reader: Callable[[Source, Request], Edges], source: Source, request: Request
) -> Edges:
    """Read a source as it is, or else as Windows-1252."""
    earlier = len(request.notes)
    with suppress(NotUtf8):
        return reader(source, request)
    request.notes[earlier:] = [
        "the text is not UTF-8, so read it as Windows-1252 (--encoding names another)"
    ]
    try:
        edges = reader(source.decoded("cp1252"), request)
    except NotUtf8:  # a binary format, whose text is not recoded
        raise InputError("some of the text is not valid UTF-8") from None
    for label in edges.labels.tolist():
        if not str(label).isascii() and _is_utf8(raw := str(label).encode("cp1252", "replace")):
            raise InputError(
                f"some labels are UTF-8, like {raw.decode()!r}, and some are not: "
                "save the file in one encoding, or name it with --encoding"
            )
    return edges


def _is_utf8(raw: bytes) -> bool:
    return not raw.isascii() and raw.decode(errors="ignore").encode() == raw
