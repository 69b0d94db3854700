"""Files that are taken for graphs, and formats that we do not read: each is refused by name."""

import re
from itertools import pairwise

from dsdbench.errors import InputError
from dsdbench.readers.source import Source
from dsdbench.spelling import option

_BINARY = {
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive: unpack it first",
    rb"%PDF-\d": "a PDF document, not a graph",
    rb"MATLAB \d\.\d MAT": "a MATLAB file, which is not supported: save it as Matrix Market",
    rb"\d+\r?\n(c[^\n]*\n)*p (edge|col) +\d+ +\d+": (
        "binary DIMACS, which is not supported: convert it to DIMACS text"
    ),
}
_TEXT = {
    rb"version https://git-lfs\S+\s+oid ": "a Git LFS pointer, not the data: run `git lfs pull`",
    rb"(?is)(<\?xml[^>]*>\s*|<!--.*?-->\s*){0,3}(<!doctype html|<(html|head|body)\b.*</)": (
        "a web page, not the data: download the raw file"
    ),
    rb"<\?xml\s": "XML, but neither GraphML nor GEXF",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"(?i)(strict\s+)?(di)?graph\b[^\r\n]*\{\s*[\r\n]": "Graphviz DOT, which is not supported",
    rb"(?i)dl[\s,]+((n|nr|nc|nm|format)\s*=|n\s+\d+[\s,]+(format|labels|data))|\*node data\s": (
        "UCINET's DL or VNA, which is not supported: export Pajek or an edge list"
    ),
    rb"LEDA\.GRAPH\s": "LEDA's format, which is not supported: save an edge list",
}


def refuse_binary(source: Source) -> None:
    if re.search(r"\.##[dh]$", source.name, re.IGNORECASE):
        raise InputError("this is a UCINET dataset, which is not supported: export Pajek")
    _refuse(_BINARY, source.start)


def refuse_text(source: Source) -> None:
    _refuse(_TEXT, source.opening)
    if _is_lgl(source):
        raise InputError(
            "this is LGL, which is not supported: save it as NCOL or GraphML "
            f"({option('format', 'edges')} reads a row as an edge, and a # line as a comment)"
        )


def _is_lgl(source: Source) -> bool:
    """Lines like "# Ana", each above that vertex's neighbours and their weights."""
    rows = [row for line in source.sample[0] if (row := line.split())]
    if not rows or rows[0][0] != b"#" or any(row[2:] for row in rows):
        return False
    hubs = {row[-1] for row in rows if row[0] == b"#"}
    listed = {row[0] for row in rows if row[0] != b"#"}
    below = sum(a[0] == b"#" != b[0] for a, b in pairwise(rows))
    return source.has_suffix(".lgl") or (below > 1 and bool(hubs & listed))


def _refuse(kinds: dict[bytes, str], start: bytes) -> None:
    for pattern, what in kinds.items():
        if re.match(pattern, start):
            raise InputError(f"this is {what}")
