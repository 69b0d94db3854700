"""Streaming the elements of XML, whatever their namespace."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from dsdbench.errors import InputError
from dsdbench.readers.source import Source

_BLOCK = 1 << 18


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    text: str = ""  # complete once it has ended

    def require(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"line {self.line}: this <{self.tag}> has no {attribute}")
        return self.attributes[attribute]

    def within(self, tag: str) -> bool:
        return self.parent is not None and self.parent.tag == tag


def has_root(source: Source, tag: bytes) -> bool:
    prologue = rb"(?s)(?:<!--.*?-->\s*|<[?!](?!(?i:doctype html))[^>]*>\s*)*+"
    root = rb"<(\w+:)?" + tag + rb"(\s+\w[\w:]*\s*=|\s*>\s*<[!\w:-]+[\s>/]|\s*/>)"
    return bool(re.match(prologue + root, source.opening))


def stream(source: Source, kind: str) -> Iterator[tuple[bool, Element]]:
    """Each element twice: with True as it starts, and with False as it ends."""
    parser = expat.ParserCreate("utf-8")  # whatever it was before it was decoded
    events: list[tuple[bool, Element]] = []
    path: list[Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        parent = path[-1] if path else None
        path.append(Element(name.rpartition(":")[2], attributes, parser.CurrentLineNumber, parent))
        events.append((True, path[-1]))

    def text(piece: str) -> None:
        if not piece.isspace():
            path[-1].text += piece

    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda _: events.append((False, path.pop()))
    parser.buffer_text = True
    data = source.data
    for first in range(max(0, data.find(b"<")), len(data) + 1, _BLOCK):
        try:
            parser.Parse(data[first : first + _BLOCK], first + _BLOCK > len(data))
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise InputError(f"not valid {kind}: {error}") from None
        yield from events
        events.clear()
