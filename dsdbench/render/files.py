"""Writing tables, graphs and figures as the kind of file that an extension names."""

import json
import logging
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.numbers import in_full, plainly
from dsdbench.text import for_spreadsheet, for_xml

log = logging.getLogger("dsdbench")

IMAGES = (".png", ".pdf", ".svg")
PAGES = (".html",)
TABLES = (".csv", ".tsv", ".parquet")
Writer = Callable[[IO[bytes]], object]
Table = Any  # a pandas DataFrame, or a dict of columns: arrays, or lists of fractions

_SPECIAL = r'[\s,;|"]|^[#%{]'  # what a reader of tables could take for more than text
_ANY_TO_GUARD = re.compile(r"""[\s,;|"]|\0[-=+@'#%{]""")  # among cells that each follow a zero


def ending_of(path: StrPath, known: Collection[str]) -> str:
    if (ending := Path(path).suffix.lower()) not in known:
        raise InputError(f"{path}: the extension must be one of {', '.join(filter(None, known))}")
    return ending


def save(path: StrPath, writers: Mapping[str, Writer], inputs: Iterable[str]) -> None:
    write = writers[ending_of(path, writers)]
    with atomic(path, inputs) as stream:
        write(stream)


def images(plot: Callable[[], Any]) -> dict[str, Writer]:
    def write(kind: str, stream: IO[bytes]) -> None:
        from dsdbench.render import style

        with style.styled():
            style.render(plot(), stream, kind)

    return {ending: partial(write, ending[1:]) for ending in IMAGES}


def pages(page: Callable[[], bytes]) -> dict[str, Writer]:
    return dict.fromkeys(PAGES, lambda stream: stream.write(page()))


def as_json(fields: Callable[[], Any]) -> dict[str, Writer]:
    return {".json": lambda stream: write_lines(stream, [json.dumps(fields())])}


def tables(table: Callable[[], Table]) -> dict[str, Writer]:
    return {
        ".csv": lambda stream: _write_text(table(), ",", stream),
        ".tsv": lambda stream: _write_text(table(), "\t", stream),
        ".parquet": lambda stream: _write_parquet(table(), stream),
    }


def write_lines(stream: IO[bytes], lines: Iterable[str]) -> None:
    stream.writelines(f"{line}\n".encode() for line in lines)


def write_vertices(table: Table, stream: IO[bytes]) -> None:
    """Without a header. A label alone on its line is as it was read."""
    labels, *rest = map(_texts, table.values())
    special = '[\r\n\t]|^"' if rest else "[\r\n]"
    rows = zip((_quoted(x, special) for x in labels), *rest, strict=True)
    write_lines(stream, map("\t".join, rows))


def write_edges(table: Table, two_sided: bool, stream: IO[bytes]) -> None:
    if two_sided:  # as KONECT says it
        write_lines(stream, [f"% bip {'posweighted' if 'weight' in table else 'unweighted'}"])
    columns = (_cells(_texts(column), str) for column in table.values())
    write_lines(stream, map(" ".join, zip(*columns, strict=True)))


def write_graph(graph: Any, ending: str, stream: IO[bytes]) -> None:
    """A NetworkX graph whose nodes are text."""
    import networkx as nx

    if ending == ".graphml" and (odd := {x: for_xml(x) for x in graph if for_xml(x) != x}):
        if len({odd.get(x, x) for x in graph}) < len(graph):
            raise InputError("some labels differ only by characters that GraphML cannot hold")
        log.warning("spelled out the control characters in labels, which GraphML cannot hold")
        graph = nx.relabel_nodes(graph, odd)
        for _, about in graph.nodes(data=True):
            about.update({key: for_xml(x) for key, x in about.items() if isinstance(x, str)})
    if graph.is_multigraph():  # a key becomes the edge's id, which must be its own in the file
        edges = [(u, v, key, data) for key, (u, v, data) in enumerate(graph.edges(data=True))]
        graph.clear_edges()
        graph.add_edges_from(edges)
    (nx.write_graphml if ending == ".graphml" else nx.write_gml)(graph, stream)


def _write_text(table: Table, separator: str, stream: IO[bytes]) -> None:
    """For a spreadsheet, which must run none of its cells."""
    guarded = []

    def guard(text: str) -> str:
        if (safe := for_spreadsheet(text)) != text:
            guarded.append(text)
        return safe

    columns = []
    for name, column in table.items():
        numeric = isinstance(column, list) or column.dtype.kind in "biufM"
        cells = _texts(column) if numeric else _cells(_texts(column), guard)
        columns.append([*_cells([str(name)], guard), *cells])
    if guarded:
        log.warning("put ' before text that a spreadsheet would run; .parquet leaves it be")
    write_lines(stream, map(separator.join, zip(*columns, strict=True)))


def _write_parquet(table: Table, stream: IO[bytes]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def stored(column: Any) -> Any:
        try:
            return pa.array(plainly(column) if isinstance(column, list) else column)
        except (pa.ArrowException, OverflowError):  # labels of several types
            return pa.array(_texts(column))

    columns = [stored(column) for _, column in table.items()]
    pq.write_table(pa.table(columns, [*map(str, table)]), stream)


def _texts(column: Any) -> list[str]:
    if isinstance(column, list):
        return [in_full(Fraction(amount)) for amount in column]
    texts = [*map(str, column.tolist())]
    for gap in np.flatnonzero(column.isna()).tolist() if hasattr(column, "isna") else ():
        texts[gap] = ""
    return texts


def _cells(texts: Sequence[str], guard: Callable[[str], str]) -> Sequence[str]:
    if not _ANY_TO_GUARD.search("\0" + "\0".join(texts)):
        return texts
    cells = {text: _quoted(guard(text), _SPECIAL) for text in set(texts)}
    return [cells[text] for text in texts]


def _quoted(text: str, when: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(when, text) else text
