"""Telling a format by its content. A keyword alone decides nothing: it could be a label."""

import re

from dsdbench.errors import InputError
from dsdbench.readers.formats import declared, metis
from dsdbench.readers.source import Source
from dsdbench.readers.tables.fields import is_plain

_BINARY = {
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive: unpack it first",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive: unpack it first",
    rb"(?s).{257}ustar[\0 ]": "a tar archive: unpack it first",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or another office document: save it as CSV",
    rb"%PDF-\d": "a PDF document, not a graph",
}
_TEXT = {
    rb"version https://git-lfs\S+\s+oid ": "a Git LFS pointer, not the data: run `git lfs pull`",
    rb"(?is)(<\?xml[^>]*>\s*|<!--.*?-->\s*){0,3}(<!doctype html|<(html|head|body)\b.*</)": (
        "a web page, not the data: download the raw file"
    ),
    rb"<\?xml\s": "XML, but not GraphML",
    rb'\{\s*"[^"]*"\s*:|\[\s*[\[{]\s*["\d]': "JSON, which is not supported: save an edge list",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"(?i)(strict\s+)?(di)?graph\b[^\r\n]*\{\s*[\r\n]": "Graphviz DOT, which is not supported",
}
_GRAPHML = re.compile(
    rb"(?s)(<[?!](?!(?i:doctype html))[^>]*>\s*)*<graphml(\s+\w[\w:]*=|>\s*<(graph|key)\s)"
)
_GML = re.compile(rb'((Creator|Version)\s+("[^"]*"|\S+)\s+)*graph\s*\[\s*(\]|\w+\s+[-\d"\[])')


def is_parquet(source: Source) -> bool:
    """Also refuses the binary formats that are sometimes mistaken for data."""
    with source.binary() as stream:
        start = stream.read(512)
    _refuse(_BINARY, start)
    return start.startswith(b"PAR1\x15")


def text_format(source: Source) -> str:
    lines, whole = source.sample
    if is_plain(lines):
        return _edges_or_metis(source)
    start = b"\n".join(line.strip() for line in lines).lstrip()
    if _GRAPHML.match(start):
        return "graphml"
    _refuse(_TEXT, start)
    content = [line.strip() for line in lines if line.strip()[:1] not in b"%#"]
    above = lines[: next((i for i, x in enumerate(lines) if x.strip()[:1] not in b"%#"), None)]
    if any(map(declared.BANNER.match, above)):
        return "mtx"
    if declared.PROBLEM.match(next((line for line in content if line[:1] != b"c"), b"")):
        return "dimacs"
    if _GML.match(b"\n".join(content)):
        return "gml"
    sections = [line.lower() for line in content if line[:1] == b"*"]
    if content and content[0][:1] == b"*":
        sized = any(re.fullmatch(rb"\*vertices\s+\d+(\s+\d+)?", line) for line in sections[:2])
        listed = content[1:2] and content[1].split()[0] == b"1"
        if sized and (
            listed or not whole or any(re.match(rb"\*(edges|arcs|matrix)", s) for s in sections)
        ):
            return "pajek"
    return _edges_or_metis(source)


def _edges_or_metis(source: Source) -> str:
    named = re.search(r"\.metis(\.\w+)?$", source.name)
    return "metis" if named or metis.resembles(*source.sample) else "edges"


def _refuse(kinds: dict[bytes, str], start: bytes) -> None:
    for pattern, what in kinds.items():
        if re.match(pattern, start):
            raise InputError(f"this is {what}")
